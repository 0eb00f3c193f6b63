//! What a node is asked, and what it answers.

use super::{BodyHash, Fault, limits::MAX_NODES};
use alloc::vec::Vec;
use cdedit_crypto::{
    hashing::{Label, hash},
    worded_enum,
};
use cdedit_ledger::types::*;
use codec::{Decode, Encode};
use serde::{Deserialize, Serialize};

/// A node's signed claim that a body is true in its own final state, and that its store has no file of the erased
/// contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Statement {
    /// The node.
    pub peer_id: NodeId,
    /// The body, which names the chain.
    pub body: BodyHash,
    /// The node's finalized height when it checked.
    pub height: Height,
    /// The node's clock when it checked.
    pub time: Moment,
    /// Its node key's signature on [`Statement::message`].
    pub signature: NodeSignature,
}

impl Statement {
    /// `H(node ‖ body ‖ height ‖ time)`
    pub fn message(node: NodeId, body: BodyHash, height: Height, time: Moment) -> [u8; 32] {
        hash(Label::RECEIPT_STATEMENT, &[&(node, body, height, time).encode()])
    }

    /// Whether the signature is its node's.
    pub fn is_signed(&self) -> bool {
        self.peer_id.has_signed(&Self::message(self.peer_id, self.body, self.height, self.time), &self.signature)
    }
}

/// All that a node needs to build a body for itself, and who is to sign it.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, Serialize, Deserialize)]
pub struct Question {
    /// The body's records.
    pub records: Vec<RecordId>,
    /// Its block.
    pub height: Height,
    /// The history in that block.
    pub history: HistoryHead,
    /// The authority log in that block.
    pub authority: AuthorityHead,
    /// The hash that the body must then have.
    pub body: BodyHash,
    /// The nodes whose statements are wanted.
    pub nodes: Vec<NodeId>,
}

impl Question {
    /// Whether it could be about a receipt. A node checks this before it does any work.
    pub fn is_well_formed(&self) -> bool {
        Fault::check_count(self.records.len()).is_ok()
            && self.records.is_sorted_by(|earlier, later| earlier < later)
            && self.nodes.len() <= MAX_NODES
    }
}

/// The nodes' replies to a [`Question`]. A node that is in neither list was not reached.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode, Serialize, Deserialize)]
pub struct Answer {
    /// The statements.
    pub statements: Vec<Statement>,
    /// Why others gave none. Nothing signs these, so they stay out of a receipt.
    pub refusals: Vec<Refusal>,
}

/// A node that was reached, and did not sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, Serialize, Deserialize)]
pub struct Refusal {
    /// The node.
    pub peer_id: NodeId,
    /// Why it did not sign.
    pub reason: Reason,
}

worded_enum! {
    /// Why a node does not sign.
    Reason {
        /// It has not caught up with the chain.
        Behind = 0, "behind";
        /// Its state gives another body.
        Differs = 1, "differs";
        /// Its store has a file that may hold an erased content.
        Holds = 2, "holds";
        /// It could not read its state or its disk.
        Failed = 3, "failed";
    }
}

impl Reason {
    /// What a node's silence means, and the next step. `None` stands for a node that was not reached.
    pub const fn explain(reason: Option<Self>) -> &'static str {
        match reason {
            None => "did not answer. Have its operator start it and connect it, and ask again",
            Some(Self::Behind) => "has not caught up with the chain. Ask again once it has",
            Some(Self::Differs) => "finds that the records or the list of nodes have changed. Ask again",
            Some(Self::Holds) => {
                "may still have a copy: a foreign file lies in its store. Its log names that, for its operator to erase"
            }
            Some(Self::Failed) => "could not check its store. Its log says why",
        }
    }
}
