//! Editing ledger blocks.

use super::{
    Client, Storing, current_params,
    precondition::{Precondition, are_all_requested, seen_version},
    tokens::TokenNeed,
};
use crate::{
    AccountId, Error, InputError, Result, RuleError, Source,
    author::BlockDelta,
    chain::{Call, Inclusion, View},
    error::within_limit,
    outbox::Entry,
    patience::ID_RACES,
};
use cdedit_primitives::{ledger::*, pch::Trapdoor};
use codec::Encode;
use std::collections::{BTreeMap, BTreeSet};

/// What to make of one ledger block.
#[derive(Clone, Default)]
pub struct BlockChange {
    /// The block.
    pub block: BlockIndex,
    /// The records to take out. Their content is erased.
    pub remove: BTreeSet<RecordId>,
    /// The contents to append, as immutable records. They get the owner, the readers and the retention of what is
    /// removed, and else the editor and the readers of [`Storing`].
    pub insert: Vec<Source>,
    /// The version that it replaces, and no later one. By default it is the one that the block has when the edit begins.
    pub version: Option<Version>,
}

/// A block edit that is final.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockEdited {
    /// The block as the edit left it.
    pub block: Block,
    /// The ids of the records that it inserted.
    pub inserted: Vec<RecordId>,
}

/// A change whose contents are in an outbox entry.
pub(super) struct BlockPlan {
    block: Block,
    leaves: Vec<Leaf>,
    delta: BlockDelta,
    pub removed: BTreeMap<RecordId, Record<AccountId>>,
    precondition: Precondition,
    overview: Overview<AccountId>,
}

impl Client {
    /// Removes records from a ledger block, and appends others. It gets its token as [`Self::edit`] does. If another edit
    /// of the block, or of a record to remove, comes first, this fails with `Changed`.
    pub async fn edit_block(
        &self,
        change: BlockChange,
        token: Option<TokenId>,
        storing: &Storing,
    ) -> Result<BlockEdited> {
        let block = change.block;
        let mut entry = self.start_entry("block edit", &(block, &change.remove).encode(), storing).await?;
        let plan = self.plan_block_edit(change, storing, &mut entry).await?;
        let earlier = self.complete_entry(&mut entry, storing).await?;
        let view = self.chain.latest().await?;
        if let Some(uses) = earlier {
            let inserted = uses.iter().filter_map(ContentUse::record).collect();
            return Ok(BlockEdited { block: view.block(block).await?, inserted });
        }

        let mut need = TokenNeed::for_block(block, token);
        need.erasure_only = plan.delta.insert.is_empty() && are_all_requested(&view, &plan.delta.remove).await?;
        need.precondition = plan.precondition.clone();
        self.check_need(&need, &view, &plan.overview).await?;
        let trapdoor = self.unlock_block(&plan).await?;
        if !need.erasure_only {
            ensure_no_removal_waits(&view, block, &plan.leaves).await?;
        }
        let inclusion = loop {
            let token = self.lease(&need).await?;
            let result = self.apply_to_block(token, &plan, &trapdoor, &mut entry).await;
            if let Some(result) = self.settle(&mut need, token, result).await {
                break result?;
            }
        };
        self.conclude(entry, &inclusion).await?;
        let inserted = super::records::all_of(plan.delta.insert.len(), inclusion.submitted()?)?;
        Ok(BlockEdited { block: self.chain.committed().latest_final().await?.block(block).await?, inserted })
    }

    pub(super) async fn plan_block_edit(
        &self,
        change: BlockChange,
        storing: &Storing,
        entry: &mut Entry,
    ) -> Result<BlockPlan> {
        let (BlockChange { block: index, remove, insert, version }, view) = (change, self.chain.latest().await?);
        let overview = view.overview().await?;
        within_limit("changes in one block edit", remove.len() + insert.len(), overview.limits.block_changes)?;
        if remove.is_empty() && insert.is_empty() {
            return Err(InputError::NothingToDo.into());
        }
        let (block, leaves, removed) =
            (view.block(index).await?, view.leaves(index).await?, view.records_among(&remove).await?);
        let mut seen =
            BTreeMap::from_iter(removed.iter().map(|(id, record)| (Target::Record(*id), record.version)));
        seen.insert(Target::Block(index), seen_version(Target::Block(index), version, block.version)?);

        let mut delta = BlockDelta { remove: Vec::from_iter(remove), ..BlockDelta::default() };
        if !insert.is_empty() {
            let theirs = view.readers_among(&delta.remove).await?;
            delta.readers =
                readers_of_insertions(storing.readers.clone(), theirs).map_err(RuleError::ReadersDiffer)?;
            let retention = view.retention_among(&delta.remove).await?;
            let left = removed
                .iter()
                .map(|(id, it)| (*id, Inheritance { owner: it.owner, retain_until: retention[id].retain_until }));
            delta.owner = Some(Inheritance::of(self.id(), left).map_err(crate::RuleError::from)?.owner);
        }
        if let Some(readers) = &delta.readers {
            readers.check(&overview.limits.policy, current_params(&view, &overview).await?.max_repeats)?;
            self.check_somebody_fits(&overview, Vec::new(), Vec::from_iter(&storing.readers)).await?;
            self.warn_unless_readable(&view, &overview).await?;
        }
        let mut packer = self.packer();
        for content in insert {
            let content = storing.content(content, overview.limits.content_bytes)?;
            delta.insert.push(packer.add(entry, content, delta.owner.zip(delta.readers.as_ref())).await?);
        }
        let precondition = Precondition::Versions { seen, filled: Vec::new() };
        Ok(BlockPlan { block, leaves, delta, removed, precondition, overview })
    }

    /// Also refuses what the chain would, and applies the safeguards.
    pub(super) async fn unlock_block(&self, plan: &BlockPlan) -> Result<Trapdoor> {
        let (BlockPlan { leaves, delta, overview, .. }, block) = (plan, plan.block.header.index);
        plan.precondition.check(&self.chain.latest().await?, None).await?;
        if let Some(&record) = delta.remove.iter().find(|record| leaves.iter().all(|leaf| leaf.record != **record))
        {
            return Err(InputError::NotInBlock { record, block }.into());
        }
        let size = leaves.len() - delta.remove.len() + delta.insert.len();
        within_limit("records in a block", size, overview.limits.block_records)?;
        let trapdoor = self.unlock(Target::Block(block)).await?;
        if !delta.insert.is_empty() {
            plan.removed.iter().try_for_each(|(id, record)| self.overrides.check_not_erased(*id, record))?;
        }
        if delta.readers.is_some() {
            self.check_has_newest_key(overview)?;
        }
        Ok(trapdoor)
    }

    pub(super) async fn block_edit_call(
        &self,
        token: TokenId,
        plan: &BlockPlan,
        trapdoor: &Trapdoor,
    ) -> Result<Call> {
        let view = self.chain.latest().await?;
        // The call names the block's version, but not those of the records that it removes.
        plan.precondition.check(&view, None).await?;
        let first_id = view.overview().await?.records;
        let edit = self.author().block_edit(trapdoor, (&plan.block, &plan.leaves), plan.delta.clone(), first_id);
        Ok(Call::cdedit("edit_block", (token, edit)))
    }

    /// The call that removes records from the block as it is now.
    pub(super) async fn removal_call(
        &self,
        token: TokenId,
        index: BlockIndex,
        remove: Vec<RecordId>,
        trapdoor: &Trapdoor,
    ) -> Result<Call> {
        let view = self.chain.latest().await?;
        let (block, leaves) = (view.block(index).await?, view.leaves(index).await?);
        let edit = self.author().block_edit(
            trapdoor,
            (&block, &leaves),
            BlockDelta { remove, ..BlockDelta::default() },
            0,
        );
        Ok(Call::cdedit("edit_block", (token, edit)))
    }

    async fn apply_to_block(
        &self,
        token: TokenId,
        plan: &BlockPlan,
        trapdoor: &Trapdoor,
        entry: &mut Entry,
    ) -> Result<Inclusion> {
        let mut races = 0..ID_RACES;
        loop {
            match self.deliver(entry, self.block_edit_call(token, plan, trapdoor).await?).await {
                Err(error) if error.is_refusal("RecordIdTaken") && races.next().is_some() => {}
                result => return result,
            }
        }
    }
}

/// The readers of what a block edit inserts: those that were `given`, or else those of the private records that it
/// removes. Fails with a record that has others.
fn readers_of_insertions<Readers: PartialEq>(
    mut given: Option<Readers>,
    removed: impl IntoIterator<Item = (RecordId, Readers)>,
) -> Result<Option<Readers>, RecordId> {
    for (record, theirs) in removed {
        match &given {
            Some(readers) if *readers != theirs => return Err(record),
            Some(_) => {}
            None => given = Some(theirs),
        }
    }
    Ok(given)
}

/// Refuses as the chain would, before a token's deposit is held for nothing.
pub(super) async fn ensure_no_removal_waits(view: &View, block: BlockIndex, leaves: &[Leaf]) -> Result<()> {
    let ids = Vec::from_iter(leaves.iter().map(|leaf| leaf.record));
    let requested: BTreeMap<_, _> = (view.erasures_among(&ids).await?.into_iter())
        .filter_map(|(record, erasure)| match erasure {
            Erasure::Requested(request) => Some((record, request)),
            Erasure::Fulfilled(_) => None,
        })
        .collect();
    let is_waiting =
        |(id, it): &(RecordId, RetentionStatus)| !it.is_held() && (it.due || requested.contains_key(id));
    let waiting = view.retention_among(&ids).await?.into_iter().filter(is_waiting).map(|(id, _)| id);
    let records = view.records_among(&waiting.collect()).await?;
    let Some((&record, _)) = records.iter().find(|(_, record)| record.hash.is_none()) else { return Ok(()) };
    Err(requested.get(&record).map_or(Error::Rule(RuleError::RemovalDue { block, record }), |&request| {
        Error::Rule(RuleError::RemovalRequested { block, request })
    }))
}

#[test]
fn insertions_get_the_readers_of_what_is_removed() {
    assert_eq!(readers_of_insertions(None, [(1, "nurse"), (2, "nurse")]), Ok(Some("nurse")));
    assert_eq!(readers_of_insertions(None, [(1, "nurse"), (2, "clerk")]), Err(2));
    assert_eq!(readers_of_insertions(Some("clerk"), [(1, "nurse")]), Err(1));
    assert_eq!(readers_of_insertions(Some("clerk"), []), Ok(Some("clerk")));
}
