//! Private records. The authority log names a record's readers just before the history makes the record.

use super::*;
use cdedit_crypto::{envelope::Envelope, policy::PolicyLimits};

impl<A: Encode + Clone + PartialEq> Replay<A> {
    /// Whether these bytes could be the content with this id: a private record has only envelopes. It checks no
    /// more than a node checks of an upload, since otherwise one author could make every export fail.
    pub fn could_hold(&self, id: &ContentId, bytes: &[u8]) -> bool {
        let record = self.contents.get(id).and_then(|live| Some(live.as_ref()?.0));
        !record.is_some_and(|record| self.readers.contains_key(&record)) || Envelope::parse(bytes).is_ok()
    }

    pub(super) fn announce_readers(&mut self, record: RecordId, readers: &Policy) -> Checked {
        // One block edit can make several records.
        let announced =
            self.expected.iter().take_while(|expected| matches!(expected, ExpectedEntry::Record(_))).count();
        if announced < self.expected.len() {
            self.require_call_complete()?;
        }
        let is_within = |limits: &PolicyLimits| {
            self.params.last().is_some_and(|params| readers.check(limits, params.max_repeats).is_ok())
        };
        let is_next = record == (self.records.len() + announced) as u64;
        require(
            is_next && self.limits.iter().any(|limits| is_within(&limits.policy)),
            ReplayError::Readers(record),
        )?;
        let same = self.readers.values().next_back().filter(|last| ***last == *readers).cloned();
        self.readers.insert(record, same.unwrap_or_else(|| Arc::new(readers.clone())));
        self.expected.push(ExpectedEntry::Record(record));
        Ok(())
    }

    /// Checks that all of a block edit's insertions have the same readers, and that each private record that it
    /// removes had those too.
    pub(super) fn check_insertions(&self, removed: &[RecordId], inserted: &[(RecordId, ContentId)]) -> Checked {
        let Some((first, _)) = inserted.first() else { return Ok(()) };
        let others =
            inserted.iter().map(|(id, _)| id).chain(removed.iter().filter(|id| self.readers.contains_key(id)));
        others.into_iter().try_for_each(|id| {
            require(self.readers.get(id) == self.readers.get(first), ReplayError::Readers(*first))
        })
    }
}
