//! The content that this node lacks, and when to ask whom for each.

use cdedit_primitives::ledger::ContentId;
use std::{
    collections::HashMap,
    time::{Duration, Instant},
};

const FIRST_DELAY: Duration = Duration::from_millis(250);
const LONGEST_DELAY: Duration = Duration::from_secs(60);

/// Missing items. Each goes in rounds: a round asks every peer once, one at a time, and the next
/// starts after a delay that doubles. So a new peer is asked at once, and no item waits for another.
pub(crate) struct Wanted<P> {
    items: HashMap<ContentId, Item<P>>,
}

struct Item<P> {
    /// When the current round began. `None` before the first.
    round: Option<Instant>,
    delay: Duration,
    asked: Vec<P>,
    in_flight: bool,
}

impl<P: Clone + Eq> Item<P> {
    fn take(&mut self, peer: &P, now: Instant) -> bool {
        if self.in_flight {
            return false;
        }
        if self.asked.contains(peer) {
            if self.round.is_some_and(|began| now < began + self.delay) {
                return false;
            }
            self.asked.clear();
            self.delay = LONGEST_DELAY.min(self.delay * 2);
        }
        if self.asked.is_empty() {
            self.round = Some(now);
        }
        self.asked.push(peer.clone());
        self.in_flight = true;
        true
    }
}

impl<P: Clone + Eq> Wanted<P> {
    pub fn new() -> Self {
        Self { items: HashMap::new() }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Adds an item. For one that is there already, cuts the delay back to the shortest.
    pub fn insert(&mut self, id: ContentId) {
        let new = Item { round: None, delay: FIRST_DELAY, asked: Vec::new(), in_flight: false };
        self.items.entry(id).or_insert(new).delay = FIRST_DELAY;
    }

    pub fn remove(&mut self, id: &ContentId) {
        self.items.remove(id);
    }

    /// Up to `limit` items to ask `peer` for. Nobody else is asked until they are released.
    pub fn take(&mut self, peer: &P, now: Instant, limit: usize) -> Vec<ContentId> {
        self.items.iter_mut().filter_map(|(id, item)| item.take(peer, now).then_some(*id)).take(limit).collect()
    }

    /// Ends a request for an item. A peer that had no room for it in its reply may be asked again.
    pub fn release(&mut self, id: &ContentId, ask_again: bool) {
        if let Some(item) = self.items.get_mut(id) {
            item.in_flight = false;
            if ask_again {
                item.asked.pop();
            }
        }
    }
}
