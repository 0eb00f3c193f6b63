//! Grouping records under tokens, and what to make of a group that fails.

use super::*;
use crate::{chain::Call, workflows::premise::Premise};
use futures::{StreamExt, stream::FuturesUnordered};

/// How many rounds in a row may come to nothing because the chain refused what had just been right.
pub(super) const RACES: u32 = 16;

/// What came of a group.
struct Attempt<'a> {
    group: &'a [Surveyed],
    /// If there are any, nothing else was tried.
    unfit: Unfit,
    edits: Vec<Edited>,
    result: Result<()>,
}

impl Client {
    /// One round. Each group is unlocked, gets its token and is erased while others are, as many at once as the
    /// account has room for. Once one fails no more are started, since the survey may be out of date.
    pub(super) async fn erase_some(
        &self,
        job: &mut Sweep,
        mut open: Vec<Surveyed>,
        unlocker: &Unlocker<'_>,
    ) -> Result<()> {
        let (view, manner) = (self.chain.best().await?, job.manner);
        let limits = view.overview().await?.limits;
        let held = view.member(&self.id()).await?.map_or(0, |member| member.open_tokens.len());
        // Half the account's room, so that its other commands can go on.
        let at_once = ((limits.open_tokens as usize).saturating_sub(held) / 2).max(1);

        let block_of = |surveyed: &Surveyed| surveyed.block.filter(|_| !surveyed.is_mutable);
        let by_owner = job.by_owner;
        let kind = |surveyed: &Surveyed| (surveyed.way, block_of(surveyed), by_owner.then_some(surveyed.owner));
        open.sort_by_key(kind);
        let unhindered = open.partition_point(|surveyed| !is_contested(surveyed));
        let next = if unhindered == 0 || manner.given.is_some() { &open[..] } else { &open[..unhindered] };
        let alike = next.chunk_by(|one, other| manner.given.is_some() || kind(one) == kind(other));
        let size =
            |alike: &[Surveyed]| block_of(&alike[0]).map_or(job.per_token, |_| limits.block_changes as usize);
        // A block takes one edit at a time.
        let mut blocks = BTreeSet::new();
        let groups = alike.flat_map(|alike| alike.chunks(size(alike)));
        let groups = groups.filter(|group| block_of(&group[0]).is_none_or(|it| blocks.insert(it)));
        // Locks end at any time, so only those records that are asked for at once count as locked.
        let groups = Vec::from_iter(groups.take(if unhindered == 0 { at_once } else { usize::MAX }));
        let taken: usize = groups.iter().map(|group| group.len()).sum();
        let postponed: Vec<_> =
            next[taken..].iter().filter(|next| is_contested(next)).map(|next| next.record).collect();

        let (mut waiting, mut running, mut outcome) = (groups.into_iter(), FuturesUnordered::new(), Ok(()));
        loop {
            for group in waiting.by_ref().take(at_once - running.len()) {
                running.push(self.attempt(group, &postponed, manner, unlocker, limits.batch_edits));
            }
            let Some(Attempt { group, unfit, edits, result }) = running.next().await else { break };
            for edited in edits {
                job.races = 0;
                job.pending.remove(&edited.record);
                unlocker.forget(edited.record);
                job.done.push(edited);
            }
            if result.is_err() {
                waiting = Default::default();
            }
            match result {
                // The others of the group wait for the next round, where they can share a token with more.
                Ok(()) if !unfit.is_empty() => job.set_aside(unfit),
                Ok(()) if !group[0].is_mutable => {}
                Ok(()) => job.granted = job.granted.max(group.len()),
                Err(Error::Rejected { reason: Rejection::TooManyEdits, .. }) if group.len() > job.granted => {
                    job.refused = Some(group.len());
                }
                Err(Error::Overtaken) => {}
                Err(error) if manner.patience.is_some() && error.is_refusal("ErasureNotRequested") => {
                    match by_owner {
                        true => job.leave(group.iter().map(|surveyed| surveyed.record), error),
                        false => job.by_owner = true,
                    }
                }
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

    async fn attempt<'a>(
        &self,
        group: &'a [Surveyed],
        postponed: &[RecordId],
        manner: Manner,
        unlocker: &Unlocker<'_>,
        per_call: u32,
    ) -> Attempt<'a> {
        let (edits, result) = match (unlocker.unlock(group, manner).await, manner.target(&group[0])) {
            (Err(error), _) => (Vec::new(), Err(error)),
            (Ok(unfit), _) if !unfit.is_empty() => {
                return Attempt { group, unfit, edits: Vec::new(), result: Ok(()) };
            }
            (_, target @ Target::Block(block)) => {
                self.remove_group(group, block, manner, &unlocker.trapdoor(target)).await
            }
            (_, Target::Record(_)) => self.erase_group(group, postponed, manner, unlocker, per_call).await,
        };
        Attempt { group, unfit: Vec::new(), edits, result }
    }

    /// Erases records under one token, in as many extrinsics as that takes. Some may succeed before one fails.
    async fn erase_group(
        &self,
        group: &[Surveyed],
        postponed: &[RecordId],
        manner: Manner,
        unlocker: &Unlocker<'_>,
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
            preparer.edit(&unlocker.trapdoor(Target::Record(*record)), *record, *version, Outcome::Erase, &author)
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
