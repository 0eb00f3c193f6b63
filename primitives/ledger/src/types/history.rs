//! The permanent, append-only history from which the whole ledger can be checked.

use super::*;
use alloc::boxed::Box;
use cdedit_crypto::{
    hashing::{Label, hash},
    pch::{ChameleonHash, Opening, PublicParams, TrapdoorProof},
    service::{ServiceKey, TokenSignature},
};

byte_string! {
    /// The running hash of the history up to some entry.
    HistoryHash, 32
}

/// The history's length, and the hash of all of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct HistoryHead {
    /// How many entries there are.
    pub length: u64,
    /// Their running hash.
    pub hash: HistoryHash,
}

impl Default for HistoryHead {
    fn default() -> Self {
        Self { length: 0, hash: HistoryHash([0; 32]) }
    }
}

impl HistoryHead {
    /// Appends an entry: `hash' = H(hash ‖ entry)`.
    pub fn push<A: Encode>(&mut self, entry: &Entry<A>) {
        self.hash = HistoryHash(hash(Label::HISTORY, &[&self.hash.0, &entry.encode()]));
        self.length = self.length.saturating_add(1);
    }
}

/// One step in the history.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Entry<A> {
    /// The Substrate block in which it happened.
    pub height: Height,
    /// That block's time.
    pub time: Moment,
    /// What happened.
    pub action: Action<A>,
}

impl<A> Entry<A> {
    /// When it happened.
    pub fn dated(&self) -> Dated {
        Dated { height: self.height, time: self.time }
    }
}

/// A chameleon hash as it was submitted. Its policy and ciphertext are stored apart.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Origin {
    /// The hash.
    pub hash: ChameleonHash,
    /// The proof that its author knows the ephemeral trapdoor.
    pub proof: TrapdoorProof,
    /// The opening of version 0.
    pub opening: Opening,
}

/// A token as it was issued.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Issue<A> {
    /// What the service signed.
    pub token: Token<A>,
    /// Its signature.
    pub signature: TokenSignature,
    /// The service's key at that time.
    pub key: ServiceKey,
    /// The holder's level at that time.
    pub level: Level,
}

/// What authorized an edit.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct EditAuthorization<A> {
    /// Who made it.
    pub editor: A,
    /// The token that it was made under.
    pub token: TokenId,
    /// The version that it made.
    pub version: Version,
    /// The opening to that version.
    pub opening: Opening,
}

/// What an [`Entry`] records.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Action<A> {
    /// The CA published the parameters of a new epoch.
    EpochStarted(Box<PublicParams>),
    /// An owner submitted a record.
    RecordSubmitted {
        /// The new record.
        record: RecordId,
        /// Its owner.
        owner: A,
        /// Its first content.
        content: ContentId,
        /// `None` for an immutable record.
        origin: Option<Box<Origin>>,
    },
    /// A modifier edited a record.
    RecordEdited {
        /// The record.
        record: RecordId,
        /// What authorized the edit.
        warrant: EditAuthorization<A>,
        /// The new content. `None` for an erasure.
        content: Option<ContentId>,
        /// The content that the edit erased.
        erased: Option<ContentId>,
    },
    /// A sealer sealed the oldest unsealed records into a block.
    BlockSealed {
        /// The sealer.
        sealer: A,
        /// The block's first header.
        header: Header,
        /// How many records it took.
        records: u32,
        /// `None` for an immutable block.
        origin: Option<Box<Origin>>,
    },
    /// A modifier edited a block.
    BlockEdited {
        /// The block's new header.
        header: Header,
        /// What authorized the edit.
        warrant: EditAuthorization<A>,
        /// The records that it took out, each with the content that this erased.
        removed: List<(RecordId, Option<ContentId>)>,
        /// The records that it appended, each with its content.
        inserted: List<(RecordId, ContentId)>,
    },
    /// The token service issued a token.
    TokenIssued(Box<Issue<A>>),
    /// A live token was ended early.
    TokenRevoked(TokenId),
    /// An owner asked for an edit.
    RequestMade {
        /// The request.
        request: RequestId,
        /// The record.
        record: RecordId,
        /// The content that the owner proposed. `None` for an erasure.
        content: Option<ContentId>,
    },
    /// An owner's request ended.
    RequestClosed {
        /// The request.
        request: RequestId,
        /// How it ended.
        closure: Closure,
        /// The proposed content, if that died with it.
        erased: Option<ContentId>,
    },
    /// The CA answered a report.
    ReportResolved {
        /// The report.
        report: ReportId,
        /// The token whose edit it was about.
        token: TokenId,
        /// The answer.
        verdict: Verdict,
        /// The editor's level afterwards. `None` if they are out.
        level: Option<Level>,
    },
    /// An owner submitted a lot.
    LotSubmitted(Box<SubmittedLot<A>>),
    /// A modifier erased rows of a lot together.
    RowsErased {
        /// The rows. They are those that the token names in this lot and that were untouched, so there may be none.
        rows: Rows,
        /// What authorized the erasure, which made version 1 of each.
        warrant: EditAuthorization<A>,
    },
}

impl<A> Action<A> {
    /// What authorized this action, if it is an edit.
    pub fn warrant(&self) -> Option<&EditAuthorization<A>> {
        match self {
            Self::RecordEdited { warrant, .. }
            | Self::BlockEdited { warrant, .. }
            | Self::RowsErased { warrant, .. } => Some(warrant),
            _ => None,
        }
    }

    /// The mutable record or block that this action made, which has a policy and ciphertext. A lot's are filed under
    /// its first record.
    pub fn capsule(&self) -> Option<Target> {
        match self {
            Self::RecordSubmitted { record, origin: Some(_), .. } => Some(Target::Record(*record)),
            Self::LotSubmitted(lot) if lot.origin.is_some() => Some(Target::Record(lot.first)),
            Self::BlockSealed { header, origin: Some(_), .. } => Some(Target::Block(header.index)),
            _ => None,
        }
    }

    /// The state in which this action left a record. `None` if it made no version of it.
    pub fn outcome_for(&self, id: RecordId) -> Option<RecordState> {
        match self {
            Self::RecordSubmitted { record, content, .. } if *record == id => Some(RecordState::Live(*content)),
            Self::LotSubmitted(lot) => lot.row(id).map(|(content, _)| RecordState::Live(content)),
            Self::RecordEdited { record, content, .. } if *record == id => {
                Some(content.map_or(RecordState::Erased, RecordState::Live))
            }
            Self::RowsErased { rows, .. } if rows.contains(id) => Some(RecordState::Erased),
            Self::BlockEdited { removed, .. } if removed.iter().any(|(record, _)| *record == id) => {
                Some(RecordState::Removed)
            }
            Self::BlockEdited { inserted, .. } => {
                inserted.iter().find(|(record, _)| *record == id).map(|(_, content)| RecordState::Live(*content))
            }
            _ => None,
        }
    }

    /// The owner, the sealer or the editor who made a version by this action.
    pub fn author(&self) -> Option<&A> {
        match self {
            Self::RecordSubmitted { owner: author, .. } | Self::BlockSealed { sealer: author, .. } => Some(author),
            Self::LotSubmitted(lot) => Some(&lot.owner),
            _ => self.warrant().map(|warrant| &warrant.editor),
        }
    }

    /// The chameleon hash that this action made, with its first proofs.
    pub fn origin(&self) -> Option<&Origin> {
        match self {
            Self::RecordSubmitted { origin, .. } | Self::BlockSealed { origin, .. } => origin.as_deref(),
            Self::LotSubmitted(lot) => lot.origin.as_deref(),
            _ => None,
        }
    }
}
