//! The model's rules for retention and legal holds.

use super::*;

impl Model {
    /// The mock's clock.
    pub fn time(&self) -> Moment {
        Moment::from(self.height) * 1_000
    }

    pub fn is_held(&self, id: RecordId) -> bool {
        self.records.get(id as usize).is_some_and(|row| !row.holds.is_empty())
    }

    pub fn has_lapsed(&self, id: RecordId) -> bool {
        self.records.get(id as usize).and_then(|row| row.retain_until).is_some_and(|until| until <= self.time())
    }

    pub fn is_due(&self, id: RecordId) -> bool {
        self.has_lapsed(id)
            && (self.records[id as usize].state.content().is_some() || self.request_of(id).is_some())
    }

    pub fn is_to_be_erased(&self, id: RecordId) -> bool {
        self.erasure_of(id).is_some() || self.is_due(id)
    }

    pub fn for_each(&mut self, ids: &[RecordId], work: impl Fn(&mut Self, RecordId) -> Predicted) -> Predicted {
        check(!ids.is_empty(), NothingToDo)?;
        ids.iter().try_for_each(|id| work(self, *id))
    }

    pub fn retain(&mut self, who: u64, id: RecordId, until: Option<Moment>) -> Predicted {
        let row = self.with_content(id)?;
        check(row.owner == who, NotRecordOwner)?;
        if let (false, Some(block), Some(_)) = (row.is_mutable, row.block, until) {
            self.editable(Target::Block(block))?;
        }
        self.records[id as usize].retain_until = until;
        Ok(())
    }

    fn with_content(&self, id: RecordId) -> Predicted<&ModelRecord> {
        let row = item(&self.records, id, UnknownRecord)?;
        check(row.state != RecordState::Removed, RecordRemoved)?;
        check(row.state != RecordState::Erased || self.correction_of(id).is_some(), RecordErased).map(|()| row)
    }

    fn require_open(&self, hold: HoldId) -> Predicted {
        check(self.records.iter().any(|row| row.holds.contains(&hold)), UnknownHold)
    }

    pub fn place_hold(&mut self, ids: &[RecordId]) -> Predicted {
        let hold = self.holds_placed;
        self.holds_placed += 1;
        self.for_each(ids, |model, id| model.hold(hold, id))
    }

    pub fn extend_hold(&mut self, hold: HoldId, id: RecordId) -> Predicted {
        self.require_open(hold).and_then(|()| self.hold(hold, id))
    }

    fn hold(&mut self, hold: HoldId, id: RecordId) -> Predicted {
        self.with_content(id)?;
        self.records[id as usize].holds.insert(hold);
        Ok(())
    }

    pub fn release(&mut self, id: RecordId) -> Predicted {
        let holds = &item(&self.records, id, UnknownRecord)?.holds;
        check(holds.len() < 2, HoldAmbiguous)?;
        holds.first().copied().map_or(Ok(()), |hold| self.release_hold(hold, id))
    }

    pub fn release_hold(&mut self, hold: HoldId, id: RecordId) -> Predicted {
        self.require_open(hold)?;
        check(self.records.get_mut(id as usize).is_some_and(|row| row.holds.remove(&hold)), NotUnderHold)?;
        if self.is_held(id) {
            return Ok(());
        }
        let Some(correction) = self.correction_of(id) else { return Ok(()) };
        self.requests[correction as usize].deadline = self.height + self.periods.request;
        self.erasure_of(id).map_or(Ok(()), |_| self.close(correction, Closure::Superseded))
    }

    pub fn keeping(&self, id: RecordId) -> (Option<Moment>, [bool; 4]) {
        let row = &self.records[id as usize];
        (row.retain_until, [self.has_lapsed(id), self.is_due(id), row.erased_when_due, self.is_held(id)])
    }

    /// From the one that has been so longest.
    pub fn due(&self) -> Vec<RecordId> {
        let mut due = Vec::from_iter((0..self.records.len() as u64).filter(|id| self.is_due(*id)));
        due.sort_by_key(|id| self.records[*id as usize].retain_until);
        due
    }
}
