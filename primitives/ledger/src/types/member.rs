//! Members and their credibility.

use super::*;
use cdedit_crypto::{policy::Credentials, service::ServiceKey};
use serde::{Deserialize, Serialize};

worded_enum! {
    /// A kind of token, and the credibility level that may hold that kind and all lower ones.
    Level {
        /// `1T`: one edit of one record.
        OneRecord = 0, "1T";
        /// `nT`: `n` edits among listed records.
        ManyRecords = 1, "nT";
        /// `1B`: one edit of one block.
        OneBlock = 2, "1B";
        /// `nB`: one edit each of `n` consecutive blocks.
        ManyBlocks = 3, "nB";
    }
}

impl Level {
    /// The next level up, if there is one.
    pub fn above(self) -> Option<Self> {
        Self::ALL.iter().copied().find(|level| *level > self)
    }

    /// The next level down, if there is one.
    pub fn below(self) -> Option<Self> {
        Self::ALL.iter().copied().rfind(|level| *level < self)
    }
}

/// A modifier's credibility level, and how far it can rise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Rank {
    /// The highest kind of token that the modifier may hold.
    pub level: Level,
    /// The highest level to which cleared reports can raise them.
    pub ceiling: Level,
}

/// What a member may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Default, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Roles {
    /// May submit records.
    pub owner: bool,
    /// May seal ledger blocks.
    pub sealer: bool,
    /// May hold tokens. `None` for a member who never could, or is out.
    pub modifier: Option<Rank>,
}

/// The token service: the account that answers requests, and the key that signs tokens.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Service<A> {
    /// The account that submits the answers.
    pub account: A,
    /// The public key `g^y`.
    pub key: ServiceKey,
}

/// All that the chain knows of a member.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Member<A> {
    /// The member's account.
    pub account: A,
    /// What they may do.
    pub roles: Roles,
    /// The attributes and identity of the key that the CA last issued to them.
    pub credentials: Option<Credentials>,
    /// Their waiting and live tokens.
    pub open_tokens: alloc::vec::Vec<TokenId>,
    /// Their funds that the ledger holds.
    pub held: Held,
}

/// A member's held funds, by reason.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Held {
    /// Held for the storage of their records.
    pub storage: Balance,
    /// Held as deposits for their tokens.
    pub tokens: Balance,
    /// Held as deposits for their requests as an owner.
    pub requests: Balance,
    /// Held as bonds for their reports.
    pub reports: Balance,
}

impl Held {
    /// The sum over all reasons.
    pub fn total(&self) -> Balance {
        [self.storage, self.tokens, self.requests, self.reports].into_iter().fold(0, Balance::saturating_add)
    }
}
