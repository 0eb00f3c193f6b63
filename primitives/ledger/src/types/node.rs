//! The CA's list of the nodes that may hold content.

use super::*;
use alloc::{string::String, vec::Vec};
use cdedit_crypto::{
    hashing::{Label, hash},
    pch::ChainId,
    text::is_hidden,
};
use core::{fmt, str::FromStr};
use ed25519_zebra::VerificationKey;

/// What libp2p puts before an Ed25519 key to make a peer id of it.
const PEER_ID_PREFIX: [u8; 6] = [0x00, 0x24, 0x08, 0x01, 0x12, 0x20];
const NAME_BYTES: u32 = 64;

/// A position in the list of nodes, from 0.
pub type ListingIndex = u64;

/// The public half of a node key. As text it is the node's peer id.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct NodeId(pub [u8; 32]);

byte_string! {
    /// An Ed25519 signature under a node key.
    NodeSignature, 64
}

/// The text is not a peer id, or not a valid name for a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum ParseNodeError {
    #[error("expected a peer id such as 12D3KooW…: copy it whole from the node's status")]
    NotAPeerId,
    #[error("a node's name is 1 to {NAME_BYTES} bytes of visible text, with no space at either end")]
    BadName,
}

impl NodeId {
    /// The key in the bytes of a peer id, if that is of an Ed25519 key, as every Substrate node's is.
    pub fn from_peer_id(bytes: &[u8]) -> Option<Self> {
        bytes.strip_prefix(&PEER_ID_PREFIX)?.try_into().ok().map(Self)
    }

    /// Whether its node key made this signature, by the rules of ZIP 215.
    pub fn has_signed(&self, message: &[u8], signature: &NodeSignature) -> bool {
        VerificationKey::try_from(self.0).and_then(|key| key.verify(&signature.0.into(), message)).is_ok()
    }
}

impl fmt::Display for NodeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&bs58::encode([&PEER_ID_PREFIX[..], &self.0].concat()).into_string())
    }
}

impl fmt::Debug for NodeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "NodeId({self})")
    }
}

impl FromStr for NodeId {
    type Err = ParseNodeError;

    fn from_str(text: &str) -> Result<Self, ParseNodeError> {
        let mut bytes = [0; PEER_ID_PREFIX.len() + 32];
        let length = bs58::decode(text.trim()).onto(&mut bytes).map_err(|_| ParseNodeError::NotAPeerId)?;
        Self::from_peer_id(&bytes[..length]).ok_or(ParseNodeError::NotAPeerId)
    }
}

serde_as_text!(NodeId);

/// What people call a node. It is public and permanent.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct NodeName(BoundedVec<u8, ConstU32<NAME_BYTES>>);

impl NodeName {
    /// The most bytes that a name has.
    pub const MAX_BYTES: u32 = NAME_BYTES;

    /// Whether a decoded name is one that could have been parsed.
    pub fn is_valid(&self) -> bool {
        str::from_utf8(&self.0).is_ok_and(|text| text.parse().as_ref() == Ok(self))
    }
}

impl FromStr for NodeName {
    type Err = ParseNodeError;

    fn from_str(text: &str) -> Result<Self, ParseNodeError> {
        let is_visible = !text.is_empty() && text.trim() == text && !text.contains(is_hidden);
        Vec::from(text).try_into().ok().filter(|_| is_visible).map(Self).ok_or(ParseNodeError::BadName)
    }
}

impl fmt::Display for NodeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&String::from_utf8_lossy(&self.0))
    }
}

serde_as_text!(NodeName);

/// One period during which a node is on the list. A node that comes back gets another listing.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Listing {
    /// The node.
    #[serde(rename = "peer_id")]
    pub node: NodeId,
    /// Its name.
    pub name: NodeName,
    /// When the CA added it.
    pub joined: Dated,
    /// When the CA removed it.
    pub left: Option<Dated>,
    /// The latest wipe of a node that has left for good. Only the node's last listing has it.
    pub wipe: Option<RecordedWipe>,
}

/// A node's signed claim that it has erased its whole store, and destroys its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Wipe {
    /// Its clock at that moment.
    pub time: Moment,
    /// Its signature on [`Wipe::message`].
    pub signature: NodeSignature,
}

impl Wipe {
    /// `H(chain ‖ node ‖ time)`
    pub fn message(chain: ChainId, node: NodeId, time: Moment) -> [u8; 32] {
        hash(Label::WIPE, &[&(chain, node, time).encode()])
    }

    /// Whether this node signed the wipe for this chain.
    pub fn is_signed_by(&self, chain: ChainId, node: NodeId) -> bool {
        node.has_signed(&Self::message(chain, node, self.time), &self.signature)
    }
}

/// A wipe that the CA has put on record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RecordedWipe {
    /// What the node signed.
    pub statement: Wipe,
    /// When the chain recorded it.
    pub recorded: Dated,
}

/// The CA's declaration that a node's key is lost, so that the node will never sign a statement or a wipe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Loss {
    /// The node, which has left for good.
    #[serde(rename = "peer_id")]
    pub node: NodeId,
    /// When the chain recorded the declaration.
    pub recorded: Dated,
}

worded_enum! {
    /// How far the list lets a node share in content, from least to most.
    NodeStanding {
        /// The list has entries, and the node is not on it. It gets no content, and takes no upload.
        Unlisted = 0, "unlisted";
        /// No node has ever been listed. Peers share public content, and no envelope.
        NoList = 1, "no-list";
        /// It is on the list, and gets all content.
        Listed = 2, "listed";
    }
}

impl NodeStanding {
    /// The standing of `node`, given who is on the list: `None` while that has never had an entry.
    pub fn of(node: Option<NodeId>, present: Option<&[NodeId]>) -> Self {
        match present {
            None => Self::NoList,
            Some(nodes) if node.is_some_and(|node| nodes.contains(&node)) => Self::Listed,
            Some(_) => Self::Unlisted,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_id_is_its_peer_id_as_text() {
        // The node key 00…01.
        let text = "12D3KooWEyoppNCUx8Yx66oV9fJnriXwCcXwDDUA2kj6vnc6iDEp";
        let node: NodeId = text.parse().unwrap();
        assert_eq!(hex::encode(node.0), "4cb5abf6ad79fbf5abbccafcc269d85cd2651ed4b885b5869f241aedf0a5ba29");
        assert_eq!(node.to_string(), text);
        for bad in ["", &text[1..], &text[..51], &format!("{text}1"), &text.replace('E', "0"), &"1".repeat(999)] {
            assert_eq!(bad.parse::<NodeId>(), Err(ParseNodeError::NotAPeerId), "{bad}");
        }
    }

    #[test]
    fn a_name_is_short_visible_text() {
        for good in ["a", "St. Mary's \"North\" <1>", &"ü".repeat(32)] {
            assert_eq!(
                good.parse::<NodeName>().map(|name| (name.is_valid(), name.to_string())),
                Ok((true, good.into()))
            );
        }
        for bad in ["", " a", "a\n", "a\u{1b}[2Jb", "a\u{202e}b", &"a".repeat(65)] {
            assert_eq!(bad.parse::<NodeName>(), Err(ParseNodeError::BadName), "{bad:?}");
        }
        assert!(!NodeName::decode(&mut &[4, 0xff][..]).unwrap().is_valid());
    }
}
