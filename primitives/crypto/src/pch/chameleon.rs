//! The public side of a chameleon hash, and the paper's Verify.

use super::{Ciphertext, Context, Error, Message, PublicParams, TrapdoorKey};
use crate::{
    curve::{
        Curve, Fr, G1Affine,
        encoding::{compress, point_in_subgroup, point_on_curve},
    },
    hashing::{Label, Transcript, hash},
    policy::{Access, PolicyLimits},
    schnorr,
};
use ark_ec::AffineRepr;
use ark_ff::Field;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

byte_string! {
    /// The hash of a chameleon hash's epoch, points and capsule. No edit changes it.
    Digest, 32
}

byte_string! {
    /// A proof that a chameleon hash opens to one message, made for one account on one chain.
    Opening, 64
}

byte_string! {
    /// A proof that whoever made a chameleon hash knew its ephemeral trapdoor.
    TrapdoorProof, 64
}

/// The part of a chameleon hash that verification needs. Its size does not depend on the policy.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct ChameleonHash {
    /// The epoch of the parameters under which it was made.
    pub epoch: u32,
    /// The paper's `ch`, uncompressed.
    pub point: [u8; 96],
    /// The paper's `h'`, uncompressed.
    pub ephemeral_key: [u8; 96],
    /// The hash of its capsule.
    pub capsule_hash: [u8; 32],
}

impl ChameleonHash {
    /// The digest of all its fields.
    pub fn digest(&self) -> Digest {
        let Self { epoch, point, ephemeral_key, capsule_hash } = self;
        Digest(hash(Label::DIGEST, &[&epoch.to_le_bytes(), point, ephemeral_key, capsule_hash]))
    }

    /// Whether this is the capsule that it commits to.
    pub fn matches(&self, capsule: &Capsule) -> bool {
        self.capsule_hash == capsule.digest()
    }

    /// The paper's Verify, for a hash that has passed [`Self::verify_origin`] and a key that has passed
    /// [`PublicParams::check`]. It takes one three-term multiplication.
    pub fn verify<C: Curve>(
        &self,
        key: &TrapdoorKey,
        message: &Message,
        opening: &Opening,
        context: &Context,
    ) -> Result<(), Error> {
        let point = |bytes| point_on_curve(bytes).ok_or(Error::MalformedPoint);
        // ch − m·h' = r·pk
        let public = [(Fr::ONE, point(&self.point)?), (-message.0, point(&self.ephemeral_key)?)];
        let transcript = opening_transcript(key, &self.digest(), message, context);
        schnorr::verify::<C>(&transcript, point(&key.0)?, &public, &opening.0)
            .then_some(())
            .ok_or(Error::InvalidOpening)
    }

    /// Checks that both points have prime order, and that the owner in `context` knew `etd`. Without
    /// that an owner could choose `h' = t·pk`, and edit with no key.
    pub fn verify_origin<C: Curve>(
        &self,
        key: &TrapdoorKey,
        proof: &TrapdoorProof,
        context: &Context,
    ) -> Result<(), Error> {
        point_in_subgroup::<C>(&self.point).map(drop).ok_or(Error::MalformedPoint)?;
        // h' = etd·g
        let public = [(Fr::ONE, point_in_subgroup::<C>(&self.ephemeral_key).ok_or(Error::MalformedPoint)?)];
        let transcript = Transcript::trapdoor_proof(&key.0, &self.digest().0, &context.0);
        schnorr::verify::<C>(&transcript, G1Affine::generator(), &public, &proof.0)
            .then_some(())
            .ok_or(Error::InvalidProof)
    }
}

pub(super) fn opening_transcript(
    key: &TrapdoorKey,
    digest: &Digest,
    message: &Message,
    context: &Context,
) -> Transcript {
    Transcript::opening(&key.0, &digest.0, &compress::<32>(&message.0), &context.0)
}

/// A hash's ephemeral trapdoor, encrypted for those who may edit. Only they need to read it.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Capsule {
    /// Who may edit.
    pub access: Access,
    /// The paper's `C`.
    pub ciphertext: Ciphertext,
}

impl Capsule {
    pub(super) fn digest(&self) -> [u8; 32] {
        hash(Label::CAPSULE, &[&self.encode()])
    }

    /// Checks that the policy is canonical and within the limits, and that the ciphertext has its shape.
    pub fn check(&self, limits: &PolicyLimits, max_repeats: u8) -> Result<(), Error> {
        self.access.check(limits, max_repeats)?;
        let fits = self.ciphertext.rows.len() == Ciphertext::rows_for(&self.access);
        fits.then_some(()).ok_or(Error::MalformedCiphertext)
    }
}

/// All that the paper's Hash outputs, except the message.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Hashed {
    /// The chameleon hash.
    pub chameleon: ChameleonHash,
    /// Its encrypted trapdoor.
    pub capsule: Capsule,
    /// Shows that the owner knew that trapdoor.
    pub proof: TrapdoorProof,
    /// Opens the hash to its first message.
    pub opening: Opening,
}

impl Hashed {
    /// Every check on a new hash, the cheap ones first. No check without a key can tell whether the
    /// capsule decrypts.
    pub fn verify<C: Curve>(
        &self,
        params: &PublicParams,
        limits: &PolicyLimits,
        message: &Message,
        context: &Context,
    ) -> Result<(), Error> {
        let Self { chameleon, proof, opening, .. } = self;
        self.check_form(params, limits)?;
        chameleon.verify_origin::<C>(&params.trapdoor_key, proof, context)?;
        chameleon.verify::<C>(&params.trapdoor_key, message, opening, context)
    }

    /// Makes the checks that need no curve arithmetic: of the epoch, the policy and the capsule's hash.
    pub(super) fn check_form(&self, params: &PublicParams, limits: &PolicyLimits) -> Result<(), Error> {
        params.expect_epoch(self.chameleon.epoch)?;
        self.capsule.check(limits, params.max_repeats)?;
        self.chameleon.matches(&self.capsule).then_some(()).ok_or(Error::MalformedCiphertext)
    }
}
