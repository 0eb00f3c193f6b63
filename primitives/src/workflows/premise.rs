//! What must hold for an edit, so that it is refused as the chain would refuse it, and before a deposit is held.

use crate::ledger::*;
use serde::Serialize;

/// What a later version made of a target: `erased`, `removed` or `edited`.
pub fn describe_change<A>(action: &Action<A>, target: Target) -> &'static str {
    match (action, target) {
        (Action::RecordEdited { content: None, .. }, _) => "erased",
        (Action::BlockEdited { .. }, Target::Record(_)) => "removed",
        _ => "edited",
    }
}

/// Why a modifier can give a record no content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", content = "request", rename_all = "kebab-case")]
pub enum Bar {
    /// Its retention time has come.
    Due,
    /// It was erased for that.
    ErasedWhenDue,
    /// This request for its erasure waits.
    Requested(RequestId),
    /// It was erased on this request.
    ErasedOnRequest(RequestId),
}

impl Bar {
    /// What bars one record.
    pub fn of(keeping: &Keeping, erasure: Option<Erasure>) -> Option<Self> {
        match erasure {
            _ if keeping.lapsed => Some(Self::Due),
            _ if keeping.erased_when_due => Some(Self::ErasedWhenDue),
            Some(Erasure::Requested(request)) => Some(Self::Requested(request)),
            Some(Erasure::Fulfilled(request)) => Some(Self::ErasedOnRequest(request)),
            None => None,
        }
    }

    /// The one to report among those of many records: the first of retention, or else the first.
    pub fn first(
        records: impl IntoIterator<Item = (RecordId, Keeping, Option<Erasure>)>,
    ) -> Option<(RecordId, Self)> {
        let bars =
            records.into_iter().filter_map(|(id, keeping, erasure)| Some((id, Self::of(&keeping, erasure)?)));
        bars.min_by_key(|(_, bar)| !matches!(bar, Self::Due | Self::ErasedWhenDue))
    }
}

/// Whether an erasure-only token would do for so many erasures or removals among these distinct records.
pub fn are_all_requested(
    erasures: usize,
    records: impl IntoIterator<Item = (RecordId, Keeping, Option<Erasure>)>,
) -> bool {
    let is_unwanted =
        |(_, keeping, erasure): &(_, Keeping, _)| keeping.due || matches!(erasure, Some(Erasure::Requested(_)));
    erasures > 0 && records.into_iter().filter(is_unwanted).count() == erasures
}

/// The readers of what a block edit inserts: those that were `given`, or else those of the private records that it
/// removes. Fails with a record that has others.
pub fn readers_of_insertions<Readers: PartialEq>(
    mut given: Option<Readers>,
    removed: impl IntoIterator<Item = (RecordId, Readers)>,
) -> Result<Option<Readers>, RecordId> {
    for (record, theirs) in removed {
        match &given {
            Some(readers) if *readers != theirs => return Err(record),
            Some(_) => {}
            None => given = Some(theirs),
        }
    }
    Ok(given)
}
