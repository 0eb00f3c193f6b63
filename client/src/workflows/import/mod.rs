//! Submits a record for each row of a file, exactly once however often it is interrupted.

mod input;
mod journal;
mod sender;

pub use self::input::{Import, ImportOptions, Rule};

use self::{journal::Journal, sender::Sender};
use super::{Client, compute, current_params, retention::check_retention};
use crate::{Error, Result, chain::PAGE};
use cdedit_primitives::ledger::*;
use codec::Encode;
use futures::{TryStreamExt, stream};
use std::{collections::BTreeSet, path::PathBuf};

/// How many batches are on their way at once.
const WINDOW: usize = 24;

/// An import in which every row is final and stored.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// Each row's record, in the file's order.
    pub records: Vec<RecordId>,
    /// How many of them an earlier run had submitted.
    pub earlier: usize,
    /// The CSV file that says which row became which record.
    pub map: PathBuf,
}

impl Client {
    /// Checks the whole file, then submits each row that no earlier run of the same import has.
    /// `progress` gets the number of rows that are done, and of all rows.
    pub async fn import(&self, mut import: Import, mut progress: impl FnMut(usize, usize)) -> Result<Imported> {
        let view = self.chain.best().await?;
        let overview = view.overview().await?;
        let is_private = import.is_private();
        if is_private {
            self.check_readers(None).await?;
        }
        if import.options().retention.is_some() {
            check_retention(&view, &overview, import.is_mutable()).await?;
        }
        self.chain.ensure_takes_uploads(is_private).await?;
        let params =
            if import.is_mutable() || is_private { Some(current_params(&view, &overview).await?) } else { None };
        import.set_limits(overview.limits, params.as_ref().map_or(0, |params| params.max_repeats));
        let (import, survey) = compute(move || import.survey().map(|survey| (import, survey))).await?;

        let key = survey.digest.and(&self.chain.id().0).and(&self.id().0);
        // The key names the journal's file, and outlives any erasure.
        let key = if is_private { self.secret_intent().and(&key.encode()) } else { key };
        let mut journal = Journal::open(&self.home, key, &import)?;
        let mut records = self.imported_earlier(journal.attempts()?, survey.lines.len()).await?;
        let earlier = records.iter().flatten().count();
        let (mut done, total) = (earlier, records.len());
        progress(done, total);

        let replicas = import.options().replicas;
        let rows = import.stream(survey.fingerprints, records.iter().map(Option::is_none).collect());
        let sender = Sender::new(self, rows, &mut journal, (params, overview.limits), replicas).await?;
        let sent = stream::try_unfold(sender, Sender::send_next);
        let mut stored = Box::pin(sent.map_ok(|sent| sent.stored(&self.home)).try_buffer_unordered(WINDOW));
        while let Some(batch) = stored.try_next().await? {
            done += batch.len();
            batch.into_iter().for_each(|(row, record)| records[row] = Some(record));
            progress(done, total);
        }
        drop(stored);

        let records: Vec<_> = records.into_iter().flatten().collect();
        let map = journal.finish(&survey.lines, &records)?;
        Ok(Imported { records, earlier, map })
    }

    /// The record of each row that has one, given every content id that a row was ever sent under.
    async fn imported_earlier(
        &self,
        attempts: Vec<(usize, ContentId)>,
        rows: usize,
    ) -> Result<Vec<Option<RecordId>>> {
        // While an id is in the outbox, the chain's silence about it proves nothing.
        let ids: BTreeSet<_> = attempts.iter().map(|(_, id)| *id).collect();
        if let Some(entry) =
            self.home.outbox().list()?.into_iter().find(|entry| entry.contents.iter().any(|id| ids.contains(id)))
        {
            return Err(Error::EntryBusy(entry.name));
        }
        let mut records = vec![None; rows];
        for page in attempts.chunks(PAGE as usize) {
            let ids: Vec<_> = page.iter().map(|(_, id)| *id).collect();
            for ((row, _), info) in page.iter().zip(self.chain.finalized().await?.contents(&ids).await?) {
                if let (Some(slot), Some(ContentInfo { usage: ContentUse::Record { record, .. }, .. })) =
                    (records.get_mut(*row), info)
                {
                    *slot = Some(record);
                }
            }
        }
        Ok(records)
    }
}
