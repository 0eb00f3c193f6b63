//! Submissions and edits of records.

use super::*;
use crate::audit::checks::{self, Change};
use cdedit_crypto::pch::{Digest, Message};

#[derive(Clone)]
pub(super) struct ReplayedRecord<A> {
    pub owner: A,
    pub hash: Option<Arc<ChameleonHash>>,
    pub version: Version,
    pub state: RecordState,
    pub made_at: Height,
    pub block: Option<BlockIndex>,
    /// The owner's request that waits for it, if there is one.
    pub request: Option<RequestId>,
    /// Whether it has had no content since an erasure that its owner wanted.
    pub erased_on_request: bool,
    pub retain_until: Option<Moment>,
}

impl<A> ReplayedRecord<A> {
    pub fn new(owner: A, hash: Option<Arc<ChameleonHash>>, state: RecordState, made_at: Height) -> Self {
        let (version, block, request, erased_on_request, retain_until) = Default::default();
        Self { owner, hash, version, state, made_at, block, request, erased_on_request, retain_until }
    }
}

impl<A: Encode + Clone + PartialEq> Replay<A> {
    pub(super) fn submit<C: Curve>(
        &mut self,
        id: RecordId,
        owner: &A,
        content: ContentId,
        origin: Option<&Origin>,
    ) -> Checked {
        self.require_role(owner, "owner", |roles| roles.owner)?;
        let hash =
            self.check_new_hash::<C>(Target::Record(id), origin, &record_message(0, Some(content)), owner)?;
        self.create_record(id, owner, owner, content, hash, None)?;
        self.unsealed.push_back((id..self.record_count, self.clock.1));
        Ok(())
    }

    /// Checks the chameleon hash of a new record or block, if it has one.
    pub(super) fn check_new_hash<C: Curve>(
        &mut self,
        target: Target,
        origin: Option<&Origin>,
        message: &Message,
        author: &A,
    ) -> Checked<Option<Arc<ChameleonHash>>> {
        let Some(origin) = origin else { return Ok(None) };
        let findings = checks::of_origin::<C>(self.chain, &self.params, origin, message, author);
        all_pass(findings, |check| ReplayError::Version { target, version: 0, check })?;
        require(
            self.params.last().is_some_and(|now| now.epoch == origin.hash.epoch),
            ReplayError::RetiredEpoch(target),
        )?;
        self.expect_capsule(target);
        Ok(Some(Arc::new(origin.hash.clone())))
    }

    pub(super) fn create_record(
        &mut self,
        id: RecordId,
        author: &A,
        owner: &A,
        content: ContentId,
        hash: Option<Arc<ChameleonHash>>,
        block: Option<BlockIndex>,
    ) -> Checked {
        self.take_ids(id, 1)?;
        self.register(content, id, author)?;
        let record = ReplayedRecord::new(owner.clone(), hash, RecordState::Live(content), self.height());
        self.records.insert(id, ReplayedRecord { block, ..record });
        Ok(())
    }

    /// Gives so many ids to new records, which must be the next.
    pub(super) fn take_ids(&mut self, first: RecordId, count: usize) -> Checked {
        let out_of_order =
            ReplayError::Version { target: Target::Record(first), version: 0, check: Check::Sequence };
        require(first == self.record_count, out_of_order)?;
        self.record_count += count as u64;
        Ok(())
    }

    pub(super) fn register(&mut self, content: ContentId, record: RecordId, author: &A) -> Checked {
        self.contents.register(record, &[content], author.clone()).map(drop).map_err(ReplayError::ContentReused)
    }

    pub(super) fn find_record(&self, id: RecordId) -> Option<Cow<'_, ReplayedRecord<A>>> {
        self.records.get(&id).map(Cow::Borrowed).or_else(|| self.record_of_row(id).map(Cow::Owned))
    }

    pub(super) fn record(&self, id: RecordId) -> Checked<Cow<'_, ReplayedRecord<A>>> {
        self.find_record(id).ok_or(ReplayError::NotEditable(Target::Record(id)))
    }

    /// The record, unless it is unknown or was removed.
    pub(super) fn unremoved_record(&self, id: RecordId) -> Option<Cow<'_, ReplayedRecord<A>>> {
        self.find_record(id).filter(|record| record.state != RecordState::Removed)
    }

    /// The digest of a record that was not removed. An immutable one then still has its first content.
    fn digest(&self, id: RecordId) -> Option<Digest> {
        self.digest_of_row(id).or_else(|| {
            let ReplayedRecord { hash, state, .. } = self.records.get(&id)?;
            hash.as_deref().map(ChameleonHash::digest).or(state.content().map(Digest::from))
        })
    }

    /// The leaves of records that were not removed.
    pub(super) fn leaves(&self, ids: &[RecordId]) -> Vec<Leaf> {
        ids.iter().filter_map(|&id| Some(Leaf::new(id, &self.find_record(id)?.owner, &self.digest(id)?))).collect()
    }

    pub(super) fn is_mutable(&self, id: RecordId) -> bool {
        self.chameleon(Target::Record(id)).is_some()
    }

    /// A row is no longer untouched after this.
    pub(super) fn record_mut(&mut self, id: RecordId) -> Checked<&mut ReplayedRecord<A>> {
        if !self.records.contains_key(&id) {
            self.records.extend(self.record_of_row(id).map(|record| (id, record)));
        }
        self.records.get_mut(&id).ok_or(ReplayError::NotEditable(Target::Record(id)))
    }

    pub(super) fn edit_record<C: Curve>(
        &mut self,
        id: RecordId,
        warrant: &EditAuthorization<A>,
        content: Option<ContentId>,
        erased: Option<ContentId>,
    ) -> Checked {
        self.editable(Target::Record(id))?;
        let ReplayedRecord { owner, version, erased_on_request, .. } = self.record(id)?.into_owned();
        let (digest, is_requested) = (self.digest(id), self.awaits_erasure(id));
        let digest = digest.ok_or(ReplayError::NotEditable(Target::Record(id)))?;
        let change = Change::Record { record: id, digest, owner: &owner, content };
        let pin = self.authorize::<C>(Target::Record(id), version, warrant, change)?;
        self.record_token_use(warrant, &[id], content.is_some(), self.is_erasure_wanted(id) && content.is_none())?;

        let is_barred = is_requested || (erased_on_request && pin.is_none());
        require(!(self.has_authority_log() && is_barred && content.is_some()), ReplayError::ErasureUndone(id))?;
        require(content.is_none() || !self.retention_has_expired(id), ReplayError::Lapsed(id))?;
        match (pin, content) {
            (Some(pin), _) => self.check_claim(&pin, id)?,
            (None, Some(content)) => self.register(content, id, &warrant.editor)?,
            (None, None) => {}
        }
        self.advance(id, content.map_or(RecordState::Erased, RecordState::Live), erased, pin.is_some())
    }

    /// Moves a record to its next version. If a request waits for the record, its closing is expected next.
    pub(super) fn advance(
        &mut self,
        id: RecordId,
        state: RecordState,
        erased: Option<ContentId>,
        is_claimed: bool,
    ) -> Checked {
        require(!self.is_held(id), ReplayError::Held(id))?;
        let (is_requested, is_erasure_wanted) = (self.awaits_erasure(id), self.is_erasure_wanted(id));
        let is_empty = state.content().is_none();
        let closures: &[_] = match (is_claimed, is_requested && is_empty) {
            (false, false) => &[Closure::Superseded],
            // The oldest runtime counted an erasure as fulfilling only under a token for that request.
            (false, true) if !self.has_authority_log() => &[Closure::Fulfilled, Closure::Superseded],
            _ => &[Closure::Fulfilled],
        };
        let record = self.record_mut(id)?;
        require(record.state.content() == erased, ReplayError::WrongErasure(id))?;
        record.version = record.version.saturating_add(1);
        record.state = state;
        record.erased_on_request = is_empty && (is_erasure_wanted || record.erased_on_request);
        let request = record.request;
        self.expected.extend(request.map(|request| ExpectedEntry::Closure(request, closures)));
        self.contents.end_id(erased);
        Ok(())
    }
}
