//! Submits a record for each row of a file, exactly once however often it is interrupted.

mod input;
mod journal;

pub use self::input::{Import, ImportOptions, Rule};

use self::{input::Checked, journal::Journal};
use super::{Client, Retention, Storing, compute, current_params, retention::check_retention, sealing::Packer};
use crate::{
    Error, Home, Result,
    chain::{Call, PAGE},
    outbox::{self, Delivery, Entry},
};
use cdedit_primitives::{ledger::*, pch::PublicParams, policy::Policy};
use codec::Encode;
use futures::{TryStreamExt, stream};
use rayon::prelude::*;
use std::{collections::BTreeSet, path::PathBuf};
use tokio::sync::mpsc::Receiver;

// A batch ends at any of these, so that a block has room for several.
const BATCH_ROWS: usize = 24;
const BATCH_LEAVES: u32 = 256;
const BATCH_BYTES: usize = 1 << 20;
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

/// Turns rows into batches, and sends them.
struct Sender<'a> {
    client: &'a Client,
    rows: Receiver<Result<Checked>>,
    journal: &'a mut Journal,
    params: Option<PublicParams>,
    packer: Packer<'a>,
    storing: Storing,
}

/// A batch that the node has accepted.
struct Sent<'a> {
    rows: Vec<usize>,
    entry: Entry,
    delivery: Delivery<'a>,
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

        let storing = Storing { replicas: import.options().replicas, keep: None };
        let rows = import.stream(survey.fingerprints, records.iter().map(Option::is_none).collect());
        let sender = Sender { client: self, rows, journal: &mut journal, params, packer: self.packer(), storing };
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

impl<'a> Sender<'a> {
    async fn send_next(mut self) -> Result<Option<(Sent<'a>, Self)>> {
        let client = self.client;
        let mut entry = client.start_entry("import", (), &self.storing)?;
        let (mut rows, mut submissions, mut leaves, mut bytes) = (Vec::new(), Vec::new(), 0, 0);
        while rows.len() < BATCH_ROWS && leaves < BATCH_LEAVES && bytes < BATCH_BYTES {
            let Some(Checked { position, row, access, readers, retention }) = self.rows.recv().await.transpose()?
            else {
                break;
            };
            leaves += access.as_ref().map_or(0, |access| access.policy.leaves());
            leaves += readers.as_ref().map_or(0, Policy::leaves);
            bytes += row.json.len();
            rows.push(position);
            let private = readers.as_ref().map(|readers| (client.id(), readers));
            let commitment = self.packer.add(&mut entry, row.json.into_bytes(), private).await?;
            submissions.push((commitment, access, readers, retention.map(Retention::end).transpose()?));
        }
        if rows.is_empty() {
            return Ok(None);
        }
        let (preparer, params) = (client.preparer(), self.params.clone());
        let prepare = move || {
            let submit = |(commitment, access, readers, until): (_, _, Option<Policy>, _)| {
                preparer.submit_for(commitment, params.as_ref().zip(access), readers.as_ref(), until)
            };
            submissions.into_par_iter().map(submit).collect::<Result<Vec<_>>>()
        };
        let call = Call::batch(compute(prepare).await?);
        self.journal.append(&rows, &entry.ids())?;
        let delivery = outbox::deliver(&client.chain, &client.account, &mut entry, call).await?;
        Ok(Some((Sent { rows, entry, delivery }, self)))
    }
}

impl Sent<'_> {
    /// Each row's position, with its record.
    async fn stored(self, home: &Home) -> Result<Vec<(usize, RecordId)>> {
        let record = |(row, usage)| match usage {
            ContentUse::Record { record, .. } => Ok((row, record)),
            ContentUse::Request(_) => Err(Error::incompatible("import", "a row has become no record")),
        };
        self.rows.into_iter().zip(self.delivery.used(home, self.entry).await?).map(record).collect()
    }
}
