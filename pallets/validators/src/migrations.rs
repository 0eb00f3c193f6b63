//! Brings older storage up to date. A runtime lists this in its `SingleBlockMigrations`.

use crate::*;
use frame_support::{migrations::VersionedMigration, traits::UncheckedOnRuntimeUpgrade};

/// From version 1, under which purged keys could split the session's validators from those of Aura and GRANDPA.
pub type MigrateToV2<T> = VersionedMigration<1, 2, Announce<T>, Pallet<T>, <T as frame_system::Config>::DbWeight>;

/// Has the next session announce the set anew, which makes all three agree.
pub struct Announce<T>(PhantomData<T>);

impl<T: Config> UncheckedOnRuntimeUpgrade for Announce<T> {
    fn on_runtime_upgrade() -> Weight {
        Changed::<T>::put(true);
        T::DbWeight::get().writes(1)
    }
}
