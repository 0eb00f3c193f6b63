//! FAME's Setup and KeyGen.

use super::{Subject, Triple, compress_triple};
use crate::{
    curve::{
        Arithmetic, GeneratorTable, Scalars,
        encoding::{compress, decompress},
    },
    hashing::{Label, derive_scalars, hash_to_scalar, hash_wide},
    parallel,
    policy::Credentials,
};
use alloc::{collections::BTreeMap, vec::Vec};
use ark_bls12_381::{Bls12_381, Fr, G1Affine, G1Projective, G2Affine, G2Projective};
use ark_ec::{
    AffineRepr, PrimeGroup,
    pairing::{Pairing, PairingOutput},
};
use ark_ff::{AdditiveGroup, Field, Zero};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use core::array::from_fn;
use scale_info::TypeInfo;
use zeroize::{Zeroize, ZeroizeOnDrop, Zeroizing};

pub(crate) type Gt = PairingOutput<Bls12_381>;

/// The halves of public keys that were validated, which costs more than encrypting under a short policy.
#[cfg(feature = "std")]
#[allow(clippy::type_complexity)]
pub(crate) static VALIDATED: crate::memo::Memo<([u8; 96], [u8; 576]), Option<(G2Affine, Gt)>> =
    crate::memo::Memo::new(32);

/// FAME's public key.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub(crate) struct PublicKey {
    /// `H₁` and `H₂` in G2, compressed.
    pub(super) h: [[u8; 96]; 2],
    /// `T₁` and `T₂` in GT.
    pub(super) t: [[u8; 576]; 2],
}

impl PublicKey {
    /// `(H_t, T_t)`, if both have prime order.
    pub(super) fn elements(&self, t: usize) -> Option<(G2Affine, Gt)> {
        let validate = || {
            let pair: (G2Affine, Gt) = (decompress(&self.h[t])?, decompress(&self.t[t])?);
            (!pair.0.is_zero() && !pair.1.is_zero()).then_some(pair)
        };
        #[cfg(feature = "std")]
        return VALIDATED.get((self.h[t], self.t[t]), validate);
        #[cfg(not(feature = "std"))]
        validate()
    }

    pub(crate) fn is_valid(&self) -> bool {
        (0..2).all(|t| self.elements(t).is_some())
    }
}

/// FAME's master secret.
#[derive(Zeroize, ZeroizeOnDrop)]
pub(crate) struct MasterKey {
    a: [Fr; 2],
    b: [Fr; 2],
    d: [Fr; 3],
}

impl MasterKey {
    pub(crate) fn derive(seed: &[u8; 32]) -> Self {
        let [a1, a2, b1, b2, d1, d2, d3] = &*derive_scalars(Label::MASTER_FAME, &[seed]);
        Self { a: [*a1, *a2], b: [*b1, *b2], d: [*d1, *d2, *d3] }
    }

    pub(crate) fn public_key(&self) -> PublicKey {
        // H_t = a_t·h, T_t = (d_t·a_t + d₃)·e(g, h)
        let e = Bls12_381::pairing(G1Affine::generator(), G2Affine::generator());
        PublicKey {
            h: from_fn(|t| compress(&(G2Projective::generator() * self.a[t]))),
            t: from_fn(|t| compress(&(e * (self.d[t] * self.a[t] + self.d[2])))),
        }
    }

    /// A key for checked credentials, with all its randomness drawn from `seed`.
    pub(crate) fn key_gen<A: Arithmetic>(&self, holder: Holder, seed: &[u8; 32]) -> SecretKey {
        // The holder is hashed in, so that keys cannot be pooled even if a seed repeats.
        let credentials = holder.credentials.encode();
        let parts: Vec<_> = [seed, &credentials[..]].into_iter().chain(holder.account).collect();
        let seed = hash_wide(Label::KEY_RANDOMNESS, &parts);
        let r = derive_scalars::<2>(Label::KEY_RANDOMNESS, &[&*seed, &[]]);
        // β = (b₁·r₁, b₂·r₂, r₁ + r₂)
        let beta = Zeroizing::new([self.b[0] * r[0], self.b[1] * r[1], r[0] + r[1]]);
        let over_a = Zeroizing::new(self.a.map(|a| a.inverse().expect("a hash is not zero; qed")));
        let beta_over_a: [_; 2] = from_fn(|t| Scalars::new(&*Zeroizing::new(beta.map(|beta| beta * over_a[t]))));
        let generator = GeneratorTable::new::<A>();

        // sk_y,t = Σ_ℓ (β_ℓ/a_t)·H(y, ℓ, t) + (σ_y/a_t)·g and sk_y,3 = −σ_y·g.
        // sk' is the same for column 0, plus (d₁, d₂, d₃)·g.
        let part = |subject: &Subject| {
            let sigma = Zeroizing::new(hash_to_scalar(Label::KEY_RANDOMNESS, &[&[2], &*seed, &subject.encode()]));
            let d = if *subject == Subject::Column(0) { &self.d } else { &[Fr::ZERO; 3] };
            let sk = |t: usize| {
                let hashes = beta_over_a[t].times::<A>((0..3).map(|l| subject.hash::<A>(l, t)));
                generator.add_multiple::<A>(A::finish_hash(hashes), *sigma * over_a[t] + d[t])
            };
            compress_triple::<A>(&[sk(0), sk(1), generator.add_multiple::<A>(G1Projective::ZERO, d[2] - *sigma)])
        };
        let subjects: Vec<_> = holder.subjects().collect();
        let (sk0, parts) = parallel::join(
            // sk₀ = β·h
            || beta.map(|beta| compress(&(G2Projective::generator() * beta))),
            || parallel::map(subjects.len(), |index| part(&subjects[index])),
        );
        SecretKey { sk0, parts }
    }
}

/// A FAME key. Its points stay compressed, and are validated as they are used.
#[derive(Clone, Encode, Decode, Zeroize, ZeroizeOnDrop)]
pub(crate) struct SecretKey {
    pub(super) sk0: [[u8; 96]; 3],
    /// One for each of [`Holder::subjects`], so `sk'` comes first.
    pub(super) parts: Vec<Triple>,
}

impl SecretKey {
    /// Whether it has as many parts as this holder's key does.
    pub(crate) fn fits(&self, holder: Holder) -> bool {
        self.parts.len() == holder.subjects().count()
    }

    pub(super) fn by_subject<'a>(&'a self, holder: Holder<'a>) -> BTreeMap<Subject<'a>, &'a Triple> {
        holder.subjects().zip(&self.parts).collect()
    }
}

/// Whom a key is for.
#[derive(Clone, Copy)]
pub(crate) struct Holder<'a> {
    pub credentials: &'a Credentials,
    pub copies: u8,
    /// Only a reading key has a part for it.
    pub account: Option<&'a [u8]>,
}

impl<'a> Holder<'a> {
    pub(crate) fn of(credentials: &'a Credentials, copies: u8) -> Self {
        Self { credentials, copies, account: None }
    }

    /// What the key has a part for: column 0, each copy of each attribute, each prefix of the identity, the account.
    fn subjects(self) -> impl Iterator<Item = Subject<'a>> {
        let Self { credentials, copies, account } = self;
        let names = credentials.attributes.iter().map(|attribute| attribute.as_bytes());
        let attributes = names.flat_map(move |name| (0..copies).map(move |copy| Subject::Attribute { name, copy }));
        let prefixes = credentials.identity.iter().flat_map(|identity| identity.prefixes().map(Subject::Identity));
        [Subject::Column(0)].into_iter().chain(attributes).chain(prefixes).chain(account.map(Subject::Account))
    }
}
