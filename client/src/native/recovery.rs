//! Brings finality back when a third or more of the validators are lost for good.
//!
//! The lost ones cannot vote for their own removal, so the sudo key forces the change: they are removed on the best
//! chain, and once the session pallet has queued the rest, GRANDPA is told to go on with those. Each step is read
//! from the chain's state, so a recovery that was interrupted is simply run again.

use crate::{
    Account, AccountId, NodeError, OperationError, Result,
    chain::{BLOCK_TIME, Call, Chain, Heads, Stall, View},
};
use cdedit_primitives::ledger::Height;
use std::time::Duration;

/// After how many blocks a forced change takes effect. No fork may undo its block by then.
const DELAY: Height = 5;
/// How many blocks a call gets to take effect before it is sent again.
const LANDING: Height = 8;
/// How many blocks a whole recovery may take. It needs two sessions and the delay.
const MOST_BLOCKS: Height = 150;
/// How long the next block may take, beyond a slot for each validator.
const BLOCK_PATIENCE: Duration = Duration::from_secs(30);

/// A checked plan to go on without some validators.
pub struct Recovery {
    chain: Chain,
    lost: Vec<AccountId>,
    stall: Stall,
    /// The validators that go on.
    pub remaining: Vec<AccountId>,
    started: Height,
}

impl Chain {
    /// Checks that finality has stalled, that `lost` are silent, and that the rest can do without them.
    ///
    /// No node can tell lost validators from those that it is cut off from. If those still finalize among
    /// themselves, a recovery splits the chain for good.
    pub async fn plan_recovery(&self, lost: &[AccountId]) -> Result<Recovery> {
        let stall = self.stall().await?.ok_or(OperationError::NotStalled)?;
        let mut remaining = self.best().await?.chosen_validators().await?;
        let is_joining = |who| remaining.contains(who) && !stall.validators.contains(who);
        if let Some(other) = lost.iter().find(|who| !stall.silent.contains(who) && !is_joining(who)) {
            return Err(OperationError::NotSilent(*other).into());
        }
        remaining.retain(|who| !lost.contains(who));
        let voting = remaining.iter().filter(|who| !stall.silent.contains(who)).count();
        if 3 * voting <= 2 * remaining.len() {
            return Err(OperationError::TooFewVoters { remaining: remaining.len(), voting }.into());
        }
        Ok(Recovery { chain: self.clone(), lost: lost.into(), stall, remaining, started: self.heads().best.height })
    }
}

impl Recovery {
    /// Makes the calls as the holder of the sudo key, and returns once blocks are final again.
    pub async fn run(&self, sudo: &Account) -> Result<()> {
        while let Some(call) = self.next_call().await? {
            let mut heads = self.next_block(self.chain.heads()).await?;
            self.chain.offer_on_best(sudo, call.clone()).await?;
            let deadline = heads.best.height + LANDING;
            while heads.best.height < deadline && self.due_call().await?.as_ref() == Some(&call) {
                heads = self.next_block(heads).await?;
            }
        }
        Ok(())
    }

    /// Waits until the sudo key has a call to make. `None` once blocks are final again.
    pub async fn next_call(&self) -> Result<Option<Call>> {
        let mut heads = self.chain.heads();
        while heads.finalized.height <= self.stall.best {
            if let Some(call) = self.due_call().await? {
                return Ok(Some(call));
            }
            heads = self.next_block(heads).await?;
        }
        Ok(None)
    }

    async fn due_call(&self) -> Result<Option<Call>> {
        let view = self.chain.best().await?;
        let lost_among =
            |set: Vec<AccountId>| Vec::from_iter(set.into_iter().filter(|who| self.lost.contains(who)));
        let chosen = lost_among(view.chosen_validators().await?);
        if !chosen.is_empty() {
            let removals = chosen.into_iter().map(|who| Call::new("Validators", "remove", who));
            return Ok(Some(Call::sudo(Call::batch(removals.collect()))));
        }
        if !lost_among(view.queued_validators().await?).is_empty() || view.is_forcing().await? {
            return Ok(None);
        }
        // Asked after the state, so it shows a change that the state no longer has as pending.
        let stall =
            self.chain.stall().await?.filter(|stall| stall.silent.iter().any(|who| self.lost.contains(who)));
        Ok(stall.map(|stall| Call::sudo(Call::new("Grandpa", "note_stalled", (DELAY, stall.finalized)))))
    }

    async fn next_block(&self, seen: Heads) -> Result<Heads> {
        if seen.best.height > self.started + MOST_BLOCKS {
            let (finalized, waited) = (seen.finalized.height, seen.stalled_for);
            return Err(NodeError::Stalled { finalized, waited, stall: None }.into());
        }
        let next = async {
            let mut heads = seen;
            while heads.best == seen.best {
                heads = self.chain.news_after(heads).await?;
            }
            Ok(heads)
        };
        let patience = BLOCK_PATIENCE + BLOCK_TIME * self.stall.validators.len() as u32;
        tokio::time::timeout(patience, next).await.map_err(|_| OperationError::NoBlocks)?
    }
}

impl View {
    /// The validators of the next session.
    async fn queued_validators(&self) -> Result<Vec<AccountId>> {
        let queued: Option<Vec<(AccountId, [u8; 64])>> = self.value("Session", "QueuedKeys", &[]).await?;
        Ok(queued.into_iter().flatten().map(|(who, _)| who).collect())
    }

    /// Whether a forced change is noted or scheduled. An ordinary one never stays pending beyond its block.
    async fn is_forcing(&self) -> Result<bool> {
        Ok(self.value::<()>("Grandpa", "Stalled", &[]).await?.is_some()
            || self.value::<()>("Grandpa", "PendingChange", &[]).await?.is_some())
    }
}
