//! Retention: a time by the clock, after which a record counts as one whose owner has asked for its erasure.
//!
//! Nothing happens as that time comes. Calls compare it with the clock, so no backlog can delay it.

use crate::*;

/// A retention time and its record, both big-endian, so that storage order is the order in which they fall due.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct DueKey([u8; 8], [u8; 8]);

impl From<DueRecord> for DueKey {
    fn from(DueRecord { since, record }: DueRecord) -> Self {
        Self(since.to_be_bytes(), record.to_be_bytes())
    }
}

impl From<DueKey> for DueRecord {
    fn from(DueKey(since, record): DueKey) -> Self {
        Self { since: Moment::from_be_bytes(since), record: RecordId::from_be_bytes(record) }
    }
}

impl<T: Config> Pallet<T> {
    /// The owner needs no role for this, just as for a request for erasure.
    pub(crate) fn do_retain(owner: &T::AccountId, id: RecordId, until: Option<Moment>) -> DispatchResult {
        let record = Self::record_with_content(id)?;
        ensure!(record.owner == *owner, Error::<T>::NotRecordOwner);
        if let (None, Some(block), Some(_)) = (&record.hash, record.block, until) {
            Self::editable_block(block)?;
        }
        if RetainUntil::<T>::get(id) != until {
            Self::index_retention(id, false);
            Self::store_retention(id, until);
            Self::log(Fact::Retention { record: id, until });
        }
        Ok(())
    }

    /// Stores and announces the retention time of a record that the indexes do not list under another.
    pub(crate) fn store_retention(id: RecordId, until: Option<Moment>) {
        RetainUntil::<T>::set(id, until);
        Self::reindex_retention(id);
        Self::deposit_event(Event::RetentionChanged { record: id, until });
    }

    /// The record's retention time, if that has come.
    pub(crate) fn lapsed_at(id: RecordId) -> Option<Moment> {
        RetainUntil::<T>::get(id).filter(|until| *until <= Self::time())
    }

    /// The record's retention time, if that has come and anything of the record is left to erase.
    pub(crate) fn due_since(id: RecordId) -> Option<Moment> {
        Self::lapsed_at(id).filter(|_| Self::has_content_or_request(id))
    }

    /// Whether the block has an immutable record that is due, and not on hold.
    pub(crate) fn has_due_removal(block: BlockIndex) -> bool {
        let earliest = RetainedInBlock::<T>::iter_key_prefix(block).next();
        earliest.is_some_and(|key| DueRecord::from(key).since <= Self::time())
    }

    /// Notes whether an edit erases the record for being due, which receipts and later edits must know. Call this just
    /// before the edit takes the record to `state`.
    pub(crate) fn note_lapse(id: RecordId, record: &Record<T::AccountId>, state: RecordState) {
        if state.content().is_some() {
            if record.state == RecordState::Erased {
                ErasedWhenDue::<T>::remove(id);
            }
        } else if let Some(due) = Self::due_since(id).filter(|_| Self::erasure_request(id).is_none()) {
            if state == RecordState::Erased {
                ErasedWhenDue::<T>::insert(id, ());
            }
            if record.state.content().is_some() {
                Lapses::<T>::insert(id, record.version.saturating_add(1), due);
            }
        }
    }

    /// Brings `Retained` and `RetainedInBlock` up to date after a change of this record, its request or its hold.
    pub(crate) fn reindex_retention(id: RecordId) {
        if RetainUntil::<T>::contains_key(id) {
            Self::index_retention(id, Self::has_content_or_request(id));
        }
    }

    fn index_retention(id: RecordId, is_listed: bool) {
        let Some(since) = RetainUntil::<T>::get(id) else { return };
        let key = DueKey::from(DueRecord { since, record: id });
        Retained::<T>::set(key, is_listed.then_some(()));
        if let Some(Record { hash: None, block: Some(block), .. }) = Records::<T>::get(id) {
            RetainedInBlock::<T>::set(block, key, (is_listed && !Self::is_held(id)).then_some(()));
        }
    }

    pub(crate) fn has_content_or_request(id: RecordId) -> bool {
        Records::<T>::get(id).is_some_and(|record| record.state.content().is_some())
            || RequestOfRecord::<T>::contains_key(id)
    }
}
