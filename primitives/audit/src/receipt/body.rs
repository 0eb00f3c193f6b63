//! The body of a receipt, which every node signs.

use super::{
    Cause, Erased, ErasureRecord, Fault, MAX_ERASURES, ProposalTally, RetentionExpiry, limits::MAX_NAMED_PROPOSALS,
};
use alloc::{collections::BTreeMap, vec::Vec};
use cdedit_crypto::{
    byte_string,
    hashing::{Label, hash},
    pch::ChainId,
};
use cdedit_ledger::types::*;
use codec::Encode;
use serde::{Deserialize, Serialize};

byte_string! {
    /// `H(SCALE(body))`, which stands for a receipt.
    BodyHash, 32
}

/// What the chain says of some records and of its nodes, in one final block. It has no content and no salt.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Body<A> {
    /// The chain's genesis hash.
    pub chain: ChainId,
    /// The block.
    pub height: Height,
    /// The history in that block.
    pub history: HistoryHead,
    /// The authority log in that block.
    pub authority: AuthorityHead,
    /// Every listing that a node has had, oldest first.
    pub nodes: Vec<Listing>,
    /// The records, by ascending id.
    pub records: Vec<ErasureRecord<A>>,
    /// The erasures that were made because a retention time had come, in order. Version 2 adds them.
    #[codec(skip)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lapses: Vec<RetentionExpiry>,
    /// The nodes whose key the CA has declared lost, in the order of their keys. Version 3 adds them.
    #[codec(skip)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub losses: Vec<Loss>,
    /// The records' dropped proposals that their erasures leave out. Version 3 adds them.
    #[codec(skip)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proposals: Option<ProposalTally>,
}

impl<A> Body<A> {
    /// The body as it is signed. Dropped proposals beyond the number that a receipt names move to its tally.
    pub fn condensed(mut self) -> Self {
        let mut named = 0;
        for record in &mut self.records {
            let is_surplus = |erased: &mut Erased<A>| {
                erased.cause == Cause::DroppedProposal && {
                    named += 1;
                    named > MAX_NAMED_PROPOSALS
                }
            };
            let surplus = record.erasures.extract_if(record.erasures.len().min(1).., is_surplus);
            let tallies = surplus.map(|it| Some(ProposalTally { count: 1, stored: it.stored, erased: it.erased }));
            self.proposals = ProposalTally::sum(tallies.chain([self.proposals]));
        }
        self
    }
}

impl<A: Encode> Body<A> {
    /// The oldest version of the format that can hold it.
    pub fn version(&self) -> u64 {
        if !self.losses.is_empty() || self.proposals.is_some() {
            3
        } else if !self.lapses.is_empty() {
            2
        } else {
            1
        }
    }

    /// The hash that nodes sign. It covers the fields of the body's version.
    pub fn hash(&self) -> BodyHash {
        let encoded = match self.version() {
            1 => self.encode(),
            2 => (self, &self.lapses).encode(),
            _ => (self, &self.lapses, &self.losses, self.proposals).encode(),
        };
        BodyHash(hash(Label::RECEIPT_BODY, &[&encoded]))
    }

    /// The retention time at which this content of a record was erased, if it was.
    pub fn due_at(&self, record: RecordId, erased: &Erased<A>) -> Option<Moment> {
        let wanted = (record, erased.entry);
        let position = self.lapses.binary_search_by_key(&wanted, |lapse| (lapse.record, lapse.entry)).ok()?;
        Some(self.lapses[position].due)
    }

    /// Whether each lapse is of one of the erasures, and came before it.
    fn lapses_fit(&self) -> bool {
        let fitting = |record: &ErasureRecord<A>| {
            let fits = |it: &&Erased<A>| self.due_at(record.record, it).is_some_and(|due| due <= it.erased.time);
            record.erasures.iter().filter(fits).count()
        };
        self.lapses.is_sorted() && self.records.iter().map(fitting).sum::<usize>() == self.lapses.len()
    }

    /// Whether each loss is of a node that has left.
    fn losses_fit(&self) -> bool {
        let has_left = BTreeMap::from_iter(self.nodes.iter().map(|listing| (listing.node, listing.left.is_some())));
        self.losses.is_sorted_by(|earlier, later| earlier.node < later.node)
            && self.losses.iter().all(|loss| has_left.get(&loss.node) == Some(&true))
    }

    /// When the CA put on record that this node's key is lost, if it has.
    pub fn lost_at(&self, node: NodeId) -> Option<Dated> {
        Some(self.losses[self.losses.binary_search_by_key(&node, |loss| loss.node).ok()?].recorded)
    }

    /// Every erased content of every record.
    pub fn erasures(&self) -> impl Iterator<Item = &Erased<A>> {
        self.records.iter().flat_map(|record| &record.erasures)
    }

    /// Checks that each record has an erasure, that nothing lies after its block, and each wipe's signature.
    pub fn check(&self) -> Result<(), Fault> {
        let (records, nodes) = (&self.records, &self.nodes);
        Fault::check_count(records.len())?;
        if self.erasures().count() > MAX_ERASURES {
            return Err(Fault::TooManyErasures);
        }
        let untouched =
            Vec::from_iter(records.iter().filter(|record| record.erasures.is_empty()).map(|it| it.record));
        if !untouched.is_empty() {
            return Err(Fault::NothingErased(untouched));
        }
        let listings = nodes
            .iter()
            .flat_map(|listing| [Some(listing.joined), listing.left, listing.wipe.map(|it| it.recorded)]);
        let proposals = records.iter().map(|record| record.waiting_correction);
        let proposals = proposals.chain([self.proposals.map(|tally| tally.erased)]);
        let erasures = self.erasures().map(|content| content.erased);
        let mut dates =
            listings.chain(proposals).flatten().chain(erasures).chain(self.losses.iter().map(|it| it.recorded));
        let is_in_order = records.is_sorted_by(|earlier, later| earlier.record < later.record)
            && dates.all(|date| date.height <= self.height)
            && self.erasures().all(|content| content.entry < self.history.length)
            && self.lapses_fit()
            && self.losses_fit();
        if !is_in_order {
            return Err(Fault::Inconsistent);
        }
        let is_forged = |listing: &&Listing| {
            listing
                .wipe
                .is_some_and(|it| listing.left.is_none() || !it.statement.is_signed_by(self.chain, listing.node))
        };
        nodes.iter().find(is_forged).map_or(Ok(()), |listing| Err(Fault::BadWipe(listing.node)))
    }
}
