//! Work that is spread over rayon's threads under `std`, and done in order without it.

use alloc::vec::Vec;

/// `work(0), …, work(count − 1)`.
pub(crate) fn map<T: Send>(count: usize, work: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
    #[cfg(feature = "std")]
    {
        use rayon::prelude::*;
        (0..count).into_par_iter().map(work).collect()
    }
    #[cfg(not(feature = "std"))]
    (0..count).map(work).collect()
}

/// Runs both closures, in parallel if there are threads, and returns both results.
pub fn join<A: Send, B: Send>(a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    #[cfg(feature = "std")]
    return rayon::join(a, b);
    #[cfg(not(feature = "std"))]
    (a(), b())
}

/// Whether a job is large enough to be worth waking other threads for.
#[derive(Clone, Copy)]
pub(crate) enum Threads {
    One,
    All,
}

impl Threads {
    /// Chooses for a job of `count` rows of a ciphertext, or parts of a key.
    pub(crate) fn for_items(count: usize) -> Self {
        if count <= 8 { Self::One } else { Self::All }
    }

    /// As [`map`].
    pub(crate) fn map<T: Send>(self, count: usize, work: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
        match self {
            Self::One => (0..count).map(work).collect(),
            Self::All => map(count, work),
        }
    }

    /// As [`join`].
    pub(crate) fn join<A: Send, B: Send>(
        self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        match self {
            Self::One => (a(), b()),
            Self::All => join(a, b),
        }
    }
}
