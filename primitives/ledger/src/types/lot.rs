//! Lots: many records under one chameleon hash.
//!
//! An opening is a proof of knowledge, so one hash opens to any number of messages. A lot's hash opens first to all of
//! its contents, and later to a change of one row or to the erasure of several. Every row is a record like any other.

use super::*;
use alloc::boxed::Box;
use cdedit_crypto::{
    hashing::{Label, hash},
    pch::{ChameleonHash, Hashed, Message},
};

byte_string! {
    /// The random bytes that tell an owner's lots apart.
    LotNonce, 16
}

byte_string! {
    /// The hash of the ids that a lot's rows were submitted with, in order.
    LotHash, 32
}

impl LotNonce {
    /// The account under which the lot's content ids are formed: the first bytes of `H(owner ‖ nonce)`. Nobody has its
    /// key, and the chain takes it once. So ids that differ within the lot are new to the whole ledger.
    ///
    /// `None` on a chain whose accounts cannot be made of 32 bytes.
    pub fn author<A: Encode + Decode>(&self, owner: &A) -> Option<A> {
        A::decode(&mut &hash(Label::LOT_AUTHOR, &[&owner.encode(), &self.0])[..]).ok()
    }
}

impl LotHash {
    /// The hash of these ids.
    pub fn new(contents: &[ContentId]) -> Self {
        Self(hash(Label::LOT_CONTENTS, &[&contents.encode()]))
    }

    /// The message that the lot's chameleon hash is first opened to.
    pub fn message(self, readers: Option<&Policy>) -> Message {
        Message::new(0, &MessageBody::Lot { contents: self, readers }.encode())
    }
}

/// A lot as a call gives it.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct LotSubmission {
    /// Gives the [author](LotNonce::author) of its contents.
    pub nonce: LotNonce,
    /// One for each row.
    pub commitments: List<Commitment>,
    /// Its chameleon hash, unless its rows are immutable.
    pub hash: Option<Box<Hashed>>,
    /// Who may read its rows, if their contents are envelopes.
    pub readers: Option<Policy>,
    /// When its rows are due for erasure.
    pub until: Option<Moment>,
}

/// A lot as the history has it.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct SubmittedLot<A> {
    /// Its first record, which also names it. The others follow in order.
    pub first: RecordId,
    /// Their owner.
    pub owner: A,
    /// Gives the [author](LotNonce::author) of their contents.
    pub nonce: LotNonce,
    /// The first content of each.
    pub contents: List<ContentId>,
    /// Who may read them, if they are private.
    pub readers: Option<Policy>,
    /// Their retention time.
    pub until: Option<Moment>,
    /// `None` if they are immutable.
    pub origin: Option<Box<Origin>>,
}

impl<A> SubmittedLot<A> {
    /// The message that its chameleon hash was first opened to.
    pub fn message(&self) -> Message {
        LotHash::new(&self.contents).message(self.readers.as_ref())
    }

    /// The first content and the digest of a record, if that is one of its rows.
    pub fn row(&self, record: RecordId) -> Option<(ContentId, Digest)> {
        let position = Position::try_from(record.checked_sub(self.first)?).ok()?;
        let (content, lot) = (*self.contents.get(position as usize)?, self.origin.as_ref());
        Some((content, row_digest(lot.map(|origin| origin.hash.digest()).as_ref(), position, content)))
    }
}

/// A lot as it stands.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Lot<A> {
    /// Its first record, which also names it. The others follow in order.
    pub first: RecordId,
    /// How many rows it has.
    pub count: u32,
    /// Who submitted it.
    pub owner: A,
    /// The [author](LotNonce::author) of its rows' first contents.
    pub author: A,
    /// The hash of their ids.
    pub contents: LotHash,
    /// `None` if its rows are immutable.
    pub hash: Option<ChameleonHash>,
    /// The retention time that it was submitted with.
    pub retain_until: Option<Moment>,
    /// The entry of the history that made it.
    pub entry: EntryIndex,
    /// When it was submitted.
    pub made: Dated,
    /// What the owner has held for its storage.
    pub deposit: Balance,
    /// The ledger block that it was sealed into, whole.
    pub block: Option<BlockIndex>,
    /// The rows that are stored as single records, since a call has named them on their own.
    pub written_out: Positions,
    /// The rows whose first content is dead.
    pub ended: Positions,
    /// The rows that were erased together while they were due.
    pub erased_when_due: Positions,
}

impl<A> Lot<A> {
    /// The id after that of its last row.
    pub fn end(&self) -> RecordId {
        self.first.saturating_add(self.count.into())
    }

    /// The record at a position.
    pub fn record(&self, position: Position) -> RecordId {
        self.first.saturating_add(position.into())
    }

    /// Where a record is, if it is one of its rows.
    pub fn position(&self, record: RecordId) -> Option<Position> {
        (self.first..self.end()).contains(&record).then(|| (record - self.first) as Position)
    }

    /// The rows that are still as they were submitted. Only these are erased together.
    pub fn untouched(&self) -> Positions {
        Positions::below(self.count) - self.written_out - self.ended
    }
}

/// Some rows of one lot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Rows {
    /// The lot's first record.
    pub lot: RecordId,
    /// Their positions in it.
    pub positions: Positions,
}

impl Rows {
    /// Their ids, in order.
    pub fn records(&self) -> impl Iterator<Item = RecordId> + use<> {
        let first = self.lot;
        self.positions.iter().map(move |position| first.saturating_add(position.into()))
    }

    /// Whether this record is one of them.
    pub fn contains(&self, record: RecordId) -> bool {
        let position = record.checked_sub(self.lot).and_then(|position| position.try_into().ok());
        position.is_some_and(|position| self.positions.contains(position))
    }

    /// The message that the lot's hash is opened to, for erasing them under a token that names them.
    pub fn erasure_message(&self, token: TokenId) -> Message {
        Message::new(1, &MessageBody::Rows { token, positions: &self.positions }.encode())
    }
}

/// A row's digest: `H(the lot's digest ‖ position)`, or in an immutable lot the id of its content.
pub fn row_digest(lot: Option<&Digest>, position: Position, content: ContentId) -> Digest {
    lot.map_or(content.into(), |lot| Digest(hash(Label::ROW, &[&lot.0, &position.to_le_bytes()])))
}

/// The message to which an edit opens the chameleon hash with the digest `hash`, for the record with the digest `record`.
/// The two differ for a row. Its message has its own digest, so that one row's opening serves for no other.
pub fn edit_message(hash: &Digest, record: &Digest, version: Version, content: Option<ContentId>) -> Message {
    match hash == record {
        true => record_message(version, content),
        false => Message::new(version, &MessageBody::Row { digest: record, content }.encode()),
    }
}
