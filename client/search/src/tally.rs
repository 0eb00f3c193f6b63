//! What a search of many contents comes to.

use crate::{Judgement, Verdict};

/// How many contents were searched, and whether the query's field is known to them.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    searched: u64,
    has_field: bool,
    is_in_other_field: bool,
}

impl Tally {
    /// Counts one content.
    pub fn count(&mut self, judgement: Judgement) -> Verdict {
        self.has_field |= judgement.has_field;
        self.is_in_other_field |= judgement.is_in_other_field;
        self.searched += u64::from(!matches!(judgement.verdict, Verdict::Unsearched(_)));
        judgement.verdict
    }

    /// How many were searched.
    pub fn searched(&self) -> u64 {
        self.searched
    }

    /// Whether any has the query's field. Where it names none, each has.
    pub fn has_field(&self) -> bool {
        self.has_field
    }

    /// Whether the query's field seems misspelt: no content has it, and some have the person in another.
    pub fn is_field_misspelt(&self) -> bool {
        !self.has_field && self.is_in_other_field
    }
}
