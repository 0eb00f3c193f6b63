//! The choice of library for this build.

use super::{arithmetic::Arithmetic, multiply::msm, provider::Curve};
use ark_bls12_381::{Fr, G1Affine};

/// The fastest arithmetic in this build. Under `std` it handles secrets in constant time.
#[cfg(feature = "std")]
pub(crate) type NativeBackend = super::blst::Blst;
#[cfg(not(feature = "std"))]
pub(crate) type NativeBackend = super::arkworks::Arkworks;

/// The fastest that this build has: blst under `std`, and the same as [`Plain`](super::Plain) without it.
#[derive(Clone, Copy, Debug)]
pub struct Native;

impl Curve for Native {
    fn msm(bases: &[G1Affine], scalars: &[Fr]) -> Option<G1Affine> {
        msm::<NativeBackend>(bases, scalars)
    }

    fn in_subgroup(point: &G1Affine) -> bool {
        NativeBackend::in_subgroup(point)
    }
}
