//! Private records. The authority log names a record's readers just before the history makes the record.

use super::*;
use cdedit_crypto::{envelope::Envelope, policy::PolicyLimits};

impl<A: Encode + Clone + PartialEq> Replay<A> {
    /// Whether these bytes could be a content of this record: a private one has only envelopes. It checks no
    /// more than a node checks of an upload, since otherwise one author could make every export fail.
    pub fn could_hold(&self, record: RecordId, bytes: &[u8]) -> bool {
        self.readers_of(record).is_none() || Envelope::parse(bytes).is_ok()
    }

    fn readers_of(&self, record: RecordId) -> Option<&Policy> {
        self.readers.get(&record).map(Arc::as_ref).or_else(|| self.row(record)?.0.readers.as_ref())
    }

    pub(super) fn fits_as_readers(&self, readers: &Policy) -> bool {
        let fits = |limits: &PolicyLimits| {
            self.params.last().is_some_and(|params| readers.check(limits, params.max_repeats).is_ok())
        };
        match &self.limits[..] {
            [] => fits(&PolicyLimits::CAPACITY),
            logged => logged.iter().any(|limits| fits(&limits.policy)),
        }
    }

    pub(super) fn announce_readers(&mut self, record: RecordId, readers: &Policy) -> Checked {
        // One block edit can make several records.
        let announced =
            self.expected.iter().take_while(|expected| matches!(expected, ExpectedEntry::Record(_))).count();
        if announced < self.expected.len() {
            self.require_call_complete()?;
        }
        let is_next = record == self.record_count + announced as u64;
        require(is_next && self.fits_as_readers(readers), ReplayError::Readers(record))?;
        let same = self.readers.values().next_back().filter(|last| ***last == *readers).cloned();
        self.readers.insert(record, same.unwrap_or_else(|| Arc::new(readers.clone())));
        self.expected.push(ExpectedEntry::Record(record));
        Ok(())
    }

    /// Checks that all of a block edit's insertions have the same readers, and that each private record that it
    /// removes had those too.
    pub(super) fn check_insertions(&self, removed: &[RecordId], inserted: &[(RecordId, ContentId)]) -> Checked {
        let Some((first, _)) = inserted.first() else { return Ok(()) };
        let private = removed.iter().filter(|id| self.readers_of(**id).is_some());
        // Without the authority log, only a lot's readers are known.
        let mut all = inserted.iter().map(|(id, _)| id).chain(private).filter(|_| self.has_authority_log());
        require(all.all(|id| self.readers_of(*id) == self.readers_of(*first)), ReplayError::Readers(*first))
    }
}
