//! The scalar field in arkworks, in variable time.

use crate::curve::encoding::{compress, scalar};
use ark_bls12_381::Fr;
use ark_ff::{Field, PrimeField};

pub(super) fn reduce(wide: &[u8; 64]) -> Fr {
    Fr::from_le_bytes_mod_order(wide)
}

pub(super) fn from_bytes(bytes: &[u8; 32]) -> Option<Fr> {
    scalar(bytes)
}

pub(super) fn to_bytes(scalar: &Fr) -> [u8; 32] {
    compress(scalar)
}

pub(super) fn inverse(scalar: &Fr) -> Option<Fr> {
    scalar.inverse()
}

pub(super) fn add(left: &Fr, right: &Fr) -> Fr {
    left + right
}

pub(super) fn sub(left: &Fr, right: &Fr) -> Fr {
    left - right
}

pub(super) fn mul(left: &Fr, right: &Fr) -> Fr {
    left * right
}
