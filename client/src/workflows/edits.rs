//! Correcting and erasing records in one extrinsic.

use super::{
    Client, Storing,
    keys::Trapdoors,
    labelling::Correction,
    premise::{Premise, are_all_requested},
    tokens::Need,
};
use crate::{
    Error, Result, Source,
    chain::{Call, View},
    error::within_limit,
    outbox::await_erasure,
};
use cdedit_primitives::ledger::*;
use std::collections::BTreeMap;

/// What to make of one record.
#[derive(Clone)]
pub struct Change {
    record: RecordId,
    content: Option<Correction>,
}

impl Change {
    /// Gives the record new content, which is as private as the record and keeps its labels unless it has others.
    pub fn replace(record: RecordId, content: Source) -> Self {
        Self { record, content: Some(Correction::New(content)) }
    }

    /// Keeps the record's bytes, and changes its labels as [`Storing`] says. That takes the right to read it.
    pub fn relabel(record: RecordId) -> Self {
        Self { record, content: Some(Correction::Same) }
    }

    /// Leaves the record with no content.
    pub fn erase(record: RecordId) -> Self {
        Self { record, content: None }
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

impl Client {
    /// Makes all the changes in one extrinsic, or none. Without `token`, it gets one for just these.
    ///
    /// They replace the versions that the records have now. If another edit comes first, this fails with
    /// [`Error::Changed`].
    pub async fn edit(
        &self,
        changes: Vec<Change>,
        token: Option<TokenId>,
        storing: &Storing,
    ) -> Result<Vec<Edited>> {
        let view = self.chain.best().await?;
        let overview = view.overview().await?;
        within_limit("edits in one extrinsic", changes.len(), overview.limits.batch_edits)?;
        let request: Vec<_> = changes.iter().map(|change| (change.record, change.content.is_some())).collect();
        // Before the contents are read, which can take as long as their author types.
        let records = view.records_among(&request.iter().map(|(record, _)| *record).collect()).await?;
        let seen: BTreeMap<_, _> =
            records.iter().map(|(id, record)| (Target::Record(*id), record.version)).collect();

        let filled: Vec<_> =
            request.iter().filter_map(|(record, has_content)| has_content.then_some(*record)).collect();
        let readers = view.readers_among(&filled).await?;

        let mut entry = self.start_entry("edit", &request, storing)?;
        let (mut outcomes, mut packer, reader) = (Vec::new(), self.packer(), self.reader());
        for Change { record, content } in changes {
            let private = readers.get(&record).map(|readers| (records[&record].owner, readers));
            let outcome = match content {
                Some(correction) => {
                    let (old, limit) = ((record, &records[&record]), overview.limits.content_bytes);
                    let content = reader.corrected(&view, old, correction, storing, limit).await?;
                    Outcome::Replace(packer.add(&mut entry, content, private).await?)
                }
                None => Outcome::Erase,
            };
            outcomes.push((record, outcome));
        }
        if outcomes.is_empty() {
            return Err(Error::NothingToDo);
        }
        if let Some(uses) = self.complete_entry(&mut entry, storing).await? {
            return recovered_edits(&view, &request, uses).await;
        }

        let mut need = Need::for_records(outcomes.iter().map(|(record, _)| *record), token);
        let erased: Vec<_> =
            request.iter().filter_map(|(record, has_content)| (!has_content).then_some(*record)).collect();
        need.erasure_only = erased.len() == request.len() && are_all_requested(&view, &erased).await?;
        self.check_need(&need, &view, &overview).await?;
        let edits = self.open(&outcomes, seen.clone(), &self.unlock_all(need.targets.iter().collect()).await?);
        let is_safe = filled.iter().try_for_each(|id| self.overrides.check_not_erased(*id, &records[id]));
        let is_safe =
            is_safe.and_then(|()| if entry.has_envelopes { self.check_has_newest_key(&overview) } else { Ok(()) });
        need.premise = Premise::Versions { seen, filled };
        if let Err(slip) = is_safe {
            // What the chain would refuse is said first, since no override helps with that.
            return need.premise.check(&self.chain.best().await?, None).await.and(Err(slip));
        }
        let name = if entry.has_envelopes { "edit_private" } else { "edit" };
        let (token, receipt) = loop {
            let token = self.lease(&need).await?;
            let result = self.deliver(&mut entry, Call::cdedit(name, (token, &edits))).await;
            if let Some(result) = self.settle(&mut need, token, result).await {
                break (token, result?);
            }
        };
        entry.close()?;
        await_erasure(&self.chain, receipt.height()).await?;
        Ok(edits.iter().map(|edit| Edited::by(edit, token)).collect())
    }

    /// Opens each record to its outcomes in turn, on top of its version among `versions`.
    fn open(
        &self,
        outcomes: &[(RecordId, Outcome)],
        mut versions: BTreeMap<Target, Version>,
        trapdoors: &Trapdoors,
    ) -> Vec<Edit> {
        let (preparer, author) = (self.preparer(), self.id());
        let open = |(record, outcome): &(RecordId, Outcome)| {
            let target = Target::Record(*record);
            let replaces = versions[&target];
            versions.insert(target, replaces + 1);
            preparer.edit(&trapdoors[&target], *record, replaces, *outcome, &author)
        };
        outcomes.iter().map(open).collect()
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
