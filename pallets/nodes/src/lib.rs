//! The list of the nodes that may hold content: who they are, and when each joined and left.
//!
//! The chain only keeps the list. Nodes read it through [`NodesApi`], and give content to no peer that is not on it.
#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
#[cfg(test)]
mod tests;
pub mod weights;

pub use pallet::*;
pub use weights::WeightInfo;

use alloc::vec::Vec;
use cdedit_primitives::{
    ledger::{Dated, Listing, ListingIndex, Loss, Moment, NodeId, NodeName, RecordedWipe, Wipe},
    pch::ChainId,
};
use frame_support::{pallet_prelude::*, traits::Time};
use frame_system::pallet_prelude::*;
use sp_runtime::{SaturatedConversion, traits::Zero};

/// The most listings that one call returns.
pub const PAGE: u32 = cdedit_primitives::rpc::PAGE;

/// How far a wipe may be dated ahead of the chain's clock, in milliseconds.
const CLOCK_SKEW: Moment = 60_000;

sp_api::decl_runtime_apis! {
    /// Reads the list of nodes.
    ///
    /// Its version stays at 1. A released node takes any other for a chain with no list, and serves every peer.
    pub trait NodesApi {
        /// The nodes that are on it now. `None` while it has never had an entry.
        fn present() -> Option<Vec<NodeId>>;
        /// A page of all stays on it, past ones too, in the order in which they began.
        fn listings(from: ListingIndex, limit: u32) -> Vec<Listing>;
        /// The nodes whose key is on record as lost, in the order of their keys.
        fn losses() -> Vec<Loss>;
    }
}

/// Is told of each change of the list.
pub trait OnListChange {
    /// A node was added.
    fn joined(node: NodeId, name: &NodeName);
    /// A node was removed.
    fn left(node: NodeId);
    /// A node that has left has erased its store.
    fn wiped(node: NodeId, wipe: Wipe);
    /// The key of a node that has left was declared lost.
    fn lost(node: NodeId);
}

#[frame_support::pallet]
pub mod pallet {
    use super::*;

    const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

    #[pallet::pallet]
    #[pallet::storage_version(STORAGE_VERSION)]
    pub struct Pallet<T>(_);

    #[pallet::config]
    pub trait Config: frame_system::Config {
        /// Who may add and remove nodes.
        type AdminOrigin: EnsureOrigin<Self::RuntimeOrigin>;
        /// The clock, in milliseconds since the Unix epoch.
        type Time: Time;
        /// Puts each change on record elsewhere.
        type OnChange: OnListChange;
        /// The weights of this pallet's calls, with what `OnChange` does.
        type WeightInfo: WeightInfo;
        /// The most nodes on the list at one time.
        #[pallet::constant]
        type MaxNodes: Get<u32>;
    }

    /// How many stays there have been.
    #[pallet::storage]
    pub type ListingCount<T> = StorageValue<_, ListingIndex, ValueQuery>;
    /// Every stay of a node on the list, for good.
    #[pallet::storage]
    pub type Listings<T> = StorageMap<_, Twox64Concat, ListingIndex, Listing>;
    /// The last stay of each node that was ever on the list.
    #[pallet::storage]
    pub type LastStay<T> = StorageMap<_, Blake2_128Concat, NodeId, ListingIndex>;
    /// The nodes whose key is lost, with when that was put on record.
    #[pallet::storage]
    pub type Lost<T> = StorageMap<_, Blake2_128Concat, NodeId, Dated>;

    /// The nodes that are on the list now, each with its name and its stay.
    #[pallet::storage]
    pub type Present<T: Config> =
        StorageValue<_, BoundedVec<(NodeId, NodeName, ListingIndex), T::MaxNodes>, ValueQuery>;

    #[pallet::event]
    #[pallet::generate_deposit(fn deposit_event)]
    pub enum Event<T: Config> {
        /// A node was put on the list.
        Joined { node: NodeId, listing: ListingIndex },
        /// A node was taken off the list.
        Left { node: NodeId, listing: ListingIndex },
        /// A node's wipe was put on record.
        Wiped { node: NodeId, listing: ListingIndex },
        /// The loss of a node's key was put on record.
        Lost { node: NodeId, listing: ListingIndex },
    }

    #[pallet::error]
    pub enum Error<T> {
        /// The node is on the list already. Check the list.
        AlreadyListed,
        /// The node is not on the list. Check its peer id against the list.
        NotListed,
        /// Another node on the list has this name. Choose another.
        NameTaken,
        /// The name is empty, or has hidden characters or spaces at its ends. Choose another.
        MalformedName,
        /// The list has as many nodes as the limit allows. Remove one first.
        TooManyNodes,
        /// The node has left with a wipe, which is for good. Start a new node, with a new key.
        NodeWiped,
        /// The wipe is not signed by this node for this chain. Check the statement.
        BadWipe,
        /// The node's key is on record as lost, which is for good. Start a new node, with a new key.
        NodeLost,
        /// The wipe is dated in the future. Check the node's clock, and send the statement once its time has come.
        WipeInFuture,
    }

    #[pallet::hooks]
    impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
        #[cfg(feature = "try-runtime")]
        fn try_state(_: BlockNumberFor<T>) -> Result<(), sp_runtime::TryRuntimeError> {
            Self::do_try_state()
        }
    }

    #[pallet::call(weight = <T as Config>::WeightInfo)]
    impl<T: Config> Pallet<T> {
        /// Put a node on the list. From the first entry on, only listed nodes get content. For the CA.
        #[pallet::call_index(0)]
        pub fn add(origin: OriginFor<T>, node: NodeId, name: NodeName) -> DispatchResult {
            T::AdminOrigin::ensure_origin(origin)?;
            ensure!(name.is_valid(), Error::<T>::MalformedName);
            ensure!(Self::last_stay(node).is_none_or(|(_, stay)| stay.wipe.is_none()), Error::<T>::NodeWiped);
            ensure!(!Lost::<T>::contains_key(node), Error::<T>::NodeLost);
            let (mut present, listing) = (Present::<T>::get(), ListingCount::<T>::get());
            ensure!(present.iter().all(|(listed, ..)| *listed != node), Error::<T>::AlreadyListed);
            ensure!(present.iter().all(|(_, taken, _)| *taken != name), Error::<T>::NameTaken);
            present.try_push((node, name.clone(), listing)).map_err(|_| Error::<T>::TooManyNodes)?;
            Present::<T>::put(present);
            T::OnChange::joined(node, &name);
            Listings::<T>::insert(listing, Listing { node, name, joined: Self::now(), left: None, wipe: None });
            LastStay::<T>::insert(node, listing);
            ListingCount::<T>::put(listing.saturating_add(1));
            Self::deposit_event(Event::Joined { node, listing });
            Ok(())
        }

        /// Take a node off the list. It gets no more content, and keeps what it has. For the CA.
        #[pallet::call_index(1)]
        pub fn remove(origin: OriginFor<T>, node: NodeId) -> DispatchResult {
            T::AdminOrigin::ensure_origin(origin)?;
            Self::do_remove(node)
        }

        /// Put on record that a node has erased its store, and take it off the list if it is still on. It can never
        /// rejoin. A later wipe replaces an earlier one. For the CA.
        #[pallet::call_index(2)]
        pub fn remove_wiped(origin: OriginFor<T>, node: NodeId, wipe: Wipe) -> DispatchResult {
            T::AdminOrigin::ensure_origin(origin)?;
            let (listing, stay) = Self::last_stay(node).ok_or(Error::<T>::NotListed)?;
            ensure!(stay.wipe.is_none_or(|last| last.statement.time < wipe.time), Error::<T>::NodeWiped);
            ensure!(wipe.is_signed_by(Self::chain(), node), Error::<T>::BadWipe);
            // A receipt counts a wipe for whatever was stored before its date.
            ensure!(wipe.time <= Self::now().time.saturating_add(CLOCK_SKEW), Error::<T>::WipeInFuture);
            if stay.left.is_none() {
                Self::do_remove(node)?;
            }
            T::OnChange::wiped(node, wipe);
            let recorded = RecordedWipe { statement: wipe, recorded: Self::now() };
            Listings::<T>::mutate_extant(listing, |stay| stay.wipe = Some(recorded));
            Self::deposit_event(Event::Wiped { node, listing });
            Ok(())
        }

        /// Put on record that a node's key is lost, and take the node off the list if it is still on. It can never
        /// rejoin, and receipts name it instead of waiting for it. For the CA.
        #[pallet::call_index(3)]
        pub fn remove_lost(origin: OriginFor<T>, node: NodeId) -> DispatchResult {
            T::AdminOrigin::ensure_origin(origin)?;
            let (listing, stay) = Self::last_stay(node).ok_or(Error::<T>::NotListed)?;
            ensure!(!Lost::<T>::contains_key(node), Error::<T>::NodeLost);
            if stay.left.is_none() {
                Self::do_remove(node)?;
            }
            T::OnChange::lost(node);
            Lost::<T>::insert(node, Self::now());
            Self::deposit_event(Event::Lost { node, listing });
            Ok(())
        }
    }

    impl<T: Config> Pallet<T> {
        fn do_remove(node: NodeId) -> DispatchResult {
            let mut present = Present::<T>::get();
            let position = present.iter().position(|(listed, ..)| *listed == node).ok_or(Error::<T>::NotListed)?;
            let (.., listing) = present.remove(position);
            Present::<T>::put(present);
            T::OnChange::left(node);
            Listings::<T>::mutate_extant(listing, |stay| stay.left = Some(Self::now()));
            Self::deposit_event(Event::Left { node, listing });
            Ok(())
        }
    }
}

impl<T: Config> Pallet<T> {
    /// See [`NodesApi::present`].
    pub fn present() -> Option<Vec<NodeId>> {
        (ListingCount::<T>::get() > 0).then(|| Present::<T>::get().into_iter().map(|(node, ..)| node).collect())
    }

    /// See [`NodesApi::listings`].
    pub fn listings(from: ListingIndex, limit: u32) -> Vec<Listing> {
        (from..from.saturating_add(limit.min(PAGE).into())).map_while(Listings::<T>::get).collect()
    }

    /// See [`NodesApi::losses`].
    pub fn losses() -> Vec<Loss> {
        let mut losses = Vec::from_iter(Lost::<T>::iter().map(|(node, recorded)| Loss { node, recorded }));
        losses.sort_by_key(|loss| loss.node);
        losses
    }

    /// Checks that the nodes that are present are those whose stay has not ended.
    #[cfg(any(test, feature = "try-runtime"))]
    pub fn do_try_state() -> Result<(), sp_runtime::TryRuntimeError> {
        let all: Vec<_> = (0..).map_while(|index| Some((index, Listings::<T>::get(index)?))).collect();
        ensure!(all.len() as u64 == ListingCount::<T>::get(), "the count of listings is wrong");
        for (index, stay) in &all {
            let last = LastStay::<T>::get(stay.node).ok_or("a node has no last stay")?;
            ensure!(last == *index || (last > *index && stay.wipe.is_none()), "a node came back after its wipe");
            ensure!(stay.wipe.is_none() || stay.left.is_some(), "a wiped node is on the list");
            ensure!(!Lost::<T>::contains_key(stay.node) || stay.left.is_some(), "a lost node is on the list");
        }
        let staying = all.into_iter().filter(|(_, stay)| stay.left.is_none());
        let staying = staying.map(|(index, stay)| (stay.node, stay.name, index));
        ensure!(staying.eq(Present::<T>::get()), "the present nodes differ from the listings");
        Ok(())
    }

    fn last_stay(node: NodeId) -> Option<(ListingIndex, Listing)> {
        LastStay::<T>::get(node).and_then(|listing| Some((listing, Listings::<T>::get(listing)?)))
    }

    fn chain() -> ChainId {
        ChainId::from_genesis_hash(frame_system::Pallet::<T>::block_hash(BlockNumberFor::<T>::zero()).as_ref())
    }

    fn now() -> Dated {
        let height = frame_system::Pallet::<T>::block_number().saturated_into();
        Dated { height, time: T::Time::now().saturated_into() }
    }
}
