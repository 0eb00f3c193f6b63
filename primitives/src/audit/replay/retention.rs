//! Retention times, and the records that they make due.

use super::*;

impl<A: Encode + Clone + PartialEq> Replay<A> {
    pub(super) fn retain(&mut self, id: RecordId, until: Option<Moment>) -> Checked {
        self.require_settled()?;
        let record = self.present(id).ok_or(Flaw::Retention(id))?;
        let block = record.block.filter(|_| record.hash.is_none() && until.is_some());
        let is_in_reach = block.is_none_or(|index| self.editable(Target::Block(index)).is_ok());
        require(is_in_reach && self.can_be_kept(id) && record.retain_until != until, Flaw::Retention(id))?;
        self.record_mut(id).map(|record| record.retain_until = until)
    }

    /// Whether it can be given a hold or a retention time: it has a content, or one is proposed for it.
    pub(super) fn can_be_kept(&self, id: RecordId) -> bool {
        self.present(id).is_some_and(|record| {
            let has_proposal = record.request.is_some() && !self.awaits_erasure(id);
            record.state.content().is_some() || has_proposal || !self.has_revised_rules()
        })
    }

    pub(super) fn has_lapsed(&self, id: RecordId) -> bool {
        self.present(id).and_then(|record| record.retain_until).is_some_and(|until| until <= self.dated.1)
    }

    /// Whether its owner wants it erased: by a request, or by a retention time that has come while something is left.
    pub(super) fn is_unwanted(&self, id: RecordId) -> bool {
        let is_left = |record: &ReplayedRecord<A>| record.state.content().is_some() || record.request.is_some();
        self.awaits_erasure(id) || (self.has_lapsed(id) && self.present(id).is_some_and(is_left))
    }
}
