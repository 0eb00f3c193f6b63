//! How long records are kept: their owners' retention times, and the CA's legal holds.

use super::*;

/// A record's retention time, whether it is due for erasure, and whether it is on hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode, TypeInfo, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct RetentionStatus {
    /// The retention time that its owner has set. It is not read from JSON, whose numbers cannot carry every value.
    #[serde(skip)]
    pub retain_until: Option<Moment>,
    /// Whether that time has come, so that it takes no new content.
    pub lapsed: bool,
    /// Whether it has lapsed, and still has a content or a waiting request.
    pub due: bool,
    /// Whether it has had no content since it was erased for being due.
    pub erased_when_due: bool,
    /// Since when it has been on hold without a break, if it is.
    pub held_since: Option<Dated>,
}

impl RetentionStatus {
    /// Whether it is on hold.
    pub fn is_held(&self) -> bool {
        self.held_since.is_some()
    }
}

/// A legal hold, which lasts while it has a record. A record can be under several.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Hold<A> {
    /// The account that placed it. `None` for root, and for a hold from before holds had numbers.
    pub placed_by: Option<A>,
    /// When it was placed.
    pub since: Dated,
    /// How many records it has.
    pub records: u64,
}

/// A record that is due for erasure. The one that has been due the longest sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode, Decode, TypeInfo)]
pub struct DueRecord {
    /// Its retention time.
    pub since: Moment,
    /// The record.
    pub record: RecordId,
}
