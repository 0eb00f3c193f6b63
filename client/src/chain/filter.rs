//! Listing only some of the records.

use super::{PAGE, View};
use crate::{AccountId, Result};
use cdedit_primitives::{ledger::*, receipt::Status};

/// What a record must be to be listed. The default lets all pass.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RecordFilter {
    /// This account's.
    pub owner: Option<AccountId>,
    /// Live, erased or removed.
    pub status: Option<Status>,
    /// Due, whether on hold or not.
    pub due: bool,
    /// On legal hold.
    pub on_hold: bool,
    /// Submitted at this time or later.
    pub since: Option<Moment>,
    /// Submitted before this time.
    pub before: Option<Moment>,
}

impl RecordFilter {
    fn admits(&self, record: &Record<AccountId>) -> bool {
        self.owner.is_none_or(|owner| owner == record.owner)
            && self.status.is_none_or(|status| status.word() == record.state.word())
            && self.since.is_none_or(|since| since <= record.time)
            && self.before.is_none_or(|before| record.time < before)
    }
}

impl View {
    /// The first `limit` records from the id `from` on that pass the filter.
    pub async fn records_where(
        &self,
        filter: &RecordFilter,
        mut from: RecordId,
        limit: usize,
    ) -> Result<Vec<(RecordId, Record<AccountId>)>> {
        let mut found = Vec::new();
        while found.len() < limit {
            let mut page = self.records(from, PAGE).await?;
            let Some((last, _)) = page.last() else { break };
            from = last + 1;
            page.retain(|(_, record)| filter.admits(record));
            if filter.due || filter.on_hold {
                let mut keeping = self.keeping(&Vec::from_iter(page.iter().map(|(id, _)| *id))).await?.into_iter();
                let passes = |it: Keeping| (it.due || !filter.due) && (it.is_held() || !filter.on_hold);
                page.retain(|_| keeping.next().is_some_and(passes));
            }
            found.extend(page);
        }
        found.truncate(limit);
        Ok(found)
    }
}
