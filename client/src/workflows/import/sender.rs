//! Turns an import's rows into batches, and sends them.

use super::{input::Checked, run::Notes};
use crate::{
    Error, Home, Result,
    chain::Call,
    outbox::{self, Delivery, Entry},
    prepare::Preparer,
    workflows::{Client, Retention, Storing, compute, sealing::Packer},
};
use cdedit_primitives::{
    ledger::*,
    pch::PublicParams,
    policy::{Access, Policy},
};
use rayon::prelude::*;
use tokio::sync::mpsc::Receiver;

/// A batch ends once it has this much content.
const BATCH_BYTES: usize = 1 << 20;
/// A runtime without `submit_many` weighs each row alone. A block has room for several batches of this load.
const LOAD_ONE_BY_ONE: BatchLoad = BatchLoad { records: 24, names: 256 };

pub(super) struct Sender<'a> {
    client: &'a Client,
    rows: Receiver<Result<Checked>>,
    /// The row that the last batch had no room for.
    carried: Option<Checked>,
    notes: &'a mut Notes,
    params: Option<PublicParams>,
    /// Whether the runtime has `submit_many`.
    is_together: bool,
    most: BatchLoad,
    packer: Packer<'a>,
    storing: Storing,
}

/// A row whose content is in the outbox.
struct Packed {
    commitment: Commitment,
    access: Option<Access>,
    readers: Option<Policy>,
    until: Option<Moment>,
}

/// A batch that the node has accepted.
pub(super) struct Sent<'a> {
    rows: Vec<usize>,
    entry: Entry,
    delivery: Delivery<'a>,
}

impl<'a> Sender<'a> {
    pub async fn new(
        client: &'a Client,
        rows: Receiver<Result<Checked>>,
        notes: &'a mut Notes,
        (params, limits): (Option<PublicParams>, Limits),
        replicas: u32,
    ) -> Result<Self> {
        let is_together = client.chain.offers("submit_many").await?;
        let most = if is_together { BatchLoad::most(&limits) } else { LOAD_ONE_BY_ONE };
        let (packer, storing) = (client.packer(), Storing { replicas, ..Storing::default() });
        Ok(Self { client, rows, carried: None, notes, params, is_together, most, packer, storing })
    }

    pub async fn send_next(mut self) -> Result<Option<(Sent<'a>, Self)>> {
        let client = self.client;
        let mut entry = client.start_entry("import", (), &self.storing)?;
        let (rows, packed): (Vec<_>, Vec<_>) = self.fill(&mut entry).await?.into_iter().unzip();
        if rows.is_empty() {
            return Ok(None);
        }
        let (preparer, params) = (client.preparer(), self.params.clone());
        let prepare = if self.is_together { together } else { one_by_one };
        let call = compute(move || prepare(&preparer, params.as_ref(), packed)).await?;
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

fn together(preparer: &Preparer, params: Option<&PublicParams>, rows: Vec<Packed>) -> Result<Call> {
    let prepare = |row: Packed| preparer.submission(row.commitment, params.zip(row.access), row.readers, row.until);
    Ok(Call::cdedit("submit_many", rows.into_par_iter().map(prepare).collect::<Result<Vec<_>>>()?))
}

fn one_by_one(preparer: &Preparer, params: Option<&PublicParams>, rows: Vec<Packed>) -> Result<Call> {
    let prepare =
        |row: Packed| preparer.submit_for(row.commitment, params.zip(row.access), row.readers.as_ref(), row.until);
    rows.into_par_iter().map(prepare).collect::<Result<_>>().map(Call::batch)
}

impl Sent<'_> {
    /// Each row's position, with its record.
    pub async fn stored(self, home: &Home) -> Result<Vec<(usize, RecordId)>> {
        let record = |(row, usage)| match usage {
            ContentUse::Record { record, .. } => Ok((row, record)),
            ContentUse::Request(_) => Err(Error::incompatible("import", "a row has become no record")),
        };
        self.rows.into_iter().zip(self.delivery.used(home, self.entry).await?).map(record).collect()
    }
}
