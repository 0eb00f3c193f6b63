//! The content that this node lacks, and when to ask whom for each.

use cdedit_primitives::ledger::ContentId;
use std::{
    collections::HashMap,
    time::{Duration, Instant},
};

const FIRST_DELAY: Duration = Duration::from_millis(250);
const LONGEST_DELAY: Duration = Duration::from_secs(60);
/// How long after a request its peer alone goes on with the content that it has sent a piece of.
const LEASE: Duration = Duration::from_secs(5);
/// The most contents that lie begun and not asked for. That bounds the memory.
const MOST_PARTIALS: usize = 16;

/// Missing items. Each goes in rounds: a round asks every peer once, one at a time, and the next
/// starts after a delay that doubles. So a new peer is asked at once, and no item waits for another.
pub(crate) struct Wanted<P> {
    items: HashMap<ContentId, Item<P>>,
    /// The contents that have begun to arrive, and that no request is about just now, oldest first.
    partials: Vec<Partial<P>>,
}

/// The start of a content's encoding. It is only ever in memory, and goes when its item does.
pub(crate) struct Partial<P> {
    pub id: ContentId,
    pub total: u32,
    pub bytes: Vec<u8>,
    /// Who sent the last piece.
    source: P,
    /// Whether several peers have sent pieces, so that nobody can be blamed for the whole.
    pub is_mixed: bool,
}

impl<P: Clone + Eq> Partial<P> {
    pub fn new(id: ContentId, total: u32, source: &P) -> Self {
        Self { id, total, bytes: Vec::new(), source: source.clone(), is_mixed: false }
    }

    pub fn extend(&mut self, source: &P, piece: &[u8]) {
        self.is_mixed |= std::mem::replace(&mut self.source, source.clone()) != *source;
        self.bytes.extend_from_slice(piece);
    }
}

struct Item<P> {
    /// When the current round began. `None` before the first.
    round: Option<Instant>,
    delay: Duration,
    asked: Vec<P>,
    in_flight: bool,
    /// Whether one peer may go on where another stopped. Not once that has given wrong bytes.
    mixes: bool,
    /// The peer that is sending it at a good pace, and until when no other is asked.
    lease: Option<(P, Instant)>,
}

impl<P: Clone + Eq> Item<P> {
    fn take(&mut self, peer: &P, now: Instant) -> bool {
        if self.in_flight || self.lease.as_ref().is_some_and(|(holder, until)| holder != peer && now < *until) {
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
        (self.in_flight, self.lease) = (true, None);
        true
    }
}

impl<P: Clone + Eq> Wanted<P> {
    pub fn new() -> Self {
        Self { items: HashMap::new(), partials: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Adds an item. For one that is there already, cuts the delay back to the shortest.
    pub fn insert(&mut self, id: ContentId) {
        let new =
            Item { round: None, delay: FIRST_DELAY, asked: Vec::new(), in_flight: false, mixes: true, lease: None };
        self.items.entry(id).or_insert(new).delay = FIRST_DELAY;
    }

    pub fn remove(&mut self, id: &ContentId) {
        self.items.remove(id);
        self.partials.retain(|partial| partial.id != *id);
    }

    pub fn hurry(&mut self) {
        self.items.values_mut().for_each(|item| item.delay = FIRST_DELAY);
    }

    /// A content that `peer` can go on with, its own first. Nobody else is asked until it is released.
    pub fn resume(&mut self, peer: &P, now: Instant) -> Option<Partial<P>> {
        let position = [true, false].into_iter().find_map(|is_own| {
            self.partials.iter().position(|Partial { id, source, .. }| {
                let takes = |item: &mut Item<P>| (is_own || item.mixes) && item.take(peer, now);
                (source == peer) == is_own && self.items.get_mut(id).is_some_and(takes)
            })
        });
        Some(self.partials.remove(position?))
    }

    /// Keeps a content that has grown in answer to a request from `asked_at`.
    pub fn keep(&mut self, partial: Partial<P>, asked_at: Instant) {
        if let Some(item) = self.items.get_mut(&partial.id) {
            (item.delay, item.lease) = (FIRST_DELAY, Some((partial.source.clone(), asked_at + LEASE)));
        }
        self.put_back(partial);
    }

    pub fn put_back(&mut self, partial: Partial<P>) {
        if self.items.contains_key(&partial.id) {
            self.partials.push(partial);
            self.partials.drain(..self.partials.len().saturating_sub(MOST_PARTIALS));
        }
    }

    pub fn forbid_mixing(&mut self, id: &ContentId) {
        self.items.entry(*id).and_modify(|item| item.mixes = false);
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
