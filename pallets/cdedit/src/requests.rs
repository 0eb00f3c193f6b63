//! Owners' requests for erasure or correction.

use crate::{history::next_id, *};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_request_edit(
        owner: T::AccountId,
        record: RecordId,
        version: Version,
        new_content: NewContent,
    ) -> DispatchResult {
        let outcome = Outcome::from(new_content);
        Self::write_out(record);
        let Some(proposed) = outcome.content(&owner) else { return Self::do_request_erasure(owner, record) };
        let (current, _) = Self::editable_record(record)?;
        ensure!(current.owner == owner, Error::<T>::NotRecordOwner);
        ensure!(Self::roles(&owner).owner, Error::<T>::NotOwner);
        ensure!(current.version == version, Error::<T>::StaleVersion);
        ensure!(!RequestOfRecord::<T>::contains_key(record), Error::<T>::RequestPending);
        ensure!(Self::lapsed_at(record).is_none(), Error::<T>::RecordDue);
        Self::ensure_privacy_matches(record, new_content)?;

        let request = next_id::<RequestCount<T>>();
        Self::register_correction(record, proposed, ContentUse::Request(request))?;
        let deposit = T::Prices::get().request;
        Self::hold(HoldReason::Request, &owner, deposit)?;
        let expires_at = Self::request_deadline();
        if !Self::is_held(record) {
            Agenda::<T>::insert(expires_at, Due::Request(request), ());
        }
        Self::open(request, OwnerRequest { owner, record, version, outcome, deposit, expires_at });
        Self::file_request(record, Some(request));
        Self::append(Action::RequestMade { request, record, content: Some(proposed) });
        Ok(())
    }

    /// A request for erasure takes no role, no deposit and no version, so that nothing keeps an owner from asking.
    pub(crate) fn do_request_erasure(owner: T::AccountId, record: RecordId) -> DispatchResult {
        let current = Self::present_record(record)?;
        ensure!(current.owner == owner, Error::<T>::NotRecordOwner);
        ensure!(Self::erasure_request(record).is_none(), Error::<T>::RequestPending);
        let correction = RequestOfRecord::<T>::get(record);
        let is_deferred = correction.is_some() && Self::is_held(record);
        if let Some(correction) = correction.filter(|_| !is_deferred) {
            Self::close_request(correction, Closure::Superseded)?;
        }

        let request = next_id::<RequestCount<T>>();
        let (version, outcome, expires_at) = (current.version, Outcome::Erase, Self::request_deadline());
        Self::open(request, OwnerRequest { owner, record, version, outcome, deposit: 0, expires_at });
        if is_deferred {
            Self::set_deferred_request(record, Some(request));
        } else {
            Self::file_request(record, Some(request));
            if current.hash.is_some() {
                Self::append(Action::RequestMade { request, record, content: None });
                return Ok(());
            }
            current.block.map(Self::editable_block).transpose()?;
            Self::count_removal(record, &current, 1);
        }
        Self::log(Fact::RequestMade { request, record });
        Self::start_trail(request, record, true, Self::now());
        Ok(())
    }

    fn open(id: RequestId, request: OwnerRequest<T::AccountId>) {
        Self::deposit_event(Event::RequestMade {
            request: id,
            record: request.record,
            owner: request.owner.clone(),
        });
        Requests::<T>::insert(id, request);
    }

    pub(crate) fn file_request(record: RecordId, request: Option<RequestId>) {
        RequestOfRecord::<T>::set(record, request);
        Self::reindex_retention(record);
    }

    fn request_deadline() -> Height {
        Self::height().saturating_add(CurrentPeriods::<T>::get().request)
    }

    /// The record's waiting request, if that is for a correction.
    pub(crate) fn correction(record: RecordId) -> Option<(RequestId, OwnerRequest<T::AccountId>)> {
        let id = RequestOfRecord::<T>::get(record)?;
        Some((id, Requests::<T>::get(id).filter(|request| request.outcome != Outcome::Erase)?))
    }

    pub(crate) fn do_withdraw_request(who: T::AccountId, id: RequestId) -> DispatchResult {
        ensure!(Self::open_request(id)?.owner == who, Error::<T>::NotRecordOwner);
        Self::close_request(id, Closure::Withdrawn)
    }

    /// Several modifiers may claim one request, so a claim that is rejected or idle keeps nobody out.
    pub(crate) fn do_claim_request(modifier: T::AccountId, request: RequestId) -> DispatchResult {
        let OwnerRequest { record, version, outcome, .. } = Self::open_request(request)?;
        let (targets, pin) =
            (Targets::Records(List::truncate_from(alloc::vec![record])), Pin { request, version, outcome });
        Self::ensure_not_held(record)?;
        if outcome != Outcome::Erase {
            ensure!(Self::lapsed_at(record).is_none(), Error::<T>::RecordDue);
            return Self::do_request_token(modifier, targets, 1, Some(pin)).map(drop);
        }
        match Records::<T>::get(record).ok_or(Error::<T>::UnknownRecord)? {
            Record { hash: Some(_), .. } => Self::do_request_erasure_token(modifier, targets, Some(pin)),
            // A pin names a record's version, so a block edit can have none.
            Record { block: Some(first), .. } => {
                Self::do_request_erasure_token(modifier, Targets::Blocks { first, count: 1 }, None)
            }
            Record { block: None, .. } => Err(Error::<T>::RecordUnsealed.into()),
        }
    }

    /// The status of a request that is still stored. The height decides, since the agenda may lag. No deadline passes
    /// under a hold.
    pub(crate) fn status_of(request: &OwnerRequest<T::AccountId>) -> RequestStatus {
        match request.outcome {
            _ if Self::is_held(request.record) => RequestStatus::OnHold,
            _ if Self::height() < request.expires_at => RequestStatus::Waiting,
            Outcome::Erase => RequestStatus::Overdue,
            Outcome::Replace(_) => RequestStatus::Expired,
        }
    }

    pub(crate) fn open_request(id: RequestId) -> Result<OwnerRequest<T::AccountId>, Error<T>> {
        Requests::<T>::get(id)
            .filter(|request| Self::status_of(request) != RequestStatus::Expired)
            .ok_or(Error::<T>::UnknownRequest)
    }

    /// Ends a correction that has expired. A request for erasure stays open. Only storage version 1 put one on the
    /// agenda.
    pub(crate) fn pass_request_deadline(id: RequestId) -> DispatchResult {
        match Requests::<T>::get(id).ok_or(Error::<T>::UnknownRequest)?.outcome {
            Outcome::Erase => Ok(()),
            Outcome::Replace(_) => Self::close_request(id, Closure::Expired),
        }
    }

    /// Closes the request of a record that an edit has changed, if it has one, and returns the weight.
    pub(crate) fn close_request_of(record: RecordId, is_claim: bool) -> Result<Weight, DispatchError> {
        let Some(request) = RequestOfRecord::<T>::get(record) else { return Ok(Weight::zero()) };
        // While an erasure waits, only an erasure or a removal can change the record.
        let is_fulfilled = is_claim || Self::erasure_request(record).is_some();
        let closure = if is_fulfilled { Closure::Fulfilled } else { Closure::Superseded };
        Self::close_request(request, closure).map(|()| T::WeightInfo::close_request())
    }

    pub(crate) fn close_request(id: RequestId, closure: Closure) -> DispatchResult {
        let OwnerRequest { owner, record, outcome, deposit, expires_at, .. } =
            Requests::<T>::take(id).ok_or(Error::<T>::UnknownRequest)?;
        ensure!(outcome == Outcome::Erase || !Self::is_held(record), Error::<T>::RecordOnHold);
        let current = Records::<T>::get(record).ok_or(Error::<T>::UnknownRecord)?;
        let is_deferred = Self::deferred_request(record) == Some(id);
        if is_deferred {
            Self::set_deferred_request(record, None);
        } else {
            Self::count_removal(record, &current, -1);
            Self::file_request(record, None);
        }
        Agenda::<T>::remove(expires_at, Due::Request(id));
        Self::release(HoldReason::Request, &owner, deposit);
        if is_deferred || current.hash.is_none() {
            Self::log(Fact::RequestClosed { request: id, record, closure });
            Self::end_trail(id, closure, Self::now());
        } else {
            let erased = match closure {
                // The proposed content has passed to the record.
                Closure::Fulfilled => None,
                _ => {
                    Self::revoke_claim(id, record);
                    Self::erase_content(outcome.content(&owner), ContentUse::Request(id))
                }
            };
            Self::append(Action::RequestClosed { request: id, closure, erased });
        }
        Self::deposit_event(Event::RequestClosed { request: id, closure });
        Ok(())
    }

    /// Revokes the live token of a closed request, which could now do nothing but lock the record.
    fn revoke_claim(request: RequestId, record: RecordId) {
        if let Some(token) = Self::locked_by(Target::Record(record))
            && let Some(state) = Tokens::<T>::get(token)
            && state.terms.pin.is_some_and(|pin| pin.request == request)
        {
            Self::revoke(token, state);
        }
    }
}
