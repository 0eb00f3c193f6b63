//! A token's life: requested, issued, spent or otherwise ended, and settled.

use crate::{history::next_id, *};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_request_token(
        holder: T::AccountId,
        targets: Targets,
        edits: u32,
        pin: Option<Pin>,
    ) -> Result<TokenId, DispatchError> {
        let limits = T::Limits::get();
        ensure!(edits.max(targets.count()) <= limits.token_edits, Error::<T>::TooManyEdits);
        ensure!(targets.count() > 0, Error::<T>::MalformedTargets);
        match &targets {
            Targets::Records(ids) => {
                ensure!(ids.is_sorted_by(|a, b| a < b), Error::<T>::MalformedTargets);
                ensure!(edits > 0, Error::<T>::WrongEditCount);
            }
            Targets::Blocks { first, count } => {
                ensure!(u64::checked_add(*first, (*count).into()).is_some(), Error::<T>::UnknownBlock);
                ensure!(edits == *count, Error::<T>::WrongEditCount);
            }
            Targets::Rows(lots) => {
                ensure!(targets.count() <= limits.batch_edits, Error::<T>::TooManyEdits);
                ensure!(lots.is_sorted_by(|a, b| a.lot < b.lot), Error::<T>::MalformedTargets);
                ensure!(lots.iter().all(|rows| !rows.positions.is_empty()), Error::<T>::MalformedTargets);
                ensure!(edits == targets.count(), Error::<T>::WrongEditCount);
            }
        }
        let kind = targets.kind(edits);
        Self::ensure_level(&holder, kind)?;
        Self::ensure_editable(&targets)?;
        if let Targets::Records(ids) = &targets {
            ids.iter().copied().try_for_each(Self::ensure_not_held)?;
        }

        let id = next_id::<TokenCount<T>>();
        OpenTokens::<T>::try_mutate(&holder, |open| {
            ensure!(costs::count(open) < limits.open_tokens, Error::<T>::TooManyOpenTokens);
            open.try_push(id).map_err(|_| Error::<T>::TooManyOpenTokens)
        })?;
        let deposit = T::Prices::get().token(&targets, edits);
        Self::hold(HoldReason::Token, &holder, deposit)?;
        Self::deposit_event(Event::TokenRequested { token: id, holder: holder.clone(), kind, deposit });

        WaitingTokens::<T>::insert(id, ());
        let state = TokenState {
            terms: Terms { holder, kind, edits, targets, pin, deposit },
            status: TokenStatus::Waiting,
            requested_at: Self::height(),
            issue: None,
            deadline: Some(Self::schedule_after(CurrentPeriods::<T>::get().answer, Due::Token(id))),
            used: 0,
            held: deposit,
            open_reports: 0,
            promoted: false,
        };
        Tokens::<T>::insert(id, state);
        Ok(id)
    }

    /// Returns the weight.
    pub(crate) fn do_issue_token(
        service: Service<T::AccountId>,
        token: Token<T::AccountId>,
        signature: TokenSignature,
    ) -> Result<Weight, DispatchError> {
        ensure!(token.verify_m::<T::Curve>(&service.key, &signature), Error::<T>::InvalidTokenSignature);
        let Token { chain, id, ref terms, issued_at, expires_at } = token;
        let mut state = Self::waiting_token(id)?;
        ensure!(chain == Self::chain() && *terms == state.terms, Error::<T>::TokenMismatch);
        let (now, latest) = (Self::height(), issued_at.saturating_add(CurrentPeriods::<T>::get().token));
        let timely = (state.requested_at..=now).contains(&issued_at) && now < expires_at && expires_at <= latest;
        ensure!(timely, Error::<T>::InvalidLifetime);
        let level = Self::ensure_level(&terms.holder, terms.kind)?;
        Self::ensure_editable(&terms.targets)?;
        if let Some(pin) = terms.pin {
            Self::open_request(pin.request)?;
        }
        let mut weight = costs::issuing::<T>(terms.targets.count());
        if Self::is_erasure_only(id, &state) {
            ErasureTokens::<T>::insert(id, ());
            Self::log(Fact::ErasureToken(id));
        } else {
            ensure!(terms.targets.iter().find_map(Self::locked_by).is_none(), Error::<T>::TargetLocked);
            if let Targets::Records(ids) = &terms.targets {
                weight.saturating_accrue(Self::write_out_each(ids.to_vec()));
            }
            Self::set_locks(&terms.targets, Some(id));
        }

        WaitingTokens::<T>::remove(id);
        Self::deposit_event(Event::TokenIssued { token: id, holder: terms.holder.clone(), expires_at });
        state.status = TokenStatus::Live;
        Self::set_deadline(id, &mut state, Some(expires_at));
        let issue = Issue { token, signature, key: service.key, level };
        state.issue = Some(Self::append(Action::TokenIssued(Box::new(issue))));
        Tokens::<T>::insert(id, state);
        Ok(weight)
    }

    pub(crate) fn do_reject_token(id: TokenId, reason: Rejection) -> DispatchResult {
        Self::end_token(id, Self::waiting_token(id)?, TokenStatus::Rejected(reason));
        Ok(())
    }

    pub(crate) fn do_revoke_token(origin: OriginFor<T>, id: TokenId) -> DispatchResultWithPostInfo {
        let state = Tokens::<T>::get(id).ok_or(Error::<T>::UnknownToken)?;
        if let Err(origin) = T::CaOrigin::try_origin(origin) {
            let is_holder = ensure_signed(origin.clone())? == state.terms.holder;
            ensure!(is_holder || Self::ensure_service(origin).is_ok(), Error::<T>::NotTokenHolder);
        }
        ensure!(matches!(state.status, TokenStatus::Waiting | TokenStatus::Live), Error::<T>::TokenNotOpen);
        Ok(Some(Self::revoke(id, state)).into())
    }

    /// Revokes a modifier's live tokens and cancels their waiting requests. Returns the weight.
    pub(crate) fn revoke_all(holder: &T::AccountId) -> Weight {
        let open = OpenTokens::<T>::get(holder).into_iter().filter_map(|id| Some((id, Tokens::<T>::get(id)?)));
        open.fold(Weight::zero(), |weight, (id, state)| weight.saturating_add(Self::revoke(id, state)))
    }

    /// Ends a waiting or live token early. Returns the weight.
    pub(crate) fn revoke(id: TokenId, state: TokenState<T::AccountId>) -> Weight {
        if state.status == TokenStatus::Waiting {
            return Self::end_token(id, state, TokenStatus::Cancelled);
        }
        Self::append(Action::TokenRevoked(id));
        Self::end_token(id, state, TokenStatus::Revoked)
    }

    /// The token, if `editor` may make this many edits under it now.
    pub(crate) fn usable_token(
        id: TokenId,
        editor: &T::AccountId,
        edits: u32,
    ) -> Result<TokenState<T::AccountId>, Error<T>> {
        let state = Tokens::<T>::get(id).ok_or(Error::<T>::UnknownToken)?;
        ensure!(state.terms.holder == *editor, Error::<T>::NotTokenHolder);
        match state.status {
            // The height decides, since the agenda may not have expired the token yet.
            TokenStatus::Live if Self::is_before(state.deadline) => {}
            TokenStatus::Live | TokenStatus::Expired => return Err(Error::<T>::TokenExpired),
            TokenStatus::Spent => return Err(Error::<T>::TokenSpent),
            TokenStatus::Revoked => return Err(Error::<T>::TokenRevoked),
            TokenStatus::Waiting | TokenStatus::Rejected(_) | TokenStatus::Unanswered | TokenStatus::Cancelled => {
                return Err(Error::<T>::TokenNotIssued);
            }
        }
        Self::ensure_level(editor, state.terms.kind)?;
        ensure!(state.used.saturating_add(edits) <= state.terms.edits, Error::<T>::TooFewEditsLeft);
        Ok(state)
    }

    /// Counts edits against a token. Returns the weight of ending it, if they were its last.
    pub(crate) fn spend(id: TokenId, mut state: TokenState<T::AccountId>, edits: u32) -> Weight {
        state.used = state.used.saturating_add(edits);
        if state.used == state.terms.edits {
            return Self::end_token(id, state, TokenStatus::Spent);
        }
        Tokens::<T>::insert(id, state);
        Weight::zero()
    }

    /// Moves a token on from a stage whose deadline has come. Returns the weight.
    pub(crate) fn pass_token_deadline(id: TokenId) -> Weight {
        let Some(mut state) = Tokens::<T>::get(id) else { return T::WeightInfo::release_deposit() };
        match state.status {
            TokenStatus::Waiting => Self::end_token(id, state, TokenStatus::Unanswered),
            TokenStatus::Live => Self::end_token(id, state, TokenStatus::Expired),
            _ => {
                state.deadline = None;
                Self::settle(id, state);
                T::WeightInfo::release_deposit()
            }
        }
    }

    /// Stores a token, and releases its deposit once no deadline or report holds it back.
    pub(crate) fn settle(id: TokenId, mut state: TokenState<T::AccountId>) {
        if state.deadline.is_none() && state.open_reports == 0 && state.held > 0 {
            let amount = core::mem::take(&mut state.held);
            Self::release(HoldReason::Token, &state.terms.holder, amount);
            Self::deposit_event(Event::DepositReleased { token: id, amount });
        }
        Tokens::<T>::insert(id, state);
    }

    /// A live token enters its challenge period. A waiting or erasure-only one leaves nothing to challenge,
    /// and is refunded. Returns the weight.
    fn end_token(id: TokenId, mut state: TokenState<T::AccountId>, status: TokenStatus) -> Weight {
        let (deadline, weight) = if state.status != TokenStatus::Live {
            WaitingTokens::<T>::remove(id);
            (None, T::WeightInfo::reject_token())
        } else if ErasureTokens::<T>::contains_key(id) {
            (None, costs::ending_erasure_token::<T>())
        } else {
            Self::set_locks(&state.terms.targets, None);
            let challenge_ends = Self::height().saturating_add(CurrentPeriods::<T>::get().challenge);
            (Some(challenge_ends), T::WeightInfo::revoke_token(state.terms.targets.count()))
        };
        OpenTokens::<T>::mutate(&state.terms.holder, |open| open.retain(|other| *other != id));
        state.status = status;
        Self::set_deadline(id, &mut state, deadline);
        Self::deposit_event(Event::TokenEnded { token: id, status });
        Self::settle(id, state);
        weight
    }

    fn set_deadline(id: TokenId, state: &mut TokenState<T::AccountId>, deadline: Option<Height>) {
        if let Some(old) = core::mem::replace(&mut state.deadline, deadline) {
            Agenda::<T>::remove(old, Due::Token(id));
        }
        if let Some(new) = deadline {
            Agenda::<T>::insert(new, Due::Token(id), ());
        }
    }

    fn waiting_token(id: TokenId) -> Result<TokenState<T::AccountId>, Error<T>> {
        let state = Tokens::<T>::get(id).ok_or(Error::<T>::UnknownToken)?;
        ensure!(
            state.status == TokenStatus::Waiting && Self::is_before(state.deadline),
            Error::<T>::TokenNotWaiting
        );
        Ok(state)
    }

    fn ensure_editable(targets: &Targets) -> Result<(), Error<T>> {
        targets.rows().iter().try_for_each(|rows| Self::editable_lot(rows).map(drop))?;
        targets.iter().try_for_each(|target| match target {
            Target::Record(id) => Self::editable_record(id).map(drop),
            Target::Block(index) => Self::editable_block(index).map(drop),
        })
    }
}
