//! Checks the tokens' locks: if two live tokens share a target, at least one of them must be erasure-only.
//!
//! The authority log says which those are. Without it a token is known to lock only once it claims a
//! correction or gives content, and its locks are then checked back to its issue.

use super::*;

impl<A: Encode + Clone + PartialEq> Replay<A> {
    /// Records that a live token has held its locks since its issue.
    pub(super) fn lock(&mut self, id: TokenId) -> Checked {
        let token = self.tokens.get_mut(&id).ok_or(ReplayError::TokenNotLive(id))?;
        token.locks = true;
        let (targets, (entry, height)) = (token.token.terms.targets.clone(), token.issued);
        for excluded in targets.iter().flat_map(|target| self.excluded_by(target)) {
            let Some(other) = self.last_lock.get(&excluded).and_then(|other| self.tokens.get(other)) else {
                continue;
            };
            if other.ended.is_none_or(|end| entry < end) && height < other.token.expires_at {
                let (token, by) = if other.issued.0 < entry { (id, other.token.id) } else { (other.token.id, id) };
                return Err(ReplayError::Locked { token, by });
            }
        }
        self.last_lock.extend(targets.iter().map(|target| (target, id)));
        Ok(())
    }

    /// The targets whose locks conflict with a lock on `target`: the target itself, and its block or its records.
    fn excluded_by(&self, target: Target) -> impl Iterator<Item = Target> + '_ {
        let (block, records) = match target {
            Target::Record(id) => (self.find_record(id).and_then(|record| record.block), None),
            Target::Block(index) => (None, nth(&self.blocks, index).map(ReplayedBlock::records)),
        };
        [target]
            .into_iter()
            .chain(block.map(Target::Block))
            .chain(records.into_iter().flatten().map(Target::Record))
    }

    /// The live token that locks a record to fulfil this request.
    pub(super) fn locking_claim(&self, record: RecordId, request: RequestId) -> Option<TokenId> {
        let token = self.live_lock(Target::Record(record))?;
        token.terms.pin.is_some_and(|pin| pin.request == request).then_some(token.id)
    }

    /// The live token that locks this very target.
    pub(super) fn live_lock(&self, target: Target) -> Option<&Token<A>> {
        let held = self.tokens.get(self.last_lock.get(&target)?)?;
        held.is_live_at(self.height()).then_some(&held.token)
    }
}
