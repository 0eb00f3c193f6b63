//! Owners' requests for erasure or correction.

use crate::{history::next_id, *};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_request_edit(
        owner: T::AccountId,
        record: RecordId,
        version: Version,
        outcome: Outcome,
    ) -> DispatchResult {
        let (current, _) = Self::editable_record(record)?;
        ensure!(current.owner == owner, Error::<T>::NotRecordOwner);
        ensure!(current.version == version, Error::<T>::StaleVersion);
        ensure!(!RequestOfRecord::<T>::contains_key(record), Error::<T>::RequestPending);

        let request = next_id::<RequestCount<T>>();
        let content = outcome.content(&owner);
        if let Some(proposed) = content {
            Self::register_content(proposed, ContentUse::Request(request))?;
        }
        let deposit = T::Prices::get().request;
        Self::hold(HoldReason::Request, &owner, deposit)?;
        let expires_at = Self::schedule_after(CurrentPeriods::<T>::get().request, Due::Request(request));
        Self::deposit_event(Event::RequestMade { request, record, owner: owner.clone() });
        Requests::<T>::insert(request, OwnerRequest { owner, record, version, outcome, deposit, expires_at });
        RequestOfRecord::<T>::insert(record, request);
        Self::append(Action::RequestMade { request, record, content });
        Ok(())
    }

    pub(crate) fn do_withdraw_request(who: T::AccountId, id: RequestId) -> DispatchResult {
        ensure!(Self::open_request(id)?.owner == who, Error::<T>::NotRecordOwner);
        Self::close_request(id, Closure::Withdrawn)
    }

    /// Several modifiers may claim one request: the record's lock admits one at a time, and a claim
    /// that the service rejects keeps nobody out.
    pub(crate) fn do_claim_request(modifier: T::AccountId, request: RequestId) -> DispatchResult {
        let OwnerRequest { record, version, outcome, .. } = Self::open_request(request)?;
        let targets = Targets::Records(List::truncate_from(alloc::vec![record]));
        Self::do_request_token(modifier, targets, 1, Some(Pin { request, version, outcome }))
    }

    pub(crate) fn open_request(id: RequestId) -> Result<OwnerRequest<T::AccountId>, Error<T>> {
        Requests::<T>::get(id)
            .filter(|request| Self::height() < request.expires_at)
            .ok_or(Error::<T>::UnknownRequest)
    }

    /// Closes the record's request if it has one, and returns the weight.
    pub(crate) fn close_request_of(record: RecordId, closure: Closure) -> Result<Weight, DispatchError> {
        let Some(request) = RequestOfRecord::<T>::get(record) else { return Ok(Weight::zero()) };
        Self::close_request(request, closure).map(|()| T::WeightInfo::close_request())
    }

    pub(crate) fn close_request(id: RequestId, closure: Closure) -> DispatchResult {
        let request = Requests::<T>::take(id).ok_or(Error::<T>::UnknownRequest)?;
        RequestOfRecord::<T>::remove(request.record);
        Agenda::<T>::remove(request.expires_at, Due::Request(id));
        Self::release(HoldReason::Request, &request.owner, request.deposit);
        let erased = match closure {
            // The proposed content has passed to the record.
            Closure::Fulfilled => None,
            _ => {
                Self::revoke_claim(id, request.record);
                Self::erase_content(request.outcome.content(&request.owner), ContentUse::Request(id))
            }
        };
        Self::append(Action::RequestClosed { request: id, closure, erased });
        Self::deposit_event(Event::RequestClosed { request: id, closure });
        Ok(())
    }

    /// A token for a closed request can do nothing but lock the record.
    fn revoke_claim(request: RequestId, record: RecordId) {
        if let Some(token) = Self::locked_by(Target::Record(record))
            && let Some(state) = Tokens::<T>::get(token)
            && state.terms.pin.is_some_and(|pin| pin.request == request)
        {
            Self::revoke(token, state);
        }
    }
}
