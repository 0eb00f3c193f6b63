//! Each call, with the list as long as it can be.

use super::*;
use cdedit_primitives::ledger::NodeSignature;
use frame_benchmarking::v2::*;

/// Names of the greatest length that differ only at their end.
fn entry(nth: u32) -> (NodeId, NodeName) {
    let mut key = [0; 32];
    key[28..].copy_from_slice(&nth.to_be_bytes());
    let name = alloc::format!("{nth:0width$}", width = NodeName::MAX_BYTES as usize);
    (NodeId(key), name.parse().expect("digits are a name"))
}

/// The node whose key has this seed, and its wipe.
fn wiped<T: Config>(seed: u8) -> (NodeId, Wipe) {
    let key = ed25519_zebra::SigningKey::from([seed; 32]);
    let node = NodeId(ed25519_zebra::VerificationKeyBytes::from(&key).into());
    (
        node,
        Wipe { time: 1, signature: NodeSignature(key.sign(&Wipe::message(Pallet::<T>::chain(), node, 1)).into()) },
    )
}

/// Returns the origin that filled the list.
fn fill<T: Config>(count: u32) -> Result<T::RuntimeOrigin, BenchmarkError> {
    let origin = T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)?;
    for (node, name) in (0..count).map(entry) {
        Pallet::<T>::add(origin.clone(), node, name)?;
    }
    Ok(origin)
}

#[benchmarks]
mod benchmarks {
    use super::*;

    #[benchmark]
    fn add() -> Result<(), BenchmarkError> {
        let last = T::MaxNodes::get() - 1;
        let (origin, (node, name)) = (fill::<T>(last)?, entry(last));

        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, node, name);

        assert!(Present::<T>::get().is_full());
        Ok(())
    }

    #[benchmark]
    fn remove() -> Result<(), BenchmarkError> {
        let last = T::MaxNodes::get() - 1;
        let origin = fill::<T>(last + 1)?;

        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, entry(last).0);

        assert!(Listings::<T>::get(u64::from(last)).is_some_and(|stay| stay.left.is_some()));
        Ok(())
    }

    #[benchmark]
    fn remove_wiped() -> Result<(), BenchmarkError> {
        let last = T::MaxNodes::get() - 1;
        let (origin, (node, wipe)) = (fill::<T>(last)?, wiped::<T>(1));
        Pallet::<T>::add(origin.clone(), node, entry(last).1)?;

        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, node, wipe);

        assert!(Listings::<T>::get(u64::from(last)).is_some_and(|stay| stay.wipe.is_some()));
        Ok(())
    }

    #[benchmark]
    fn remove_lost() -> Result<(), BenchmarkError> {
        let last = T::MaxNodes::get() - 1;
        let origin = fill::<T>(last + 1)?;

        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, entry(last).0);

        assert!(Lost::<T>::contains_key(entry(last).0));
        Ok(())
    }

    impl_benchmark_test_suite!(Pallet, crate::tests::chain(), crate::tests::Test);
}
