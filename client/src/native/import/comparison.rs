//! Finds out which rows of a file are stored already, by this import or by another.

use super::{Importer, row_log::RowLog, secret::RowHash};
use crate::{
    FileError, Result,
    chain::{PAGE, PAGES_AT_ONCE},
};
use cdedit_primitives::ledger::*;
use futures::{StreamExt, TryStreamExt, stream};
use std::collections::{BTreeSet, HashSet};

/// How a row of the file stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    New,
    /// This import has stored it as this record.
    Imported(RecordId),
    /// Another import has stored it.
    Known,
    /// It was stored, and has been erased since.
    Erased,
}

/// The records that have had one row.
#[derive(Clone, Copy, Default)]
struct Copies {
    live: u32,
    any_erased: bool,
}

impl Status {
    pub fn record(self) -> Option<RecordId> {
        if let Self::Imported(record) = self { Some(record) } else { None }
    }

    pub fn count_in(self, statuses: &[Self]) -> usize {
        statuses.iter().filter(|status| **status == self).count()
    }
}

impl Copies {
    /// Equal rows are separate records, so a live one accounts for one row. An erased one accounts for all that are
    /// left, or a second copy would bring its person back.
    fn take(&mut self) -> Status {
        match self.live.checked_sub(1) {
            Some(live) => {
                self.live = live;
                Status::Known
            }
            None if self.any_erased => Status::Erased,
            None => Status::New,
        }
    }
}

impl Importer<'_> {
    /// Which of so many rows have a record, given every content id that this import has sent them under.
    pub(super) async fn own_statuses(&self, attempts: &[(usize, ContentId)], rows: usize) -> Result<Vec<Status>> {
        let mut statuses = vec![Status::New; rows];
        for (row, record, _) in self.arrived(attempts).await? {
            if let Some(status) = statuses.get_mut(row) {
                *status = Status::Imported(record);
            }
        }
        Ok(statuses)
    }

    /// Marks the new rows that the log has from other imports.
    pub(super) async fn mark_known(&self, log: &RowLog, hashes: &[RowHash], statuses: &mut [Status]) -> Result<()> {
        let new = hashes.iter().zip(&*statuses).filter(|(_, status)| **status == Status::New);
        // A sorted list, since a map of a million rows would take three times the memory.
        let mut copies = Vec::from_iter(new.map(|(hash, _)| (*hash, Copies::default())));
        copies.sort_unstable_by_key(|(hash, _)| *hash);
        copies.dedup_by_key(|(hash, _)| *hash);
        let place = |copies: &[(RowHash, Copies)], hash| copies.binary_search_by_key(&hash, |(it, _)| *it).ok();
        let mut arrived = Vec::new();
        for page in log.pages() {
            let attempts = page?.into_iter().filter_map(|(hash, id)| Some((place(&copies, hash)? as u32, id)));
            arrived.extend(self.arrived(&Vec::from_iter(attempts)).await?);
        }
        arrived.sort_unstable();
        arrived.dedup_by_key(|(nth, record, _)| (*nth, *record));

        // A content that is dead may only have been corrected.
        let changed = Vec::from_iter(arrived.iter().filter(|(.., is_live)| !is_live).map(|(_, record, _)| *record));
        let erased = self.erased_among(changed).await?;
        let own: HashSet<_> = statuses.iter().filter_map(|status| status.record()).collect();
        for (nth, record, _) in arrived {
            let (_, copies) = &mut copies[nth as usize];
            match erased.contains(&record) {
                true => copies.any_erased = true,
                false => copies.live += u32::from(!own.contains(&record)),
            }
        }
        for (hash, status) in hashes.iter().zip(statuses).filter(|(_, status)| **status == Status::New) {
            *status = place(&copies, *hash).map_or(Status::New, |nth| copies[nth].1.take());
        }
        Ok(())
    }

    /// Those attempts whose content the chain has had, each with its record and whether the content is still live.
    async fn arrived<T: Copy>(&self, attempts: &[(T, ContentId)]) -> Result<Vec<(T, RecordId, bool)>> {
        // While an id is in the outbox, the chain's silence about it proves nothing.
        for entry in self.client.outbox.list().await?.into_iter().filter(|entry| entry.chain == self.chain.id()) {
            let ids = BTreeSet::from_iter(entry.contents);
            if attempts.iter().any(|(_, id)| ids.contains(id)) {
                return Err(FileError::EntryBusy(entry.name).into());
            }
        }
        let reads = Vec::from_iter(attempts.chunks(PAGE as usize).map(|page| self.arrived_of_page(page)));
        stream::iter(reads).buffered(PAGES_AT_ONCE).try_concat().await
    }

    pub(super) async fn arrived_of_page<T: Copy>(
        &self,
        page: &[(T, ContentId)],
    ) -> Result<Vec<(T, RecordId, bool)>> {
        let ids = &Vec::from_iter(page.iter().map(|(_, id)| *id));
        let infos = self.chain.latest_final().await?.contents(ids).await?;
        let arrived =
            |((key, _), info): (&(T, _), Option<ContentInfo>)| Some((*key, info?.usage.record()?, info?.live));
        Ok(page.iter().zip(infos).filter_map(arrived).collect())
    }

    async fn erased_among(&self, mut records: Vec<RecordId>) -> Result<HashSet<RecordId>> {
        records.sort_unstable();
        let mut erased = HashSet::new();
        for page in records.chunks(PAGES_AT_ONCE * PAGE as usize) {
            let page = &BTreeSet::from_iter(page.iter().copied());
            let found = self.chain.latest_final().await?.records_among(page).await?;
            erased.extend(found.into_iter().filter(|(_, it)| it.state.content().is_none()).map(|(id, _)| id));
        }
        Ok(erased)
    }
}
