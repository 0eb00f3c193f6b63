//! Owners' requests, from either log.

use super::*;

pub(super) struct ReplayedRequest {
    record: RecordId,
    /// `None` for an erasure.
    proposed: Option<ContentId>,
    pub made_at: Height,
    /// When a correction expires, if the authority log had the periods.
    expires_at: Option<Height>,
}

impl<A: Encode + Clone + PartialEq> Replay<A> {
    pub(super) fn number_request(&mut self, id: RequestId) -> Checked {
        // The history alone lacks the requests that only the authority log has.
        require(
            id == self.next_request || (id > self.next_request && !self.has_authority_log()),
            ReplayError::Request(id),
        )?;
        self.next_request = id.checked_add(1).ok_or(ReplayError::Request(id))?;
        Ok(())
    }

    /// Whether this request already got its id, when it was deferred under a hold. Without the authority log, the
    /// only sign of that is that the history skipped the id.
    pub(super) fn was_deferred(&self, id: RequestId, matched: Option<ExpectedEntry>) -> bool {
        match matched {
            Some(ExpectedEntry::Deferred { .. }) => true,
            Some(ExpectedEntry::Erasure { replaces, .. }) if !self.has_authority_log() => {
                (replaces..self.next_request).contains(&id) && !self.requests_before_log.contains(&id)
            }
            _ => false,
        }
    }

    pub(super) fn make_request(&mut self, id: RequestId, record: RecordId, proposed: Option<ContentId>) -> Checked {
        if !self.has_authority_log() {
            self.requests_before_log.insert(id);
        }
        require(proposed.is_none() || !self.retention_has_expired(record), ReplayError::Lapsed(record))?;
        let current = self.record_mut(record)?;
        require(current.request.replace(id).is_none(), ReplayError::RequestPending(record))?;
        if let Some(content) = proposed {
            let owner = current.owner.clone();
            self.require_role(&owner, "owner", |roles| roles.owner)?;
            self.register(content, record, &owner)?;
        }
        self.requests.insert(id, ReplayedRequest { record, proposed, made_at: self.height(), expires_at: None });
        self.restart_request(id);
        Ok(())
    }

    /// Starts a correction's period anew, from the current height.
    pub(super) fn restart_request(&mut self, id: RequestId) {
        let end = self.permissions.periods.map(|periods| self.height().saturating_add(periods.request));
        self.requests.entry(id).and_modify(|request| request.expires_at = request.proposed.and(end));
    }

    /// Applies a request to erase an immutable record. Only a block edit can do that, so the record's block must be
    /// mutable.
    pub(super) fn request_removal(&mut self, id: RequestId, record: RecordId) -> Checked {
        let current = self.record(record)?;
        require(current.hash.is_none() && current.state != RecordState::Removed, ReplayError::Request(id))?;
        current.block.map_or(Ok(()), |index| self.editable(Target::Block(index)))?;
        self.number_request(id)?;
        self.make_request(id, record, None)
    }

    pub(super) fn awaits_erasure(&self, record: RecordId) -> bool {
        let request = self.find_record(record).and_then(|record| self.requests.get(&record.request?));
        request.is_some_and(|request| request.proposed.is_none())
    }

    /// Checks that a pin is exactly the request that waits for this record.
    pub(super) fn check_claim(&self, pin: &Pin, record: RecordId) -> Checked {
        let current = self.record(record)?;
        let is_that = self.requests.get(&pin.request).is_some_and(|request| {
            (request.record, request.proposed) == (record, pin.outcome.content(&current.owner))
                && (self.is_held(record) || request.expires_at.is_none_or(|end| self.height() < end))
        });
        require(is_that && pin.version == current.version, ReplayError::Request(pin.request))
    }

    /// Closes a request, and returns its record. `matched` is the closing that an edit of the record made expected,
    /// if there was one.
    pub(super) fn close_request(
        &mut self,
        id: RequestId,
        closure: Closure,
        erased: Option<ContentId>,
        matched: Option<ExpectedEntry>,
    ) -> Checked<RecordId> {
        let ReplayedRequest { record, proposed, made_at, expires_at } =
            self.requests.remove(&id).ok_or(ReplayError::Request(id))?;
        require(erased == proposed.filter(|_| closure != Closure::Fulfilled), ReplayError::Request(id))?;
        require(proposed.is_none() || !self.is_held(record), ReplayError::Held(record))?;
        let has_expired = expires_at.map(|end| end <= self.height());
        let is_possible = match (matched, closure) {
            (Some(ExpectedEntry::Closure(_, closures)), _) => closures.contains(&closure),
            (_, Closure::Fulfilled) => false,
            (_, Closure::Superseded) => {
                self.expected.push(ExpectedEntry::Erasure { record, replaces: id });
                proposed.is_some()
            }
            (_, Closure::Expired) if proposed.is_none() && self.has_authority_log() => false,
            (_, Closure::Expired) => has_expired.unwrap_or(made_at < self.height()),
            (_, Closure::Withdrawn) => has_expired != Some(true),
            (_, Closure::Rejected) => true,
        };
        require(is_possible, ReplayError::Closure { request: id, closure })?;
        if let Some(claim) = self.locking_claim(record, id) {
            return Err(ReplayError::TokenOutlives(claim));
        }
        self.record_mut(record)?.request = None;
        self.contents.end_id(erased);
        Ok(record)
    }
}
