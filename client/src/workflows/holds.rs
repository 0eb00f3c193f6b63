//! The CA's legal holds. Each has a number, and a record is free once its last hold has ended.

use super::retention::{Affected, ensure_some_remain, remaining};
use crate::{
    Account, Chain, Error, InputError, Result, RuleError,
    chain::{Call, View},
    patience::RACES,
};
use cdedit_primitives::ledger::*;
use std::collections::BTreeSet;

impl Chain {
    /// Puts records under one new hold, as far as they are still there. For the CA.
    pub async fn hold(&self, ca: &Account, ids: &BTreeSet<RecordId>) -> Result<(HoldId, Affected)> {
        let (mut hold, mut races) = (None, 0..RACES);
        loop {
            let (affected, per_call) = holdable(&self.latest().await?, ids).await?;
            match (self.place(ca, &mut hold, affected.records.chunks(per_call)).await, hold) {
                // An erasure has come first, which must not leave the others free.
                (Err(error), _) if is_too_late(&error) && races.next().is_some() => {}
                (placed, hold) => {
                    return placed
                        .and(hold.ok_or(Error::Input(InputError::NothingToDo)))
                        .map(|hold| (hold, affected));
                }
            }
        }
    }

    /// The calls that hold records, unsent, for a CA that is a multisig. Each places a hold of its own, since no
    /// number is known until it is made.
    pub async fn prepare_hold(&self, ids: &BTreeSet<RecordId>) -> Result<(Affected, Vec<Call>)> {
        let (affected, per_call) = holdable(&self.latest().await?, ids).await?;
        let calls =
            affected.records.chunks(per_call).map(|records| Call::cdedit("hold_records", records)).collect();
        Ok((affected, calls))
    }

    /// Those of the records that are on hold, and the CA's calls that release them. One under several holds is refused.
    pub async fn prepare_release(&self, ids: &BTreeSet<RecordId>) -> Result<(Vec<RecordId>, Vec<Call>)> {
        let (view, mut held) = (self.latest().await?, Vec::<(HoldId, RecordId)>::new());
        let existing = Vec::from_iter(view.records_among(ids).await?.into_keys());
        for (record, holds) in view.holds_among(&existing).await? {
            match holds[..] {
                [] => {}
                [hold] => held.push((hold, record)),
                _ => return Err(RuleError::HoldAmbiguous { record, holds }.into()),
            }
        }
        let records = held.iter().map(|(_, record)| *record).collect();
        Ok((records, releases(&view, held).await?))
    }

    /// The records under one hold, and the CA's calls that end it.
    pub async fn prepare_release_of(&self, hold: HoldId) -> Result<(Vec<RecordId>, Vec<Call>)> {
        let view = self.latest().await?;
        let records = Vec::from_iter(view.all_held_by(hold).await?);
        if records.is_empty() {
            return Err(InputError::NoSuchHold(hold).into());
        }
        let calls = releases(&view, records.iter().map(|record| (hold, *record)).collect()).await?;
        Ok((records, calls))
    }

    /// Opens `hold` with the first batch, unless it is open, and adds the others to it.
    async fn place(
        &self,
        ca: &Account,
        hold: &mut Option<HoldId>,
        mut batches: impl Iterator<Item = &[RecordId]>,
    ) -> Result<()> {
        let id = match *hold {
            Some(id) => id,
            None => {
                let first = Call::cdedit("hold_records", batches.next().ok_or(InputError::NothingToDo)?);
                *hold.insert(self.execute(ca, first).await?.event("HoldPlaced")?)
            }
        };
        self.execute_all(ca, batches.map(|records| Call::cdedit("extend_hold", (id, records))).collect()).await
    }
}

fn is_too_late(error: &Error) -> bool {
    error.is_refusal("RecordErased") || error.is_refusal("RecordRemoved")
}

/// The records that a hold can reach, and how many of them a call takes.
async fn holdable(view: &View, ids: &BTreeSet<RecordId>) -> Result<(Affected, usize)> {
    let (records, gone) = remaining(view, ids).await?;
    ensure_some_remain(view, records.len(), &gone).await?;
    Ok((
        Affected { records: records.into_keys().collect(), gone },
        view.overview().await?.limits.batch_edits as usize,
    ))
}

/// Each call names its hold, so it cannot end one that is placed meanwhile.
async fn releases(view: &View, mut held: Vec<(HoldId, RecordId)>) -> Result<Vec<Call>> {
    let per_call = view.overview().await?.limits.batch_edits as usize;
    held.sort_unstable();
    let batches = held.chunk_by(|one, other| one.0 == other.0).flat_map(|of_one_hold| of_one_hold.chunks(per_call));
    let call = |batch: &[(HoldId, RecordId)]| {
        Call::cdedit("release_hold", (batch[0].0, Vec::from_iter(batch.iter().map(|(_, record)| record))))
    };
    Ok(batches.map(call).collect())
}
