//! Multiplication of a few terms in G1, in variable time.

use super::arithmetic::{Arithmetic, Z};
use crate::zeroizing_vec::ZeroizingVec;
use alloc::vec::Vec;
use ark_bls12_381::{Fr, G1Affine, G1Projective, g1::endomorphism};
use ark_ec::AffineRepr;
use ark_ff::{AdditiveGroup, BigInt, BigInteger, PrimeField};
use zeroize::{Zeroize, ZeroizeOnDrop, Zeroizing};

/// The width of the non-adjacent form: digits are odd and below 16 in absolute value.
const WIDTH: usize = 5;
const ODD_MULTIPLES: usize = 1 << (WIDTH - 2);

/// Scalars recoded once, to be applied to any number of lists of bases by Straus's method.
#[derive(Zeroize, ZeroizeOnDrop)]
pub(crate) struct Scalars(Vec<Recoded>);

/// The digits of `low + z²·high`, least significant first.
#[derive(Zeroize)]
struct Recoded {
    low: Vec<i64>,
    high: Vec<i64>,
}

impl Recoded {
    fn new([low, high]: &[BigInt<4>; 2]) -> Self {
        let digits = |integer: &BigInt<4>| integer.find_wnaf(WIDTH).expect("the width is between 2 and 63; qed");
        Self { low: digits(low), high: digits(high) }
    }
}

impl Scalars {
    /// Splits each scalar in halves (GLV), since `z²·P` is the [`glv_image`] of `P`. That holds in the subgroup, and
    /// for other points once their cofactor is cleared, before or after.
    pub(crate) fn new(scalars: &[Fr]) -> Self {
        Self(scalars.iter().map(|scalar| Recoded::new(&halves(scalar))).collect())
    }

    /// Takes an integer for each base and one for its [`glv_image`]. This is right for every point on the curve.
    #[cfg(feature = "std")]
    pub(super) fn integers(pairs: &[[BigInt<4>; 2]]) -> Self {
        Self(pairs.iter().map(Recoded::new).collect())
    }

    /// `Σ scalars[i]·bases[i]`.
    pub(crate) fn times<A: Arithmetic>(&self, bases: impl IntoIterator<Item = G1Projective>) -> G1Projective {
        // Without `std` the bases may be points of a secret key, so their multiples are wiped.
        let multiples: ZeroizingVec<_> = bases.into_iter().flat_map(odd_multiples::<A>).collect();
        let low = ZeroizingVec::from(A::normalize(&multiples));
        let high: ZeroizingVec<_> = low.iter().map(glv_image).collect();
        let tables = low.chunks(ODD_MULTIPLES).zip(high.chunks(ODD_MULTIPLES));
        let terms: Vec<_> =
            self.0.iter().zip(tables).flat_map(|(k, (low, high))| [(&k.low, low), (&k.high, high)]).collect();

        let mut sum = G1Projective::ZERO;
        for position in (0..terms.iter().map(|(digits, _)| digits.len()).max().unwrap_or(0)).rev() {
            A::double(&mut sum);
            for (digits, table) in &terms {
                match digits.get(position) {
                    Some(&digit @ 1..) => A::add_affine(&mut sum, &table[digit as usize / 2]),
                    Some(&digit @ ..=-1) => A::add_affine(&mut sum, &-table[-digit as usize / 2]),
                    _ => {}
                }
            }
        }
        sum
    }
}

/// `−φ(P)`, for one field multiplication. It is linear on the whole curve, and equals `z²·P` in the subgroup.
pub(super) fn glv_image(point: &G1Affine) -> G1Affine {
    -endomorphism(point)
}

/// The 128-bit integers `[low, high]` with `scalar = low + z²·high`.
pub(super) fn halves(scalar: &Fr) -> Zeroizing<[BigInt<4>; 2]> {
    let mut high = Zeroizing::new(scalar.into_bigint());
    let low = u128::from(divide_by_z(&mut high)) + u128::from(divide_by_z(&mut high)) * u128::from(Z);
    Zeroizing::new([BigInt([low as u64, (low >> 64) as u64, 0, 0]), *high])
}

/// Leaves the quotient in place and returns the remainder.
fn divide_by_z(integer: &mut BigInt<4>) -> u64 {
    integer.0.iter_mut().rev().fold(0, |remainder, limb| {
        let dividend = u128::from(remainder) << 64 | u128::from(*limb);
        *limb = (dividend / u128::from(Z)) as u64;
        (dividend % u128::from(Z)) as u64
    })
}

/// `P, 3P, 5P, …`
fn odd_multiples<A: Arithmetic>(point: G1Projective) -> [G1Projective; ODD_MULTIPLES] {
    let mut twice = point;
    A::double(&mut twice);
    let mut multiples = [point; ODD_MULTIPLES];
    for index in 1..ODD_MULTIPLES {
        multiples[index] = multiples[index - 1];
        A::add(&mut multiples[index], &twice);
    }
    multiples
}

/// `Σ scalars[i]·bases[i]`, if the lengths are equal.
pub(super) fn msm<A: Arithmetic>(bases: &[G1Affine], scalars: &[Fr]) -> Option<G1Affine> {
    (bases.len() == scalars.len())
        .then(|| A::to_affine(&Scalars::new(scalars).times::<A>(bases.iter().map(|base| base.into_group()))))
}
