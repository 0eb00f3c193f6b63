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
        require(id == self.next_request || (id > self.next_request && !self.is_governed()), Flaw::Request(id))?;
        self.next_request = id.checked_add(1).ok_or(Flaw::Request(id))?;
        Ok(())
    }

    /// Whether a request got its number under a hold. The history alone shows only that it skipped this one.
    pub(super) fn was_deferred(&self, id: RequestId, settled: Option<Owed>) -> bool {
        match settled {
            Some(Owed::Deferred { .. }) => true,
            Some(Owed::Erasure { replaces, .. }) if !self.is_governed() => {
                (replaces..self.next_request).contains(&id) && !self.ungoverned_requests.contains(&id)
            }
            _ => false,
        }
    }

    pub(super) fn make_request(&mut self, id: RequestId, record: RecordId, proposed: Option<ContentId>) -> Checked {
        if !self.is_governed() {
            self.ungoverned_requests.insert(id);
        }
        require(proposed.is_none() || !self.has_lapsed(record), Flaw::Lapsed(record))?;
        let current = self.record_mut(record)?;
        require(current.request.replace(id).is_none(), Flaw::RequestPending(record))?;
        if let Some(content) = proposed {
            let owner = current.owner.clone();
            self.require_role(&owner, "owner", |roles| roles.owner)?;
            self.register(content, record, &owner)?;
        }
        self.requests.insert(id, ReplayedRequest { record, proposed, made_at: self.height(), expires_at: None });
        self.restart_request(id);
        Ok(())
    }

    /// Gives a correction its whole period from now.
    pub(super) fn restart_request(&mut self, id: RequestId) {
        let end = self.powers.periods.map(|periods| self.height().saturating_add(periods.request));
        self.requests.entry(id).and_modify(|request| request.expires_at = request.proposed.and(end));
    }

    /// A request for an immutable record, which a block edit must be able to remove once it is sealed.
    pub(super) fn request_removal(&mut self, id: RequestId, record: RecordId) -> Checked {
        let current = self.record(record)?;
        require(current.hash.is_none() && current.state != RecordState::Removed, Flaw::Request(id))?;
        current.block.map_or(Ok(()), |index| self.editable(Target::Block(index)))?;
        self.number_request(id)?;
        self.make_request(id, record, None)
    }

    pub(super) fn awaits_erasure(&self, record: RecordId) -> bool {
        let request = nth(&self.records, record).and_then(|record| self.requests.get(&record.request?));
        request.is_some_and(|request| request.proposed.is_none())
    }

    /// Checks that a pin is exactly the request that waits for this record.
    pub(super) fn check_claim(&self, pin: &Pin, record: RecordId) -> Checked {
        let current = self.record(record)?;
        let is_that = self.requests.get(&pin.request).is_some_and(|request| {
            (request.record, request.proposed) == (record, pin.outcome.content(&current.owner))
                && (self.is_held(record) || request.expires_at.is_none_or(|end| self.height() < end))
        });
        require(is_that && pin.version == current.version, Flaw::Request(pin.request))
    }

    /// `settled` is what an edit of the record left owing. Returns the record.
    pub(super) fn close_request(
        &mut self,
        id: RequestId,
        closure: Closure,
        erased: Option<ContentId>,
        settled: Option<Owed>,
    ) -> Checked<RecordId> {
        let ReplayedRequest { record, proposed, made_at, expires_at } =
            self.requests.remove(&id).ok_or(Flaw::Request(id))?;
        require(erased == proposed.filter(|_| closure != Closure::Fulfilled), Flaw::Request(id))?;
        require(proposed.is_none() || !self.is_held(record), Flaw::Held(record))?;
        let has_expired = expires_at.map(|end| end <= self.height());
        let is_possible = match (settled, closure) {
            (Some(Owed::Closure(_, closures)), _) => closures.contains(&closure),
            (_, Closure::Fulfilled) => false,
            (_, Closure::Superseded) => {
                self.owed.push(Owed::Erasure { record, replaces: id });
                proposed.is_some()
            }
            (_, Closure::Expired) if proposed.is_none() && self.is_governed() => false,
            (_, Closure::Expired) => has_expired.unwrap_or(made_at < self.height()),
            (_, Closure::Withdrawn) => has_expired != Some(true),
            (_, Closure::Rejected) => true,
        };
        require(is_possible, Flaw::Closure { request: id, closure })?;
        if let Some(claim) = self.locking_claim(record, id) {
            return Err(Flaw::TokenOutlives(claim));
        }
        self.record_mut(record)?.request = None;
        self.contents.extend(erased.map(|content| (content, None)));
        Ok(record)
    }
}
