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
    /// Its holds. `None` stands for the one that it could have before holds had numbers.
    holds: BTreeSet<Option<HoldId>>,
    /// The request for erasure that waits behind its correction.
    deferred: Option<RequestId>,
}

impl<A: Encode + Clone + PartialEq> Replay<A> {
    /// What the upgrade does: each record on hold gets a hold of its own, in the order of their ids.
    pub(super) fn number_holds(&mut self) {
        for held in self.holds.records.values_mut() {
            held.holds = [Some(self.holds.sizes.len() as HoldId)].into();
            self.holds.sizes.push(1);
        }
    }

    pub(super) fn hold(&mut self, hold: Option<HoldId>, record: RecordId) -> Checked {
        self.require_settled()?;
        require(hold.is_some() == self.has_revised_rules() && self.can_be_kept(record), Flaw::Hold(record))?;
        let Holds { records, sizes } = &mut self.holds;
        match hold {
            Some(new) if new == sizes.len() as HoldId => sizes.push(1),
            Some(open) => *nth_mut(sizes, open).filter(|size| **size > 0).ok_or(Flaw::Hold(record))? += 1,
            None => {}
        }
        require(records.entry(record).or_default().holds.insert(hold), Flaw::Hold(record))
    }

    pub(super) fn release(&mut self, hold: Option<HoldId>, record: RecordId) -> Checked {
        self.require_settled()?;
        let Holds { records, sizes } = &mut self.holds;
        let held = records.get_mut(&record).ok_or(Flaw::Hold(record))?;
        require(held.holds.remove(&hold), Flaw::Hold(record))?;
        if let Some(size) = hold.and_then(|hold| nth_mut(sizes, hold)) {
            *size -= 1;
        }
        if !held.holds.is_empty() {
            return Ok(());
        }
        let deferred = records.remove(&record).and_then(|held| held.deferred);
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
        self.holds.records.contains_key(&id)
    }

    /// A request for erasure, which must not replace the record's correction before the release.
    pub(super) fn defer_request(&mut self, id: RequestId, record: RecordId) -> Checked {
        let has_correction = self.record(record)?.request.is_some() && !self.awaits_erasure(record);
        let held = self.holds.records.get_mut(&record);
        require(has_correction && held.is_some_and(|held| held.deferred.replace(id).is_none()), Flaw::Request(id))?;
        self.number_request(id)
    }

    pub(super) fn close_deferred(&mut self, id: RequestId, record: RecordId, closure: Closure) -> Checked {
        self.require_settled()?;
        let deferred = self.holds.records.get_mut(&record).and_then(|held| held.deferred.take());
        require(deferred == Some(id), Flaw::Request(id))?;
        require(matches!(closure, Closure::Withdrawn | Closure::Rejected), Flaw::Closure { request: id, closure })
    }
}
