//! Correcting and erasing records in one extrinsic.

use super::{
    Client, Storing,
    labelling::Correction,
    precondition::{Precondition, are_all_requested, seen_version},
    tokens::TokenNeed,
};
use crate::{
    AccountId, InputError, Result, Source,
    chain::{Call, View},
    error::within_limit,
    outbox::Entry,
    task::Instant,
};
use cdedit_primitives::ledger::*;
use codec::Encode;
use std::collections::BTreeMap;

/// What to make of one record.
#[derive(Clone)]
pub struct Change {
    record: RecordId,
    content: Option<Correction>,
    version: Option<Version>,
}

impl Change {
    /// Gives the record new content, which is as private as the record and keeps its labels unless it has others.
    pub fn replace(record: RecordId, content: Source) -> Self {
        Self { record, content: Some(Correction::New(content)), version: None }
    }

    /// Keeps the record's bytes, and changes its labels as [`Storing`] says. That takes the right to read it.
    pub fn relabel(record: RecordId) -> Self {
        Self { record, content: Some(Correction::Same), version: None }
    }

    /// Leaves the record with no content.
    pub fn erase(record: RecordId) -> Self {
        Self { record, content: None, version: None }
    }

    /// Replaces this version and no later one. By default it is the one that the record has when the edit begins.
    pub fn of_version(self, version: Option<Version>) -> Self {
        Self { version, ..self }
    }
}

/// A version that is final, and whose predecessor is gone from the node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edited {
    /// The record.
    pub record: RecordId,
    /// Its new version.
    pub version: Version,
    /// The token that was used. `None` if the version was there already.
    pub token: Option<TokenId>,
}

impl Edited {
    pub(super) fn by(edit: &Edit, token: TokenId) -> Self {
        Self { record: edit.record, version: edit.replaces + 1, token: Some(token) }
    }
}

/// Changes whose contents are in an outbox entry.
pub(super) struct EditPlan {
    outcomes: Vec<(RecordId, NewContent)>,
    /// As they were when the edit began.
    pub records: BTreeMap<RecordId, Record<AccountId>>,
    /// The version of each that is replaced.
    seen: BTreeMap<Target, Version>,
    overview: Overview<AccountId>,
}

impl EditPlan {
    fn those(&self, is_so: fn(&NewContent) -> bool) -> Vec<RecordId> {
        self.outcomes.iter().filter(|(_, outcome)| is_so(outcome)).map(|(record, _)| *record).collect()
    }

    fn filled(&self) -> Vec<RecordId> {
        self.those(|outcome| *outcome != NewContent::Erase)
    }

    fn precondition(&self) -> Precondition {
        Precondition::Versions { seen: self.seen.clone(), filled: self.filled() }
    }
}

impl Client {
    /// Makes all the changes in one extrinsic, or none. Without `token`, it takes an open one of the account that allows
    /// them, or else gets one for just these. If another edit comes first, this fails with `Changed`.
    pub async fn edit(
        &self,
        changes: Vec<Change>,
        token: Option<TokenId>,
        storing: &Storing,
    ) -> Result<Vec<Edited>> {
        let request = Vec::from_iter(changes.iter().map(|change| (change.record, change.content.is_some())));
        let mut entry = self.start_entry("edit", &request.encode(), storing).await?;
        let plan = self.plan_edit(changes, storing, &mut entry).await?;
        let earlier = self.complete_entry(&mut entry, storing).await?;
        let view = self.chain.latest().await?;
        if let Some(uses) = earlier {
            return recovered_edits(&view, &request, uses).await;
        }

        let records = plan.those(|_| true);
        let mut need = TokenNeed::for_records(records.iter().copied(), token);
        need.erasure_only = plan.filled().is_empty() && are_all_requested(&view, &records).await?;
        need.precondition = plan.precondition();
        self.check_need(&need, &view, &plan.overview).await?;
        let edits = self.open_edits(&plan).await?;
        let (token, inclusion) = loop {
            let token = self.lease(&need).await?;
            let result = self.deliver(&mut entry, Call::cdedit("edit", (token, &edits))).await;
            if let Some(result) = self.settle(&mut need, token, result).await {
                break (token, result?);
            }
        };
        self.conclude(entry, &inclusion).await?;
        Ok(edits.iter().map(|edit| Edited::by(edit, token)).collect())
    }

    pub(super) async fn plan_edit(
        &self,
        changes: Vec<Change>,
        storing: &Storing,
        entry: &mut Entry,
    ) -> Result<EditPlan> {
        if changes.is_empty() {
            return Err(InputError::NothingToDo.into());
        }
        let (view, began) = (self.chain.latest().await?, Instant::now());
        let overview = view.overview().await?;
        within_limit("edits in one extrinsic", changes.len(), overview.limits.batch_edits)?;
        // Before the contents are read, which can take as long as their author types.
        let records = view.records_among(&changes.iter().map(|change| change.record).collect()).await?;
        let filled = Vec::from_iter(changes.iter().filter(|it| it.content.is_some()).map(|it| it.record));
        let readers = view.readers_among(&filled).await?;

        let (mut outcomes, mut seen, mut packer, reader) =
            (Vec::new(), BTreeMap::new(), self.packer(), self.reader());
        for Change { record, content, version } in changes {
            let (target, current) = (Target::Record(record), &records[&record]);
            if let std::collections::btree_map::Entry::Vacant(unseen) = seen.entry(target) {
                unseen.insert(seen_version(target, version, current.version)?);
            }
            let audience = readers.get(&record).map(|readers| (current.owner, readers));
            let outcome = match content {
                Some(correction) => {
                    let limit = overview.limits.content_bytes;
                    let content =
                        reader.corrected((&view, began), (record, current), correction, storing, limit).await?;
                    Outcome::Replace(packer.add(entry, content, audience).await?)
                }
                None => Outcome::Erase,
            };
            outcomes.push((record, NewContent::new(outcome, audience.is_some())));
        }
        Ok(EditPlan { outcomes, records, seen, overview })
    }

    /// Opens each record to its outcomes in turn. What the chain would refuse is said before a safeguard speaks, since
    /// no override helps with that.
    pub(super) async fn open_edits(&self, plan: &EditPlan) -> Result<Vec<Edit>> {
        plan.precondition().check(&self.chain.latest().await?, None).await?;
        let trapdoors = self.unlock_all(plan.seen.keys().copied().collect()).await?;
        plan.filled().iter().try_for_each(|id| self.overrides.check_not_erased(*id, &plan.records[id]))?;
        if !plan.those(|outcome| matches!(outcome, NewContent::Envelope(_))).is_empty() {
            self.check_has_newest_key(&plan.overview)?;
        }
        let (author, id, mut versions) = (self.author(), self.id(), plan.seen.clone());
        let open = |&(record, outcome): &(RecordId, NewContent)| {
            let target = Target::Record(record);
            let replaces = versions[&target];
            versions.insert(target, replaces + 1);
            author.edit(&trapdoors[&target], (record, plan.records[&record].digest), replaces, outcome, &id)
        };
        Ok(plan.outcomes.iter().map(open).collect())
    }
}

/// The versions that an interrupted run made. `request` has each record, and whether it got content.
async fn recovered_edits(view: &View, request: &[(RecordId, bool)], uses: Vec<ContentUse>) -> Result<Vec<Edited>> {
    let (mut uses, mut edited) = (uses.into_iter(), Vec::new());
    for (record, has_content) in request.iter().copied() {
        let version = match has_content.then(|| uses.next()).flatten() {
            Some(ContentUse::Record { version, .. }) => version,
            _ => view.record(record).await?.version,
        };
        edited.push(Edited { record, version, token: None });
    }
    Ok(edited)
}
