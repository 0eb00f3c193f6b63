//! Reports of abuse, and what a verdict does to a level and a deposit.

use crate::{history::next_id, *};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_report(
        reporter: T::AccountId,
        record: RecordId,
        version: Version,
        reason: ReportReason,
    ) -> DispatchResult {
        let owner = Self::record(record).ok_or(Error::<T>::UnknownRecord)?.owner;
        ensure!(owner == reporter, Error::<T>::NotRecordOwner);
        let (edit, entry) = Self::version(Target::Record(record), version).ok_or(Error::<T>::NotAnEdit)?;
        let EditAuthorization { editor, token, .. } = entry.action.warrant().ok_or(Error::<T>::NotAnEdit)?.clone();
        ensure!(editor != reporter, Error::<T>::OwnEdit);
        ensure!(!ErasureTokens::<T>::contains_key(token), Error::<T>::EditWasRequested);
        ensure!(!ReportOfEdit::<T>::contains_key(edit, &reporter), Error::<T>::AlreadyReported);
        let mut state = Tokens::<T>::get(token).ok_or(Error::<T>::UnknownToken)?;
        ensure!(state.status == TokenStatus::Live || Self::is_before(state.deadline), Error::<T>::ChallengeOver);

        let bond = T::Prices::get().report;
        Self::hold(HoldReason::Report, &reporter, bond)?;
        state.open_reports = state.open_reports.saturating_add(1);
        Tokens::<T>::insert(token, state);

        let id = next_id::<ReportCount<T>>();
        let expires_at = Self::schedule_after(CurrentPeriods::<T>::get().verdict, Due::Report(id));
        ReportOfEdit::<T>::insert(edit, &reporter, id);
        let status = ReportStatus::Open;
        Reports::<T>::insert(
            id,
            Report { reporter, editor, record, version, token, reason, bond, expires_at, status },
        );
        Self::deposit_event(Event::Reported { report: id, record, version, token });
        Ok(())
    }

    pub(crate) fn do_resolve(id: ReportId, verdict: Verdict) -> DispatchResultWithPostInfo {
        let (report, mut state) = Self::close_report(id, ReportStatus::Resolved(verdict))?;
        let Report { reporter, editor, token, bond, .. } = report;
        let before = Self::roles(&editor);
        let modifier = match verdict {
            Verdict::Guilty => before.modifier.and_then(|rank| Some(Rank { level: rank.level.below()?, ..rank })),
            Verdict::Expel => None,
            Verdict::Cleared => before.modifier.map(|rank| Self::promote(rank, &mut state)),
        };
        if verdict == Verdict::Cleared {
            Self::forfeit_bond(&reporter, bond);
        } else {
            Self::release(HoldReason::Report, &reporter, bond);
            let amount = core::mem::take(&mut state.held);
            let reward = Self::slash_deposit(&editor, amount, &reporter);
            Self::deposit_event(Event::DepositSlashed { token, amount, reward });
        }
        Self::settle(token, state);

        Self::append(Action::ReportResolved { report: id, token, verdict, level: modifier.map(|rank| rank.level) });
        Self::deposit_event(Event::ReportResolved { report: id, verdict });
        let mut weight = T::WeightInfo::resolve();
        if modifier != before.modifier {
            weight.saturating_accrue(Self::do_register(&editor, Roles { modifier, ..before })?);
        }
        if verdict == Verdict::Expel || (before.modifier.is_some() && modifier.is_none()) {
            weight.saturating_accrue(Self::end_reading(&editor));
        }
        Ok(Some(weight).into())
    }

    pub(crate) fn time_out_report(id: ReportId) -> DispatchResult {
        let (report, state) = Self::close_report(id, ReportStatus::TimedOut)?;
        Self::release(HoldReason::Report, &report.reporter, report.bond);
        Self::settle(report.token, state);
        Self::deposit_event(Event::ReportTimedOut { report: id });
        Ok(())
    }

    /// One level up, as far as the ceiling, and once for each token.
    fn promote(rank: Rank, token: &mut TokenState<T::AccountId>) -> Rank {
        match rank.level.above() {
            Some(level) if level <= rank.ceiling && !token.promoted => {
                token.promoted = true;
                Rank { level, ..rank }
            }
            _ => rank,
        }
    }

    /// Returns the report and its token, which the caller must settle.
    fn close_report(id: ReportId, status: ReportStatus) -> Result<Closed<T::AccountId>, Error<T>> {
        let mut report = Reports::<T>::get(id).ok_or(Error::<T>::UnknownReport)?;
        ensure!(report.status == ReportStatus::Open, Error::<T>::ReportClosed);
        let mut state = Tokens::<T>::get(report.token).ok_or(Error::<T>::UnknownToken)?;
        state.open_reports = state.open_reports.saturating_sub(1);
        report.status = status;
        Agenda::<T>::remove(report.expires_at, Due::Report(id));
        Reports::<T>::insert(id, &report);
        Ok((report, state))
    }
}

type Closed<A> = (Report<A>, TokenState<A>);
