//! Retention: a time by the clock, after which a record counts as one whose owner has asked for its erasure.
//!
//! Nothing happens as that time comes. Calls compare it with the clock, so no backlog can delay it.

use crate::{rows::Reader, *};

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

    pub(crate) fn has_come(until: Option<Moment>) -> bool {
        until.is_some_and(|until| until <= Self::time())
    }

    /// The record's retention time, if that has come and anything of the record is left to erase.
    pub(crate) fn due_since(id: RecordId) -> Option<Moment> {
        Self::lapsed_at(id).filter(|_| Self::has_content_or_request(id))
    }

    pub(crate) fn retention_status(reader: &mut Reader<T>, id: RecordId) -> RetentionStatus {
        if let Some(row) = reader.unwritten_row(id) {
            let (retain_until, erased_when_due) = (row.lot.retain_until, row.erased_for().is_some());
            let lapsed = Self::has_come(retain_until);
            let due = lapsed && !row.is_ended();
            return RetentionStatus { retain_until, lapsed, due, erased_when_due, held_since: None };
        }
        RetentionStatus {
            retain_until: RetainUntil::<T>::get(id),
            lapsed: Self::lapsed_at(id).is_some(),
            due: Self::due_since(id).is_some(),
            erased_when_due: ErasedWhenDue::<T>::contains_key(id),
            held_since: LegalHolds::<T>::get(id).map(|hold| hold.since),
        }
    }

    /// Whether the block has an immutable record that is due, and not on hold.
    pub(crate) fn has_due_removal(block: BlockIndex) -> bool {
        let earliest =
            [RetainedInBlock::<T>::iter_key_prefix(block), RetainedLotsInBlock::<T>::iter_key_prefix(block)];
        earliest.into_iter().any(|mut keys| Self::has_come(keys.next().map(|key| DueRecord::from(key).since)))
    }

    /// The untouched rows that are due and that follow `after`, in order.
    pub(crate) fn due_rows(after: Option<DueRecord>) -> impl Iterator<Item = DueRecord> {
        let keys = match after {
            Some(last) => RetainedLots::<T>::iter_keys_from(RetainedLots::<T>::hashed_key_for(DueKey::from(last))),
            None => RetainedLots::<T>::iter_keys(),
        };
        let rows = |DueRecord { since, record }| {
            let untouched = Self::lot_of(record).map(|lot| Rows { lot: lot.first, positions: lot.untouched() });
            untouched.into_iter().flat_map(|rows| rows.records()).map(move |record| DueRecord { since, record })
        };
        let due = keys.map(DueRecord::from).take_while(|lot| lot.since <= Self::time());
        due.flat_map(rows).filter(move |row| Some(*row) > after)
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
