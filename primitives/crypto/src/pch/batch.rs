//! Verifying many new hashes with one multiplication.
//!
//! A proof `(c, s)` leaves its commitment `K` to the verifier, who needs a multiplication to find it. Here the
//! submitter supplies `K`. Each challenge is checked against it by hashing, and all the equations at once.

use super::{
    chameleon::{Hashed, opening_transcript},
    keys::PublicParams,
    statement::{Context, Message},
};
use crate::{
    curve::{
        Curve, Fr, G1Affine, Native,
        encoding::{point_in_subgroup, point_on_curve, point_to_bytes, scalar},
    },
    error::Error,
    hashing::{self, Label, Transcript},
    policy::PolicyLimits,
};
use alloc::vec::Vec;
use ark_ec::AffineRepr;
use ark_ff::AdditiveGroup;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// A new hash with what [`verify_batch`] needs beside it.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Batchable {
    /// The hash.
    pub hashed: Hashed,
    /// The commitments of its trapdoor proof and of its opening, uncompressed.
    pub commitments: [[u8; 96]; 2],
}

impl Batchable {
    /// Works out the commitments of a hash of `message`. That takes no secret.
    pub fn new(params: &PublicParams, hashed: Hashed, message: &Message) -> Result<Self, Error> {
        let point = |bytes| point_on_curve(bytes).ok_or(Error::MalformedPoint);
        let (pk, chameleon) = (point(&params.trapdoor_key.0)?, &hashed.chameleon);
        let (ch, h) = (point(&chameleon.point)?, point(&chameleon.ephemeral_key)?);
        let [(c1, s1), (c2, s2)] = scalars(&hashed)?;
        // K₁ = s₁·g − c₁·h' and K₂ = s₂·pk − c₂·(ch − m·h')
        let k1 = Native::msm(&[G1Affine::generator(), h], &[s1, -c1]);
        let k2 = Native::msm(&[pk, ch, h], &[s2, -c2, c2 * message.0]);
        let (k1, k2) = k1.zip(k2).ok_or(Error::MalformedPoint)?;
        Ok(Self { hashed, commitments: [point_to_bytes(&k1), point_to_bytes(&k2)] })
    }
}

/// Every check of [`Hashed::verify`], for hashes that one account presents. If this passes so does that for each,
/// but for a chance of 2⁻¹²⁸.
pub fn verify_batch<C: Curve>(
    params: &PublicParams,
    limits: &PolicyLimits,
    batch: &[(&Batchable, Message)],
    context: &Context,
) -> Result<(), Error> {
    let key = &params.trapdoor_key;
    // The seed of the weights need only cover the proofs, since their challenges bind all else that the equations
    // have.
    let proofs = batch.iter().flat_map(|(it, _)| [&it.hashed.proof.0[..], &it.hashed.opening.0]);
    let seed = hashing::hash(Label::BATCH, &Vec::from_iter(proofs));

    // Σ ρ·(K₁ − s₁·g + c₁·h') + σ·(K₂ − s₂·pk + c₂·ch − c₂·m·h') = 0, with fresh ρ and σ for each hash.
    let (mut terms, mut of_g, mut of_pk) = (Vec::with_capacity(4 * batch.len() + 2), Fr::ZERO, Fr::ZERO);
    for (index, (Batchable { hashed, commitments }, message)) in (0u32..).zip(batch) {
        hashed.check_form(params, limits)?;
        let (digest, [(c1, s1), (c2, s2)]) = (hashed.chameleon.digest(), scalars(hashed)?);
        if Transcript::trapdoor_proof(&key.0, &digest.0, &context.0).challenge(&commitments[0]) != c1 {
            return Err(Error::InvalidProof);
        }
        if opening_transcript(key, &digest, message, context).challenge(&commitments[1]) != c2 {
            return Err(Error::InvalidOpening);
        }
        let [rho, sigma] = weights(&seed, index);
        for (bytes, weight) in [
            (&commitments[0], rho),
            (&commitments[1], sigma),
            (&hashed.chameleon.point, sigma * c2),
            (&hashed.chameleon.ephemeral_key, rho * c1 - sigma * c2 * message.0),
        ] {
            // The commitments must be in the subgroup too: otherwise a component of order 3 would go unnoticed in
            // one batch in three.
            terms.push((point_in_subgroup::<C>(bytes).ok_or(Error::MalformedPoint)?, weight));
        }
        (of_g, of_pk) = (of_g - rho * s1, of_pk - sigma * s2);
    }
    terms.extend([(G1Affine::generator(), of_g), (point_on_curve(&key.0).ok_or(Error::MalformedPoint)?, of_pk)]);
    let (bases, weights): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
    (C::msm(&bases, &weights) == Some(G1Affine::identity())).then_some(()).ok_or(Error::InvalidProof)
}

/// `(c, s)` of the trapdoor proof, and of the opening.
fn scalars(hashed: &Hashed) -> Result<[(Fr, Fr); 2], Error> {
    let pair = |proof: &[u8; 64]| scalar(&proof[..32]).zip(scalar(&proof[32..]));
    Ok([pair(&hashed.proof.0).ok_or(Error::InvalidProof)?, pair(&hashed.opening.0).ok_or(Error::InvalidOpening)?])
}

/// The two halves of a hash, each as a little-endian integer.
fn weights(seed: &[u8; 32], index: u32) -> [Fr; 2] {
    let bytes = hashing::hash(Label::BATCH_WEIGHTS, &[seed, &index.to_le_bytes()]);
    core::array::from_fn(|half| Fr::from(u128::from_le_bytes(bytes.as_chunks().0[half])))
}

#[cfg(test)]
mod tests;
