//! The export file, with which an auditor checks the whole ledger and needs no node.
//!
//! ```text
//! "CDEDITEX" ‖ version: u32 ‖ chain id ‖ frame*
//! frame = length: u32 ‖ SCALE(Frame or ExtendedFrame)
//! ```
//!
//! Integers are little-endian. A writer puts down, in this order:
//!
//! 1. the [`preamble`];
//! 2. each [`Frame::Entry`] of the history, in order. Each [`ExtendedFrame::Authority`] stands before the entry that it
//!    names, and each [`Frame::Capsule`] after the entry that made its target and before that target's first edit;
//! 3. a [`Frame::Content`] or a [`ExtendedFrame::Absent`] for each live content;
//! 4. [`ExtendedFrame::end`].
//!
//! That is format 3. The [`Verifier`] also reads format 2, which differs in its last checksum and was written before there
//! were lots, and format 1, which has no [`ExtendedFrame`]s and ends in [`Frame::End`].

mod checker;
mod format_1;
mod frames;
mod reader;
mod verdict;

pub use self::{
    format_1::{VERSION, preamble_of},
    frames::{Absence, ExtendedFrame, Frame},
    reader::Verifier,
    verdict::{Absent, Fault, Summary, Verified},
};

use alloc::vec::Vec;
use cdedit_crypto::pch::ChainId;
use codec::Encode;

/// The version of the format that this crate writes, and the newest that it reads.
pub const NEWEST_VERSION: u32 = 3;
/// The longest frame that a reader accepts, and so the most that it buffers. It has room for an envelope of 64 MiB.
pub const MAX_FRAME_BYTES: usize = 65 * 1024 * 1024;

const MAGIC: [u8; 8] = *b"CDEDITEX";
const PREAMBLE_BYTES: usize = 8 + 4 + 32;

/// The bytes that an export of this chain starts with.
pub fn preamble(chain: ChainId) -> Vec<u8> {
    (MAGIC, NEWEST_VERSION, chain).encode()
}
