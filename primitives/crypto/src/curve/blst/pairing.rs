//! A product of pairings from each point's lines. blst's own loop over lines takes one pair, and this one shares
//! its squarings among all.
#![allow(unsafe_code)]

use super::convert::*;
use crate::{
    curve::{arithmetic::Z, backend::PreparedG2},
    zeroizing_vec::ZeroizingVec,
};
use ::blst::*;
use ark_bls12_381::G1Affine;
use zeroize::Zeroizing;

/// A line for each doubling and each addition on the way to `|z|`.
const LINES: usize = (Z.ilog2() + Z.count_ones() - 1) as usize;

pub(super) fn product(pairs: &[(G1Affine, &PreparedG2)]) -> blst_fp12 {
    // The identity of G2 has no lines, and is in no key. That of G1 needs no care: the final power removes its lines.
    let pairs = pairs.iter().filter(|(_, q)| !unsafe { blst_p2_affine_is_inf(&p2_affine(&q.point)) });
    let pairs: ZeroizingVec<_> = pairs.map(|(p, q)| (factors(p), lines(q))).collect();
    let mut product = blst_fp12::default();
    let (f, mut step) = (&raw mut product, 0);
    for bit in (0..Z.ilog2()).rev() {
        unsafe { blst_fp12_sqr(f, f) };
        for _ in 0..=Z >> bit & 1 {
            for (factors, lines) in pairs.iter() {
                unsafe { blst_fp12_mul_by_xy00z0(f, f, &evaluate(&lines[step], factors)) };
            }
            step += 1;
        }
    }
    // The loop ran over |z|, and z is negative, so the result must be inverted.
    unsafe { blst_fp12_conjugate(f) };
    output(|out| unsafe { blst_final_exp(out, &product) })
}

fn lines(q: &PreparedG2) -> &[[u64; 36]] {
    q.lines.get_or_init(|| {
        // blst writes 68 lines.
        const { assert!(LINES == 68) };
        let mut lines = Zeroizing::new(vec![[0; 36]; LINES]);
        unsafe { blst_precompute_lines(view_mut(&mut lines), &p2_affine(&q.point)) };
        lines
    })
}

/// `(−2x, 2y)`, which blst leaves out of a line's second and third coefficients.
fn factors(p: &G1Affine) -> [blst_fp; 2] {
    let [x, y] = [fp(&p.x), fp(&p.y)].map(|value| output(|out| unsafe { blst_fp_add(out, &value, &value) }));
    [output(|out| unsafe { blst_fp_cneg(out, &x, true) }), y]
}

fn evaluate(line: &[u64; 36], factors: &[blst_fp; 2]) -> blst_fp6 {
    let mut line: blst_fp6 = unsafe { *view(line) };
    for (coefficient, factor) in line.fp2[1..].iter_mut().zip(factors) {
        coefficient.fp = coefficient.fp.map(|half| output(|out| unsafe { blst_fp_mul(out, &half, factor) }));
    }
    line
}
