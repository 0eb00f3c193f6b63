//! Private records: which contents are envelopes, and whom nodes may give them to.
//!
//! The chain never sees content, so it cannot tell an envelope from clear text. It takes new content
//! for a private record only through calls that no client from before private records makes.

use crate::*;

/// Whether a call's sender knows of private records.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sent {
    InTheClear,
    /// Each content for a private record is an envelope.
    InEnvelopes,
}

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

    /// Registers a correction of `record`, or a proposal for one.
    pub(crate) fn register_correction(
        record: RecordId,
        content: ContentId,
        usage: ContentUse,
        sent: Sent,
    ) -> Result<(), Error<T>> {
        if RecordReaders::<T>::contains_key(record) {
            ensure!(sent == Sent::InEnvelopes, Error::<T>::RecordPrivate);
            Envelopes::<T>::insert(content, record);
        }
        Self::register_content(content, usage)
    }

    /// What a block edit inserts may be a correction of what it removes, and so must be as private.
    pub(crate) fn ensure_as_private(edit: &BlockEdit, readers: Option<&Policy>) -> Result<(), Error<T>> {
        edit.remove.iter().filter(|_| !edit.insert.is_empty()).try_for_each(|id| {
            match readers {
                None => ensure!(!RecordReaders::<T>::contains_key(id), Error::<T>::RecordPrivate),
                Some(readers) => {
                    ensure!(
                        RecordReaders::<T>::get(id).is_none_or(|had| had == *readers),
                        Error::<T>::ReadersDiffer
                    )
                }
            }
            Ok(())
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

    /// Closes the gate to both of a member's keys. Returns the weight.
    pub(crate) fn end_reading(who: &T::AccountId) -> Weight {
        let full_key_barred = MemberCredentials::<T>::contains_key(who);
        Self::change_reading(who, |reading| *reading = Reading { read_only: None, full_key_barred })
    }

    /// Lets a member's full key read again. Returns the weight.
    pub(crate) fn restore_full_key(who: &T::AccountId) -> Weight {
        Self::change_reading(who, |reading| reading.full_key_barred = false)
    }

    fn change_reading(who: &T::AccountId, change: impl FnOnce(&mut Reading)) -> Weight {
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
    pub fn is_member(who: &T::AccountId) -> bool {
        Self::takes_part(who) || MemberReading::<T>::get(who).read_only.is_some()
    }

    /// Decides for one account. Whatever is not known to be allowed is denied.
    pub(crate) fn gate(who: Option<T::AccountId>) -> impl Fn(ContentId) -> Clearance {
        let member = who.filter(Self::is_member);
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
