//! One call can write several entries. This module tracks those that must still follow, so that a history which
//! leaves one out is refused.

use super::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ExpectedEntry {
    /// A request must close in one of these ways, because its record has changed.
    Closure(RequestId, &'static [Closure]),
    /// A request for erasure must follow, because it has replaced this record's correction.
    Erasure { record: RecordId, replaces: RequestId },
    /// A request that waited behind a hold must enter the history, because its record was released.
    Deferred { record: RecordId, request: RequestId },
    /// A token must be revoked, because its holder's level or credentials have changed.
    Revocation(TokenId),
    /// A token must be issued, because the authority log has marked it as erasure-only.
    Issue(TokenId),
    /// A record must be made, because the authority log has named its readers.
    Record(RecordId),
}

impl<A: Encode + Clone + PartialEq> Replay<A> {
    /// Removes and returns the expected entry that this action is. While any entry is expected, an unrelated action
    /// is a flaw.
    pub(super) fn take_expected_by(&mut self, action: &Action<A>) -> Checked<Option<ExpectedEntry>> {
        self.expected
            .retain(|expected| !matches!(expected, ExpectedEntry::Record(id) if makes_record(action, *id)));
        let matched = self.take_expected(|expected| match (expected, action) {
            (ExpectedEntry::Closure(id, _), Action::RequestClosed { request, .. }) => id == *request,
            (ExpectedEntry::Erasure { record: id, .. }, Action::RequestMade { record, content: None, .. }) => {
                id == *record
            }
            (ExpectedEntry::Deferred { .. }, &Action::RequestMade { request, record, content: None }) => {
                expected == ExpectedEntry::Deferred { record, request }
            }
            (ExpectedEntry::Revocation(id), Action::TokenRevoked(token)) => id == *token,
            (ExpectedEntry::Issue(id), Action::TokenIssued(issue)) => id == issue.token.id,
            _ => false,
        });
        // A revocation may come unannounced: a token for a request is revoked just before that request closes, and
        // an expired token is revoked together with its holder's live ones.
        let is_announced = matches!(self.expected.first(), Some(ExpectedEntry::Record(_)));
        if is_announced || (matched.is_none() && !matches!(action, Action::TokenRevoked(_))) {
            self.require_call_complete()?;
        }
        Ok(matched)
    }

    pub(super) fn take_expected(&mut self, is_match: impl Fn(ExpectedEntry) -> bool) -> Option<ExpectedEntry> {
        let position = self.expected.iter().position(|expected| is_match(*expected))?;
        Some(self.expected.remove(position))
    }

    /// Fails if the call in progress has left out an entry.
    pub(super) fn require_call_complete(&self) -> Checked {
        Err(match self.expected.first() {
            None => return Ok(()),
            Some(ExpectedEntry::Closure(request, _)) => ReplayError::RequestOutlives(*request),
            Some(ExpectedEntry::Erasure { replaces, .. }) => {
                ReplayError::Closure { request: *replaces, closure: Closure::Superseded }
            }
            Some(ExpectedEntry::Deferred { request, .. }) => ReplayError::Request(*request),
            Some(ExpectedEntry::Revocation(token)) => ReplayError::TokenOutlives(*token),
            Some(ExpectedEntry::Issue(token)) => ReplayError::ErasureToken(*token),
            Some(ExpectedEntry::Record(record)) => ReplayError::Readers(*record),
        })
    }
}

fn makes_record<A>(action: &Action<A>, id: RecordId) -> bool {
    match action {
        Action::RecordSubmitted { record, .. } => *record == id,
        Action::BlockEdited { inserted, .. } => inserted.iter().any(|(record, _)| *record == id),
        _ => false,
    }
}
