//! Calls for a program that sends them itself, built as the workflows build theirs.

use super::{BlockChange, Change, Client, NewRecord, Storing, labelling::Correction, tokens::TokenNeed};
use crate::{
    AccountId, Result, Source,
    chain::{Call, Inclusion},
    outbox::Entry,
    task::lock,
};
use cdedit_primitives::ledger::*;
use codec::Encode;
use std::sync::Arc;

/// Builds one account's calls, and sends nothing. It keeps the trapdoors that it recovers.
#[derive(Clone)]
pub struct Preparer(Client);

/// A call that is ready to be signed.
#[derive(Clone)]
pub struct Prepared {
    /// The call.
    pub call: Call,
    /// What to [store](crate::Chain::store) once the call is in a block.
    pub contents: Vec<Content<AccountId>>,
    /// Whether any of those is an envelope.
    pub has_envelopes: bool,
    /// The contents that the call erases.
    pub erases: Vec<ContentId>,
}

impl From<Call> for Prepared {
    fn from(call: Call) -> Self {
        Self { call, contents: Vec::new(), has_envelopes: false, erases: Vec::new() }
    }
}

impl Client {
    /// Builds this account's calls.
    pub fn preparer(&self) -> Preparer {
        Preparer(Self { trapdoors: Some(Arc::default()), ..self.clone() })
    }

    /// Sends a prepared call, and stores its contents by way of the outbox.
    pub async fn send(&self, Prepared { call, contents, has_envelopes, .. }: Prepared) -> Result<Inclusion> {
        let mut entry = self.start_entry(call.name(), &call.encode(), &Storing::default()).await?;
        if !contents.is_empty() {
            self.chain.ensure_takes_uploads(has_envelopes).await?;
        }
        for Content { salt, bytes, .. } in contents {
            entry.add_salted(salt, bytes, has_envelopes)?;
        }
        let inclusion = self.deliver(&mut entry, call).await?;
        self.conclude(entry, &inclusion).await.map(|()| inclusion)
    }
}

impl Preparer {
    /// The same preparer, without some of its safeguards.
    pub fn overriding(self, overrides: super::Overrides) -> Self {
        Self(self.0.overriding(overrides))
    }

    /// Asks for a token that allows `edits` edits of `targets`. With `None` it is for one erasure or removal in each, of
    /// records that are requested or due.
    pub fn request_token(&self, targets: Targets, edits: Option<u32>) -> Prepared {
        let mut need = TokenNeed::new(targets, edits.unwrap_or_default(), None);
        need.erasure_only = edits.is_none();
        need.call().into()
    }

    /// As [`Client::submit_all`], with a hash for each record.
    pub async fn submit(&self, records: Vec<NewRecord>) -> Result<Prepared> {
        let mut entry = self.entry()?;
        let plan = self.0.plan_submission(records, None, &mut entry).await?;
        self.prepared(&entry, self.0.submission_call(plan).await?, Vec::new()).await
    }

    /// As [`Client::edit`].
    pub async fn edit(&self, token: TokenId, changes: Vec<Change>, storing: &Storing) -> Result<Prepared> {
        let mut entry = self.entry()?;
        let plan = self.0.plan_edit(changes, storing, &mut entry).await?;
        let call = Call::cdedit("edit", (token, self.0.open_edits(&plan).await?));
        self.prepared(&entry, call, plan.records.values().filter_map(|it| it.state.content()).collect()).await
    }

    /// As [`Client::edit_block`]. The call binds the next free record id, so prepare it anew after `RecordIdTaken`.
    pub async fn edit_block(&self, token: TokenId, change: BlockChange, storing: &Storing) -> Result<Prepared> {
        let mut entry = self.entry()?;
        let plan = self.0.plan_block_edit(change, storing, &mut entry).await?;
        let trapdoor = self.0.unlock_block(&plan).await?;
        let call = self.0.block_edit_call(token, &plan, &trapdoor).await?;
        self.prepared(&entry, call, plan.removed.values().filter_map(|it| it.state.content()).collect()).await
    }

    /// As [`Client::request_edit`].
    pub async fn request_edit(
        &self,
        record: RecordId,
        content: Option<Source>,
        storing: &Storing,
    ) -> Result<Prepared> {
        let mut entry = self.entry()?;
        let plan = self.0.plan_request(record, content.map(Correction::New), storing, &mut entry).await?;
        self.prepared(&entry, self.0.request_call(plan)?, Vec::new()).await
    }

    /// What an owner requested, under the token that claims the request.
    pub async fn fulfil(&self, token: TokenId, id: RequestId) -> Result<Prepared> {
        let view = self.0.chain.latest().await?;
        let request = view.open_request(id).await?;
        let record = view.record(request.record).await?;
        let trapdoor = self.0.unlock(super::requests::target_of(request.record, &record)?).await?;
        let call = self.0.fulfilment_call(token, id, &trapdoor).await?;
        self.prepared(&self.entry()?, call, Vec::from_iter(record.state.content())).await
    }

    /// Recovers a target's trapdoor for later calls, and so tells whether the key fits.
    pub async fn unlock(&self, target: Target) -> Result<()> {
        self.0.unlock(target).await.map(drop)
    }

    /// Overwrites the trapdoors that it has recovered.
    pub fn wipe(&self) {
        self.0.trapdoors.iter().for_each(|trapdoors| lock(trapdoors).clear());
    }

    fn entry(&self) -> Result<Entry> {
        Entry::in_memory(self.0.chain.id(), self.0.id())
    }

    async fn prepared(&self, entry: &Entry, call: Call, erases: Vec<ContentId>) -> Result<Prepared> {
        let contents = entry.contents()?;
        if !contents.is_empty() {
            self.0.chain.ensure_takes_uploads(entry.has_envelopes).await?;
        }
        Ok(Prepared { call, contents, has_envelopes: entry.has_envelopes, erases })
    }
}
