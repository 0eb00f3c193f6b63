//! What a search of many contents comes to.

use crate::{
    ledger::{RecordId, RequestId},
    search::Sighting,
};
use alloc::{string::String, vec::Vec};

/// Why a content was not searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Obstacle {
    /// It is private, and the account or its keys do not open it.
    Restricted,
    /// The node does not have it.
    Missing,
    /// It is an archive, a picture or such a document.
    Compressed,
}

impl Obstacle {
    /// The word for it on the command line and in JSON.
    pub const fn word(self) -> &'static str {
        match self {
            Self::Restricted => "restricted",
            Self::Missing => "missing",
            Self::Compressed => "compressed",
        }
    }
}

/// A content that may have the text.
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

/// A content's record, and the request that proposes it if it is not the record's own.
pub type Spot = (RecordId, Option<RequestId>);

/// What was searched so far, and what was not.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    searched: u64,
    has_field: bool,
    unsearched: Vec<Unsearched>,
}

impl Tally {
    /// Takes what the search of a content came to. Returns the excerpt of a match.
    pub fn see(&mut self, spot: Spot, sighting: Sighting) -> Option<String> {
        if sighting == Sighting::Compressed {
            self.pass(spot, Obstacle::Compressed);
            return None;
        }
        self.searched += 1;
        self.has_field |= sighting != Sighting::NoField;
        if let Sighting::Found { excerpt } = sighting { Some(excerpt) } else { None }
    }

    /// Takes a content that could not be searched.
    pub fn pass(&mut self, (record, request): Spot, obstacle: Obstacle) {
        self.unsearched.push(Unsearched { record, request, obstacle });
    }

    /// How many contents were searched.
    pub fn searched(&self) -> u64 {
        self.searched
    }

    /// Whether a query that names a field has found it in none of them.
    pub fn lacks_field(&self, names_one: bool) -> bool {
        names_one && !self.has_field
    }

    /// The others, by record.
    pub fn unsearched(&self) -> Vec<Unsearched> {
        let mut sorted = self.unsearched.clone();
        sorted.sort();
        sorted
    }
}
