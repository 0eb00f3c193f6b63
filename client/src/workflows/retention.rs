//! Owners' retention times, and the CA's legal holds.

use super::{Client, requests::warn_if_exposed};
use crate::{
    Account, AccountId, Chain, Error, Result,
    chain::{Call, View},
    dates::{Date, Period},
    error::list_records,
    outbox::await_erasure,
};
use cdedit_primitives::{ledger::*, workflows::retention::records_per_call};
use std::collections::{BTreeMap, BTreeSet};

/// How many calls are on their way at once.
const WINDOW: usize = 64;

/// How long a record is kept. After that it is due, which counts as its owner's request for erasure.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Retention {
    /// So long from now.
    For(Period),
    /// Until then.
    Until(Date),
}

impl Retention {
    /// When it ends, if it starts now.
    pub fn end(self) -> Result<Moment> {
        self.last_date().map(Date::moment)
    }

    pub(super) fn last_date(self) -> Result<Date> {
        Ok(match self {
            Self::For(period) => Date::now().plus(period)?,
            Self::Until(date) => date,
        })
    }

    /// The same in every run of one command.
    pub(super) fn label(self) -> String {
        match self {
            Self::For(period) => period.to_string(),
            Self::Until(date) => date.moment().to_string(),
        }
    }
}

impl Client {
    /// Sets, moves or clears the retention time of this account's records, and returns them. Removed ones are passed
    /// over. If any is another's, or beyond an eraser's reach, none is changed.
    pub async fn retain(&self, records: &BTreeSet<RecordId>, until: Option<Moment>) -> Result<Vec<RecordId>> {
        let view = self.chain.best().await?;
        view.due(None, 0).await?;
        let (overview, records) = (view.overview().await?, present(&view, records).await?);
        let mut reachable = BTreeSet::new();
        for (&record, current @ &Record { owner, ref hash, block, .. }) in &records {
            if owner != self.id() {
                return Err(Error::NotRecordOwner { record, owner });
            }
            if until.is_some() && hash.is_none() {
                warn_if_exposed(&overview, record, current);
                if let Some(block) = block.filter(|block| reachable.insert(*block)) {
                    view.block(block).await?.chameleon.ok_or(Error::BeyondReach { record, block })?;
                }
            }
        }
        let roles = view.member(&self.id()).await?.map(|member| member.roles);
        let ids = Vec::from_iter(records.into_keys());
        let batches = ids.chunks(records_per_call(roles, overview.limits.batch_edits));
        self.chain
            .execute_all(&self.account, batches.map(|ids| Call::cdedit("retain", (ids, until))).collect())
            .await?;
        Ok(ids)
    }

    /// Puts records on legal hold, and returns them. Removed ones are passed over. For the CA.
    pub async fn hold(&self, records: &BTreeSet<RecordId>) -> Result<Vec<RecordId>> {
        let (records, calls) = self.chain.prepare_hold(records).await?;
        self.chain.execute_all(&self.account, calls).await.map(|()| records)
    }

    /// Ends the legal holds of records, and returns those that had one. For the CA.
    pub async fn release(&self, records: &BTreeSet<RecordId>) -> Result<Vec<RecordId>> {
        let (records, calls) = self.chain.prepare_release(records).await?;
        self.chain.execute_all(&self.account, calls).await.map(|()| records)
    }
}

impl Chain {
    /// The records of [`Client::hold`], and its calls unsent, since the CA may be a multisig.
    pub async fn prepare_hold(&self, records: &BTreeSet<RecordId>) -> Result<(Vec<RecordId>, Vec<Call>)> {
        let view = self.best().await?;
        batched(&view, "hold_records", present(&view, records).await?.into_keys().collect()).await
    }

    /// The same for [`Client::release`].
    pub async fn prepare_release(&self, records: &BTreeSet<RecordId>) -> Result<(Vec<RecordId>, Vec<Call>)> {
        let view = self.best().await?;
        let keeping = view.keeping_among(&Vec::from_iter(view.records_among(records).await?.into_keys())).await?;
        let held = keeping.into_iter().filter_map(|(record, keeping)| keeping.is_held().then_some(record));
        batched(&view, "release_records", held.collect()).await
    }

    /// Sends many calls, and returns once all have succeeded in a final block, and the node has erased what they ended.
    pub async fn execute_all(&self, account: &Account, calls: Vec<Call>) -> Result<()> {
        self.execute_each(account, calls).await?.into_iter().collect()
    }

    /// The same, with the chain's verdict on each.
    pub(super) async fn execute_each(&self, account: &Account, calls: Vec<Call>) -> Result<Vec<Result<()>>> {
        let (mut verdicts, mut height) = (Vec::new(), 0);
        for window in calls.chunks(WINDOW) {
            for mut pending in self.send_all(account, window.to_vec()).await? {
                let receipt = pending.finalized().await?;
                height = height.max(receipt.height());
                verdicts.push(receipt.success().map(drop));
            }
        }
        await_erasure(self, height).await.map(|()| verdicts)
    }
}

/// Refuses a retention time that the chain would not take, and warns of one that nobody could enforce.
pub(super) async fn check_retention(view: &View, overview: &Overview<AccountId>, is_mutable: bool) -> Result<()> {
    view.due(None, 0).await?;
    if !is_mutable && overview.block_policy.is_none() {
        log::warn!("The chain has no block policy, so nobody can remove an immutable record when it is due.");
    }
    Ok(())
}

async fn present(view: &View, ids: &BTreeSet<RecordId>) -> Result<BTreeMap<RecordId, Record<AccountId>>> {
    let mut records = view.records_among(ids).await?;
    let removed =
        Vec::from_iter(records.extract_if(.., |_, it| it.state == RecordState::Removed).map(|(id, _)| id));
    match removed[..] {
        [] => {}
        [first, ..] if records.is_empty() => return Err(Error::Removed(first)),
        _ => log::info!("Passing over what was removed for good: {}.", list_records(&removed)),
    }
    Ok(records)
}

async fn batched(view: &View, call: &str, records: Vec<RecordId>) -> Result<(Vec<RecordId>, Vec<Call>)> {
    view.holds(None, 0).await?;
    let batches = records.chunks(view.overview().await?.limits.batch_edits as usize);
    let calls = batches.map(|records| Call::cdedit(call, records)).collect();
    Ok((records, calls))
}
