//! Brings older storage up to date. A runtime lists these, in order, in its `SingleBlockMigrations`.

use crate::*;
use alloc::collections::{BTreeMap, BTreeSet};
use frame_support::{migrations::VersionedMigration, traits::UncheckedOnRuntimeUpgrade};

/// From storage version 1, which has no authority log.
pub type MigrateToV2<T> = VersionedMigration<1, 2, StartLogAndIndex<T>, Pallet<T>, DbWeight<T>>;
/// From storage version 2, which has no private records.
pub type MigrateToV3<T> = VersionedMigration<2, 3, BarReadersAndReindex<T>, Pallet<T>, DbWeight<T>>;
/// From storage version 3, whose holds have no numbers.
pub type MigrateToV4<T> = VersionedMigration<3, 4, NumberHoldsAndReindex<T>, Pallet<T>, DbWeight<T>>;

type DbWeight<T> = <T as frame_system::Config>::DbWeight;

/// Starts the authority log with the present state, which takes a step for each member. The history
/// can be far longer than one block could read, so the hooks of the next blocks index it.
pub struct StartLogAndIndex<T>(PhantomData<T>);

impl<T: Config> UncheckedOnRuntimeUpgrade for StartLogAndIndex<T> {
    fn on_runtime_upgrade() -> Weight {
        Unindexed::<T>::put(0);
        let settings = [
            Ca::<T>::get().map(Fact::Ca),
            TokenService::<T>::get().map(Fact::Service),
            Some(Fact::BlockPolicy(BlockPolicy::<T>::get())),
            Some(Fact::Periods(CurrentPeriods::<T>::get())),
        ];
        settings.into_iter().flatten().for_each(Pallet::<T>::log);
        let mut weight = T::WeightInfo::set_block_policy().saturating_mul(4);
        for (who, roles) in Members::<T>::iter() {
            let credentials = MemberCredentials::<T>::get(&who);
            Pallet::<T>::log(Fact::Roles(who.clone(), roles));
            weight.saturating_accrue(T::WeightInfo::register());
            if let Some(credentials) = credentials {
                Pallet::<T>::log(Fact::Credentials(who, Box::new(credentials)));
                weight.saturating_accrue(T::WeightInfo::set_credentials());
            }
        }
        weight
    }
}

/// Ends the reading of members who were unregistered or expelled before records could be private. Has the history
/// indexed again, since the index now also has each record's ended requests.
pub struct BarReadersAndReindex<T>(PhantomData<T>);

impl<T: Config> UncheckedOnRuntimeUpgrade for BarReadersAndReindex<T> {
    fn on_runtime_upgrade() -> Weight {
        if RequestCount::<T>::get() > 0 {
            Unindexed::<T>::put(0);
        }
        let mut weight = T::DbWeight::get().reads_writes(ReportCount::<T>::get().saturating_add(2), 1);
        let is_conviction = |status| matches!(status, ReportStatus::Resolved(Verdict::Guilty | Verdict::Expel));
        let convicted = Reports::<T>::iter_values().filter(|report| is_conviction(report.status));
        let convicted: BTreeSet<_> = convicted.map(|report| report.editor).collect();
        for (who, roles) in Members::<T>::iter() {
            weight.saturating_accrue(T::DbWeight::get().reads(1));
            if roles == Roles::default() || (roles.modifier.is_none() && convicted.contains(&who)) {
                weight.saturating_accrue(Pallet::<T>::end_reading(&who));
            }
        }
        weight
    }
}

/// Gives each record on hold a hold of its own, in the order of their ids: nothing says which belong together, and a
/// shared number would let one release free another's evidence. Has the history indexed again, to count the dropped
/// proposals.
pub struct NumberHoldsAndReindex<T>(PhantomData<T>);

impl<T: Config> UncheckedOnRuntimeUpgrade for NumberHoldsAndReindex<T> {
    fn on_runtime_upgrade() -> Weight {
        if RequestCount::<T>::get() > 0 {
            Unindexed::<T>::put(0);
        }
        let held = BTreeMap::from_iter(LegalHolds::<T>::iter());
        for (record, LegalHold { since, .. }) in &held {
            Pallet::<T>::file_under_hold(Pallet::<T>::open_hold(None, *since), *record);
        }
        let each = T::DbWeight::get().reads_writes(2, 3);
        each.saturating_mul(held.len() as u64).saturating_add(T::DbWeight::get().reads_writes(3, 2))
    }
}
