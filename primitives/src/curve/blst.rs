//! [`Arithmetic`] in blst's assembly. This is the crate's only unsafe code.
//!
//! Both libraries keep a field element as six limbs in Montgomery form with `R = 2^384`, use Jacobian
//! coordinates, and write the affine identity as `(0, 0)`. So a conversion is a copy.
//!
//! Every call below passes references to initialized values of the types that blst declares. blst
//! keeps no pointer, and allows an output to alias an input.
#![allow(unsafe_code)]

use super::Arithmetic;
use crate::memo::Memo;
use ::blst::*;
use ark_bls12_381::{Fq, G1Affine, G1Projective};
use ark_ff::{BigInt, Field, Zero};

pub(crate) struct Blst;

/// Hashes by domain and message: six for each column and attribute, in about 6 MB at most.
pub(crate) static HASHES: Memo<(&[u8], Vec<u8>), G1Projective> = Memo::new(12_288);

fn fp(element: &Fq) -> blst_fp {
    blst_fp { l: element.0.0 }
}

fn fq(element: blst_fp) -> Fq {
    Fq::new_unchecked(BigInt(element.l))
}

fn p1(point: &G1Projective) -> blst_p1 {
    blst_p1 { x: fp(&point.x), y: fp(&point.y), z: fp(&point.z) }
}

fn p1_affine(point: &G1Affine) -> blst_p1_affine {
    blst_p1_affine { x: fp(&point.x), y: fp(&point.y) }
}

fn projective(point: blst_p1) -> G1Projective {
    G1Projective::new_unchecked(fq(point.x), fq(point.y), fq(point.z))
}

fn affine(point: blst_p1_affine) -> G1Affine {
    G1Affine::new_unchecked(fq(point.x), fq(point.y))
}

/// The value that `write` leaves in its argument.
fn output<T: Default>(write: impl FnOnce(&mut T)) -> T {
    let mut out = T::default();
    write(&mut out);
    out
}

impl Arithmetic for Blst {
    fn double(point: &mut G1Projective) {
        *point = projective(output(|out| unsafe { blst_p1_double(out, &p1(point)) }));
    }

    fn add(sum: &mut G1Projective, term: &G1Projective) {
        *sum = projective(output(|out| unsafe { blst_p1_add_or_double(out, &p1(sum), &p1(term)) }));
    }

    fn add_affine(sum: &mut G1Projective, term: &G1Affine) {
        *sum = projective(output(|out| unsafe { blst_p1_add_or_double_affine(out, &p1(sum), &p1_affine(term)) }));
    }

    fn to_affine(point: &G1Projective) -> G1Affine {
        affine(output(|out| unsafe { blst_p1_to_affine(out, &p1(point)) }))
    }

    fn normalize(points: &[G1Projective]) -> Vec<G1Affine> {
        // One identity would spoil the shared inversion, so (0, 0, 1) stands in and comes out as (0, 0).
        let stand_in = blst_p1 { z: fp(&Fq::ONE), ..Default::default() };
        let points: Vec<_> =
            points.iter().map(|point| if point.is_zero() { stand_in } else { p1(point) }).collect();
        let mut out = vec![blst_p1_affine::default(); points.len()];
        // A null second pointer tells blst that the first is an array, here as long as `out`.
        unsafe {
            blst_p1s_to_affine(out.as_mut_ptr(), [points.as_ptr(), core::ptr::null()].as_ptr(), points.len())
        };
        out.into_iter().map(affine).collect()
    }

    fn decompress(bytes: &[u8; 48]) -> Option<G1Affine> {
        let mut out = blst_p1_affine::default();
        let status = unsafe { blst_p1_uncompress(&mut out, bytes.as_ptr()) };
        // blst decodes (0, ±2), and remarks that they are outside the subgroup.
        matches!(status, BLST_ERROR::BLST_SUCCESS | BLST_ERROR::BLST_POINT_NOT_IN_GROUP).then(|| affine(out))
    }

    fn in_subgroup(point: &G1Affine) -> bool {
        unsafe { blst_p1_affine_in_g1(&p1_affine(point)) }
    }

    fn start_hash(domain: &'static [u8], message: &[u8]) -> G1Projective {
        let hash = |out: &mut blst_p1| unsafe {
            blst_hash_to_g1(out, message.as_ptr(), message.len(), domain.as_ptr(), domain.len(), [].as_ptr(), 0)
        };
        HASHES.get((domain, message.to_vec()), || projective(output(hash)))
    }

    fn finish_hash(point: G1Projective) -> G1Projective {
        point
    }
}
