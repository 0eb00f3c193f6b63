//! One call can write several entries. These are the ones that must follow what it has written.

use super::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owed {
    /// The end of a request whose record has changed, in one of these ways.
    Closure(RequestId, &'static [Closure]),
    /// The request for erasure that has replaced this record's correction.
    Erasure { record: RecordId, replaces: RequestId },
    /// The entry into the history of a request that waited for this record's release.
    Deferred { record: RecordId, request: RequestId },
    /// The end of a token whose holder's standing has changed.
    Revocation(TokenId),
    /// The issue of a token that is marked as erasure-only.
    Issue(TokenId),
    /// The making of a record whose readers have been named.
    Record(RecordId),
}

impl<A: Encode + Clone + PartialEq> Replay<A> {
    /// Returns the debt that this action pays. While there is any, nothing unrelated may happen.
    pub(super) fn settle_by_action(&mut self, action: &Action<A>) -> Checked<Option<Owed>> {
        self.owed.retain(|owed| !matches!(owed, Owed::Record(id) if makes_record(action, *id)));
        let settled = self.settle(|owed| match (owed, action) {
            (Owed::Closure(id, _), Action::RequestClosed { request, .. }) => id == *request,
            (Owed::Erasure { record: id, .. }, Action::RequestMade { record, content: None, .. }) => id == *record,
            (Owed::Deferred { .. }, &Action::RequestMade { request, record, content: None }) => {
                owed == Owed::Deferred { record, request }
            }
            (Owed::Revocation(id), Action::TokenRevoked(token)) => id == *token,
            (Owed::Issue(id), Action::TokenIssued(issue)) => id == issue.token.id,
            _ => false,
        });
        // A claim is revoked just before its request ends, and a token that has run out along with the rest.
        let is_announced = matches!(self.owed.first(), Some(Owed::Record(_)));
        if is_announced || (settled.is_none() && !matches!(action, Action::TokenRevoked(_))) {
            self.require_settled()?;
        }
        Ok(settled)
    }

    pub(super) fn settle(&mut self, is_paid: impl Fn(Owed) -> bool) -> Option<Owed> {
        let position = self.owed.iter().position(|owed| is_paid(*owed))?;
        Some(self.owed.remove(position))
    }

    pub(super) fn require_settled(&self) -> Checked {
        Err(match self.owed.first() {
            None => return Ok(()),
            Some(Owed::Closure(request, _)) => Flaw::RequestOutlives(*request),
            Some(Owed::Erasure { replaces, .. }) => {
                Flaw::Closure { request: *replaces, closure: Closure::Superseded }
            }
            Some(Owed::Deferred { request, .. }) => Flaw::Request(*request),
            Some(Owed::Revocation(token)) => Flaw::TokenOutlives(*token),
            Some(Owed::Issue(token)) => Flaw::ErasureToken(*token),
            Some(Owed::Record(record)) => Flaw::Readers(*record),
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
