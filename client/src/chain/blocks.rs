//! Recent Substrate blocks, fetched once however many transactions are looked for in them.

use super::{Chain, Head, Hex, blake2_256, runtime::Event};
use crate::{AccountId, NodeError, Result};
use primitive_types::H256;
use serde::Deserialize;
use std::{
    collections::{BTreeMap, HashMap, btree_map::Entry},
    sync::Arc,
};
use tokio::sync::{Mutex, OnceCell};

const CACHED_BLOCKS: usize = 32;

#[derive(Default)]
pub(super) struct BlockCache(Mutex<BTreeMap<Head, Arc<Body>>>);

/// What a sender needs to know of a block.
pub(super) struct Body {
    pub head: Head,
    pub parent: Head,
    /// Each extrinsic's position, by its hash.
    pub extrinsics: HashMap<H256, u32>,
    events: OnceCell<HashMap<u32, Vec<Event>>>,
    nonces: Mutex<BTreeMap<AccountId, u64>>,
}

impl Chain {
    pub(super) async fn body(&self, head: Head) -> Result<Arc<Body>> {
        #[derive(Deserialize)]
        struct Signed {
            block: Block,
        }
        #[derive(Deserialize)]
        struct Block {
            header: Header,
            extrinsics: Vec<Hex>,
        }
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Header {
            parent_hash: H256,
        }

        let mut cache = self.0.blocks.0.lock().await;
        if let Some(body) = cache.get(&head) {
            return Ok(body.clone());
        }
        let signed: Option<Signed> = self.request("chain_getBlock", [head.hash]).await?;
        let Block { header, extrinsics } = signed.ok_or(NodeError::BlockGone)?.block;
        let body = Arc::new(Body {
            head,
            parent: Head { height: head.height.saturating_sub(1), hash: header.parent_hash },
            extrinsics: extrinsics.iter().map(|extrinsic| blake2_256(&extrinsic.0)).zip(0..).collect(),
            events: OnceCell::new(),
            nonces: Mutex::default(),
        });
        if cache.len() == CACHED_BLOCKS {
            cache.pop_first();
        }
        cache.insert(head, body.clone());
        Ok(body)
    }
}

impl Body {
    /// The events of the extrinsic at `position`.
    pub async fn events(&self, chain: &Chain, position: u32) -> Result<Vec<Event>> {
        let fetch = async || {
            // The parent's runtime executed this block.
            let runtime = chain.runtime(self.parent.hash).await?;
            runtime.events(&chain.at(self.head.hash).storage("System", "Events", &[]).await?.unwrap_or(vec![0]))
        };
        Ok(self.events.get_or_try_init(fetch).await?.get(&position).cloned().unwrap_or_default())
    }

    /// The nonce that `account` must use after this block.
    pub async fn nonce(&self, chain: &Chain, account: AccountId) -> Result<u64> {
        match self.nonces.lock().await.entry(account) {
            Entry::Occupied(known) => Ok(*known.get()),
            Entry::Vacant(unknown) => Ok(*unknown.insert(chain.at(self.head.hash).nonce(&account).await?)),
        }
    }
}
