//! The chain of ledger blocks that the pallet keeps on top of Substrate's.

use super::*;
use alloc::vec::Vec;
use cdedit_crypto::{
    hashing::{Label, hash},
    pch::{ChameleonHash, Message, Opening},
};

byte_string! {
    /// `H(ctr ‖ digest)`: a ledger block's hash, and the next block's parent.
    BlockHash, 32
}

byte_string! {
    /// A leaf, an inner node or the root of a block's Merkle tree.
    MerkleHash, 32
}

impl BlockHash {
    /// The parent of block 0.
    pub const NONE: Self = Self([0; 32]);

    /// The hash of the block with this digest. The paper's `ctr` counts tries at a proof of work, which a seal lacks, so
    /// it is 0. A sealer therefore knows each block's hash beforehand, and can seal many in a row.
    pub fn new(digest: &Digest) -> Self {
        Self::with_counter(0, digest)
    }

    /// Whether it is the hash of the block with this digest, under any edition of the rules. In the first, `ctr` is the
    /// height of the seal.
    pub fn is_of(self, digest: &Digest, sealed_at: Height) -> bool {
        [0, sealed_at].into_iter().any(|counter| self == Self::with_counter(counter, digest))
    }

    /// `H(ctr ‖ digest)`, for any `ctr`.
    pub fn with_counter(counter: u32, digest: &Digest) -> Self {
        Self(hash(Label::BLOCK, &[&counter.to_le_bytes(), &digest.0]))
    }
}

/// A record's place in its block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Leaf {
    /// The record.
    pub record: RecordId,
    /// `H(id ‖ owner ‖ digest)`, which no edit of the record changes.
    pub hash: MerkleHash,
}

impl Leaf {
    /// The leaf of a record.
    pub fn new(record: RecordId, owner: &impl Encode, digest: &Digest) -> Self {
        let hash = hash(Label::MERKLE_LEAF, &[&record.to_le_bytes(), &owner.encode(), &digest.0]);
        Self { record, hash: MerkleHash(hash) }
    }

    /// The leaf of a record that a block edit inserts. It is immutable, and the editor is its content's author.
    pub fn inserted<A: Encode>(record: RecordId, editor: &A, owner: &A, commitment: &Commitment) -> Self {
        Self::new(record, owner, &ContentId::new(editor, commitment).into())
    }
}

/// An immutable record's digest is its content id.
impl From<ContentId> for Digest {
    fn from(id: ContentId) -> Self {
        Self(id.0)
    }
}

/// The paper's `TX_root`. The left subtree takes the largest power of two below the number of
/// leaves, so no leaf is ever repeated to fill a level.
pub fn merkle_root(leaves: &[Leaf]) -> MerkleHash {
    match leaves {
        [] => MerkleHash(hash(Label::MERKLE_NODE, &[])),
        [leaf] => leaf.hash,
        _ => {
            let (left, right) = leaves.split_at(leaves.len().next_power_of_two() / 2);
            MerkleHash(hash(Label::MERKLE_NODE, &[&merkle_root(left).0, &merkle_root(right).0]))
        }
    }
}

/// What a block's digest covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Header {
    /// The block's number.
    pub index: BlockIndex,
    /// The hash of the block before it, the paper's `PreH`.
    pub parent: BlockHash,
    /// The Merkle root of its records. A block edit changes this field alone.
    pub tx_root: MerkleHash,
    /// When the last record sealed into it was submitted, the paper's `TS`.
    pub time: Moment,
}

impl Header {
    /// The message that a mutable block's chameleon hash is opened to at `version`.
    pub fn message(&self, version: Version) -> Message {
        Message::new(version, &MessageBody::Block(self).encode())
    }

    /// The block's digest: that of its chameleon hash, or a plain hash if it is immutable.
    pub fn digest(&self, chameleon: Option<&ChameleonHash>) -> Digest {
        chameleon.map_or_else(|| Digest(hash(Label::IMMUTABLE_BLOCK, &[&self.encode()])), ChameleonHash::digest)
    }
}

/// A ledger block as it stands.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Block {
    /// What its digest covers.
    pub header: Header,
    /// Its hash, which never changes.
    pub hash: BlockHash,
    /// `None` for an immutable block.
    pub chameleon: Option<ChameleonHash>,
    /// The height of its seal.
    pub sealed_at: Height,
    /// Each block edit adds one.
    pub version: Version,
    /// The token of its latest edit.
    pub last_token: Option<TokenId>,
}

/// How many of the unsealed records a seal takes. The other two numbers are upper bounds, which set its weight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct SealSize {
    /// The records, which end with a whole lot or a single record.
    pub records: u32,
    /// Those among them that are stored singly, rows that are written out included.
    pub singles: u32,
    /// The lots among them.
    pub lots: u32,
}

/// A block that a sealer would seal.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct NextBlock {
    /// What it takes.
    pub size: SealSize,
    /// Its header. If the block before it is not sealed yet either, the sealer puts that block's hash in as the parent.
    pub header: Header,
}

/// One edit of one ledger block.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct BlockEdit {
    /// The block to edit.
    pub block: BlockIndex,
    /// The version that this edit replaces. The edit is refused if another came first.
    pub replaces: Version,
    /// The records to take out. Their content is erased.
    pub remove: List<RecordId>,
    /// The contents to append, as immutable records. [`Inheritance`] says whose they are.
    pub insert: List<Commitment>,
    /// The id of the first inserted record, which the new root binds: the ledger's next free id.
    /// Ignored when nothing is inserted.
    pub first_id: RecordId,
    /// Opens the block's chameleon hash to the next version.
    pub opening: Opening,
    /// Whom the inserted contents are envelopes for. They must be the readers of each private record that is removed.
    pub readers: Option<Policy>,
}

/// A block's leaves once `remove` is taken out and `insert` is appended with ids from `first_id`. `owner` is
/// that of the insertions' [`Inheritance`].
pub fn edited_leaves<A: Encode>(
    leaves: &[Leaf],
    remove: &[RecordId],
    insert: &[Commitment],
    first_id: RecordId,
    editor: &A,
    owner: &A,
) -> Vec<Leaf> {
    let kept = leaves.iter().filter(|leaf| !remove.contains(&leaf.record)).copied();
    let inserted = (0..)
        .zip(insert)
        .map(|(nth, commitment)| Leaf::inserted(first_id.saturating_add(nth), editor, owner, commitment));
    kept.chain(inserted).collect()
}
