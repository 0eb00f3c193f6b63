//! Retention times, and the records that they make due.

use super::*;

impl<A: Encode + Clone + PartialEq> Replay<A> {
    pub(super) fn retain(&mut self, id: RecordId, until: Option<Moment>) -> Checked {
        self.require_call_complete()?;
        let record = self.unremoved_record(id).ok_or(ReplayError::Retention(id))?;
        let block = record.block.filter(|_| record.hash.is_none() && until.is_some());
        let is_in_reach = block.is_none_or(|index| self.editable(Target::Block(index)).is_ok());
        require(
            is_in_reach && self.accepts_hold_or_retention(id) && record.retain_until != until,
            ReplayError::Retention(id),
        )?;
        self.record_mut(id).map(|record| record.retain_until = until)
    }

    /// Whether the record can be given a hold or a retention time: it has a content, or one is proposed for it.
    pub(super) fn accepts_hold_or_retention(&self, id: RecordId) -> bool {
        self.unremoved_record(id).is_some_and(|record| {
            let has_proposal = record.request.is_some() && !self.awaits_erasure(id);
            record.state.content().is_some() || has_proposal || !self.has_revised_rules()
        })
    }

    pub(super) fn retention_has_expired(&self, id: RecordId) -> bool {
        self.unremoved_record(id).and_then(|record| record.retain_until).is_some_and(|until| until <= self.clock.1)
    }

    /// Whether the owner wants the record erased: they have asked, or its retention time has come while it still
    /// has a content or a request.
    pub(super) fn is_erasure_wanted(&self, id: RecordId) -> bool {
        let is_left = |record: Cow<ReplayedRecord<A>>| record.state.content().is_some() || record.request.is_some();
        self.awaits_erasure(id)
            || (self.retention_has_expired(id) && self.unremoved_record(id).is_some_and(is_left))
    }
}
