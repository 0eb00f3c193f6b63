//! Caches of results that are costly to compute. A `static` one must hold public values only, since nothing wipes
//! it.

#[cfg(not(feature = "std"))]
pub(crate) use self::disabled::Cache;
#[cfg(feature = "std")]
pub(crate) use self::shared::Cache;

#[cfg(feature = "std")]
mod shared {
    use std::{
        collections::BTreeMap,
        sync::{Mutex, MutexGuard, PoisonError},
    };

    /// The results of one pure function. It starts afresh when it is full, which bounds its memory.
    pub(crate) struct Cache<K, V> {
        capacity: usize,
        results: Mutex<BTreeMap<K, V>>,
    }

    impl<K: Ord, V: Clone> Cache<K, V> {
        pub(crate) const fn new(capacity: usize) -> Self {
            Self { capacity, results: Mutex::new(BTreeMap::new()) }
        }

        /// The result for `key`. The lock is not held while `compute` runs.
        pub(crate) fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
            if let Some(result) = self.results().get(&key) {
                return result.clone();
            }
            let result = compute();
            let mut results = self.results();
            if results.len() >= self.capacity {
                results.clear();
            }
            results.insert(key, result.clone());
            result
        }

        #[cfg(any(test, feature = "testing"))]
        pub(crate) fn clear(&self) {
            self.results().clear();
        }

        fn results(&self) -> MutexGuard<'_, BTreeMap<K, V>> {
            self.results.lock().unwrap_or_else(PoisonError::into_inner)
        }
    }

    #[test]
    fn a_cache_remembers_until_it_is_full() {
        let cache = Cache::new(2);
        assert_eq!([cache.get(1, || 'a'), cache.get(2, || 'b'), cache.get(1, || 'x')], ['a', 'b', 'a']);
        assert_eq!([cache.get(3, || 'c'), cache.get(1, || 'x')], ['c', 'x']);
    }
}

#[cfg(not(feature = "std"))]
mod disabled {
    use core::marker::PhantomData;

    /// There is no lock without `std`, so each result is computed anew.
    pub(crate) struct Cache<K, V>(PhantomData<fn(K) -> V>);

    impl<K, V> Cache<K, V> {
        pub(crate) const fn new(_capacity: usize) -> Self {
            Self(PhantomData)
        }

        pub(crate) fn get(&self, _key: K, compute: impl FnOnce() -> V) -> V {
            compute()
        }
    }
}
