//! What a node says when blocks no longer become final.

use super::{
    Chain, Node,
    node::{NO_PARAMS, params},
};
use crate::{
    AccountId, Result,
    dates::{describe_duration, describe_moment},
};
use cdedit_primitives::ledger::{Height, Moment};
use serde::{Deserialize, Serialize};
use std::{fmt, time::Duration};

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
            describe_duration(Duration::from_secs(self.seconds)),
            self.finalized,
            self.best,
        )?;
        if self.silent.is_empty() {
            return f.write_str("No validator is silent, so check their logs and clocks.");
        }
        let silent = Vec::from_iter(self.silent.iter().map(AccountId::to_string)).join(", ");
        write!(f, "Silent are {} of the {} validators: {silent}. ", self.silent.len(), self.validators.len())?;
        if self.peers == 0 {
            f.write_str("This node has no peer, so first check its own network and its reserved nodes. ")?;
        }
        f.write_str("Start them again, or have the CA recover finality if they are lost for good.")
    }
}

impl Chain {
    /// Asks the node whether finality has stalled.
    pub async fn stall(&self) -> Result<Option<Stall>> {
        self.0.node.stall().await
    }

    /// Whether finality had stalled when this connection last looked, which it does every few seconds.
    pub fn is_stalled(&self) -> bool {
        self.heads().stalled_for >= Stall::AFTER
    }
}

impl Node {
    async fn stall(&self) -> Result<Option<Stall>> {
        self.request("cdedit_finalityStall", &params(NO_PARAMS)).await
    }
}

/// Tells the log when finality stalls, who is silent, and when it resumes.
#[derive(Default)]
pub(super) struct StallLog {
    /// The silent validators that the log last named.
    told: Option<Vec<AccountId>>,
}

impl StallLog {
    /// Returns for how long the node says that finality has stalled.
    pub async fn check(&mut self, node: &Node) -> Duration {
        let Ok(Some(stall)) = node.stall().await else { return Duration::ZERO };
        if self.told.replace(stall.silent.clone()).as_ref() != Some(&stall.silent) {
            log::warn!("{stall}");
        }
        Duration::from_secs(stall.seconds)
    }

    pub fn see_finality(&mut self) {
        if self.told.take().is_some() {
            log::info!("Finality has resumed.");
        }
    }
}
