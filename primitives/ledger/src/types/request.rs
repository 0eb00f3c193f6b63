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
    /// The height at which a correction expires, and an erasure becomes overdue.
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
        /// Nobody made the correction in time.
        Expired = 3, "expired";
        /// Another edit or a removal changed the record, or its owner asked for erasure instead.
        Superseded = 4, "superseded";
    }
}

worded_enum! {
    /// Where an owner's request stands.
    RequestStatus {
        /// It waits for a modifier.
        Waiting = 0, "waiting";
        /// It is for erasure, and still waits though its deadline has passed.
        Overdue = 1, "overdue";
        /// As [`Closure::Fulfilled`].
        Fulfilled = 2, "fulfilled";
        /// As [`Closure::Withdrawn`].
        Withdrawn = 3, "withdrawn";
        /// As [`Closure::Rejected`].
        Rejected = 4, "rejected";
        /// As [`Closure::Expired`].
        Expired = 5, "expired";
        /// As [`Closure::Superseded`].
        Superseded = 6, "superseded";
        /// It waits, and nobody can fulfil it while its record is on legal hold.
        OnHold = 7, "on-hold";
    }
}

impl RequestStatus {
    /// How the request has ended, if it has.
    pub fn closure(self) -> Option<Closure> {
        Closure::ALL.iter().copied().find(|closure| self == (*closure).into())
    }
}

impl From<Closure> for RequestStatus {
    fn from(closure: Closure) -> Self {
        match closure {
            Closure::Fulfilled => Self::Fulfilled,
            Closure::Withdrawn => Self::Withdrawn,
            Closure::Rejected => Self::Rejected,
            Closure::Expired => Self::Expired,
            Closure::Superseded => Self::Superseded,
        }
    }
}

/// When something happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Dated {
    /// The Substrate block.
    pub height: Height,
    /// That block's time.
    pub time: Moment,
}

/// An owner's request, waiting or ended.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct RequestState<A> {
    /// Who asked.
    pub owner: A,
    /// The record.
    pub record: RecordId,
    /// Whether it is for erasure, and not for a correction.
    pub erasure: bool,
    /// Where it stands.
    pub status: RequestStatus,
    /// All its terms, for as long as it can be fulfilled.
    pub open: Option<OwnerRequest<A>>,
    /// When it was made. `None` until the chain has indexed the history from before its upgrade.
    pub made: Option<Dated>,
    /// When it ended.
    pub ended: Option<Dated>,
}

/// Why a record takes no new content from a modifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, TypeInfo, serde::Deserialize)]
#[serde(tag = "status", content = "request", rename_all = "lowercase")]
pub enum Erasure {
    /// This request for its erasure waits.
    Requested(RequestId),
    /// It was erased on this request. Only a correction that its owner asks for fills it again.
    Fulfilled(RequestId),
}
