//! The few operations in G1 on which all the time is spent.

use alloc::vec::Vec;
use ark_bls12_381::{G1Affine, G1Projective};

/// The absolute value of the parameter `z` from which the curve is constructed.
pub(super) const Z: u64 = 0xd201_0000_0001_0000;

/// Operations that are right for every point on the curve, in the subgroup or not.
pub(crate) trait Arithmetic {
    fn double(point: &mut G1Projective);

    fn add(sum: &mut G1Projective, term: &G1Projective);

    fn add_affine(sum: &mut G1Projective, term: &G1Affine);

    fn to_affine(point: &G1Projective) -> G1Affine;

    /// [`Self::to_affine`] of each, with one inversion.
    fn normalize(points: &[G1Projective]) -> Vec<G1Affine>;

    /// The point on the curve with this compressed encoding. It may lie outside the subgroup.
    fn decompress(bytes: &[u8; 48]) -> Option<G1Affine>;

    fn in_subgroup(point: &G1Affine) -> bool;

    /// Runs RFC 9380's `hash_to_curve` on each public message, but leaves out its last step, `clear_cofactor`.
    fn start_hashes(domain: &'static [u8], messages: &[Vec<u8>]) -> Vec<G1Projective>;

    /// Clears the cofactor, which completes `hash_to_curve`. That is linear, so one call finishes a whole
    /// combination of hashes.
    fn finish_hash(point: G1Projective) -> G1Projective;
}
