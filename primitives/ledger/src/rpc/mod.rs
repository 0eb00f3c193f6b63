//! What nodes and their clients agree on.

pub mod code;

use crate::types::{Bundle, LIST_CAPACITY};
use codec::{Decode, Encode};

/// The most items that one call of the runtime API or the content RPC takes or returns.
pub const PAGE: u32 = 512;
/// The same for the calls that are made for lots. It is the most rows that one can have.
pub const LONG_PAGE: u32 = LIST_CAPACITY;
/// The size of a piece of a large content. No request then comes near its timeout on a slow link.
pub const PIECE_BYTES: usize = 256 << 10;
/// About the most bytes that the bundles of one request or reply have.
pub const BUNDLE_BYTES: usize = 2 * PIECE_BYTES;

/// What a node has of the next ids that it was asked for. All but the first kind stand for one id.
#[derive(Clone, PartialEq, Eq, Encode, Decode)]
pub enum Delivered<A> {
    /// Their contents.
    #[codec(index = 0)]
    Contents(Bundle<A>),
    /// It is live, and not on the node's disk.
    #[codec(index = 1)]
    Missing,
    /// It is dead, and gone from the node's disk.
    #[codec(index = 2)]
    Erased,
    /// The chain does not know it.
    #[codec(index = 3)]
    Unknown,
    /// The node is too far behind to tell.
    #[codec(index = 4)]
    Syncing,
    /// It is an envelope that the caller may not read.
    #[codec(index = 5)]
    Withheld,
    /// It is larger than a piece, and is to be asked for in pieces.
    #[codec(index = 6)]
    Large,
}
