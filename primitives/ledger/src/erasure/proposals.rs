//! Dropped proposals, of which an owner alone can make any number.
//!
//! A receipt names the first few and only counts the rest, so that no owner can push it past its size.

use crate::types::Dated;
use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// How many of a record's dropped proposals its [`ErasureRecord`](super::Fate) names.
pub const NAMED_PROPOSALS: u32 = 8;

/// Dropped proposals that are counted, and not named. A node signs for them only if it has no dead content at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProposalTally {
    /// How many there are.
    pub count: u64,
    /// When the first was made.
    pub stored: Dated,
    /// When the last was dropped.
    pub erased: Dated,
}

impl ProposalTally {
    /// The tally of all that these count.
    pub fn sum(tallies: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        tallies.into_iter().flatten().reduce(|sum, next| Self {
            count: sum.count.saturating_add(next.count),
            stored: core::cmp::min_by_key(sum.stored, next.stored, |at| at.height),
            erased: core::cmp::max_by_key(sum.erased, next.erased, |at| at.height),
        })
    }
}
