//! FAME's Decrypt, which encrypts again to check its result.

use super::{
    ciphertext::{Ciphertext, Plaintext, encrypt, masked},
    keys::PublicKey,
    rule::Rule,
    secret_key::{Holder, SecretKey, prepared_g2, weighted_sum},
    subject::Subject,
};
use crate::{
    curve::{Backend, Fr, Gt},
    error::Error,
    parallel::Threads,
    secret::constant_time_eq,
};
use alloc::vec::Vec;
use ark_ff::Field;
use codec::Encode;
use zeroize::Zeroizing;

/// Decrypts under a rule that has passed its check.
pub(crate) fn decrypt<A: Backend, R: Rule>(
    public: &PublicKey,
    (key, holder): (&SecretKey, Holder),
    rule: &R,
    ciphertext: &Ciphertext,
) -> Result<Plaintext, Error> {
    let program = rule.program()?;
    if ciphertext.rows.len() != program.rows.len() {
        return Err(Error::MalformedCiphertext);
    }
    let held = key.by_subject(holder);
    let rows = program.solve(|subject| held.contains_key(subject)).ok_or(Error::NotSatisfied)?;
    let mut parts: Vec<_> = rows.iter().map(|&(i, weight)| (held[&program.rows[i]], weight)).collect();
    parts.push((held[&Subject::Column(0)], Fr::ONE));

    let mask = Zeroizing::new(recover_mask::<A>(ciphertext, &rows, key, &parts)?);
    let plaintext = masked::<A>(R::MASK, &ciphertext.payload, &mask);
    // Only the honest ciphertext of this plaintext passes, which also validates every point that was not used.
    let honest = encrypt::<A, R>(public, rule, &plaintext)?;
    constant_time_eq(&honest.encode(), &ciphertext.encode()).then_some(plaintext).ok_or(Error::DecryptionFailed)
}

/// `s₁·T₁ + s₂·T₂ = Σ_ℓ e(sk'_ℓ + Σ_i γ_i·sk_π(i),ℓ, ct₀,ℓ) − Σ_ℓ e(Σ_i γ_i·ct_i,ℓ, sk₀,ℓ)`, given the index and
/// weight of each row and part.
pub(super) fn recover_mask<A: Backend>(
    ciphertext: &Ciphertext,
    rows: &[(usize, Fr)],
    key: &SecretKey,
    parts: &[(usize, Fr)],
) -> Result<Gt, Error> {
    let (secret, public) = Threads::for_items(rows.len()).join(
        || key.sum::<A>(parts).zip(key.sk0::<A>()),
        || weighted_sum::<A>(&ciphertext.rows, rows).zip(prepared_g2::<A>(&ciphertext.ct0)),
    );
    let ((parts, sk0), (rows, ct0)) = (secret.ok_or(Error::MalformedKey)?, public.ok_or(Error::MalformedPoint)?);
    let pairs: [_; 3] = core::array::from_fn(|l| [(parts[l], &ct0[l]), (-rows[l], &sk0[l])]);
    Ok(A::pairing(pairs.as_flattened()))
}
