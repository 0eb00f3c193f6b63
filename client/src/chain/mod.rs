//! A connection to a node: reading the ledger, sending calls, and the node's content store.

mod backlog;
mod blocks;
mod call;
mod checkpoint;
mod filter;
mod follower;
mod gate;
mod heads;
mod node;
mod pending;
mod pieces;
mod recovery;
mod runtime;
mod stall;
mod store;
mod upgraded;
mod view;

pub use self::{
    backlog::Backlog,
    call::Call,
    filter::RecordFilter,
    gate::GateStatus,
    pending::{Pending, Receipt},
    recovery::Recovery,
    runtime::RuntimeVersion,
    stall::Stall,
    store::{ContentStatus, StoreStatus},
    view::{Funds, PAGE, View},
};
pub(crate) use self::{
    heads::Heads,
    pending::Progress,
    store::{Lookup, UPLOADS},
    upgraded::if_upgraded,
    view::{PAGES_AT_ONCE, PRUNINGS, pages_from},
};

use self::{blocks::BlockCache, checkpoint::Checkpoint, follower::Follower, node::Node, runtime::Runtime};
use crate::{AccountId, Currency, Error, Result};
use cdedit_primitives::pch::ChainId;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::DeserializeOwned};
use std::{collections::BTreeMap, sync::Arc, time::Duration};
use subxt::{
    config::{Hasher, substrate::BlakeTwo256},
    rpcs::client::{RpcParams, rpc_params},
    utils::H256,
};
use tokio::sync::{Mutex, OnceCell, Semaphore};

/// The time between Substrate blocks, on every CDEdit chain.
pub const BLOCK_TIME: Duration = Duration::from_secs(1);

/// A connection to one node. Clones share it. If it breaks while the node runs on, it is made again.
#[derive(Clone)]
pub struct Chain(Arc<Shared>, Handle);

/// What one clone of a connection has of its own.
#[derive(Clone, Default)]
struct Handle {
    bearer: Option<Arc<gate::Bearer>>,
    ignores_checkpoint: bool,
}

struct Shared {
    node: Node,
    genesis: H256,
    follower: Follower,
    blocks: BlockCache,
    runtime: Mutex<Option<Arc<Runtime>>>,
    /// The nonce after the last one that each account used on this connection.
    nonces: Mutex<BTreeMap<AccountId, u64>>,
    /// A permit for each byte that may be on its way to the node's store.
    uploads: Semaphore,
    /// Set once a home is at work. `None` on a development chain.
    checkpoint: OnceCell<Option<Checkpoint>>,
}

impl Chain {
    /// Connects to the node whose RPC is at a `ws://` or `wss://` URL. A user and password in that are percent-decoded
    /// and sent as basic authentication, and no error shows them.
    pub async fn connect(url: &str) -> Result<Self> {
        let node = Node::connect(url).await?;
        let genesis = node.request("chain_getBlockHash", rpc_params![0]).await?;
        let follower = Follower::start(&node).await?;
        let (blocks, runtime, nonces, checkpoint) = Default::default();
        let uploads = Semaphore::new(store::UPLOAD_BYTES);
        Ok(Self(
            Arc::new(Shared { node, genesis, follower, blocks, runtime, nonces, uploads, checkpoint }),
            Handle::default(),
        ))
    }

    /// The chain's genesis hash, to which every proof and token is bound.
    pub fn id(&self) -> ChainId {
        ChainId(self.0.genesis.0)
    }

    /// The ledger in the newest block, which a fork may yet replace.
    pub async fn best(&self) -> Result<View> {
        Ok(self.view(self.request("chain_getBlockHash", rpc_params![]).await?))
    }

    /// The ledger in the newest final block.
    pub async fn finalized(&self) -> Result<View> {
        Ok(self.view(self.request("chain_getFinalizedHead", rpc_params![]).await?))
    }

    /// How the chain's amounts are written.
    pub async fn currency(&self) -> Result<Currency> {
        self.request("system_properties", rpc_params![]).await
    }

    /// Has the node make session keys for `owner`, and returns them with their proof of ownership.
    pub async fn rotate_session_keys(&self, owner: &AccountId) -> Result<SessionKeys> {
        #[derive(Deserialize)]
        struct Generated {
            keys: Hex,
            #[serde(default)]
            proof: Hex,
        }
        match self.request("author_rotateKeysWithOwner", rpc_params![Hex(owner)]).await {
            Ok(Generated { keys, proof }) => Ok(SessionKeys { keys: keys.0, proof: proof.0 }),
            Err(Error::Rpc { code: METHOD_NOT_FOUND, .. }) => Err(Error::UnsafeRpcDenied),
            Err(error) => Err(error),
        }
    }

    async fn request<T: DeserializeOwned>(&self, method: &'static str, params: RpcParams) -> Result<T> {
        self.0.node.request(method, params).await
    }
}

/// A validator's public session keys, as the node encodes them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SessionKeys {
    /// The keys.
    pub keys: Vec<u8>,
    /// The node's proof that it holds their secrets, made for one account.
    pub proof: Vec<u8>,
}

/// JSON-RPC's code for a method that the node lacks, or does not offer on this interface.
const METHOD_NOT_FOUND: i32 = -32601;

/// Bytes that travel as `0x` and hex digits.
#[derive(Default)]
struct Hex<T = Vec<u8>>(T);

impl<T: AsRef<[u8]>> Serialize for Hex<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let bytes = self.0.as_ref();
        let mut text = vec![0; 2 + 2 * bytes.len()];
        text[..2].copy_from_slice(b"0x");
        hex::encode_to_slice(bytes, &mut text[2..]).map_err(serde::ser::Error::custom)?;
        serializer.serialize_str(str::from_utf8(&text).map_err(serde::ser::Error::custom)?)
    }
}

impl<'de> Deserialize<'de> for Hex {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        hex::decode(text.strip_prefix("0x").unwrap_or(&text)).map(Self).map_err(serde::de::Error::custom)
    }
}

/// The hash that Substrate uses for headers and extrinsics.
pub(crate) fn blake2_256(bytes: &[u8]) -> H256 {
    BlakeTwo256.hash(bytes)
}
