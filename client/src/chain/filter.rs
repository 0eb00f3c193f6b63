//! Listing only some of the records.

use super::{PAGE, View};
use crate::{AccountId, Result};
use cdedit_primitives::{ledger::*, workflows::filter};

/// What a record must be to be listed. The default lets all pass.
pub type RecordFilter = filter::RecordFilter<AccountId>;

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
            page.retain(|(_, record)| filter.admits(&record.owner, record.state.word(), record.time));
            if filter.due || filter.on_hold {
                let mut keeping = self.keeping(&Vec::from_iter(page.iter().map(|(id, _)| *id))).await?.into_iter();
                page.retain(|_| keeping.next().is_some_and(|it| filter.admits_keeping(&it)));
            }
            found.extend(page);
        }
        found.truncate(limit);
        Ok(found)
    }
}
