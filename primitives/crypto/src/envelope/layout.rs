//! An envelope's bytes.
//!
//! ```text
//! capsule = "CDEDITEN" ‖ version: u8 ‖ epoch: u32 ‖ SCALE(FAME ciphertext)
//! envelope = capsule ‖ nonce (32) ‖ encrypted content ‖ tag (16)
//! ```

use super::Error;
use crate::{fame::Ciphertext, policy::PolicyLimits};
use alloc::vec::Vec;
use codec::{Decode, Encode};

const MAGIC: &[u8; 8] = b"CDEDITEN";
const VERSION: u8 = 1;
pub(super) const NONCE_BYTES: usize = 32;
pub(super) const TAG_BYTES: usize = 16;

/// The most bytes by which an envelope is longer than its content.
pub const MAX_OVERHEAD: usize = {
    let ciphertext = 3 * 96 + 2 + (PolicyLimits::CAPACITY.leaves as usize + 1) * 3 * 48 + 64;
    MAGIC.len() + 1 + 4 + ciphertext + NONCE_BYTES + TAG_BYTES
};

/// An envelope that has the right layout. Only a reader's key shows whether it opens.
pub struct Envelope<'a> {
    epoch: u32,
    pub(super) ciphertext: Ciphertext,
    pub(super) capsule: &'a [u8],
    pub(super) nonce: &'a [u8; NONCE_BYTES],
    pub(super) encrypted: &'a [u8],
    pub(super) tag: &'a [u8; TAG_BYTES],
}

impl<'a> Envelope<'a> {
    /// Splits an envelope into its parts.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut rest = match bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first) {
            Some((&VERSION, rest)) => rest,
            Some((&newer, _)) if newer > VERSION => return Err(Error::NewerVersion(newer)),
            _ => return Err(Error::Malformed),
        };
        let (epoch, ciphertext) = Decode::decode(&mut rest).map_err(|_| Error::Malformed)?;
        let capsule = &bytes[..bytes.len() - rest.len()];
        let (nonce, rest) = rest.split_first_chunk().ok_or(Error::Malformed)?;
        let (encrypted, tag) = rest.split_last_chunk().ok_or(Error::Malformed)?;
        Ok(Self { epoch, ciphertext, capsule, nonce, encrypted, tag })
    }

    /// The epoch whose parameters and keys it needs.
    pub fn epoch(&self) -> u32 {
        self.epoch
    }

    /// Its first bytes, which all envelopes of one [`EnvelopeKey`](super::EnvelopeKey) share.
    pub fn capsule(&self) -> &'a [u8] {
        self.capsule
    }

    /// The length of the content inside.
    pub fn content_len(&self) -> usize {
        self.encrypted.len()
    }
}

pub(super) fn capsule(epoch: u32, ciphertext: &Ciphertext) -> Vec<u8> {
    (MAGIC, VERSION, epoch, ciphertext).encode()
}
