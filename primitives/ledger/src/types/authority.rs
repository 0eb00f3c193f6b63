//! The authority log: who was allowed what, and when.
//!
//! It is a second append-only list beside the history, whose entries can gain no new kind. Here each
//! fact is wrapped in its length, so a release can list and hash a kind that it does not know.

use super::*;
use alloc::boxed::Box;
use cdedit_crypto::{
    hashing::{Label, hash},
    policy::{Credentials, Policy, PolicyLimits},
};
use codec::DecodeAll;

byte_string! {
    /// The running hash of the authority log up to some entry.
    AuthorityHash, 32
}

byte_string! {
    /// The BLAKE2b-256 hash of a runtime's file.
    CodeHash, 32
}

/// An entry's position in the authority log.
pub type AuthorityIndex = u64;

/// The number of a set of rules, by which a verifier judges what the pallet has done.
pub type Edition = u32;

/// The edition that this release's pallet follows.
pub const EDITION: Edition = 2;

/// The most bytes in a fact. It has room for the largest policy or credentials that the formats hold.
const FACT_CAPACITY: u32 = 2 * 1024 * 1024;

/// The authority log's length, and the hash of all of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AuthorityHead {
    /// How many entries there are.
    pub length: u64,
    /// Their running hash.
    pub hash: AuthorityHash,
}

impl Default for AuthorityHead {
    fn default() -> Self {
        Self { length: 0, hash: AuthorityHash([0; 32]) }
    }
}

impl AuthorityHead {
    /// Appends an entry: `hash' = H(hash ‖ entry)`.
    pub fn push(&mut self, entry: &AuthorityEntry) {
        self.hash = AuthorityHash(hash(Label::AUTHORITY, &[&self.hash.0, &entry.encode()]));
        self.length = self.length.saturating_add(1);
    }
}

/// One step in the authority log.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct AuthorityEntry {
    /// The Substrate block in which it happened.
    pub height: Height,
    /// That block's time.
    pub time: Moment,
    /// The history's length at that moment. The entry stands before the history's entry of this index.
    pub history: EntryIndex,
    fact: BoundedVec<u8, ConstU32<FACT_CAPACITY>>,
}

impl AuthorityEntry {
    /// An entry for `fact`, which happened at this height, time and length of the history.
    pub fn new<A: Encode>(height: Height, time: Moment, history: EntryIndex, fact: &Fact<A>) -> Self {
        Self { height, time, history, fact: BoundedVec::truncate_from(fact.encode()) }
    }

    /// What happened. `None` if it is of a kind that only a later release knows, or malformed.
    pub fn fact<A: Decode>(&self) -> Option<Fact<A>> {
        Fact::decode_all(&mut &self.fact[..]).ok()
    }
}

/// What an [`AuthorityEntry`] records.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub enum Fact<A> {
    /// A runtime took over. The facts before the first of these are the state that the log starts from.
    #[codec(index = 0)]
    Runtime {
        /// Its version.
        spec_version: u32,
        /// `None` at genesis, where the chain's own hash covers the code.
        code: Option<CodeHash>,
        /// The sizes beyond which it refuses.
        limits: Limits,
    },
    /// This account is the CA.
    #[codec(index = 1)]
    Ca(A),
    /// A member has these roles.
    #[codec(index = 2)]
    Roles(A, Roles),
    /// A member has these attributes and this identity.
    #[codec(index = 3)]
    Credentials(A, Box<Credentials>),
    /// This is the token service.
    #[codec(index = 4)]
    Service(Service<A>),
    /// New blocks have this policy, or are immutable.
    #[codec(index = 5)]
    BlockPolicy(Option<Policy>),
    /// The chain's periods have these lengths.
    #[codec(index = 6)]
    Periods(Periods),
    /// An owner asked for an erasure that the history cannot have: of an immutable record, or behind a correction
    /// that is on hold. The latter enters the history at the release.
    #[codec(index = 7)]
    RequestMade {
        /// The request.
        request: RequestId,
        /// The record.
        record: RecordId,
    },
    /// Such a request ended.
    #[codec(index = 8)]
    RequestClosed {
        /// The request.
        request: RequestId,
        /// Its record.
        record: RecordId,
        /// How it ended.
        closure: Closure,
    },
    /// The token that the history issues next is erasure-only.
    #[codec(index = 9)]
    ErasureToken(TokenId),
    /// The record that the history makes next is private.
    #[codec(index = 10)]
    Readers {
        /// The record.
        record: RecordId,
        /// Who may read it, beside its owner.
        readers: Policy,
    },
    /// A member has this access to private records.
    #[codec(index = 11)]
    Reading(A, ReadRights),
    /// The CA put a node on the list.
    #[codec(index = 12)]
    NodeJoined(NodeId, NodeName),
    /// The CA took a node off the list.
    #[codec(index = 13)]
    NodeLeft(NodeId),
    /// A node that has left signed that it erased its store. It can never rejoin.
    #[codec(index = 14)]
    NodeWiped(NodeId, Wipe),
    /// An owner set, moved or cleared a record's retention time.
    #[codec(index = 15)]
    Retention {
        /// The record.
        record: RecordId,
        /// When it falls due.
        until: Option<Moment>,
    },
    /// The CA put a record on legal hold, before holds had numbers.
    #[codec(index = 16)]
    Hold(RecordId),
    /// The CA ended that hold.
    #[codec(index = 17)]
    Release(RecordId),
    /// The CA put a record under a legal hold. The first such fact with a number opens that hold.
    #[codec(index = 18)]
    HoldPlaced {
        /// The hold.
        hold: HoldId,
        /// The record.
        record: RecordId,
    },
    /// The CA took a record out of a hold. It is free if that was its last.
    #[codec(index = 19)]
    HoldReleased {
        /// The hold.
        hold: HoldId,
        /// The record.
        record: RecordId,
    },
    /// The CA declared the key of a node lost that has left. It can never rejoin.
    #[codec(index = 20)]
    NodeLost(NodeId),
    /// The pallet follows this edition of its rules, in place of the first. A runtime's own version does not tell, since
    /// anyone may number one.
    #[codec(index = 21)]
    Rules(Edition),
}

/// What a run of facts is about, so that an audit need not read the whole log.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[non_exhaustive]
pub enum Subject<A> {
    /// The token service.
    Service,
    /// A member's roles, credentials and reading.
    Member(A),
    /// A record.
    Record(RecordId),
}

impl<A: Clone> Fact<A> {
    /// The word for its kind on the command line and in JSON.
    pub const fn word(&self) -> &'static str {
        match self {
            Self::Runtime { .. } => "runtime",
            Self::Ca(_) => "ca",
            Self::Roles(..) => "roles",
            Self::Credentials(..) => "credentials",
            Self::Service(_) => "service",
            Self::BlockPolicy(_) => "block-policy",
            Self::Periods(_) => "periods",
            Self::RequestMade { .. } => "request-made",
            Self::RequestClosed { .. } => "request-closed",
            Self::ErasureToken(_) => "erasure-token",
            Self::Readers { .. } => "readers",
            Self::Reading(..) => "reading",
            Self::NodeJoined(..) => "node-joined",
            Self::NodeLeft(_) => "node-left",
            Self::NodeWiped(..) => "node-wiped",
            Self::Retention { .. } => "retention",
            Self::Hold(_) | Self::HoldPlaced { .. } => "hold",
            Self::Release(_) | Self::HoldReleased { .. } => "release",
            Self::NodeLost(_) => "node-lost",
            Self::Rules(_) => "rules",
        }
    }

    /// The subject under which the fact is indexed, if it has one.
    pub fn subject(&self) -> Option<Subject<A>> {
        match self {
            Self::Service(_) => Some(Subject::Service),
            Self::Roles(who, _) | Self::Credentials(who, _) | Self::Reading(who, _) => {
                Some(Subject::Member(who.clone()))
            }
            Self::RequestMade { record, .. }
            | Self::RequestClosed { record, .. }
            | Self::Retention { record, .. }
            | Self::HoldPlaced { record, .. }
            | Self::HoldReleased { record, .. }
            | Self::Hold(record)
            | Self::Release(record) => Some(Subject::Record(*record)),
            Self::Runtime { .. }
            | Self::Rules(_)
            | Self::Ca(_)
            | Self::BlockPolicy(_)
            | Self::Periods(_)
            | Self::ErasureToken(_)
            | Self::Readers { .. }
            | Self::NodeJoined(..)
            | Self::NodeLeft(_)
            | Self::NodeLost(_)
            | Self::NodeWiped(..) => None,
        }
    }
}

const _: () = {
    let largest = PolicyLimits::CAPACITY;
    assert!(2 * largest.leaves * (largest.name_bytes + 8) < FACT_CAPACITY);
    assert!((largest.key_attributes + 1) * (largest.name_bytes + 8) < FACT_CAPACITY);
};
