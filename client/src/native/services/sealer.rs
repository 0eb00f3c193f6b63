//! Seals the waiting records into ledger blocks.

use super::{Worker, blocks_in, has_landed};
use crate::{
    Account, Chain, Result, RuleError,
    author::Author,
    chain::{Heads, Pending},
    task::compute,
    workflows::current_params,
};
use cdedit_primitives::ledger::Height;
use std::time::Duration;

/// The sealer. A block's hash depends on the height of its seal, so it seals one at a time.
pub struct Sealer {
    account: Account,
    interval: Height,
    sealing: Option<(String, Pending)>,
}

impl Sealer {
    /// A sealer that seals whatever waits, at once.
    pub fn new(account: Account) -> Self {
        Self { account, interval: 0, sealing: None }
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
        if let Some((what, pending)) = &mut self.sealing
            && !has_landed(pending, heads, what).await?
        {
            return Ok(());
        }
        self.sealing = None;
        let (view, id) = (chain.at(heads.best.hash), self.account.id());
        view.member(&id).await?.filter(|member| member.roles.sealer).ok_or(RuleError::NotSealer(id))?;
        let Some(next) = view.next_block().await? else { return Ok(()) };
        let overview = view.overview().await?;
        if let Some(last) = next.header.index.checked_sub(1)
            && next.records < overview.limits.block_records
            && heads.best.height + 1 < view.block(last).await?.sealed_at.saturating_add(self.interval)
        {
            return Ok(());
        }

        let mutable = match overview.block_policy.clone() {
            Some(policy) => Some((current_params(&view, &overview).await?, policy)),
            None => None,
        };
        let what = format!("Sealing {} record(s) into block {}", next.records, next.header.index);
        let author = Author::new(chain.id(), id);
        let seal =
            move || author.seal(&next, mutable.as_ref().map(|(params, policy)| (params, policy.clone().into())));
        self.sealing = Some((what, chain.send(&self.account, compute(seal).await?).await?));
        Ok(())
    }

    fn disconnect(&mut self) {
        self.sealing = None;
    }
}
