//! Private records: which contents are envelopes, and whom nodes may give them to.
//!
//! The chain never sees content, so it cannot tell an envelope from clear text. A call must say which of the two it
//! brings. That keeps a program which overlooks a record's readers from giving it clear text.

use crate::{rows::Reader, *};
use core::borrow::Borrow;

impl<T: Config> Pallet<T> {
    pub(crate) fn check_readers(readers: Option<&Policy>) -> Result<(), Error<T>> {
        readers.map_or(Ok(()), |readers| Self::check_policy(readers, &Self::current_params()?))
    }

    /// Makes a new record private.
    pub(crate) fn store_readers(record: RecordId, content: ContentId, readers: &Policy) {
        RecordReaders::<T>::insert(record, readers);
        Envelopes::<T>::insert(content, record);
        Self::log(Fact::Readers { record, readers: readers.clone() });
    }

    pub(crate) fn readers_of(record: RecordId) -> Option<Policy> {
        RecordReaders::<T>::get(Reader::<T>::new().filed_under(record))
    }

    pub(crate) fn is_private(record: RecordId) -> bool {
        RecordReaders::<T>::contains_key(Reader::<T>::new().filed_under(record))
    }

    /// A private record takes only an envelope, and a public one only clear text.
    pub(crate) fn ensure_privacy_matches(record: RecordId, content: NewContent) -> Result<(), Error<T>> {
        match (content, Self::is_private(record)) {
            (NewContent::Replace(_), true) => Err(Error::<T>::RecordPrivate),
            (NewContent::Envelope(_), false) => Err(Error::<T>::RecordPublic),
            _ => Ok(()),
        }
    }

    /// Registers a correction of `record`, or a proposal for one.
    pub(crate) fn register_correction(
        record: RecordId,
        content: ContentId,
        usage: ContentUse,
    ) -> Result<(), Error<T>> {
        if Self::is_private(record) {
            Envelopes::<T>::insert(content, record);
        }
        Self::register_content(content, usage)
    }

    /// What a block edit inserts may be a correction of what it removes, and so must be as private.
    pub(crate) fn ensure_as_private(edit: &BlockEdit) -> Result<(), Error<T>> {
        edit.remove.iter().filter(|_| !edit.insert.is_empty()).try_for_each(|id| match &edit.readers {
            None if Self::is_private(*id) => Err(Error::<T>::RecordPrivate),
            Some(readers) if Self::readers_of(*id).is_some_and(|had| had != *readers) => {
                Err(Error::<T>::ReadersDiffer)
            }
            _ => Ok(()),
        })
    }

    pub(crate) fn do_set_read_only_key(who: T::AccountId, read_only: Option<Attributes>) -> DispatchResult {
        let limits = T::Limits::get().policy;
        read_only.iter().try_for_each(|attributes| attributes.check(&limits)).map_err(Error::<T>::from)?;
        if !Members::<T>::contains_key(&who) {
            ensure!(read_only.is_some(), Error::<T>::NotMember);
            Self::do_register(&who, Roles::default())?;
        }
        Self::change_reading(&who, |reading| reading.read_only = read_only);
        Ok(())
    }

    /// Has nodes refuse envelopes to both of a member's keys. Returns the weight.
    pub(crate) fn end_reading(who: &T::AccountId) -> Weight {
        let full_key_barred = MemberCredentials::<T>::contains_key(who);
        Self::change_reading(who, |reading| *reading = ReadRights { read_only: None, full_key_barred })
    }

    /// Lets a member's full key read again. Returns the weight.
    pub(crate) fn restore_full_key(who: &T::AccountId) -> Weight {
        Self::change_reading(who, |reading| reading.full_key_barred = false)
    }

    fn change_reading(who: &T::AccountId, change: impl FnOnce(&mut ReadRights)) -> Weight {
        let before = MemberReading::<T>::get(who);
        let mut reading = before.clone();
        change(&mut reading);
        if reading == before {
            return T::DbWeight::get().reads(2);
        }
        MemberReading::<T>::insert(who, &reading);
        Self::log(Fact::Reading(who.clone(), reading));
        T::WeightInfo::set_read_only_key()
    }

    /// Whether the account takes part in the ledger, or has a read-only key.
    pub fn is_member(who: impl Borrow<T::AccountId>) -> bool {
        Self::takes_part(who.borrow()) || MemberReading::<T>::get(who.borrow()).read_only.is_some()
    }

    /// The record that a content in `Contents` is or was for.
    pub(crate) fn record_behind(content: ContentId) -> Option<RecordId> {
        Envelopes::<T>::get(content).or_else(|| match Contents::<T>::get(content)?.usage {
            ContentUse::Record { record, .. } => Some(record),
            ContentUse::Request(id) => Requests::<T>::get(id)
                .map(|request| request.record)
                .or_else(|| Some(RequestTrails::<T>::get(id)?.record)),
        })
    }

    /// Returns the test of which records' contents `who` may have. It calls public only a record that it has found, and
    /// found to have no readers.
    pub(crate) fn clearance_for(who: Option<T::AccountId>) -> impl FnMut(Option<RecordId>) -> Clearance {
        let member = who.filter(|who| Self::is_member(who));
        let keys = member.map(|who| (MemberReading::<T>::get(&who), MemberCredentials::<T>::get(&who), who));
        let (mut reader, count) = (Reader::<T>::new(), RecordCount::<T>::get());
        move |record| {
            let Some(record) = record.filter(|record| *record < count) else { return Clearance::Unknown };
            let Some(readers) = RecordReaders::<T>::get(reader.filed_under(record)) else {
                return Clearance::Public;
            };
            let is_reader = keys.as_ref().is_some_and(|(reading, full_key, who)| {
                reading.satisfies(full_key.as_ref(), &readers)
                    || reader.record(record).is_some_and(|record| record.owner == *who)
            });
            if is_reader { Clearance::Granted } else { Clearance::Denied }
        }
    }
}
