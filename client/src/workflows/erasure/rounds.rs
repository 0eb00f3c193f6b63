//! Grouping records under tokens, and what to make of a group that fails.

use super::{
    deposits::affordable,
    failure::Failure,
    grouping::{Grouping, Round},
    *,
};
use crate::{EditError, chain::Call, workflows::precondition::Precondition};
use futures::{StreamExt, stream::FuturesUnordered};

/// What came of a group.
struct Attempt<'a> {
    group: &'a [Candidate],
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
        open: Vec<Candidate>,
        unlocker: &Unlocker<'_>,
    ) -> Result<()> {
        let (view, options) = (self.chain.latest().await?, job.options);
        let Overview { limits, prices, .. } = view.overview().await?;
        let at_once = self.tokens_at_once(&view, &limits).await?;
        // A call needs room for closing a request with each edit, which most get back. Half-size calls leave less of a
        // block unused.
        let per_call = limits.batch_edits.div_ceil(2);

        let (by_owner, is_patient) = (job.by_owner, options.patience.is_some());
        let mut size = job.size.unwrap_or(TokenSize::new(None, 1));
        let per_block = is_patient.then_some(limits.block_changes as usize);
        let funds = self.funds_for_deposits(&view, &prices).await?;
        let funds = Some(funds).filter(|_| options.given.is_none());
        let affordable = |deposit| affordable(funds, deposit);
        let per_token = size.get().min(affordable(prices.record_edit));
        let round =
            Grouping { per_token, per_block, at_once, is_given: options.given.is_some(), by_owner }.plan(open);
        let deposit = |group| options.deposit(&prices, group);
        let at_once = at_once.min(affordable(round.groups.iter().map(deposit).max().unwrap_or(0)));

        let (mut waiting, mut running, mut outcome) = (round.groups.iter(), FuturesUnordered::new(), Ok(()));
        let done_before = job.done.len();
        loop {
            for group in waiting.by_ref().take(at_once - running.len()) {
                running.push(self.attempt(group, &round, options, unlocker, per_call));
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
            let records = group.iter().map(|candidate| candidate.record);
            match result {
                // The others of the group wait for the next round, where they can share a token with more.
                Ok(()) if !unfit.is_empty() => job.set_aside(unfit),
                Ok(()) if !group[0].is_mutable => {}
                Ok(()) => size.grant(group.len()),
                Err(Error::Edit(EditError::Overtaken)) => {}
                Err(Error::Edit(EditError::OwnLock(token)))
                    if self.end_if_abandoned(token, &job.pending).await? => {}
                // Earlier groups hold more of the funds than the plan allowed for.
                Err(error) if error.is_refusal("InsufficientFunds") && job.done.len() > done_before => {}
                Err(error) if is_patient && error.is_refusal("ErasureNotRequested") => match by_owner {
                    true => job.leave(records, error),
                    false => job.by_owner = true,
                },
                Err(error) => match error.reason().map(|reason| Failure::of(reason, options.only_unwanted)) {
                    Some(Failure::TooLarge) if group[0].is_mutable && size.refuse(group.len()) => {}
                    Some(Failure::LostRace) if job.races < RACES * at_once as u32 => job.races += 1,
                    Some(Failure::OfGroup) if is_patient => job.leave(records, error),
                    _ => outcome = outcome.and(Err(error)),
                },
            }
        }
        job.size = Some(size);
        outcome
    }

    /// Half the account's room, so that its other work can go on.
    pub(super) async fn tokens_at_once(&self, view: &View, limits: &Limits) -> Result<usize> {
        let held = view.member(&self.id()).await?.map_or(0, |member| member.open_tokens.len());
        Ok(((limits.open_tokens as usize).saturating_sub(held) / 2).max(1))
    }

    async fn attempt<'a>(
        &self,
        group: &'a [Candidate],
        round: &Round,
        options: SweepOptions,
        unlocker: &Unlocker<'_>,
        per_call: u32,
    ) -> Attempt<'a> {
        let (edits, result) = match (unlocker.unlock(group, options).await, options.target(&group[0])) {
            (Err(error), _) => (Vec::new(), Err(error)),
            (Ok(unfit), _) if !unfit.is_empty() => {
                return Attempt { group, unfit, edits: Vec::new(), result: Ok(()) };
            }
            (_, target @ Target::Block(block)) => {
                self.remove_group(group, block, options, &unlocker.trapdoor(target)).await
            }
            (_, Target::Record(_)) => self.erase_group(group, round, options, unlocker, per_call).await,
        };
        Attempt { group, unfit: Vec::new(), edits, result }
    }

    /// Erases records under one token, in as many extrinsics as that takes. Some may succeed before one fails.
    async fn erase_group(
        &self,
        group: &[Candidate],
        round: &Round,
        options: SweepOptions,
        unlocker: &Unlocker<'_>,
        per_call: u32,
    ) -> (Vec<Edited>, Result<()>) {
        let mut need = TokenNeed::for_records(group.iter().map(|candidate| candidate.record), options.given);
        need.patience = options.patience;
        need.erasure_only = group.iter().all(|candidate| candidate.next == ErasureStep::Requested);
        if !need.erasure_only {
            let (is_alone, postponed) = (round.groups.len() == 1, round.postponed.clone());
            need.precondition = Precondition::Erasing { group: group.into(), is_alone, postponed };
        }
        let (author, id, mut edited) = (self.author(), self.id(), Vec::new());
        let erase = |&Candidate { record, digest, version, .. }: &Candidate| {
            author.edit(
                &unlocker.trapdoor(Target::Record(record)),
                (record, digest),
                version,
                NewContent::Erase,
                &id,
            )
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
        let result = self.settle(&mut need, token, result).await.unwrap_or(Err(EditError::Overtaken.into()));
        (edited, result)
    }
}
