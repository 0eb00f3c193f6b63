//! Carries the store's replication messages over a request-response protocol.

use super::{Store, blocking};
use crate::service::Network;
use cdedit_primitives::ledger::ContentId;
use cdedit_runtime::opaque::Block;
use cdedit_store::{
    Error, LOG,
    replication::{self, Fetch, MAX_REPLY_BYTES, MAX_REQUEST_BYTES},
};
use futures::{StreamExt, future::join_all, stream::FuturesUnordered};
use rand::seq::SliceRandom;
use sc_network::{
    IfDisconnected, NetworkBackend, PeerId, ProtocolName, ReputationChange,
    config::FullNetworkConfiguration,
    request_responses::{IncomingRequest, OutgoingResponse},
};
use sp_core::H256;
use std::{
    collections::HashSet,
    sync::Arc,
    time::{Duration, Instant},
};

const REQUEST_TIMEOUT: Duration = Duration::from_secs(20);
/// How long a count of replicas waits for a peer.
const COUNT_TIMEOUT: Duration = Duration::from_secs(3);
/// How long a peer is left alone after a fetch from it failed.
const REST: Duration = Duration::from_secs(5);
/// How often the fetcher looks for new work.
const POLL: Duration = Duration::from_millis(100);
const QUEUED_REQUESTS: usize = 64;
const CONCURRENT_ANSWERS: usize = 4;

/// An honest peer checks a file before it sends it, so this is enough for a ban.
const WRONG_BYTES: ReputationChange = ReputationChange::new_fatal("Wrong content");
const MALFORMED: ReputationChange = ReputationChange::new(-(1 << 28), "Malformed content message");

/// The protocol, between its registration and the start of the network.
pub struct Protocol {
    pub(super) name: ProtocolName,
    pub(super) requests: async_channel::Receiver<IncomingRequest>,
}

impl Protocol {
    pub fn register<N: NetworkBackend<Block, H256>>(
        genesis: H256,
        network: &mut FullNetworkConfiguration<Block, H256, N>,
    ) -> Self {
        let name = ProtocolName::from(format!("/{genesis:x}/{}", replication::PROTOCOL));
        let (sender, requests) = async_channel::bounded(QUEUED_REQUESTS);
        network.add_request_response_protocol(N::request_response_config(
            name.clone(),
            Vec::new(),
            MAX_REQUEST_BYTES,
            MAX_REPLY_BYTES,
            REQUEST_TIMEOUT,
            Some(sender),
        ));
        Self { name, requests }
    }
}

/// What an error costs the peer whose message led to it, if it is the peer's fault.
fn penalty(error: &Error) -> Option<ReputationChange> {
    match error {
        Error::WrongBytes(_) => Some(WRONG_BYTES),
        Error::Malformed | Error::TooManyIds(_) => Some(MALFORMED),
        _ => None,
    }
}

/// Answers peers' requests.
pub async fn serve(store: Arc<Store>, requests: async_channel::Receiver<IncomingRequest>) {
    let answer = |IncomingRequest { peer, payload, pending_response }| {
        blocking(&store, move |store| {
            let reply = store.answer(&payload);
            let error =
                reply.as_ref().err().inspect(|error| log::debug!(target: LOG, "Not answering {peer}: {error}"));
            let reputation_changes = error.and_then(penalty).into_iter().collect();
            let response =
                OutgoingResponse { result: reply.map_err(drop), reputation_changes, sent_feedback: None };
            // The peer may have gone.
            let _ = pending_response.send(response);
        })
    };
    requests.for_each_concurrent(CONCURRENT_ANSWERS, answer).await;
}

/// The store, and the means to ask other nodes' stores.
#[derive(Clone)]
pub struct Peers {
    pub store: Arc<Store>,
    pub network: Network,
    pub protocol: ProtocolName,
}

impl Peers {
    /// Fetches what the store lacks, for ever, with one request to each peer at a time.
    pub async fn fetch(self) {
        let mut busy = HashSet::new();
        let mut fetches = FuturesUnordered::new();
        loop {
            let mut idle = self.connected().await;
            idle.retain(|peer| !busy.contains(peer));
            idle.shuffle(&mut rand::thread_rng());
            let started = blocking(&self.store, |store| {
                let start = |peer| Some((peer, store.start_fetch(&peer, Instant::now())?));
                idle.into_iter().filter_map(start).collect::<Vec<_>>()
            });
            for (peer, fetch) in started.await {
                busy.insert(peer);
                fetches.push(self.fetch_from(peer, fetch));
            }
            tokio::select! {
                Some(peer) = fetches.next() => drop(busy.remove(&peer)),
                () = tokio::time::sleep(POLL) => {}
            }
        }
    }

    /// Returns the peer when it may be asked again.
    async fn fetch_from(&self, peer: PeerId, fetch: Fetch) -> PeerId {
        let reply = self.request(peer, fetch.request()).await;
        let replied = reply.is_some();
        let outcome = blocking(&self.store, move |store| store.finish_fetch(fetch, reply.as_deref())).await;
        if let Err(error) = &outcome {
            self.report(peer, error);
        }
        if !replied || outcome.is_err() {
            tokio::time::sleep(REST).await;
        }
        peer
    }

    /// For each id, how many peers say that they hold it.
    pub async fn count_holders(&self, ids: &[ContentId]) -> Vec<u32> {
        let ask = |peer| async move {
            let request = self.request(peer, replication::holds_request(ids));
            let reply = tokio::time::timeout(COUNT_TIMEOUT, request).await.ok()??;
            replication::holds_reply(&reply, ids.len()).inspect_err(|error| self.report(peer, error)).ok()
        };
        let replies: Vec<_> =
            join_all(self.connected().await.into_iter().map(ask)).await.into_iter().flatten().collect();
        (0..ids.len()).map(|position| replies.iter().map(|holds| u32::from(holds[position])).sum()).collect()
    }

    async fn connected(&self) -> Vec<PeerId> {
        let peers = self.store.chain().sync.peers_info().await.unwrap_or_default();
        peers.into_iter().filter(|(_, info)| !info.roles.is_light()).map(|(peer, _)| peer).collect()
    }

    async fn request(&self, peer: PeerId, request: Vec<u8>) -> Option<Vec<u8>> {
        let reply =
            self.network.request(peer, self.protocol.clone(), request, None, IfDisconnected::ImmediateError);
        let (reply, _) =
            reply.await.inspect_err(|error| log::debug!(target: LOG, "No reply from {peer}: {error}")).ok()?;
        Some(reply)
    }

    fn report(&self, peer: PeerId, error: &Error) {
        log::warn!(target: LOG, "Replication from {peer} failed: {error}");
        if let Some(cost) = penalty(error) {
            self.network.report_peer(peer, cost);
        }
    }
}
