//! What nodes tell each other every few seconds, admitted or not: that one is a validator's, where the other listens,
//! and who has been wiped.

use super::{
    address_book::AddressBook,
    admission::Admission,
    names::{node_id, protocol_name},
};
use crate::{
    folder::{self, ChainFolder},
    types::{Network, SyncService},
};
use cdedit_primitives::{
    ledger::{NodeId, Wipe},
    pch::ChainId,
    receipt::WipeStatement,
};
use cdedit_runtime::opaque::Block;
use codec::{Decode, DecodeAll, Encode};
use futures::{StreamExt, stream::FuturesUnordered};
use sc_network::{
    IfDisconnected, Multiaddr, NetworkBackend, PeerId,
    config::{FullNetworkConfiguration, MultiaddrWithPeerId},
    multiaddr::Protocol,
    request_responses::{IncomingRequest, OutgoingResponse},
};
use sp_core::{H256, Pair, crypto::key_types::GRANDPA, ed25519};
use sp_keystore::KeystorePtr;
use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
    time::{Duration, Instant},
};

/// The protocol's name and version. On the wire, the genesis hash comes before it.
pub const PROTOCOL: &str = "cdedit/greeting/1";
pub(super) const MAX_MESSAGE_BYTES: u64 = 64 << 10;
const TIMEOUT: Duration = Duration::from_secs(10);
const QUEUED_REQUESTS: usize = 64;
const MOST_ADDRESSES: usize = 16;

const POLL: Duration = Duration::from_millis(500);
/// How soon a peer is greeted again, if this node syncs with it and has had its reply, and if not.
const INTERVALS: (Duration, Duration) = (Duration::from_secs(10), Duration::from_secs(2));

#[derive(Encode, Decode)]
struct Greeting {
    /// A validator's GRANDPA key, and its signature on [`claim`].
    credential: Option<(ed25519::Public, ed25519::Signature)>,
    /// The sender's own wipe.
    wipe: Option<Wipe>,
}

#[derive(Encode, Decode)]
struct Reply {
    /// Where the node listens.
    addresses: Vec<String>,
    /// The asker's own wipe if it has signed one, or else those that the CA has yet to record.
    wipes: Vec<(NodeId, Wipe)>,
}

/// The greeting with which a node says that it is wiped.
pub fn farewell(wipe: Wipe) -> Vec<u8> {
    Greeting { credential: None, wipe: Some(wipe) }.encode()
}

/// `"/<genesis hash>/cdedit/greeting/1" ‖ peer id`. It is longer than any vote that the same key signs.
fn claim(genesis: H256, peer: &PeerId) -> Vec<u8> {
    [protocol_name(genesis, PROTOCOL).into_bytes(), peer.to_bytes()].concat()
}

/// Adds the protocol to the network, and returns the greetings that will arrive.
pub fn register<N: NetworkBackend<Block, H256>>(
    genesis: H256,
    network: &mut FullNetworkConfiguration<Block, H256, N>,
) -> async_channel::Receiver<IncomingRequest> {
    let (sender, requests) = async_channel::bounded(QUEUED_REQUESTS);
    let (name, bytes) = (protocol_name(genesis, PROTOCOL).into(), MAX_MESSAGE_BYTES);
    network.add_request_response_protocol(N::request_response_config(
        name,
        Vec::new(),
        bytes,
        bytes,
        TIMEOUT,
        Some(sender),
    ));
    requests
}

#[derive(Clone)]
pub struct Greeter {
    pub genesis: H256,
    pub own: NodeId,
    pub network: Network,
    pub sync: Arc<SyncService>,
    pub admission: Arc<Admission>,
    /// A validator's keystore.
    pub keys: Option<KeystorePtr>,
}

impl Greeter {
    /// Answers whoever greets.
    pub async fn serve(self, requests: async_channel::Receiver<IncomingRequest>) {
        while let Ok(IncomingRequest { peer, payload, pending_response }) = requests.recv().await {
            let result = self.answer(peer, &payload).map(|reply| reply.encode()).ok_or(());
            // The peer may have gone.
            let _ = pending_response.send(OutgoingResponse {
                result,
                reputation_changes: Vec::new(),
                sent_feedback: None,
            });
        }
    }

    /// Greets the peers, until it learns that this node's own key has signed a wipe. It then saves that statement.
    pub async fn greet(self, folder: ChainFolder, mut book: AddressBook, named: Vec<MultiaddrWithPeerId>) {
        let named_at = |peer| named.iter().filter(move |it| it.peer_id == peer).map(|it| it.multiaddr.clone());
        // When each peer's last greeting ended, and whether with a reply. `None` while one is under way.
        let mut last = HashMap::<PeerId, Option<(Instant, bool)>>::new();
        let (mut greetings, mut poll) = (FuturesUnordered::new(), tokio::time::interval(POLL));
        let wipe = loop {
            tokio::select! {
                _ = poll.tick() => {
                    if let Some(wipe) = self.admission.wipe_of(&self.own) {
                        break wipe;
                    }
                    book.forget(|peer| node_id(peer).is_some_and(|node| self.admission.is_retired(&node)));
                    greetings.extend(self.due(&mut last).await.into_iter().map(|peer| self.call(peer)));
                }
                Some((peer, reply)) = greetings.next() => {
                    last.insert(peer, Some((Instant::now(), reply.is_some())));
                    let Some(Reply { addresses, wipes }) = reply else { continue };
                    if let Some(wipe) = self.own_among(&wipes) {
                        break wipe;
                    }
                    if self.admission.admits(&peer) {
                        let told = addresses.iter().take(MOST_ADDRESSES).filter_map(|address| address.parse().ok());
                        book.set(peer, named_at(peer).chain(told).collect());
                        wipes.into_iter().for_each(|(node, wipe)| self.admission.add_wipe(node, wipe));
                    }
                }
            }
        };
        log::error!("This node's key has signed a wipe, so the node stops and erases its store");
        let statement = WipeStatement::new(self.chain(), self.own, wipe);
        if let Err(error) = folder::replace(&folder.wipe_statement(), &statement.to_json()) {
            log::error!("The store is not erased: {error}. Run `cdedit-node wipe`");
        }
    }

    fn chain(&self) -> ChainId {
        ChainId(self.genesis.0)
    }

    fn own_among(&self, wipes: &[(NodeId, Wipe)]) -> Option<Wipe> {
        let (_, wipe) = wipes.iter().find(|(node, _)| *node == self.own)?;
        wipe.is_signed_by(self.chain(), self.own).then_some(*wipe)
    }

    fn answer(&self, peer: PeerId, mut request: &[u8]) -> Option<Reply> {
        let (Greeting { credential, wipe }, node) = (Greeting::decode_all(&mut request).ok()?, node_id(&peer)?);
        if let Some((key, signature)) = credential
            && ed25519::Pair::verify(&signature, claim(self.genesis, &peer), &key)
        {
            self.admission.add_validator(key.into(), peer);
        }
        if let Some(wipe) = wipe {
            self.admission.add_wipe(node, wipe);
        }
        if let Some(wipe) = self.admission.wipe_of(&node) {
            return Some(Reply { addresses: Vec::new(), wipes: vec![(node, wipe)] });
        }
        let addresses = self.network.external_addresses().into_iter().chain(self.network.listen_addresses());
        let bare =
            |address: Multiaddr| Multiaddr::from_iter(address.iter().filter(|it| !matches!(it, Protocol::P2p(_))));
        self.admission.admits(&peer).then(|| Reply {
            addresses: addresses.take(MOST_ADDRESSES).map(|address| bare(address).to_string()).collect(),
            wipes: self.admission.unrecorded_wipes(),
        })
    }

    /// The peers whose turn has come, which are noted as under way.
    async fn due(&self, last: &mut HashMap<PeerId, Option<(Instant, bool)>>) -> Vec<PeerId> {
        let synced: HashSet<_> = self.sync.peers_info().await.into_iter().flatten().map(|(peer, _)| peer).collect();
        let mut peers = &synced | &self.admission.contacts();
        peers.remove(&self.network.local_peer_id());
        last.retain(|peer, ended| ended.is_none() || peers.contains(peer));
        peers.retain(|peer| match last.get(peer) {
            Some(Some((ended, true))) if synced.contains(peer) => ended.elapsed() > INTERVALS.0,
            Some(Some((ended, _))) => ended.elapsed() > INTERVALS.1,
            Some(None) => false,
            None => true,
        });
        last.extend(peers.iter().map(|peer| (*peer, None)));
        peers.into_iter().collect()
    }

    async fn call(&self, peer: PeerId) -> (PeerId, Option<Reply>) {
        let (name, greeting) =
            (protocol_name(self.genesis, PROTOCOL), Greeting { credential: self.credential(), wipe: None });
        let request = self.network.request(peer, name.into(), greeting.encode(), None, IfDisconnected::TryConnect);
        let reply = tokio::time::timeout(2 * TIMEOUT, request).await.ok().and_then(Result::ok);
        (peer, reply.and_then(|(reply, _)| Reply::decode_all(&mut &reply[..]).ok()))
    }

    fn credential(&self) -> Option<(ed25519::Public, ed25519::Signature)> {
        let keys = self.keys.as_ref()?;
        let key =
            keys.ed25519_public_keys(GRANDPA).into_iter().find(|key| self.admission.is_voter(&(*key).into()))?;
        Some((key, keys.ed25519_sign(GRANDPA, &key, &claim(self.genesis, &self.network.local_peer_id())).ok()??))
    }
}
