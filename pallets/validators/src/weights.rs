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
    /// The benchmark `rotate_session`.
    fn rotate_session() -> Weight;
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
        cost::<Db>(19_178_000, 2_060, 2, 2)
    }
    fn remove() -> Weight {
        cost::<Db>(142_102_000, 2_093, 64, 2)
    }
    fn rotate_session() -> Weight {
        cost::<Db>(399_676_000, 15_201, 73, 12)
    }
}
