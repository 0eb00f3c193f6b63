//! How large a receipt can be, and how old its block.

use cdedit_ledger::types::Height;

/// The most records in one receipt.
pub const MAX_RECORDS: usize = 25_000;
/// The most erased contents in one body. A receipt's file has no room for more.
pub const MAX_ERASURES: usize = 64_000;
/// How many dropped proposals a whole receipt names, beside those that are their record's first erasure.
pub(super) const MAX_NAMED_PROPOSALS: usize = 1_000;
/// A bound on the nodes in one receipt or question, far above any real list. It limits the work that either can ask
/// for.
pub(super) const MAX_NODES: usize = 1024;
/// The largest file that is read. One that is written has at most half, which leaves room to save it again.
pub const MAX_FILE_BYTES: usize = 64 << 20;
/// For how many blocks a node still signs a body, whatever has changed since. An owner's new edits therefore cannot
/// keep the signatures from being gathered, and nobody gets an erasure confirmed that was undone longer ago.
pub const FRESH_BLOCKS: Height = 60;
