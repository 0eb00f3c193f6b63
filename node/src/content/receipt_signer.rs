//! This node's own statement on a receipt.

use super::{Store, View, blocking};
use crate::{network::losses, types::Network};
use cdedit_primitives::{
    ledger::{Height, NodeId, NodeSignature, RecordId},
    pch::ChainId,
    receipt::{
        Body, Cause, FRESH_BLOCKS, MAX_ERASURES, ProposalTally, Question, Reason, RetentionExpiry, Statement,
    },
};
use cdedit_runtime::AccountId;
use cdedit_store::{BlockRef, Chain, ChainError, LOG};
use pallet_cdedit::api::{CdeditApi, PAGE};
use pallet_nodes::NodesApi;
use sp_api::ProvideRuntimeApi;
use sp_blockchain::HeaderBackend;
use sp_core::H256;
use sp_timestamp::Timestamp;
use std::{
    collections::HashSet,
    sync::Arc,
    time::{Duration, Instant},
};
use tokio::sync::Semaphore;

/// How long the node waits for a block that is final for the asker.
const FINALITY_PATIENCE: Duration = Duration::from_secs(3);
const POLL: Duration = Duration::from_millis(20);
/// How many bodies are built at once, so that askers cannot crowd out the chain.
const AT_ONCE: usize = 2;
/// How many foreign files the log names each time.
const NAMED_FILES: usize = 8;

pub struct ReceiptSigner {
    store: Arc<Store>,
    network: Network,
    own: NodeId,
    turns: Arc<Semaphore>,
}

impl ReceiptSigner {
    pub fn new(store: Arc<Store>, network: Network, own: NodeId) -> Self {
        Self { store, network, own, turns: Arc::new(Semaphore::new(AT_ONCE)) }
    }

    /// Signs if its own final state gives the body that was asked about, and its disk has none of those contents.
    pub async fn attest(&self, question: Arc<Question>) -> Result<Statement, Reason> {
        let (view, deadline) = (self.store.chain(), Instant::now() + FINALITY_PATIENCE);
        // A block that is final elsewhere is here already, or about to be.
        let is_near = question.height <= view.tips().best.height.saturating_add(2);
        while is_near && view.tips().finalized.height < question.height && Instant::now() < deadline {
            tokio::time::sleep(POLL).await;
        }
        let (turn, body) = (self.turns.clone().acquire_owned().await, question.body);
        let examined = blocking(&self.store, move |store| {
            // Held until the work ends, also if the asker has given up.
            let _turn = turn;
            examine(store, &question)
        })
        .await;
        let failed = |error: &dyn std::fmt::Display| {
            log::warn!(target: LOG, "Not signing a receipt: {error}");
            Reason::Failed
        };
        let (height, time) = (examined.map_err(|error| failed(&error))??, Timestamp::current().as_millis());
        let message = Statement::message(self.own, body, height, time);
        let signed = self.network.sign_with_local_identity(message.into()).map_err(|error| failed(&error))?;
        let signature =
            NodeSignature(signed.bytes.try_into().map_err(|_| failed(&"the node key is of another kind"))?);
        Ok(Statement { peer_id: self.own, body, height, time, signature })
    }
}

/// Checks the question against the chain and the disk, and returns the finalized height at which it did.
fn examine(store: &Store, question: &Question) -> Result<Result<Height, Reason>, ChainError> {
    let view = store.chain();
    let finalized = view.tips().finalized;
    if !view.caught_up() || finalized.height < question.height {
        return Ok(Err(Reason::Behind));
    }
    let at = finalized.hash.into();
    let body = if had_heads(view, at, question)? {
        body(view, state_for(view, finalized, question.height), question)?
    } else {
        None
    };
    let Some(body) = body.filter(|body| body.hash() == question.body && body.check().is_ok()) else {
        return Ok(Err(Reason::Differs));
    };
    let mut dead = HashSet::from_iter(body.erasures().map(|erased| erased.content));
    // The body does not name what it only counts, so no dead content at all may be on the disk.
    if body.proposals.is_some() {
        dead.extend(store.dead_on_disk()?);
    }
    let remains = store.find_remains(&dead)?;
    for path in remains.iter().take(NAMED_FILES) {
        log::warn!(target: LOG, "Not signing a receipt: {path:?} is not the store's file or is unreadable, and may hold erased content. Erase it, as with `shred -u`");
    }
    Ok(if remains.is_empty() { Ok(finalized.height) } else { Err(Reason::Holds) })
}

/// Picks the block whose state gives the body. That is the question's own, so that an owner who keeps changing a record
/// cannot keep every body from matching. An old one gives way to the last final block, or the node would sign what is
/// no longer so.
fn state_for(view: &View, finalized: BlockRef, height: Height) -> H256 {
    let own = view.client.hash(height).ok().flatten().filter(|_| finalized.height - height <= FRESH_BLOCKS);
    own.filter(|own| view.api_version(*own).is_ok()).unwrap_or(finalized.hash.into())
}

/// Whether the two logs ended where the question says, at its height. That block's state may be pruned by now.
fn had_heads(
    view: &View,
    at: H256,
    Question { height, history, authority, .. }: &Question,
) -> Result<bool, ChainError> {
    let api = view.client.runtime_api();
    let ends_there = |length: u64, height_of: &dyn Fn(u64) -> Result<Option<Height>, ChainError>| {
        let last = length.checked_sub(1).map(height_of).transpose()?.flatten();
        Ok::<_, ChainError>(
            last.is_none_or(|last| last <= *height) && height_of(length)?.is_none_or(|next| next > *height),
        )
    };
    Ok(api.history_hash(at, history.length)? == Some(history.hash)
        && api.authority_hash(at, authority.length)? == Some(authority.hash)
        && ends_there(history.length, &|index| Ok(api.history(at, index, 1)?.first().map(|entry| entry.height)))?
        && ends_there(authority.length, &|index| {
            Ok(api.authority_log(at, index, 1)?.first().map(|entry| entry.height))
        })?)
}

/// `None` if the chain cannot tell of one of the records, or tells more than a receipt holds.
fn body(view: &View, at: H256, question: &Question) -> Result<Option<Body<AccountId>>, ChainError> {
    let Question { height, history, authority, records: ref ids, .. } = *question;
    let (mut nodes, mut records, mut erasures) = (Vec::new(), Vec::new(), 0);
    while records.len() < ids.len() {
        let wanted = ids[records.len()..].iter().take(PAGE as usize).copied().collect();
        let page = view.client.runtime_api().fates(at, wanted)?;
        erasures +=
            page.iter().flat_map(|record| &record.erasures).filter(|it| it.cause != Cause::DroppedProposal).count();
        if page.is_empty() || erasures > MAX_ERASURES {
            return Ok(None);
        }
        records.extend(page);
    }
    loop {
        let page = view.client.runtime_api().listings(at, nodes.len() as u64, PAGE)?;
        if page.is_empty() {
            let chain = ChainId(view.client.info().genesis_hash.0);
            let (lapses, proposals) = (lapses(view, at, ids)?, proposals(view, at, ids)?);
            let losses = losses(&view.client, at)?;
            return Ok(Some(
                Body { chain, height, history, authority, nodes, records, lapses, losses, proposals }.condensed(),
            ));
        }
        nodes.extend(page);
    }
}

fn lapses(view: &View, at: H256, records: &[RecordId]) -> Result<Vec<RetentionExpiry>, ChainError> {
    if view.api_version(at)? < 4 {
        return Ok(Vec::new());
    }
    let pages = records.chunks(PAGE as usize).map(|page| view.client.runtime_api().lapses(at, page.into()));
    Ok(pages.collect::<Result<Vec<_>, _>>()?.concat())
}

fn proposals(view: &View, at: H256, records: &[RecordId]) -> Result<Option<ProposalTally>, ChainError> {
    if view.api_version(at)? < 6 {
        return Ok(None);
    }
    let pages = records.chunks(PAGE as usize).map(|page| view.client.runtime_api().proposal_tally(at, page.into()));
    Ok(ProposalTally::sum(pages.collect::<Result<Vec<_>, _>>()?))
}
