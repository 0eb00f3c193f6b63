//! Private records: which contents are envelopes, and whom nodes may give them to.
//!
//! The chain never sees content, so it cannot tell an envelope from clear text. A call must say which of the two it
//! brings. That keeps a program which overlooks a record's readers from giving it clear text.

use crate::*;
use core::borrow::Borrow;

impl<T: Config> Pallet<T> {
    pub(crate) fn check_readers(readers: Option<&Policy>) -> Result<(), Error<T>> {
        readers.map_or(Ok(()), |readers| Self::check_policy(readers, &Self::current_params()?))
    }

    /// Makes a new record private, and returns how many bytes that stores.
    pub(crate) fn store_readers(record: RecordId, content: ContentId, readers: &Policy) -> usize {
        RecordReaders::<T>::insert(record, readers);
        Envelopes::<T>::insert(content, record);
        Self::log(Fact::Readers { record, readers: readers.clone() });
        readers.encoded_size().saturating_mul(2)
    }

    /// A private record takes only an envelope, and a public one only clear text.
    pub(crate) fn ensure_privacy_matches(record: RecordId, content: NewContent) -> Result<(), Error<T>> {
        match (content, RecordReaders::<T>::contains_key(record)) {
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
        if RecordReaders::<T>::contains_key(record) {
            Envelopes::<T>::insert(content, record);
        }
        Self::register_content(content, usage)
    }

    /// What a block edit inserts may be a correction of what it removes, and so must be as private.
    pub(crate) fn ensure_as_private(edit: &BlockEdit) -> Result<(), Error<T>> {
        edit.remove.iter().filter(|_| !edit.insert.is_empty()).try_for_each(|id| match &edit.readers {
            None if RecordReaders::<T>::contains_key(id) => Err(Error::<T>::RecordPrivate),
            Some(readers) if RecordReaders::<T>::get(id).is_some_and(|had| had != *readers) => {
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

    /// Returns the test of which contents `who` may have. It denies whatever it does not know to be allowed.
    pub(crate) fn clearance_for(who: Option<T::AccountId>) -> impl Fn(ContentId) -> Clearance {
        let member = who.filter(|who| Self::is_member(who));
        let keys = member.map(|who| (MemberReading::<T>::get(&who), MemberCredentials::<T>::get(&who), who));
        move |content| {
            let Some(record) = Envelopes::<T>::get(content) else {
                return if Contents::<T>::contains_key(content) { Clearance::Public } else { Clearance::Unknown };
            };
            let is_reader = keys.as_ref().is_some_and(|(reading, full_key, who)| {
                RecordReaders::<T>::get(record)
                    .is_some_and(|readers| reading.satisfies(full_key.as_ref(), &readers))
                    || Records::<T>::get(record).is_some_and(|record| record.owner == *who)
            });
            if is_reader { Clearance::Granted } else { Clearance::Denied }
        }
    }
}
