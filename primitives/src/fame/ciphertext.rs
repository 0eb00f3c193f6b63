//! FAME's Encrypt and Decrypt. Encryption takes its coins from the plaintext, and decryption repeats it.

use super::{
    Holder, PublicKey, SecretKey, Subject, Triple, compress_triple, keys::Gt, rule::Rule, span::SpanProgram,
};
use crate::{
    curve::{
        Arithmetic, Scalars,
        encoding::{compress, decompress},
    },
    hashing::{Label, derive_scalars, hash_wide},
    parallel,
    pch::Error,
    policy::{Access, PolicyLimits},
};
use alloc::vec::Vec;
use ark_bls12_381::{Bls12_381, Fr, G1Affine, G1Projective, G2Affine, G2Projective};
use ark_ec::{AffineRepr, PrimeGroup, pairing::Pairing};
use ark_ff::{AdditiveGroup, One};
use bounded_collections::{BoundedVec, ConstU32};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use core::array::from_fn;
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
pub(crate) fn encrypt<A: Arithmetic, R: Rule>(
    key: &PublicKey,
    rule: &R,
    plaintext: &Plaintext,
) -> Result<Ciphertext, Error> {
    let program = rule.program()?;
    let s = derive_scalars::<2>(R::COINS, &[&**plaintext, &key.encode(), &rule.encode()]);
    let head = || {
        // ct₀ = (s₁·H₁, s₂·H₂, (s₁ + s₂)·h), and the mask comes from s₁·T₁ + s₂·T₂.
        let ((h1, t1), (h2, t2)) = key.elements(0).zip(key.elements(1))?;
        let ct0 = [h1.into_group() * s[0], h2.into_group() * s[1], G2Projective::generator() * (s[0] + s[1])];
        Some((ct0.map(|point| compress(&point)), masked(R::MASK, plaintext, t1 * s[0] + t2 * s[1])))
    };
    let (head, rows) = parallel::join(head, || rows::<A>(&program, &Scalars::new(&*s)));
    let (ct0, payload) = head.ok_or(Error::MalformedPoint)?;
    Ok(Ciphertext { ct0, rows: rows.try_into().map_err(|_| Error::MalformedCiphertext)?, payload: *payload })
}

/// `ct_i,ℓ = Σ_t s_t·(H(π(i), ℓ, t) + Σ_j M[i][j]·H(j, ℓ, t))`: the bases are summed before they are multiplied.
fn rows<A: Arithmetic>(program: &SpanProgram, s: &Scalars) -> Vec<Triple> {
    let shares = parallel::map(6, |lane| {
        let columns = parallel::map(program.columns, |j| Subject::Column(j as u32).hash::<A>(lane / 2, lane % 2));
        program.apply(&columns, A::add)
    });
    parallel::map(program.rows.len(), |i| {
        let base = |l, t| {
            let mut base = program.rows[i].hash::<A>(l, t);
            A::add(&mut base, &shares[2 * l + t][i]);
            base
        };
        compress_triple::<A>(&from_fn(|l| A::finish_hash(s.times::<A>([base(l, 0), base(l, 1)]))))
    })
}

/// Decrypts under a rule that has passed its check.
pub(crate) fn decrypt<A: Arithmetic, R: Rule>(
    public: &PublicKey,
    (key, holder): (&SecretKey, Holder),
    rule: &R,
    ciphertext: &Ciphertext,
) -> Result<Plaintext, Error> {
    let program = rule.program()?;
    if ciphertext.rows.len() != program.rows.len() {
        return Err(Error::MalformedCiphertext);
    }
    let parts = key.by_subject(holder);
    let solution = program.solve(|subject| parts.contains_key(subject)).ok_or(Error::NotSatisfied)?;
    let rows: Vec<_> = solution.iter().map(|&(i, weight)| (&ciphertext.rows[i], weight)).collect();
    let mut used: Vec<_> = solution.iter().map(|&(i, weight)| (parts[&program.rows[i]], weight)).collect();
    used.push((parts[&Subject::Column(0)], Fr::one()));

    let plaintext =
        masked(R::MASK, &ciphertext.payload, recover_mask::<A>(&ciphertext.ct0, &rows, &key.sk0, &used)?);
    // Only the honest ciphertext of this plaintext passes, which also validates every point that was not used.
    (encrypt::<A, R>(public, rule, &plaintext)? == *ciphertext).then_some(plaintext).ok_or(Error::DecryptionFailed)
}

/// `s₁·T₁ + s₂·T₂ = Σ_ℓ e(sk'_ℓ + Σ_i γ_i·sk_π(i),ℓ, ct₀,ℓ) − Σ_ℓ e(Σ_i γ_i·ct_i,ℓ, sk₀,ℓ)`
pub(super) fn recover_mask<A: Arithmetic>(
    ct0: &[[u8; 96]; 3],
    rows: &[(&Triple, Fr)],
    sk0: &[[u8; 96]; 3],
    parts: &[(&Triple, Fr)],
) -> Result<Gt, Error> {
    let pairs = parallel::map(6, |index| -> Result<(G1Affine, G2Affine), Error> {
        let l = index / 2;
        Ok(if index % 2 == 0 {
            (combine::<A>(parts, l).ok_or(Error::MalformedKey)?, decompress(&ct0[l]).ok_or(Error::MalformedPoint)?)
        } else {
            (-combine::<A>(rows, l).ok_or(Error::MalformedPoint)?, decompress(&sk0[l]).ok_or(Error::MalformedKey)?)
        })
    });
    let (left, right): (Vec<_>, Vec<_>) = pairs.into_iter().collect::<Result<_, _>>()?;
    Ok(Bls12_381::multi_pairing(left, right))
}

/// `Σ weight·triple[ℓ]`, if each term is on the curve and the sum is in the subgroup.
fn combine<A: Arithmetic>(terms: &[(&Triple, Fr)], l: usize) -> Option<G1Affine> {
    let (mut sum, mut bases, mut weights) = (G1Projective::ZERO, Vec::new(), Vec::new());
    for (triple, weight) in terms {
        let point = A::decompress(&triple[l])?;
        if weight.is_one() {
            A::add_affine(&mut sum, &point);
        } else {
            bases.push(point.into_group());
            weights.push(*weight);
        }
    }
    A::add(&mut sum, &Scalars::new(&weights).times::<A>(bases));
    Some(A::to_affine(&sum)).filter(A::in_subgroup)
}

pub(super) fn masked(label: Label, bytes: &[u8; 64], secret: Gt) -> Plaintext {
    let mut mask = hash_wide(label, &[&*Zeroizing::new(compress::<576>(&secret))]);
    mask.iter_mut().zip(bytes).for_each(|(mask, byte)| *mask ^= byte);
    mask
}
