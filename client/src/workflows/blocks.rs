//! Editing ledger blocks.

use super::{
    Client, Storing,
    premise::{Premise, are_all_requested},
    tokens::Need,
};
use crate::{
    Error, Result, Source,
    chain::{Call, View},
    error::within_limit,
    outbox::{Entry, await_erasure},
};
use cdedit_primitives::{ledger::*, pch::Trapdoor};
use std::collections::{BTreeMap, BTreeSet};

/// How often a block edit is made anew because a submission took the id of a record that it inserts.
const ID_RACES: u32 = 30;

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
    trapdoor: Trapdoor,
}

impl Client {
    /// Removes records from a ledger block, and appends contents to it as immutable records. Without
    /// `token`, it gets a one-time token.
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
        let view = self.chain.best().await?;
        let overview = view.overview().await?;
        let (limits, changes) = (overview.limits, remove.len() + insert.len());
        within_limit("changes in one block edit", changes, limits.block_changes)?;
        if changes == 0 {
            return Err(Error::NothingToDo);
        }
        let mut entry = self.start_entry("block edit", (block, remove), storing)?;
        let insert = insert.into_iter().map(|content| entry.add(content.read(limits.content_bytes)?));
        let insert = insert.collect::<Result<Vec<_>>>()?;
        if let Some(uses) = self.complete_entry(&mut entry, storing)? {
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
        let plan = Plan { block: view.block(block).await?, leaves, remove, insert, trapdoor };
        let records = view.records_among(remove).await?.into_iter();
        let seen = records.map(|(id, record)| (Target::Record(id), record.version));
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
            first_id,
        );
        let height = self.deliver(entry, Call::cdedit("edit_block", (token, edit))).await?.height();
        let block = self.chain.finalized().await?.block(plan.block.header.index).await?;
        Ok((BlockEdited { block, inserted: (first_id..).take(plan.insert.len()).collect() }, height))
    }
}

/// Refuses as the chain would, before a token's deposit is held for nothing.
async fn ensure_no_removal_waits(view: &View, block: BlockIndex, leaves: &[Leaf]) -> Result<()> {
    let erasures = view.erasures_among(&Vec::from_iter(leaves.iter().map(|leaf| leaf.record))).await?;
    let requested: BTreeMap<_, _> = (erasures.into_iter())
        .filter_map(|(record, erasure)| match erasure {
            Erasure::Requested(request) => Some((record, request)),
            Erasure::Fulfilled(_) => None,
        })
        .collect();
    let records = view.records_among(&requested.keys().copied().collect()).await?;
    match records.iter().find(|(_, record)| record.hash.is_none()) {
        Some((record, _)) => Err(Error::RemovalRequested { block, request: requested[record] }),
        None => Ok(()),
    }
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
