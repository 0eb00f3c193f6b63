//! Which peers this node syncs with.
//!
//! A development chain is open, and so is any other until its list of nodes has an entry. From then on a peer must be
//! listed, have left and not yet be wiped (it must go on erasing), be named by the operator, or prove that it is a
//! validator's: the chain knows validators by other keys, and the CA needs their votes to list them.
//!
//! The best block decides, so that a node can be let in while finality stalls. Content has a stricter rule of its own.

use super::{
    known_nodes::KnownNodes,
    names::{node_id, peer_id},
    wipes::Wipes,
};
use crate::{
    chain_spec,
    consensus::GrandpaRound,
    folder::ChainFolder,
    types::{Client, Network},
};
use cdedit_primitives::{
    ledger::{NodeId, Wipe},
    pch::ChainId,
};
use parking_lot::RwLock;
use sc_network::{
    PeerId,
    config::{NonReservedPeerMode, SetConfig},
};
use sc_service::Configuration;
use sp_blockchain::HeaderBackend;
use sp_consensus_grandpa::AuthorityId;
use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
    time::Duration,
};

const POLL: Duration = Duration::from_millis(500);

pub struct Admission {
    client: Arc<Client>,
    grandpa_round: GrandpaRound,
    is_development: bool,
    /// Whether the operator admits none but the `named` peers.
    is_reserved_only: bool,
    /// The reserved nodes, and the boot nodes unless only those count.
    named: HashSet<PeerId>,
    state: RwLock<State>,
}

struct State {
    known_nodes: KnownNodes,
    wipes: Wipes,
    /// The peer that has last proved to have each voter's key.
    validators: HashMap<AuthorityId, PeerId>,
}

impl State {
    fn wipe_of(&self, node: &NodeId) -> Option<Wipe> {
        self.known_nodes.nodes.get(node).copied().flatten().or_else(|| self.wipes.heard.get(node).copied())
    }

    fn is_retired(&self, node: &NodeId) -> bool {
        self.wipe_of(node).is_some() || self.known_nodes.lost.contains(node)
    }
}

impl Admission {
    pub fn new(config: &Configuration, client: Arc<Client>, grandpa_round: GrandpaRound) -> Result<Self, String> {
        let (peers, info) = (&config.network.default_peers_set, client.info());
        let is_reserved_only = peers.non_reserved_mode == NonReservedPeerMode::Deny;
        let boot_nodes = config.network.boot_nodes.iter().filter(|_| !is_reserved_only);
        let named = peers.reserved_nodes.iter().chain(boot_nodes).map(|node| node.peer_id).collect();
        let wipes = Wipes::open(&ChainFolder::of(config), ChainId(info.genesis_hash.0))?;
        let state = RwLock::new(State { known_nodes: KnownNodes::default(), wipes, validators: HashMap::new() });
        let is_development = chain_spec::is_development(&*config.chain_spec);
        let admission = Self { client, grandpa_round, is_development, is_reserved_only, named, state };
        admission.read_known_nodes();
        Ok(admission)
    }

    pub fn is_development(&self) -> bool {
        self.is_development
    }

    pub fn admits(&self, peer: &PeerId) -> bool {
        let state = self.state.read();
        let node = node_id(peer);
        let is_known = || {
            node.is_some_and(|node| state.known_nodes.nodes.contains_key(&node))
                || state.validators.values().any(|validator| validator == peer)
        };
        self.is_open(&state)
            || (!node.is_some_and(|node| state.is_retired(&node))
                && (self.named.contains(peer) || (!self.is_reserved_only && is_known())))
    }

    /// Whether the node has signed a wipe or lost its key. Either is for good, whatever the operator names.
    pub fn is_retired(&self, node: &NodeId) -> bool {
        self.state.read().is_retired(node)
    }

    /// Closes a network that has yet to start, if it is not open to everybody.
    pub fn configure(&self, peers: &mut SetConfig) {
        if self.admitted().is_some() {
            peers.non_reserved_mode = NonReservedPeerMode::Deny;
            peers.reserved_nodes.retain(|node| self.admits(&node.peer_id));
        }
    }

    /// Has the network sync with just the admitted peers, for ever.
    pub async fn enforce(self: Arc<Self>, network: Network) {
        let mut applied = self.admitted().map(|_| HashSet::new());
        let mut read_at = self.client.info().best_hash;
        loop {
            let mut admitted = self.admitted();
            if let Some(peers) = &mut admitted {
                peers.remove(&network.local_peer_id());
            }
            if admitted != applied {
                network.set_authorized_peers(admitted.clone().unwrap_or_else(|| self.named.clone()));
                if admitted.is_some() != applied.is_some() {
                    network.set_authorized_only(admitted.is_some());
                }
                applied = admitted;
            }
            tokio::time::sleep(POLL).await;
            let best = self.client.info().best_hash;
            if std::mem::replace(&mut read_at, best) != best {
                self.read_known_nodes();
            }
        }
    }

    /// The peers to greet, even while this node does not sync with them.
    pub(super) fn contacts(&self) -> HashSet<PeerId> {
        self.admitted().unwrap_or_else(|| self.named.clone())
    }

    pub(super) fn is_voter(&self, key: &AuthorityId) -> bool {
        self.state.read().known_nodes.voters.contains(key)
    }

    /// Notes that a peer has proved to have this key.
    pub(super) fn add_validator(&self, key: AuthorityId, peer: PeerId) {
        let mut state = self.state.write();
        if state.known_nodes.voters.contains(&key) {
            state.validators.insert(key, peer);
        }
    }

    pub(super) fn wipe_of(&self, node: &NodeId) -> Option<Wipe> {
        self.state.read().wipe_of(node)
    }

    /// Keys cost nothing, so only the wipe of a node that was listed is kept.
    pub(super) fn add_wipe(&self, node: NodeId, wipe: Wipe) {
        let mut state = self.state.write();
        if state.known_nodes.nodes.get(&node) == Some(&None) {
            state.wipes.add(node, wipe);
        }
    }

    /// The wipes that the CA has yet to record.
    pub(super) fn unrecorded_wipes(&self) -> Vec<(NodeId, Wipe)> {
        let state = self.state.read();
        let heard = state.wipes.heard.iter().map(|(node, wipe)| (*node, *wipe));
        heard.filter(|(node, _)| state.known_nodes.nodes.get(node) == Some(&None)).collect()
    }

    fn is_open(&self, state: &State) -> bool {
        self.is_development || (state.known_nodes.nodes.is_empty() && !self.is_reserved_only)
    }

    /// `None` for everybody.
    fn admitted(&self) -> Option<HashSet<PeerId>> {
        let state = self.state.read();
        let known = state.known_nodes.nodes.keys().filter_map(peer_id).chain(state.validators.values().copied());
        let candidates = (!self.is_open(&state)).then(|| Vec::from_iter(known.chain(self.named.iter().copied())));
        drop(state);
        Some(candidates?.into_iter().filter(|peer| self.admits(peer)).collect())
    }

    fn read_known_nodes(&self) {
        let mut known_nodes = match KnownNodes::read(&self.client, self.client.info().best_hash) {
            Ok(known_nodes) => known_nodes,
            // A node that syncs in bulk has blocks whose state has yet to come.
            Err(error) => return log::debug!("The list of nodes stays as it was: {error}"),
        };
        // Those who must still finalize the change that has replaced them.
        known_nodes.voters.extend(self.grandpa_round.votes().into_iter().map(|(key, _)| key));
        let mut state = self.state.write();
        state.validators.retain(|key, _| known_nodes.voters.contains(key));
        state.known_nodes = known_nodes;
    }
}
