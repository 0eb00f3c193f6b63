//! Sends an import's batches.

use super::{batches::Batch, run::Notes};
use crate::{
    Result,
    outbox::{self, Delivery, Entry},
    workflows::{Client, Packed, Packer, Retention, Storing, all_of},
};
use cdedit_primitives::{ledger::*, pch::PublicParams};
use std::sync::Arc;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc::Receiver};

/// How many lots are on their way at once.
pub(super) const WINDOW: usize = 96;
/// For how many lots a batch of single records counts, which takes far more of a block.
const BATCH_AS_LOTS: u32 = 4;

pub(super) struct Sender<'a> {
    client: &'a Client,
    batches: Receiver<Result<Batch>>,
    notes: &'a mut Notes,
    params: Option<PublicParams>,
    packer: Packer<'a>,
    storing: Storing,
    window: Arc<Semaphore>,
}

/// A batch that the node has accepted.
pub(super) struct Sent {
    rows: Vec<usize>,
    entry: Entry,
    delivery: Delivery,
    _room: Option<OwnedSemaphorePermit>,
}

impl<'a> Sender<'a> {
    pub fn new(
        client: &'a Client,
        batches: Receiver<Result<Batch>>,
        notes: &'a mut Notes,
        params: Option<PublicParams>,
        replicas: u32,
    ) -> Self {
        let (packer, storing) = (client.packer(), Storing { replicas, ..Storing::default() });
        Self { client, batches, notes, params, packer, storing, window: Semaphore::new(WINDOW).into() }
    }

    pub async fn send_next(mut self) -> Result<Option<(Sent, Self)>> {
        let Some(Batch { rows, is_lot }) = self.batches.recv().await.transpose()? else { return Ok(None) };
        let _room = self.window.clone().acquire_many_owned(if is_lot { 1 } else { BATCH_AS_LOTS }).await.ok();
        let client = self.client;
        let mut entry = client.start_entry("import", &[], &self.storing).await?;
        let lot = is_lot.then(|| client.start_lot(&mut entry)).transpose()?;
        let (positions, mut commitments, mut packed) =
            (Vec::from_iter(rows.iter().map(|row| row.position)), Vec::new(), Vec::new());
        for row in rows {
            let private = row.terms.readers.as_ref().map(|readers| (client.id(), readers));
            let commitment = self.packer.add(&mut entry, row.json.into_bytes(), private).await?;
            commitments.push(commitment);
            if !is_lot || packed.is_empty() {
                let until = row.terms.retention.map(Retention::end).transpose()?;
                packed.push(Packed {
                    commitment,
                    access: row.terms.access.clone(),
                    readers: row.terms.readers.clone(),
                    until,
                });
            }
        }
        let lot = lot.map(|nonce| (nonce, commitments));
        let call = client.hash_submission(lot, packed, self.params.clone()).await?;
        self.notes.add(&positions, &entry.ids())?;
        let delivery = outbox::deliver(&client.chain, &client.account, &mut entry, call).await?;
        Ok(Some((Sent { rows: positions, entry, delivery, _room }, self)))
    }
}

impl Sent {
    /// Each row's position, with its record.
    pub async fn stored(mut self) -> Result<Vec<(usize, RecordId)>> {
        let records = all_of(self.rows.len(), self.delivery.stored(&mut self.entry).await?.submitted()?)?;
        self.entry.close().await?;
        Ok(self.rows.into_iter().zip(records).collect())
    }
}
