//! What nodes and their clients agree on.

pub mod code;

/// The most items that one call of the runtime API or the content RPC takes or returns.
pub const PAGE: u32 = 512;
/// The size of a piece of a large content. No request then comes near its timeout on a slow link.
pub const PIECE_BYTES: usize = 256 << 10;
