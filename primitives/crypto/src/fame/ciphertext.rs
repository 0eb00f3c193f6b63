//! FAME's Encrypt, which takes its coins from the plaintext.

use super::{keys::PublicKey, rows::rows, rule::Rule, subject::Triple};
use crate::{
    curve::{Backend, Gt, generators},
    error::Error,
    hashing::{Label, derive_scalars, hash_wide},
    parallel::Threads,
    policy::{Access, PolicyLimits},
};
use bounded_collections::{BoundedVec, ConstU32};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use zeroize::Zeroizing;

/// What is encrypted. It must be unguessable, since encryption has no other randomness.
pub(crate) type Plaintext = Zeroizing<[u8; 64]>;

/// A FAME ciphertext.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Ciphertext {
    /// Three compressed points of G2.
    pub ct0: [[u8; 96]; 3],
    /// Three compressed points of G1 for each name in the policy, and for an identity or an owner beside it.
    pub rows: BoundedVec<Triple, ConstU32<{ PolicyLimits::CAPACITY.leaves + 1 }>>,
    /// The masked plaintext.
    pub payload: [u8; 64],
}

impl Ciphertext {
    /// How many rows a ciphertext for `access` has.
    pub(crate) fn rows_for(access: &Access) -> usize {
        access.policy.leaves() as usize + usize::from(access.identity.is_some())
    }
}

/// Encrypts under a rule that has passed its check.
pub(crate) fn encrypt<A: Backend, R: Rule>(
    key: &PublicKey,
    rule: &R,
    plaintext: &Plaintext,
) -> Result<Ciphertext, Error> {
    let (program, rule) = (rule.program()?, rule.encode());
    let s = derive_scalars::<2>(R::COINS, &[&**plaintext, &key.encode(), &rule]);
    let head = || {
        // ct₀ = (s₁·H₁, s₂·H₂, (s₁ + s₂)·h), and the mask comes from s₁·T₁ + s₂·T₂.
        let (key, [s1, s2]) = (key.elements::<A>()?, &s);
        let ct0 = [A::times(&key.h[0], s1), A::times(&key.h[1], s2), A::times(&generators::h(), &(s1 + s2))];
        let mask = Zeroizing::new(A::combine_bases(&[(&key.t[0], s1), (&key.t[1], s2)]));
        Some((ct0.each_ref().map(A::compress_g2), masked::<A>(R::MASK, plaintext, &mask)))
    };
    let (head, rows) =
        Threads::for_items(program.rows.len()).join(head, || rows::<A>((R::COINS, rule), &program, &s));
    let (ct0, payload) = head.ok_or(Error::MalformedPoint)?;
    Ok(Ciphertext { ct0, rows: rows.try_into().map_err(|_| Error::MalformedCiphertext)?, payload: *payload })
}

pub(super) fn masked<A: Backend>(label: Label, bytes: &[u8; 64], secret: &Gt) -> Plaintext {
    let mut mask = hash_wide(label, &[&*A::encode_gt(secret)]);
    mask.iter_mut().zip(bytes).for_each(|(mask, byte)| *mask ^= byte);
    mask
}
