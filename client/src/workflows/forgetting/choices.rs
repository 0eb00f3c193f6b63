//! What one account does about the matches of a person who is to be forgotten.

use crate::Match;
use cdedit_primitives::ledger::*;
use std::collections::BTreeSet;

/// The records to erase, and those matches of which only the proposed content is to go.
pub fn split(matches: &[Match]) -> (BTreeSet<RecordId>, Vec<&Match>) {
    let records = BTreeSet::from_iter(matches.iter().filter(|it| it.request.is_none()).map(|it| it.record));
    let proposals = matches.iter().filter(|found| !records.contains(&found.record)).collect();
    (records, proposals)
}

/// A proposed correction that matches, while its record's own content does not.
#[derive(Clone, Copy, Debug)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProposalAction {
    /// It went as its request ended.
    Gone,
    /// It stays until the hold is released.
    Held,
    /// The account ends the request by this call.
    EndRequest(&'static str),
    /// The record goes with those to erase: it has no content to lose, or has this one by now.
    EraseRecord,
    /// It stays, since the record's own content would go with it.
    Leave,
}

impl Proposal {
    /// What becomes of it.
    pub fn disposal(self) -> ProposalAction {
        match self.closure {
            Some(Closure::Fulfilled) => ProposalAction::EraseRecord,
            Some(_) => ProposalAction::Gone,
            None if self.is_held => ProposalAction::Held,
            None if self.is_own => ProposalAction::EndRequest("withdraw_request"),
            None if self.is_ca => ProposalAction::EndRequest("reject_request"),
            None if self.has_content => ProposalAction::Leave,
            None => ProposalAction::EraseRecord,
        }
    }
}

/// A record that the account could not erase.
#[derive(Clone, Copy, Debug)]
pub struct Leftover {
    /// Whether the account owns it.
    pub is_own: bool,
    /// Whether its version is another than the search saw.
    pub has_changed: bool,
    /// Whether a request for its erasure waits.
    pub is_requested: bool,
}

/// What is done about a [`Leftover`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LeftoverAction {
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
    pub fn recourse(self) -> LeftoverAction {
        match self {
            Self { is_own: false, .. } => LeftoverAction::Leave,
            Self { has_changed: true, .. } => LeftoverAction::Changed,
            Self { is_requested: true, .. } => LeftoverAction::Requested,
            _ => LeftoverAction::Request,
        }
    }
}

#[test]
fn a_proposal_goes_with_its_record_if_that_matches_too() {
    let (owner, excerpt) = ([1; 32].into(), String::new);
    let found = |(record, request)| Match { record, request, version: 0, owner, excerpt: excerpt(), doubt: None };
    let matches = [(1, Some(7)), (1, None), (2, Some(8)), (3, None)].map(found);
    assert_eq!(split(&matches), ([1, 3].into(), vec![&matches[2]]));
}

#[test]
fn a_proposal_costs_no_record_its_own_content() {
    let others = Proposal { closure: None, is_held: false, has_content: true, is_own: false, is_ca: false };
    for (proposal, disposal) in [
        (others, ProposalAction::Leave),
        (Proposal { has_content: false, ..others }, ProposalAction::EraseRecord),
        (Proposal { is_ca: true, ..others }, ProposalAction::EndRequest("reject_request")),
        (Proposal { is_ca: true, is_own: true, ..others }, ProposalAction::EndRequest("withdraw_request")),
        (Proposal { is_held: true, is_own: true, ..others }, ProposalAction::Held),
        (Proposal { closure: Some(Closure::Expired), is_held: true, ..others }, ProposalAction::Gone),
        (Proposal { closure: Some(Closure::Fulfilled), is_own: true, ..others }, ProposalAction::EraseRecord),
    ] {
        assert_eq!(proposal.disposal(), disposal, "{proposal:?}");
    }
}

#[test]
fn only_an_own_record_that_is_as_it_was_found_is_requested() {
    let own = Leftover { is_own: true, has_changed: false, is_requested: false };
    assert_eq!(own.recourse(), LeftoverAction::Request);
    assert_eq!(Leftover { is_requested: true, ..own }.recourse(), LeftoverAction::Requested);
    assert_eq!(Leftover { is_requested: true, has_changed: true, ..own }.recourse(), LeftoverAction::Changed);
    assert_eq!(Leftover { is_own: false, has_changed: true, ..own }.recourse(), LeftoverAction::Leave);
}
