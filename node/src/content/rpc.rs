//! The `cdedit_*` RPC methods, as docs/rpc.md describes them.

use super::{blocking, peers::Peers};
use cdedit_primitives::ledger::{ContentId, Height, Salt};
use cdedit_runtime::AccountId;
use cdedit_store::{Content, Error, Status};
use jsonrpsee::{
    core::{RpcResult, async_trait},
    proc_macros::rpc,
    types::{ErrorObjectOwned, error::INVALID_PARAMS_CODE},
};
use serde::Serialize;
use sp_core::Bytes;

#[rpc(server, namespace = "cdedit")]
pub trait ContentApi {
    /// Stores content whose id is live, and returns the id once the content is on disk.
    #[method(name = "putContent", blocking)]
    fn put_content(&self, author: String, salt: String, content: String) -> RpcResult<ContentId>;

    /// A content, or why there is none.
    #[method(name = "getContent", blocking)]
    fn get_content(&self, id: ContentId) -> RpcResult<Lookup>;

    /// The status of each id.
    #[method(name = "contentStatus", blocking)]
    fn content_status(&self, ids: Vec<ContentId>) -> RpcResult<Vec<&'static str>>;

    /// How many nodes, this one and its peers, hold each id.
    #[method(name = "countReplicas")]
    async fn count_replicas(&self, ids: Vec<ContentId>) -> RpcResult<Vec<u32>>;

    /// The store's totals.
    #[method(name = "storeStatus", blocking)]
    fn store_status(&self) -> RpcResult<StoreStatus>;
}

#[derive(Clone, Serialize)]
pub struct Lookup {
    status: &'static str,
    #[serde(flatten)]
    found: Option<Found>,
}

#[derive(Clone, Serialize)]
struct Found {
    author: AccountId,
    salt: Bytes,
    content: Bytes,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct StoreStatus {
    held: u64,
    held_bytes: u64,
    missing: u64,
    erased: u64,
    syncing: bool,
    finalized: Height,
    reconciled: Height,
    peers: usize,
}

#[derive(Clone)]
pub struct ContentRpc {
    peers: Peers,
}

impl ContentRpc {
    pub(super) fn new(peers: Peers) -> Self {
        Self { peers }
    }
}

#[async_trait]
impl ContentApiServer for ContentRpc {
    // The parameters are parsed here, since serde's errors quote their input and are logged.
    fn put_content(&self, author: String, salt: String, content: String) -> RpcResult<ContentId> {
        let author: AccountId = author.parse().map_err(|_| malformed("author", "an SS58 address or 32 bytes"))?;
        let salt =
            from_hex(&salt).and_then(|salt| salt.try_into().ok()).ok_or_else(|| malformed("salt", "32 bytes"))?;
        let bytes = from_hex(&content).ok_or_else(|| malformed("content", "bytes"))?;
        self.peers.store.put(&Content { author: author.into(), salt: Salt(salt), bytes }).map_err(refusal)
    }

    fn get_content(&self, id: ContentId) -> RpcResult<Lookup> {
        Ok(match self.peers.store.get(id).map_err(refusal)? {
            Ok(Content { author, salt, bytes }) => Lookup {
                status: Status::Present.word(),
                found: Some(Found { author: author.into(), salt: salt.0.to_vec().into(), content: bytes.into() }),
            },
            Err(status) => Lookup { status: status.word(), found: None },
        })
    }

    fn content_status(&self, ids: Vec<ContentId>) -> RpcResult<Vec<&'static str>> {
        Ok(self.peers.store.status(&ids).map_err(refusal)?.into_iter().map(Status::word).collect())
    }

    async fn count_replicas(&self, ids: Vec<ContentId>) -> RpcResult<Vec<u32>> {
        let asked = ids.clone();
        let here = blocking(&self.peers.store, move |store| store.status(&asked)).await.map_err(refusal)?;
        let elsewhere = self.peers.count_holders(&ids).await;
        Ok(here
            .into_iter()
            .zip(elsewhere)
            .map(|(here, peers)| peers + u32::from(here == Status::Present))
            .collect())
    }

    fn store_status(&self) -> RpcResult<StoreStatus> {
        let totals = self.peers.store.totals();
        Ok(StoreStatus {
            held: totals.held,
            held_bytes: totals.held_bytes,
            missing: totals.missing,
            erased: totals.erased,
            syncing: totals.syncing,
            finalized: totals.finalized,
            reconciled: totals.reconciled,
            peers: self.peers.store.chain().sync.num_connected_peers(),
        })
    }
}

/// The prefix is required, so that text which happens to look like hex is never taken for it.
fn from_hex(text: &str) -> Option<Vec<u8>> {
    hex::decode(text.strip_prefix("0x")?).ok()
}

fn malformed(parameter: &str, expected: &str) -> ErrorObjectOwned {
    let message = format!("the {parameter} must be {expected} in hex, starting with 0x");
    ErrorObjectOwned::owned(INVALID_PARAMS_CODE, message, None::<()>)
}

fn refusal(error: Error) -> ErrorObjectOwned {
    let code = match error {
        Error::Unknown(_) => 7001,
        Error::Erased(_) => 7002,
        Error::Syncing => 7003,
        Error::TooLarge { .. } | Error::TooManyIds(_) => 7004,
        _ => 7005,
    };
    ErrorObjectOwned::owned(code, error.to_string(), None::<()>)
}
