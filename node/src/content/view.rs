//! The chain, as the content store sees it.

use crate::{
    consensus::slot_of,
    network::{Admission, has_node_list, node_id},
    types::{Client, SyncService},
    watermark::Watermark,
};
use cdedit_primitives::ledger::{
    Clearance, ContentChanges, ContentId, ContentInfo, EntryIndex, NodeId, NodeStanding, RecordId, Roles,
};
use cdedit_runtime::{AccountId, opaque::Block};
use cdedit_store::{Author, BlockRef, Chain, ChainError, Lot, Tips};
use codec::{Decode, Encode};
use pallet_cdedit::api::{CdeditApi, PAGE};
use pallet_nodes::NodesApi;
use parking_lot::Mutex;
use sc_consensus_aura::SlotDuration;
use sc_network::PeerId;
use sp_api::{ApiError, ApiExt, ProvideRuntimeApi};
use sp_blockchain::HeaderBackend;
use sp_consensus::SyncOracle;
use sp_consensus_grandpa::GrandpaApi;
use sp_core::{ByteArray, H256, crypto::key_types::GRANDPA};
use sp_keystore::KeystorePtr;
use sp_timestamp::Timestamp;
use std::{sync::Arc, time::Duration};

/// A node whose best block is older than this has lost touch, whatever its connections say.
const STALE: Duration = Duration::from_secs(30);

/// A node whose last final block is older than this may be cut off from validators that have erased more since.
const FINALITY_AGE: Duration = Duration::from_secs(60);

/// Who is on the list of nodes. `None` while it has never had an entry.
pub type NodeList = Option<Arc<[NodeId]>>;

pub struct View {
    pub(super) client: Arc<Client>,
    pub(super) sync: Arc<SyncService>,
    pub(super) admission: Arc<Admission>,
    watermark: Arc<Watermark>,
    /// A validator's keystore.
    keys: Option<KeystorePtr>,
    slot_duration: SlotDuration,
    /// When the node started, or was last seen to be out of touch with the network.
    out_of_touch: Mutex<Timestamp>,
    sole_validator: PerBlock<bool>,
    content_limit: PerBlock<u32>,
    api_version: PerBlock<u32>,
    /// The list of nodes in the best block, and in the finalized one.
    lists: [PerBlock<NodeList>; 2],
}

impl View {
    pub fn new(
        client: Arc<Client>,
        sync: Arc<SyncService>,
        admission: Arc<Admission>,
        watermark: Arc<Watermark>,
        keys: Option<KeystorePtr>,
        slot: SlotDuration,
    ) -> Self {
        Self {
            client,
            sync,
            admission,
            watermark,
            keys,
            slot_duration: slot,
            out_of_touch: Mutex::new(Timestamp::current()),
            sole_validator: PerBlock::default(),
            content_limit: PerBlock::default(),
            api_version: PerBlock::default(),
            lists: Default::default(),
        }
    }

    /// The list of nodes in the best block, and in the finalized one.
    pub fn node_lists(&self) -> Result<[NodeList; 2], ChainError> {
        let read = |list: &PerBlock<NodeList>, at| {
            list.get(at, || {
                let api = self.client.runtime_api();
                Ok(if has_node_list(&self.client, at)? { api.present(at)?.map(Arc::from) } else { None })
            })
        };
        let info = self.client.info();
        let best = read(&self.lists[0], info.best_hash)?;
        match read(&self.lists[1], info.finalized_hash) {
            // An older database may have pruned that state in a long stall. No content moves while the stall lasts.
            Err(_) if !self.is_recent(info.finalized_hash) => Ok([best.clone(), best]),
            finalized => Ok([best, finalized?]),
        }
    }

    /// Content cannot be taken back, so a node gains its standing at finality and loses it at once.
    pub fn standing(&self, node: Option<NodeId>) -> Result<NodeStanding, ChainError> {
        if node.is_some_and(|node| self.admission.is_retired(&node)) {
            return Ok(NodeStanding::Unlisted);
        }
        let [best, finalized] = self.node_lists()?.map(|list| NodeStanding::of(node, list.as_deref()));
        Ok(best.min(finalized))
    }

    /// As [`View::standing`], for a peer that would have content. Only a development chain shares it with no list.
    pub fn standing_of_peer(&self, peer: &PeerId) -> Result<NodeStanding, ChainError> {
        Ok(match self.standing(node_id(peer))? {
            NodeStanding::NoList if !self.admission.is_development() => NodeStanding::Unlisted,
            standing => standing,
        })
    }

    /// Whether the best block has the account as a member.
    pub fn is_member(&self, account: &[u8; 32]) -> Result<bool, ChainError> {
        let (api, at, who) = (self.client.runtime_api(), self.client.info().best_hash, AccountId::from(*account));
        if self.has_private_records(at)? {
            return Ok(api.is_member(at, who)?);
        }
        let overview = api.overview(at)?;
        let has_office =
            [overview.ca, overview.service.map(|service| service.account)].contains(&Some(who.clone()));
        Ok(has_office || api.member(at, who)?.is_some_and(|member| member.roles != Roles::default()))
    }

    /// The runtimes before API version 3 have no private record, and no function that tells of one.
    fn has_private_records(&self, at: H256) -> Result<bool, ChainError> {
        Ok(self.api_version(at)? >= 3)
    }

    /// Lots came with API version 8.
    fn has_lots(&self, at: BlockRef) -> Result<bool, ChainError> {
        Ok(self.api_version(at.hash.into())? >= 8)
    }

    /// The version of the ledger's runtime API.
    pub(super) fn api_version(&self, at: H256) -> Result<u32, ChainError> {
        self.api_version.get(at, || {
            let version = self.client.runtime_api().api_version::<dyn CdeditApi<Block, AccountId>>(at)?;
            Ok(version.ok_or("the runtime has no ledger")?)
        })
    }

    /// Whether nothing can be finalized without this node.
    fn is_sole_validator(&self, at: H256) -> bool {
        let Some(keys) = &self.keys else { return false };
        let is_sole = self.sole_validator.get(at, || {
            let voters = self.client.runtime_api().grandpa_authorities(at)?;
            Ok(matches!(&voters[..], [(voter, _)] if keys.has_keys(&[(voter.to_raw_vec(), GRANDPA)])))
        });
        is_sole.unwrap_or(false)
    }

    /// A block from the future is not recent either, or a clock that was set back would keep an old one so.
    fn is_recent(&self, finalized: H256) -> bool {
        self.made_at(finalized).as_duration().abs_diff(Timestamp::current().as_duration()) <= FINALITY_AGE
    }

    /// When a block's slot began.
    fn made_at(&self, block: H256) -> Timestamp {
        let header = self.client.header(block).ok().flatten();
        header.and_then(|header| slot_of(&header)?.timestamp(self.slot_duration)).unwrap_or_default()
    }
}

impl Chain for View {
    fn tips(&self) -> Tips {
        let info = self.client.info();
        Tips {
            best: BlockRef { hash: info.best_hash.0, height: info.best_number },
            finalized: BlockRef { hash: info.finalized_hash.0, height: info.finalized_number },
        }
    }

    /// Being level with one's peers is not enough, since they may be behind too. The proof is a
    /// finalized block that is recent, and was made after the node was last out of touch.
    fn caught_up(&self) -> bool {
        let info = self.client.info();
        if !self.watermark.is_reached(&self.client) || !self.is_recent(info.finalized_hash) {
            return false;
        }
        let (now, syncing) = (Timestamp::current(), self.sync.is_major_syncing());
        if !syncing && self.is_sole_validator(info.best_hash) {
            return true;
        }
        let stale = self.made_at(info.best_hash).as_duration() + STALE < now.as_duration();
        let finalized = self.made_at(info.finalized_hash);
        let mut out_of_touch = self.out_of_touch.lock();
        if syncing || stale || self.sync.num_connected_peers() == 0 {
            *out_of_touch = now;
            return false;
        }
        finalized > *out_of_touch
    }

    fn contents(&self, at: BlockRef, ids: &[ContentId]) -> Result<Vec<Option<ContentInfo>>, ChainError> {
        in_pages(ids, |page| self.client.runtime_api().contents(at.hash.into(), page))
    }

    fn changes(&self, at: BlockRef, from: EntryIndex) -> Result<ContentChanges, ChainError> {
        Ok(self.client.runtime_api().content_changes(at.hash.into(), from, PAGE)?)
    }

    fn content_limit(&self, at: BlockRef) -> Result<u32, ChainError> {
        let at = at.hash.into();
        self.content_limit.get(at, || Ok(self.client.runtime_api().overview(at)?.limits.content_bytes))
    }

    fn clearances(
        &self,
        at: BlockRef,
        reader: Option<&[u8; 32]>,
        ids: &[ContentId],
    ) -> Result<Vec<Clearance>, ChainError> {
        if !self.has_private_records(at.hash.into())? {
            return Ok(vec![Clearance::Public; ids.len()]);
        }
        let reader = reader.copied().map(AccountId::from);
        in_pages(ids, |page| self.client.runtime_api().clearances(at.hash.into(), reader.clone(), page))
    }

    fn record_clearances(
        &self,
        at: BlockRef,
        reader: Option<&[u8; 32]>,
        records: &[RecordId],
    ) -> Result<Vec<Clearance>, ChainError> {
        let reader = reader.copied().map(AccountId::from);
        in_pages(records, |page| self.client.runtime_api().record_clearances(at.hash.into(), reader.clone(), page))
    }

    fn lots(&self, at: BlockRef, from: RecordId) -> Result<Vec<Lot>, ChainError> {
        if !self.has_lots(at)? {
            return Ok(Vec::new());
        }
        with_plain_accounts(self.client.runtime_api().lots(at.hash.into(), from, PAGE)?)
    }

    fn lots_of_authors(&self, at: BlockRef, authors: &[Author]) -> Result<Vec<Option<Lot>>, ChainError> {
        if !self.has_lots(at)? {
            return Ok(vec![None; authors.len()]);
        }
        let authors = Vec::from_iter(authors.iter().copied().map(AccountId::from));
        with_plain_accounts(in_pages(&authors, |page| {
            self.client.runtime_api().lots_of_authors(at.hash.into(), page)
        })?)
    }

    fn lot_contents(&self, at: BlockRef, lot: RecordId) -> Result<Vec<ContentId>, ChainError> {
        Ok(self.client.runtime_api().lot_contents(at.hash.into(), lot)?)
    }
}

/// The runtime's answer for each item.
fn in_pages<Item: Clone, Answer>(
    items: &[Item],
    ask: impl Fn(Vec<Item>) -> Result<Vec<Answer>, ApiError>,
) -> Result<Vec<Answer>, ChainError> {
    let pages = items.chunks(PAGE as usize).map(|page| ask(page.to_vec())).collect::<Result<Vec<_>, _>>()?;
    let answers = Vec::from_iter(pages.into_iter().flatten());
    if answers.len() == items.len() { Ok(answers) } else { Err("the runtime did not answer for every id".into()) }
}

/// The same value with each account as its 32 bytes, which is how the store knows them.
fn with_plain_accounts<Plain: Decode>(value: impl Encode) -> Result<Plain, ChainError> {
    Ok(Plain::decode(&mut &value.encode()[..])?)
}

/// Remembers a value for the last block that it was read at.
#[derive(Default)]
struct PerBlock<T>(Mutex<Option<(H256, T)>>);

impl<T: Clone> PerBlock<T> {
    fn get(&self, at: H256, read: impl FnOnce() -> Result<T, ChainError>) -> Result<T, ChainError> {
        let mut last = self.0.lock();
        match &*last {
            Some((block, value)) if *block == at => Ok(value.clone()),
            _ => Ok(last.insert((at, read()?)).1.clone()),
        }
    }
}
