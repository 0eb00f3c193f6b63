//! Legal holds, under which no content of a record dies: neither its own, nor one that is proposed for it.
//!
//! Each hold has a number, and a record can be under several. Its deadlines stop with the first, and run again
//! when the last ends.

use crate::{history::next_id, *};

/// What is kept of a record while it is under any hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct LegalHold {
    /// When the first was placed.
    pub since: Dated,
    /// The request for erasure that replaces the record's correction at the release.
    pub deferred: Option<RequestId>,
}

impl<T: Config> Pallet<T> {
    pub(crate) fn is_held(id: RecordId) -> bool {
        LegalHolds::<T>::contains_key(id)
    }

    pub(crate) fn ensure_not_held(id: RecordId) -> Result<(), Error<T>> {
        if Self::is_held(id) { Err(Error::<T>::RecordOnHold) } else { Ok(()) }
    }

    pub(crate) fn do_place_hold(
        placed_by: Option<T::AccountId>,
        records: &[RecordId],
    ) -> DispatchResultWithPostInfo {
        let hold = Self::open_hold(placed_by, Self::now());
        Self::deposit_event(Event::HoldPlaced { hold });
        Self::change_each(records, T::WeightInfo::hold_records, |record| Self::do_hold(hold, record))
    }

    /// Stores a new, empty hold. The caller must put a record under it, since a hold ends only with its last.
    pub(crate) fn open_hold(placed_by: Option<T::AccountId>, since: Dated) -> HoldId {
        let hold = next_id::<HoldCount<T>>();
        OpenHolds::<T>::insert(hold, Hold { placed_by, since, records: 0 });
        hold
    }

    pub(crate) fn do_hold(hold: HoldId, id: RecordId) -> DispatchResult {
        ensure!(OpenHolds::<T>::contains_key(hold), Error::<T>::UnknownHold);
        let record = Self::record_with_content(id)?;
        if HoldsOfRecord::<T>::contains_key(id, hold) {
            return Ok(());
        }
        Self::file_under_hold(hold, id);
        Self::log(Fact::HoldPlaced { hold, record: id });
        Self::deposit_event(Event::RecordHeld { record: id, hold });
        if !Self::is_held(id) {
            Self::suspend_deadlines(id, &record);
        }
        Ok(())
    }

    pub(crate) fn file_under_hold(hold: HoldId, id: RecordId) {
        HoldsOfRecord::<T>::insert(id, hold, ());
        RecordsOfHold::<T>::insert(hold, id, ());
        OpenHolds::<T>::mutate_extant(hold, |open| open.records = open.records.saturating_add(1));
    }

    /// Takes a record out of its only hold. A record that is under none stays as it is.
    pub(crate) fn release_only_hold(id: RecordId) -> DispatchResult {
        ensure!(id < RecordCount::<T>::get(), Error::<T>::UnknownRecord);
        let mut holds = HoldsOfRecord::<T>::iter_key_prefix(id);
        let Some(hold) = holds.next() else { return Ok(()) };
        ensure!(holds.next().is_none(), Error::<T>::HoldAmbiguous);
        Self::do_release(hold, id)
    }

    pub(crate) fn do_release(hold: HoldId, id: RecordId) -> DispatchResult {
        let mut open = OpenHolds::<T>::get(hold).ok_or(Error::<T>::UnknownHold)?;
        HoldsOfRecord::<T>::take(id, hold).ok_or(Error::<T>::NotUnderHold)?;
        RecordsOfHold::<T>::remove(hold, id);
        let still_held = HoldsOfRecord::<T>::iter_key_prefix(id).next().is_some();
        Self::deposit_event(Event::RecordReleased { record: id, hold, still_held });
        open.records = open.records.saturating_sub(1);
        if open.records == 0 {
            Self::deposit_event(Event::HoldEnded { hold });
        }
        OpenHolds::<T>::set(hold, Some(open).filter(|open| open.records > 0));
        Self::log(Fact::HoldReleased { hold, record: id });
        if still_held { Ok(()) } else { Self::resume_deadlines(id) }
    }

    /// Stops the deadline of the record's correction, and lets its block take other edits than its removal.
    fn suspend_deadlines(id: RecordId, record: &Record<T::AccountId>) {
        Self::count_removal(id, record, -1);
        LegalHolds::<T>::insert(id, LegalHold { since: Self::now(), deferred: None });
        if let Some((request, correction)) = Self::correction(id) {
            Agenda::<T>::remove(correction.expires_at, Due::Request(request));
        }
        Self::reindex_retention(id);
    }

    /// Undoes `suspend_deadlines`. A correction that has waited gets its whole period anew, unless a request for erasure
    /// has waited behind it and now replaces it.
    fn resume_deadlines(id: RecordId) -> DispatchResult {
        let record = Records::<T>::get(id).ok_or(Error::<T>::UnknownRecord)?;
        let deferred = LegalHolds::<T>::take(id).and_then(|held| held.deferred);
        Self::count_removal(id, &record, 1);
        match (Self::correction(id), deferred) {
            (Some((correction, _)), Some(request)) => {
                Self::close_request(correction, Closure::Superseded)?;
                Self::file_request(id, Some(request));
                Self::append(Action::RequestMade { request, record: id, content: None });
            }
            (Some((request, correction)), None) => {
                let expires_at = Self::schedule_after(CurrentPeriods::<T>::get().request, Due::Request(request));
                Requests::<T>::insert(request, OwnerRequest { expires_at, ..correction });
            }
            (None, _) => {}
        }
        Self::reindex_retention(id);
        Ok(())
    }

    pub(crate) fn deferred_request(id: RecordId) -> Option<RequestId> {
        LegalHolds::<T>::get(id)?.deferred
    }

    pub(crate) fn set_deferred_request(id: RecordId, request: Option<RequestId>) {
        LegalHolds::<T>::mutate(id, |hold| *hold = hold.map(|hold| LegalHold { deferred: request, ..hold }));
    }
}
