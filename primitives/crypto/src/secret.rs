//! The container in which every secret is stored: `magic (8) ‖ version (1) ‖ SCALE body ‖ checksum (8)`.

use crate::hashing::{Label, hash};
use alloc::vec::Vec;
use codec::{Decode, DecodeAll, Encode};
use rand_core::{CryptoRng, RngCore};
use subtle::ConstantTimeEq;
use zeroize::Zeroizing;

const VERSION: u8 = 1;

/// Why stored bytes are not the secret that was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// The bytes are something else.
    #[error("this is not a CDEdit {expected}: check that it is the right file")]
    WrongKind {
        /// What was asked for.
        expected: &'static str,
    },
    /// A later release wrote them.
    #[error("this {kind} has format version {found}, and this release reads up to {supported}: upgrade CDEdit")]
    NewerVersion {
        /// What the bytes are.
        kind: &'static str,
        /// Their format's version.
        found: u8,
        /// The latest version that this release reads.
        supported: u8,
    },
    /// They were cut short or changed.
    #[error("this {kind} is cut short or damaged: get another copy of it")]
    Damaged {
        /// What the bytes were.
        kind: &'static str,
    },
}

/// The stored form of one kind of secret.
pub(crate) struct Format {
    pub(crate) magic: &'static [u8; 8],
    pub(crate) kind: &'static str,
}

impl Format {
    pub(crate) fn write(&self, body: &impl Encode) -> Zeroizing<Vec<u8>> {
        // The buffer gets its full size at once, since growing would leave copies of the secret in freed memory.
        let mut bytes = Zeroizing::new(Vec::with_capacity(body.encoded_size() + 17));
        (self.magic, VERSION, body).encode_to(&mut *bytes);
        let checksum = hash(Label::CHECKSUM, &[&bytes]);
        bytes.extend_from_slice(&checksum[..8]);
        bytes
    }

    pub(crate) fn read<T: Decode>(&self, bytes: &[u8]) -> Result<T, FormatError> {
        let rest = bytes.strip_prefix(self.magic).ok_or(FormatError::WrongKind { expected: self.kind })?;
        let (&found, rest) = rest.split_first().ok_or(self.damaged())?;
        if found > VERSION {
            return Err(FormatError::NewerVersion { kind: self.kind, found, supported: VERSION });
        }
        let (mut body, checksum) = rest.split_last_chunk::<8>().ok_or(self.damaged())?;
        let expected = hash(Label::CHECKSUM, &[&bytes[..bytes.len() - 8]]);
        if found != VERSION || !constant_time_eq(&expected[..8], checksum) {
            return Err(self.damaged());
        }
        T::decode_all(&mut body).map_err(|_| self.damaged())
    }

    pub(crate) fn damaged(&self) -> FormatError {
        FormatError::Damaged { kind: self.kind }
    }
}

/// Whether two strings are equal, in a time that does not show where they differ.
pub(crate) fn constant_time_eq(left: &[u8], right: &[u8]) -> bool {
    left.ct_eq(right).into()
}

pub(crate) fn random_seed(rng: &mut (impl RngCore + CryptoRng)) -> Zeroizing<[u8; 32]> {
    let mut seed = Zeroizing::new([0; 32]);
    rng.fill_bytes(&mut *seed);
    seed
}
