//! The export file, with which an auditor checks the whole ledger and needs no node.
//!
//! ```text
//! "CDEDITEX" ‖ version: u32 ‖ chain id ‖ frame*
//! frame = length: u32 ‖ SCALE(Frame)
//! ```
//!
//! Integers are little-endian. The entries come in the history's order. Each capsule and each live
//! content comes once, anywhere after the entry that made it, and [`Frame::end`] comes last.

use crate::{
    audit::{Flaw, Replay},
    curve::Curve,
    hashing::{Label, hash},
    ledger::*,
    pch::{Capsule, ChainId},
};
use alloc::{boxed::Box, collections::BTreeSet, vec::Vec};
use codec::{Decode, DecodeAll, Encode};
use core::marker::PhantomData;

/// The version of the format that this crate writes.
pub const VERSION: u32 = 1;
/// The longest frame that a reader accepts, and so the most that it buffers.
pub const MAX_FRAME_BYTES: usize = 64 * 1024 * 1024;

const MAGIC: [u8; 8] = *b"CDEDITEX";
const PREAMBLE_BYTES: usize = 8 + 4 + 32;

/// The bytes that an export of this chain starts with.
pub fn preamble(chain: ChainId) -> Vec<u8> {
    (MAGIC, VERSION, chain).encode()
}

/// One piece of an export.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Frame<A> {
    /// The history's next entry.
    #[codec(index = 0)]
    Entry(Entry<A>),
    /// The policy and ciphertext of a mutable record or block.
    #[codec(index = 1)]
    Capsule(Target, Box<Capsule>),
    /// A content that is live at the end of the history.
    #[codec(index = 2)]
    Content(Content<A>),
    /// The node's history head, and a checksum that ties it to the chain id.
    #[codec(index = 3)]
    End(HistoryHead, [u8; 32]),
}

impl<A: Encode> Frame<A> {
    /// The last frame of an export whose history ends at `head`.
    pub fn end(chain: ChainId, head: HistoryHead) -> Self {
        Self::End(head, checksum(chain, head))
    }

    /// The frame with its length, as it stands in the file.
    pub fn to_bytes(&self) -> Vec<u8> {
        (self.encoded_size() as u32, self).encode()
    }
}

fn checksum(chain: ChainId, head: HistoryHead) -> [u8; 32] {
    hash(Label::EXPORT, &[&chain.0, &head.encode()])
}

/// The first thing that is wrong with an export.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Fault {
    #[error("this is not a CDEdit export")]
    NotAnExport,
    #[error("the export has format version {0}, and this release reads version {VERSION}: use a newer release")]
    UnknownVersion(u32),
    #[error("the export is cut short at byte {0}")]
    Truncated(u64),
    #[error("the frame at byte {0} is malformed")]
    Malformed(u64),
    #[error("the export goes on after its end, at byte {0}")]
    Trailing(u64),
    #[error("entry {index} of the history is wrong: {flaw}")]
    Entry { index: EntryIndex, flaw: Flaw },
    #[error("the policy and ciphertext of {0} are not those that its digest covers, or come twice")]
    Capsule(Target),
    #[error("the policy and ciphertext of {0} are missing")]
    CapsuleMissing(Target),
    #[error("the content at byte {0} is no live content of the ledger, or comes twice")]
    Content(u64),
    #[error("the export holds content {0}, which the history has erased")]
    ContentErased(ContentId),
    #[error("all else holds, but {count} live contents are missing, among them {id} of record {record}")]
    ContentMissing { id: ContentId, record: RecordId, count: u64 },
    #[error("the entries do not add up to the history hash at the export's end, or the chain id was changed")]
    HistoryHash,
}

/// What a sound export holds.
///
/// A key holder could forge a history that is sound in itself. So the result stands only once
/// `history` has been compared with what a trusted node has at that length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Summary {
    /// The chain that it is of.
    pub chain: ChainId,
    /// The history's length and hash, as recomputed.
    pub history: HistoryHead,
    /// How many records there are.
    pub records: u64,
    /// How many ledger blocks there are.
    pub blocks: u64,
    /// How many record and block edits were made.
    pub edits: u64,
    /// How many live contents were checked.
    pub contents: u64,
}

/// Checks an export as its bytes arrive, and keeps at most one frame of them.
pub struct Verifier<A, C> {
    buffer: Vec<u8>,
    /// Where in the file `buffer` starts.
    offset: u64,
    stage: Stage<A>,
    curve: PhantomData<C>,
}

enum Stage<A> {
    Preamble,
    Frames(alloc::boxed::Box<Ledger<A>>),
    Done(Result<Summary, Fault>),
}

impl<A, C> Default for Verifier<A, C> {
    fn default() -> Self {
        Self { buffer: Vec::new(), offset: 0, stage: Stage::Preamble, curve: PhantomData }
    }
}

impl<A: Encode + Decode + Clone + PartialEq, C: Curve> Verifier<A, C> {
    /// Takes the next bytes of the file, in pieces of any size. A fault is final.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.consume(bytes).inspect_err(|fault| self.stage = Stage::Done(Err(fault.clone())))
    }

    /// The verdict, once the whole file has been fed.
    pub fn finish(self) -> Result<Summary, Fault> {
        match self.stage {
            Stage::Done(result) => result,
            Stage::Preamble if !self.buffer.starts_with(&MAGIC) => Err(Fault::NotAnExport),
            _ => Err(Fault::Truncated(self.offset + self.buffer.len() as u64)),
        }
    }

    fn consume(&mut self, mut bytes: &[u8]) -> Result<(), Fault> {
        while !bytes.is_empty() {
            let (taken, rest) = bytes.split_at((self.wanted()? - self.buffer.len()).min(bytes.len()));
            self.buffer.extend_from_slice(taken);
            bytes = rest;
            if self.buffer.len() == self.wanted()? {
                self.read_buffer()?;
                self.offset += self.buffer.len() as u64;
                self.buffer.clear();
            }
        }
        Ok(())
    }

    /// How long the buffer must grow, as far as can be told yet.
    fn wanted(&self) -> Result<usize, Fault> {
        match (&self.stage, self.buffer.first_chunk().map(|length| u32::from_le_bytes(*length) as usize)) {
            (Stage::Done(Ok(_)), _) => Err(Fault::Trailing(self.offset)),
            (Stage::Done(Err(fault)), _) => Err(fault.clone()),
            (Stage::Preamble, _) => Ok(PREAMBLE_BYTES),
            (Stage::Frames(_), None) => Ok(4),
            (Stage::Frames(_), Some(length @ ..=MAX_FRAME_BYTES)) => Ok(4 + length),
            (Stage::Frames(_), Some(_)) => Err(Fault::Malformed(self.offset)),
        }
    }

    fn read_buffer(&mut self) -> Result<(), Fault> {
        let Stage::Frames(ledger) = &mut self.stage else {
            let chain = match DecodeAll::decode_all(&mut &self.buffer[..]) {
                Ok((MAGIC, VERSION, chain)) => chain,
                Ok((MAGIC, version, _)) => return Err(Fault::UnknownVersion(version)),
                _ => return Err(Fault::NotAnExport),
            };
            let ledger =
                Ledger { replay: Replay::new(chain), capsules_due: BTreeSet::new(), contents: BTreeSet::new() };
            self.stage = Stage::Frames(ledger.into());
            return Ok(());
        };
        let (_, frame) =
            <(u32, Frame<A>)>::decode_all(&mut &self.buffer[..]).map_err(|_| Fault::Malformed(self.offset))?;
        if let Some(summary) = ledger.take::<C>(frame, self.offset)? {
            self.stage = Stage::Done(Ok(summary));
        }
        Ok(())
    }
}

struct Ledger<A> {
    replay: Replay<A>,
    capsules_due: BTreeSet<Target>,
    contents: BTreeSet<ContentId>,
}

impl<A: Encode + Clone + PartialEq> Ledger<A> {
    /// Returns the summary if this is the last frame.
    fn take<C: Curve>(&mut self, frame: Frame<A>, offset: u64) -> Result<Option<Summary>, Fault> {
        match frame {
            Frame::Entry(entry) => {
                let index = self.replay.head().length;
                self.replay.apply::<C>(&entry).map_err(|flaw| Fault::Entry { index, flaw })?;
                self.capsules_due.extend(entry.action.capsule());
            }
            Frame::Capsule(target, capsule) => {
                let fits = self.replay.chameleon(target).is_some_and(|hash| hash.matches(&capsule));
                if !(fits && self.capsules_due.remove(&target)) {
                    return Err(Fault::Capsule(target));
                }
            }
            Frame::Content(content) => {
                let id = content.id();
                if !(self.replay.is_live(&id) && self.contents.insert(id)) {
                    return Err(Fault::Content(offset));
                }
            }
            Frame::End(head, sum) => return self.conclude(head, sum).map(Some),
        }
        Ok(None)
    }

    fn conclude(&self, history: HistoryHead, sum: [u8; 32]) -> Result<Summary, Fault> {
        let chain = self.replay.chain();
        if history != self.replay.head() || sum != checksum(chain, history) {
            return Err(Fault::HistoryHash);
        }
        if let Some(target) = self.capsules_due.first() {
            return Err(Fault::CapsuleMissing(*target));
        }
        if let Some(id) = self.contents.iter().find(|id| !self.replay.is_live(id)) {
            return Err(Fault::ContentErased(*id));
        }
        let mut missing = self.replay.live_contents().filter(|(id, _)| !self.contents.contains(id));
        if let Some((id, record)) = missing.next() {
            return Err(Fault::ContentMissing { id, record, count: 1 + missing.count() as u64 });
        }
        let (records, blocks, edits) = self.replay.counts();
        Ok(Summary { chain, history, records, blocks, edits, contents: self.contents.len() as u64 })
    }
}
