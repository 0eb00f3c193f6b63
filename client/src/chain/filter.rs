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
    /// Whether a record passes, as far as its own values tell.
    fn admits(&self, owner: &AccountId, state: RecordState, time: Moment) -> bool {
        self.owner.is_none_or(|wanted| wanted == *owner)
            && self.status.is_none_or(|wanted| wanted.word() == state.word())
            && self.since.is_none_or(|since| since <= time)
            && self.before.is_none_or(|before| time < before)
    }

    fn admits_retention(&self, retention: &RetentionStatus) -> bool {
        (retention.due || !self.due) && (retention.is_held() || !self.on_hold)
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
            page.retain(|(_, record)| filter.admits(&record.owner, record.state, record.time));
            if filter.due || filter.on_hold {
                let mut retention =
                    self.keeping(&Vec::from_iter(page.iter().map(|(id, _)| *id))).await?.into_iter();
                page.retain(|_| retention.next().is_some_and(|it| filter.admits_retention(&it)));
            }
            found.extend(page);
        }
        found.truncate(limit);
        Ok(found)
    }
}

#[test]
fn a_filter_takes_its_start_and_not_its_end() {
    let (ann, ben, live) = ([1; 32].into(), [2; 32].into(), RecordState::Live(ContentId([0; 32])));
    let (owner, status) = (Some(ann), Some(Status::Live));
    let filter = RecordFilter { owner, status, since: Some(10), before: Some(20), due: true, on_hold: false };
    assert_eq!([9, 10, 19, 20].map(|time| filter.admits(&ann, live, time)), [false, true, true, false]);
    assert!(!filter.admits(&ben, live, 10) && !filter.admits(&ann, RecordState::Erased, 10));
    let held = RetentionStatus { held_since: Some(Dated { height: 1, time: 1 }), ..RetentionStatus::default() };
    assert!(filter.admits_retention(&RetentionStatus { due: true, ..held }) && !filter.admits_retention(&held));
}
