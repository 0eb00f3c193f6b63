//! Provisional weights.

use frame_support::weights::Weight;

/// The weights that the pallet needs.
#[allow(missing_docs)]
pub trait WeightInfo {
    fn add() -> Weight;
    fn remove() -> Weight;
}

/// Weights for a runtime.
pub struct SubstrateWeight<T>(core::marker::PhantomData<T>);

impl<T> WeightInfo for SubstrateWeight<T> {
    fn add() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn remove() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
}

impl WeightInfo for () {
    fn add() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
    fn remove() -> Weight {
        Weight::from_parts(500_000_000, 0)
    }
}
