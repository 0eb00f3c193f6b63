//! The arithmetic in G1 of BLS12-381 that verification needs, and where it runs.
//!
//! Every [`Curve`] gives the same answers. They differ in speed, and in what they ask of the host.

mod arithmetic;
#[cfg(feature = "std")]
pub(crate) mod blst;
pub(crate) mod encoding;
#[cfg(feature = "host")]
mod host;
mod multiply;
#[cfg(feature = "std")]
mod serve;
#[cfg(test)]
mod tests;

#[cfg(feature = "host")]
pub use self::host::Host;
#[cfg(feature = "std")]
pub use self::serve::serve_msm_g1;
pub(crate) use self::{
    arithmetic::{Arithmetic, Arkworks},
    multiply::{GeneratorTable, Scalars},
};
pub use ark_bls12_381::{Fr, G1Affine};

use ark_bls12_381::g1::endomorphism;
use ark_ec::{AffineRepr, CurveGroup};

/// The fastest arithmetic in this build.
#[cfg(feature = "std")]
pub(crate) type Fastest = blst::Blst;
#[cfg(not(feature = "std"))]
pub(crate) type Fastest = Arkworks;

/// The absolute value of the parameter `z` from which the curve is constructed.
const Z: u64 = 0xd201_0000_0001_0000;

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
        Self::mul_integer(point, &[z_squared as u64, (z_squared >> 64) as u64]) == Some(-endomorphism(point))
    }
}

/// Pure Rust, on arkworks. It works in any Wasm runtime.
#[derive(Clone, Copy, Debug)]
pub struct Plain;

impl Curve for Plain {
    fn msm(bases: &[G1Affine], scalars: &[Fr]) -> Option<G1Affine> {
        msm::<Arkworks>(bases, scalars)
    }
}

/// The fastest that this build has: blst under `std`, and the same as [`Plain`] without it.
#[derive(Clone, Copy, Debug)]
pub struct Native;

impl Curve for Native {
    fn msm(bases: &[G1Affine], scalars: &[Fr]) -> Option<G1Affine> {
        msm::<Fastest>(bases, scalars)
    }

    fn in_subgroup(point: &G1Affine) -> bool {
        Fastest::in_subgroup(point)
    }
}

fn msm<A: Arithmetic>(bases: &[G1Affine], scalars: &[Fr]) -> Option<G1Affine> {
    (bases.len() == scalars.len())
        .then(|| A::to_affine(&Scalars::new(scalars).times::<A>(bases.iter().map(|base| base.into_group()))))
}

/// `scalar·base`, for a base in the subgroup.
pub(crate) fn mul(base: &G1Affine, scalar: &Fr) -> G1Affine {
    Fastest::to_affine(&Scalars::new(core::slice::from_ref(scalar)).times::<Fastest>([base.into_group()]))
}
