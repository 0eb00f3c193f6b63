//! Legal holds, and the requests that wait behind them.

use super::*;

#[derive(Default)]
pub(super) struct Holds {
    records: BTreeMap<RecordId, HeldRecord>,
    /// How many records each hold has, by its number. One with none has ended.
    sizes: Vec<u64>,
}

#[derive(Default)]
struct HeldRecord {
    /// The holds that it is under. `None` stands for the single hold that a record could have before holds had
    /// numbers.
    holds: BTreeSet<Option<HoldId>>,
    /// The request for erasure that waits behind its correction.
    deferred: Option<RequestId>,
}

impl<A: Encode + Clone + PartialEq> Replay<A> {
    /// Gives each record on hold a numbered hold of its own, in the order of their ids, as the runtime's upgrade
    /// does.
    pub(super) fn number_holds(&mut self) {
        for held in self.holds.records.values_mut() {
            held.holds = [Some(self.holds.sizes.len() as HoldId)].into();
            self.holds.sizes.push(1);
        }
    }

    pub(super) fn hold(&mut self, hold: Option<HoldId>, record: RecordId) -> Checked {
        self.require_call_complete()?;
        require(
            hold.is_some() == self.has_revised_rules() && self.accepts_hold_or_retention(record),
            ReplayError::Hold(record),
        )?;
        let Holds { records, sizes } = &mut self.holds;
        match hold {
            Some(new) if new == sizes.len() as HoldId => sizes.push(1),
            Some(open) => *nth_mut(sizes, open).filter(|size| **size > 0).ok_or(ReplayError::Hold(record))? += 1,
            None => {}
        }
        require(records.entry(record).or_default().holds.insert(hold), ReplayError::Hold(record))
    }

    pub(super) fn release(&mut self, hold: Option<HoldId>, record: RecordId) -> Checked {
        self.require_call_complete()?;
        let Holds { records, sizes } = &mut self.holds;
        let held = records.get_mut(&record).ok_or(ReplayError::Hold(record))?;
        require(held.holds.remove(&hold), ReplayError::Hold(record))?;
        if let Some(size) = hold.and_then(|hold| nth_mut(sizes, hold)) {
            *size -= 1;
        }
        if !held.holds.is_empty() {
            return Ok(());
        }
        let deferred = records.remove(&record).and_then(|held| held.deferred);
        match (self.record(record)?.request, deferred) {
            (Some(correction), Some(request)) => self.expected.extend([
                ExpectedEntry::Closure(correction, &[Closure::Superseded]),
                ExpectedEntry::Deferred { record, request },
            ]),
            (Some(request), None) => self.restart_request(request),
            (None, _) => {}
        }
        Ok(())
    }

    pub(super) fn is_held(&self, id: RecordId) -> bool {
        self.holds.records.contains_key(&id)
    }

    /// Defers a request for erasure until the record is released, since it must not replace a correction that is on
    /// hold.
    pub(super) fn defer_request(&mut self, id: RequestId, record: RecordId) -> Checked {
        let has_correction = self.record(record)?.request.is_some() && !self.awaits_erasure(record);
        let held = self.holds.records.get_mut(&record);
        require(
            has_correction && held.is_some_and(|held| held.deferred.replace(id).is_none()),
            ReplayError::Request(id),
        )?;
        self.number_request(id)
    }

    pub(super) fn close_deferred(&mut self, id: RequestId, record: RecordId, closure: Closure) -> Checked {
        self.require_call_complete()?;
        let deferred = self.holds.records.get_mut(&record).and_then(|held| held.deferred.take());
        require(deferred == Some(id), ReplayError::Request(id))?;
        require(
            matches!(closure, Closure::Withdrawn | Closure::Rejected),
            ReplayError::Closure { request: id, closure },
        )
    }
}
