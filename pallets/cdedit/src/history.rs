//! Appending to the permanent history, and the clocks that date it.

use crate::*;
use cdedit_primitives::pch::ChainId;
use frame_support::storage::StorageValue;
use sp_runtime::SaturatedConversion;

/// Returns a counter's value and advances it.
pub(crate) fn next_id<Counter: StorageValue<u64, Query = u64>>() -> u64 {
    Counter::mutate(|count| core::mem::replace(count, count.saturating_add(1)))
}

impl<T: Config> Pallet<T> {
    pub(crate) fn append(action: Action<T::AccountId>) -> EntryIndex {
        let entry = Entry { height: Self::height(), time: Self::time(), action };
        let mut head = Head::<T>::get();
        let index = head.length;
        head.push(&entry);
        Head::<T>::put(head);
        Self::index_new(index, &entry);
        History::<T>::insert(index, (entry, head.hash));
        index
    }

    pub(crate) fn entry(index: EntryIndex) -> Option<Entry<T::AccountId>> {
        History::<T>::get(index).map(|(entry, _)| entry)
    }

    /// The action that made this version of a target, and where it is in the history.
    pub(crate) fn version(target: Target, version: Version) -> Option<(EntryIndex, Entry<T::AccountId>)> {
        let index = match target {
            Target::Record(id) => rows::Reader::<T>::new().version(id, version),
            Target::Block(_) => Versions::<T>::get(target, version),
        }?;
        Some((index, Self::entry(index)?))
    }

    pub(crate) fn now() -> Dated {
        Dated { height: Self::height(), time: Self::time() }
    }

    pub(crate) fn height() -> Height {
        frame_system::Pallet::<T>::block_number().saturated_into()
    }

    pub(crate) fn time() -> Moment {
        T::Time::now().saturated_into()
    }

    /// The chain's id is its genesis hash, which `frame_system` never prunes.
    pub(crate) fn chain() -> ChainId {
        ChainId::from_genesis_hash(frame_system::Pallet::<T>::block_hash(BlockNumberFor::<T>::zero()).as_ref())
    }
}
