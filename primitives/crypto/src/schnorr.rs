//! Schnorr proofs of a discrete logarithm, as 64 bytes: the challenge `c`, then the response `s`.

use crate::{
    curve::{
        Backend, Curve, FixedBase, Fr, G1Affine, G1Projective, NativeBackend, SecretScalar,
        encoding::{point_to_bytes, scalar},
    },
    hashing::Transcript,
    secret::random_seed,
};
use alloc::vec::Vec;
use rand_core::{CryptoRng, RngCore};

/// Proves knowledge of `witness`, the logarithm to `base` of the point that the transcript fixes.
pub(crate) fn prove(
    transcript: &Transcript,
    base: &FixedBase<G1Projective>,
    witness: &SecretScalar,
    rng: &mut (impl RngCore + CryptoRng),
) -> [u8; 64] {
    // K = k·base, c = H(transcript, K), s = k + c·witness
    let k = transcript.nonce(witness, &*random_seed(rng));
    let c = transcript.own_challenge(&NativeBackend::serialize(&NativeBackend::times(base, &k)));
    let s = &k + &(&c * witness);
    let mut proof = [0; 64];
    proof[..32].copy_from_slice(&*c.to_bytes());
    proof[32..].copy_from_slice(&*s.to_bytes());
    proof
}

/// Whether `proof` shows knowledge of the logarithm to `base` of `P = Σ weight·point` over `public`.
pub(crate) fn verify<C: Curve>(
    transcript: &Transcript,
    base: G1Affine,
    public: &[(Fr, G1Affine)],
    proof: &[u8; 64],
) -> bool {
    let (Some(c), Some(s)) = (scalar(&proof[..32]), scalar(&proof[32..])) else { return false };
    // K = s·base − c·P
    let terms = public.iter().map(|&(weight, point)| (point, -c * weight));
    let (bases, scalars): (Vec<_>, Vec<_>) = terms.chain([(base, s)]).unzip();
    C::msm(&bases, &scalars).is_some_and(|commitment| transcript.challenge(&point_to_bytes(&commitment)) == c)
}
