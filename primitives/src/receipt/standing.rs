//! Whether a receipt is sound, and whether it is complete.

use super::{Address, BodyHash, Erased, Fate, Fault, Receipt, Refill, Statement, limits::MAX_NODES};
use crate::ledger::{Listing, NodeId, RecordId};
use alloc::{collections::BTreeMap, vec::Vec};
use serde::Serialize;

/// How far a receipt goes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Standing {
    /// Whether a node has signed, and none is unconfirmed.
    pub complete: bool,
    /// Its records.
    pub records: Vec<RecordId>,
    /// The nodes that have signed.
    pub confirmed: Vec<NodeId>,
    /// Those that could have had the content, and left with a signed wipe.
    pub wiped: Vec<NodeId>,
    /// Those that are on the list, or could have had an erased content, and have done neither.
    pub unconfirmed: Vec<NodeId>,
    /// The records of which some content is still live.
    pub live: Vec<RecordId>,
    /// Those that can be given content again.
    pub refillable: Vec<RecordId>,
    /// Those with an erased content from before the list's first entry, when any node could get it.
    pub older_than_list: Vec<RecordId>,
}

/// A receipt whose every value holds, and which each trusted node has signed.
pub struct Verified<'a> {
    pub(super) receipt: &'a Receipt,
    pub(super) trusted: &'a [NodeId],
    /// How far it goes.
    pub standing: Standing,
}

impl Receipt {
    /// Checks the body and every statement. A receipt can be sound, and yet not [complete](Standing::complete).
    pub fn verify<'a>(&'a self, trusted: &'a [NodeId]) -> Result<Verified<'a>, Fault> {
        let hash = self.body.hash();
        for (nth, statement) in self.statements.iter().enumerate() {
            self.check_statement(statement, hash, &self.statements[..nth])?;
        }
        if self.statements.is_empty() {
            return Err(Fault::Unsigned);
        }
        self.body.check()?;
        match trusted.iter().find(|node| self.statement_of(**node).is_none()) {
            Some(silent) => Err(Fault::Untrusted(*silent)),
            None => Ok(Verified { receipt: self, trusted, standing: self.standing() }),
        }
    }

    /// How far it goes, taken at its word.
    pub fn standing(&self) -> Standing {
        let those = |is_so: &dyn Fn(&Fate<Address>) -> bool| {
            self.body.records.iter().filter(|fate| is_so(fate)).map(|fate| fate.record).collect()
        };
        let mut standing = Standing {
            records: those(&|_| true),
            live: those(&Fate::is_live),
            refillable: those(&|fate| fate.refill != Refill::Nobody),
            older_than_list: those(&|fate| fate.erasures.iter().any(|it| self.is_older_than_list(it))),
            ..Standing::default()
        };
        for stay in self.concerned() {
            match (self.statement_of(stay.node), stay.wipe) {
                (Some(_), _) => standing.confirmed.push(stay.node),
                (None, Some(_)) => standing.wiped.push(stay.node),
                (None, None) => standing.unconfirmed.push(stay.node),
            }
        }
        standing.complete = !standing.confirmed.is_empty() && standing.unconfirmed.is_empty();
        standing
    }

    /// The last stay of each node that is on the list, or was while an erased content lived. Content from before the
    /// list went to every node, so for that it is each one that was ever listed.
    pub fn concerned(&self) -> Vec<&Listing> {
        // For each height at which a content came, the last at which it or an earlier one was still there.
        let mut lives = Vec::from_iter(self.body.erasures().map(|it| (it.stored.height, it.erased.height)));
        lives.sort_unstable();
        let mut latest = 0;
        for (_, until) in &mut lives {
            latest = latest.max(*until);
            *until = latest;
        }
        let was_everywhere = self.body.erasures().any(|erased| self.is_older_than_list(erased));
        let could_have_had = |stay: &Listing| {
            was_everywhere
                || stay.left.is_none_or(|left| {
                    let earlier = &lives[..lives.partition_point(|(from, _)| *from <= left.height)];
                    earlier.last().is_some_and(|(_, until)| stay.joined.height <= *until)
                })
        };
        let mut nodes = BTreeMap::new();
        for (nth, stay) in self.body.nodes.iter().enumerate() {
            let (last, is_concerned) = nodes.entry(stay.node).or_insert((nth, false));
            (*last, *is_concerned) = (nth, *is_concerned || could_have_had(stay));
        }
        let stays = self.body.nodes.iter().enumerate();
        stays.filter(|(nth, stay)| nodes[&stay.node] == (*nth, true)).map(|(_, stay)| stay).collect()
    }

    fn is_older_than_list(&self, erased: &Erased<Address>) -> bool {
        self.body.nodes.first().is_none_or(|first| erased.stored.height <= first.joined.height)
    }

    pub(super) fn check_statement(
        &self,
        statement: &Statement,
        body: BodyHash,
        earlier: &[Statement],
    ) -> Result<(), Fault> {
        let node = statement.peer_id;
        let is_awaited = self.body.nodes.iter().any(|stay| stay.node == node && stay.left.is_none())
            && earlier.iter().all(|other| other.peer_id != node)
            && earlier.len() < MAX_NODES
            && statement.height >= self.body.height;
        if statement.body != body {
            Err(Fault::OtherBody(node))
        } else if !statement.is_signed() {
            Err(Fault::BadSignature(node))
        } else {
            is_awaited.then_some(()).ok_or(Fault::Surplus(node))
        }
    }
}
