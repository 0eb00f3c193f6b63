//! Which token a piece of work takes.

use crate::{AccountId, chain::Call, workflows::precondition::Precondition};
use cdedit_primitives::ledger::*;
use std::time::Duration;

/// The token that a piece of work needs.
pub struct TokenNeed {
    pub targets: Targets,
    pub edits: u32,
    /// The owner's request that the work fulfils.
    pub request: Option<RequestId>,
    /// A token that the user brought. Without one, a token is leased for the work.
    pub given: Option<TokenId>,
    /// Whether the work only erases what is requested or due, and so need wait for no lock.
    pub erasure_only: bool,
    pub precondition: Precondition,
    /// How long to wait for the token. `None` is as long as the chain does.
    pub patience: Option<Duration>,
    /// How often the work has been refused.
    pub(super) races: u32,
}

impl TokenNeed {
    pub fn new(targets: Targets, edits: u32, given: Option<TokenId>) -> Self {
        let (request, erasure_only, precondition, patience, races) = Default::default();
        Self { targets, edits, request, given, erasure_only, precondition, patience, races }
    }

    /// One edit for each item. Records are listed once each, in order.
    pub fn for_records(records: impl Iterator<Item = RecordId>, given: Option<TokenId>) -> Self {
        let mut records: Vec<_> = records.collect();
        let edits = records.len() as u32;
        records.sort_unstable();
        records.dedup();
        Self::new(Targets::Records(List::truncate_from(records)), edits, given)
    }

    pub fn for_block(block: BlockIndex, given: Option<TokenId>) -> Self {
        Self::new(Targets::Blocks { first: block, count: 1 }, 1, given)
    }

    pub fn call(&self) -> Call {
        match self.request {
            Some(request) => Call::cdedit("claim_request", request),
            None if self.erasure_only => Call::cdedit("request_erasure_token", &self.targets),
            None => Call::cdedit("request_token", (&self.targets, self.edits)),
        }
    }

    /// Whether an open token is unused and just what a request would get, as interrupted work leaves one.
    pub(super) fn is_all_of(&self, token: &TokenState<AccountId>, erasure_only: bool) -> bool {
        let Terms { targets, edits, pin, .. } = &token.terms;
        (targets, *edits, pin.map(|pin| pin.request), erasure_only, token.used)
            == (&self.targets, self.edits, self.request, self.erasure_only, 0)
    }

    /// Whether the work can be done under an open token. An ordinary one serves an erasure too, unless it still waits.
    pub(super) fn is_allowed_by(&self, token: &TokenState<AccountId>, erasure_only: bool) -> bool {
        let Terms { targets, edits, pin, .. } = &token.terms;
        (erasure_only == self.erasure_only || (self.erasure_only && token.status == TokenStatus::Live))
            && pin.map(|pin| pin.request) == self.request
            && token.used.saturating_add(self.edits) <= *edits
            && self.targets.rows() == targets.rows()
            && self.targets.iter().all(|target| targets.contains(target))
    }
}

#[test]
fn an_own_token_allows_more_than_it_was_asked_for() {
    let need = |records: &[RecordId]| TokenNeed::for_records(records.iter().copied(), None);
    let (both, part) = (need(&[1, 2]), need(&[1]));
    let token = |used, status| {
        let (holder, targets) = ([1; 32].into(), both.targets.clone());
        let terms = Terms { holder, kind: Level::ManyRecords, edits: 2, targets, pin: None, deposit: 0 };
        let (requested_at, issue, deadline, held, open_reports, promoted) = Default::default();
        TokenState { terms, status, used, requested_at, issue, deadline, held, open_reports, promoted }
    };
    let [unused, half, spent] = [0, 1, 2].map(|used| token(used, TokenStatus::Live));
    assert!(both.is_all_of(&unused, false) && !part.is_all_of(&unused, false) && !both.is_all_of(&half, false));
    assert!(part.is_allowed_by(&half, false) && !part.is_allowed_by(&spent, false));
    assert!(!TokenNeed::for_block(1, None).is_allowed_by(&unused, false));
    assert!(!TokenNeed { request: Some(7), ..need(&[1]) }.is_allowed_by(&unused, false));
    let erasure = TokenNeed { erasure_only: true, ..need(&[1]) };
    assert!(
        erasure.is_allowed_by(&unused, false) && !erasure.is_allowed_by(&token(0, TokenStatus::Waiting), false)
    );
    assert!(!part.is_allowed_by(&unused, true));
}
