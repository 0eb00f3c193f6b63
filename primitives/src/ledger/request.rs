//! Owners' requests for erasure or correction.

use super::*;

/// An owner's open request.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct OwnerRequest<A> {
    /// Who asks.
    pub owner: A,
    /// The record to change.
    pub record: RecordId,
    /// The version to replace.
    pub version: Version,
    /// What the owner asks for.
    pub outcome: Outcome,
    /// What the owner has held until the request closes.
    pub deposit: Balance,
    /// The first height at which it can no longer be fulfilled.
    pub expires_at: Height,
}

worded_enum! {
    /// How an owner's request ended.
    Closure {
        /// A modifier made the edit.
        Fulfilled = 0, "fulfilled";
        /// The owner took it back.
        Withdrawn = 1, "withdrawn";
        /// The CA refused it.
        Rejected = 2, "rejected";
        /// Nobody fulfilled it in time.
        Expired = 3, "expired";
        /// Another edit or a removal changed the record.
        Superseded = 4, "superseded";
    }
}
