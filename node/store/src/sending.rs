//! Which contents are on their way to peers.

use cdedit_primitives::ledger::ContentId;
use std::time::{Duration, Instant};

/// How many are remembered.
const MOST: usize = 128;
/// How long after a piece its content still counts as on its way.
const LATELY: Duration = Duration::from_secs(20);

/// Each content, and when a piece of it was last sent.
#[derive(Default)]
pub(crate) struct Sending(Vec<(ContentId, Instant)>);

impl Sending {
    pub fn note(&mut self, id: ContentId) {
        self.0.retain(|(other, _)| *other != id);
        self.0.push((id, Instant::now()));
        self.0.drain(..self.0.len().saturating_sub(MOST));
    }

    pub fn lately(&self) -> Vec<ContentId> {
        self.0.iter().filter(|(_, at)| at.elapsed() < LATELY).map(|(id, _)| *id).collect()
    }
}
