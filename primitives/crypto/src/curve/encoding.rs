//! Group elements and scalars as bytes. Points are in the Zcash format, and scalars little-endian.
//!
//! These are for public values: they run in variable time.

use super::provider::Curve;
use ark_bls12_381::{Fq, Fr, G1Affine};
use ark_ec::AffineRepr;
use ark_ff::{BigInt, PrimeField};
use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};

/// The flag that marks the identity, in a point's first byte.
const IDENTITY: u8 = 0x40;

/// A point as `x ‖ y`, each big-endian. A verifier reads this form without a square root.
pub(crate) fn point_to_bytes(point: &G1Affine) -> [u8; 96] {
    let mut bytes = [0; 96];
    match point.xy() {
        Some((x, y)) => {
            let limbs = [x, y].into_iter().flat_map(|coordinate| coordinate.into_bigint().0.into_iter().rev());
            bytes.as_chunks_mut().0.iter_mut().zip(limbs).for_each(|(chunk, limb)| *chunk = limb.to_be_bytes());
        }
        None => bytes[0] = IDENTITY,
    }
    bytes
}

/// The point on the curve, other than the identity, that has this encoding. It may lie outside the subgroup.
pub(crate) fn point_on_curve(bytes: &[u8; 96]) -> Option<G1Affine> {
    let limbs = bytes.as_chunks().0;
    let coordinate =
        |last: usize| Fq::from_bigint(BigInt(core::array::from_fn(|i| u64::from_be_bytes(limbs[last - i]))));
    let point = G1Affine::new_unchecked(coordinate(5)?, coordinate(11)?);
    (!point.is_zero() && point.is_on_curve()).then_some(point)
}

/// The point of prime order that has this encoding.
pub(crate) fn point_in_subgroup<C: Curve>(bytes: &[u8; 96]) -> Option<G1Affine> {
    point_on_curve(bytes).filter(C::in_subgroup)
}

/// The compressed form of a scalar (32 bytes) or of an element of G1 (48), G2 (96) or GT (576).
pub(crate) fn compress<const N: usize>(value: &impl CanonicalSerialize) -> [u8; N] {
    debug_assert_eq!(value.compressed_size(), N);
    let mut bytes = [0; N];
    value.serialize_compressed(&mut bytes[..]).expect("each caller gives its type's size; qed");
    bytes
}

/// The element of G2 or GT with this compressed form, if it is in the prime-order subgroup.
pub(crate) fn decompress<T: CanonicalDeserialize>(bytes: &[u8]) -> Option<T> {
    T::deserialize_compressed(bytes).ok()
}

/// The scalar with this encoding, if it is below the group order.
pub(crate) fn scalar(bytes: &[u8]) -> Option<Fr> {
    decompress(bytes)
}
