//! What a search has found, and what an officer makes of it.

use crate::AccountId;
use cdedit_primitives::ledger::*;
use cdedit_search::{Doubt, Obstacle};
use std::collections::BTreeSet;

/// A content that names the person, or may.
#[derive(Clone, PartialEq, Eq)]
pub struct Match {
    /// Its record.
    pub record: RecordId,
    /// That record's version.
    pub version: Version,
    /// That record's owner.
    pub owner: AccountId,
    /// The request that proposes it, if it is not the record's own.
    pub request: Option<RequestId>,
    /// The text among its neighbours. It is empty if the content could not be searched.
    pub excerpt: String,
    /// Why the search is not sure of it, if it is not.
    pub doubt: Option<Doubt>,
}

/// A content that was not searched, or not all of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Unsearched {
    /// Its record.
    pub record: RecordId,
    /// The request that proposes it, if it is not the record's own.
    pub request: Option<RequestId>,
    /// What stood in the way.
    pub obstacle: Obstacle,
}

/// What an officer has decided about records that a search has named.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choice {
    /// These are the person's, though they are only possible or unsearched.
    pub also: BTreeSet<RecordId>,
    /// These are not, whatever they have.
    pub except: BTreeSet<RecordId>,
}

/// The live contents that are not clear of the person, by record.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// Those that are the person's.
    pub matches: Vec<Match>,
    /// Those that may be.
    pub possible: Vec<Match>,
    /// Those that could not be searched.
    pub unsearched: Vec<Unsearched>,
    /// How many contents were searched.
    pub searched: u64,
    /// False if a field was named that none of them has.
    pub has_field: bool,
}

impl Findings {
    /// The records whose own content matches.
    pub fn records(&self) -> BTreeSet<RecordId> {
        self.matches.iter().filter(|found| found.request.is_none()).map(|found| found.record).collect()
    }

    /// The requests whose proposed content matches.
    pub fn requests(&self) -> BTreeSet<RequestId> {
        self.matches.iter().filter_map(|found| found.request).collect()
    }

    /// The records of which any content may be the person's.
    pub fn possible_records(&self) -> BTreeSet<RecordId> {
        self.possible.iter().map(|found| found.record).collect()
    }

    /// The records of which any content was not searched.
    pub fn unsearched_records(&self) -> BTreeSet<RecordId> {
        self.unsearched.iter().map(|content| content.record).collect()
    }

    /// Whether the ledger is clear of the person.
    pub fn is_empty(&self) -> bool {
        self.matches.is_empty() && self.possible.is_empty() && self.unsearched.is_empty()
    }
}

/// Prints no excerpt: content must never reach a log.
impl std::fmt::Debug for Match {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Match")
            .field("record", &self.record)
            .field("request", &self.request)
            .finish_non_exhaustive()
    }
}
