//! Erasing any number of records, of which some may be gone, locked or requested.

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
use std::collections::{BTreeMap, BTreeSet};

/// How many rounds in a row may come to nothing because the chain refused what had just been right.
const RACES: u32 = 16;

/// An erasure in progress.
struct Job {
    given: Option<TokenId>,
    /// The version of each record when the command was given.
    seen: BTreeMap<RecordId, Version>,
    pending: BTreeSet<RecordId>,
    done: Vec<Edited>,
    /// The records that the key does not open, or that got content which the command's author has not seen.
    left: Vec<(RecordId, Error)>,
    /// The size of the next tokens.
    per_token: usize,
    /// The service's largest token lies between these sizes, once it has refused one.
    granted: usize,
    refused: Option<usize>,
    races: u32,
}

impl Client {
    /// Leaves nothing of any number of records: no content and no waiting request. It works under `token`, or
    /// else under as few as the account's level and the service's rules allow.
    ///
    /// What is gone counts as done, so it can be run again, and what is free goes before what is locked. A record
    /// that the key does not open, or that gets other content meanwhile, is left. The error names those once the
    /// rest are erased.
    pub async fn erase(&self, records: &BTreeSet<RecordId>, token: Option<TokenId>) -> Result<Vec<Edited>> {
        let (seen, pending, done, left) = (BTreeMap::new(), records.clone(), Vec::new(), Vec::new());
        let mut job =
            Job { given: token, seen, pending, done, left, per_token: 0, granted: 1, refused: None, races: 0 };
        let mut trapdoors = Trapdoors::new();
        while !job.pending.is_empty() {
            let (heads, view) = (self.chain.heads(), self.chain.best().await?);
            let mut open = self.take_stock(&mut job, &view).await?;
            if open.is_empty() {
                // What is left is gone in the best block, and not yet in a final one.
                if !job.pending.is_empty() {
                    self.chain.heads_after(heads).await?;
                }
                continue;
            }
            if job.per_token == 0 {
                job.per_token = self.largest_token(&view, &open, token).await?;
            }
            self.unlock_open(&mut job, &open, &mut trapdoors).await?;
            open.retain(|surveyed| trapdoors.contains_key(&Target::Record(surveyed.record)));
            self.erase_some(&mut job, open, &trapdoors).await?;
        }
        await_erasure(&self.chain, self.chain.finalized().await?.overview().await?.height).await?;
        let records: Vec<_> = job.left.iter().map(|(record, _)| *record).collect();
        if let Some((_, first)) = job.left.into_iter().next() {
            return Err(if job.done.is_empty() {
                first
            } else {
                Error::NotErased { records, first: first.into() }
            });
        }
        job.done.sort_by_key(|edited| edited.record);
        Ok(job.done)
    }

    /// Adds the trapdoors that are lacking, and sets aside the records that the key does not open.
    async fn unlock_open(&self, job: &mut Job, open: &[Surveyed], trapdoors: &mut Trapdoors) -> Result<()> {
        let records = open.iter().map(|surveyed| surveyed.record);
        let lacking: Vec<_> = records.filter(|record| !trapdoors.contains_key(&Target::Record(*record))).collect();
        if lacking.is_empty() {
            return Ok(());
        }
        let unlocked = self.unlock_each(lacking.iter().copied().map(Target::Record).collect()).await?;
        for (record, (target, trapdoor)) in lacking.into_iter().zip(unlocked) {
            match trapdoor {
                Ok(trapdoor) => drop(trapdoors.insert(target, trapdoor)),
                // The next survey finds it gone.
                Err(Error::Removed(_)) => {}
                Err(
                    unfit @ (Error::Immutable(_)
                    | Error::NotSatisfied { .. }
                    | Error::NoKeyForEpoch { .. }
                    | Error::Crypto(_)),
                ) => {
                    job.pending.remove(&record);
                    job.left.push((record, unfit));
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Sets aside what is gone for good or has changed, and returns what needs an edit.
    async fn take_stock(&self, job: &mut Job, view: &View) -> Result<Vec<Surveyed>> {
        let (mut open, mut gone) = (Vec::new(), BTreeSet::new());
        for (record, now) in survey(view, &job.pending, None).await? {
            let seen = *job.seen.entry(record).or_insert(now.version);
            match now.way {
                Way::Gone => drop(gone.insert(record)),
                // An owner's request is for whichever version the record has.
                Way::Free | Way::Contested(_) if now.has_content && now.version != seen => {
                    match ensure_unchanged(view, Target::Record(record), seen).await {
                        Err(change @ Error::Changed { .. }) => job.left.push((record, change)),
                        other => other?,
                    }
                    job.pending.remove(&record);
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
    async fn erase_some(&self, job: &mut Job, mut open: Vec<Surveyed>, trapdoors: &Trapdoors) -> Result<()> {
        let view = self.chain.best().await?;
        let limits = view.overview().await?.limits;
        let held = view.member(&self.id()).await?.map_or(0, |member| member.open_tokens.len());
        // Half the account's room, so that its other commands can go on.
        let at_once = ((limits.open_tokens as usize).saturating_sub(held) / 2).max(1);

        open.sort_by_key(|surveyed| surveyed.way);
        let is_contested = |surveyed: &Surveyed| matches!(surveyed.way, Way::Contested(_));
        let unhindered = open.partition_point(|surveyed| !is_contested(surveyed));
        let next = if unhindered == 0 || job.given.is_some() { &open[..] } else { &open[..unhindered] };
        let alike = next.chunk_by(|one, other| job.given.is_some() || one.way == other.way);
        let groups: Vec<_> = alike.flat_map(|alike| alike.chunks(job.per_token)).take(at_once).collect();
        let taken: usize = groups.iter().map(|group| group.len()).sum();
        let postponed: Vec<_> =
            next[taken..].iter().filter(|next| is_contested(next)).map(|next| next.record).collect();

        let erasures: Vec<_> = (groups.iter())
            .map(|group| self.erase_group(group, &postponed, job.given, trapdoors, limits.batch_edits))
            .collect();
        for (group, (edits, result)) in groups.iter().zip(futures::future::join_all(erasures).await) {
            for edited in edits {
                job.races = 0;
                job.pending.remove(&edited.record);
                job.done.push(edited);
            }
            match result {
                Ok(()) => job.granted = job.granted.max(group.len()),
                Err(Error::Rejected { reason: Rejection::TooManyEdits, .. }) if group.len() > job.granted => {
                    job.refused = Some(group.len());
                }
                Err(Error::Overtaken) => {}
                Err(error) if is_lost_race(&error) && job.races < RACES * at_once as u32 => job.races += 1,
                Err(error) => return Err(error),
            }
        }
        job.per_token = job.refused.map_or(job.per_token, |refused| job.granted.midpoint(refused));
        Ok(())
    }

    /// Erases records under one token, in as many extrinsics as that takes. Some may succeed before one fails.
    async fn erase_group(
        &self,
        group: &[Surveyed],
        postponed: &[RecordId],
        given: Option<TokenId>,
        trapdoors: &Trapdoors,
        per_call: u32,
    ) -> (Vec<Edited>, Result<()>) {
        let mut need = Need::for_records(group.iter().map(|surveyed| surveyed.record), given);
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

/// Whether another member's call came first, so that a fresh look at the records tells what is left to do.
fn is_lost_race(error: &Error) -> bool {
    matches!(error, Error::Rejected { reason: Rejection::TargetRemoved, .. })
        || ["StaleVersion", "RecordRemoved", "ErasureNotRequested"].iter().any(|name| error.is_refusal(name))
}
