//! The policy-based chameleon hash: the paper's Setup, KeyGen, Hash, Verify and Adapt.
//!
//! A hash is `ch = r·pk + m·h'`, where `pk = x·g` is the long-term key and `h' = etd·g` is the hash's own.
//! Opening it to another `m` takes both `x`, which every [`AttributeKey`] holds, and `etd`, which is
//! encrypted under the policy. An [`Opening`] proves knowledge of `r` and does not reveal it.

mod batch;
mod chameleon;
mod keys;
mod statement;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
#[cfg(test)]
mod tests;
mod trapdoor;

pub use self::{
    batch::{Batchable, verify_batch},
    chameleon::{Capsule, ChameleonHash, Digest, Hashed, Opening, TrapdoorProof},
    keys::{AttributeKey, MasterSecret, PublicParams, TrapdoorKey, key_gen, setup},
    statement::{ChainId, Context, Message},
    trapdoor::{Trapdoor, adapt, hash, unlock},
};
pub use crate::{error::Error, fame::Ciphertext};
