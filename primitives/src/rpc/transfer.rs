//! Moving content between a client and a node.

use crate::ledger::NodeStanding;

/// The size of a piece. No request then comes near its timeout on a slow link.
pub const PIECE_BYTES: usize = 256 << 10;
/// Far above any chain's content limit. It bounds what a node can make a reader hold.
const MOST_BYTES: usize = 32 << 20;

/// Whether to go on with a content that the node says has `size` bytes, after a piece of `last` bytes. What is `held`
/// in the end is still to be checked against its id.
pub fn has_more_pieces(size: usize, held: usize, last: usize) -> bool {
    last > 0 && held < size && size <= MOST_BYTES
}

worded_enum! {
    /// Why a client gives a node no content.
    UploadBar {
        /// The node is not on the list, and would not take it.
        Unlisted = 0, "unlisted";
        /// The list is empty, so the node's peers would get no copy of an envelope.
        NoList = 1, "no-list";
        /// The node is of the first release, and would give an envelope to anyone.
        NoGate = 2, "no-gate";
    }
}

impl UploadBar {
    /// `standing` is `None` for a node that has no gate. Its peers matter only for envelopes.
    pub fn of(standing: Option<NodeStanding>, of_envelopes: bool, has_peers: bool) -> Option<Self> {
        match standing {
            Some(NodeStanding::Unlisted) => Some(Self::Unlisted),
            Some(NodeStanding::NoList) if of_envelopes && has_peers => Some(Self::NoList),
            None if of_envelopes => Some(Self::NoGate),
            _ => None,
        }
    }
}
