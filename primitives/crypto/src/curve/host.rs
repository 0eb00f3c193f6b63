//! Multiplication through the Polkadot SDK's standard host functions.

use super::{
    Curve, Fr, G1Affine,
    encoding::{compress, point_on_curve, point_to_bytes},
    multiply::{glv_image, halves},
};
use alloc::vec::Vec;
use ark_ff::{BigInt, PrimeField};
use sp_crypto_ec_utils::bls12_381::host_calls;

/// Up to this many terms, doubling takes so much of a multiplication's time that halving its scalars pays.
const MAX_TERMS_TO_SPLIT: usize = 3;

/// Hands the work to the node, which must offer `sp_crypto_ec_utils::bls12_381::host_calls`.
///
/// It calls them directly: the SDK's curve types would add a field inversion in Wasm to each call, and
/// panic where this returns `None`.
#[derive(Clone, Copy, Debug)]
pub struct Host;

impl Curve for Host {
    fn msm(bases: &[G1Affine], scalars: &[Fr]) -> Option<G1Affine> {
        if bases.len() > MAX_TERMS_TO_SPLIT {
            return sum(bases, &Vec::from_iter(scalars.iter().map(|scalar| scalar.into_bigint())));
        }
        // The host cannot split them itself, since it does not know that the bases are in the subgroup.
        let bases = Vec::from_iter(bases.iter().flat_map(|base| [*base, glv_image(base)]));
        sum(&bases, &Vec::from_iter(scalars.iter().flat_map(|scalar| *halves(scalar))))
    }

    fn mul_integer(point: &G1Affine, integer: &[u64]) -> Option<G1Affine> {
        let mut out = [0; 96];
        let integer = list(integer, |limb| limb.to_le_bytes());
        host_calls::bls12_381_mul_g1(&point_to_bytes(point), &integer, &mut out).ok()?;
        result(&out)
    }
}

/// `Σ integers[i]·bases[i]`, for integers below the group's order.
fn sum(bases: &[G1Affine], integers: &[BigInt<4>]) -> Option<G1Affine> {
    let mut out = [0; 96];
    host_calls::bls12_381_msm_g1(&list(bases, point_to_bytes), &list(integers, compress::<32>), &mut out).ok()?;
    result(&out)
}

/// A vector as arkworks serializes it: its length as a little-endian `u64`, then its items.
fn list<T, const N: usize>(items: &[T], encode: impl Fn(&T) -> [u8; N]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(8 + N * items.len());
    bytes.extend_from_slice(&(items.len() as u64).to_le_bytes());
    items.iter().for_each(|item| bytes.extend_from_slice(&encode(item)));
    bytes
}

fn result(bytes: &[u8; 96]) -> Option<G1Affine> {
    let identity = G1Affine::identity();
    if *bytes == point_to_bytes(&identity) { Some(identity) } else { point_on_curve(bytes) }
}
