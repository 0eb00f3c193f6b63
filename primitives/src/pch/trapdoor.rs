//! The paper's Hash and Adapt: making a trapdoor, recovering it and using it.

use super::{chameleon::opening_transcript, *};
use crate::{
    curve::{
        self, Arithmetic, Fastest, Fr, G1Affine, Native, Scalars,
        encoding::{compress, point_in_subgroup, point_to_bytes, scalar},
    },
    fame::{self, Plaintext},
    hashing::{Label, Transcript, hash_to_scalar},
    policy::{Access, PolicyLimits},
    schnorr,
    secret::random_seed,
};
use ark_ec::AffineRepr;
use ark_ff::Field;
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
    let ephemeral = Ephemeral::generate(params, message, rng)?;
    let ciphertext = fame::encrypt::<Fastest, _>(&params.encryption_key, &access, &ephemeral.plaintext)?;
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
    let plaintext =
        fame::decrypt::<Fastest, _>(&params.encryption_key, key.held(), &capsule.access, &capsule.ciphertext)?;
    let ephemeral = Ephemeral::derive(params, plaintext)?;
    if ephemeral.points() != (chameleon.point, chameleon.ephemeral_key) {
        return Err(Error::DecryptionFailed);
    }
    ephemeral.with_long_term(&key.x, chameleon)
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
    slope: Fr,
    /// `r₀ + m₀·slope`, the logarithm of `ch` to the base `pk`.
    intercept: Fr,
    pk: G1Affine,
    #[zeroize(skip)]
    digest: Digest,
}

impl Trapdoor {
    /// The cheap half of the paper's Adapt: an opening to `message` for the account in `context`.
    pub fn open(&self, message: &Message, context: &Context, rng: &mut (impl RngCore + CryptoRng)) -> Opening {
        // r' = r₀ + (m₀ − m')·etd/x
        let r = Zeroizing::new(self.intercept - message.0 * self.slope);
        let transcript = opening_transcript(&TrapdoorKey(point_to_bytes(&self.pk)), &self.digest, message, context);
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
pub(super) struct Ephemeral {
    pub(super) plaintext: Plaintext,
    pub(super) etd: Fr,
    pub(super) r0: Fr,
    m0: Fr,
    pub(super) pk: G1Affine,
}

impl Ephemeral {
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
            etd: hash_to_scalar(Label::EPHEMERAL_TRAPDOOR, &[&*plaintext]),
            r0: hash_to_scalar(Label::FIRST_RANDOMNESS, &[&*plaintext]),
            m0: scalar(&plaintext[32..]).ok_or(Error::DecryptionFailed)?,
            pk: point_in_subgroup::<Native>(&params.trapdoor_key.0).ok_or(Error::MalformedPoint)?,
            plaintext,
        })
    }

    /// `ch = r₀·pk + m₀·h'` and `h' = etd·g`.
    fn points(&self) -> ([u8; 96], [u8; 96]) {
        let ephemeral_key = curve::mul(&G1Affine::generator(), &self.etd);
        let ch = Scalars::new(&[self.r0, self.m0]).times::<Fastest>([self.pk.into(), ephemeral_key.into()]);
        (point_to_bytes(&Fastest::to_affine(&ch)), point_to_bytes(&ephemeral_key))
    }

    pub(super) fn publish(
        &self,
        params: &PublicParams,
        capsule: Capsule,
        context: &Context,
        rng: &mut (impl RngCore + CryptoRng),
    ) -> Hashed {
        let (point, ephemeral_key) = self.points();
        let chameleon = ChameleonHash { epoch: params.epoch, point, ephemeral_key, capsule_hash: capsule.digest() };
        let (key, digest) = (&params.trapdoor_key, chameleon.digest());
        let origin = Transcript::trapdoor_proof(&key.0, &digest.0, &context.0);
        let proof = TrapdoorProof(schnorr::prove(&origin, &G1Affine::generator(), &self.etd, rng));
        let first = opening_transcript(key, &digest, &Message(self.m0), context);
        Hashed { chameleon, capsule, proof, opening: Opening(schnorr::prove(&first, &self.pk, &self.r0, rng)) }
    }

    pub(super) fn with_long_term(&self, x: &Fr, chameleon: &ChameleonHash) -> Result<Trapdoor, Error> {
        let slope = self.etd * x.inverse().ok_or(Error::MalformedKey)?;
        Ok(Trapdoor { slope, intercept: self.r0 + self.m0 * slope, pk: self.pk, digest: chameleon.digest() })
    }
}
