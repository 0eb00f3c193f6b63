//! A chain's limits, periods and prices, and the summary that clients start from.

use super::*;
use cdedit_crypto::policy::PolicyLimits;
use serde::{Deserialize, Serialize};

/// The sizes beyond which a runtime refuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Limits {
    /// Bytes in one content. Nodes and clients enforce it, since the chain never sees content.
    pub content_bytes: u32,
    /// The size of policies, names and keys.
    pub policy: PolicyLimits,
    /// A token's `n`, and the number of its targets.
    pub token_edits: u32,
    /// Records in a ledger block, and so rows in a lot.
    pub block_records: u32,
    /// Record edits in one extrinsic, and lots in a token for rows.
    pub batch_edits: u32,
    /// Removals and insertions in one block edit.
    pub block_changes: u32,
    /// A modifier's waiting and live tokens.
    pub open_tokens: u32,
}

impl Limits {
    /// The limits of CDEdit's own runtime.
    pub const STANDARD: Self = Self {
        content_bytes: 64 * 1024 * 1024,
        policy: PolicyLimits::STANDARD,
        token_edits: 256,
        block_records: 1024,
        batch_edits: 64,
        block_changes: 128,
        open_tokens: 16,
    };

    /// Whether each list may have an item, and none more than [`LIST_CAPACITY`].
    pub fn fit_the_formats(&self) -> bool {
        let lists = [self.token_edits, self.block_records, self.block_changes, self.open_tokens];
        lists.iter().all(|limit| (1..=LIST_CAPACITY).contains(limit))
    }
}

/// How long things last, in Substrate blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Periods {
    /// How long a request for a token waits for the service.
    pub answer: Height,
    /// The longest life that the service may give a token.
    pub token: Height,
    /// How long after a token ends its edits can be reported.
    pub challenge: Height,
    /// How long a correction waits for a modifier, and when an erasure becomes overdue.
    pub request: Height,
    /// How long a report waits for the CA.
    pub verdict: Height,
}

impl Periods {
    /// Whether each is at least one block.
    pub fn are_positive(&self) -> bool {
        ![self.answer, self.token, self.challenge, self.request, self.verdict].contains(&0)
    }
}

/// With one-second blocks, an answer may take an hour, a token lasts a day, its edits can be reported for a week,
/// and a request or a verdict may take thirty days.
impl Default for Periods {
    fn default() -> Self {
        const DAY: Height = 24 * 60 * 60;
        Self { answer: DAY / 24, token: DAY, challenge: 7 * DAY, request: 30 * DAY, verdict: 30 * DAY }
    }
}

/// What the ledger holds from its members.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Prices {
    /// Held for each record, and never returned.
    pub record: Balance,
    /// Held for each byte of a mutable record's policy and ciphertext, and never returned.
    pub byte: Balance,
    /// For each record edit that a token allows.
    pub record_edit: Balance,
    /// For each block edit that a token allows.
    pub block_edit: Balance,
    /// For an owner's request for a correction, while it is open.
    pub request: Balance,
    /// For a report, while it is open.
    pub report: Balance,
}

impl Prices {
    /// A token's deposit. Each locked target costs at least as much as an edit, and so do the rows of one lot.
    pub fn token(&self, targets: &Targets, edits: u32) -> Balance {
        let each = match targets {
            Targets::Records(_) | Targets::Rows(_) => self.record_edit,
            Targets::Blocks { .. } => self.block_edit,
        };
        each.saturating_mul(edits.max(targets.count()).into())
    }
}

/// The ledger at a glance.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Overview<A> {
    /// The Substrate block that this describes.
    pub height: Height,
    /// Whether the chain accepts the publicly known development secrets.
    pub development: bool,
    /// The CA's account, if an account is the CA.
    pub ca: Option<A>,
    /// The token service.
    pub service: Option<Service<A>>,
    /// The policy of new ledger blocks. Without one they are immutable.
    pub block_policy: Option<Policy>,
    /// How many epochs have started. New records use the last.
    pub epochs: u32,
    /// How many records there are.
    pub records: u64,
    /// How many of them await a sealer.
    pub unsealed: u64,
    /// How many ledger blocks there are.
    pub blocks: u64,
    /// How many tokens have been requested.
    pub tokens: u64,
    /// How many requests owners have made.
    pub requests: u64,
    /// How many reports have been made.
    pub reports: u64,
    /// The history's length and hash.
    pub history: HistoryHead,
    /// The runtime's limits.
    pub limits: Limits,
    /// The periods now in force.
    pub periods: Periods,
    /// The runtime's prices.
    pub prices: Prices,
}
