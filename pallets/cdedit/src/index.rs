//! What became of each request, as an index of the history.
//!
//! A new entry is indexed as it is appended. After an upgrade the index starts at entry 0 and catches
//! up within a weight budget, so that what happened under the earlier runtime counts too.

use crate::*;
use cdedit_primitives::receipt::NAMED_PROPOSALS;

/// What stays known of a request for good.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct RequestSummary {
    /// Its record.
    pub record: RecordId,
    /// Whether it is for erasure.
    pub erasure: bool,
    /// When it was made.
    pub made: Dated,
    /// How and when it ended.
    pub ended: Option<(Closure, Dated)>,
}

impl<T: Config> Pallet<T> {
    /// Indexes an entry that was just appended, unless earlier ones wait.
    pub(crate) fn index_new(index: EntryIndex, entry: &Entry<T::AccountId>) {
        if is_indexed(&entry.action) && !Unindexed::<T>::exists() {
            Self::index(index, entry);
        }
    }

    pub(crate) fn catch_up_index(meter: &mut WeightMeter) {
        if meter.try_consume(T::DbWeight::get().reads(1)).is_err() {
            return;
        }
        let Some(mut next) = Unindexed::<T>::get() else { return };
        while meter.can_consume(costs::index_item::<T>()) {
            let Some(weight) = Self::index_earlier(next) else { return Unindexed::<T>::kill() };
            meter.consume(weight);
            next = next.saturating_add(1);
            Unindexed::<T>::put(next);
        }
    }

    /// Indexes an entry from before the migration. Returns the weight, or `None` past the end of the history.
    pub(crate) fn index_earlier(index: EntryIndex) -> Option<Weight> {
        let entry = Self::entry(index)?;
        if !is_indexed(&entry.action) {
            return Some(T::WeightInfo::index_step());
        }
        Self::index(index, &entry);
        if let Action::RequestMade { request, content: None, .. } = entry.action {
            Self::free_erasure_request(request);
        }
        Some(costs::index_item::<T>())
    }

    pub(crate) fn start_trail(request: RequestId, record: RecordId, erasure: bool, made: Dated) {
        RequestTrails::<T>::insert(request, RequestSummary { record, erasure, made, ended: None });
    }

    pub(crate) fn end_trail(request: RequestId, closure: Closure, at: Dated) -> Option<RequestSummary> {
        let trail = RequestSummary { ended: Some((closure, at)), ..RequestTrails::<T>::get(request)? };
        RequestTrails::<T>::insert(request, &trail);
        Some(trail)
    }

    /// Counts a dropped proposal. Returns whether it is among the record's first few, which a receipt names one by one.
    fn note_dropped_proposal(record: RecordId, stored: Dated, erased: Dated) -> bool {
        DroppedProposals::<T>::mutate(record, |(named, rest)| {
            let is_named = *named < NAMED_PROPOSALS;
            if is_named {
                *named = named.saturating_add(1);
            } else {
                *rest = ProposalTally::sum([*rest, Some(ProposalTally { count: 1, stored, erased })]);
            }
            is_named
        })
    }

    fn index(index: EntryIndex, entry: &Entry<T::AccountId>) {
        let at = entry.dated();
        match entry.action {
            Action::RequestMade { request, record, content } => {
                // A request that waited behind a hold was made before its entry, and keeps that date.
                let made = RequestTrails::<T>::get(request).map_or(at, |trail| trail.made);
                Self::start_trail(request, record, content.is_none(), made)
            }
            Action::RequestClosed { request, closure, erased } => {
                let Some(RequestSummary { record, erasure, made, .. }) = Self::end_trail(request, closure, at)
                else {
                    return;
                };
                // An owner alone can end any number of requests, so a receipt must not have to read them all.
                let is_named = match erased {
                    Some(_) => Self::note_dropped_proposal(record, made, at),
                    None => matches!(closure, Closure::Fulfilled | Closure::Superseded),
                };
                EndedRequests::<T>::set(record, request, is_named.then_some(index));
                // Entries from runtime 1 call a request superseded unless a claim erased its record.
                let follows_erasure = || {
                    let edit = Self::entry(index.saturating_sub(1)).map(|entry| entry.action);
                    matches!(edit, Some(Action::RecordEdited { content: None, .. }))
                };
                if erasure
                    && (closure == Closure::Fulfilled || (closure == Closure::Superseded && follows_erasure()))
                {
                    ErasedBy::<T>::insert(record, request);
                }
            }
            Action::RecordEdited { record, .. } => ErasedBy::<T>::remove(record),
            _ => {}
        }
    }
}

/// Only requests, and edits that fill an erased record, change the index.
fn is_indexed<A>(action: &Action<A>) -> bool {
    matches!(
        action,
        Action::RequestMade { .. }
            | Action::RequestClosed { .. }
            | Action::RecordEdited { content: Some(_), erased: None, .. }
    )
}
