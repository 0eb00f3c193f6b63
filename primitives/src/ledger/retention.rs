//! How long records are kept: their owners' retention times, and the CA's legal holds.

use super::*;

/// What keeps a record, or has it erased.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode, TypeInfo, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Keeping {
    /// The time that its owner has set. No client's rule needs it, and a JSON number cannot carry every value.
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

impl Keeping {
    /// Whether it is on hold.
    pub fn is_held(&self) -> bool {
        self.held_since.is_some()
    }

    /// The word for the status of a request for this record. A hold suspends a request that is open.
    pub fn request_word(&self, status: RequestStatus) -> &'static str {
        let is_open = matches!(status, RequestStatus::Waiting | RequestStatus::Overdue);
        if is_open && self.is_held() { "on-hold" } else { status.word() }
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

/// A record that is due. They sort by how long they have been.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode, Decode, TypeInfo)]
pub struct DueRecord {
    /// Its retention time.
    pub since: Moment,
    /// The record.
    pub record: RecordId,
}
