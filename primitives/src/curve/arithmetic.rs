//! The few operations in G1 on which all the time is spent, and their reference implementation.

use super::{Curve, Plain, Z};
use alloc::vec::Vec;
use ark_bls12_381::{Fq, G1Affine, G1Projective, g1};
use ark_ec::{
    AffineRepr, CurveGroup,
    hashing::{curve_maps::wb::WBMap, map_to_curve_hasher::MapToCurve},
};
use ark_ff::{
    AdditiveGroup,
    field_hashers::{DefaultFieldHasher, HashToField},
};
use ark_serialize::CanonicalDeserialize;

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

    /// A point that [`Self::finish_hash`] turns into RFC 9380's `hash_to_curve(message)`.
    fn start_hash(domain: &'static [u8], message: &[u8]) -> G1Projective;

    /// The rest of `hash_to_curve`. It is linear, so one call finishes a whole combination of hashes.
    fn finish_hash(point: G1Projective) -> G1Projective;
}

/// The reference, and the only arithmetic without `std`.
pub(crate) struct Arkworks;

impl Arithmetic for Arkworks {
    fn double(point: &mut G1Projective) {
        point.double_in_place();
    }

    fn add(sum: &mut G1Projective, term: &G1Projective) {
        *sum += term;
    }

    fn add_affine(sum: &mut G1Projective, term: &G1Affine) {
        *sum += term;
    }

    fn to_affine(point: &G1Projective) -> G1Affine {
        point.into_affine()
    }

    fn normalize(points: &[G1Projective]) -> Vec<G1Affine> {
        G1Projective::normalize_batch(points)
    }

    fn decompress(bytes: &[u8; 48]) -> Option<G1Affine> {
        G1Affine::deserialize_compressed_unchecked(&bytes[..]).ok()
    }

    fn in_subgroup(point: &G1Affine) -> bool {
        Plain::in_subgroup(point)
    }

    fn start_hash(domain: &'static [u8], message: &[u8]) -> G1Projective {
        let hasher = <DefaultFieldHasher<sha2::Sha256> as HashToField<Fq>>::new(domain);
        let map = |u| WBMap::<g1::Config>::map_to_curve(u).expect("the map is defined on the whole field; qed");
        let [u, v] = hasher.hash_to_field(message);
        map(u) + map(v)
    }

    fn finish_hash(point: G1Projective) -> G1Projective {
        point.into_affine().mul_bigint([Z + 1])
    }
}
