//! All that waits to be erased.

use super::View;
use crate::Result;
use cdedit_primitives::ledger::*;
use std::collections::{BTreeMap, BTreeSet};

/// The records that wait for an eraser, and those that none may touch.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Backlog {
    /// Those that are due and not on hold, from the one that has been so longest.
    pub due: Vec<DueRecord>,
    /// Those whose erasure is requested and that are not on hold, by the age of the request.
    pub requested: Vec<RecordId>,
    /// Those among them whose request is past its deadline.
    pub overdue: BTreeSet<RecordId>,
    /// Those on hold, each with since when.
    pub on_hold: BTreeMap<RecordId, Dated>,
}

impl View {
    /// All that waits to be erased.
    pub async fn backlog(&self) -> Result<Backlog> {
        let (due, on_hold) = (self.all_due().await?, self.all_held().await?.into_iter().collect());
        let mut backlog = Backlog { due, on_hold, ..Backlog::default() };
        backlog.due.retain(|due| !backlog.on_hold.contains_key(&due.record));
        for (_, RequestState { record, erasure, status, .. }) in self.all_open_request_states().await? {
            if erasure && status != RequestStatus::OnHold {
                backlog.requested.push(record);
                backlog.overdue.extend((status == RequestStatus::Overdue).then_some(record));
            }
        }
        Ok(backlog)
    }
}
