//! Records and their edits.

use super::*;
use cdedit_crypto::pch::{ChameleonHash, Message, Opening};

/// A record as it stands.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Record<A> {
    /// Who submitted it.
    pub owner: A,
    /// What its block commits to: the chameleon hash's digest, a [row's](row_digest), or the content id of an
    /// immutable record. It never changes.
    pub digest: Digest,
    /// `None` for an immutable record. The rows of a lot share one.
    pub hash: Option<ChameleonHash>,
    /// Each edit adds one, and so does removal.
    pub version: Version,
    /// Its current content, or why there is none.
    pub state: RecordState,
    /// The ledger block that it was sealed or inserted into.
    pub block: Option<BlockIndex>,
    /// When it was submitted.
    pub time: Moment,
    /// What the owner has held for its storage.
    pub deposit: Balance,
}

/// A record's current content, or why there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum RecordState {
    /// It has this content.
    Live(ContentId),
    /// An edit erased its content. It can be edited again.
    Erased,
    /// A block edit took it out of its block, for good.
    Removed,
}

impl RecordState {
    /// The content that nodes keep for the record.
    pub fn content(&self) -> Option<ContentId> {
        match self {
            Self::Live(id) => Some(*id),
            Self::Erased | Self::Removed => None,
        }
    }

    /// The word for this state on the command line and in JSON.
    pub const fn word(&self) -> &'static str {
        match self {
            Self::Live(_) => "live",
            Self::Erased => "erased",
            Self::Removed => "removed",
        }
    }
}

/// What an edit makes of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Outcome {
    /// No content.
    Erase,
    /// The content behind this commitment.
    Replace(Commitment),
}

impl Outcome {
    /// The new content's id, when `author` is who registers it.
    pub fn content(&self, author: &impl Encode) -> Option<ContentId> {
        match self {
            Self::Erase => None,
            Self::Replace(commitment) => Some(ContentId::new(author, commitment)),
        }
    }
}

/// An [`Outcome`] as a call gives it. The chain sees no content, so the sender must say whether it is an envelope. That
/// keeps a program which overlooks a record's readers from replacing its content with clear text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum NewContent {
    /// No content.
    Erase,
    /// The content behind this commitment, for a public record.
    Replace(Commitment),
    /// The envelope behind this commitment, for a private record.
    Envelope(Commitment),
}

impl NewContent {
    /// `outcome`, for a record that is private or not.
    pub fn new(outcome: Outcome, is_private: bool) -> Self {
        match outcome {
            Outcome::Erase => Self::Erase,
            Outcome::Replace(commitment) if is_private => Self::Envelope(commitment),
            Outcome::Replace(commitment) => Self::Replace(commitment),
        }
    }
}

impl From<NewContent> for Outcome {
    fn from(content: NewContent) -> Self {
        match content {
            NewContent::Erase => Self::Erase,
            NewContent::Replace(commitment) | NewContent::Envelope(commitment) => Self::Replace(commitment),
        }
    }
}

/// One edit of one record.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Edit {
    /// The record to edit.
    pub record: RecordId,
    /// The version that this edit replaces. The edit is refused if another came first.
    pub replaces: Version,
    /// The new content, or erasure.
    pub outcome: NewContent,
    /// Opens the record's chameleon hash to the next version.
    pub opening: Opening,
}

/// The message that a single record's chameleon hash is opened to at `version`. `None` stands for erased.
pub fn record_message(version: Version, content: Option<ContentId>) -> Message {
    Message::new(version, &content.map_or(MessageBody::Erased, MessageBody::Content).encode())
}
