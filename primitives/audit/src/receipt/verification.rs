//! Whether a receipt is sound, and whether it is complete.

use super::{Address, BodyHash, ErasureRecord, Fault, Receipt, Refill, Statement, limits::MAX_NODES};
use alloc::vec::Vec;
use cdedit_ledger::types::{Listing, NodeId, RecordId};
use serde::Serialize;

/// Which nodes have confirmed a receipt, and what is left of its records.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ReceiptStatus {
    /// Whether a node has signed, and none is unconfirmed. The receipt only claims that: see
    /// [`Verified::is_proof`].
    pub complete: bool,
    /// Its records.
    pub records: Vec<RecordId>,
    /// The nodes that have signed.
    pub confirmed: Vec<NodeId>,
    /// Those that could have had the content, and have since signed a wipe.
    pub wiped: Vec<NodeId>,
    /// Those that could have had it, and will never sign, since the CA has declared their key lost.
    pub lost: Vec<NodeId>,
    /// All others that are on the list, or could have had an erased content.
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
    pub(super) is_compared: bool,
    /// Which nodes have confirmed it, and what is left of its records.
    pub standing: ReceiptStatus,
}

impl Verified<'_> {
    /// Whether it was checked against something that its reader trusts: a node that has signed, or their own.
    pub fn is_trusted(&self) -> bool {
        !self.trusted.is_empty() || self.is_compared
    }

    /// Whether it is trusted and complete. Nothing less may be reported as success.
    pub fn is_proof(&self) -> bool {
        self.is_trusted() && self.standing.complete
    }
}

impl Receipt {
    /// Checks the body and every statement. A receipt can be sound, and yet no [proof](Verified::is_proof).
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
            None => Ok(Verified { receipt: self, trusted, is_compared: false, standing: self.standing() }),
        }
    }

    /// Which nodes have confirmed it, and what is left of its records. This checks no signature.
    pub fn standing(&self) -> ReceiptStatus {
        let those = |is_so: &dyn Fn(&ErasureRecord<Address>) -> bool| {
            self.body.records.iter().filter(|record| is_so(record)).map(|record| record.record).collect()
        };
        let mut standing = ReceiptStatus {
            records: those(&|_| true),
            live: those(&ErasureRecord::is_live),
            refillable: those(&|record| record.refill != Refill::Nobody),
            older_than_list: those(&|record| record.erasures.iter().any(|it| self.body.is_before_list(it.stored))),
            ..ReceiptStatus::default()
        };
        for exposure in self.body.exposures() {
            let node = exposure.listing.node;
            let group = if self.statement_of(node).is_some() {
                &mut standing.confirmed
            } else if exposure.is_wiped() {
                &mut standing.wiped
            } else if self.body.lost_at(node).is_some() {
                &mut standing.lost
            } else {
                &mut standing.unconfirmed
            };
            group.push(node);
        }
        standing.complete = !standing.confirmed.is_empty() && standing.unconfirmed.is_empty();
        standing
    }

    /// The last listing of each node that is on the list, or was while an erased content lived. Content from before
    /// the list went to every node, so for that it is each one that was ever listed.
    pub fn concerned(&self) -> Vec<&Listing> {
        self.body.exposures().into_iter().map(|exposure| exposure.listing).collect()
    }

    pub(super) fn check_statement(
        &self,
        statement: &Statement,
        body: BodyHash,
        earlier: &[Statement],
    ) -> Result<(), Fault> {
        let node = statement.peer_id;
        let is_awaited = self.body.nodes.iter().any(|listing| listing.node == node && listing.left.is_none())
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
