//! All that is done with a secret scalar or a secret point.

use super::{arithmetic::Arithmetic, scalar::SecretScalar};
use alloc::vec::Vec;
use ark_bls12_381::{Bls12_381, G1Affine, G2Affine, g1, g2};
use ark_ec::{pairing::PairingOutput, short_weierstrass::Projective};
#[cfg(feature = "std")]
use std::sync::{
    OnceLock,
    atomic::{AtomicU64, Ordering},
};
use zeroize::{Zeroize, ZeroizeOnDrop, Zeroizing};

// arkworks' own aliases go through a trait, so the compiler cannot tell that they differ.
pub(crate) type G1Projective = Projective<g1::Config>;
pub(crate) type G2Projective = Projective<g2::Config>;
pub(crate) type Gt = PairingOutput<Bls12_381>;

/// Multiplication by secret scalars in one group.
pub(crate) trait SecretMsm<G: Copy> {
    /// `Σ scalar·base`, for bases in the subgroup. In G1 they may be hashes, if the sum is then finished.
    fn combine(terms: &[(G, &SecretScalar)]) -> G;

    /// [`Self::combine`] for bases that are used again and again, so that a backend may build tables for them.
    fn combine_bases(terms: &[(&FixedBase<G>, &SecretScalar)]) -> G {
        Self::combine(&terms.iter().map(|(base, scalar)| (base.point, *scalar)).collect::<Vec<_>>())
    }
}

/// All the group operations that the scheme needs from a curve library.
pub(crate) trait Backend:
    Arithmetic + SecretMsm<G1Projective> + SecretMsm<G2Projective> + SecretMsm<Gt>
{
    /// `scalar·base`.
    fn times<G: Copy>(base: &FixedBase<G>, scalar: &SecretScalar) -> G
    where
        Self: SecretMsm<G>,
    {
        Self::combine_bases(&[(base, scalar)])
    }

    /// Encodes a point in the uncompressed form.
    fn serialize(point: &G1Projective) -> [u8; 96];

    fn compress(point: &G1Affine) -> [u8; 48];

    fn compress_g2(point: &G2Projective) -> [u8; 96];

    /// The point with this compressed form, if it is in the subgroup.
    fn decompress_g2(bytes: &[u8; 96]) -> Option<G2Affine>;

    /// Encodes an element of GT as its twelve coefficients, lowest first and each little-endian.
    fn encode_gt(element: &Gt) -> Zeroizing<[u8; 576]>;

    /// The public element with this form, if it is in the subgroup.
    fn decode_gt(bytes: &[u8; 576]) -> Option<Gt>;

    /// `Σ e(p, q)`.
    fn pairing(pairs: &[(G1Affine, &PreparedG2)]) -> Gt;
}

/// A public element of prime order that may be multiplied again and again.
pub(crate) struct FixedBase<G> {
    pub(super) point: G,
    #[cfg(feature = "std")]
    uses: AtomicU64,
    #[cfg(feature = "std")]
    table: OnceLock<Vec<u64>>,
}

/// A table costs about as much as it saves in this many multiplications.
#[cfg(feature = "std")]
pub(super) const USES_BEFORE_A_TABLE: u64 = 12;

impl<G> FixedBase<G> {
    pub(crate) fn new(point: G) -> Self {
        Self {
            point,
            #[cfg(feature = "std")]
            uses: AtomicU64::new(0),
            #[cfg(feature = "std")]
            table: OnceLock::new(),
        }
    }

    /// Counts a use, and gives the table if there is one by now. No thread waits while another builds it.
    #[cfg(feature = "std")]
    pub(super) fn table(&self, build: impl FnOnce(&G) -> Vec<u64>) -> Option<&[u64]> {
        if self.table.get().is_none() && self.uses.fetch_add(1, Ordering::Relaxed) == USES_BEFORE_A_TABLE {
            self.table.get_or_init(|| build(&self.point));
        }
        self.table.get().map(Vec::as_slice)
    }
}

/// A point of G2 that may be secret, and may be paired again and again.
#[derive(Zeroize, ZeroizeOnDrop)]
pub(crate) struct PreparedG2 {
    pub(super) point: G2Affine,
    /// The lines of the point's Miller loop, which its first pairing computes. They are wiped when they are
    /// dropped.
    #[cfg(feature = "std")]
    #[zeroize(skip)]
    pub(super) lines: OnceLock<Zeroizing<Vec<[u64; 36]>>>,
}

impl PreparedG2 {
    pub(crate) fn new(point: G2Affine) -> Self {
        Self {
            point,
            #[cfg(feature = "std")]
            lines: OnceLock::new(),
        }
    }
}
