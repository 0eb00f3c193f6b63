//! Dropped proposals, of which an owner alone can make any number.
//!
//! A receipt names the first few and only counts the rest, so that no owner can push it past its size.

use super::{Body, Cause, Erased};
use crate::ledger::Dated;
use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// How many of a record's dropped proposals its [`Fate`](super::Fate) names.
pub const NAMED_PROPOSALS: u32 = 8;
/// How many a whole receipt names, beside those that are their record's first erasure.
const NAMED_IN_A_RECEIPT: usize = 1_000;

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

impl<A> Body<A> {
    /// The body as it is signed: with the dropped proposals that it has no room for moved to its tally.
    pub fn condensed(mut self) -> Self {
        let mut named = 0;
        for fate in &mut self.records {
            let is_surplus = |erased: &mut Erased<A>| {
                erased.cause == Cause::DroppedProposal && {
                    named += 1;
                    named > NAMED_IN_A_RECEIPT
                }
            };
            let surplus = fate.erasures.extract_if(fate.erasures.len().min(1).., is_surplus);
            let tallies = surplus.map(|it| Some(ProposalTally { count: 1, stored: it.stored, erased: it.erased }));
            self.proposals = ProposalTally::sum(tallies.chain([self.proposals]));
        }
        self
    }
}
