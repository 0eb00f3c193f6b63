//! Erasing any number of records, of which some may be gone, locked, held or requested.

mod deposits;
mod failure;
mod grouping;
mod locks;
mod removal;
mod requirements;
mod rounds;
mod rows;
mod survey;
#[cfg(test)]
mod tests;
mod unlocking;

pub(super) use self::{
    grouping::still_stands,
    requirements::Requirement,
    survey::{Candidate, Triage, survey},
};

use self::{
    grouping::TokenSize,
    rows::Together,
    survey::ErasureStep,
    unlocking::{Unfit, Unlocker},
};
use super::{Client, Edited, precondition::ensure_unchanged, tokens::TokenNeed};
use crate::{
    ContentError, EditError, Error, Result, RuleError, chain::View, error::within_limit, outbox::await_erasure,
    patience::RACES, task::Instant,
};
use cdedit_primitives::ledger::*;
use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::Duration,
};

/// How many records are surveyed at once. It bounds the memory for those that turn out to be gone.
const SURVEYED: usize = 16_384;

/// How a sweep goes about its work. The default is that of [`Client::erase`].
#[derive(Clone, Copy, Default)]
pub(crate) struct SweepOptions {
    /// A token that the user brought.
    pub given: Option<TokenId>,
    /// How long to wait for a lock, a token or a sealer. With it the sweep goes on past whatever fails, and removes immutable
    /// records from their blocks.
    pub patience: Option<Duration>,
    /// Whether to pass over each record that is not, or no longer, requested or due.
    pub only_unwanted: bool,
}

/// A record that was to be erased, and is not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Left {
    /// The record.
    pub record: RecordId,
    /// Why, and what would help.
    pub reason: Arc<Error>,
}

/// An erasure of many records, in progress or over.
#[derive(Default)]
pub(crate) struct Sweep {
    pub done: Vec<Edited>,
    pub left: Vec<Left>,
    options: SweepOptions,
    /// The version of each record when the work began.
    seen: BTreeMap<RecordId, Version>,
    pending: BTreeSet<RecordId>,
    /// Since when only locked records are pending.
    locked_since: Option<Instant>,
    /// How many blocks were sealed, and since when, while only unsealed records are pending.
    sealed: Option<(u64, Instant)>,
    /// Set in the first round.
    size: Option<TokenSize>,
    together: Together,
    races: u32,
    /// Whether each owner's records go apart, since one has spoilt a batch by changing their mind.
    by_owner: bool,
}

impl Sweep {
    fn leave(&mut self, records: impl IntoIterator<Item = RecordId>, reason: Error) {
        let reason = Arc::new(reason);
        let records = records.into_iter().filter(|record| self.pending.remove(record));
        self.left.extend(records.map(|record| Left { record, reason: reason.clone() }));
    }

    /// A sealer that is behind seals older records first, so it is waited for as long as it seals any.
    fn is_sealer_at_work(&mut self, blocks: u64, patience: Duration) -> bool {
        self.sealed.take_if(|(earlier, _)| *earlier != blocks);
        self.sealed.get_or_insert_with(|| (blocks, Instant::now())).1.elapsed() < patience
    }

    fn set_aside(&mut self, unfit: Unfit) {
        // The next survey finds a removed record gone.
        for (records, reason) in
            unfit.into_iter().filter(|(_, reason)| !matches!(reason, Error::Content(ContentError::Removed(_))))
        {
            self.leave(records, reason);
        }
    }
}

impl SweepOptions {
    /// What must be unlocked and edited to erase the record.
    fn target(&self, candidate: &Candidate) -> Target {
        let block = candidate.block.filter(|_| !candidate.is_mutable && self.patience.is_some());
        block.map_or(Target::Record(candidate.record), Target::Block)
    }
}

impl Client {
    /// Leaves nothing of any number of records: no content and no waiting request. It works under `token`, or
    /// else under as few as the account's level and the service's rules allow.
    ///
    /// What is gone counts as done, so it can be run again, and what is free goes before what is locked. A record
    /// that is on hold, that the key does not open, or that gets other content meanwhile, is left. The error names
    /// those once the rest are erased.
    pub async fn erase(&self, records: &BTreeSet<RecordId>, token: Option<TokenId>) -> Result<Vec<Edited>> {
        let options = SweepOptions { given: token, ..SweepOptions::default() };
        let Sweep { done, left, .. } = self.sweep(records.clone(), BTreeMap::new(), options).await?;
        let records = Vec::from_iter(left.iter().map(|left| left.record));
        // Without patience, no two records share a reason.
        match left.into_iter().find_map(|left| Arc::into_inner(left.reason)) {
            None => Ok(done),
            Some(first) if done.is_empty() => Err(first),
            Some(first) => Err(EditError::NotErased { records, first: first.into() }.into()),
        }
    }

    /// Erases what it can of the `pending` records. `seen` has the versions that were looked at earlier.
    pub(crate) async fn sweep(
        &self,
        pending: BTreeSet<RecordId>,
        seen: BTreeMap<RecordId, Version>,
        options: SweepOptions,
    ) -> Result<Sweep> {
        let (mut job, mut unlocker) = (Sweep { options, seen, pending, ..Sweep::default() }, None);
        while !job.pending.is_empty() {
            self.chain.ensure_wanted()?;
            let result = match self.sweep_once(&mut job, &mut unlocker).await {
                Err(error) if error.is_refusal("InsufficientFunds") => Err(self.shortfall(&job).await?),
                result => result,
            };
            match result {
                // The process has slept. The next survey tells what is left.
                Err(error) if error.is_pruned() && job.races < RACES => job.races += 1,
                Err(error) if options.patience.is_some() && !error.is_outage() => {
                    job.leave(job.pending.clone(), error)
                }
                result => result?,
            }
        }
        if !job.done.is_empty() {
            await_erasure(&self.chain, self.chain.committed().latest_final().await?.overview().await?.height)
                .await?;
        }
        job.done.sort_by_key(|edited| edited.record);
        Ok(job)
    }

    async fn sweep_once<'a>(&'a self, job: &mut Sweep, unlocker: &mut Option<Unlocker<'a>>) -> Result<()> {
        let (heads, view) = (self.chain.heads(), self.chain.latest().await?);
        let (lots, mut open) = (self.untouched_rows(job, &view).await?, Vec::new());
        for records in Vec::from_iter(job.pending_but(&lots)).chunks(SURVEYED) {
            open.extend(self.take_stock(job, &records.iter().copied().collect(), &view).await?);
        }
        if !lots.is_empty() {
            return self.erase_rows(job, lots, self.unlocker(unlocker)?).await;
        }
        if open.is_empty() {
            // What is left is gone in the best block, and not yet in a final one.
            if !job.pending.is_empty() {
                self.chain.heads_after(heads).await?;
            }
            return Ok(());
        }
        if job.size.is_none() {
            job.size = Some(self.token_size(&view, &open, job.options.given).await?);
        }
        if let Some(patience) = job.options.patience {
            let unsealed = Vec::from_iter(open.extract_if(.., |it| !it.is_mutable && it.block.is_none()));
            if open.is_empty() {
                // An eraser comes back to them by itself.
                if !job.options.only_unwanted && job.is_sealer_at_work(view.overview().await?.blocks, patience) {
                    return self.chain.heads_after(heads).await.map(drop);
                }
                job.leave(
                    unsealed.iter().map(|it| it.record),
                    Error::Rule(RuleError::Unsealed(unsealed[0].record)),
                );
                return Ok(());
            }
        }
        let unlocker = self.unlocker(unlocker)?;
        if open.iter().all(Candidate::is_contested) {
            // No lock is waited for on behalf of a record that the key does not open.
            let unfit = unlocker.unlock(&open, job.options).await?;
            if !unfit.is_empty() {
                job.set_aside(unfit);
                return Ok(());
            }
            if let Some(patience) = job.options.patience {
                self.outwait_locks(job, &open, patience).await?;
                return self.chain.heads_after(heads).await.map(drop);
            }
        }
        self.erase_some(job, open, unlocker).await
    }

    /// The keys are read only once a record needs them.
    fn unlocker<'a, 'b>(&'a self, made: &'b mut Option<Unlocker<'a>>) -> Result<&'b Unlocker<'a>> {
        Ok(match made {
            Some(unlocker) => unlocker,
            None => made.insert(Unlocker::new(self)?),
        })
    }

    /// Sets aside what is gone for good, is on hold or has changed, and returns what needs an edit.
    async fn take_stock(
        &self,
        job: &mut Sweep,
        records: &BTreeSet<RecordId>,
        view: &View,
    ) -> Result<Vec<Candidate>> {
        let (mut open, mut gone) = (Vec::new(), BTreeSet::new());
        for (record, now) in survey(view, records, None).await? {
            let seen = *job.seen.entry(record).or_insert(now.version);
            match now.triage(seen, job.options.only_unwanted) {
                Triage::Open => open.push(now),
                Triage::PassedOver => drop(job.pending.remove(&record)),
                Triage::Gone => drop(gone.insert(record)),
                Triage::Held => job.leave([record], Error::Rule(RuleError::OnHold(record))),
                Triage::Changed => match ensure_unchanged(view, Target::Record(record), seen).await {
                    Err(change @ Error::Edit(EditError::Changed { .. })) => job.leave([record], change),
                    other => other?,
                },
            }
        }
        let settled = self.chain.latest_final().await?;
        let known = settled.overview().await?.records;
        gone.retain(|record| *record < known);
        if !gone.is_empty() {
            for (record, Candidate { version, next, .. }) in survey(&settled, &gone, None).await? {
                if next == ErasureStep::Gone && job.pending.remove(&record) {
                    job.done.push(Edited { record, version, token: None });
                }
            }
        }
        Ok(open)
    }

    /// Also refuses what no token service could grant.
    async fn token_size(&self, view: &View, open: &[Candidate], given: Option<TokenId>) -> Result<TokenSize> {
        let (overview, level) = (view.overview().await?, self.level(view).await?);
        let most = overview.limits.token_edits;
        if given.is_some() {
            within_limit("edits of a token", open.len(), most)?;
        }
        let size = TokenSize::new(given.is_none().then_some(level), most as usize);
        let need = TokenNeed::for_records(open.iter().map(|candidate| candidate.record).take(size.get()), given);
        self.check_need(&need, view, &overview).await.map(|()| size)
    }
}
