//! What owners can demand: a correction or erasure, and a verdict on an edit.

use super::{Client, Edited, Storing, edits::Batch, tokens::Need};
use crate::{
    AccountId, Chain, Error, Result, Source,
    chain::{Call, ContentStatus},
    outbox::await_erasure,
};
use cdedit_primitives::ledger::*;
use std::time::Duration;

/// How often, a tenth of a second apart, a proposal that may be replicating is asked for.
const PROPOSAL_TRIES: u32 = 50;

impl Client {
    /// Asks that one of this account's records get `content`, or be erased if there is none.
    pub async fn request_edit(
        &self,
        record: RecordId,
        content: Option<Source>,
        storing: &Storing,
    ) -> Result<RequestId> {
        let view = self.chain.best().await?;
        let (version, limit) = (view.record(record).await?.version, view.overview().await?.limits.content_bytes);
        let mut entry = self.start_entry("request", record, storing)?;
        let commitment = content.map(|content| entry.add(content.read(limit)?)).transpose()?;
        if let Some([ContentUse::Request(request)]) = self.complete_entry(&mut entry, storing)?.as_deref() {
            return Ok(*request);
        }
        let outcome = commitment.map_or(Outcome::Erase, Outcome::Replace);
        let receipt = self.deliver(&mut entry, Call::cdedit("request_edit", (record, version, outcome))).await?;
        entry.close()?;
        receipt.event("RequestMade")
    }

    /// Takes back one of this account's requests. The content that it proposed is erased.
    pub async fn withdraw_request(&self, id: RequestId) -> Result<()> {
        let request = self.chain.open_request(id).await?;
        self.execute(Call::cdedit("withdraw_request", id)).await?;
        await_erasure(&self.chain, request.outcome.content(&request.owner).as_slice()).await
    }

    /// Claims an owner's request, and makes exactly the edit that it asks for.
    pub async fn fulfil(&self, id: RequestId) -> Result<Edited> {
        let request = self.chain.open_request(id).await?;
        let OwnerRequest { owner, record, version, outcome, .. } = request;
        let view = self.chain.best().await?;
        let mut need = Need::for_records([record].into_iter(), None);
        need.request = Some(id);
        self.check_need(&need, &view, &view.overview().await?).await?;
        let trapdoor = self.unlock(Target::Record(record)).await?;
        // The editor answers for the edit, so it is not made for content that nobody has supplied.
        self.chain.proposal(id, &request).await?;
        let edits = vec![self.preparer().edit(&trapdoor, record, version, outcome, &owner)];
        let batch = Batch { edits, erases: Vec::from_iter(view.record(record).await?.state.content()) };

        let token = loop {
            let token = self.lease(&need).await?;
            let result = self.execute(Call::cdedit("edit", (token, &batch.edits))).await.map(|_| token);
            if let Some(result) = self.settle(&mut need, token, result).await {
                break result?;
            }
        };
        await_erasure(&self.chain, &batch.erases).await?;
        Ok(Edited { record, version: version + 1, token: Some(token) })
    }

    /// Reports the edit that made `version` of one of this account's records, under a bond.
    pub async fn report(&self, record: RecordId, version: Version, reason: ReportReason) -> Result<ReportId> {
        self.execute(Call::cdedit("report", (record, version, reason))).await?.event("Reported")
    }
}

impl Chain {
    /// An owner's request, which must be open.
    pub async fn open_request(&self, id: RequestId) -> Result<OwnerRequest<AccountId>> {
        self.best().await?.request(id).await?.ok_or(Error::RequestNotOpen(id))
    }

    /// The content that a request proposes. `None` if it asks for erasure.
    pub async fn proposal(&self, id: RequestId, request: &OwnerRequest<AccountId>) -> Result<Option<Vec<u8>>> {
        let Some(content) = request.outcome.content(&request.owner) else { return Ok(None) };
        for _ in 0..PROPOSAL_TRIES {
            match self.get_content(&content).await? {
                Ok(content) => return Ok(Some(content.bytes)),
                Err(ContentStatus::Syncing) => return Err(Error::Syncing),
                Err(ContentStatus::Erased) => return Err(Error::RequestNotOpen(id)),
                Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
            }
        }
        Err(Error::Missing(format!("request {id}")))
    }
}
