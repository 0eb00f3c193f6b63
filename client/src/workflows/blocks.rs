//! Editing ledger blocks.

use super::{
    Client, Storing,
    premise::{Premise, are_all_requested},
    tokens::Need,
};
use crate::{
    AccountId, Error, Result, Source,
    chain::{Call, View, if_upgraded},
    error::within_limit,
    outbox::{Entry, await_erasure},
};
use cdedit_primitives::{
    ledger::*,
    pch::Trapdoor,
    policy::Policy,
    workflows::{patience::ID_RACES, premise},
};
use std::collections::{BTreeMap, BTreeSet};

/// A block edit that is final.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockEdited {
    /// The block as the edit left it.
    pub block: Block,
    /// The ids of the records that it inserted.
    pub inserted: Vec<RecordId>,
}

struct Plan<'a> {
    block: Block,
    leaves: Vec<Leaf>,
    remove: &'a BTreeSet<RecordId>,
    insert: Vec<Commitment>,
    owner: AccountId,
    readers: Option<Policy>,
    trapdoor: Trapdoor,
}

impl Client {
    /// Removes records from a ledger block, and appends contents to it as immutable records. Without
    /// `token`, it gets a one-time token. They get the owner, the readers and the retention of what it removes.
    ///
    /// If another edit of the block, or of a record to remove, comes first, this fails with [`Error::Changed`].
    pub async fn edit_block(
        &self,
        block: BlockIndex,
        remove: &BTreeSet<RecordId>,
        insert: Vec<Source>,
        token: Option<TokenId>,
        storing: &Storing,
    ) -> Result<BlockEdited> {
        self.edit_block_for(block, remove, (insert, None), token, storing).await
    }

    /// As [`Self::edit_block`], where only their owner and those who satisfy `readers` can read what it inserts.
    pub async fn edit_block_private(
        &self,
        block: BlockIndex,
        remove: &BTreeSet<RecordId>,
        insert: Vec<Source>,
        readers: Policy,
        token: Option<TokenId>,
        storing: &Storing,
    ) -> Result<BlockEdited> {
        self.check_somebody_fits([], [&readers]).await?;
        self.edit_block_for(block, remove, (insert, Some(readers)), token, storing).await
    }

    async fn edit_block_for(
        &self,
        block: BlockIndex,
        remove: &BTreeSet<RecordId>,
        (contents, readers): (Vec<Source>, Option<Policy>),
        token: Option<TokenId>,
        storing: &Storing,
    ) -> Result<BlockEdited> {
        let view = self.chain.best().await?;
        let overview = view.overview().await?;
        let (limits, changes) = (overview.limits, remove.len() + contents.len());
        within_limit("changes in one block edit", changes, limits.block_changes)?;
        if changes == 0 {
            return Err(Error::NothingToDo);
        }
        let readers =
            if contents.is_empty() { None } else { readers_of_insertions(&view, remove, readers).await? };
        let owner = if contents.is_empty() { self.id() } else { self.owner_of_insertions(&view, remove).await? };
        if readers.is_some() {
            self.check_readers(readers.as_ref()).await?;
        }
        let mut entry = self.start_entry("block edit", (block, remove), storing)?;
        let (mut insert, mut packer) = (Vec::new(), self.packer());
        for content in contents {
            let private = readers.as_ref().map(|readers| (owner, readers));
            insert.push(packer.add(&mut entry, storing.content(content, limits.content_bytes)?, private).await?);
        }
        if let Some(uses) = self.complete_entry(&mut entry, storing).await? {
            let record = |usage| if let ContentUse::Record { record, .. } = usage { Some(record) } else { None };
            return Ok(BlockEdited {
                block: view.block(block).await?,
                inserted: uses.into_iter().filter_map(record).collect(),
            });
        }

        let leaves = leaves_with(&view, block, remove).await?;
        within_limit("records in a block", leaves.len() - remove.len() + insert.len(), limits.block_records)?;
        let mut need = Need::new(Targets::Blocks { first: block, count: 1 }, 1, token);
        need.erasure_only = insert.is_empty() && are_all_requested(&view, &Vec::from_iter(remove.clone())).await?;
        if !need.erasure_only {
            ensure_no_removal_waits(&view, block, &leaves).await?;
        }
        self.check_need(&need, &view, &overview).await?;
        let trapdoor = self.unlock(Target::Block(block)).await?;
        let records = view.records_among(remove).await?;
        if !insert.is_empty() {
            records.iter().try_for_each(|(id, record)| self.overrides.check_not_erased(*id, record))?;
        }
        if entry.has_envelopes {
            self.check_has_newest_key(&overview)?;
        }
        let plan = Plan { block: view.block(block).await?, leaves, remove, insert, owner, readers, trapdoor };
        let seen = records.into_iter().map(|(id, record)| (Target::Record(id), record.version));
        let seen = seen.chain([(Target::Block(block), plan.block.version)]).collect();
        need.premise = Premise::Versions { seen, filled: Vec::new() };
        let (edited, height) = loop {
            let token = self.lease(&need).await?;
            let mut result = self.apply_to_block(token, &need, &plan, &mut entry).await;
            for _ in 0..ID_RACES {
                if result.as_ref().is_err_and(|error| error.is_refusal("RecordIdTaken")) {
                    result = self.apply_to_block(token, &need, &plan, &mut entry).await;
                }
            }
            if let Some(result) = self.settle(&mut need, token, result).await {
                break result?;
            }
        };
        entry.close()?;
        await_erasure(&self.chain, height).await?;
        Ok(edited)
    }

    /// Whose the records will be that take the place of the `removed`.
    async fn owner_of_insertions(&self, view: &View, removed: &BTreeSet<RecordId>) -> Result<AccountId> {
        let (records, ids) = (view.records_among(removed).await?, Vec::from_iter(removed.iter().copied()));
        let keeping = view.keeping_among(&ids).await?;
        let left = |id| (id, Inheritance { owner: records[&id].owner, retain_until: keeping[&id].retain_until });
        let Inheritance { owner, retain_until } = Inheritance::of(self.id(), ids.into_iter().map(left))?;
        // An older runtime would give them to the editor, for good.
        if (owner != self.id() || retain_until.is_some()) && if_upgraded(view.hold_count().await)?.is_none() {
            return Err(Error::NeedsUpgrade("replacing a record in a block"));
        }
        Ok(owner)
    }

    /// Returns the edit, and its height.
    async fn apply_to_block(
        &self,
        token: TokenId,
        need: &Need,
        plan: &Plan<'_>,
        entry: &mut Entry,
    ) -> Result<(BlockEdited, Height)> {
        // The call names the block's version, but not those of the records that it removes.
        need.premise.check(&self.chain.best().await?, None).await?;
        let (remove, first_id) =
            (plan.remove.iter().copied().collect(), self.chain.best().await?.overview().await?.records);
        let edit = self.preparer().block_edit(
            &plan.trapdoor,
            (&plan.block, &plan.leaves),
            remove,
            plan.insert.clone(),
            (first_id, &plan.owner),
        );
        let call = match &plan.readers {
            Some(readers) => Call::cdedit("edit_block_private", (token, edit, readers)),
            None => Call::cdedit("edit_block", (token, edit)),
        };
        let height = self.deliver(entry, call).await?.height();
        let block = self.chain.finalized().await?.block(plan.block.header.index).await?;
        Ok((BlockEdited { block, inserted: (first_id..).take(plan.insert.len()).collect() }, height))
    }
}

/// The readers that were `given`, or else those of the private records among the `removed`.
async fn readers_of_insertions(
    view: &View,
    removed: &BTreeSet<RecordId>,
    given: Option<Policy>,
) -> Result<Option<Policy>> {
    let theirs = view.readers_among(&Vec::from_iter(removed.iter().copied())).await?;
    premise::readers_of_insertions(given, theirs).map_err(Error::ReadersDiffer)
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
    let is_waiting = |(id, it): &(RecordId, Keeping)| !it.is_held() && (it.due || requested.contains_key(id));
    let waiting = view.keeping_among(&ids).await?.into_iter().filter(is_waiting).map(|(id, _)| id);
    let records = view.records_among(&waiting.collect()).await?;
    let Some((&record, _)) = records.iter().find(|(_, record)| record.hash.is_none()) else { return Ok(()) };
    Err(requested
        .get(&record)
        .map_or(Error::RemovalDue { block, record }, |&request| Error::RemovalRequested { block, request }))
}

/// A block's leaves, among which all of `records` must be.
async fn leaves_with(view: &View, block: BlockIndex, records: &BTreeSet<RecordId>) -> Result<Vec<Leaf>> {
    view.block(block).await?;
    let leaves = view.leaves(block).await?;
    match records.iter().find(|record| leaves.iter().all(|leaf| leaf.record != **record)) {
        Some(&record) => Err(Error::NotInBlock { record, block }),
        None => Ok(leaves),
    }
}
