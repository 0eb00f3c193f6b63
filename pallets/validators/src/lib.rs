//! A session manager for a permissioned chain: one origin adds and removes the validators.
//!
//! A change is queued at the next session and takes effect at the one after it.
//!
//! The session pallet charges a whole block for each change of session, so that block takes no call. This pallet therefore
//! ends the sessions itself, at their measured weight. Make it the session pallet's `ShouldEndSession`.
//!
//! The session pallet drops a validator without keys, and may tell neither Aura nor GRANDPA. So a runtime should refuse
//! `purge_keys` to an account in [`Set`], and this pallet announces the loss of one whose keys went anyway.
#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
pub mod migrations;
#[cfg(test)]
mod tests;
pub mod weights;

pub use pallet::*;
pub use weights::WeightInfo;

use alloc::vec::Vec;
use frame_support::{pallet_prelude::*, traits::ValidatorRegistration};
use frame_system::pallet_prelude::*;
use pallet_session::ShouldEndSession;

#[frame_support::pallet]
pub mod pallet {
    use super::*;

    const STORAGE_VERSION: StorageVersion = StorageVersion::new(2);

    #[pallet::pallet]
    #[pallet::storage_version(STORAGE_VERSION)]
    pub struct Pallet<T>(_);

    #[pallet::config]
    pub trait Config:
        frame_system::Config + pallet_session::Config<ValidatorId = <Self as frame_system::Config>::AccountId>
    {
        /// Who may add and remove validators.
        type AdminOrigin: EnsureOrigin<Self::RuntimeOrigin>;
        /// When a session ends.
        type Sessions: ShouldEndSession<BlockNumberFor<Self>>;
        /// The weights of this pallet's calls, and of a change of session.
        type WeightInfo: WeightInfo;
        /// The most validators that there can be.
        #[pallet::constant]
        type MaxValidators: Get<u32>;
    }

    /// The validators of the coming sessions.
    #[pallet::storage]
    pub type Set<T: Config> = StorageValue<_, BoundedVec<T::AccountId, T::MaxValidators>, ValueQuery>;
    /// Whether `Set` has changed since the session pallet last took it.
    #[pallet::storage]
    pub type Changed<T> = StorageValue<_, bool, ValueQuery>;

    #[pallet::genesis_config]
    #[derive(frame_support::DefaultNoBound)]
    pub struct GenesisConfig<T: Config> {
        /// The first validators. The session pallet's genesis must have their keys.
        pub validators: BoundedVec<T::AccountId, T::MaxValidators>,
    }

    #[pallet::genesis_build]
    impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
        fn build(&self) {
            Set::<T>::put(&self.validators);
        }
    }

    #[pallet::event]
    #[pallet::generate_deposit(fn deposit_event)]
    pub enum Event<T: Config> {
        /// An account will validate from the session after next.
        Added { who: T::AccountId },
        /// An account will stop validating from the session after next.
        Removed { who: T::AccountId },
    }

    #[pallet::error]
    pub enum Error<T> {
        /// The account has no session keys. It must set them first.
        NoSessionKeys,
        /// The account is a validator already. Check the list.
        AlreadyValidator,
        /// The account is not a validator. Check the list.
        NotValidator,
        /// There are as many validators as the limit allows. Remove one first.
        TooManyValidators,
        /// The chain would stop without a validator that has session keys. Add another first.
        LastValidator,
    }

    #[pallet::hooks]
    impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
        fn on_initialize(now: BlockNumberFor<T>) -> Weight {
            if !T::Sessions::should_end_session(now) {
                return Weight::zero();
            }
            pallet_session::Pallet::<T>::rotate_session();
            <T as Config>::WeightInfo::rotate_session()
        }
    }

    #[pallet::call(weight = <T as Config>::WeightInfo)]
    impl<T: Config> Pallet<T> {
        /// Make an account that has set its session keys a validator. For the CA.
        #[pallet::call_index(0)]
        pub fn add(origin: OriginFor<T>, who: T::AccountId) -> DispatchResult {
            T::AdminOrigin::ensure_origin(origin)?;
            ensure!(pallet_session::Pallet::<T>::is_registered(&who), Error::<T>::NoSessionKeys);
            let mut set = Set::<T>::get();
            ensure!(!set.contains(&who), Error::<T>::AlreadyValidator);
            set.try_push(who.clone()).map_err(|_| Error::<T>::TooManyValidators)?;
            Self::replace(set, Event::Added { who });
            Ok(())
        }

        /// Remove a validator. For the CA.
        #[pallet::call_index(1)]
        pub fn remove(origin: OriginFor<T>, who: T::AccountId) -> DispatchResult {
            T::AdminOrigin::ensure_origin(origin)?;
            let mut set = Set::<T>::get();
            ensure!(set.contains(&who), Error::<T>::NotValidator);
            set.retain(|validator| *validator != who);
            ensure!(set.iter().any(pallet_session::Pallet::<T>::is_registered), Error::<T>::LastValidator);
            Self::replace(set, Event::Removed { who });
            Ok(())
        }
    }

    impl<T: Config> Pallet<T> {
        fn replace(set: BoundedVec<T::AccountId, T::MaxValidators>, event: Event<T>) {
            Set::<T>::put(set);
            Changed::<T>::put(true);
            Self::deposit_event(event);
        }

        /// Removes the validators that have no keys. Returns false, and removes none, if that would leave none.
        pub(crate) fn remove_keyless() -> bool {
            let mut set = Set::<T>::get();
            let keyless =
                Vec::from_iter(set.iter().filter(|who| !pallet_session::Pallet::<T>::is_registered(who)).cloned());
            if keyless.len() == set.len() {
                return false;
            }
            for who in keyless {
                set.retain(|validator| *validator != who);
                Self::replace(set.clone(), Event::Removed { who });
            }
            true
        }
    }
}

/// Keeps the session pallet from ending a session, since this pallet does.
impl<T: Config> ShouldEndSession<BlockNumberFor<T>> for Pallet<T> {
    fn should_end_session(_: BlockNumberFor<T>) -> bool {
        false
    }
}

impl<T: Config> pallet_session::SessionManager<T::AccountId> for Pallet<T> {
    /// Answers only after a change, since every answer makes GRANDPA start a new authority set.
    fn new_session(_: u32) -> Option<Vec<T::AccountId>> {
        if !Self::remove_keyless() {
            // Aura and GRANDPA keep their keys. The session pallet gets its validators back once one has keys again.
            Changed::<T>::put(true);
            return None;
        }
        Changed::<T>::take().then(|| Set::<T>::get().into_inner())
    }

    fn new_session_genesis(_: u32) -> Option<Vec<T::AccountId>> {
        Some(Set::<T>::get().into_inner()).filter(|set| !set.is_empty())
    }

    fn start_session(_: u32) {}

    fn end_session(_: u32) {}
}
