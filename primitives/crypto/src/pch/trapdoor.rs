//! The paper's Hash and Adapt: making a trapdoor, recovering it and using it.

use super::{
    chameleon::{Capsule, ChameleonHash, Digest, Hashed, Opening, TrapdoorProof, opening_transcript},
    keys::{AttributeKey, PublicParams, TrapdoorKey},
    statement::{Context, Message},
};
use crate::{
    curve::{
        Backend, FixedBase, G1Projective, NativeBackend, SecretMsm, SecretScalar, encoding::compress, generators,
    },
    error::Error,
    fame::{self, Plaintext},
    hashing::{Label, Transcript, hash_to_secret},
    policy::{Access, PolicyLimits},
    schnorr,
    secret::{constant_time_eq, random_seed},
};
use alloc::sync::Arc;
use rand_core::{CryptoRng, RngCore};
use zeroize::{Zeroize, ZeroizeOnDrop, Zeroizing};

/// The paper's Hash: a chameleon hash of `message` that whoever `access` allows can open to others.
pub fn hash(
    params: &PublicParams,
    access: Access,
    message: &Message,
    context: &Context,
    rng: &mut (impl RngCore + CryptoRng),
) -> Result<Hashed, Error> {
    access.check(&PolicyLimits::CAPACITY, params.max_repeats)?;
    let ephemeral = EphemeralSecrets::generate(params, message, rng)?;
    let ciphertext = fame::encrypt::<NativeBackend, _>(&params.encryption_key, &access, &ephemeral.plaintext)?;
    Ok(ephemeral.publish(params, Capsule { access, ciphertext }, context, rng))
}

/// The costly half of the paper's Adapt: decrypts a hash's trapdoor, and checks it against the hash.
pub fn unlock(
    params: &PublicParams,
    key: &AttributeKey,
    chameleon: &ChameleonHash,
    capsule: &Capsule,
) -> Result<Trapdoor, Error> {
    params.expect_epoch(chameleon.epoch)?;
    key.belongs_to(params)?;
    if !chameleon.matches(capsule) {
        return Err(Error::MalformedCiphertext);
    }
    // Names are not checked again: the hash was accepted under the Unicode tables of its day.
    capsule.access.policy.check_shape(&PolicyLimits::CAPACITY, params.max_repeats)?;
    let plaintext = fame::decrypt::<NativeBackend, _>(
        &params.encryption_key,
        key.held(),
        &capsule.access,
        &capsule.ciphertext,
    )?;
    let ephemeral = EphemeralSecrets::derive(params, plaintext)?;
    if !constant_time_eq(
        ephemeral.points().as_flattened(),
        [chameleon.point, chameleon.ephemeral_key].as_flattened(),
    ) {
        return Err(Error::DecryptionFailed);
    }
    ephemeral.with_long_term(params, &key.x, chameleon)
}

/// The paper's Adapt: [`unlock`], then [`Trapdoor::open`].
pub fn adapt(
    params: &PublicParams,
    key: &AttributeKey,
    chameleon: &ChameleonHash,
    capsule: &Capsule,
    message: &Message,
    context: &Context,
    rng: &mut (impl RngCore + CryptoRng),
) -> Result<Opening, Error> {
    Ok(unlock(params, key, chameleon, capsule)?.open(message, context, rng))
}

/// The power to open one chameleon hash to any message.
#[derive(Clone, Zeroize, ZeroizeOnDrop)]
pub struct Trapdoor {
    /// `etd / x`, the logarithm of `h'` to the base `pk`.
    slope: SecretScalar,
    /// `r₀ + m₀·slope`, the logarithm of `ch` to the base `pk`.
    intercept: SecretScalar,
    #[zeroize(skip)]
    key: TrapdoorKey,
    #[zeroize(skip)]
    pk: Arc<FixedBase<G1Projective>>,
    #[zeroize(skip)]
    digest: Digest,
}

impl Trapdoor {
    /// The cheap half of the paper's Adapt: an opening to `message` for the account in `context`.
    pub fn open(&self, message: &Message, context: &Context, rng: &mut (impl RngCore + CryptoRng)) -> Opening {
        // r' = r₀ + (m₀ − m')·etd/x
        let r = &self.intercept - &(&SecretScalar::from(message.0) * &self.slope);
        let transcript = opening_transcript(&self.key, &self.digest, message, context);
        Opening(schnorr::prove(&transcript, &self.pk, &r, rng))
    }

    /// The digest of the hash that it opens.
    pub fn digest(&self) -> Digest {
        self.digest
    }
}

impl core::fmt::Debug for Trapdoor {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Trapdoor").field("digest", &self.digest).finish_non_exhaustive()
    }
}

/// What a hash's owner knows. It all follows from the plaintext `R ‖ m₀`.
#[derive(Zeroize, ZeroizeOnDrop)]
pub(super) struct EphemeralSecrets {
    pub(super) plaintext: Plaintext,
    pub(super) etd: SecretScalar,
    pub(super) r0: SecretScalar,
    m0: SecretScalar,
    #[zeroize(skip)]
    pk: Arc<FixedBase<G1Projective>>,
}

impl EphemeralSecrets {
    pub(super) fn generate(
        params: &PublicParams,
        message: &Message,
        rng: &mut (impl RngCore + CryptoRng),
    ) -> Result<Self, Error> {
        let mut plaintext = Zeroizing::new([0; 64]);
        plaintext[..32].copy_from_slice(&*random_seed(rng));
        plaintext[32..].copy_from_slice(&compress::<32>(&message.0));
        Self::derive(params, plaintext)
    }

    fn derive(params: &PublicParams, plaintext: Plaintext) -> Result<Self, Error> {
        Ok(Self {
            etd: hash_to_secret(Label::EPHEMERAL_TRAPDOOR, &[&*plaintext]),
            r0: hash_to_secret(Label::FIRST_RANDOMNESS, &[&*plaintext]),
            m0: plaintext.last_chunk().and_then(SecretScalar::from_bytes).ok_or(Error::DecryptionFailed)?,
            pk: params.trapdoor_key.base()?,
            plaintext,
        })
    }

    /// `ch` and `h'`, uncompressed.
    fn points(&self) -> [[u8; 96]; 2] {
        // ch = r₀·pk + m₀·h' = r₀·pk + (m₀·etd)·g, and h' = etd·g
        let g = generators::g();
        let ch = NativeBackend::combine_bases(&[(&*self.pk, &self.r0), (&*g, &(&self.m0 * &self.etd))]);
        [ch, NativeBackend::times(&g, &self.etd)].each_ref().map(NativeBackend::serialize)
    }

    pub(super) fn publish(
        &self,
        params: &PublicParams,
        capsule: Capsule,
        context: &Context,
        rng: &mut (impl RngCore + CryptoRng),
    ) -> Hashed {
        let [point, ephemeral_key] = self.points();
        let chameleon = ChameleonHash { epoch: params.epoch, point, ephemeral_key, capsule_hash: capsule.digest() };
        let (key, digest) = (&params.trapdoor_key, chameleon.digest());
        let origin = Transcript::trapdoor_proof(&key.0, &digest.0, &context.0);
        let proof = TrapdoorProof(schnorr::prove(&origin, &generators::g(), &self.etd, rng));
        let first = Transcript::opening(&key.0, &digest.0, &*self.m0.to_bytes(), &context.0);
        Hashed { chameleon, capsule, proof, opening: Opening(schnorr::prove(&first, &self.pk, &self.r0, rng)) }
    }

    pub(super) fn with_long_term(
        &self,
        params: &PublicParams,
        x: &SecretScalar,
        chameleon: &ChameleonHash,
    ) -> Result<Trapdoor, Error> {
        let slope = &self.etd * &x.inverse().ok_or(Error::MalformedKey)?;
        let intercept = &self.r0 + &(&self.m0 * &slope);
        Ok(Trapdoor { slope, intercept, key: params.trapdoor_key, pk: self.pk.clone(), digest: chameleon.digest() })
    }
}
