//! Holding a receipt to what the reader's own node says.
//!
//! That node need not have signed. It shows that the receipt's nodes are the chain's, so that their signatures count,
//! and that the erasures happened.

use super::{Address, Body, Cause, Erased, Fate, Fault, Verified};
use crate::ledger::{Height, Listing};

impl Verified<'_> {
    /// Compares the receipt with `own`: the body that a trusted node gives now for the same records, of which nothing
    /// need be erased. Only what had happened by the receipt's block is compared.
    pub fn compared_with(self, own: &Body<Address>) -> Result<Self, Fault> {
        let body = &self.receipt.body;
        let agree = |on, holds: bool| holds.then_some(()).ok_or(Fault::Contradicted(on));
        agree("which chain this is", body.chain == own.chain)?;
        agree("how long the chain is", body.height <= own.height)?;

        let stays = &own.nodes[..own.nodes.partition_point(|stay| stay.joined.height <= body.height)];
        let same_stays = stays.len() == body.nodes.len()
            && body.nodes.iter().zip(stays).all(|(told, known)| is_same_stay(told, known, body.height));
        let losses = own.losses.iter().filter(|loss| loss.recorded.height <= body.height);
        agree("the list of nodes", same_stays && losses.eq(&body.losses))?;

        let same_fates = own.records.len() == body.records.len()
            && body.records.iter().zip(&own.records).all(|(told, known)| is_same_fate(told, known, body.height));
        agree("what was erased", same_fates)?;
        Ok(Self { is_compared: true, ..self })
    }
}

/// A later wipe may have replaced the one that the receipt has, which bears the node's own signature.
fn is_same_stay(told: &Listing, known: &Listing, height: Height) -> bool {
    let left = known.left.filter(|left| left.height <= height);
    (told.node, &told.name, told.joined, told.left) == (known.node, &known.name, known.joined, left)
        && (told.wipe.is_none() || known.wipe.is_some())
}

fn is_same_fate(told: &Fate<Address>, known: &Fate<Address>, height: Height) -> bool {
    (told.record, told.owner, told.digest) == (known.record, known.owner, known.digest)
        && always_named(told, height).eq(always_named(known, height))
}

/// The erasures up to a height that no body leaves to its tally.
fn always_named(fate: &Fate<Address>, height: Height) -> impl Iterator<Item = &Erased<Address>> {
    let named =
        fate.erasures.iter().enumerate().filter(|(nth, it)| *nth == 0 || it.cause != Cause::DroppedProposal);
    named.map(|(_, it)| it).filter(move |it| it.erased.height <= height)
}
