//! Turns an import's rows into batches, and sends them.

use super::{input::Checked, run::Notes};
use crate::{
    Result,
    outbox::{self, Delivery, Entry},
    workflows::{Client, Packed, Packer, Retention, Storing},
};
use cdedit_primitives::{ledger::*, pch::PublicParams};
use tokio::sync::mpsc::Receiver;

/// A batch ends once it has this much content.
const BATCH_BYTES: usize = 1 << 20;

pub(super) struct Sender<'a> {
    client: &'a Client,
    rows: Receiver<Result<Checked>>,
    /// The row that the last batch had no room for.
    carried: Option<Checked>,
    notes: &'a mut Notes,
    params: Option<PublicParams>,
    most: BatchLoad,
    packer: Packer<'a>,
    storing: Storing,
}

/// A batch that the node has accepted.
pub(super) struct Sent {
    rows: Vec<usize>,
    entry: Entry,
    delivery: Delivery,
}

impl<'a> Sender<'a> {
    pub fn new(
        client: &'a Client,
        rows: Receiver<Result<Checked>>,
        notes: &'a mut Notes,
        (params, limits): (Option<PublicParams>, Limits),
        replicas: u32,
    ) -> Self {
        let (packer, storing) = (client.packer(), Storing { replicas, ..Storing::default() });
        Self { client, rows, carried: None, notes, params, most: BatchLoad::most(&limits), packer, storing }
    }

    pub async fn send_next(mut self) -> Result<Option<(Sent, Self)>> {
        let client = self.client;
        let mut entry = client.start_entry("import", &[], &self.storing).await?;
        let (rows, packed): (Vec<_>, Vec<_>) = self.fill(&mut entry).await?.into_iter().unzip();
        if rows.is_empty() {
            return Ok(None);
        }
        let call = client.hash_records(packed, self.params.clone()).await?;
        self.notes.add(&rows, &entry.ids())?;
        let delivery = outbox::deliver(&client.chain, &client.account, &mut entry, call).await?;
        Ok(Some((Sent { rows, entry, delivery }, self)))
    }

    /// Saves the contents of the next batch, and returns its rows with their positions.
    async fn fill(&mut self, entry: &mut Entry) -> Result<Vec<(usize, Packed)>> {
        let (mut batch, mut load, mut bytes) = (Vec::new(), BatchLoad::default(), 0);
        while load.records < self.most.records && bytes < BATCH_BYTES {
            let next = match self.carried.take() {
                None => self.rows.recv().await.transpose()?,
                carried => carried,
            };
            let Some(next) = next else { break };
            load = load.and(next.access.as_ref(), next.readers.as_ref());
            if load.names > self.most.names && !batch.is_empty() {
                self.carried = Some(next);
                break;
            }
            let Checked { position, row, access, readers, retention } = next;
            bytes += row.json.len();
            let private = readers.as_ref().map(|readers| (self.client.id(), readers));
            let commitment = self.packer.add(entry, row.json.into_bytes(), private).await?;
            let until = retention.map(Retention::end).transpose()?;
            batch.push((position, Packed { commitment, access, readers, until }));
        }
        Ok(batch)
    }
}

impl Sent {
    /// Each row's position, with its record.
    pub async fn stored(mut self) -> Result<Vec<(usize, RecordId)>> {
        let records = self.delivery.stored(&mut self.entry).await?.submitted(self.rows.len())?;
        self.entry.close().await?;
        Ok(self.rows.into_iter().zip(records.into_iter().map(|submitted| submitted.record)).collect())
    }
}
