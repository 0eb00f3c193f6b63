//! Which token a piece of work takes.

use crate::ledger::*;

/// The refusal of an edit whose token other work of the same account has spent. It is tried with a new one.
pub const SPENT: &str = "TokenSpent";

/// What a piece of work needs of a token, or what a token allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope<'a> {
    /// What is edited.
    pub targets: &'a Targets,
    /// How many edits that takes.
    pub edits: u32,
    /// The owner's request that they fulfil.
    pub request: Option<RequestId>,
    /// Whether they only erase what is requested or due, and so wait for no lock.
    pub erasure_only: bool,
}

/// An open token of the account that does the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Own<'a> {
    /// What it allows.
    pub scope: Scope<'a>,
    /// How many of its edits were made.
    pub used: u32,
    /// Whether it is issued.
    pub is_live: bool,
}

impl Own<'_> {
    /// Whether it is unused, and what a request for `need` would get, as an interrupted command leaves one.
    pub fn is_left_over_from(&self, need: &Scope) -> bool {
        self.scope == *need && self.used == 0
    }

    /// Whether the work can be done under it. An ordinary token serves an erasure too, unless it still waits.
    pub fn allows(&self, need: &Scope) -> bool {
        let Scope { targets, edits, request, erasure_only } = self.scope;
        (erasure_only == need.erasure_only || (need.erasure_only && self.is_live))
            && request == need.request
            && self.used.saturating_add(need.edits) <= edits
            && need.targets.iter().all(|target| targets.contains(target))
    }
}

/// Whether the claim of an owner's request gets an erasure-only token.
pub fn claims_erasure_only(is_for_erasure: bool, is_upgraded: bool) -> bool {
    is_for_erasure && is_upgraded
}

/// What the token service's refusal means, and the next step.
pub const fn advice(reason: Rejection) -> &'static str {
    match reason {
        Rejection::PolicyNotSatisfied => {
            "the attributes and identity that the CA recorded do not satisfy a target's policy. Ask the CA for a key that does"
        }
        Rejection::TooManyEdits => "its rules allow fewer edits a token. Ask for fewer",
        Rejection::RateLimited => "this account has had as many tokens lately as its level allows. Try again later",
        Rejection::Blocked => "its rules block this account. Ask its operator",
        Rejection::TargetRemoved => "a target was removed meanwhile. Leave that one out",
        Rejection::RequestClosed => "the owner's request has closed. `cdedit request list` shows the open ones",
    }
}
