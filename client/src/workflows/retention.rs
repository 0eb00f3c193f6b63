//! Owners' retention times.

use super::{Client, requests::warn_if_exposed};
use crate::{
    Account, AccountId, Chain, ContentError, Result, RuleError,
    chain::{Call, View},
    dates::{Date, Period},
    outbox::await_erasure,
};
use cdedit_primitives::ledger::*;
use std::collections::{BTreeMap, BTreeSet};

/// How many calls are on their way at once.
const WINDOW: usize = 64;

/// How long a record is kept. After that it is due, which counts as its owner's request for erasure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

    pub(crate) fn last_date(self) -> Result<Date> {
        Ok(match self {
            Self::For(period) => Date::now().plus(period)?,
            Self::Until(date) => date,
        })
    }

    /// The same in every run of the same work.
    pub(crate) fn label(self) -> String {
        match self {
            Self::For(period) => period.to_string(),
            Self::Until(date) => date.moment().to_string(),
        }
    }
}

/// The records that a change of retention, or a hold, has reached.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Affected {
    /// Those to which it applies.
    pub records: Vec<RecordId>,
    /// Those for which it came too late, since they were erased or removed.
    pub gone: Vec<RecordId>,
}

impl Client {
    /// Sets, moves or clears the retention time of this account's records, as far as they are still there. If any is
    /// another's, or beyond an eraser's reach, none is changed.
    pub async fn retain(&self, records: &BTreeSet<RecordId>, until: Option<Moment>) -> Result<Affected> {
        self.overrides.check_not_due(until)?;
        let view = self.chain.latest().await?;
        let (overview, (records, gone)) = (view.overview().await?, remaining(&view, records).await?);
        ensure_some_remain(&view, records.len(), &gone).await?;
        let mut reachable = BTreeSet::new();
        for (&record, current @ &Record { owner, ref hash, block, .. }) in &records {
            if owner != self.id() {
                return Err(RuleError::NotRecordOwner { record, owner }.into());
            }
            if until.is_some() && hash.is_none() {
                warn_if_exposed(&overview, record, current);
                if let Some(block) = block.filter(|block| reachable.insert(*block)) {
                    view.block(block).await?.chameleon.ok_or(RuleError::BeyondReach { record, block })?;
                }
            }
        }
        let roles = view.member(&self.id()).await?.map(|member| member.roles);
        let ids = Vec::from_iter(records.into_keys());
        let batches = ids.chunks(records_per_call(roles, overview.limits.batch_edits));
        self.chain
            .execute_all(&self.account, batches.map(|ids| Call::cdedit("retain", (ids, until))).collect())
            .await?;
        Ok(Affected { records: ids, gone })
    }
}

impl Chain {
    /// Sends many calls, and returns once all have succeeded in a final block, and the node has erased what they ended.
    pub async fn execute_all(&self, account: &Account, calls: Vec<Call>) -> Result<()> {
        self.execute_each(account, calls).await?.into_iter().collect()
    }

    /// The same, with the chain's verdict on each.
    pub(super) async fn execute_each(&self, account: &Account, calls: Vec<Call>) -> Result<Vec<Result<()>>> {
        let (mut verdicts, mut height) = (Vec::new(), 0);
        for window in calls.chunks(WINDOW) {
            for mut pending in self.send_all(account, window.to_vec()).await? {
                let inclusion = pending.finalized().await?;
                if inclusion.events().any(|event| event.name == "RequestClosed") {
                    height = height.max(inclusion.block().height);
                }
                verdicts.push(inclusion.success().map(drop));
            }
        }
        if height > 0 {
            await_erasure(self, height).await?;
        }
        Ok(verdicts)
    }
}

/// Those of the records that have a content or a proposed one, and the others.
pub(super) async fn remaining(
    view: &View,
    ids: &BTreeSet<RecordId>,
) -> Result<(BTreeMap<RecordId, Record<AccountId>>, Vec<RecordId>)> {
    let mut records = view.records_among(ids).await?;
    let mut gone =
        BTreeSet::from_iter(records.iter().filter(|(_, it)| it.state.content().is_none()).map(|(id, _)| *id));
    if !gone.is_empty() {
        let proposals = view.all_requests().await?.into_iter().filter(|(_, it)| it.outcome != Outcome::Erase);
        proposals.for_each(|(_, request)| _ = gone.remove(&request.record));
    }
    records.retain(|id, _| !gone.contains(id));
    Ok((records, gone.into_iter().collect()))
}

/// Fails with what became of the first record that is `gone`, if all are.
pub(super) async fn ensure_some_remain(view: &View, remaining: usize, gone: &[RecordId]) -> Result<()> {
    match gone.first().filter(|_| remaining == 0) {
        Some(&id) if view.record(id).await?.state == RecordState::Removed => Err(ContentError::Removed(id).into()),
        Some(&id) => Err(ContentError::Erased(id).into()),
        None => Ok(()),
    }
}

/// For how many records one call sets it. The chain takes only the shortest calls from an owner who has lost their role.
fn records_per_call(roles: Option<Roles>, batch_edits: u32) -> usize {
    if roles.unwrap_or_default() == Roles::default() { 1 } else { batch_edits as usize }
}

#[test]
fn an_owner_without_a_role_retains_one_record_a_call() {
    let roles = [None, Some(Roles::default()), Some(Roles { sealer: true, ..Roles::default() })];
    assert_eq!(roles.map(|roles| records_per_call(roles, 64)), [1, 1, 64]);
}
