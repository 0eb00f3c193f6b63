//! What carries requests to a node: a WebSocket of this process, or a polkadot.js provider.

use super::Head;
use crate::Result;
use async_trait::async_trait;
use futures::stream::BoxStream;
use serde_json::value::RawValue;
use std::sync::Arc;

/// The way to one node.
#[async_trait]
pub trait Transport: Send + Sync {
    /// What messages call the node. It has no password.
    fn name(&self) -> String;

    /// Makes a connection. It is called again whenever one has broken.
    async fn connect(&self) -> Result<Arc<dyn Connection>>;
}

/// An open connection. Requests carry content and passes, so it must log and quote none.
#[async_trait]
pub trait Connection: Send + Sync {
    /// Makes a JSON-RPC request, whose parameters are a JSON array.
    async fn request(&self, method: &'static str, params: &RawValue) -> Result<Box<RawValue>, RpcError>;

    /// The block at one end of the chain: the present one, and then each next. It ends with the connection.
    async fn follow(&self, end: End) -> Result<BoxStream<'static, Head>, RpcError>;
}

/// One end of the chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The newest block, which a fork may yet replace.
    Best,
    /// The newest final block.
    Finalized,
}

/// Why a request has no result.
#[derive(Clone, Debug)]
pub enum RpcError {
    /// The node has answered with an error.
    Answered {
        /// Its JSON-RPC code.
        code: i32,
        /// Its message, and any detail.
        message: String,
    },
    /// No answer came. The node may have acted on the request all the same.
    Lost,
}

impl End {
    /// The method that returns the hash of its block.
    pub(super) fn method(self) -> &'static str {
        match self {
            Self::Best => "chain_getBlockHash",
            Self::Finalized => "chain_getFinalizedHead",
        }
    }
}

/// Whether a node's error says that it has pruned the state that was asked for, or never had it.
pub(super) fn is_pruned(message: &str) -> bool {
    let letters = message.to_ascii_lowercase().replace(' ', "");
    letters.contains("unknownblock") || letters.contains("statealreadydiscarded")
}

#[test]
fn pruned_state_is_told_from_other_failures() {
    let pruned = ["Api called for an unknown Block: 0x01", "UnknownBlock: no header", "State already discarded"];
    assert_eq!(pruned.map(is_pruned), [true; 3]);
    assert_eq!(["Execution failed: unknown method", "The content is unknown", ""].map(is_pruned), [false; 3]);
}
