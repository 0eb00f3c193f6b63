//! A capsule's secret, and the envelopes that are sealed with it.

use super::{
    Envelope, Error,
    layout::{self, NONCE_BYTES, TAG_BYTES},
};
use crate::{
    curve::NativeBackend,
    fame::{self, Holder, Plaintext, ReadAccess, SecretKey},
    hashing::{Label, hash, hash_wide},
    pch::{self, ChainId, PublicParams},
    policy::{Policy, PolicyLimits},
    secret::random_seed,
};
use alloc::vec::Vec;
use chacha20poly1305::{AeadInPlace, ChaCha20Poly1305, Key, KeyInit, Nonce};
use codec::Encode;
use rand_core::{CryptoRng, RngCore};
use zeroize::Zeroizing;

/// Who may read a record: those who satisfy its readers, and its owner.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Audience {
    pub(super) chain: ChainId,
    pub(super) owner: Vec<u8>,
    pub(super) readers: Policy,
}

impl Audience {
    /// The audience of a record on `chain`.
    pub fn new(chain: ChainId, owner: &impl Encode, readers: Policy) -> Self {
        Self { chain, owner: owner.encode(), readers }
    }

    /// Whether keys of this epoch have a part for every use of a name among the readers.
    pub fn suits(&self, params: &PublicParams) -> bool {
        self.check(params).is_ok()
    }

    /// Checks the policy's shape. It does not check the names, since the chain accepted them under the Unicode
    /// tables of its day.
    fn check(&self, params: &PublicParams) -> Result<(), pch::Error> {
        Ok(self.readers.check_shape(&PolicyLimits::CAPACITY, params.max_repeats)?)
    }

    fn rule(&self) -> ReadAccess<'_> {
        ReadAccess { chain: &self.chain.0, owner: &self.owner, readers: &self.readers }
    }

    /// The hash that binds a capsule to this audience.
    pub(super) fn bind(&self, capsule: &[u8]) -> [u8; 32] {
        hash(Label::ENVELOPE_CAPSULE, &[&self.rule().encode(), capsule])
    }
}

/// A capsule with its secret. It seals any number of envelopes, none of which costs a pairing.
pub struct EnvelopeKey {
    capsule: Vec<u8>,
    binding: [u8; 32],
    secret: Plaintext,
}

impl EnvelopeKey {
    /// Makes a capsule for `audience` around a fresh secret.
    pub fn generate(
        params: &PublicParams,
        audience: &Audience,
        rng: &mut (impl RngCore + CryptoRng),
    ) -> Result<Self, Error> {
        audience.check(params)?;
        let mut secret = Plaintext::new([0; 64]);
        rng.fill_bytes(&mut *secret);
        let ciphertext = fame::encrypt::<NativeBackend, _>(&params.encryption_key, &audience.rule(), &secret)?;
        let capsule = layout::capsule(params.epoch, &ciphertext);
        Ok(Self { binding: audience.bind(&capsule), capsule, secret })
    }

    /// Decrypts an envelope's capsule.
    pub(super) fn recover(
        params: &PublicParams,
        audience: &Audience,
        envelope: &Envelope,
        key: (&SecretKey, Holder),
    ) -> Result<Self, Error> {
        params.expect_epoch(envelope.epoch())?;
        audience.check(params)?;
        let secret =
            fame::decrypt::<NativeBackend, _>(&params.encryption_key, key, &audience.rule(), &envelope.ciphertext);
        let secret = secret.map_err(|error| match error {
            pch::Error::NotSatisfied => Error::NotAReader,
            pch::Error::MalformedCiphertext => Error::Malformed,
            pch::Error::DecryptionFailed | pch::Error::MalformedPoint => Error::Sealed,
            other => Error::Scheme(other),
        })?;
        Ok(Self { capsule: envelope.capsule.into(), binding: audience.bind(envelope.capsule), secret })
    }

    /// An envelope of `content`, which opens only as the content of `author`.
    pub fn seal(
        &self,
        author: &impl Encode,
        content: &[u8],
        rng: &mut (impl RngCore + CryptoRng),
    ) -> Result<Vec<u8>, Error> {
        let (nonce, start) = (random_seed(rng), self.capsule.len() + NONCE_BYTES);
        // The buffer gets its full size at once, since growing would leave a copy of the content in freed memory.
        let mut bytes = Vec::with_capacity(start + content.len() + TAG_BYTES);
        [&self.capsule, &nonce[..], content].into_iter().for_each(|part| bytes.extend_from_slice(part));
        let (cipher, bound) = (self.cipher(&nonce), self.associated(author));
        let tag = cipher.encrypt_in_place_detached(&Nonce::default(), &bound, &mut bytes[start..]);
        bytes.extend_from_slice(&tag.map_err(|_| Error::TooLong)?);
        Ok(bytes)
    }

    pub(super) fn open(&self, author: &impl Encode, envelope: &Envelope) -> Result<Vec<u8>, Error> {
        let (cipher, bound) = (self.cipher(envelope.nonce), self.associated(author));
        let mut content = envelope.encrypted.to_vec();
        let opened = cipher.decrypt_in_place_detached(&Nonce::default(), &bound, &mut content, envelope.tag.into());
        opened.map(|()| content).map_err(|_| Error::Sealed)
    }

    /// `key = H(secret ‖ nonce)`. A key seals one content, so the cipher's own nonce is zero.
    fn cipher(&self, nonce: &[u8; NONCE_BYTES]) -> ChaCha20Poly1305 {
        let wide: Zeroizing<[u8; 64]> = hash_wide(Label::ENVELOPE_KEY, &[&*self.secret, nonce]);
        ChaCha20Poly1305::new(Key::from_slice(&wide[..32]))
    }

    /// `H(chain ‖ owner ‖ readers ‖ capsule) ‖ author`
    fn associated(&self, author: &impl Encode) -> Vec<u8> {
        (self.binding, author).encode()
    }
}

impl core::fmt::Debug for EnvelopeKey {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str("EnvelopeKey(..)")
    }
}
