//! What owners can demand: a correction or erasure, and a verdict on an edit.

use super::{Client, Edited, Storing, labelling::Correction, precondition::ensure_none_held, tokens::TokenNeed};
use crate::{
    AccountId, Chain, EditError, Error, Result, RuleError, Source,
    chain::{Call, Inclusion},
    outbox::{Entry, await_erasure},
    patience,
    task::Instant,
};
use cdedit_primitives::{ledger::*, pch::Trapdoor};
use codec::Encode;
use std::collections::BTreeSet;

/// A request whose content is in an outbox entry.
pub(super) struct RequestPlan {
    id: RecordId,
    record: Record<AccountId>,
    outcome: NewContent,
    overview: Overview<AccountId>,
}

impl Client {
    /// Asks that one of this account's records get `content`, or be erased if there is none. An erasure
    /// replaces a correction that waits, and removes an immutable record from its block.
    pub async fn request_edit(
        &self,
        record: RecordId,
        content: Option<Source>,
        storing: &Storing,
    ) -> Result<RequestId> {
        self.request(record, content.map(Correction::New), storing).await
    }

    /// Asks that one of this account's records keep its bytes, and get the labels that `storing` says.
    pub async fn request_labels(&self, record: RecordId, storing: &Storing) -> Result<RequestId> {
        self.request(record, Some(Correction::Same), storing).await
    }

    /// Takes back one of this account's requests. The content that it proposed is erased.
    pub async fn withdraw_request(&self, id: RequestId) -> Result<()> {
        self.close_request("withdraw_request", id).await
    }

    /// Refuses an owner's request. For the CA.
    pub async fn reject_request(&self, id: RequestId) -> Result<()> {
        self.close_request("reject_request", id).await
    }

    /// Claims an owner's request, and makes exactly the edit that it asks for. An erasure waits for no lock,
    /// and a correction of a private record takes no right to read it.
    pub async fn fulfil(&self, id: RequestId) -> Result<Edited> {
        let request = self.chain.latest().await?.open_request(id).await?;
        let (token, inclusion) = match self.edit_as_requested(id, &request).await {
            // That the request has ended says more than the refusal which that caused.
            Err(
                error
                @ (Error::Refused(_) | Error::Edit(EditError::Rejected { .. } | EditError::TokenEnded { .. })),
            ) => {
                return self.chain.latest().await?.open_request(id).await.and(Err(error));
            }
            other => other?,
        };
        await_erasure(&self.chain, inclusion.block().height).await?;
        Ok(Edited { record: request.record, version: request.version + 1, token: Some(token) })
    }

    /// Reports the edit that made `version` of one of this account's records, under a bond.
    pub async fn report(&self, record: RecordId, version: Version, reason: ReportReason) -> Result<ReportId> {
        self.execute(Call::cdedit("report", (record, version, reason))).await?.event("Reported")
    }

    async fn request(&self, record: RecordId, content: Option<Correction>, storing: &Storing) -> Result<RequestId> {
        let mut entry = self.start_entry("request", &record.encode(), storing).await?;
        let plan = self.plan_request(record, content, storing, &mut entry).await?;
        if let Some([ContentUse::Request(request)]) = self.complete_entry(&mut entry, storing).await?.as_deref() {
            return Ok(*request);
        }
        let inclusion = self.deliver(&mut entry, self.request_call(plan)?).await?;
        self.conclude(entry, &inclusion).await?;
        inclusion.event("RequestMade")
    }

    pub(super) async fn plan_request(
        &self,
        id: RecordId,
        content: Option<Correction>,
        storing: &Storing,
        entry: &mut Entry,
    ) -> Result<RequestPlan> {
        let view = self.chain.latest().await?;
        let (record, overview) = (view.record(id).await?, view.overview().await?);
        let Some(correction) = content else {
            return Ok(RequestPlan { id, record, outcome: NewContent::Erase, overview });
        };
        if view.retention_of(id).await?.lapsed {
            return Err(RuleError::Due(id).into());
        }
        let (readers, limit) = (view.readers_of(id).await?, overview.limits.content_bytes);
        let content =
            self.reader().corrected((&view, Instant::now()), (id, &record), correction, storing, limit).await?;
        let commitment = self.packer().add(entry, content, readers.as_ref().map(|it| (record.owner, it))).await?;
        Ok(RequestPlan {
            id,
            record,
            outcome: NewContent::new(Outcome::Replace(commitment), readers.is_some()),
            overview,
        })
    }

    /// Applies the safeguards, which an interrupted run has passed already.
    pub(super) fn request_call(&self, RequestPlan { id, record, outcome, overview }: RequestPlan) -> Result<Call> {
        if outcome == NewContent::Erase {
            return Ok(erasure_call(&overview, id, &record));
        }
        self.check_correction(id, &record, matches!(outcome, NewContent::Envelope(_)), &overview)?;
        Ok(Call::cdedit("request_edit", (id, record.version, outcome)))
    }

    async fn close_request(&self, call: &str, id: RequestId) -> Result<()> {
        // A request that is not open is refused here, and costs no fee.
        self.chain.latest().await?.open_request(id).await?;
        await_erasure(&self.chain, self.execute(Call::cdedit(call, id)).await?.block().height).await
    }

    fn check_correction(
        &self,
        id: RecordId,
        record: &Record<AccountId>,
        is_private: bool,
        overview: &Overview<AccountId>,
    ) -> Result<()> {
        self.overrides.check_not_erased(id, record)?;
        if is_private { self.check_has_newest_key(overview) } else { Ok(()) }
    }

    async fn edit_as_requested(
        &self,
        id: RequestId,
        request: &OwnerRequest<AccountId>,
    ) -> Result<(TokenId, Inclusion)> {
        ensure_none_held(&self.chain.latest().await?, &[request.record]).await?;
        let record = self.chain.editable(request.record).await?;
        let (target, view) = (target_of(request.record, &record)?, self.chain.latest().await?);
        let mut need = match target {
            Target::Record(record) => TokenNeed::for_records([record].into_iter(), None),
            Target::Block(block) => TokenNeed::for_block(block, None),
        };
        // A token for a block cannot name a request.
        need.request = record.hash.is_some().then_some(id);
        need.erasure_only = request.outcome == Outcome::Erase;
        let overview = view.overview().await?;
        self.check_need(&need, &view, &overview).await?;
        let trapdoor = self.unlock(target).await?;
        if let Some(proposed) = request.outcome.content(&request.owner) {
            self.check_correction(
                request.record,
                &record,
                view.readers_of(request.record).await?.is_some(),
                &overview,
            )?;
            // The editor answers for the edit, so it is not made for content that nobody has supplied.
            self.chain.await_proposal(id, proposed).await?;
        }
        loop {
            let token = self.lease(&need).await?;
            let result = self.send_fulfilment(token, id, &trapdoor).await;
            if let Some(result) = self.settle(&mut need, token, result).await {
                return Ok((token, result?));
            }
        }
    }

    /// Only the removal of another requested record can move a block's version while the request is open, so the tries end.
    async fn send_fulfilment(&self, token: TokenId, id: RequestId, trapdoor: &Trapdoor) -> Result<Inclusion> {
        loop {
            let call = self.fulfilment_call(token, id, trapdoor).await?;
            let is_removal = call.name() == "edit_block";
            match self.execute(call).await {
                Err(error) if is_removal && error.is_refusal("StaleVersion") => {}
                result => return result,
            }
        }
    }

    pub(super) async fn fulfilment_call(&self, token: TokenId, id: RequestId, trapdoor: &Trapdoor) -> Result<Call> {
        let view = self.chain.latest().await?;
        let OwnerRequest { owner, record, version, outcome, .. } = view.open_request(id).await?;
        let current = view.record(record).await?;
        if let Target::Block(block) = target_of(record, &current)? {
            return self.removal_call(token, block, vec![record], trapdoor).await;
        }
        let outcome = NewContent::new(outcome, view.readers_of(record).await?.is_some());
        Ok(Call::cdedit(
            "edit",
            (token, vec![self.author().edit(trapdoor, (record, current.digest), version, outcome, &owner)]),
        ))
    }
}

/// What is edited to change a record: itself, or its block if it is immutable.
pub(super) fn target_of(id: RecordId, record: &Record<AccountId>) -> Result<Target> {
    if record.hash.is_some() {
        Ok(Target::Record(id))
    } else {
        record.block.map(Target::Block).ok_or(Error::Rule(RuleError::Unsealed(id)))
    }
}

/// The call that asks for a record's erasure. Warns of what could keep that from happening.
pub(super) fn erasure_call(overview: &Overview<AccountId>, id: RecordId, record: &Record<AccountId>) -> Call {
    warn_if_exposed(overview, id, record);
    Call::cdedit("request_edit", (id, record.version, NewContent::Erase))
}

/// Warns of an immutable record that may be sealed beyond anyone's reach.
pub(super) fn warn_if_exposed(overview: &Overview<AccountId>, id: RecordId, record: &Record<AccountId>) {
    if record.hash.is_none() && record.block.is_none() && overview.block_policy.is_none() {
        log::warn!(
            "Record {id} is not sealed yet, and the chain has no block policy. Unless the CA sets one before the \
             seal, nobody can remove it."
        );
    }
}

impl Chain {
    /// The immutable records that are not sealed yet. Without a block policy they would be sealed beyond anyone's reach.
    pub async fn immutable_awaiting_seal(&self) -> Result<BTreeSet<RecordId>> {
        let view = self.latest().await?;
        let unsealed = view.records_among(&view.all_unsealed().await?.into_iter().collect()).await?;
        Ok(unsealed.into_iter().filter(|(_, record)| record.hash.is_none()).map(|(id, _)| id).collect())
    }

    /// A record, after a wait for the sealer if it is immutable.
    async fn editable(&self, id: RecordId) -> Result<Record<AccountId>> {
        let mut heads = self.heads();
        let deadline = heads.best.height + patience::SEAL;
        loop {
            let record = self.latest().await?.record(id).await?;
            if record.hash.is_some() || record.block.is_some() || heads.best.height > deadline {
                return Ok(record);
            }
            self.ensure_wanted()?;
            heads = self.heads_after(heads).await?;
        }
    }
}
