//! What every node signs.

use super::{Erased, Fate, Fault, Lapse, MAX_ERASURES};
use crate::{
    hashing::{Label, hash},
    ledger::*,
    pch::ChainId,
};
use alloc::vec::Vec;
use codec::Encode;
use serde::{Deserialize, Serialize};

byte_string! {
    /// `H(SCALE(body))`, which stands for a receipt.
    BodyHash, 32
}

/// The chain's word on some records and on its nodes, in one final block. It has no content and no salt.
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
    /// Every stay of a node on the list, oldest first.
    pub nodes: Vec<Listing>,
    /// The records, by ascending id.
    pub records: Vec<Fate<A>>,
    /// Which of their erasures came of retention, in order. A body with none is of version 1, and is hashed without.
    #[codec(skip)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lapses: Vec<Lapse>,
}

impl<A: Encode> Body<A> {
    /// What nodes put their signature to.
    pub fn hash(&self) -> BodyHash {
        let encoded = if self.lapses.is_empty() { self.encode() } else { (self, &self.lapses).encode() };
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
        let fitting = |fate: &Fate<A>| {
            let fits = |it: &&Erased<A>| self.due_at(fate.record, it).is_some_and(|due| due <= it.erased.time);
            fate.erasures.iter().filter(fits).count()
        };
        self.lapses.is_sorted() && self.records.iter().map(fitting).sum::<usize>() == self.lapses.len()
    }

    /// Every erased content of every record.
    pub fn erasures(&self) -> impl Iterator<Item = &Erased<A>> {
        self.records.iter().flat_map(|fate| &fate.erasures)
    }

    /// Checks that each record has an erasure, that nothing lies after its block, and each wipe's signature.
    pub fn check(&self) -> Result<(), Fault> {
        let (records, nodes) = (&self.records, &self.nodes);
        Fault::check_count(records.len())?;
        if self.erasures().count() > MAX_ERASURES {
            return Err(Fault::TooManyErasures);
        }
        let untouched = Vec::from_iter(records.iter().filter(|fate| fate.erasures.is_empty()).map(|it| it.record));
        if !untouched.is_empty() {
            return Err(Fault::NothingErased(untouched));
        }
        let stays = nodes.iter().flat_map(|stay| [Some(stay.joined), stay.left, stay.wipe.map(|it| it.recorded)]);
        let proposals = records.iter().map(|fate| fate.waiting_correction);
        let mut dates = stays.chain(proposals).flatten().chain(self.erasures().map(|content| content.erased));
        let is_in_order = records.is_sorted_by(|earlier, later| earlier.record < later.record)
            && dates.all(|date| date.height <= self.height)
            && self.erasures().all(|content| content.entry < self.history.length)
            && self.lapses_fit();
        if !is_in_order {
            return Err(Fault::Inconsistent);
        }
        let is_forged = |stay: &&Listing| {
            stay.wipe.is_some_and(|it| stay.left.is_none() || !it.statement.is_signed_by(self.chain, stay.node))
        };
        nodes.iter().find(is_forged).map_or(Ok(()), |stay| Err(Fault::BadWipe(stay.node)))
    }
}
