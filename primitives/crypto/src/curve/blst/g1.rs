//! [`Arithmetic`] in blst. Its additions are complete: no branch sets a doubling or the identity apart.
#![allow(unsafe_code)]

use super::{convert::*, ladder::Group, map};
use crate::{
    cache::Cache,
    curve::arithmetic::{Arithmetic, Z},
    zeroizing_vec::ZeroizingVec,
};
use ::blst::*;
use ark_bls12_381::{G1Affine, G1Projective};

pub(crate) struct Blst;

type Messages = (&'static [u8], Vec<Vec<u8>>);

/// Hashes by domain and messages: six for each attribute, in about 9 MB at most.
pub(crate) static HASHES: Cache<Messages, Vec<G1Projective>> = Cache::new(2048);

impl Arithmetic for Blst {
    fn double(point: &mut G1Projective) {
        *point = g1(output(|out| unsafe { blst_p1_double(out, &p1(point)) }));
    }

    fn add(sum: &mut G1Projective, term: &G1Projective) {
        *sum = g1(output(|out| unsafe { blst_p1_add_or_double(out, &p1(sum), &p1(term)) }));
    }

    fn add_affine(sum: &mut G1Projective, term: &G1Affine) {
        *sum = g1(output(|out| unsafe { blst_p1_add_or_double_affine(out, &p1(sum), &p1_affine(term)) }));
    }

    fn to_affine(point: &G1Projective) -> G1Affine {
        g1_affine(output(|out| unsafe { blst_p1_to_affine(out, &p1(point)) }))
    }

    fn normalize(points: &[G1Projective]) -> Vec<G1Affine> {
        let entries = ZeroizingVec::from(blst_p1::entries(&points.iter().map(p1).collect::<ZeroizingVec<_>>()));
        entries.iter().map(|entry| g1_affine(unsafe { *view(entry) })).collect()
    }

    fn decompress(bytes: &[u8; 48]) -> Option<G1Affine> {
        let mut out = blst_p1_affine::default();
        let status = unsafe { blst_p1_uncompress(&mut out, bytes.as_ptr()) };
        // blst decodes (0, ±2), and remarks that they are outside the subgroup.
        matches!(status, BLST_ERROR::BLST_SUCCESS | BLST_ERROR::BLST_POINT_NOT_IN_GROUP).then(|| g1_affine(out))
    }

    fn in_subgroup(point: &G1Affine) -> bool {
        unsafe { blst_p1_affine_in_g1(&p1_affine(point)) }
    }

    fn start_hashes(domain: &'static [u8], messages: &[Vec<u8>]) -> Vec<G1Projective> {
        HASHES.get((domain, messages.to_vec()), || map::start_hashes(domain, messages))
    }

    fn finish_hash(point: G1Projective) -> G1Projective {
        // (1 − z)·P, by the bits of that constant
        let point = p1(&point);
        let mut sum = point;
        for bit in (0..63).rev() {
            sum.double();
            if (Z + 1) >> bit & 1 == 1 {
                sum.add(&point);
            }
        }
        g1(sum)
    }
}
