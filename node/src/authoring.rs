//! When a validator holds back its block or its vote.

use crate::{
    types::{Client, Pool, SyncService},
    watermark::Watermark,
};
use cdedit_runtime::{BlockNumber, Header, opaque::Block};
use parking_lot::Mutex;
use sc_client_api::BlockBackend;
use sc_consensus_grandpa::{VotingRule, VotingRuleResult};
use sc_consensus_slots::BackoffAuthoringBlocksStrategy;
use sc_transaction_pool_api::TransactionPool;
use sp_api::ProvideRuntimeApi;
use sp_blockchain::HeaderBackend;
use sp_consensus::SyncOracle;
use sp_consensus_aura::{AuraApi, Slot};
use std::{
    sync::Arc,
    time::{Duration, Instant},
};

/// How many unfinalized blocks are made at the full pace. Every node keeps their state in memory.
const SLACK: BlockNumber = 1024;
/// About how many slots stay empty after each block beyond that. `validator recover` waits 30 for a block.
const PAUSE: u64 = 20;
/// For how many blocks a call restores the full pace. Each step of a recovery takes effect within two sessions.
const AFTER_A_CALL: BlockNumber = 32;

/// How long a peer gets to show that it has a longer chain.
const INTRODUCTION: Duration = Duration::from_secs(2);
/// How long a sole validator with an empty database waits for the peers that its operator names.
const LATE_PEER: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(100);

/// How many slots stay empty after a block while finality is `lag` blocks behind. It is a whole number of rounds, so
/// the validators still take turns.
pub fn pause(lag: BlockNumber, validators: u64) -> u64 {
    if lag > SLACK { (PAUSE / validators.max(1)).max(1) * validators } else { 0 }
}

/// Whether a validator has the chain that it left, so that it may make blocks.
pub struct Readiness {
    client: Arc<Client>,
    sync: Arc<SyncService>,
    pub watermark: Arc<Watermark>,
    /// Whether the node has a peer, and since when that is so. `None` once it has no need to ask for one.
    company: Mutex<Option<(bool, Instant)>>,
}

impl Readiness {
    /// A node that `awaits_peer` cannot tell from its own disk whether its chain is new.
    pub fn new(client: Arc<Client>, sync: Arc<SyncService>, watermark: Arc<Watermark>, awaits_peer: bool) -> Self {
        Self { client, sync, watermark, company: Mutex::new(awaits_peer.then(|| (false, Instant::now()))) }
    }

    fn is_ready(&self) -> bool {
        self.watermark.is_reached(&self.client) && !self.awaits_peer()
    }

    /// Returns once the node is ready and has synced.
    pub async fn reached(&self) {
        while !self.is_ready() || self.sync.is_major_syncing() {
            tokio::time::sleep(POLL).await;
        }
    }

    /// Aura waits for a peer only where there are several validators. But at genesis a sole founder may have lost
    /// its whole disk, watermark and all, while the chain lives on among its peers.
    fn awaits_peer(&self) -> bool {
        let mut company = self.company.lock();
        let Some((had_peer, since)) = &mut *company else { return false };
        let has_peer = self.sync.num_connected_peers() > 0;
        if std::mem::replace(had_peer, has_peer) != has_peer {
            *since = Instant::now();
        }
        if since.elapsed() > if has_peer { INTRODUCTION } else { LATE_PEER } {
            *company = None;
        }
        company.is_some()
    }
}

/// Decides which of its slots an author leaves empty.
pub struct Backoff {
    pub client: Arc<Client>,
    pub pool: Arc<Pool>,
    pub readiness: Arc<Readiness>,
}

impl Backoff {
    fn has_calls(&self, head: BlockNumber) -> bool {
        let body = |height| self.client.block_body(self.client.hash(height).ok()??).ok()?;
        // Every block has its timestamp.
        let mut recent = (head.saturating_sub(AFTER_A_CALL)..=head).filter_map(body);
        self.pool.status().ready > 0 || recent.any(|extrinsics| extrinsics.len() > 1)
    }
}

impl BackoffAuthoringBlocksStrategy<BlockNumber> for Backoff {
    fn should_backoff(
        &self,
        head: BlockNumber,
        head_slot: Slot,
        finalized: BlockNumber,
        now: Slot,
        _: &str,
    ) -> bool {
        if !self.readiness.is_ready() {
            return true;
        }
        let lag = head.saturating_sub(finalized);
        let validators =
            || self.client.runtime_api().authorities(self.client.info().best_hash).map(|all| all.len());
        lag > SLACK && *now <= *head_slot + pause(lag, validators().unwrap_or(0) as u64) && !self.has_calls(head)
    }
}

/// Votes for nothing new while the best chain lacks a block that this node has finalized before.
#[derive(Clone)]
pub struct AboveWatermark(pub Arc<Watermark>);

impl VotingRule<Block, Client> for AboveWatermark {
    fn restrict_vote(&self, client: Arc<Client>, base: &Header, _: &Header, _: &Header) -> VotingRuleResult<Block> {
        Box::pin(std::future::ready((!self.0.is_reached(&client)).then(|| (base.hash(), base.number))))
    }
}

#[test]
fn every_validator_that_is_up_still_takes_turns_in_a_long_stall() {
    assert_eq!(pause(SLACK, 4), 0);
    for (validators, up) in [(1, &[0][..]), (4, &[1, 2]), (4, &[0, 2]), (7, &[0, 3, 4, 6]), (25, &[5, 6, 24])] {
        let is_up = |slot: &u64| up.contains(&(slot % validators));
        let next = |head: &u64| (head + pause(SLACK + 1, validators) + 1..).find(is_up);
        let slots = Vec::from_iter(std::iter::successors(Some(up[0]), next).take(up.len() + 1));
        assert_eq!(Vec::from_iter(slots.iter().map(|slot| slot % validators)), [up, &up[..1]].concat());
        assert!(slots.windows(2).all(|pair| pair[1] - pair[0] > PAUSE / 2), "{slots:?}");
    }
}
