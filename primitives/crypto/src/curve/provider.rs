//! What a verifier asks of the curve.

use super::{arithmetic::Z, multiply::glv_image};
use ark_bls12_381::{Fr, G1Affine};
use ark_ec::{AffineRepr, CurveGroup};

/// A provider of multiplication in G1.
pub trait Curve {
    /// `Σ scalars[i]·bases[i]` for bases in the prime-order subgroup. `None` if the lengths differ.
    fn msm(bases: &[G1Affine], scalars: &[Fr]) -> Option<G1Affine>;

    /// `integer·point` for any point on the curve, with the integer in little-endian limbs.
    /// It must not reduce the integer or use an endomorphism: both hold only in the subgroup.
    fn mul_integer(point: &G1Affine, integer: &[u64]) -> Option<G1Affine> {
        Some(point.mul_bigint(integer).into_affine())
    }

    /// Whether a point on the curve is in the prime-order subgroup.
    fn in_subgroup(point: &G1Affine) -> bool {
        // Scott's test (ePrint 2021/1130): φ(P) = −z²·P.
        let z_squared = u128::from(Z) * u128::from(Z);
        Self::mul_integer(point, &[z_squared as u64, (z_squared >> 64) as u64]) == Some(glv_image(point))
    }
}
