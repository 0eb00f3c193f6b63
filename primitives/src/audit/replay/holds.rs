//! Legal holds, and the requests that wait behind them.

use super::*;

impl<A: Encode + Clone + PartialEq> Replay<A> {
    pub(super) fn hold(&mut self, id: RecordId) -> Checked {
        self.require_settled()?;
        require(self.present(id).is_some() && self.holds.insert(id, None).is_none(), Flaw::Hold(id))
    }

    pub(super) fn release(&mut self, record: RecordId) -> Checked {
        self.require_settled()?;
        let deferred = self.holds.remove(&record).ok_or(Flaw::Hold(record))?;
        match (self.record(record)?.request, deferred) {
            (Some(correction), Some(request)) => self
                .owed
                .extend([Owed::Closure(correction, &[Closure::Superseded]), Owed::Deferred { record, request }]),
            (Some(request), None) => self.restart_request(request),
            (None, _) => {}
        }
        Ok(())
    }

    pub(super) fn is_held(&self, id: RecordId) -> bool {
        self.holds.contains_key(&id)
    }

    /// A request for erasure, which must not replace the record's correction before the release.
    pub(super) fn defer_request(&mut self, id: RequestId, record: RecordId) -> Checked {
        let has_correction = self.record(record)?.request.is_some() && !self.awaits_erasure(record);
        require(has_correction && self.holds.insert(record, Some(id)) == Some(None), Flaw::Request(id))?;
        self.number_request(id)
    }

    pub(super) fn close_deferred(&mut self, id: RequestId, record: RecordId, closure: Closure) -> Checked {
        self.require_settled()?;
        require(self.holds.insert(record, None) == Some(Some(id)), Flaw::Request(id))?;
        require(matches!(closure, Closure::Withdrawn | Closure::Rejected), Flaw::Closure { request: id, closure })
    }
}
