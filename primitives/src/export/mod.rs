//! The export file, with which an auditor checks the whole ledger and needs no node.
//!
//! ```text
//! "CDEDITEX" ‖ version: u32 ‖ chain id ‖ frame*
//! frame = length: u32 ‖ SCALE(Frame or Supplement)
//! ```
//!
//! Integers are little-endian. The entries come in the history's order. Each capsule and each live
//! content comes once, after the entry that made it, and [`Frame::end`] comes last.
//!
//! Version 2 adds the [`Supplement`]s. Each entry of the authority log stands at its place in the
//! history, a capsule comes before its target's first edit, and [`Supplement::end`] comes last.

mod frames;
mod ledger;
mod reader;
mod verdict;

pub use self::{
    frames::{Absence, Frame, Supplement},
    reader::Verifier,
    verdict::{Absent, Fault, Summary, Verified},
};

use crate::pch::ChainId;
use alloc::vec::Vec;
use codec::Encode;

/// The first version of the format, which every release reads.
pub const VERSION: u32 = 1;
/// The newest version that this crate reads and writes.
pub const NEWEST_VERSION: u32 = 2;
/// The longest frame that a reader accepts, and so the most that it buffers.
pub const MAX_FRAME_BYTES: usize = 64 * 1024 * 1024;

const MAGIC: [u8; 8] = *b"CDEDITEX";
const PREAMBLE_BYTES: usize = 8 + 4 + 32;

/// The bytes that an export of this chain starts with, in the first version.
pub fn preamble(chain: ChainId) -> Vec<u8> {
    preamble_of(VERSION, chain)
}

/// The bytes that an export of this version and chain starts with.
pub fn preamble_of(version: u32, chain: ChainId) -> Vec<u8> {
    (MAGIC, version, chain).encode()
}
