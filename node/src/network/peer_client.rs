//! A client that asks a stopped node's peers, under that node's key.
//!
//! It listens nowhere, syncs nothing and answers nobody.

use super::{greeting, names::protocol_name};
use cdedit_store::confirmation;
use futures::StreamExt;
use litep2p::{
    Litep2p,
    config::ConfigBuilder,
    protocol::request_response::{self, DialOptions, RequestResponseEvent, RequestResponseHandle},
    transport::{tcp, websocket},
};
use sc_network::{
    PeerId,
    config::{MultiaddrWithPeerId, ed25519::Keypair},
    multiaddr::Protocol,
};
use sp_core::H256;
use std::{collections::HashMap, time::Duration};
use tokio::runtime::Handle;

/// Long enough for a peer to read the files that one request names.
const TIMEOUT: Duration = Duration::from_secs(60);

pub struct PeerClient {
    runtime: Handle,
    peers: Vec<PeerId>,
    protocols: HashMap<&'static str, RequestResponseHandle>,
}

impl PeerClient {
    pub fn new(
        runtime: Handle,
        genesis: H256,
        key: Keypair,
        addresses: Vec<MultiaddrWithPeerId>,
    ) -> Result<Self, String> {
        let _context = runtime.enter();
        let mut config = ConfigBuilder::new()
            .with_keypair(key.into())
            .with_tcp(tcp::config::Config { listen_addresses: Vec::new(), ..Default::default() })
            .with_websocket(websocket::config::Config { listen_addresses: Vec::new(), ..Default::default() });
        // litep2p would ask a public resolver, and fails where the system has none.
        let is_named = |address: &MultiaddrWithPeerId| {
            !matches!(address.multiaddr.iter().next(), Some(Protocol::Ip4(_) | Protocol::Ip6(_)))
        };
        if addresses.iter().any(is_named) {
            config = config.with_system_resolver();
        }
        let mut protocols = HashMap::new();
        for protocol in [confirmation::PROTOCOL, greeting::PROTOCOL] {
            let (registration, handle) =
                request_response::ConfigBuilder::new(protocol_name(genesis, protocol).into())
                    .with_max_size(greeting::MAX_MESSAGE_BYTES as usize)
                    .with_timeout(TIMEOUT)
                    .build();
            config = config.with_request_response_protocol(registration);
            protocols.insert(protocol, handle);
        }
        let mut network =
            Litep2p::new(config.build()).map_err(|error| format!("cannot call the peers: {error}"))?;
        let mut peers = Vec::new();
        for address in addresses {
            let peer = address.peer_id;
            network.add_known_address(peer.into(), std::iter::once(address.concat().into()));
            peers.extend((!peers.contains(&peer)).then_some(peer));
        }
        runtime.spawn(async move { while network.next_event().await.is_some() {} });
        Ok(Self { runtime: runtime.clone(), peers, protocols })
    }

    pub fn peers(&self) -> Vec<PeerId> {
        self.peers.clone()
    }

    /// `None` if the peer is not reached, or refuses.
    pub fn ask(&mut self, peer: PeerId, protocol: &str, request: Vec<u8>) -> Option<Vec<u8>> {
        let handle = self.protocols.get_mut(protocol)?;
        let reply = async {
            let sent = handle.send_request(peer.into(), request, DialOptions::Dial).await.ok()?;
            loop {
                match handle.next().await? {
                    RequestResponseEvent::ResponseReceived { request_id, response, .. } if request_id == sent => {
                        return Some(response);
                    }
                    RequestResponseEvent::RequestFailed { request_id, .. } if request_id == sent => return None,
                    RequestResponseEvent::RequestReceived { request_id, .. } => handle.reject_request(request_id),
                    _ => {}
                }
            }
        };
        self.runtime.block_on(async { tokio::time::timeout(TIMEOUT, reply).await.ok()? })
    }
}
