//! The node's side of the SDK's multiplications in G1.

use super::{
    Arithmetic, Fr, NativeBackend, Scalars,
    encoding::{point_on_curve, point_to_bytes, scalar},
    multiply::glv_image,
};
use ark_bls12_381::G1Projective;
use ark_ec::AffineRepr;
use ark_ff::{AdditiveGroup, BigInteger, BitIteratorBE, PrimeField};

/// Beyond this many terms the SDK's bucket method catches up.
const MAX_TERMS: usize = 16;

/// Answers the host function `bls12_381_msm_g1` for a few terms, several times faster than the SDK.
///
/// It takes that function's two encoded arguments. `Some` is byte for byte what the SDK writes to its
/// output, also for points outside the subgroup. For any input where that is not certain it returns
/// `None`, and the caller hands the input to the SDK.
pub fn serve_msm_g1(bases: &[u8], scalars: &[u8]) -> Option<[u8; 96]> {
    let bases = list(bases, point_on_curve)?;
    let scalars = list(scalars, |bytes: &[u8; 32]| scalar(bytes).filter(is_far_below_the_order))?;
    if bases.len() != scalars.len() {
        return None;
    }
    // `Host` sends each base followed by its GLV image. Such a pair shares one table.
    let mut terms = bases.into_iter().zip(scalars.into_iter().map(Fr::into_bigint)).peekable();
    let (mut bases, mut pairs) = (Vec::new(), Vec::new());
    while let Some((base, low)) = terms.next() {
        let high = terms.next_if(|(next, _)| *next == glv_image(&base)).map(|(_, high)| high);
        bases.push(base.into_group());
        pairs.push([low, high.unwrap_or_default()]);
    }
    Some(point_to_bytes(&NativeBackend::to_affine(&Scalars::integers(&pairs).times::<NativeBackend>(bases))))
}

/// Answers the host function `bls12_381_mul_g1` on the same terms as [`serve_msm_g1`]. The runtime calls it to
/// check that a point is in the subgroup.
pub fn serve_mul_g1(base: &[u8], integer: &[u8]) -> Option<[u8; 96]> {
    let base = point_on_curve(base.try_into().ok()?)?;
    let limbs = list(integer, |bytes| Some(u64::from_le_bytes(*bytes)))?;
    let mut sum = G1Projective::ZERO;
    for is_set in BitIteratorBE::without_leading_zeros(limbs) {
        NativeBackend::double(&mut sum);
        if is_set {
            NativeBackend::add_affine(&mut sum, &base);
        }
    }
    Some(point_to_bytes(&NativeBackend::to_affine(&sum)))
}

/// Whether the SDK multiplies by this scalar as it stands. arkworks reads one just below the order as a small
/// negative number, which gives another result outside the subgroup.
fn is_far_below_the_order(scalar: &Fr) -> bool {
    (-*scalar).into_bigint().num_bits() > 64
}

/// A short vector as arkworks serializes it, with nothing after it.
fn list<T, const N: usize>(bytes: &[u8], decode: impl Fn(&[u8; N]) -> Option<T>) -> Option<Vec<T>> {
    let (length, items) = bytes.split_first_chunk()?;
    let (items, rest) = items.as_chunks();
    let exact = rest.is_empty() && u64::from_le_bytes(*length) == items.len() as u64;
    (exact && items.len() <= MAX_TERMS).then(|| items.iter().map(decode).collect())?
}
