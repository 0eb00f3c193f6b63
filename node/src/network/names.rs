//! How the chain's names for things are spelt on the network.

use cdedit_primitives::ledger::NodeId;
use sc_network::PeerId;
use sp_core::H256;

/// `None` for a peer whose key is not an Ed25519 key, as that of every node is.
pub fn node_id(peer: &PeerId) -> Option<NodeId> {
    NodeId::from_peer_id(&peer.to_bytes())
}

pub fn peer_id(node: &NodeId) -> Option<PeerId> {
    PeerId::from_ed25519(&node.0)
}

/// One of this node's protocols, as it is named on one chain.
pub fn protocol_name(genesis: H256, protocol: &str) -> String {
    format!("/{genesis:x}/{protocol}")
}
