//! G1, G2 and GT, as the ladders see them.
#![allow(unsafe_code)]

use super::{convert::*, ladder::Group};
use ::blst::*;
use ark_bls12_381::{Fq, Fq12Config, g1::BETA};
use ark_ff::{Field, Fp12Config};
use core::{ptr::null, slice::from_mut};

/// Negates the second half of an entry: a point's `y`, or the odd half of an element of GT, which inverts it.
fn negate_second_half(entry: &mut [u64], negate: bool) {
    let half = entry.len() / 2;
    for limbs in entry[half..].as_chunks_mut::<6>().0 {
        let element = view_mut::<blst_fp, 6>(from_mut(limbs));
        unsafe { blst_fp_cneg(element, element, negate) };
    }
}

/// What G1 and G2 have in common.
macro_rules! curve_group {
    ($limbs:literal, $double:ident, $add:ident, $add_affine:ident, $to_affine:ident) => {
        const IDENTITY: [u64; $limbs] = [0; $limbs];

        fn double(&mut self) {
            let this = &raw mut *self;
            unsafe { $double(this, this) };
        }

        fn add(&mut self, term: &Self) {
            let this = &raw mut *self;
            unsafe { $add(this, this, term) };
        }

        fn add_entry(&mut self, term: &[u64; $limbs]) {
            let this = &raw mut *self;
            unsafe { $add_affine(this, this, view(term)) };
        }

        fn entries(points: &[Self]) -> Vec<[u64; $limbs]> {
            let mut out = vec![Self::IDENTITY; points.len()];
            // A null second pointer tells blst that the first is an array, here as long as `out`.
            unsafe { $to_affine(view_mut(&mut out), [points.as_ptr(), null()].as_ptr(), points.len()) };
            out
        }

        fn negate_if(entry: &mut [u64; $limbs], negate: bool) {
            negate_second_half(entry, negate);
        }
    };
}

impl Group<12> for blst_p1 {
    const PARTS: usize = 2;

    curve_group!(12, blst_p1_double, blst_p1_add_or_double, blst_p1_add_or_double_affine, blst_p1s_to_affine);

    fn shift(&mut self) {
        // z²·(x, y) = (β·x, −y)
        self.x = output(|out| unsafe { blst_fp_mul(out, &self.x, &fp(&BETA)) });
        unsafe { blst_p1_cneg(self, true) };
    }
}

/// [`Group::shift`] for an entry of G1.
pub(super) fn shift_g1(entry: &mut [u64; 12]) {
    let x = view_mut::<blst_fp, 6>(entry.as_chunks_mut().0);
    unsafe { blst_fp_mul(x, x, &fp(&BETA)) };
    negate_second_half(entry, true);
}

impl Group<24> for blst_p2 {
    const PARTS: usize = 4;

    curve_group!(24, blst_p2_double, blst_p2_add_or_double, blst_p2_add_or_double_affine, blst_p2s_to_affine);

    fn shift(&mut self) {
        // |z|·P = −ψ(P), where ψ(X, Y, Z) = (X^p, Y^p, γ·Z^p) and γ = (1 + u)^((p − 1)/6)
        for coordinate in [&mut self.x, &mut self.y, &mut self.z] {
            coordinate.fp[1] = output(|out| unsafe { blst_fp_cneg(out, &coordinate.fp[1], true) });
        }
        let gamma = fp2(&Fq12Config::FROBENIUS_COEFF_FP12_C1[1]);
        self.z = output(|out| unsafe { blst_fp2_mul(out, &self.z, &gamma) });
        unsafe { blst_p2_cneg(self, true) };
    }
}

impl Group<72> for blst_fp12 {
    const PARTS: usize = 4;
    const IDENTITY: [u64; 72] = {
        let mut one = [0; 72];
        one.split_at_mut(6).0.copy_from_slice(&Fq::ONE.0.0);
        one
    };

    fn double(&mut self) {
        let this = &raw mut *self;
        unsafe { blst_fp12_cyclotomic_sqr(this, this) };
    }

    fn add(&mut self, term: &Self) {
        let this = &raw mut *self;
        unsafe { blst_fp12_mul(this, this, term) };
    }

    fn add_entry(&mut self, term: &[u64; 72]) {
        self.add(unsafe { &*view(term) });
    }

    fn shift(&mut self) {
        // f^|z| = 1 / f^p
        let this = &raw mut *self;
        unsafe { blst_fp12_frobenius_map(this, this, 1) };
        unsafe { blst_fp12_conjugate(this) };
    }

    fn entries(elements: &[Self]) -> Vec<[u64; 72]> {
        elements.iter().map(|element| unsafe { core::mem::transmute::<Self, [u64; 72]>(*element) }).collect()
    }

    fn negate_if(entry: &mut [u64; 72], negate: bool) {
        negate_second_half(entry, negate);
    }
}

/// [`Group::shift`] for an entry of GT.
pub(super) fn shift_gt(entry: &mut [u64; 72]) {
    unsafe { &mut *view_mut::<blst_fp12, 72>(from_mut(entry)) }.shift();
}
