//! Erasing any number of records, of which some may be gone, locked, held or requested.

use super::{
    Client, Edited,
    keys::Trapdoors,
    premise::{Premise, Surveyed, Way, ensure_unchanged, survey},
    tokens::Need,
};
use crate::{
    Error, Result,
    chain::{Call, View},
    error::within_limit,
    outbox::await_erasure,
};
use cdedit_primitives::ledger::*;
use futures::future::Either;
use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::{Duration, Instant},
};

/// How many rounds in a row may come to nothing because the chain refused what had just been right.
const RACES: u32 = 16;

/// How a sweep goes about its work. The default is that of [`Client::erase`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Manner {
    /// A token that the user brought.
    pub given: Option<TokenId>,
    /// How long to wait for a lock or a token. With it the sweep goes on past whatever fails, and removes immutable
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
    manner: Manner,
    /// The version of each record when the command was given.
    seen: BTreeMap<RecordId, Version>,
    pending: BTreeSet<RecordId>,
    /// Since when only locked records are pending.
    locked_since: Option<Instant>,
    /// The size of the next tokens.
    per_token: usize,
    /// The service's largest token lies between these sizes, once it has refused one.
    granted: usize,
    refused: Option<usize>,
    races: u32,
}

impl Sweep {
    fn leave(&mut self, records: impl IntoIterator<Item = RecordId>, reason: Error) {
        let reason = Arc::new(reason);
        let records = records.into_iter().filter(|record| self.pending.remove(record));
        self.left.extend(records.map(|record| Left { record, reason: reason.clone() }));
    }

    /// What must be unlocked and edited to erase the record.
    fn target(&self, surveyed: &Surveyed) -> Target {
        let block = surveyed.block.filter(|_| !surveyed.is_mutable && self.manner.patience.is_some());
        block.map_or(Target::Record(surveyed.record), Target::Block)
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
        let manner = Manner { given: token, ..Manner::default() };
        let Sweep { done, left, .. } = self.sweep(records.clone(), BTreeMap::new(), manner).await?;
        let records = Vec::from_iter(left.iter().map(|left| left.record));
        // Without patience, no two records share a reason.
        match left.into_iter().find_map(|left| Arc::into_inner(left.reason)) {
            None => Ok(done),
            Some(first) if done.is_empty() => Err(first),
            Some(first) => Err(Error::NotErased { records, first: first.into() }),
        }
    }

    /// Erases what it can of the `pending` records. `seen` has the versions that were looked at earlier.
    pub(crate) async fn sweep(
        &self,
        pending: BTreeSet<RecordId>,
        seen: BTreeMap<RecordId, Version>,
        manner: Manner,
    ) -> Result<Sweep> {
        let (mut job, mut trapdoors) =
            (Sweep { manner, seen, pending, granted: 1, ..Sweep::default() }, Trapdoors::new());
        while !job.pending.is_empty() {
            match self.sweep_once(&mut job, &mut trapdoors).await {
                Err(error) if manner.patience.is_some() && !error.is_outage() => {
                    job.leave(job.pending.clone(), error)
                }
                result => result?,
            }
        }
        await_erasure(&self.chain, self.chain.finalized().await?.overview().await?.height).await?;
        job.done.sort_by_key(|edited| edited.record);
        Ok(job)
    }

    async fn sweep_once(&self, job: &mut Sweep, trapdoors: &mut Trapdoors) -> Result<()> {
        let (heads, view) = (self.chain.heads(), self.chain.best().await?);
        let mut open = self.take_stock(job, &view).await?;
        if open.is_empty() {
            // What is left is gone in the best block, and not yet in a final one.
            if !job.pending.is_empty() {
                self.chain.heads_after(heads).await?;
            }
            return Ok(());
        }
        if job.per_token == 0 {
            job.per_token = self.largest_token(&view, &open, job.manner.given).await?;
        }
        self.unlock_open(job, &open, trapdoors).await?;
        open.retain(|surveyed| trapdoors.contains_key(&job.target(surveyed)));
        if let Some(patience) = job.manner.patience
            && !open.is_empty()
            && open.iter().all(is_contested)
        {
            self.outwait_locks(job, &open, patience).await?;
            return self.chain.heads_after(heads).await.map(drop);
        }
        self.erase_some(job, open, trapdoors).await
    }

    /// Ends this account's abandoned tokens, as a killed command leaves them. Leaves the rest once patience is over.
    async fn outwait_locks(&self, job: &mut Sweep, locked: &[Surveyed], patience: Duration) -> Result<()> {
        let is_over = job.locked_since.get_or_insert_with(Instant::now).elapsed() >= patience;
        let mut by_token = BTreeMap::<_, Vec<_>>::new();
        for surveyed in locked {
            if let Way::Contested(token) = surveyed.way {
                by_token.entry(token).or_default().push(surveyed.record);
            }
        }
        for (token, records) in by_token {
            let view = self.chain.best().await?;
            let Terms { holder, targets, .. } = view.token(token).await?.terms;
            if holder == self.id()
                && is_only_for(&view, &targets, &job.pending).await?
                && self.revoke_token(token).await.is_ok()
            {
                log::info!("Revoked token {token}, which an earlier command had left.");
            } else if is_over {
                records.into_iter().for_each(|record| job.leave([record], Error::Locked { record, token, holder }));
            }
        }
        Ok(())
    }

    /// Adds the trapdoors that are lacking, and sets aside the records that the key does not open.
    async fn unlock_open(&self, job: &mut Sweep, open: &[Surveyed], trapdoors: &mut Trapdoors) -> Result<()> {
        let mut lacking = BTreeMap::<_, Vec<_>>::new();
        for surveyed in open {
            match job.target(surveyed) {
                Target::Record(record) if !surveyed.is_mutable && job.manner.patience.is_some() => {
                    job.leave([record], Error::Unsealed(record))
                }
                target if !trapdoors.contains_key(&target) => {
                    lacking.entry(target).or_default().push(surveyed.record)
                }
                _ => {}
            }
        }
        if lacking.is_empty() {
            return Ok(());
        }
        let unlocked = self.unlock_each(lacking.keys().copied().collect()).await?;
        for (records, (target, trapdoor)) in lacking.into_values().zip(unlocked) {
            match trapdoor {
                Ok(trapdoor) => drop(trapdoors.insert(target, trapdoor)),
                // The next survey finds it gone.
                Err(Error::Removed(_)) => {}
                Err(
                    unfit @ (Error::Immutable(_)
                    | Error::NotSatisfied { .. }
                    | Error::NoKeyForEpoch { .. }
                    | Error::Crypto(_)),
                ) => job.leave(records, unfit),
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Sets aside what is gone for good, is on hold or has changed, and returns what needs an edit.
    async fn take_stock(&self, job: &mut Sweep, view: &View) -> Result<Vec<Surveyed>> {
        let (mut open, mut gone) = (Vec::new(), BTreeSet::new());
        for (record, now) in survey(view, &job.pending, None).await? {
            let seen = *job.seen.entry(record).or_insert(now.version);
            match now.way {
                // An owner's request is for whichever version the record has.
                Way::Requested => open.push(now),
                _ if job.manner.only_unwanted => drop(job.pending.remove(&record)),
                Way::Gone => drop(gone.insert(record)),
                Way::Held => job.leave([record], Error::OnHold(record)),
                _ if now.has_content && now.version != seen => {
                    match ensure_unchanged(view, Target::Record(record), seen).await {
                        Err(change @ Error::Changed { .. }) => job.leave([record], change),
                        other => other?,
                    }
                }
                _ => open.push(now),
            }
        }
        let settled = self.chain.finalized().await?;
        let known = settled.overview().await?.records;
        gone.retain(|record| *record < known);
        if !gone.is_empty() {
            for (record, Surveyed { version, way, .. }) in survey(&settled, &gone, None).await? {
                if way == Way::Gone && job.pending.remove(&record) {
                    job.done.push(Edited { record, version, token: None });
                }
            }
        }
        Ok(open)
    }

    /// Also refuses what no token service could grant.
    async fn largest_token(&self, view: &View, open: &[Surveyed], given: Option<TokenId>) -> Result<usize> {
        let overview = view.overview().await?;
        let most = overview.limits.token_edits;
        let size = match (given, self.level(view).await?) {
            (Some(_), _) => within_limit("edits of a token", open.len(), most).map(|()| most)?,
            (None, Level::OneRecord) => 1,
            (None, _) => most,
        } as usize;
        let need = Need::for_records(open.iter().map(|surveyed| surveyed.record).take(size), given);
        self.check_need(&need, view, &overview).await.map(|()| size)
    }

    /// One round: as many tokens at once as the account has room for.
    async fn erase_some(&self, job: &mut Sweep, mut open: Vec<Surveyed>, trapdoors: &Trapdoors) -> Result<()> {
        let (view, manner) = (self.chain.best().await?, job.manner);
        let limits = view.overview().await?.limits;
        let held = view.member(&self.id()).await?.map_or(0, |member| member.open_tokens.len());
        // Half the account's room, so that its other commands can go on.
        let at_once = ((limits.open_tokens as usize).saturating_sub(held) / 2).max(1);

        let block_of = |surveyed: &Surveyed| surveyed.block.filter(|_| !surveyed.is_mutable);
        open.sort_by_key(|surveyed| (surveyed.way, block_of(surveyed)));
        let unhindered = open.partition_point(|surveyed| !is_contested(surveyed));
        let next = if unhindered == 0 || manner.given.is_some() { &open[..] } else { &open[..unhindered] };
        let alike = next.chunk_by(|one, other| {
            manner.given.is_some() || (one.way, block_of(one)) == (other.way, block_of(other))
        });
        let size =
            |alike: &[Surveyed]| block_of(&alike[0]).map_or(job.per_token, |_| limits.block_changes as usize);
        // A block takes one edit at a time.
        let mut blocks = BTreeSet::new();
        let groups = alike.flat_map(|alike| alike.chunks(size(alike)));
        let groups = Vec::from_iter(
            groups.filter(|group| block_of(&group[0]).is_none_or(|it| blocks.insert(it))).take(at_once),
        );
        let taken: usize = groups.iter().map(|group| group.len()).sum();
        let postponed: Vec<_> =
            next[taken..].iter().filter(|next| is_contested(next)).map(|next| next.record).collect();

        let mut erasures = Vec::new();
        for group in &groups {
            erasures.push(match block_of(&group[0]) {
                Some(block) => Either::Left(self.remove_group(group, block, manner, trapdoors)),
                None => Either::Right(self.erase_group(group, &postponed, manner, trapdoors, limits.batch_edits)),
            });
        }
        let mut outcome = Ok(());
        for (group, (edits, result)) in groups.iter().zip(futures::future::join_all(erasures).await) {
            for edited in edits {
                job.races = 0;
                job.pending.remove(&edited.record);
                job.done.push(edited);
            }
            match result {
                Ok(()) if !group[0].is_mutable => {}
                Ok(()) => job.granted = job.granted.max(group.len()),
                Err(Error::Rejected { reason: Rejection::TooManyEdits, .. }) if group.len() > job.granted => {
                    job.refused = Some(group.len());
                }
                Err(Error::Overtaken) => {}
                Err(error) if is_lost_race(&error, manner) && job.races < RACES * at_once as u32 => job.races += 1,
                Err(error) if manner.patience.is_some() && is_about_targets(&error) => {
                    job.leave(group.iter().map(|surveyed| surveyed.record), error)
                }
                Err(error) => outcome = outcome.and(Err(error)),
            }
        }
        job.per_token = job.refused.map_or(job.per_token, |refused| job.granted.midpoint(refused));
        outcome
    }

    /// Erases records under one token, in as many extrinsics as that takes. Some may succeed before one fails.
    async fn erase_group(
        &self,
        group: &[Surveyed],
        postponed: &[RecordId],
        manner: Manner,
        trapdoors: &Trapdoors,
        per_call: u32,
    ) -> (Vec<Edited>, Result<()>) {
        let mut need = Need::for_records(group.iter().map(|surveyed| surveyed.record), manner.given);
        need.patience = manner.patience;
        need.erasure_only = group.iter().all(|surveyed| surveyed.way == Way::Requested);
        if !need.erasure_only {
            need.premise = Premise::Erasing { group: group.into(), postponed: postponed.into() };
        }
        let (preparer, author, mut edited) = (self.preparer(), self.id(), Vec::new());
        let erase = |Surveyed { record, version, .. }: &Surveyed| {
            preparer.edit(&trapdoors[&Target::Record(*record)], *record, *version, Outcome::Erase, &author)
        };
        let edits: Vec<_> = group.iter().map(erase).collect();
        let token = match self.lease(&need).await {
            Ok(token) => token,
            Err(error) => return (edited, Err(error)),
        };
        let send = async {
            let batches = edits.chunks(per_call as usize);
            let calls: Vec<_> = batches.clone().map(|edits| Call::cdedit("edit", (token, edits))).collect();
            let mut outcome = Ok(());
            for (edits, mut pending) in batches.zip(self.chain.send_all(&self.account, calls).await?) {
                match pending.finalized().await?.success() {
                    Ok(_) => edited.extend(edits.iter().map(|edit| Edited::by(edit, token))),
                    Err(refusal) => outcome = outcome.and(Err(refusal)),
                }
            }
            outcome
        };
        let result = send.await;
        let result = self.settle(&mut need, token, result).await.unwrap_or(Err(Error::Overtaken));
        (edited, result)
    }
}

fn is_contested(surveyed: &Surveyed) -> bool {
    matches!(surveyed.way, Way::Contested(_))
}

/// Whether a token is for nothing but these records, and others that have no content.
async fn is_only_for(view: &View, targets: &Targets, records: &BTreeSet<RecordId>) -> Result<bool> {
    Ok(match targets {
        Targets::Records(ids) => {
            let others =
                view.records_among(&ids.iter().filter(|id| !records.contains(id)).copied().collect()).await?;
            others.values().all(|record| record.state.content().is_none())
        }
        Targets::Blocks { first, count } => {
            let is_removal = |record: &Record<_>| record.hash.is_none() && record.block == Some(*first);
            *count == 1 && view.records_among(records).await?.values().any(is_removal)
        }
    })
}

/// Whether another member's call came first, so that a fresh look at the records tells what is left to do.
fn is_lost_race(error: &Error, manner: Manner) -> bool {
    let is_any = |names: &[&str]| names.iter().any(|name| error.is_refusal(name));
    // Two erasers with one account can take up, and end, each other's tokens.
    let was_shared = matches!(error, Error::TokenEnded { .. }) || is_any(&["TokenRevoked", "TooFewEditsLeft"]);
    matches!(error, Error::Rejected { reason: Rejection::TargetRemoved, .. })
        || is_any(&["StaleVersion", "RecordRemoved", "RecordNotInBlock", "ErasureNotRequested", "RecordOnHold"])
        || (manner.only_unwanted && was_shared)
}

/// Whether other records may fare better.
fn is_about_targets(error: &Error) -> bool {
    matches!(
        error,
        Error::Locked { .. }
            | Error::OwnLock(_)
            | Error::LevelTooLow { .. }
            | Error::Rejected { reason: Rejection::PolicyNotSatisfied, .. }
    ) || error.is_refusal("RemovalRequested")
}
