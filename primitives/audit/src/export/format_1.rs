//! Format 1, which has no authority log. Stored exports have it, so it is still read. Only tests write it.

use super::{Frame, MAGIC};
use alloc::vec::Vec;
use cdedit_crypto::{
    hashing::{Label, hash},
    pch::ChainId,
};
use cdedit_ledger::types::HistoryHead;
use codec::Encode;

/// The oldest version of the format that this crate reads.
pub const VERSION: u32 = 1;

impl<A: Encode> Frame<A> {
    /// The last frame that an export of format 1 must have if its history ends at `head`.
    #[doc(hidden)]
    pub fn end(chain: ChainId, head: HistoryHead) -> Self {
        Self::End(head, hash(Label::EXPORT, &[&chain.0, &head.encode()]))
    }
}

/// The first bytes of an export of any version, for tests of the reader. A writer calls [`preamble`](super::preamble).
#[doc(hidden)]
pub fn preamble_of(version: u32, chain: ChainId) -> Vec<u8> {
    (MAGIC, version, chain).encode()
}
