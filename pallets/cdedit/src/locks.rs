//! Locks, by which at most one live token can change a record, apart from erasure-only ones.
//!
//! A record's lock is filed under its block, so one read tells whether a block has any.

use crate::*;

impl<T: Config> Pallet<T> {
    /// A live token whose locks exclude a lock on `target`.
    pub(crate) fn locked_by(target: Target) -> Option<TokenId> {
        match target {
            Target::Record(id) => {
                let block = Self::block_of(id);
                RecordLocks::<T>::get(block, id).or_else(|| BlockLocks::<T>::get(block?))
            }
            Target::Block(index) => {
                BlockLocks::<T>::get(index).or_else(|| RecordLocks::<T>::iter_prefix_values(Some(index)).next())
            }
        }
    }

    /// Gives the locks on `targets` to a token, or frees them.
    pub(crate) fn set_locks(targets: &Targets, token: Option<TokenId>) {
        for target in targets.iter() {
            match target {
                Target::Record(id) => RecordLocks::<T>::set(Self::block_of(id), id, token),
                Target::Block(index) => BlockLocks::<T>::set(index, token),
            }
        }
    }

    /// Keeps the lock of a record that is being sealed, so that it excludes the new block's.
    pub(crate) fn file_lock_under(block: BlockIndex, record: RecordId) {
        if let Some(token) = RecordLocks::<T>::take(None::<BlockIndex>, record) {
            RecordLocks::<T>::insert(Some(block), record, token);
        }
    }

    fn block_of(record: RecordId) -> Option<BlockIndex> {
        Records::<T>::get(record).map_or_else(|| Self::lot_of(record)?.block, |record| record.block)
    }
}
