//! Written by `scripts/weights` on AMD EPYC. Do not edit.
//!
//! Proof sizes are as measured on a nearly empty state. A parachain must benchmark its own.

use core::marker::PhantomData;
use frame_support::{
    traits::Get,
    weights::{RuntimeDbWeight, Weight},
};

/// The weights that the pallet needs.
pub trait WeightInfo {
    /// The benchmark `add`.
    fn add() -> Weight;
    /// The benchmark `remove`.
    fn remove() -> Weight;
    /// The benchmark `remove_wiped`.
    fn remove_wiped() -> Weight;
    /// The benchmark `remove_lost`.
    fn remove_lost() -> Weight;
}

/// The measured weights, with `Db` as the cost of a read and a write.
pub struct Measured<Db>(PhantomData<Db>);

/// The measured weights, on the database of the runtime `T`.
pub type SubstrateWeight<T> = Measured<<T as frame_system::Config>::DbWeight>;

fn cost<Db: Get<RuntimeDbWeight>>(picoseconds: u64, proof_bytes: u64, reads: u64, writes: u64) -> Weight {
    Weight::from_parts(picoseconds, proof_bytes).saturating_add(Db::get().reads_writes(reads, writes))
}

impl<Db: Get<RuntimeDbWeight>> WeightInfo for Measured<Db> {
    fn add() -> Weight {
        cost::<Db>(131_616_000, 28_551, 7, 6)
    }
    fn remove() -> Weight {
        cost::<Db>(106_398_000, 28_281, 5, 4)
    }
    fn remove_wiped() -> Weight {
        cost::<Db>(253_268_000, 29_170, 7, 5)
    }
    fn remove_lost() -> Weight {
        cost::<Db>(137_065_000, 29_132, 7, 6)
    }
}
