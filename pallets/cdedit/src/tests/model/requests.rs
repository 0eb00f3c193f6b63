//! The model's rules for owners' requests.

use super::*;

impl Model {
    pub fn request_of(&self, record: RecordId) -> Option<RequestId> {
        self.erasure_of(record).or(self.correction_of(record))
    }

    pub fn erasure_of(&self, record: RecordId) -> Option<RequestId> {
        self.waiting_for(record, true)
    }

    pub fn correction_of(&self, record: RecordId) -> Option<RequestId> {
        self.waiting_for(record, false)
    }

    /// Only a record on hold can have one of each kind.
    fn waiting_for(&self, record: RecordId, is_erasure: bool) -> Option<RequestId> {
        let is_that =
            |it: &ModelRequest| (it.record, it.ended, it.outcome == Outcome::Erase) == (record, None, is_erasure);
        self.requests.iter().position(is_that).map(|id| id as u64)
    }

    pub fn open_request(&self, id: RequestId) -> Predicted<ModelRequest> {
        let asked = item(&self.requests, id, UnknownRequest)?;
        check(asked.ended.is_none(), UnknownRequest).map(|()| asked.clone())
    }

    pub fn status_of(&self, asked: &ModelRequest) -> RequestStatus {
        let unanswered = match (self.is_held(asked.record), self.height < asked.deadline) {
            (true, _) => RequestStatus::OnHold,
            (false, true) => RequestStatus::Waiting,
            (false, false) => RequestStatus::Overdue,
        };
        asked.ended.map_or(unanswered, Into::into)
    }

    pub fn request_edit(
        &mut self,
        who: u64,
        record: RecordId,
        version: Version,
        new_content: NewContent,
    ) -> Predicted {
        let outcome = Outcome::from(new_content);
        let Some(content) = outcome.content(&who) else { return self.request_erasure(who, record) };
        self.editable(Target::Record(record))?;
        let row = &self.records[record as usize];
        check(row.owner == who, NotRecordOwner)?;
        check(self.roles_of(who).owner, NotOwner)?;
        check(row.version() == version, StaleVersion)?;
        check(self.request_of(record).is_none(), RequestPending)?;
        check(!self.has_lapsed(record), RecordDue)?;
        self.check_privacy(record, new_content)?;
        self.add_content(record, content)?;
        self.open(record, outcome);
        Ok(())
    }

    fn request_erasure(&mut self, who: u64, record: RecordId) -> Predicted {
        let row = item(&self.records, record, UnknownRecord)?;
        check(row.state != RecordState::Removed, RecordRemoved)?;
        check(row.owner == who, NotRecordOwner)?;
        check(self.erasure_of(record).is_none(), RequestPending)?;
        if let (false, Some(block)) = (row.is_mutable, row.block) {
            self.editable(Target::Block(block))?;
        }
        self.correction_of(record)
            .filter(|_| !self.is_held(record))
            .into_iter()
            .try_for_each(|correction| self.close(correction, Closure::Superseded))?;
        self.open(record, Outcome::Erase);
        Ok(())
    }

    fn open(&mut self, record: RecordId, outcome: Outcome) {
        let (version, deadline) = (self.records[record as usize].version(), self.height + self.periods.request);
        self.requests.push(ModelRequest { record, version, outcome, deadline, ended: None });
    }

    pub fn withdraw(&mut self, who: u64, id: RequestId) -> Predicted {
        check(self.records[self.open_request(id)?.record as usize].owner == who, NotRecordOwner)?;
        self.close(id, Closure::Withdrawn)
    }

    pub fn claim(&mut self, who: u64, id: RequestId) -> Predicted {
        let ModelRequest { record, outcome, .. } = self.open_request(id)?;
        check(!self.is_held(record), RecordOnHold)?;
        check(outcome == Outcome::Erase || !self.has_lapsed(record), RecordDue)?;
        match self.records[record as usize] {
            ModelRecord { is_mutable: true, .. } => {
                self.request_token(who, records(&[record]), 1, Some(id), outcome == Outcome::Erase)
            }
            ModelRecord { block, .. } => {
                self.request_token(who, blocks(block.ok_or(Error::<Test>::RecordUnsealed)?, 1), 1, None, true)
            }
        }
    }

    pub fn close(&mut self, id: RequestId, closure: Closure) -> Predicted {
        let ModelRequest { record, outcome, .. } = self.open_request(id)?;
        check(outcome == Outcome::Erase || !self.is_held(record), RecordOnHold)?;
        self.requests[id as usize].ended = Some(closure);
        if closure != Closure::Fulfilled {
            self.contents
                .extend(outcome.content(&self.records[record as usize].owner).map(|content| (content, false)));
            self.revoke_where(|_, grant| {
                grant.claim == Some(id) && grant.status == TokenStatus::Live && !grant.is_erasure_only
            });
        }
        Ok(())
    }

    pub fn expire_corrections(&mut self) {
        for id in 0..self.requests.len() {
            let ModelRequest { record, outcome, deadline, ended, .. } = self.requests[id];
            if outcome != Outcome::Erase && deadline == self.height && ended.is_none() && !self.is_held(record) {
                self.close(id as u64, Closure::Expired).unwrap();
            }
        }
    }
}
