//! Following a piece of work as it goes, and limiting how long it waits.

use super::{Chain, Handle, Stall};
use crate::{Error, Result, patience};
use cdedit_primitives::ledger::TokenId;
use serde::Serialize;
use std::{sync::Arc, time::Duration};

/// What a workflow is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum Step {
    Hashing,
    Unlocking,
    RequestingToken,
    AwaitingToken,
    Signing,
    /// The node's transaction pool is full.
    AwaitingRoom,
    Including,
    Finalizing,
    Erasing,
}

/// What an export or a verification is reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[allow(missing_docs)]
pub enum Stage {
    History,
    Contents,
}

/// Whoever waits for a piece of work, such as a dialog. The defaults are those of work that nobody watches.
pub trait Observer: Send + Sync {
    /// The work has come to this step.
    fn step(&self, _step: Step) {}

    /// So many of a stage's items are done.
    fn progress(&self, _stage: Stage, _done: u64, _total: u64) {}

    /// The work got this token and could not give it back. It keeps its deposit, and any lock.
    fn token_left(&self, _token: TokenId) {}

    /// Finality has stalled while the work waits for it.
    fn stall(&self, _stall: &Stall) {}

    /// Whether to give up. A call that was sent is seen through all the same.
    fn is_cancelled(&self) -> bool {
        false
    }

    /// How long finality may have stalled before no call is sent or waited for.
    fn stall_limit(&self) -> Duration {
        patience::STALL
    }

    /// How long a call that was sent waits for a lost connection.
    fn outage_limit(&self) -> Duration {
        Duration::ZERO
    }
}

impl Observer for () {}

impl Chain {
    /// The same connection, whose work `observer` follows.
    pub fn observed_by(&self, observer: Arc<dyn Observer>) -> Self {
        Self(self.0.clone(), Handle { observer: Some(observer), ..self.1.clone() })
    }

    pub(crate) fn observer(&self) -> &dyn Observer {
        self.1.observer.as_deref().unwrap_or(&())
    }

    /// For tidying up after work that has failed, or was cancelled.
    pub(crate) fn unobserved(&self) -> Self {
        Self(self.0.clone(), Handle { observer: None, ..self.1.clone() })
    }

    /// For a call that only prepares the work, and whose steps would pass for those of the work itself.
    pub(crate) fn preparatory(&self) -> Self {
        Self(self.0.clone(), Handle { is_preparatory: true, ..self.1.clone() })
    }

    /// For what follows a call that was sent. Giving up then could leave a record without its content.
    pub(crate) fn committed(&self) -> Self {
        Self(self.0.clone(), Handle { is_committed: true, ..self.1.clone() })
    }

    pub(crate) fn tell(&self, step: Step) {
        if !self.1.is_preparatory || step == Step::AwaitingRoom {
            self.observer().step(step);
        }
    }

    pub(crate) fn ensure_wanted(&self) -> Result<()> {
        if !self.1.is_committed && self.observer().is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// How long this work waits for a lost connection.
    pub(super) fn outage_limit(&self) -> Duration {
        if self.1.is_committed { self.observer().outage_limit() } else { Duration::ZERO }
    }
}
