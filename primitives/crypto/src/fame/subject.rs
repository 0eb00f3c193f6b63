//! What labels a row of a ciphertext or a part of a key, and its hashes to G1.

use crate::{
    curve::{Arithmetic, Backend, G1Projective},
    hashing::HASH_TO_G1,
    zeroizing_vec::ZeroizingVec,
};
use codec::Encode;
use core::array::from_fn;

/// Three compressed points of G1, one for each `ℓ`: a row of a ciphertext, or a part of a key.
pub(super) type Triple = [[u8; 48]; 3];

/// What is hashed to G1. The variant's index keeps the kinds apart, so no attribute spells an identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode)]
pub(super) enum Subject<'a> {
    /// A column of the span program, from 0.
    Column(u32),
    /// One use of an attribute, from 0. FAME is secure only if no two rows have the same subject.
    Attribute { name: &'a [u8], copy: u8 },
    /// An identity path.
    Identity(&'a [u8]),
    /// An account, by its SCALE encoding.
    Account(&'a [u8]),
}

/// A point for each `ℓ` and `t`.
pub(super) type Hashes = [[G1Projective; 2]; 3];

impl Subject<'_> {
    /// Each `H(subject, ℓ, t)`, short of [`Arithmetic::finish_hash`].
    pub(super) fn hashes<A: Arithmetic>(&self) -> Hashes {
        #[cfg(feature = "std")]
        if let Self::Column(column) = *self
            && let Some(hashes) = super::columns::precomputed(column)
        {
            return hashes;
        }
        self.compute::<A>()
    }

    pub(super) fn compute<A: Arithmetic>(&self) -> Hashes {
        let messages: [_; 6] = from_fn(|index| (self, index as u8 / 2, index as u8 % 2).encode());
        let points = A::start_hashes(HASH_TO_G1, &messages);
        from_fn(|l| from_fn(|t| points[2 * l + t]))
    }
}

pub(super) fn compress_triple<A: Backend>(points: &[G1Projective; 3]) -> Triple {
    let points = ZeroizingVec::from(A::normalize(points));
    from_fn(|l| A::compress(&points[l]))
}
