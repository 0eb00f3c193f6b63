//! What makes a requested erasure happen, and last.
//!
//! While the request waits, nobody can move the version that its eraser must replace, and an
//! erasure-only token needs no lock. Afterwards only the owner can have the record filled again.
//! A record that is due counts as requested.

use crate::*;

impl<T: Config> Pallet<T> {
    /// The waiting request for this record's erasure.
    pub(crate) fn erasure_request(record: RecordId) -> Option<RequestId> {
        let is_erasure =
            |id: &RequestId| Requests::<T>::get(id).is_some_and(|request| request.outcome == Outcome::Erase);
        RequestOfRecord::<T>::get(record).filter(is_erasure).or_else(|| Self::deferred_request(record))
    }

    /// Whether the record's owner wants it erased, by a request or by its retention time.
    pub(crate) fn is_to_be_erased(record: RecordId) -> bool {
        Self::erasure_request(record).is_some() || Self::due_since(record).is_some()
    }

    /// Storage version 1 had no `ErasureTokens`, so a claim from then enters that map only at its issue.
    pub(crate) fn is_erasure_only(id: TokenId, state: &TokenState<T::AccountId>) -> bool {
        let claims_erasure = state.terms.pin.is_some_and(|pin| pin.outcome == Outcome::Erase);
        ErasureTokens::<T>::contains_key(id) || (claims_erasure && state.status == TokenStatus::Waiting)
    }

    pub(crate) fn do_request_erasure_token(
        holder: T::AccountId,
        targets: Targets,
        pin: Option<Pin>,
    ) -> DispatchResult {
        let edits = targets.count();
        ErasureTokens::<T>::insert(Self::do_request_token(holder, targets, edits, pin)?, ());
        Ok(())
    }

    /// Refuses new content that would delay or undo an erasure. `is_claim` says that the owner asked for this content.
    pub(crate) fn ensure_takes_content(
        id: RecordId,
        record: &Record<T::AccountId>,
        is_claim: bool,
    ) -> DispatchResult {
        ensure!(Self::erasure_request(id).is_none(), Error::<T>::ErasureRequested);
        ensure!(Self::lapsed_at(id).is_none(), Error::<T>::RecordDue);
        if record.state == RecordState::Erased && !is_claim {
            ensure!(!Unindexed::<T>::exists(), Error::<T>::UpgradeInProgress);
            ensure!(!Self::was_erased_for_owner(id), Error::<T>::ErasedOnRequest);
        }
        Ok(())
    }

    pub(crate) fn was_erased_for_owner(id: RecordId) -> bool {
        ErasedBy::<T>::contains_key(id) || ErasedWhenDue::<T>::contains_key(id)
    }

    /// An erasure-only token, and a block with a waiting removal, take only edits that remove what was requested.
    pub(crate) fn ensure_block_takes(token: TokenId, edit: &BlockEdit) -> DispatchResult {
        let refusal = if ErasureTokens::<T>::contains_key(token) {
            Error::<T>::ErasureNotRequested
        } else if RemovalsWaiting::<T>::contains_key(edit.block) || Self::has_due_removal(edit.block) {
            Error::<T>::RemovalRequested
        } else {
            return Ok(());
        };
        ensure!(edit.insert.is_empty() && edit.remove.iter().all(|id| Self::is_to_be_erased(*id)), refusal);
        Ok(())
    }

    /// Counts an immutable record into or out of its block, if it has a request and is not on hold.
    pub(crate) fn count_removal(id: RecordId, record: &Record<T::AccountId>, change: i32) {
        if let (None, Some(block)) = (&record.hash, record.block)
            && RequestOfRecord::<T>::contains_key(id)
            && !Self::is_held(id)
        {
            RemovalsWaiting::<T>::mutate_exists(block, |waiting| {
                *waiting = Some(waiting.unwrap_or(0).saturating_add_signed(change)).filter(|count| *count > 0);
            });
        }
    }

    /// Returns the deposit that storage version 1 held for a request for erasure, and takes the request off the agenda.
    pub(crate) fn free_erasure_request(id: RequestId) {
        let Some(request) = Requests::<T>::get(id) else { return };
        Agenda::<T>::remove(request.expires_at, Due::Request(id));
        Self::release(HoldReason::Request, &request.owner, request.deposit);
        Requests::<T>::insert(id, OwnerRequest { deposit: 0, ..request });
    }
}
