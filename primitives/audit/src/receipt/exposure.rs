//! Which nodes could have had an erased content, and whether a wipe came after that.

use super::{Address, Body};
use alloc::{collections::BTreeMap, vec::Vec};
use cdedit_ledger::types::{Dated, Height, Listing, Moment};

/// A node that could have had an erased content.
pub(super) struct Exposure<'a> {
    /// The node's last listing.
    pub listing: &'a Listing,
    /// The latest time at which another of the erased contents became available to the node.
    latest: Moment,
}

impl Exposure<'_> {
    /// Whether the node has signed a wipe, and no erased content became available to it after that.
    pub fn is_wiped(&self) -> bool {
        self.listing.wipe.is_some_and(|wipe| wipe.statement.time >= self.latest)
    }
}

/// A summary of the erased contents that had been stored by the height `by`.
#[derive(Clone, Copy)]
struct StoredSoFar {
    by: Height,
    /// When the last of them was stored.
    latest: Moment,
    /// The last height at which one of them was still there.
    until: Height,
}

impl Body<Address> {
    /// Each node that is on the list, or was while an erased content lived. Content from before the list went to every
    /// node, so for that it is each one that was ever listed.
    pub(super) fn exposures(&self) -> Vec<Exposure<'_>> {
        let (stored_so_far, was_everywhere) =
            (self.stored_so_far(), self.lifetimes().any(|(at, _)| self.is_before_list(at)));
        let latest_access = |listing: &Listing| {
            let end = listing.left.map_or(Height::MAX, |left| left.height);
            let stored = stored_so_far[..stored_so_far.partition_point(|it| it.by <= end)].last();
            let overlaps = stored.is_some_and(|it| listing.joined.height <= it.until);
            // A proposal that is only counted may have come at any time within its tally's span.
            let counted = self.proposals.filter(|tally| tally.stored.height <= end);
            let counted =
                counted.map_or(0, |tally| tally.erased.time.min(listing.left.map_or(Moment::MAX, |it| it.time)));
            (overlaps || was_everywhere || listing.left.is_none())
                .then(|| stored.map_or(0, |it| it.latest).max(counted).max(listing.joined.time))
        };
        let mut nodes = BTreeMap::new();
        for (nth, listing) in self.nodes.iter().enumerate() {
            let (last, latest) = nodes.entry(listing.node).or_insert((nth, None));
            (*last, *latest) = (nth, latest_access(listing).max(*latest));
        }
        let exposures = self.nodes.iter().enumerate().filter_map(|(nth, listing)| {
            let (last, latest) = nodes[&listing.node];
            latest.filter(|_| nth == last).map(|latest| Exposure { listing, latest })
        });
        exposures.collect()
    }

    /// Whether any node could get a content that was stored then.
    pub(super) fn is_before_list(&self, stored: Dated) -> bool {
        self.nodes.first().is_none_or(|first| stored.height <= first.joined.height)
    }

    /// When each erased content was stored and erased. The proposals that are only counted are taken to live
    /// throughout their tally's span.
    fn lifetimes(&self) -> impl Iterator<Item = (Dated, Dated)> {
        self.erasures().map(|it| (it.stored, it.erased)).chain(self.proposals.map(|it| (it.stored, it.erased)))
    }

    /// A summary as of each content's storing, by ascending height.
    fn stored_so_far(&self) -> Vec<StoredSoFar> {
        let one_content =
            |(from, to): (Dated, Dated)| StoredSoFar { by: from.height, latest: from.time, until: to.height };
        let mut stored_so_far = Vec::from_iter(self.lifetimes().map(one_content));
        stored_so_far.sort_unstable_by_key(|it| it.by);
        for nth in 1..stored_so_far.len() {
            let (earlier, own) = (stored_so_far[nth - 1], &mut stored_so_far[nth]);
            (own.latest, own.until) = (own.latest.max(earlier.latest), own.until.max(earlier.until));
        }
        stored_so_far
    }
}
