//! FAME, the ciphertext-policy attribute-based encryption of Agrawal and Chase (CCS 2017, section 3),
//! under the Fujisaki-Okamoto transform.
//!
//! Formulas are written additively, with the paper's names. `g` and `h` generate G1 and G2, `ℓ` runs
//! over three values and `t` over two.

mod ciphertext;
pub(crate) mod keys;
mod rule;
mod span;
#[cfg(test)]
mod tests;

pub use self::ciphertext::Ciphertext;
pub(crate) use self::{
    ciphertext::{Plaintext, decrypt, encrypt},
    keys::{Holder, MasterKey, PublicKey, SecretKey},
    rule::Readership,
};

use crate::{curve::Arithmetic, hashing::HASH_TO_G1};
use ark_bls12_381::G1Projective;
use codec::Encode;

/// Three compressed points of G1, one for each `ℓ`: a row of a ciphertext, or a part of a key.
type Triple = [[u8; 48]; 3];

/// What is hashed to G1. The variant's index keeps the kinds apart, so no attribute spells an identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode)]
enum Subject<'a> {
    /// A column of the span program, from 0.
    Column(u32),
    /// One use of an attribute, from 0. FAME is secure only if no two rows have the same subject.
    Attribute { name: &'a [u8], copy: u8 },
    /// An identity path.
    Identity(&'a [u8]),
    /// An account, by its SCALE encoding.
    Account(&'a [u8]),
}

impl Subject<'_> {
    /// `H(subject, ℓ, t)`, short of [`Arithmetic::finish_hash`].
    fn hash<A: Arithmetic>(&self, l: usize, t: usize) -> G1Projective {
        A::start_hash(HASH_TO_G1, &(self, l as u8, t as u8).encode())
    }
}

fn compress_triple<A: Arithmetic>(points: &[G1Projective; 3]) -> Triple {
    let points = A::normalize(points);
    core::array::from_fn(|l| crate::curve::encoding::compress(&points[l]))
}
