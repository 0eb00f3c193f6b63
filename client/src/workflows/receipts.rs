//! Gathering the receipt for an erasure, and reading one.

use crate::{
    Chain, Error, InputError, Result, Source,
    chain::{PAGE, View},
    error::AtPath,
    patience::RECEIPT_RETRY,
    task::{Instant, sleep},
};
use cdedit_primitives::{
    ledger::{NodeId, RecordId},
    receipt::{Address, Body, Fault, MAX_FILE_BYTES, MAX_RECORDS, ProposalTally, Reason, Receipt, WipeStatement},
};
use std::{
    collections::{BTreeMap, BTreeSet},
    io::Read,
    time::Duration,
};

/// A receipt, complete or not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gathered {
    /// The receipt.
    pub receipt: Receipt,
    /// What the nodes said that were reached in the last round and did not sign.
    pub refusals: BTreeMap<NodeId, Reason>,
}

impl Gathered {
    /// The listed nodes that have not signed, each with its reason if it was reached.
    pub fn silent(&self) -> impl Iterator<Item = (NodeId, Option<Reason>)> {
        let nodes = self.receipt.question().into_iter().flat_map(|question| question.nodes);
        nodes.map(|node| (node, self.refusals.get(&node).copied()))
    }
}

impl Chain {
    /// Has every listed node sign that it has erased what the chain has erased of these records. Nodes that do not
    /// are asked again until `wait` is over. It takes a member's pass, so [present](Self::presenting) one.
    pub async fn receipt(&self, records: &BTreeSet<RecordId>, wait: Duration) -> Result<Gathered> {
        let (records, started) = (Vec::from_iter(records.iter().copied()), Instant::now());
        Fault::check_count(records.len())?;
        let (mut receipt, mut refusals) = (self.unsigned_receipt(&records).await?, BTreeMap::new());
        while let Some(question) = receipt.question() {
            self.ensure_wanted()?;
            let answer = self.gather_statements(&question).await?;
            receipt.take(&answer);
            refusals = answer.refusals.iter().map(|refusal| (refusal.peer_id, refusal.reason)).collect();
            if started.elapsed() >= wait || receipt.question().is_none() {
                break;
            }
            sleep(RECEIPT_RETRY).await;
            // A node finds that the chain has moved on.
            if refusals.values().any(|reason| *reason == Reason::Differs) {
                receipt.renew(self.unsigned_receipt(&records).await?);
            }
        }
        Ok(Gathered { receipt, refusals })
    }

    /// As [`Self::receipt`], in as many receipts as the limits of one make it.
    pub async fn receipts(&self, records: &BTreeSet<RecordId>, wait: Duration) -> Result<Vec<Gathered>> {
        let (records, mut all) = (Vec::from_iter(records.iter().copied()), Vec::new());
        let mut parts = Vec::from_iter(records.chunks(MAX_RECORDS).rev());
        while let Some(part) = parts.pop() {
            let gathered = self.receipt(&part.iter().copied().collect(), wait).await;
            match gathered.and_then(|gathered| Ok(gathered.receipt.to_json().map(|_| gathered)?)) {
                Err(Error::Receipt(Fault::TooManyErasures)) if part.len() > 1 => {
                    parts.extend(part.chunks(part.len().div_ceil(2)).rev())
                }
                gathered => all.push(gathered?),
            }
        }
        Ok(all)
    }

    /// What this node's final state says of a receipt's records, as far as it has them, for
    /// [`Verified::compared_with`](cdedit_primitives::receipt::Verified::compared_with).
    pub async fn counterpart_of(&self, receipt: &Receipt) -> Result<Body<Address>> {
        let view = self.finalized().await?;
        let known = view.overview().await?.records;
        let ids = receipt.body().records.iter().map(|record| record.record).filter(|id| *id < known);
        self.body_in(&view, &Vec::from_iter(ids)).await
    }

    async fn unsigned_receipt(&self, ids: &[RecordId]) -> Result<Receipt> {
        Ok(Receipt::new(self.read_final(|view| async move { self.body_in(&view, ids).await }).await?)?)
    }

    async fn body_in(&self, view: &View, ids: &[RecordId]) -> Result<Body<Address>> {
        let overview = view.overview().await?;
        if let Some(&id) = ids.iter().find(|id| **id >= overview.records) {
            return Err(InputError::NotFound { kind: "record", id }.into());
        }
        let (mut tallies, mut lapses) = (Vec::new(), Vec::new());
        for page in ids.chunks(PAGE as usize) {
            tallies.push(view.proposal_tally(page).await?);
            lapses.extend(view.lapses(page).await?);
        }
        Ok(Body {
            chain: self.id(),
            height: overview.height,
            history: overview.history,
            authority: view.authority_head().await?,
            nodes: view.all_listings().await?,
            records: view.erasure_records(ids).await?,
            lapses,
            losses: view.losses().await?,
            proposals: ProposalTally::sum(tallies),
        })
    }
}

/// Reads a receipt with no node. Call [`Receipt::verify`] before you rely on it.
pub fn read_receipt(source: Source) -> Result<Result<Receipt, Fault>> {
    Ok(Receipt::from_json(&read(source)?))
}

/// Reads the statement that a node has printed as it wiped itself, and checks its signature.
pub fn read_wipe(source: Source) -> Result<WipeStatement> {
    let path = source.name().to_owned();
    WipeStatement::from_json(&read(source)?).map_err(|fault| Error::damaged(&path, fault))
}

/// Stops one byte past the limit.
fn read(source: Source) -> Result<Vec<u8>> {
    let (path, mut bytes) = (source.name().to_owned(), Vec::new());
    source.open()?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).at("read", &path)?;
    Ok(bytes)
}
