//! A secret scalar as signed digits, with no branch, division or index that depends on it.

use crate::curve::{arithmetic::Z, scalar::SecretScalar};
use core::hint::black_box;
use zeroize::Zeroizing;

/// A scalar in base `|z|` (four parts of 64 bits) or `z²` (two of 128), lowest first. Multiplying by that base is
/// an endomorphism, which costs next to nothing.
pub(super) struct SplitScalar(Zeroizing<[u128; 4]>);

impl SplitScalar {
    pub(super) fn new(scalar: &SecretScalar, count: usize) -> Self {
        let bytes = scalar.to_bytes();
        let mut limbs = Zeroizing::new([0; 4]);
        limbs.iter_mut().zip(bytes.as_chunks().0).for_each(|(limb, bytes)| *limb = u64::from_le_bytes(*bytes));
        // The group order is below z⁴.
        let [a, b, c, d] = [(); 4].map(|()| u128::from(divide_by_z(&mut limbs)));
        let join = |low: u128, high: u128| low.wrapping_add(high.wrapping_mul(Z.into()));
        Self(Zeroizing::new(if count == 4 { [a, b, c, d] } else { [join(a, b), join(c, d), 0, 0] }))
    }

    /// How many digits of `width` bits each of `count` parts has, with room for the last carry.
    pub(super) const fn digits(count: usize, width: usize) -> usize {
        256 / count / width + 1
    }

    /// Booth's digit, between `−2^(width − 1)` and `2^(width − 1)`: its magnitude, and whether it is negative.
    pub(super) fn digit(&self, part: usize, position: usize, width: usize) -> (u64, bool) {
        let (value, start) = (self.0[part], position * width);
        let window = (value >> start) as u64 & ((1 << width) - 1);
        let carry = (value << 1 >> start) as u64 & 1;
        // digit = window + carry − top·2^width, where the top bit is the next digit's carry
        let top = black_box(window >> (width - 1));
        let digit = window.wrapping_add(carry).wrapping_sub(top << width);
        ((digit ^ top.wrapping_neg()).wrapping_add(top), top != 0)
    }
}

/// Leaves the quotient in place and returns the remainder. A processor's own division takes a time that varies,
/// so this multiplies by a reciprocal (Möller and Granlund, "Improved division by invariant integers").
fn divide_by_z(limbs: &mut [u64; 4]) -> u64 {
    /// `⌊(2^128 − 1) / |z|⌋ − 2^64`
    const RECIPROCAL: u128 = u128::MAX / Z as u128 - (1 << 64);
    limbs.iter_mut().rev().fold(0, |high, limb| {
        let dividend = u128::from(high) << 64 | u128::from(*limb);
        let estimate = RECIPROCAL.wrapping_mul(high.into()).wrapping_add(dividend);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let remainder = limb.wrapping_sub(quotient.wrapping_mul(Z));
        // The quotient is one too large, right, or one too small.
        let over = below(estimate as u64, remainder);
        let remainder = remainder.wrapping_add(Z & over);
        let under = !below(remainder, Z);
        *limb = quotient.wrapping_add(over).wrapping_sub(under);
        remainder.wrapping_sub(Z & under)
    })
}

/// All ones if `left < right`, and zero otherwise. It is hidden from the optimizer, which might branch on it.
fn below(left: u64, right: u64) -> u64 {
    black_box((u128::from(left).wrapping_sub(right.into()) >> 64) as u64)
}

#[test]
fn division_agrees_with_the_processors() {
    use rand::Rng;
    let rng = &mut crate::fixtures::rng(1);
    let edges = [0, 1, Z - 1, Z, Z + 1, u64::MAX];
    for _ in 0..100_000 {
        let mut limbs = [(); 4].map(|()| edges.get(rng.gen_range(0..12)).copied().unwrap_or_else(|| rng.r#gen()));
        let (mut quotient, mut remainder) = (limbs, 0);
        for limb in quotient.iter_mut().rev() {
            let dividend = remainder << 64 | u128::from(*limb);
            (*limb, remainder) = ((dividend / u128::from(Z)) as u64, dividend % u128::from(Z));
        }
        assert_eq!((divide_by_z(&mut limbs), limbs), (remainder as u64, quotient));
    }
}
