//! Adds to a new log of rows what the account has on the ledger already: from an earlier release, or another home.

use super::{
    Importer,
    journal::{self, Progress},
    row_log::RowLog,
    secret::{self, RowHash, Secret},
};
use crate::{
    Result,
    chain::{LONG_PAGE, PAGES_AT_ONCE},
    files,
    workflows::{Opened, Reader},
};
use cdedit_primitives::ledger::*;
use futures::{StreamExt, TryStreamExt, stream};
use std::collections::HashSet;

/// The contents that could not be read.
#[derive(Default)]
struct Unread {
    /// This home has no key for them.
    private: Vec<ContentId>,
    /// The node lacks them.
    missing: Vec<ContentId>,
}

impl Importer<'_> {
    /// Reads the account's live records that the log lacks. Returns how many rows that this home has imported are
    /// private and do not open. Until all such rows are read, each import tries again.
    pub(super) async fn log_earlier_records(&self, log: &mut RowLog, secret: &Secret) -> Result<usize> {
        let mut logged = HashSet::new();
        log.read_entries(|(_, id)| logged.extend([id]))?;
        let total = self.chain.latest_final().await?.overview().await?.records;
        let pages = (0..total).step_by(LONG_PAGE as usize).map(|first| self.own_contents(first));
        let mut pages = stream::iter(Vec::from_iter(pages)).buffered(PAGES_AT_ONCE);
        let (reader, mut unread, mut has_told) = (self.client.reader(), Unread::default(), false);
        while let Some(mut page) = pages.try_next().await? {
            page.retain(|(_, id)| !logged.contains(id));
            if !page.is_empty() && !std::mem::replace(&mut has_told, true) {
                log::info!("Reading this account's earlier records, so that none is stored twice.");
            }
            log.append(self.hash_contents(&page, &reader, secret, &mut unread).await?)?;
        }

        let (private, missing) = (self.count_imported(&unread.private)?, self.count_imported(&unread.missing)?);
        if private + missing == 0 {
            log.set_has_earlier_records()?;
        }
        if let count @ 1.. = unread.private.len() + unread.missing.len() {
            log::warn!(
                "{count} earlier record(s) of this account cannot be read, so no row is compared with them."
            );
        }
        Ok(private)
    }

    /// The account's live records in one page, with their contents.
    async fn own_contents(&self, first: RecordId) -> Result<Vec<(RecordId, ContentId)>> {
        let records = self.chain.latest_final().await?.live_records(first, LONG_PAGE).await?;
        Ok(records.into_iter().filter(|it| it.owner == self.id()).map(|it| (it.record, it.content)).collect())
    }

    /// The hashes of those that are rows.
    async fn hash_contents(
        &self,
        mut records: &[(RecordId, ContentId)],
        reader: &Reader,
        secret: &Secret,
        unread: &mut Unread,
    ) -> Result<Vec<(RowHash, ContentId)>> {
        let mut hashes = Vec::new();
        while !records.is_empty() {
            let lookups = self.chain.get_contents(&Vec::from_iter(records.iter().map(|(_, id)| *id))).await?;
            let answered;
            (answered, records) = records.split_at(lookups.len());
            let own = answered.iter().map(|(record, _)| (*record, self.id())).collect();
            for (&(_, id), content) in answered.iter().zip(reader.open_each(own, lookups).await?) {
                match content {
                    Opened::Erased => {}
                    Opened::Missing => unread.missing.push(id),
                    Opened::Restricted => unread.private.push(id),
                    Opened::Plain(bytes) => {
                        hashes.extend(str::from_utf8(&bytes).ok().and_then(|json| Some((secret.row(json)?, id))))
                    }
                }
            }
        }
        Ok(hashes)
    }

    /// How many of these contents the home's journals name.
    fn count_imported(&self, ids: &[ContentId]) -> Result<usize> {
        if ids.is_empty() {
            return Ok(0);
        }
        let mut others: HashSet<_> = ids.iter().collect();
        for path in files::list(&secret::directory(self.home), journal::EXTENSION)? {
            // A journal in another format is another account's, or another chain's.
            for (_, id) in Progress::read(&path).ok().flatten().unwrap_or_default().attempts {
                others.remove(&id);
            }
        }
        Ok(ids.len() - others.len())
    }
}
