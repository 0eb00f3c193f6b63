//! Compares a receipt with what the reader's own node says.
//!
//! That node need not have signed. It shows that the receipt's nodes are the chain's, so that their signatures count,
//! and that the erasures happened.

use super::{Address, Body, Cause, Erased, ErasureRecord, Fault, Verified};
use cdedit_ledger::types::{Height, Listing};

impl Verified<'_> {
    /// Compares the receipt with `own`: the body that a trusted node gives now for the same records, of which nothing
    /// need be erased. Only what had happened by the receipt's block is compared.
    pub fn compared_with(self, own: &Body<Address>) -> Result<Self, Fault> {
        let body = &self.receipt.body;
        let agree = |on, holds: bool| holds.then_some(()).ok_or(Fault::Contradicted(on));
        agree("which chain this is", body.chain == own.chain)?;
        agree("how long the chain is", body.height <= own.height)?;

        let listings = &own.nodes[..own.nodes.partition_point(|listing| listing.joined.height <= body.height)];
        let same_listings = listings.len() == body.nodes.len()
            && body.nodes.iter().zip(listings).all(|(claimed, known)| is_same_listing(claimed, known, body.height));
        let losses = own.losses.iter().filter(|loss| loss.recorded.height <= body.height);
        agree("the list of nodes", same_listings && losses.eq(&body.losses))?;

        let same_fates = own.records.len() == body.records.len()
            && body
                .records
                .iter()
                .zip(&own.records)
                .all(|(claimed, known)| is_same_fate(claimed, known, body.height));
        agree("what was erased", same_fates)?;
        Ok(Self { is_compared: true, ..self })
    }
}

/// Whether two listings agree up to `height`. Their wipes may differ: a later one may have replaced the receipt's,
/// and the node's own signature vouches for that one.
fn is_same_listing(claimed: &Listing, known: &Listing, height: Height) -> bool {
    let left = known.left.filter(|left| left.height <= height);
    (claimed.node, &claimed.name, claimed.joined, claimed.left) == (known.node, &known.name, known.joined, left)
        && (claimed.wipe.is_none() || known.wipe.is_some())
}

fn is_same_fate(claimed: &ErasureRecord<Address>, known: &ErasureRecord<Address>, height: Height) -> bool {
    (claimed.record, claimed.owner, claimed.digest) == (known.record, known.owner, known.digest)
        && always_named(claimed, height).eq(always_named(known, height))
}

/// The erasures up to `height` that every body names. Other dropped proposals may be in a tally, so they cannot be
/// compared.
fn always_named(record: &ErasureRecord<Address>, height: Height) -> impl Iterator<Item = &Erased<Address>> {
    let named =
        record.erasures.iter().enumerate().filter(|(nth, it)| *nth == 0 || it.cause != Cause::DroppedProposal);
    named.map(|(_, it)| it).filter(move |it| it.erased.height <= height)
}
