//! Scalars that must not show in the time taken.

#[cfg(not(feature = "std"))]
mod arkworks;
#[cfg(feature = "std")]
mod blst;

#[cfg(not(feature = "std"))]
use self::arkworks as field;
#[cfg(feature = "std")]
use self::blst as field;
use ark_bls12_381::Fr;
use core::ops::{Add, Mul, Sub};
use zeroize::{Zeroize, ZeroizeOnDrop, Zeroizing};

/// A secret scalar. Under `std` its arithmetic is blst's, in constant time.
///
/// It cannot be compared or printed, and outside `curve` it never turns into an [`Fr`], which is what the
/// variable-time routines take.
#[derive(Clone, Zeroize, ZeroizeOnDrop)]
pub(crate) struct SecretScalar(Fr);

impl SecretScalar {
    /// A little-endian integer, modulo the group order.
    pub(crate) fn reduce(wide: &[u8; 64]) -> Self {
        Self(field::reduce(wide))
    }

    /// The scalar with this encoding, if it is below the group order.
    pub(crate) fn from_bytes(bytes: &[u8; 32]) -> Option<Self> {
        field::from_bytes(bytes).map(Self)
    }

    pub(crate) fn to_bytes(&self) -> Zeroizing<[u8; 32]> {
        Zeroizing::new(field::to_bytes(&self.0))
    }

    /// `None` for zero.
    pub(crate) fn inverse(&self) -> Option<Self> {
        field::inverse(&self.0).map(Self)
    }

    /// The value, for arkworks to multiply by in variable time.
    pub(super) fn exposed(&self) -> Fr {
        self.0
    }
}

/// A public scalar, to compute with secret ones.
impl From<Fr> for SecretScalar {
    fn from(scalar: Fr) -> Self {
        Self(scalar)
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident) => {
        impl $operator for &SecretScalar {
            type Output = SecretScalar;

            fn $method(self, other: Self) -> SecretScalar {
                SecretScalar(field::$method(&self.0, &other.0))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
