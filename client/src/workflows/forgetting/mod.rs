//! Erasing all that a search has found, as far as this account can.

mod choices;
mod journal;
mod preview;

pub use self::preview::Plan;

use self::{
    choices::{Leftover, LeftoverAction, Proposal, ProposalAction},
    journal::Journal,
};
use super::{
    Client, Findings, Left, Match, Search, erasure::SweepOptions, precondition::ensure_unchanged,
    requests::erasure_call,
};
use crate::{
    EditError, Error, NodeError, Result, RuleError,
    chain::{Call, View},
    outbox::Intent,
    patience::{ARRIVAL_ROUNDS, ARRIVALS},
    task::sleep,
};
use cdedit_primitives::{ledger::*, receipt::Cause};
use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::Duration,
};

/// What has become of a person's records. All of it is final.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Forgotten {
    /// The records that are erased, or removed from their blocks.
    pub erased: BTreeSet<RecordId>,
    /// Those that an earlier, unfinished run set out to erase, and that are gone or have lost their proposal.
    pub earlier: BTreeSet<RecordId>,
    /// The proposed corrections that are erased while their records stay, each with its record.
    pub dropped: BTreeMap<RequestId, RecordId>,
    /// This account's own records that wait for a modifier.
    pub requested: BTreeSet<RecordId>,
    /// What nobody will erase unless more is done, by record. One on hold is here also if it is requested.
    pub left: Vec<Left>,
    /// What a search finds now: the records that are requested or left, and all that is possible or unsearched.
    pub remaining: Findings,
    /// What names the journals of the search's texts.
    journals: Vec<Intent>,
}

impl Forgotten {
    /// The records for the receipt.
    pub fn provable(&self) -> BTreeSet<RecordId> {
        self.erased.iter().chain(&self.earlier).chain(self.dropped.values()).copied().collect()
    }

    /// Whether the person is gone: nothing waits, is left, is possible or is unsearched.
    pub fn is_complete(&self) -> bool {
        self.left.is_empty() && self.requested.is_empty() && self.remaining.is_empty()
    }

    fn leave(&mut self, record: RecordId, reason: Error) {
        self.left.push(Left { record, reason: Arc::new(reason) });
    }
}

impl Client {
    /// Erases the matches among the `findings` of a search that this account's key fits, and asks for the erasure of its
    /// own others. It waits for a lock, a token or a sealer no longer than `patience`, and goes on past whatever it cannot
    /// do. Where only a proposed correction matches, the record's own content stays.
    ///
    /// It then searches what the ledger has got meanwhile, and erases those matches too if `agrees` to them.
    pub async fn forget(
        &self,
        search: &mut Search,
        findings: Findings,
        patience: Duration,
        mut agrees: impl AsyncFnMut(&Findings) -> bool,
    ) -> Result<Forgotten> {
        self.chain.ensure_not_turned_back().await?;
        let (mut outcome, mut new) = (Forgotten::default(), findings.matches);
        let (mut tried, mut journaled) = (BTreeSet::new(), BTreeSet::new());
        let content = |found: &Match| (found.record, found.version, found.request);
        let key = self.secret_intent().and(&self.chain.id().0);
        let identities = BTreeSet::from_iter(search.query.identities().map(|identity| identity.to_vec()));
        outcome.journals = Vec::from_iter(identities.iter().map(|identity| key.and(identity)));
        for round in 0..=ARRIVAL_ROUNDS {
            let records = BTreeSet::from_iter(new.iter().map(|found| found.record));
            // They stay locked during the round.
            let mut journals = Vec::new();
            for key in &outcome.journals {
                let (journal, earlier) = Journal::open(self.outbox.storage(), *key, &records).await?;
                journals.extend(journal);
                journaled.extend(earlier);
            }
            journaled.extend(&records);
            outcome.left.retain(|left| !records.contains(&left.record));
            self.erase_matches(&new, patience, &mut outcome).await?;
            tried.extend(new.iter().map(content));

            // An import that has brought the person once may well have more rows to go.
            for pause in [Duration::ZERO, ARRIVALS].into_iter().take(if round == 0 { 1 } else { 2 }) {
                if !pause.is_zero() {
                    sleep(pause).await;
                }
                self.await_pending_entries().await?;
                outcome.remaining = search.run(|_| Ok(())).await?;
                new = Vec::from_iter(
                    outcome.remaining.matches.iter().filter(|it| !tried.contains(&content(it))).cloned(),
                );
                if !new.is_empty() {
                    break;
                }
            }
            let arrived =
                Findings { matches: new.clone(), searched: outcome.remaining.searched, ..Findings::default() };
            if new.is_empty() || round == ARRIVAL_ROUNDS || !agrees(&arrived).await {
                break;
            }
        }
        self.take_stock_of(&mut outcome, &new, journaled).await.map(|()| outcome)
    }

    /// As [`Self::forget`], for matches whose search is over. It keeps no journal, and does not search again.
    pub async fn forget_matches(&self, matches: &[Match], patience: Duration) -> Result<Forgotten> {
        let mut outcome = Forgotten::default();
        self.erase_matches(matches, patience, &mut outcome).await.map(|()| outcome)
    }

    /// Call this once the receipt is safe. If the person is gone, the storage forgets which records these were. Until then
    /// another run with any of the same texts has them among its `earlier` ones.
    pub async fn finish_forgetting(&self, outcome: &Forgotten) -> Result<()> {
        for key in outcome.journals.iter().filter(|_| outcome.is_complete()) {
            Journal::wipe(self.outbox.storage(), *key).await?;
        }
        Ok(())
    }

    /// Waits until all that the best block has in the history is final.
    async fn await_pending_entries(&self) -> Result<()> {
        let mut heads = self.chain.heads();
        let Overview { height, history, .. } = self.chain.latest().await?.overview().await?;
        loop {
            let settled = self.chain.latest_final().await?.overview().await?;
            if settled.height >= height || settled.history.length >= history.length {
                return Ok(());
            }
            heads = self.chain.heads_after(heads).await?;
        }
    }

    /// Makes the outcome say what the last search has found. `arrived` are its matches that were not tried.
    async fn take_stock_of(
        &self,
        outcome: &mut Forgotten,
        arrived: &[Match],
        journaled: BTreeSet<RecordId>,
    ) -> Result<()> {
        let matching = BTreeSet::from_iter(outcome.remaining.matches.iter().map(|found| found.record));
        let arrived = BTreeSet::from_iter(arrived.iter().map(|found| found.record));
        // Others may have erased or corrected what was left.
        outcome.requested.retain(|record| matching.contains(record));
        outcome.left.retain(|left| matching.contains(&left.record) && !arrived.contains(&left.record));
        let reason = Arc::new(Error::Edit(EditError::Arrived));
        outcome.left.extend(arrived.into_iter().map(|record| Left { record, reason: reason.clone() }));
        outcome.left.sort_by_key(|left| left.record);
        outcome.earlier =
            gone_among(&self.chain.latest_final().await?, &(&(&journaled - &matching) - &outcome.provable()))
                .await?;
        Ok(())
    }

    async fn erase_matches(&self, matches: &[Match], patience: Duration, outcome: &mut Forgotten) -> Result<()> {
        let (mut records, proposals) = choices::split(matches);
        records.extend(self.drop_proposals(proposals, outcome).await?);
        let seen = BTreeMap::from_iter(matches.iter().map(|found| (found.record, found.version)));
        let options = SweepOptions { patience: Some(patience), ..SweepOptions::default() };
        let swept = self.sweep(records, seen.clone(), options).await?;
        outcome.erased.extend(swept.done.iter().map(|edited| edited.record));

        // A requested erasure waits for no lock.
        let locked = self.request_own(swept.left, &seen, outcome).await?;
        for edited in
            self.sweep(locked, BTreeMap::new(), SweepOptions { only_unwanted: true, ..options }).await?.done
        {
            outcome.requested.remove(&edited.record);
            outcome.erased.insert(edited.record);
        }
        outcome.left.sort_by_key(|left| left.record);
        Ok(())
    }

    /// What becomes of each of the proposed contents, with its request and record. The chain may not yet know how a
    /// request has ended.
    async fn disposals(
        &self,
        view: &View,
        proposals: Vec<&Match>,
    ) -> Result<Vec<(RequestId, RecordId, Result<ProposalAction>)>> {
        let is_ca = view.overview().await?.ca == Some(self.id());
        let records = view.records_among(&proposals.iter().map(|found| found.record).collect()).await?;
        let retention = view.retention_among(&Vec::from_iter(records.keys().copied())).await?;
        let mut disposals = Vec::new();
        for &Match { record, owner, request, .. } in proposals {
            let Some(request) = request else { continue };
            let closure = match closure_of(view, request).await {
                unknown @ Err(Error::Node(NodeError::StillIndexing)) => unknown,
                closure => Ok(closure?),
            };
            let (is_held, has_content) = (retention[&record].is_held(), records[&record].state.content().is_some());
            let disposal =
                |closure| Proposal { closure, is_held, has_content, is_own: owner == self.id(), is_ca }.disposal();
            disposals.push((request, record, closure.map(disposal)));
        }
        Ok(disposals)
    }

    /// Ends the requests that this account may end. Returns the records that are to be erased instead.
    async fn drop_proposals(&self, proposals: Vec<&Match>, outcome: &mut Forgotten) -> Result<Vec<RecordId>> {
        let (mut empty, mut ending, mut calls) = (Vec::new(), Vec::new(), Vec::new());
        for (request, record, disposal) in self.disposals(&self.chain.latest().await?, proposals).await? {
            match disposal {
                Err(error) => outcome.leave(record, error),
                Ok(ProposalAction::Gone) => drop(outcome.dropped.insert(request, record)),
                Ok(ProposalAction::Held) => outcome.leave(record, RuleError::OnHold(record).into()),
                Ok(ProposalAction::EraseRecord) => empty.push(record),
                Ok(ProposalAction::Leave) => {
                    outcome.leave(record, EditError::OnlyProposed { record, request }.into())
                }
                Ok(ProposalAction::EndRequest(call)) => {
                    ending.push((request, record));
                    calls.push(Call::cdedit(call, request));
                }
            }
        }
        for ((request, record), verdict) in ending.into_iter().zip(self.send_each(calls).await?) {
            match verdict {
                Ok(()) => drop(outcome.dropped.insert(request, record)),
                Err(reason) => outcome.left.push(Left { record, reason }),
            }
        }
        Ok(empty)
    }

    /// Asks for the erasure of this account's records among those that are `left`. Returns those that a lock had kept.
    async fn request_own(
        &self,
        left: Vec<Left>,
        seen: &BTreeMap<RecordId, Version>,
        outcome: &mut Forgotten,
    ) -> Result<BTreeSet<RecordId>> {
        let (view, ids) = (self.chain.latest().await?, Vec::from_iter(left.iter().map(|left| left.record)));
        let (overview, records) =
            (view.overview().await?, view.records_among(&ids.iter().copied().collect()).await?);
        let open = view.all_requests().await?.into_iter().filter(|(_, request)| request.outcome == Outcome::Erase);
        let waiting = BTreeSet::from_iter(open.map(|(_, request)| request.record));
        let (mut asked, mut asking, mut calls) = (Vec::new(), Vec::new(), Vec::new());
        for left in left {
            let record = &records[&left.record];
            let (is_own, version) = (record.owner == self.id(), seen[&left.record]);
            let is_requested = waiting.contains(&left.record);
            match (Leftover { is_own, has_changed: record.version != version, is_requested }).recourse() {
                LeftoverAction::Leave => outcome.left.push(left),
                LeftoverAction::Changed => {
                    match ensure_unchanged(&view, Target::Record(left.record), version).await {
                        Err(change @ Error::Edit(EditError::Changed { .. })) => outcome.leave(left.record, change),
                        other => other.map(|()| outcome.left.push(left))?,
                    }
                }
                LeftoverAction::Requested => asked.push(left),
                LeftoverAction::Request => {
                    calls.push(erasure_call(&overview, left.record, record));
                    asking.push(left);
                }
            }
        }
        for (left, verdict) in asking.into_iter().zip(self.send_each(calls).await?) {
            match verdict {
                Ok(()) => asked.push(left),
                Err(reason) => outcome.left.push(Left { reason, ..left }),
            }
        }
        outcome.requested.extend(asked.iter().map(|left| left.record));
        // No request gets past a hold.
        outcome.left.extend(asked.iter().filter(|left| left.reason.is_refusal("RecordOnHold")).cloned());
        let was_locked =
            |left: &&Left| matches!(*left.reason, Error::Edit(EditError::Locked { .. } | EditError::OwnLock(_)));
        Ok(asked.iter().filter(was_locked).map(|left| left.record).collect())
    }

    /// What keeps one call out of a block, such as a lack of funds, is the verdict on all.
    async fn send_each(&self, calls: Vec<Call>) -> Result<Vec<Result<(), Arc<Error>>>> {
        let count = calls.len();
        match self.chain.execute_each(&self.account, calls).await {
            Ok(verdicts) => Ok(verdicts.into_iter().map(|verdict| verdict.map_err(Arc::new)).collect()),
            Err(error) if error.is_outage() => Err(error),
            Err(error) => Ok(vec![Err(Arc::new(error)); count]),
        }
    }
}

/// How a request has ended, if it has.
async fn closure_of(view: &View, request: RequestId) -> Result<Option<Closure>> {
    match view.request(request).await? {
        Some(_) => Ok(None),
        None => Ok(view.request_state(request).await?.status.closure()),
    }
}

/// Those of the records that have no content, or of which a proposed one was erased.
async fn gone_among(view: &View, ids: &BTreeSet<RecordId>) -> Result<BTreeSet<RecordId>> {
    // A chain that was turned back may lack some.
    let ids = &ids.range(..view.overview().await?.records).copied().collect::<BTreeSet<_>>();
    let records = view.records_among(ids).await?;
    let (mut gone, live): (Vec<_>, Vec<_>) = ids.iter().partition(|id| records[id].state.content().is_none());
    let erased = view.erasure_records(&live).await?.into_iter();
    let dropped = erased.filter(|record| record.erasures.iter().any(|it| it.cause == Cause::DroppedProposal));
    gone.extend(dropped.map(|record| record.record));
    Ok(gone.into_iter().collect())
}
