//! The scalar field in blst, in constant time.
//!
//! Both libraries keep a scalar as four limbs in Montgomery form with `R = 2^256`, so a conversion is a copy.
//! Every call passes references to initialized values of the types that blst declares.
#![allow(unsafe_code)]

use ::blst::*;
use ark_bls12_381::Fr;
use ark_ff::BigInt;
use subtle::ConstantTimeEq;

fn fr(scalar: &Fr) -> blst_fr {
    blst_fr { l: scalar.0.0 }
}

/// The scalar that `write` leaves in its argument.
fn output(write: impl FnOnce(&mut blst_fr)) -> Fr {
    let mut out = blst_fr::default();
    write(&mut out);
    Fr::new_unchecked(BigInt(out.l))
}

pub(super) fn reduce(wide: &[u8; 64]) -> Fr {
    let mut integer = blst_scalar::default();
    unsafe { blst_scalar_from_le_bytes(&mut integer, wide.as_ptr(), wide.len()) };
    output(|out| unsafe { blst_fr_from_scalar(out, &integer) })
}

pub(super) fn from_bytes(bytes: &[u8; 32]) -> Option<Fr> {
    let integer = blst_scalar { b: *bytes };
    unsafe { blst_scalar_fr_check(&integer) }.then(|| output(|out| unsafe { blst_fr_from_scalar(out, &integer) }))
}

pub(super) fn to_bytes(scalar: &Fr) -> [u8; 32] {
    let mut integer = blst_scalar::default();
    unsafe { blst_scalar_from_fr(&mut integer, &fr(scalar)) };
    integer.b
}

pub(super) fn inverse(scalar: &Fr) -> Option<Fr> {
    bool::from(scalar.0.0.ct_ne(&[0; 4])).then(|| output(|out| unsafe { blst_fr_inverse(out, &fr(scalar)) }))
}

pub(super) fn add(left: &Fr, right: &Fr) -> Fr {
    output(|out| unsafe { blst_fr_add(out, &fr(left), &fr(right)) })
}

pub(super) fn sub(left: &Fr, right: &Fr) -> Fr {
    output(|out| unsafe { blst_fr_sub(out, &fr(left), &fr(right)) })
}

pub(super) fn mul(left: &Fr, right: &Fr) -> Fr {
    output(|out| unsafe { blst_fr_mul(out, &fr(left), &fr(right)) })
}
