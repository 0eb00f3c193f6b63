//! The node's best and finalized blocks, and waiting for newer ones.

use super::{Chain, Stall};
use crate::{NodeError, Result};
use cdedit_primitives::ledger::Height;
use primitive_types::H256;
use std::time::Duration;

/// A Substrate block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Head {
    /// Its number.
    pub height: Height,
    /// Its hash.
    pub hash: H256,
}

/// The two ends of the chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Heads {
    pub best: Head,
    pub finalized: Head,
    /// For how long no block has become final.
    pub stalled_for: Duration,
    /// For how long there has been no connection, if there is none.
    pub(super) lost_for: Option<Duration>,
}

impl Chain {
    pub(crate) fn heads(&self) -> Heads {
        *self.0.follower.heads.borrow()
    }

    /// Waits for news of either end of the chain, unless finality has stalled for long.
    pub(crate) async fn heads_after(&self, seen: Heads) -> Result<Heads> {
        let heads = self.news_after(seen).await?;
        self.ensure_moving(heads).await.map(|()| heads)
    }

    /// The same however long it has stalled. There is news every few seconds, if only of that.
    pub(crate) async fn news_after(&self, mut seen: Heads) -> Result<Heads> {
        let mut receiver = self.0.follower.heads.clone();
        loop {
            seen = *receiver.wait_for(|heads| *heads != seen).await.map_err(|_| self.0.node.lost())?;
            match seen.lost_for {
                None => return Ok(seen),
                Some(outage) if outage >= self.outage_limit() => return Err(self.0.node.lost()),
                Some(_) => {}
            }
        }
    }

    /// Refuses to go on with a chain whose finality has stalled for long.
    pub(crate) async fn ensure_moving(&self, heads: Heads) -> Result<()> {
        if heads.stalled_for.is_zero() {
            return Ok(());
        }
        // Whatever is wrong with the connection, the work itself will meet.
        let stall = self.stall().await.ok().flatten();
        stall.iter().for_each(|stall| self.observer().stall(stall));
        let waited = stall.as_ref().map_or(heads.stalled_for, |stall| Duration::from_secs(stall.seconds));
        if waited >= Stall::AFTER && waited > self.observer().stall_limit() {
            return Err(NodeError::Stalled {
                finalized: heads.finalized.height,
                waited,
                stall: stall.map(Box::new),
            }
            .into());
        }
        Ok(())
    }
}
