//! The arithmetic of BLS12-381, and where it runs.
//!
//! Verification needs G1 alone, and sees no secret. Every [`Curve`] gives it the same answers. They differ in
//! speed, and in what they ask of the host.

mod arithmetic;
mod arkworks;
mod backend;
#[cfg(feature = "std")]
pub(crate) mod blst;
pub(crate) mod encoding;
pub(crate) mod generators;
#[cfg(feature = "host")]
mod host;
mod multiply;
mod native;
mod provider;
mod scalar;
#[cfg(feature = "std")]
mod serve;
#[cfg(test)]
mod tests;

#[cfg(test)]
pub(crate) use self::arkworks::Arkworks;
#[cfg(feature = "host")]
pub use self::host::Host;
#[cfg(feature = "std")]
use self::multiply::Scalars;
#[cfg(feature = "std")]
pub use self::serve::{serve_msm_g1, serve_mul_g1};
pub(crate) use self::{
    arithmetic::Arithmetic,
    backend::{Backend, FixedBase, G1Projective, G2Projective, Gt, PreparedG2, SecretMsm},
    native::NativeBackend,
    scalar::SecretScalar,
};
pub use self::{arkworks::Plain, native::Native, provider::Curve};
pub use ark_bls12_381::{Fr, G1Affine};
