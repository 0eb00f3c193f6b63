//! The token service's Schnorr signatures.

use crate::{
    curve::{Backend, Curve, Fr, G1Affine, NativeBackend, SecretScalar, encoding, generators},
    error::Error,
    hashing::{Label, Transcript, hash_to_secret},
    schnorr,
    secret::{Format, FormatError, random_seed},
};
use alloc::vec::Vec;
use ark_ec::AffineRepr;
use ark_ff::Field;
use rand_core::{CryptoRng, RngCore};
use zeroize::{Zeroize, ZeroizeOnDrop, Zeroizing};

byte_string! {
    /// The token service's public key `g^y`, uncompressed.
    ServiceKey, 96
}

byte_string! {
    /// The token service's signature on a token.
    TokenSignature, 64
}

impl ServiceKey {
    /// Checks that this is a point of prime order. Do so once, before trusting the key.
    pub fn check<C: Curve>(&self) -> Result<(), Error> {
        encoding::point_in_subgroup::<C>(&self.0).map(drop).ok_or(Error::MalformedPoint)
    }

    /// Verifies a signature under a key that has passed [`Self::check`].
    pub fn verify<C: Curve>(&self, message: &[u8], signature: &TokenSignature) -> Result<(), Error> {
        let key = encoding::point_on_curve(&self.0).ok_or(Error::MalformedPoint)?;
        let transcript = Transcript::token(&self.0, message);
        let valid = schnorr::verify::<C>(&transcript, G1Affine::generator(), &[(Fr::ONE, key)], &signature.0);
        valid.then_some(()).ok_or(Error::InvalidSignature)
    }
}

/// The token service's signing key: the seed from which `y` is derived.
#[derive(Clone, Zeroize, ZeroizeOnDrop)]
pub struct ServiceSecret([u8; 32]);

impl ServiceSecret {
    const FORMAT: Format = Format { magic: b"CDEDITts", kind: "token service secret" };

    /// A fresh key.
    pub fn generate(rng: &mut (impl RngCore + CryptoRng)) -> Self {
        Self(*random_seed(rng))
    }

    pub(crate) fn from_seed(seed: [u8; 32]) -> Self {
        Self(seed)
    }

    fn y(&self) -> SecretScalar {
        hash_to_secret(Label::SERVICE_SECRET, &[&self.0])
    }

    /// The public key.
    pub fn key(&self) -> ServiceKey {
        ServiceKey(NativeBackend::serialize(&NativeBackend::times(&generators::g(), &self.y())))
    }

    /// Signs `message`.
    pub fn sign(&self, message: &[u8], rng: &mut (impl RngCore + CryptoRng)) -> TokenSignature {
        let transcript = Transcript::token(&self.key().0, message);
        TokenSignature(schnorr::prove(&transcript, &generators::g(), &self.y(), rng))
    }

    /// The stored form: the 32-byte seed in the [container](crate::secret), under the magic `CDEDITts`.
    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        Self::FORMAT.write(&self.0)
    }

    /// Reads what [`Self::to_bytes`] wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FormatError> {
        Self::FORMAT.read(bytes).map(Self)
    }
}

impl core::fmt::Debug for ServiceSecret {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str("ServiceSecret(..)")
    }
}
