//! The content that this node lacks, and when to ask whom for each.

use crate::{Author, MAX_IDS};
use cdedit_primitives::ledger::ContentId;
use std::{
    collections::{HashMap, HashSet},
    time::{Duration, Instant},
};

const FIRST_DELAY: Duration = Duration::from_millis(250);
const LONGEST_DELAY: Duration = Duration::from_secs(60);
/// How long after a request its peer alone goes on with the content that it has sent a piece of.
const LEASE: Duration = Duration::from_secs(5);
/// The most items that this node asks for at once. It bounds how much one slow peer can delay.
const FETCH_ITEMS: usize = 128;
/// The most contents that lie begun, and the most bytes that they have together. That bounds the memory.
const MOST_BEGUN: (usize, usize) = (16, 512 << 20);

/// Drops the oldest of the contents that lie begun, as far as needed. The newest stays.
pub(crate) fn keep_within_bounds<T>(begun: &mut Vec<T>, bytes: impl Fn(&T) -> usize) {
    while begun.len() > MOST_BEGUN.0 || (begun.len() > 1 && begun.iter().map(&bytes).sum::<usize>() > MOST_BEGUN.1)
    {
        begun.remove(0);
    }
}

/// What is fetched together, so that a pack is written once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Parcel {
    Single(ContentId),
    Lot(Author),
}

impl Parcel {
    pub fn of(id: ContentId, lot: Option<Author>) -> Self {
        lot.map_or(Self::Single(id), Self::Lot)
    }
}

/// Missing items. Each goes in rounds: a round asks every peer once, one at a time, and the next
/// starts after a delay that doubles. So a new peer is asked at once, and no item waits for another.
pub(crate) struct Wanted<P> {
    items: HashMap<Parcel, Item<P>>,
    /// How many ids the items have together.
    count: usize,
    /// The contents that have begun to arrive, and that no request is about just now, oldest first.
    partials: Vec<Partial<P>>,
}

/// The start of a content's encoding. It is only ever in memory, and goes when its item does.
pub(crate) struct Partial<P> {
    pub parcel: Parcel,
    pub id: ContentId,
    pub total: u32,
    pub bytes: Vec<u8>,
    /// Who sent the last piece.
    source: P,
    /// Whether several peers have sent pieces, so that nobody can be blamed for the whole.
    pub is_mixed: bool,
}

impl<P: Clone + Eq> Partial<P> {
    pub fn new((parcel, id): (Parcel, ContentId), total: u32, source: &P) -> Self {
        Self { parcel, id, total, bytes: Vec::new(), source: source.clone(), is_mixed: false }
    }

    pub fn extend(&mut self, source: &P, piece: &[u8]) {
        self.is_mixed |= std::mem::replace(&mut self.source, source.clone()) != *source;
        self.bytes.extend_from_slice(piece);
    }
}

struct Item<P> {
    /// Its contents that are missing.
    ids: HashSet<ContentId>,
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
        Self { items: HashMap::new(), count: 0, partials: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    /// Adds a content. If its item is there already, cuts the delay back to the shortest.
    pub fn insert(&mut self, parcel: Parcel, id: ContentId) {
        let (ids, round, asked, in_flight, lease) = Default::default();
        let new = Item { ids, round, delay: FIRST_DELAY, asked, in_flight, mixes: true, lease };
        let item = self.items.entry(parcel).or_insert(new);
        item.delay = FIRST_DELAY;
        self.count += usize::from(item.ids.insert(id));
    }

    pub fn remove(&mut self, parcel: Parcel, id: &ContentId) {
        let Some(item) = self.items.get_mut(&parcel) else { return };
        self.count -= usize::from(item.ids.remove(id));
        if item.ids.is_empty() {
            self.items.remove(&parcel);
        }
        self.partials.retain(|partial| partial.id != *id);
    }

    pub fn hurry(&mut self) {
        self.items.values_mut().for_each(|item| item.delay = FIRST_DELAY);
    }

    /// A content that `peer` can go on with, its own first. Nobody else is asked until it is released.
    pub fn resume(&mut self, peer: &P, now: Instant) -> Option<Partial<P>> {
        let position = [true, false].into_iter().find_map(|is_own| {
            self.partials.iter().position(|Partial { parcel, source, .. }| {
                let takes = |item: &mut Item<P>| (is_own || item.mixes) && item.take(peer, now);
                (source == peer) == is_own && self.items.get_mut(parcel).is_some_and(takes)
            })
        });
        Some(self.partials.remove(position?))
    }

    /// Keeps a content that has grown in answer to a request from `asked_at`.
    pub fn keep(&mut self, partial: Partial<P>, asked_at: Instant) {
        if let Some(item) = self.items.get_mut(&partial.parcel) {
            (item.delay, item.lease) = (FIRST_DELAY, Some((partial.source.clone(), asked_at + LEASE)));
        }
        self.put_back(partial);
    }

    pub fn put_back(&mut self, partial: Partial<P>) {
        if self.items.get(&partial.parcel).is_some_and(|item| item.ids.contains(&partial.id)) {
            self.partials.push(partial);
            keep_within_bounds(&mut self.partials, |partial| partial.bytes.len());
        }
    }

    pub fn forbid_mixing(&mut self, parcel: Parcel) {
        self.items.entry(parcel).and_modify(|item| item.mixes = false);
    }

    /// The contents of some items to ask `peer` for. Nobody else is asked until the items are released.
    pub fn take(&mut self, peer: &P, now: Instant) -> Vec<(Parcel, ContentId)> {
        let (mut taken, mut items) = (Vec::new(), 0);
        for (parcel, item) in &mut self.items {
            if items == FETCH_ITEMS || taken.len() == MAX_IDS {
                break;
            }
            if taken.len() + item.ids.len() <= MAX_IDS && item.take(peer, now) {
                taken.extend(item.ids.iter().map(|id| (*parcel, *id)));
                items += 1;
            }
        }
        taken
    }

    /// Ends a request for an item. A peer that had no room for all of it in its reply may be asked again.
    pub fn release(&mut self, parcel: Parcel, ask_again: bool) {
        if let Some(item) = self.items.get_mut(&parcel) {
            item.in_flight = false;
            if ask_again {
                item.asked.pop();
            }
        }
    }
}
