//! Which nodes could have had an erased content, and whether a wipe came after that.

use super::{Address, Body};
use crate::ledger::{Dated, Height, Listing, Moment};
use alloc::{collections::BTreeMap, vec::Vec};

/// A node that could have had an erased content.
pub(super) struct Exposure<'a> {
    /// Its last stay.
    pub stay: &'a Listing,
    /// The latest time from which it could fetch one that it could not fetch before.
    latest: Moment,
}

impl Exposure<'_> {
    /// Whether it has a wipe, and got no new chance at a content after that.
    pub fn is_wiped(&self) -> bool {
        self.stay.wipe.is_some_and(|wipe| wipe.statement.time >= self.latest)
    }
}

/// The contents that had come by some height.
#[derive(Clone, Copy)]
struct Arrived {
    by: Height,
    /// When the last of them came.
    latest: Moment,
    /// The last height at which one of them was still there.
    until: Height,
}

impl Body<Address> {
    /// Each node that is on the list, or was while an erased content lived. Content from before the list went to every
    /// node, so for that it is each one that was ever listed.
    pub(super) fn exposures(&self) -> Vec<Exposure<'_>> {
        let (arrivals, was_everywhere) = (self.arrivals(), self.lives().any(|(at, _)| self.is_before_list(at)));
        let latest_chance = |stay: &Listing| {
            let end = stay.left.map_or(Height::MAX, |left| left.height);
            let arrived = arrivals[..arrivals.partition_point(|it| it.by <= end)].last();
            let overlaps = arrived.is_some_and(|it| stay.joined.height <= it.until);
            // A proposal that is only counted may have come at any time within its tally's span.
            let counted = self.proposals.filter(|tally| tally.stored.height <= end);
            let counted =
                counted.map_or(0, |tally| tally.erased.time.min(stay.left.map_or(Moment::MAX, |it| it.time)));
            (overlaps || was_everywhere || stay.left.is_none())
                .then(|| arrived.map_or(0, |it| it.latest).max(counted).max(stay.joined.time))
        };
        let mut nodes = BTreeMap::new();
        for (nth, stay) in self.nodes.iter().enumerate() {
            let (last, latest) = nodes.entry(stay.node).or_insert((nth, None));
            (*last, *latest) = (nth, latest_chance(stay).max(*latest));
        }
        let exposures = self.nodes.iter().enumerate().filter_map(|(nth, stay)| {
            let (last, latest) = nodes[&stay.node];
            latest.filter(|_| nth == last).map(|latest| Exposure { stay, latest })
        });
        exposures.collect()
    }

    /// Whether any node could get a content that was stored then.
    pub(super) fn is_before_list(&self, stored: Dated) -> bool {
        self.nodes.first().is_none_or(|first| stored.height <= first.joined.height)
    }

    /// When each erased content came and went. The proposals that are only counted are taken to live throughout.
    fn lives(&self) -> impl Iterator<Item = (Dated, Dated)> {
        self.erasures().map(|it| (it.stored, it.erased)).chain(self.proposals.map(|it| (it.stored, it.erased)))
    }

    /// One for each content, by ascending height.
    fn arrivals(&self) -> Vec<Arrived> {
        let arrival = |(from, to): (Dated, Dated)| Arrived { by: from.height, latest: from.time, until: to.height };
        let mut arrivals = Vec::from_iter(self.lives().map(arrival));
        arrivals.sort_unstable_by_key(|it| it.by);
        for nth in 1..arrivals.len() {
            let (earlier, own) = (arrivals[nth - 1], &mut arrivals[nth]);
            (own.latest, own.until) = (own.latest.max(earlier.latest), own.until.max(earlier.until));
        }
        arrivals
    }
}
