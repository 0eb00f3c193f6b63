//! FAME's Setup and KeyGen.

use super::{
    keys::PublicKey,
    secret_key::{Holder, SecretKey},
    subject::{Subject, compress_triple},
};
use crate::{
    curve::{Backend, Fr, G1Affine, G1Projective, PreparedG2, SecretScalar, generators},
    hashing::{Label, derive_scalars, hash_to_secret, hash_wide},
    parallel::Threads,
};
use alloc::vec::Vec;
use ark_bls12_381::G2Affine;
use ark_ec::AffineRepr;
use ark_ff::AdditiveGroup;
use codec::Encode;
use core::array::from_fn;

/// FAME's master secret.
pub(crate) struct MasterKey {
    a: [SecretScalar; 2],
    b: [SecretScalar; 2],
    d: [SecretScalar; 3],
}

impl MasterKey {
    pub(crate) fn derive(seed: &[u8; 32]) -> Self {
        let [a1, a2, b1, b2, d1, d2, d3] = &derive_scalars(Label::MASTER_FAME, &[seed]);
        Self { a: [a1, a2].map(Clone::clone), b: [b1, b2].map(Clone::clone), d: [d1, d2, d3].map(Clone::clone) }
    }

    pub(crate) fn public_key<A: Backend>(&self) -> PublicKey {
        // H_t = a_t·h, T_t = (d_t·a_t + d₃)·e(g, h)
        let (Self { a, d, .. }, h) = (self, generators::h());
        let e = A::pairing(&[(G1Affine::generator(), &PreparedG2::new(G2Affine::generator()))]);
        PublicKey {
            h: from_fn(|t| A::compress_g2(&A::times(&h, &a[t]))),
            t: from_fn(|t| *A::encode_gt(&A::combine(&[(e, &(&(&d[t] * &a[t]) + &d[2]))]))),
        }
    }

    /// A key for checked credentials, with all its randomness drawn from `seed`.
    pub(crate) fn key_gen<A: Backend>(&self, holder: Holder, seed: &[u8; 32]) -> SecretKey {
        // The holder is hashed in, so that keys cannot be pooled even if a seed repeats.
        let credentials = holder.credentials.encode();
        let parts: Vec<_> = [seed, &credentials[..]].into_iter().chain(holder.account).collect();
        let seed = hash_wide(Label::KEY_RANDOMNESS, &parts);
        let [r1, r2] = &derive_scalars(Label::KEY_RANDOMNESS, &[&*seed, &[]]);
        // β = (b₁·r₁, b₂·r₂, r₁ + r₂)
        let beta = [&self.b[0] * r1, &self.b[1] * r2, r1 + r2];
        let over_a = self.a.each_ref().map(|a| a.inverse().expect("a hash is not zero; qed"));
        let beta_over_a = over_a.each_ref().map(|over_a| beta.each_ref().map(|beta| beta * over_a));
        let (g, h, zeros) = (generators::g(), generators::h(), from_fn(|_| SecretScalar::from(Fr::ZERO)));

        // sk_y,t = Σ_ℓ (β_ℓ/a_t)·H(y, ℓ, t) + (σ_y/a_t)·g and sk_y,3 = −σ_y·g.
        // sk' is the same for column 0, plus (d₁, d₂, d₃)·g.
        let part = |subject: &Subject| {
            let sigma = hash_to_secret(Label::KEY_RANDOMNESS, &[&[2], &*seed, &subject.encode()]);
            let d = if *subject == Subject::Column(0) { &self.d } else { &zeros };
            let hashes = subject.hashes::<A>();
            let sk = |t: usize| {
                let terms: [(G1Projective, _); 3] = from_fn(|l| (hashes[l][t], &beta_over_a[t][l]));
                let mut sum = A::finish_hash(A::combine(&terms));
                A::add(&mut sum, &A::times(&g, &(&(&sigma * &over_a[t]) + &d[t])));
                sum
            };
            compress_triple::<A>(&[sk(0), sk(1), A::times(&g, &(&d[2] - &sigma))])
        };
        let subjects: Vec<_> = holder.subjects().collect();
        let threads = Threads::for_items(subjects.len());
        let (sk0, parts) = threads.join(
            // sk₀ = β·h
            || beta.each_ref().map(|beta| A::compress_g2(&A::times(&h, beta))),
            || threads.map(subjects.len(), |index| part(&subjects[index])),
        );
        SecretKey::new(sk0, parts)
    }
}
