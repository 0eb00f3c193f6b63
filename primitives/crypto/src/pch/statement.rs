//! What a hash is opened to, and by whom.

use crate::{
    curve::Fr,
    hashing::{Label, hash, hash_to_scalar},
};
use alloc::vec::Vec;
use codec::Encode;

byte_string! {
    /// Names a chain, so that no proof or token is valid on another.
    ChainId, 32
}

impl ChainId {
    /// The genesis hash itself if it has 32 bytes, and a hash of it otherwise.
    pub fn from_genesis_hash(genesis_hash: &[u8]) -> Self {
        Self(genesis_hash.try_into().unwrap_or_else(|_| hash(Label::CHAIN, &[genesis_hash])))
    }
}

/// The scalar `m`: the hash of a version number and a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Message(pub(super) Fr);

impl Message {
    /// The version is part of it, so whoever could open version 0 cannot bring its message back later.
    pub fn new(version: u32, message: &[u8]) -> Self {
        Self(hash_to_scalar(Label::MESSAGE, &[&version.to_le_bytes(), message]))
    }
}

/// Who presents a proof, and on which chain. The proof is of no use to anyone else.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Context(pub(super) Vec<u8>);

impl Context {
    /// The context of the account that signs the extrinsic.
    pub fn new(chain: ChainId, account: &impl Encode) -> Self {
        Self((chain, account).encode())
    }
}
