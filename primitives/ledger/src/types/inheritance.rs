//! What the records that a block edit inserts take over from those that it removes.
//!
//! An immutable record is corrected by removing it and inserting its replacement. The chain cannot tell which insertion
//! replaces which removal, so all that one edit removes must agree.

use super::*;

/// What a record passes on to its replacement, beside its readers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inheritance<A> {
    /// Its owner.
    pub owner: A,
    /// Its retention time.
    pub retain_until: Option<Moment>,
}

/// A removed record differs from the first, so it is unclear what an inserted one inherits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum InheritanceError {
    #[error(
        "what a block edit inserts gets the owner of what it removes, and record {0} has another owner than the \
         first: split the edit"
    )]
    Owner(RecordId),
    #[error(
        "what a block edit inserts gets the retention time of what it removes, and that of record {0} differs from \
         the first's: split the edit"
    )]
    Retention(RecordId),
}

impl<A: PartialEq> Inheritance<A> {
    /// What the records inherit that `editor` inserts beside these removals. If nothing is removed, the editor owns
    /// them.
    pub fn of(editor: A, removed: impl IntoIterator<Item = (RecordId, Self)>) -> Result<Self, InheritanceError> {
        let mut removed = removed.into_iter();
        let Some((_, first)) = removed.next() else { return Ok(Self { owner: editor, retain_until: None }) };
        match removed.find(|(_, other)| *other != first) {
            None => Ok(first),
            Some((record, other)) if other.owner != first.owner => Err(InheritanceError::Owner(record)),
            Some((record, _)) => Err(InheritanceError::Retention(record)),
        }
    }
}
