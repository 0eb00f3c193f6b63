//! A connection to a node: reading the ledger, sending calls, and the node's content store.

mod backlog;
mod blocks;
mod call;
mod checkpoint;
mod filter;
mod follower;
mod gate;
mod heads;
mod listings;
mod lots;
mod node;
mod observer;
mod pending;
mod pieces;
mod pool;
mod runtime;
mod stall;
mod store;
mod traces;
mod transport;
mod view;
mod wire;

pub use self::{
    backlog::Backlog,
    call::Call,
    filter::RecordFilter,
    gate::GateStatus,
    heads::Head,
    observer::{Observer, Stage, Step},
    pending::{Inclusion, Pending},
    runtime::{Event, RuntimeVersion},
    stall::Stall,
    store::{ContentStatus, Lookup, StoreStatus},
    transport::{Connection, End, RpcError, Transport},
    view::{Funds, PAGE, View},
};
pub(crate) use self::{
    heads::Heads,
    listings::{PAGES_AT_ONCE, pages_from},
    pending::Progress,
    store::UPLOADS,
    view::LONG_PAGE,
    wire::{Base64, Hex},
};

use self::{
    blocks::BlockCache,
    checkpoint::Checkpoint,
    follower::Follower,
    node::{NO_PARAMS, Node},
    runtime::Runtime,
};
use crate::{
    AccountId, Currency, Error, NodeError, Result,
    patience::RECONNECTION,
    task::{Instant, sleep},
};
use cdedit_primitives::pch::ChainId;
use primitive_types::H256;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::{collections::BTreeMap, sync::Arc, time::Duration};
use tokio::sync::{Mutex, OnceCell, Semaphore};

/// The time between Substrate blocks, on every CDEdit chain.
pub const BLOCK_TIME: Duration = Duration::from_secs(1);

/// A connection to one node. Clones share it. If it breaks, it is made again.
#[derive(Clone)]
pub struct Chain(Arc<Shared>, Handle);

/// What one clone of a connection has of its own.
#[derive(Clone, Default)]
struct Handle {
    passes: Option<Arc<gate::Passes>>,
    observer: Option<Arc<dyn Observer>>,
    ignores_checkpoint: bool,
    is_preparatory: bool,
    is_committed: bool,
}

struct Shared {
    node: Node,
    genesis: H256,
    follower: Follower,
    blocks: BlockCache,
    runtime: Mutex<Option<Arc<Runtime>>>,
    /// The nonce after the last one that each account used on this connection. An account's calls take turns with it.
    nonces: std::sync::Mutex<BTreeMap<AccountId, Arc<Mutex<u64>>>>,
    /// A permit for each byte that may be on its way to the node's store.
    uploads: Semaphore,
    /// A permit for each piece of content that may be on its way, in either direction.
    pieces: Semaphore,
    /// Set once it has a storage. `None` on a development chain.
    checkpoint: OnceCell<Option<Checkpoint>>,
}

impl Chain {
    /// Connects to a node whatever its runtime. All but an upgrade needs [`Self::ensure_current`] next.
    pub async fn over(transport: impl Transport + 'static) -> Result<Self> {
        let node = Node::connect(Box::new(transport)).await?;
        let genesis = node.request("chain_getBlockHash", &node::params([0])).await?;
        let follower = Follower::start(&node).await?;
        let (blocks, runtime, nonces, checkpoint) = Default::default();
        let (uploads, pieces) = (Semaphore::new(store::UPLOAD_BYTES), Semaphore::new(pieces::AT_ONCE));
        let shared = Shared { node, genesis, follower, blocks, runtime, nonces, uploads, pieces, checkpoint };
        Ok(Self(Arc::new(shared), Handle::default()))
    }

    /// The chain's genesis hash, to which every proof and token is bound.
    pub fn id(&self) -> ChainId {
        ChainId(self.0.genesis.0)
    }

    /// How the chain's amounts are written.
    pub async fn currency(&self) -> Result<Currency> {
        self.request("system_properties", NO_PARAMS).await
    }

    /// Has the node make session keys for `owner`, and returns them with their proof of ownership.
    pub async fn rotate_session_keys(&self, owner: &AccountId) -> Result<SessionKeys> {
        #[derive(Deserialize)]
        struct Generated {
            keys: Hex,
            #[serde(default)]
            proof: Hex,
        }
        match self.request("author_rotateKeysWithOwner", [Hex(owner)]).await {
            Ok(Generated { keys, proof }) => Ok(SessionKeys { keys: keys.0, proof: proof.0 }),
            Err(Error::Node(NodeError::Rpc { code: METHOD_NOT_FOUND, .. })) => {
                Err(NodeError::UnsafeRpcDenied.into())
            }
            Err(error) => Err(error),
        }
    }

    /// For a request that does no harm if the node gets it twice. `params` is a tuple or an array.
    async fn request<T: DeserializeOwned>(&self, method: &'static str, params: impl Serialize) -> Result<T> {
        let (params, mut lost_since) = (node::params(params), None);
        loop {
            match self.0.node.request(method, &params).await {
                Err(Error::Node(NodeError::Disconnected { .. }))
                    if lost_since.get_or_insert_with(Instant::now).elapsed() < self.outage_limit() => {}
                answer => return answer,
            }
            sleep(RECONNECTION).await;
        }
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

/// The hash that Substrate uses for headers and extrinsics.
pub(crate) fn blake2_256(bytes: &[u8]) -> H256 {
    sp_crypto_hashing::blake2_256(bytes).into()
}
