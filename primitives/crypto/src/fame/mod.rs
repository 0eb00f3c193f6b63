//! FAME, the ciphertext-policy attribute-based encryption of Agrawal and Chase (CCS 2017, section 3),
//! under the Fujisaki-Okamoto transform.
//!
//! Formulas are written additively, with the paper's names. `g` and `h` generate G1 and G2, `ℓ` runs
//! over three values and `t` over two.

mod ciphertext;
#[cfg(feature = "std")]
mod columns;
mod decrypt;
pub(crate) mod keys;
mod master;
pub(crate) mod rows;
mod rule;
mod secret_key;
mod span;
mod subject;
#[cfg(test)]
mod tests;

pub use self::ciphertext::Ciphertext;
pub(crate) use self::{
    ciphertext::{Plaintext, encrypt},
    decrypt::decrypt,
    keys::PublicKey,
    master::MasterKey,
    rule::ReadAccess,
    secret_key::{Holder, SecretKey},
};
