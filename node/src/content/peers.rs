//! Asks other nodes for content, and how many of them hold it.

use super::{
    Store, blocking,
    protocols::{ProtocolNames, penalty, sync_peers},
    view::NodeList,
};
use crate::types::Network;
use cdedit_primitives::ledger::{ContentId, NodeId, NodeStanding};
use cdedit_store::{
    Error, LOG,
    pieces::{Pace, Transfer},
    replicas,
};
use codec::Encode;
use futures::{StreamExt, future::join_all, stream::FuturesUnordered};
use rand::seq::SliceRandom;
use sc_network::{IfDisconnected, PeerId, ProtocolName};
use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
    time::{Duration, Instant},
};

/// How long a count of replicas waits for a peer.
const COUNT_TIMEOUT: Duration = Duration::from_secs(3);
/// How long a peer is left alone after a fetch from it failed.
const REST: Duration = Duration::from_secs(2);
/// How often the fetcher looks for new work.
const POLL: Duration = Duration::from_millis(100);

/// The store, and the means to ask other nodes' stores.
#[derive(Clone)]
pub struct Peers {
    pub store: Arc<Store>,
    pub network: Network,
    pub names: ProtocolNames,
    pub own: NodeId,
}

impl Peers {
    /// Fetches what the store lacks, for ever, with one request to each peer at a time.
    pub async fn fetch(self) {
        let (mut busy, mut paces) = (HashSet::new(), HashMap::<PeerId, Pace>::new());
        let (mut transfers, mut list) = (FuturesUnordered::new(), None);
        loop {
            let mut idle = sync_peers(&self.store).await;
            paces.retain(|peer, _| idle.contains(peer));
            idle.retain(|peer| !busy.contains(peer));
            idle.shuffle(&mut rand::thread_rng());
            let idle =
                Vec::from_iter(idle.into_iter().map(|peer| (peer, paces.get(&peer).copied().unwrap_or_default())));
            let (own, known, started) = (self.own, list.take(), Instant::now());
            let plan = blocking(&self.store, move |store| {
                let (list, may_fetch) = follow_list(store, own, known);
                let start = |(peer, pace)| Some((peer, pace, store.start_transfer(&peer, pace, started)?));
                (list, idle.into_iter().filter(|_| may_fetch).filter_map(start).collect::<Vec<_>>())
            });
            let (now_listed, planned) = plan.await;
            list = now_listed;
            for (peer, pace, transfer) in planned {
                busy.insert(peer);
                transfers.push(self.transfer(peer, pace, transfer));
            }
            tokio::select! {
                Some((peer, pace)) = transfers.next() => {
                    busy.remove(&peer);
                    paces.insert(peer, pace);
                }
                () = tokio::time::sleep(POLL) => {}
            }
        }
    }

    /// Returns the peer when it may be asked again, with the pace for that.
    async fn transfer(&self, peer: PeerId, pace: Pace, transfer: Transfer<PeerId>) -> (PeerId, Pace) {
        let sent = Instant::now();
        let reply = self.request(peer, &self.names.pieces, transfer.request()).await;
        let next_pace = reply.as_ref().map(|bytes| pace.after(bytes.len(), sent.elapsed()));
        let outcome = blocking(&self.store, move |store| store.finish_transfer(transfer, reply.as_deref()));
        let outcome = outcome.await.inspect_err(|error| self.report(peer, error));
        if next_pace.is_none() || outcome.is_err() {
            tokio::time::sleep(REST).await;
        }
        (peer, next_pace.unwrap_or_default())
    }

    /// For each id, how many peers say that they hold it. Those that the list leaves out do not count.
    pub async fn count_holders(&self, ids: &[ContentId]) -> Vec<u32> {
        let ask = |peer| async move {
            let request = self.request(peer, &self.names.replicas, ids.encode());
            let reply = tokio::time::timeout(COUNT_TIMEOUT, request).await.ok()??;
            replicas::read_reply(&reply, ids.len()).inspect_err(|error| self.report(peer, error)).ok()
        };
        let peers = sync_peers(&self.store).await;
        let counted = blocking(&self.store, |store| {
            let counts =
                |peer: &PeerId| store.chain().standing_of_peer(peer).is_ok_and(|it| it != NodeStanding::Unlisted);
            Vec::from_iter(peers.into_iter().filter(counts))
        });
        let replies: Vec<_> = join_all(counted.await.into_iter().map(ask)).await.into_iter().flatten().collect();
        (0..ids.len()).map(|position| replies.iter().map(|holds| u32::from(holds[position])).sum()).collect()
    }

    /// Returns the reply, or `None` if the peer refuses or the link breaks.
    pub(super) async fn request(&self, peer: PeerId, protocol: &ProtocolName, request: Vec<u8>) -> Option<Vec<u8>> {
        let reply = self.network.request(peer, protocol.clone(), request, None, IfDisconnected::ImmediateError);
        let reply = reply.await.inspect_err(|error| log::debug!(target: LOG, "No reply from {peer}: {error}"));
        reply.ok().map(|(bytes, _)| bytes)
    }

    fn report(&self, peer: PeerId, error: &Error) {
        log::warn!(target: LOG, "Replication from {peer} failed: {error}");
        if let Some(cost) = penalty(error) {
            self.network.report_peer(peer, cost);
        }
    }
}

/// Returns the finalized list of nodes, and whether this node may fetch. What was refused under the
/// `known` list may be given under another.
fn follow_list(store: &Store, own: NodeId, known: NodeList) -> (NodeList, bool) {
    let Ok([_, list]) = store.chain().node_lists() else { return (known, false) };
    let may_fetch = NodeStanding::of(Some(own), list.as_deref()) != NodeStanding::Unlisted;
    if list != known {
        store.hurry();
        if !may_fetch {
            log::warn!(target: LOG, "This node is not on the list of nodes, so it gets no content. The CA can run `cdedit ca node add {own} --name NAME`");
        }
    }
    (list, may_fetch)
}
