//! Editing ledger blocks.

use super::{Client, Storing, tokens::Need};
use crate::{
    Error, Result, Source,
    chain::{Call, View},
    error::within_limit,
    outbox::{Entry, await_erasure},
};
use cdedit_primitives::{ledger::*, pch::Trapdoor};
use std::collections::BTreeSet;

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
    block: BlockIndex,
    remove: &'a BTreeSet<RecordId>,
    insert: Vec<Commitment>,
    trapdoor: Trapdoor,
}

impl Client {
    /// Removes records from a ledger block, and appends contents to it as immutable records. Without
    /// `token`, it gets a one-time token.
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

        let kept = leaves_with(&view, block, remove).await?.len() - remove.len();
        within_limit("records in a block", kept + insert.len(), limits.block_records)?;
        let mut need = Need::new(Targets::Blocks { first: block, count: 1 }, 1, token);
        self.check_need(&need, &view, &overview).await?;
        let plan = Plan { block, remove, insert, trapdoor: self.unlock(Target::Block(block)).await? };
        let (edited, erases) = loop {
            let token = self.lease(&need).await?;
            let mut result = self.apply_to_block(token, &plan, &mut entry).await;
            for _ in 0..ID_RACES {
                if result.as_ref().is_err_and(|error| error.is_refusal("RecordIdTaken")) {
                    result = self.apply_to_block(token, &plan, &mut entry).await;
                }
            }
            if let Some(result) = self.settle(&mut need, token, result).await {
                break result?;
            }
        };
        entry.close()?;
        await_erasure(&self.chain, &erases).await?;
        Ok(edited)
    }

    /// Returns the edit, and the contents that it erases.
    async fn apply_to_block(
        &self,
        token: TokenId,
        plan: &Plan<'_>,
        entry: &mut Entry,
    ) -> Result<(BlockEdited, Vec<ContentId>)> {
        let view = self.chain.best().await?;
        let (block, leaves) = (view.block(plan.block).await?, leaves_with(&view, plan.block, plan.remove).await?);
        let (remove, mut erases) = (Vec::from_iter(plan.remove.iter().copied()), Vec::new());
        for record in &remove {
            erases.extend(view.record(*record).await?.state.content());
        }
        let first_id = self.chain.best().await?.overview().await?.records;
        let edit =
            self.preparer().block_edit(&plan.trapdoor, (&block, &leaves), remove, plan.insert.clone(), first_id);
        self.deliver(entry, Call::cdedit("edit_block", (token, edit))).await?;
        let block = self.chain.finalized().await?.block(plan.block).await?;
        Ok((BlockEdited { block, inserted: (first_id..).take(plan.insert.len()).collect() }, erases))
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
