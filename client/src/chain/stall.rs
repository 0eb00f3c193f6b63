//! What a node says when blocks no longer become final.

use super::{BLOCK_TIME, Chain, METHOD_NOT_FOUND, Node, heads::Heads};
use crate::{AccountId, Error, Result, text::describe_moment};
use cdedit_primitives::ledger::{Height, Moment};
use serde::{Deserialize, Serialize};
use std::{fmt, time::Duration};
use subxt::rpcs::client::rpc_params;

/// Finality that stands still, as one node sees it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stall {
    /// The last final block.
    pub finalized: Height,
    /// The newest block.
    pub best: Height,
    /// When the last final block was made.
    pub since: Moment,
    /// How long ago that was, by the node's clock.
    pub seconds: u64,
    /// The validators whose votes count.
    pub validators: Vec<AccountId>,
    /// Those of them that the node hears nothing from.
    pub silent: Vec<AccountId>,
    /// How many peers the node has.
    pub peers: u32,
}

impl Stall {
    /// How long finality must stand still to count as stalled.
    pub const AFTER: Duration = Duration::from_secs(20);
}

impl fmt::Display for Stall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Finality has stalled since {} ({}), at block {} of {}: nothing is written or erased meanwhile. ",
            describe_moment(self.since),
            humantime::format_duration(Duration::from_secs(self.seconds)),
            self.finalized,
            self.best,
        )?;
        if self.silent.is_empty() {
            return f.write_str("No validator is silent, so check their logs and clocks.");
        }
        let silent = Vec::from_iter(self.silent.iter().map(AccountId::to_string)).join(", ");
        write!(f, "Silent are {} of the {} validators: {silent}. ", self.silent.len(), self.validators.len())?;
        if self.peers == 0 {
            f.write_str("This node has no peer, so first check its own network and --reserved-nodes. ")?;
        }
        f.write_str("Start them again, or see `cdedit validator recover --help` if they are lost for good.")
    }
}

impl Chain {
    /// Asks the node whether finality has stalled. One of the first release never says so.
    pub async fn stall(&self) -> Result<Option<Stall>> {
        Ok(self.0.node.stall().await?.flatten())
    }

    /// Whether finality had stalled when this connection last looked, which it does every few seconds.
    pub fn is_stalled(&self) -> bool {
        self.heads().stalled_for >= Stall::AFTER
    }
}

impl Node {
    /// `None` from a node that cannot tell.
    async fn stall(&self) -> Result<Option<Option<Stall>>> {
        match self.request("cdedit_finalityStall", rpc_params![]).await {
            Err(Error::Rpc { code: METHOD_NOT_FOUND, .. }) => Ok(None),
            stall => stall.map(Some),
        }
    }
}

/// Tells the log when finality stalls, who is silent, and when it resumes.
#[derive(Default)]
pub(super) struct Lookout {
    /// The silent validators that the log last named.
    told: Option<Vec<AccountId>>,
}

impl Lookout {
    /// How long finality has stalled, which is at least as long as `heads` have it.
    pub async fn look(&mut self, node: &Node, heads: Heads) -> Duration {
        let lasted = match node.stall().await {
            Ok(Some(Some(stall))) => {
                if self.told.replace(stall.silent.clone()).as_ref() != Some(&stall.silent) {
                    log::warn!("{stall}");
                }
                Duration::from_secs(stall.seconds)
            }
            Ok(None) => {
                let lag = BLOCK_TIME * heads.best.height.saturating_sub(heads.finalized.height);
                if lag >= Stall::AFTER && self.told.replace(Vec::new()).is_none() {
                    let (finalized, best) = (heads.finalized.height, heads.best.height);
                    log::warn!("Finality has stalled at block {finalized} of {best}. A newer node would say why.");
                }
                lag
            }
            Ok(Some(None)) | Err(_) => Duration::ZERO,
        };
        lasted.max(heads.stalled_for)
    }

    pub fn see_finality(&mut self) {
        if self.told.take().is_some() {
            log::info!("Finality has resumed.");
        }
    }
}
