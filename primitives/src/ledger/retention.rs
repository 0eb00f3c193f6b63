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
    /// When the CA put it on hold, if it is.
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

/// A record that is due. They sort by how long they have been.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode, Decode, TypeInfo)]
pub struct DueRecord {
    /// Its retention time.
    pub since: Moment,
    /// The record.
    pub record: RecordId,
}
