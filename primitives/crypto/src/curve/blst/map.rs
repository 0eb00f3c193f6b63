//! RFC 9380's hash to G1, short of clearing the cofactor, which is a third of blst's time for it and which blst
//! cannot leave out. Only public names are hashed, so this runs in variable time.
#![allow(unsafe_code)]

use super::{convert::*, ladder::Group};
use ::blst::*;
use ark_bls12_381::{Fq, G1Projective, g1::Config};
use ark_ec::{
    hashing::curve_maps::{swu::SWUConfig, wb::WBConfig},
    short_weierstrass::SWCurveConfig,
};
use ark_ff::{BigInteger, Field, MontFp, PrimeField, Zero};

/// The curve `y² = x³ + A·x + B` from which an isogeny leads to ours.
type Isogenous = <Config as WBConfig>::IsogenousCurve;
const A: Fq = Isogenous::COEFF_A;
const B: Fq = Isogenous::COEFF_B;
/// The RFC's `Z`, which is no square.
const ZETA: Fq = Isogenous::ZETA;
const ROOT_OF_MINUS_ZETA: Fq =
    MontFp!("0x04610e003bd3ac94dfa9246c390d7a78942602029175a4ca366d601f33f3946e3ed39794735c38315d874bc1d70637c3");

pub(super) fn start_hashes(domain: &[u8], messages: &[Vec<u8>]) -> Vec<G1Projective> {
    let points =
        map_to_curve(&messages.iter().flat_map(|message| hash_to_field(domain, message)).collect::<Vec<_>>());
    let sum = |&[mut sum, term]: &[blst_p1; 2]| {
        sum.add(&term);
        g1(sum)
    };
    points.as_chunks().0.iter().map(sum).collect()
}

fn hash_to_field(domain: &[u8], message: &[u8]) -> [Fq; 2] {
    let mut wide = [[0; 64]; 2];
    let out = wide.as_flattened_mut();
    unsafe {
        blst_expand_message_xmd(
            out.as_mut_ptr(),
            out.len(),
            message.as_ptr(),
            message.len(),
            domain.as_ptr(),
            domain.len(),
        )
    };
    wide.map(|bytes| fq(output(|out| unsafe { blst_fp_from_be_bytes(out, bytes.as_ptr(), bytes.len()) })))
}

/// The simplified SWU map of each element and then the isogeny, with one inversion for all.
fn map_to_curve(elements: &[Fq]) -> Vec<blst_p1> {
    // t = ζ·u², d = t² + t, x₁ = B·(d + 1) / (−A·d), or B / (ζ·A) if d = 0
    let t: Vec<_> = elements.iter().map(|u| ZETA * u.square()).collect();
    let d: Vec<_> = t.iter().map(|t| t.square() + t).collect();
    let inverses = inverses(&d.iter().map(|d| A * if d.is_zero() { ZETA } else { -*d }).collect::<Vec<_>>());
    let map = |(index, u): (usize, &Fq)| {
        let x1 = B * (d[index] + Fq::ONE) * inverses[index];
        // blst leaves a^((p + 1)/4), which is a root of −a if a has none.
        let mut root = blst_fp::default();
        let (x, y) = if unsafe { blst_fp_sqrt(&mut root, &fp(&((x1.square() + A) * x1 + B))) } {
            (x1, fq(root))
        } else {
            // x₂ = t·x₁, and g(x₂) = t³·g(x₁) = (t·u)²·(−ζ)·(−g(x₁))
            (t[index] * x1, t[index] * u * ROOT_OF_MINUS_ZETA * fq(root))
        };
        isogeny(&x, &if y.into_bigint().is_odd() == u.into_bigint().is_odd() { y } else { -y })
    };
    elements.iter().enumerate().map(map).collect()
}

/// `(x_num / x_den, y·y_num / y_den)` in Jacobian coordinates.
fn isogeny(x: &Fq, y: &Fq) -> blst_p1 {
    let (map, x) = (Config::ISOGENY_MAP, fp(x));
    let evaluate = |coefficients: &[Fq]| {
        let horner = |high: Fq, low: Fq| fq(output(|out| unsafe { blst_fp_mul(out, &fp(&high), &x) })) + low;
        coefficients.iter().rev().copied().reduce(horner).unwrap_or_default()
    };
    let [x_num, x_den, y_num, y_den] =
        [map.x_map_numerator, map.x_map_denominator, map.y_map_numerator, map.y_map_denominator].map(evaluate);
    let z = x_den * y_den;
    blst_p1 { x: fp(&(x_num * y_den * z)), y: fp(&(y_num * y * x_den * z.square())), z: fp(&z) }
}

/// The inverse of each element, none of which is zero, by Montgomery's trick.
fn inverses(elements: &[Fq]) -> Vec<Fq> {
    let mut product = Fq::ONE;
    let mut inverses: Vec<_> = elements
        .iter()
        .map(|element| {
            let before = product;
            product *= element;
            before
        })
        .collect();
    let mut inverse = fq(output(|out| unsafe { blst_fp_inverse(out, &fp(&product)) }));
    for (before, element) in inverses.iter_mut().zip(elements).rev() {
        *before *= inverse;
        inverse *= element;
    }
    inverses
}

#[test]
fn the_map_is_arkworks_also_where_its_denominator_is_zero() {
    use ark_ec::hashing::{curve_maps::wb::WBMap, map_to_curve_hasher::MapToCurve};
    // t = 0 and t = −1
    let exceptional = [Fq::zero(), ROOT_OF_MINUS_ZETA.inverse().unwrap()];
    let elements: Vec<_> = exceptional.into_iter().chain((1..20).map(Fq::from)).flat_map(|u| [u, -u]).collect();
    for (u, point) in elements.iter().zip(map_to_curve(&elements)) {
        assert_eq!(g1(point), WBMap::<Config>::map_to_curve(*u).unwrap(), "{u}");
    }
}
