//! Listing only some of the records.

use crate::{ledger::*, receipt::Status};

/// What a record must be to be listed. The default lets all pass.
#[derive(Clone, Debug, serde::Deserialize)]
#[serde(rename_all = "camelCase", default, bound(deserialize = "A: serde::Deserialize<'de>"))]
#[non_exhaustive]
pub struct RecordFilter<A> {
    /// This account's.
    pub owner: Option<A>,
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

impl<A> Default for RecordFilter<A> {
    fn default() -> Self {
        Self { owner: None, status: None, due: false, on_hold: false, since: None, before: None }
    }
}

impl<A: PartialEq> RecordFilter<A> {
    /// Whether a record passes, as far as its own values tell. `status` is the word for its state.
    pub fn admits(&self, owner: &A, status: &str, time: Moment) -> bool {
        self.owner.as_ref().is_none_or(|wanted| wanted == owner)
            && self.status.is_none_or(|wanted| wanted.word() == status)
            && self.since.is_none_or(|since| since <= time)
            && self.before.is_none_or(|before| time < before)
    }

    /// Whether it passes the rest, which needs reading only for `due` and `on_hold`.
    pub fn admits_keeping(&self, keeping: &Keeping) -> bool {
        (keeping.due || !self.due) && (keeping.is_held() || !self.on_hold)
    }
}
