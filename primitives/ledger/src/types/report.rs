//! Reports of abuse, and the CA's verdicts.

use super::*;

worded_enum! {
    /// What an owner objects to.
    ReportReason {
        /// The edit had no lawful ground.
        Unjustified = 0, "unjustified";
        /// The new content is false.
        FalseContent = 1, "false-content";
        /// The new content is unlawful.
        UnlawfulContent = 2, "unlawful-content";
        /// The editor never supplied the new content.
        MissingContent = 3, "missing-content";
        /// Something else, which the owner tells the CA off the chain.
        Other = 4, "other";
    }
}

worded_enum! {
    /// The CA's answer to a report.
    Verdict {
        /// The editor goes one level down, and loses their tokens and this token's deposit.
        Guilty = 0, "guilty";
        /// As `Guilty`, and the editor is out.
        Expel = 1, "expel";
        /// The editor goes one level up, and the reporter loses the bond.
        Cleared = 2, "cleared";
    }
}

/// Where a report stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum ReportStatus {
    /// It awaits a verdict.
    Open,
    /// The CA has answered.
    Resolved(Verdict),
    /// The CA did not answer in time, and the bond went back.
    TimedOut,
}

impl ReportStatus {
    /// The word for this status on the command line and in JSON.
    pub const fn word(&self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Resolved(verdict) => verdict.word(),
            Self::TimedOut => "timed-out",
        }
    }
}

/// An owner's report of one edit.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Report<A> {
    /// The record's owner.
    pub reporter: A,
    /// Who made the edit.
    pub editor: A,
    /// The record that it changed or removed.
    pub record: RecordId,
    /// The version that it made.
    pub version: Version,
    /// The token that it was made under.
    pub token: TokenId,
    /// What the owner objects to.
    pub reason: ReportReason,
    /// What the reporter has held while it is open.
    pub bond: Balance,
    /// The height at which it times out.
    pub expires_at: Height,
    /// Where it stands.
    pub status: ReportStatus,
}
