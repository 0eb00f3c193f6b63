//! Adds to a new log of rows what the account has on the ledger already: from an earlier release, or another home.

use super::{
    Importer,
    journal::{self, Progress},
    row_log::RowLog,
    secret::{self, RowHash, Secret},
};
use crate::{
    ContentError, Error, KeyError, Result,
    chain::{ContentStatus, PAGE, PAGES_AT_ONCE},
    files,
    workflows::{Fetched, Reader},
};
use cdedit_primitives::{envelope::Envelope, ledger::*};
use futures::{StreamExt, TryStreamExt, stream};
use std::collections::HashSet;
use zeroize::Zeroizing;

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
        let total = self.chain.read_final(|view| async move { view.overview().await }).await?.records;
        let pages = (0..total).step_by(PAGE as usize).map(|first| self.own_contents(first));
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
        let records = self.chain.read_final(|view| async move { view.records(first, PAGE).await }).await?;
        let own = records.into_iter().filter(|(_, record)| record.owner == self.id());
        Ok(own.filter_map(|(id, record)| Some((id, record.state.content()?))).collect())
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
            let sealed = answered.iter().zip(&lookups).filter_map(|((record, _), lookup)| match lookup {
                Some(Ok(content)) => Envelope::parse(&content.bytes).is_ok().then_some(*record),
                _ => None,
            });
            let readers = match &Vec::from_iter(sealed)[..] {
                [] => Default::default(),
                sealed => self.chain.read_final(|view| async move { view.readers_among(sealed).await }).await?,
            };
            for (&(record, id), lookup) in answered.iter().zip(lookups) {
                match lookup {
                    Some(Err(ContentStatus::Syncing)) => return Err(ContentError::Syncing.into()),
                    Some(Err(ContentStatus::Erased)) => {}
                    Some(Err(_)) => unread.missing.push(id),
                    None => unread.private.push(id),
                    Some(Ok(content)) => {
                        let fetched = Fetched { content, owner: self.id(), readers: readers.get(&record).cloned() };
                        match reader.open(fetched).await.map(Zeroizing::new) {
                            Err(Error::Key(KeyError::NoReadingKey { .. }) | Error::Envelope(_)) => {
                                unread.private.push(id)
                            }
                            bytes => {
                                let hash = str::from_utf8(&bytes?).ok().and_then(|json| secret.row(json));
                                hashes.extend(hash.map(|hash| (hash, id)));
                            }
                        }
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
