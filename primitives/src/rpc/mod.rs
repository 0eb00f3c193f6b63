//! What nodes and their clients agree on, and what a node's answers mean.

pub mod code;
mod pool;
#[cfg(test)]
mod tests;
mod transfer;

pub use self::{
    pool::{Exclusion, PoolAnswer},
    transfer::{PIECE_BYTES, UploadBar, has_more_pieces},
};

/// The most items that one call of the runtime API or the content RPC takes or returns.
pub const PAGE: u32 = 512;
/// How many policies or credentials are asked for at once, which can be tens of kilobytes each.
pub const SHORT_PAGE: usize = 64;

/// Whether a node's error says that it has pruned the state that was asked for, or never had it.
pub fn is_pruned(message: &str) -> bool {
    let letters = message.to_ascii_lowercase().replace(' ', "");
    letters.contains("unknownblock") || letters.contains("statealreadydiscarded")
}
