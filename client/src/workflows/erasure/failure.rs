//! What to make of a group of records that could not be erased.

/// What a failure means for the rest of a sweep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// Another member's call came first. A fresh survey tells what is left to do.
    LostRace,
    /// The token service wants smaller groups.
    TooLarge,
    /// Other records may fare better.
    OfGroup,
    /// None would: it lies with the account, the service or the node.
    OfAll,
}

impl Failure {
    /// `reason` is that of an [`Error`](crate::Error).
    /// With `shares_account`, another eraser can take up, and end, this one's tokens.
    pub fn of(reason: &str, shares_account: bool) -> Self {
        match reason {
            "StaleVersion"
            | "RecordRemoved"
            | "RecordNotInBlock"
            | "ErasureNotRequested"
            | "RecordOnHold"
            | "TooFewEditsLeft"
            | "target-removed" => Self::LostRace,
            "TokenRevoked" | "revoked" | "cancelled" | "expired" if shares_account => Self::LostRace,
            "too-many-edits" => Self::TooLarge,
            "NotMember" | "NotModifier" | "InsufficientFunds" | "TooManyOpenTokens" | "rate-limited"
            | "blocked" | "unanswered" => Self::OfAll,
            _ => Self::OfGroup,
        }
    }
}
