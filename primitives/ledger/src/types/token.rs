//! Edit tokens, from request to settlement.

use super::*;
use cdedit_crypto::{
    curve::Curve,
    pch::ChainId,
    service::{ServiceKey, ServiceSecret, TokenSignature},
};
use rand_core::{CryptoRng, RngCore};

/// What a token may edit.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Targets {
    /// These records, in ascending order.
    Records(List<RecordId>),
    /// Consecutive blocks.
    Blocks {
        /// The first of them.
        first: BlockIndex,
        /// How many there are.
        count: u32,
    },
    /// Rows to erase together, by ascending lot. Such a token allows nothing else, and locks nothing.
    Rows(List<Rows>),
}

impl Targets {
    /// How many records, blocks or lots there are.
    pub fn count(&self) -> u32 {
        match self {
            Self::Records(ids) => ids.len() as u32,
            Self::Blocks { count, .. } => *count,
            Self::Rows(lots) => lots.len() as u32,
        }
    }

    /// The rows to erase together, if it is for that.
    pub fn rows(&self) -> &[Rows] {
        if let Self::Rows(lots) = self { lots } else { &[] }
    }

    /// How many records or blocks there are, with each row.
    pub fn reach(&self) -> u32 {
        self.rows().iter().map(|rows| rows.positions.len()).sum::<u32>().max(self.count())
    }

    /// Each target that can be edited on its own, in order. Rows are none.
    pub fn iter(&self) -> impl Iterator<Item = Target> + '_ {
        let (records, blocks) = match self {
            Self::Records(ids) => (ids.as_slice(), 0..0),
            Self::Blocks { first, count } => (&[][..], *first..first.saturating_add((*count).into())),
            Self::Rows(_) => (&[][..], 0..0),
        };
        records.iter().copied().map(Target::Record).chain(blocks.map(Target::Block))
    }

    /// Whether `target` is among [those](Self::iter).
    pub fn contains(&self, target: Target) -> bool {
        match (self, target) {
            (Self::Records(ids), Target::Record(id)) => ids.contains(&id),
            (Self::Blocks { first, count }, Target::Block(index)) => {
                index.checked_sub(*first).is_some_and(|nth| nth < (*count).into())
            }
            _ => false,
        }
    }

    /// The kind of token that `edits` edits of these targets need.
    pub fn kind(&self, edits: u32) -> Level {
        match (self, self.count() == 1 && edits == 1) {
            (Self::Records(_), true) => Level::OneRecord,
            (Self::Records(_), false) | (Self::Rows(_), _) => Level::ManyRecords,
            (Self::Blocks { .. }, true) => Level::OneBlock,
            (Self::Blocks { .. }, false) => Level::ManyBlocks,
        }
    }
}

/// The one edit that a token for an owner's request allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Pin {
    /// The owner's request.
    pub request: RequestId,
    /// The version to replace.
    pub version: Version,
    /// What the owner asked for. The content id is formed under the owner's account.
    pub outcome: Outcome,
}

/// What a modifier asks for and, once it is issued, holds.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Terms<A> {
    /// The modifier.
    pub holder: A,
    /// The token's kind.
    pub kind: Level,
    /// How many edits it allows, the paper's `n`.
    pub edits: u32,
    /// What it may edit.
    pub targets: Targets,
    /// Set when it fulfils an owner's request.
    pub pin: Option<Pin>,
    /// What the holder stands to lose by abusing it.
    pub deposit: Balance,
}

/// All that the token service signs.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Token<A> {
    /// The chain on which it is valid.
    pub chain: ChainId,
    /// The request that it answers, and its own number.
    pub id: TokenId,
    /// What it allows, and whom.
    pub terms: Terms<A>,
    /// The height that the service saw as it signed.
    pub issued_at: Height,
    /// The first height at which it is no longer valid.
    pub expires_at: Height,
}

impl<A: Encode> Token<A> {
    /// The paper's TkGen: signs every field.
    pub fn tk_gen(&self, secret: &ServiceSecret, rng: &mut (impl RngCore + CryptoRng)) -> TokenSignature {
        secret.sign(&self.encode(), rng)
    }

    /// The paper's Verify_m: whether the service with this key signed exactly this token.
    pub fn verify_m<C: Curve>(&self, key: &ServiceKey, signature: &TokenSignature) -> bool {
        key.verify::<C>(&self.encode(), signature).is_ok()
    }
}

worded_enum! {
    /// Why the token service refused a request.
    Rejection {
        /// The modifier's attributes or identity do not satisfy a target's policy.
        PolicyNotSatisfied = 0, "policy-not-satisfied";
        /// The request is for more edits than the service's rules allow.
        TooManyEdits = 1, "too-many-edits";
        /// The modifier has had as many tokens lately as the rules allow at their level.
        RateLimited = 2, "rate-limited";
        /// The service's rules block this account.
        Blocked = 3, "blocked";
        /// A target was removed after the request was made.
        TargetRemoved = 4, "target-removed";
        /// The owner's request that it claims is no longer open.
        RequestClosed = 5, "request-closed";
    }
}

/// Where a token stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum TokenStatus {
    /// Requested, and not yet answered.
    Waiting,
    /// Issued. Unless it is erasure-only, it locks its targets.
    Live,
    /// All its edits were made.
    Spent,
    /// Its time ran out.
    Expired,
    /// It was ended early.
    Revoked,
    /// The service refused the request.
    Rejected(Rejection),
    /// The service did not answer in time.
    Unanswered,
    /// The request was ended before an answer.
    Cancelled,
}

impl TokenStatus {
    /// The word for this status on the command line and in JSON.
    pub const fn word(&self) -> &'static str {
        match self {
            Self::Waiting => "waiting",
            Self::Live => "live",
            Self::Spent => "spent",
            Self::Expired => "expired",
            Self::Revoked => "revoked",
            Self::Rejected(_) => "rejected",
            Self::Unanswered => "unanswered",
            Self::Cancelled => "cancelled",
        }
    }

    /// Why the service refused the request, if it did.
    pub fn rejection(&self) -> Option<Rejection> {
        if let Self::Rejected(reason) = self { Some(*reason) } else { None }
    }
}

/// A token, or the request for one, as it stands.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct TokenState<A> {
    /// What it allows, and whom.
    pub terms: Terms<A>,
    /// Where it stands.
    pub status: TokenStatus,
    /// When it was requested.
    pub requested_at: Height,
    /// The history entry of its issue, which has the signed token.
    pub issue: Option<EntryIndex>,
    /// The end of its present stage: the wait for an answer, its life, or its challenge period.
    /// `None` after the last of these.
    pub deadline: Option<Height>,
    /// How many edits were made under it.
    pub used: u32,
    /// How much of its deposit is still held.
    pub held: Balance,
    /// How many reports of its edits await a verdict.
    pub open_reports: u32,
    /// Whether a cleared report of its edits has raised the holder's level.
    pub promoted: bool,
}
