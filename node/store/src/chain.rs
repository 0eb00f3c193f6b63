//! What the store needs to know of the chain.

use crate::{Author, Lot};
use cdedit_primitives::ledger::{Clearance, ContentChanges, ContentId, ContentInfo, EntryIndex, Height, RecordId};

/// A failure to read a block's state.
pub type ChainError = Box<dyn std::error::Error + Send + Sync>;

/// One block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockRef {
    /// Its hash.
    pub hash: [u8; 32],
    /// Its number.
    pub height: Height,
}

/// The two blocks whose state matters. `best` is `finalized` or descends from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tips {
    /// The head of the best chain, which may yet be abandoned.
    pub best: BlockRef,
    /// The last finalized block.
    pub finalized: BlockRef,
}

/// A node's view of the chain.
pub trait Chain {
    /// The best and the finalized block, at one instant.
    fn tips(&self) -> Tips;

    /// Whether the node has reason to think that it has seen the chain's newest blocks.
    fn caught_up(&self) -> bool;

    /// What a block's state knows of each id. It knows none that a lot was submitted with.
    fn contents(&self, at: BlockRef, ids: &[ContentId]) -> Result<Vec<Option<ContentInfo>>, ChainError>;

    /// The ids that a page of a block's history made live or dead.
    fn changes(&self, at: BlockRef, from: EntryIndex) -> Result<ContentChanges, ChainError>;

    /// The largest content that a block's runtime allows, in bytes.
    fn content_limit(&self, at: BlockRef) -> Result<u32, ChainError>;

    /// Whether a block's state lets `reader` have each content.
    fn clearances(
        &self,
        at: BlockRef,
        reader: Option<&[u8; 32]>,
        ids: &[ContentId],
    ) -> Result<Vec<Clearance>, ChainError>;

    /// The same for the contents of each record.
    fn record_clearances(
        &self,
        at: BlockRef,
        reader: Option<&[u8; 32]>,
        records: &[RecordId],
    ) -> Result<Vec<Clearance>, ChainError>;

    /// A page of a block's lots that have the record `from`, or a later one.
    fn lots(&self, at: BlockRef, from: RecordId) -> Result<Vec<Lot>, ChainError>;

    /// The lot of each author in a block, if there is one.
    fn lots_of_authors(&self, at: BlockRef, authors: &[Author]) -> Result<Vec<Option<Lot>>, ChainError>;

    /// The content ids that a block's lot was submitted with. `lot` is its first record.
    fn lot_contents(&self, at: BlockRef, lot: RecordId) -> Result<Vec<ContentId>, ChainError>;
}
