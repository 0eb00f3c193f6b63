//! Converts between arkworks' types, blst's types and bare limbs.
//!
//! Both libraries keep a field element as six limbs in Montgomery form with `R = 2^384`, build the same tower,
//! use Jacobian coordinates, and write the affine identity as `(0, 0)`. So a conversion is a copy.

use crate::curve::backend::Gt;
use ::blst::*;
use ark_bls12_381::{Fq, Fq2, Fq6, Fq12, G1Affine, G1Projective, G2Affine, G2Projective};
use ark_ec::pairing::PairingOutput;
use ark_ff::BigInt;

/// The value that `write` leaves in its argument.
pub(super) fn output<T: Default>(write: impl FnOnce(&mut T)) -> T {
    let mut out = T::default();
    write(&mut out);
    out
}

pub(super) fn fp(element: &Fq) -> blst_fp {
    blst_fp { l: element.0.0 }
}

pub(super) fn fq(element: blst_fp) -> Fq {
    Fq::new_unchecked(BigInt(element.l))
}

pub(super) fn fp2(element: &Fq2) -> blst_fp2 {
    blst_fp2 { fp: [fp(&element.c0), fp(&element.c1)] }
}

fn fq2(element: blst_fp2) -> Fq2 {
    Fq2::new(fq(element.fp[0]), fq(element.fp[1]))
}

pub(super) fn fp12(element: &Gt) -> blst_fp12 {
    let fp6 = |half: &Fq6| blst_fp6 { fp2: [&half.c0, &half.c1, &half.c2].map(fp2) };
    blst_fp12 { fp6: [fp6(&element.0.c0), fp6(&element.0.c1)] }
}

pub(super) fn gt(element: blst_fp12) -> Gt {
    let [c0, c1] = element.fp6.map(|half| half.fp2.map(fq2)).map(|[c0, c1, c2]| Fq6::new(c0, c1, c2));
    PairingOutput(Fq12::new(c0, c1))
}

pub(super) fn p1(point: &G1Projective) -> blst_p1 {
    blst_p1 { x: fp(&point.x), y: fp(&point.y), z: fp(&point.z) }
}

pub(super) fn g1(point: blst_p1) -> G1Projective {
    G1Projective::new_unchecked(fq(point.x), fq(point.y), fq(point.z))
}

pub(super) fn p1_affine(point: &G1Affine) -> blst_p1_affine {
    blst_p1_affine { x: fp(&point.x), y: fp(&point.y) }
}

pub(super) fn g1_affine(point: blst_p1_affine) -> G1Affine {
    G1Affine::new_unchecked(fq(point.x), fq(point.y))
}

pub(super) fn p2(point: &G2Projective) -> blst_p2 {
    blst_p2 { x: fp2(&point.x), y: fp2(&point.y), z: fp2(&point.z) }
}

pub(super) fn g2(point: blst_p2) -> G2Projective {
    G2Projective::new_unchecked(fq2(point.x), fq2(point.y), fq2(point.z))
}

pub(super) fn p2_affine(point: &G2Affine) -> blst_p2_affine {
    blst_p2_affine { x: fp2(&point.x), y: fp2(&point.y) }
}

pub(super) fn g2_affine(point: blst_p2_affine) -> G2Affine {
    G2Affine::new_unchecked(fq2(point.x), fq2(point.y))
}

/// Limbs as a pointer to one of blst's types, all of which are `repr(C)` nests of limbs.
pub(super) fn view<T, const LIMBS: usize>(limbs: &[u64; LIMBS]) -> *const T {
    const { assert!(size_of::<T>() == 8 * LIMBS && align_of::<T>() <= align_of::<u64>()) };
    limbs.as_ptr().cast()
}

/// [`view`] of an array that blst writes to.
pub(super) fn view_mut<T, const LIMBS: usize>(items: &mut [[u64; LIMBS]]) -> *mut T {
    const { assert!(size_of::<T>() == 8 * LIMBS && align_of::<T>() <= align_of::<u64>()) };
    items.as_mut_ptr().cast()
}
