//! Legal holds, under which no content of a record dies: neither its own, nor one that is proposed for it.

use crate::*;

/// A record's legal hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct LegalHold {
    /// When the CA placed it.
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

    pub(crate) fn do_hold(id: RecordId) -> DispatchResult {
        let record = Self::present_record(id)?;
        if Self::is_held(id) {
            return Ok(());
        }
        Self::count_removal(id, &record, -1);
        LegalHolds::<T>::insert(id, LegalHold { since: Self::now(), deferred: None });
        if let Some((request, correction)) = Self::correction(id) {
            Agenda::<T>::remove(correction.expires_at, Due::Request(request));
        }
        Self::refile(id);
        Self::log(Fact::Hold(id));
        Ok(())
    }

    /// A correction that has waited gets its whole period anew.
    pub(crate) fn do_release(id: RecordId) -> DispatchResult {
        let record = Records::<T>::get(id).ok_or(Error::<T>::UnknownRecord)?;
        let Some(LegalHold { deferred, .. }) = LegalHolds::<T>::take(id) else { return Ok(()) };
        Self::log(Fact::Release(id));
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
        Self::refile(id);
        Ok(())
    }

    pub(crate) fn deferred_request(id: RecordId) -> Option<RequestId> {
        LegalHolds::<T>::get(id)?.deferred
    }

    pub(crate) fn set_deferred_request(id: RecordId, request: Option<RequestId>) {
        LegalHolds::<T>::mutate(id, |hold| *hold = hold.map(|hold| LegalHold { deferred: request, ..hold }));
    }
}
