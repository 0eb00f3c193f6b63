//! How large a receipt can be, and how old its block.

use crate::ledger::Height;

/// The most records in one receipt.
pub const MAX_RECORDS: usize = 25_000;
/// More erased contents than a receipt's file has room for.
pub const MAX_ERASURES: usize = 64_000;
/// More than any list has nodes at one time. It bounds the work that a file or a question can ask for.
pub(super) const MAX_NODES: usize = 1024;
/// The largest file that is read. One that is written has at most half, which leaves room to save it again.
pub const MAX_FILE_BYTES: usize = 64 << 20;
/// How long a node signs for a block's state, whatever has changed since. So no owner can outrun the gathering of a
/// receipt, and nobody gets an erasure confirmed that was undone more than so many blocks ago.
pub const FRESH_BLOCKS: Height = 60;
