//! What owners can demand: a correction or erasure, and a verdict on an edit.

use super::{Client, Edited, Storing, labelling::Correction, premise::ensure_none_held, tokens::Need};
use crate::{
    AccountId, Chain, Error, Result, Source,
    chain::{Call, PAGE, Receipt, View, if_upgraded},
    outbox::await_erasure,
};
use cdedit_primitives::{
    ledger::*,
    pch::Trapdoor,
    workflows::{patience, tokens::claims_erasure_only},
};
use std::collections::BTreeSet;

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

    async fn request(&self, record: RecordId, content: Option<Correction>, storing: &Storing) -> Result<RequestId> {
        let view = self.chain.best().await?;
        let (current, overview) = (view.record(record).await?, view.overview().await?);
        let keeping = view.keeping_of(record).await?;
        if content.is_some() && keeping.lapsed {
            return Err(Error::Due(record));
        }
        let mut entry = self.start_entry("request", record, storing)?;
        let readers = view.readers_of(record).await?;
        let private = readers.as_ref().map(|readers| (current.owner, readers));
        let commitment = match content {
            Some(correction) => {
                let limit = overview.limits.content_bytes;
                let content =
                    self.reader().corrected(&view, (record, &current), correction, storing, limit).await?;
                Some(self.packer().add(&mut entry, content, private).await?)
            }
            None => None,
        };
        if let Some([ContentUse::Request(request)]) = self.complete_entry(&mut entry, storing).await?.as_deref() {
            return Ok(*request);
        }
        if commitment.is_some() {
            self.overrides.check_not_erased(record, &current)?;
        }
        if entry.has_envelopes {
            self.check_has_newest_key(&overview)?;
        }
        let call = match commitment {
            Some(commitment) if entry.has_envelopes => {
                Call::cdedit("request_edit_private", (record, current.version, commitment))
            }
            Some(commitment) => {
                Call::cdedit("request_edit", (record, current.version, Outcome::Replace(commitment)))
            }
            None => erasure_call(&view, &overview, record, &current).await?,
        };
        let receipt = self.deliver(&mut entry, call).await?;
        entry.close()?;
        if receipt.event::<RequestId>("RequestClosed").is_ok() {
            await_erasure(&self.chain, receipt.height()).await?;
        }
        receipt.event("RequestMade")
    }

    /// Takes back one of this account's requests. The content that it proposed is erased.
    pub async fn withdraw_request(&self, id: RequestId) -> Result<()> {
        self.chain.open_request(id).await?;
        await_erasure(&self.chain, self.execute(Call::cdedit("withdraw_request", id)).await?.height()).await
    }

    /// Claims an owner's request, and makes exactly the edit that it asks for. An erasure waits for no lock,
    /// and a correction of a private record takes no right to read it.
    pub async fn fulfil(&self, id: RequestId) -> Result<Edited> {
        let request = self.chain.open_request(id).await?;
        ensure_none_held(&self.chain.best().await?, &[request.record]).await?;
        let fulfilled = match self.chain.best().await?.record(request.record).await?.hash {
            Some(_) => self.edit_as_requested(id, &request).await,
            None => self.remove_as_requested(id, request.record).await,
        };
        let (token, receipt) = match fulfilled {
            // That the request has ended says more than the refusal which that caused.
            Err(error @ (Error::Refused(_) | Error::Rejected { .. } | Error::TokenEnded { .. })) => {
                return self.chain.open_request(id).await.and(Err(error));
            }
            other => other?,
        };
        await_erasure(&self.chain, receipt.height()).await?;
        Ok(Edited { record: request.record, version: request.version + 1, token: Some(token) })
    }

    /// Reports the edit that made `version` of one of this account's records, under a bond.
    pub async fn report(&self, record: RecordId, version: Version, reason: ReportReason) -> Result<ReportId> {
        self.execute(Call::cdedit("report", (record, version, reason))).await?.event("Reported")
    }

    async fn edit_as_requested(
        &self,
        id: RequestId,
        request: &OwnerRequest<AccountId>,
    ) -> Result<(TokenId, Receipt)> {
        let OwnerRequest { owner, record, version, outcome, .. } = *request;
        let view = self.chain.best().await?;
        let mut need = Need::for_records([record].into_iter(), None);
        need.request = Some(id);
        need.erasure_only = claims_erasure_only(outcome == Outcome::Erase, view.is_upgraded().await?);
        let overview = view.overview().await?;
        self.check_need(&need, &view, &overview).await?;
        let trapdoor = self.unlock(Target::Record(record)).await?;
        if let Some(proposed) = outcome.content(&owner) {
            self.overrides.check_not_erased(record, &view.record(record).await?)?;
            if view.readers_of(record).await?.is_some() {
                self.check_has_newest_key(&overview)?;
            }
            // The editor answers for the edit, so it is not made for content that nobody has supplied.
            self.chain.await_proposal(id, proposed).await?;
        }
        let edits = vec![self.preparer().edit(&trapdoor, record, version, outcome, &owner)];
        loop {
            let token = self.lease(&need).await?;
            let result = self.execute(Call::cdedit("edit", (token, &edits))).await;
            if let Some(result) = self.settle(&mut need, token, result).await {
                return Ok((token, result?));
            }
        }
    }

    async fn remove_as_requested(&self, id: RequestId, record: RecordId) -> Result<(TokenId, Receipt)> {
        let block = self.chain.block_of(record).await?;
        let view = self.chain.best().await?;
        let mut need = Need::new(Targets::Blocks { first: block, count: 1 }, 1, None);
        need.erasure_only = true;
        self.check_need(&need, &view, &view.overview().await?).await?;
        let trapdoor = self.unlock(Target::Block(block)).await?;
        loop {
            let token = self.lease(&need).await?;
            let result = self.remove(id, (block, record), token, &trapdoor).await;
            if let Some(result) = self.settle(&mut need, token, result).await {
                return Ok((token, result?));
            }
        }
    }

    /// Only the removal of another requested record can move the block's version, so the tries end.
    async fn remove(
        &self,
        request: RequestId,
        (index, record): (BlockIndex, RecordId),
        token: TokenId,
        trapdoor: &Trapdoor,
    ) -> Result<Receipt> {
        loop {
            self.chain.open_request(request).await?;
            match self.send_removal(index, vec![record], token, trapdoor).await {
                Err(error) if error.is_refusal("StaleVersion") => {}
                result => return result,
            }
        }
    }
}

/// The call that asks for a record's erasure. Warns of what could keep that from happening.
pub(super) async fn erasure_call(
    view: &View,
    overview: &Overview<AccountId>,
    id: RecordId,
    record: &Record<AccountId>,
) -> Result<Call> {
    let is_upgraded = view.is_upgraded().await?;
    if record.hash.is_some() {
        if !is_upgraded {
            log::warn!(
                "Until the CA has run `cdedit ca upgrade`, a correction or the deadline can end this request."
            );
        }
        return Ok(Call::cdedit("request_edit", (id, record.version, Outcome::Erase)));
    }
    if !is_upgraded {
        return Err(Error::NeedsUpgrade("a request for the erasure of an immutable record"));
    }
    warn_if_exposed(overview, id, record);
    Ok(Call::cdedit("request_erasure", id))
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
    /// An owner's request, which must be open.
    pub async fn open_request(&self, id: RequestId) -> Result<OwnerRequest<AccountId>> {
        let view = self.best().await?;
        if let Some(request) = view.request(id).await? {
            return Ok(request);
        }
        if let Some((_, state)) = if_upgraded(view.request_states(id, 1).await)?.and_then(|mut page| page.pop()) {
            log::info!("Request {id} has ended: it is {}.", state.status);
        }
        Err(Error::RequestNotOpen(id))
    }

    /// The immutable records that are not sealed yet. Without a block policy they would be sealed beyond anyone's reach.
    pub async fn immutable_awaiting_seal(&self) -> Result<BTreeSet<RecordId>> {
        let view = self.best().await?;
        let Overview { records, unsealed, .. } = view.overview().await?;
        let (mut exposed, mut left, mut end) = (BTreeSet::new(), unsealed, records);
        // What block edits have inserted is sealed already, and stands among them.
        while left > 0 && end > 0 {
            let first = end.saturating_sub(PAGE.into());
            for (id, record) in view.records(first, (end - first) as u32).await? {
                left = left.saturating_sub(record.block.is_none().into());
                exposed.extend((record.block.is_none() && record.hash.is_none()).then_some(id));
            }
            end = first;
        }
        Ok(exposed)
    }

    /// A record's block, once a sealer has made it.
    async fn block_of(&self, record: RecordId) -> Result<BlockIndex> {
        let mut heads = self.heads();
        let deadline = heads.best.height + patience::SEAL;
        loop {
            match self.best().await?.record(record).await?.block {
                Some(block) => return Ok(block),
                None if heads.best.height > deadline => return Err(Error::Unsealed(record)),
                None => heads = self.heads_after(heads).await?,
            }
        }
    }
}
