//! The file in which a node that leaves says that it has erased its store.

use super::{
    Fault,
    file::{JsonFormat, write},
};
use alloc::string::String;
use cdedit_crypto::pch::ChainId;
use cdedit_ledger::types::{Moment, NodeId, NodeSignature, Wipe};
use serde::{Deserialize, Serialize};

const FORMAT: JsonFormat = JsonFormat { format: "cdedit-wipe", name: "wipe statement", newest: 1 };

/// A [`Wipe`], with the chain and the node that it belongs to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WipeStatement {
    format: String,
    version: u64,
    /// The chain's genesis hash.
    pub chain: ChainId,
    /// The node.
    pub peer_id: NodeId,
    time: Moment,
    signature: NodeSignature,
}

impl WipeStatement {
    /// The statement of a wipe that this node has signed.
    pub fn new(chain: ChainId, peer_id: NodeId, Wipe { time, signature }: Wipe) -> Self {
        let (format, version) = (FORMAT.format.into(), FORMAT.newest);
        Self { format, version, chain, peer_id, time, signature }
    }

    /// Reads a file, and checks its signature.
    pub fn from_json(file: &[u8]) -> Result<Self, Fault> {
        let read: Self = FORMAT.read(file)?;
        if read.wipe().is_signed_by(read.chain, read.peer_id) {
            Ok(read)
        } else {
            Err(Fault::BadWipe(read.peer_id))
        }
    }

    /// The text of the statement's file.
    pub fn to_json(&self) -> String {
        write(self)
    }

    /// The part of the statement that the chain stores.
    pub fn wipe(&self) -> Wipe {
        Wipe { time: self.time, signature: self.signature }
    }
}
