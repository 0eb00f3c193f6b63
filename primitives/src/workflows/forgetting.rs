//! What one account does about the matches of a person who is to be forgotten.

use crate::ledger::*;
use alloc::{collections::BTreeSet, vec::Vec};
use serde::{Deserialize, Serialize};

/// A content's record, and the request that proposes it if it is not the record's own.
pub type Spot = (RecordId, Option<RequestId>);

/// The records to erase, and the positions of those matches of which only the proposed content is to go.
pub fn split(matches: &[Spot]) -> (BTreeSet<RecordId>, Vec<usize>) {
    let own = matches.iter().filter(|(_, request)| request.is_none());
    let records = BTreeSet::from_iter(own.map(|(record, _)| *record));
    let proposals = (0..matches.len()).filter(|nth| !records.contains(&matches[*nth].0)).collect();
    (records, proposals)
}

/// A proposed correction that matches, while its record's own content does not.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Proposal {
    /// How its request has ended since the search, if it has.
    pub closure: Option<Closure>,
    /// Whether its record is on hold.
    pub is_held: bool,
    /// Whether its record has a content.
    pub has_content: bool,
    /// Whether the account has made the request.
    pub is_own: bool,
    /// Whether the account is the CA.
    pub is_ca: bool,
}

/// What becomes of a [`Proposal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Disposal {
    /// It went as its request ended.
    Gone,
    /// It stays until the hold is released.
    Held,
    /// The account withdraws the request.
    Withdraw,
    /// The account rejects it.
    Reject,
    /// The record goes with those to erase: it has no content to lose, or has this one by now.
    EraseRecord,
    /// It stays, since the record's own content would go with it.
    Leave,
}

impl Proposal {
    /// What becomes of it.
    pub fn disposal(self) -> Disposal {
        match self.closure {
            Some(Closure::Fulfilled) => Disposal::EraseRecord,
            Some(_) => Disposal::Gone,
            None if self.is_held => Disposal::Held,
            None if self.is_own => Disposal::Withdraw,
            None if self.is_ca => Disposal::Reject,
            None if self.has_content => Disposal::Leave,
            None => Disposal::EraseRecord,
        }
    }
}

/// A record that the account could not erase.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Leftover {
    /// Whether the account owns it.
    pub is_own: bool,
    /// Whether its version is another than the search saw.
    pub has_changed: bool,
    /// Whether a request for its erasure waits.
    pub is_requested: bool,
}

/// What is done about a [`Leftover`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Recourse {
    /// Nothing: only its owner can ask.
    Leave,
    /// Nothing: a request is for whichever version the record has, and nobody has looked at this one.
    Changed,
    /// Its erasure is requested already.
    Requested,
    /// The account requests it.
    Request,
}

impl Leftover {
    /// What is done about it.
    pub fn recourse(self) -> Recourse {
        match self {
            Self { is_own: false, .. } => Recourse::Leave,
            Self { has_changed: true, .. } => Recourse::Changed,
            Self { is_requested: true, .. } => Recourse::Requested,
            _ => Recourse::Request,
        }
    }
}

/// Where a leftover stands once its erasure is requested.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Prospect {
    /// It is still left, since no request gets past a hold.
    Held,
    /// The account can erase it now, since a requested erasure waits for no lock.
    Unlocked,
    /// It waits for another modifier.
    Waits,
}

impl Prospect {
    /// `reason` is the word for what had kept the account from erasing it.
    pub fn of(reason: Option<&str>) -> Self {
        match reason {
            Some("RecordOnHold") => Self::Held,
            Some("locked" | "own-lock") => Self::Unlocked,
            _ => Self::Waits,
        }
    }
}
