//! Both calls and a change of session, with the set as large as it can be.

use super::*;
use frame_benchmarking::v2::*;

fn fill<T: Config>(count: u32) {
    let others = (0..count).map(|nth| account("validator", nth, 0)).collect();
    Set::<T>::put(BoundedVec::truncate_from(others));
}

fn with_keys<T: Config>(nth: u32) -> Result<T::AccountId, BenchmarkError> {
    let who: T::AccountId = account("keyed", nth, 0);
    let zeroes = &mut sp_runtime::traits::TrailingZeroInput::zeroes();
    let keys: <T as pallet_session::Config>::Keys = Decode::decode(zeroes).map_err(|_| "no session keys")?;
    pallet_session::NextKeys::<T>::insert(&who, keys);
    Ok(who)
}

#[benchmarks]
mod benchmarks {
    use super::*;

    #[benchmark]
    fn add() -> Result<(), BenchmarkError> {
        let origin = T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)?;
        fill::<T>(T::MaxValidators::get() - 1);
        let who = with_keys::<T>(0)?;

        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, who.clone());

        assert_eq!(Set::<T>::get().last(), Some(&who));
        Ok(())
    }

    /// Only the last of the others has keys, so the search for one reads them all.
    #[benchmark]
    fn remove() -> Result<(), BenchmarkError> {
        let origin = T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)?;
        fill::<T>(T::MaxValidators::get() - 1);
        Set::<T>::try_append(with_keys::<T>(0)?).map_err(|()| "the set is full")?;
        let who: T::AccountId = account("validator", 0, 0);

        #[extrinsic_call]
        _(origin as T::RuntimeOrigin, who.clone());

        assert!(!Set::<T>::get().contains(&who));
        Ok(())
    }

    /// One full set takes over, and another is queued.
    #[benchmark]
    fn rotate_session() -> Result<(), BenchmarkError> {
        let most = T::MaxValidators::get();
        let choose = |first: u32| {
            let set = (first..first + most).map(with_keys::<T>).collect::<Result<_, _>>()?;
            Set::<T>::put(BoundedVec::truncate_from(set));
            Changed::<T>::put(true);
            Ok::<_, BenchmarkError>(())
        };
        choose(0)?;
        pallet_session::Pallet::<T>::rotate_session();
        choose(most)?;

        #[block]
        {
            pallet_session::Pallet::<T>::rotate_session();
        }

        assert_eq!(pallet_session::Validators::<T>::get().len(), most as usize);
        Ok(())
    }

    impl_benchmark_test_suite!(Pallet, crate::tests::chain(), crate::tests::Test);
}
