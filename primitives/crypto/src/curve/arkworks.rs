//! All of the arithmetic in pure Rust.

use super::{
    arithmetic::{Arithmetic, Z},
    backend::{Backend, G1Projective, G2Projective, Gt, PreparedG2, SecretMsm},
    encoding::{compress, decompress, point_to_bytes},
    multiply::{Scalars, msm},
    provider::Curve,
    scalar::SecretScalar,
};
use alloc::vec::Vec;
use ark_bls12_381::{Bls12_381, Fq, Fr, G1Affine, G2Affine, g1};
use ark_ec::{
    AffineRepr, CurveGroup,
    hashing::{curve_maps::wb::WBMap, map_to_curve_hasher::MapToCurve},
    pairing::Pairing,
};
use ark_ff::{
    AdditiveGroup,
    field_hashers::{DefaultFieldHasher, HashToField},
};
use ark_serialize::CanonicalDeserialize;
use zeroize::Zeroizing;

/// Pure Rust, on arkworks. It works in any Wasm runtime.
#[derive(Clone, Copy, Debug)]
pub struct Plain;

impl Curve for Plain {
    fn msm(bases: &[G1Affine], scalars: &[Fr]) -> Option<G1Affine> {
        msm::<Arkworks>(bases, scalars)
    }
}

/// The reference backend, and the only one without `std`. None of it is constant-time.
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

    fn start_hashes(domain: &'static [u8], messages: &[Vec<u8>]) -> Vec<G1Projective> {
        let hasher = <DefaultFieldHasher<sha2::Sha256> as HashToField<Fq>>::new(domain);
        let map = |u| WBMap::<g1::Config>::map_to_curve(u).expect("the map is defined on the whole field; qed");
        messages.iter().map(|message| hasher.hash_to_field(message)).map(|[u, v]| map(u) + map(v)).collect()
    }

    fn finish_hash(point: G1Projective) -> G1Projective {
        point.into_affine().mul_bigint([Z + 1])
    }
}

impl SecretMsm<G1Projective> for Arkworks {
    fn combine(terms: &[(G1Projective, &SecretScalar)]) -> G1Projective {
        let scalars = Zeroizing::new(terms.iter().map(|(_, scalar)| scalar.exposed()).collect::<Vec<_>>());
        Scalars::new(&scalars).times::<Self>(terms.iter().map(|(base, _)| *base))
    }
}

impl SecretMsm<G2Projective> for Arkworks {
    fn combine(terms: &[(G2Projective, &SecretScalar)]) -> G2Projective {
        terms.iter().map(|(base, scalar)| *base * scalar.exposed()).sum()
    }
}

impl SecretMsm<Gt> for Arkworks {
    fn combine(terms: &[(Gt, &SecretScalar)]) -> Gt {
        terms.iter().map(|(base, scalar)| *base * scalar.exposed()).sum()
    }
}

impl Backend for Arkworks {
    fn serialize(point: &G1Projective) -> [u8; 96] {
        point_to_bytes(&point.into_affine())
    }

    fn compress(point: &G1Affine) -> [u8; 48] {
        compress(point)
    }

    fn compress_g2(point: &G2Projective) -> [u8; 96] {
        compress(point)
    }

    fn decompress_g2(bytes: &[u8; 96]) -> Option<G2Affine> {
        decompress(bytes)
    }

    fn encode_gt(element: &Gt) -> Zeroizing<[u8; 576]> {
        Zeroizing::new(compress(element))
    }

    fn decode_gt(bytes: &[u8; 576]) -> Option<Gt> {
        decompress(bytes)
    }

    fn pairing(pairs: &[(G1Affine, &PreparedG2)]) -> Gt {
        Bls12_381::multi_pairing(pairs.iter().map(|(p, _)| *p), pairs.iter().map(|(_, q)| q.point))
    }
}
