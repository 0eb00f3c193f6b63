//! Every domain label, and the one framing that all hashes share.
//!
//! The labels of the ledger, of exports and of receipts are here too, so that one file shows that no two are equal.

use crate::curve::SecretScalar;
use ark_bls12_381::Fr;
use ark_ff::{AdditiveGroup, MontFp};
use blake2::{Blake2b, Blake2b512, Digest, digest::consts::U32};
use zeroize::Zeroizing;

/// The domain separation tag of FAME's hash to G1, in the form that RFC 9380 recommends.
pub(crate) const HASH_TO_G1: &[u8] = b"CDEDIT-V01-CS01-with-BLS12381G1_XMD:SHA-256_SSWU_RO_";

/// What a hash is for. No two purposes share a label, and each label carries a version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label(&'static str);

#[allow(missing_docs, reason = "each label's text says what it is for")]
impl Label {
    pub(crate) const CHAIN: Self = Self("cdedit/v1/chain");
    pub const COMMITMENT: Self = Self("cdedit/v1/commitment");
    pub const CONTENT_ID: Self = Self("cdedit/v1/content-id");
    pub const LOT_AUTHOR: Self = Self("cdedit/v1/lot-author");
    pub const LOT_CONTENTS: Self = Self("cdedit/v1/lot-contents");
    pub const ROW: Self = Self("cdedit/v1/row");
    pub const MERKLE_LEAF: Self = Self("cdedit/v1/merkle-leaf");
    pub const MERKLE_NODE: Self = Self("cdedit/v1/merkle-node");
    pub const IMMUTABLE_BLOCK: Self = Self("cdedit/v1/immutable-block");
    pub const BLOCK: Self = Self("cdedit/v1/block");
    pub const HISTORY: Self = Self("cdedit/v1/history");
    pub const AUTHORITY: Self = Self("cdedit/v1/authority-log");
    pub const EXPORT: Self = Self("cdedit/v1/export");
    pub const EXPORT_2: Self = Self("cdedit/v2/export");
    pub const EXPORT_3: Self = Self("cdedit/v3/export");

    pub(crate) const MESSAGE: Self = Self("cdedit/v1/message");
    pub(crate) const CAPSULE: Self = Self("cdedit/v1/capsule");
    pub(crate) const DIGEST: Self = Self("cdedit/v1/digest");
    pub(crate) const TRAPDOOR_PROOF: Self = Self("cdedit/v1/trapdoor-proof");
    pub(crate) const OPENING: Self = Self("cdedit/v1/opening");
    pub(crate) const TOKEN: Self = Self("cdedit/v1/token");
    pub(crate) const BATCH: Self = Self("cdedit/v1/batch");
    pub(crate) const BATCH_WEIGHTS: Self = Self("cdedit/v1/batch-weights");

    pub(crate) const MASTER_TRAPDOOR: Self = Self("cdedit/v1/master-trapdoor");
    pub(crate) const MASTER_FAME: Self = Self("cdedit/v1/master-fame");
    pub(crate) const SERVICE_SECRET: Self = Self("cdedit/v1/service-secret");
    pub(crate) const EPHEMERAL_TRAPDOOR: Self = Self("cdedit/v1/ephemeral-trapdoor");
    pub(crate) const FIRST_RANDOMNESS: Self = Self("cdedit/v1/first-randomness");
    pub(crate) const KEY_RANDOMNESS: Self = Self("cdedit/v1/key-randomness");
    pub(crate) const ENCRYPTION_COINS: Self = Self("cdedit/v1/encryption-coins");
    pub(crate) const ENCRYPTION_MASK: Self = Self("cdedit/v1/encryption-mask");
    pub(crate) const NONCE: Self = Self("cdedit/v1/nonce");

    pub(crate) const READERS_COINS: Self = Self("cdedit/v1/readers-coins");
    pub(crate) const READERS_MASK: Self = Self("cdedit/v1/readers-mask");
    pub(crate) const ENVELOPE_CAPSULE: Self = Self("cdedit/v1/envelope-capsule");
    pub(crate) const ENVELOPE_KEY: Self = Self("cdedit/v1/envelope-key");

    pub const RECEIPT_BODY: Self = Self("cdedit/v1/receipt-body");
    pub const RECEIPT_STATEMENT: Self = Self("cdedit/v1/receipt-statement");
    pub const WIPE: Self = Self("cdedit/v1/wipe");

    pub const CHECKSUM: Self = Self("cdedit/v1/checksum");
    pub(crate) const DEV_SECRET: Self = Self("cdedit/v1/dev-secret");
}

/// Starts a hash of the label and the parts, each preceded by its length as a little-endian `u64`.
fn framed<D: Digest>(label: Label, parts: &[&[u8]]) -> D {
    let mut hasher = D::new();
    for part in [label.0.as_bytes()].iter().chain(parts) {
        hasher.update((part.len() as u64).to_le_bytes());
        hasher.update(part);
    }
    hasher
}

/// BLAKE2b-256 of the framed label and parts.
pub fn hash(label: Label, parts: &[&[u8]]) -> [u8; 32] {
    framed::<Blake2b<U32>>(label, parts).finalize().into()
}

/// [`hash`] with one more part, of `length` bytes, which is read a little at a time.
#[cfg(feature = "std")]
pub fn hash_reading(
    label: Label,
    parts: &[&[u8]],
    length: u64,
    last: impl std::io::Read,
) -> std::io::Result<[u8; 32]> {
    let mut hasher = framed::<Blake2b<U32>>(label, parts).chain_update(length.to_le_bytes());
    std::io::copy(&mut std::io::BufReader::with_capacity(1 << 18, last), &mut hasher)?;
    Ok(hasher.finalize().into())
}

/// BLAKE2b-512 of the framed label and parts.
pub(crate) fn hash_wide(label: Label, parts: &[&[u8]]) -> Zeroizing<[u8; 64]> {
    Zeroizing::new(framed::<Blake2b512>(label, parts).finalize().into())
}

/// [`hash_wide`] as a little-endian integer, modulo the group order. The bias is below 2^-256.
pub(crate) fn hash_to_scalar(label: Label, parts: &[&[u8]]) -> Fr {
    const TWO_TO_128: Fr = MontFp!("340282366920938463463374607431768211456");
    let wide = hash_wide(label, parts);
    let digits = wide.as_chunks().0.iter().rev().map(|digit| Fr::from(u128::from_le_bytes(*digit)));
    digits.fold(Fr::ZERO, |high, digit| high * TWO_TO_128 + digit)
}

/// [`hash_to_scalar`] of parts that are secret.
pub(crate) fn hash_to_secret(label: Label, parts: &[&[u8]]) -> SecretScalar {
    SecretScalar::reduce(&hash_wide(label, parts))
}

/// `N` independent secret scalars from the same parts, each hashed after its index as one byte.
pub(crate) fn derive_scalars<const N: usize>(label: Label, parts: &[&[u8]]) -> [SecretScalar; N] {
    core::array::from_fn(|index| hash_to_secret(label, &[&[&[index as u8][..]], parts].concat()))
}

/// What a Schnorr proof is about: its purpose, and all that its challenge binds.
pub(crate) struct Transcript([u8; 32], Label);

impl Transcript {
    /// Knowledge of `etd`. The digest covers the epoch, `ch`, `h'`, the ciphertext and the policy.
    pub(crate) fn trapdoor_proof(pk: &[u8], digest: &[u8], context: &[u8]) -> Self {
        Self::new(Label::TRAPDOOR_PROOF, &[pk, digest, context])
    }

    /// Knowledge of the `r` that opens the hash with this digest to `message`.
    pub(crate) fn opening(pk: &[u8], digest: &[u8], message: &[u8], context: &[u8]) -> Self {
        Self::new(Label::OPENING, &[pk, digest, message, context])
    }

    /// The token service's signature.
    pub(crate) fn token(key: &[u8], token: &[u8]) -> Self {
        Self::new(Label::TOKEN, &[key, token])
    }

    fn new(label: Label, statement: &[&[u8]]) -> Self {
        Self(hash(label, statement), label)
    }

    /// The prover's nonce. It depends on the witness and the statement as well as on fresh
    /// randomness, so a generator that repeats itself does not reveal the witness.
    pub(crate) fn nonce(&self, witness: &SecretScalar, randomness: &[u8]) -> SecretScalar {
        hash_to_secret(Label::NONCE, &[&*witness.to_bytes(), &self.0, randomness])
    }

    /// The Fiat-Shamir challenge to the prover's commitment.
    pub(crate) fn challenge(&self, commitment: &[u8]) -> Fr {
        hash_to_scalar(self.1, &[&self.0, commitment])
    }

    /// [`Self::challenge`] for the prover. The challenge is public, but it is computed in constant time so that a
    /// whole proof can be tested for timing leaks.
    pub(crate) fn own_challenge(&self, commitment: &[u8]) -> SecretScalar {
        hash_to_secret(self.1, &[&self.0, commitment])
    }
}
