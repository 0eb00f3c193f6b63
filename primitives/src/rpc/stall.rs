//! Finality that stands still.

use crate::{
    ledger::{Height, Moment},
    text::describe_moment,
};
use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::{fmt, time::Duration};
use serde::{Deserialize, Serialize};

/// Finality that stands still, as one node sees it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stall<A> {
    /// The last final block.
    pub finalized: Height,
    /// The newest block.
    pub best: Height,
    /// When the last final block was made.
    pub since: Moment,
    /// How long ago that was, by the node's clock.
    pub seconds: u64,
    /// The validators whose votes count.
    pub validators: Vec<A>,
    /// Those of them that the node hears nothing from.
    pub silent: Vec<A>,
    /// How many peers the node has.
    pub peers: u32,
}

impl<A> Default for Stall<A> {
    fn default() -> Self {
        let (finalized, best, since, seconds, validators, silent, peers) = Default::default();
        Self { finalized, best, since, seconds, validators, silent, peers }
    }
}

impl<A> Stall<A> {
    /// How long finality must stand still to count as stalled.
    pub const AFTER: Duration = Duration::from_secs(20);

    /// What an operator should do, for after the silent validators are named.
    pub fn advice(&self) -> String {
        const RESTART: &str = "Start them again, or see `cdedit validator recover --help` if they are lost for good.";
        match (self.silent.is_empty(), self.peers) {
            (true, _) => "No validator is silent, so check their logs and clocks.".into(),
            (false, 0) => format!("This node has no peer, so first check its own network and --reserved-nodes. {RESTART}"),
            (false, _) => RESTART.into(),
        }
    }
}

impl<A: fmt::Display> fmt::Display for Stall<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Finality has stalled since {} ({}), at block {} of {}: nothing is written or erased meanwhile. ",
            describe_moment(self.since),
            describe_span(self.seconds),
            self.finalized,
            self.best,
        )?;
        if !self.silent.is_empty() {
            let silent = Vec::from_iter(self.silent.iter().map(A::to_string)).join(", ");
            write!(f, "Silent are {} of the {} validators: {silent}. ", self.silent.len(), self.validators.len())?;
        }
        f.write_str(&self.advice())
    }
}

/// As in `2days 3h 5s`.
fn describe_span(seconds: u64) -> String {
    let days = (seconds / 86_400, if seconds < 2 * 86_400 { "day" } else { "days" });
    let parts = [days, (seconds / 3600 % 24, "h"), (seconds / 60 % 60, "m"), (seconds % 60, "s")];
    let shown = parts.iter().filter(|(count, unit)| *count > 0 || (seconds, *unit) == (0, "s"));
    Vec::from_iter(shown.map(|(count, unit)| format!("{count}{unit}"))).join(" ")
}
