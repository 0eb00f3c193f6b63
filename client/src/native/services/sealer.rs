//! Seals the waiting records into ledger blocks.

use super::{Worker, blocks_in, has_landed};
use crate::{
    Account, Chain, Result, RuleError,
    author::Author,
    chain::{Heads, Pending},
    task::compute,
    workflows::current_params,
};
use cdedit_primitives::ledger::{Height, NextBlock};
use std::{collections::VecDeque, time::Duration};

/// The most blocks that are sealed in a row, before it looks at the ledger anew.
const IN_A_ROW: u32 = 32;
/// How many more rows of a block may be written out while its seal is on its way.
const SLACK: u32 = 32;

/// The sealer.
pub struct Sealer {
    account: Account,
    interval: Height,
    /// The seals that no block has yet, in order.
    sealing: VecDeque<(String, Pending)>,
}

impl Sealer {
    /// A sealer that seals whatever waits, at once.
    pub fn new(account: Account) -> Self {
        Self { account, interval: 0, sealing: VecDeque::new() }
    }

    /// Leaves this long between two seals, unless a block is full.
    pub fn every(self, interval: Duration) -> Self {
        Self { interval: blocks_in(interval), ..self }
    }

    /// Works for ever, reconnecting to the node at `url` whenever it must.
    pub async fn serve(self, url: &str) {
        super::serve(self, url).await;
    }
}

impl Worker for Sealer {
    const NAME: &'static str = "sealer";

    async fn step(&mut self, chain: &Chain, heads: Heads) -> Result<()> {
        while let Some((what, pending)) = self.sealing.front_mut() {
            if !has_landed(pending, heads, what).await? {
                return Ok(());
            }
            self.sealing.pop_front();
        }
        let (view, id) = (chain.at(heads.best.hash), self.account.id());
        view.member(&id).await?.filter(|member| member.roles.sealer).ok_or(RuleError::NotSealer(id))?;
        let mut blocks = view.next_blocks(IN_A_ROW).await?;
        let Some(first) = blocks.first() else { return Ok(()) };
        let overview = view.overview().await?;
        let is_early = match first.header.index.checked_sub(1) {
            Some(last) => heads.best.height + 1 < view.block(last).await?.sealed_at.saturating_add(self.interval),
            None => false,
        };
        // All but the last are full, and they restart the interval.
        let waits = is_early || (self.interval > 0 && blocks.len() > 1);
        blocks.pop_if(|last| waits && last.size.records < overview.limits.block_records);

        let mutable = match overview.block_policy.clone() {
            Some(policy) => Some((current_params(&view, &overview).await?, policy)),
            None => None,
        };
        let what =
            |next: &NextBlock| format!("Sealing {} record(s) into block {}", next.size.records, next.header.index);
        let (about, author, mut parent) =
            (Vec::from_iter(blocks.iter().map(what)), Author::new(chain.id(), id), None);
        let seal = move |mut next: NextBlock| {
            next.header.parent = parent.unwrap_or(next.header.parent);
            next.size.singles += if next.size.lots > 0 { SLACK } else { 0 };
            let (call, hash) =
                author.seal(&next, mutable.as_ref().map(|(params, policy)| (params, policy.clone().into())))?;
            parent = Some(hash);
            Ok(call)
        };
        let calls = compute(move || blocks.into_iter().map(seal).collect::<Result<Vec<_>>>()).await?;
        self.sealing = about.into_iter().zip(chain.send_all(&self.account, calls).await?).collect();
        Ok(())
    }

    fn disconnect(&mut self) {
        self.sealing.clear();
    }
}
