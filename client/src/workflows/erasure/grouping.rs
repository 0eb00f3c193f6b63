//! Grouping records under tokens.

use super::{Candidate, ErasureStep};
use cdedit_primitives::ledger::*;
use std::collections::BTreeSet;

/// How records may go together.
#[derive(Clone, Copy, Debug, Default)]
pub struct Grouping {
    /// The most records for one token.
    pub per_token: usize,
    /// The most removals in one edit of a block. `None` if immutable records are not removed, and go with the others.
    pub per_block: Option<usize>,
    /// The most tokens that wait for a lock at once.
    pub at_once: usize,
    /// Whether the user has brought a token, which then is for all.
    pub is_given: bool,
    /// Whether each owner's records go apart.
    pub by_owner: bool,
}

/// What to erase next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Round {
    /// The records of each token.
    pub groups: Vec<Vec<Candidate>>,
    /// The contested records that had no room in a round of such.
    pub postponed: Vec<RecordId>,
}

impl Grouping {
    /// What is requested goes first, and what is contested only once nothing else is open.
    pub fn plan(&self, mut open: Vec<Candidate>) -> Round {
        let removal = |it: &Candidate| self.per_block.filter(|_| !it.is_mutable).map(|most| (it.block, most));
        let kind = |it: &Candidate| (it.next, removal(it), self.by_owner.then_some(it.owner));
        open.sort_by_key(kind);
        let unhindered = open.partition_point(|candidate| !candidate.is_contested());
        let next = if unhindered == 0 || self.is_given { &open[..] } else { &open[..unhindered] };

        // Locks end at any time, so only those records that are asked for at once count as locked.
        let room = if unhindered == 0 { self.at_once } else { usize::MAX };
        let (mut round, mut blocks) = (Round { groups: Vec::new(), postponed: Vec::new() }, BTreeSet::new());
        for alike in next.chunk_by(|one, other| self.is_given || kind(one) == kind(other)) {
            let (block, size) = removal(&alike[0]).unzip();
            for group in alike.chunks(size.unwrap_or(self.per_token).max(1)) {
                // A block takes one edit at a time.
                if round.groups.len() < room && block.is_none_or(|block| blocks.insert(block)) {
                    round.groups.push(group.into());
                } else {
                    round.postponed.extend(group.iter().filter(|it| it.is_contested()).map(|it| it.record));
                }
            }
        }
        round
    }
}

/// Whether an ordinary token is still worth waiting for, or another round would do more. `group` has each of its
/// records as it was planned and as it is now, and `others` the next steps of the postponed records. Unless it `is_alone`
/// in its round, a group that a lock has met since the plan would hold up the free ones behind it.
pub fn still_stands<'a>(
    group: impl IntoIterator<Item = (&'a Candidate, &'a Candidate)>,
    is_alone: bool,
    others: impl IntoIterator<Item = ErasureStep>,
) -> bool {
    let mut is_contested = None;
    let is_intact = group.into_iter().all(|(planned, now)| {
        now.version == planned.version
            && (is_alone || planned.is_contested() || !now.is_contested())
            && ![ErasureStep::Requested, ErasureStep::Held].contains(&now.next)
            && *is_contested.get_or_insert(now.is_contested()) == now.is_contested()
    });
    is_intact
        && (is_contested != Some(true) || others.into_iter().all(|next| matches!(next, ErasureStep::Contested(_))))
}

/// The search for the largest token that the service grants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TokenSize {
    most: usize,
    /// The service's limit lies between these, once it has refused one.
    granted: usize,
    refused: Option<usize>,
}

impl TokenSize {
    /// For an account of this level, which has a use for tokens of `most` records.
    pub fn new(level: Option<Level>, most: usize) -> Self {
        Self { most: if level == Some(Level::OneRecord) { 1 } else { most }, granted: 1, refused: None }
    }

    /// The size of the next tokens.
    pub fn get(&self) -> usize {
        self.refused.map_or(self.most, |refused| self.granted.midpoint(refused))
    }

    /// Takes a size that was granted.
    pub fn grant(&mut self, size: usize) {
        self.granted = self.granted.max(size);
    }

    /// Takes a size that was refused as too large. Returns whether there is a smaller one to try.
    pub fn refuse(&mut self, size: usize) -> bool {
        // The service's rules can change.
        if size <= self.granted {
            self.granted = 1;
        }
        self.refused = Some(size);
        size > 1
    }
}
