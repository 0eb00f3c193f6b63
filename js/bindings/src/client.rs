//! Whole workflows for one account.

use crate::{
    error::{Failure, Result},
    host::{self, Signer},
    keys::Keys,
    ledger::Ledger,
    methods::{argument, to_js},
    options::Options,
    preparer::prepared_from,
    reader::{Passes, Reader},
    receipts::{self, GatheredReceipt},
    search::{self, Chosen, Forgotten},
    values::*,
};
use cdedit_client::{Error, chain::Call, patience};
use cdedit_primitives::ledger::{NodeId, NodeName, ReportReason, Roles, TokenStatus, Verdict};
use js_sys::Promise;
use serde::Serialize;
use std::{cell::RefCell, collections::BTreeSet, rc::Rc, sync::Arc};
use wasm_bindgen::prelude::*;

type Ids = BTreeSet<u64>;

/// Whole workflows for one account. Each returns once its calls are final, the node has the new content and it has
/// erased the old.
#[wasm_bindgen]
#[derive(Clone)]
pub struct Client(Rc<State>);

struct State {
    client: cdedit_client::Client,
    ledger: Ledger,
    keys: Keys,
    /// The objects that the caller gave: the ledger, the keys and the read-only keys.
    given_ledger: JsValue,
    given_keys: RefCell<[JsValue; 2]>,
    /// The people who are gone, and whose journals wait for a receipt.
    unproved: RefCell<Vec<cdedit_client::Forgotten>>,
}

outputs! { it:
    Submitted(it: cdedit_client::Submitted) { record: u64, digest: Hex = it.digest.to_string() }

    Edited(it: cdedit_client::Edited) {
        record: u64,
        version: u32,
        /// Null if an interrupted run had made the edit, or nothing of the record was left to erase.
        token: Option<u64>,
    }

    BlockEdited(it: cdedit_client::BlockEdited) {
        block: u64 = it.block.header.index,
        version: u32 = it.block.version,
        token: Option<u64> = it.block.last_token,
        /// The ids of the records that it inserted.
        inserted: Vec<u64>,
    }
}

#[wasm_bindgen]
impl Client {
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "Ledger")] ledger: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Account")] account: JsValue,
        #[wasm_bindgen(unchecked_optional_param_type = "AttributeKeys")] keys: JsValue,
    ) -> Result<Self> {
        let (given_ledger, given_keys) = (ledger.clone(), [keys, JsValue::UNDEFINED]);
        let Shared::<Ledger>(ledger) = argument("ledger", "a Ledger", ledger)?;
        let keys = Keys::new(&ledger);
        keys.load(given_keys.clone())?;
        let signer: Arc<dyn cdedit_client::Signer> = Arc::new(Signer::new(&ledger.api, account, keys.clone())?);
        ledger.accounts.add(&signer);
        ledger.resume();
        let client =
            cdedit_client::Client::new(&ledger.chain, ledger.outbox.clone(), Arc::new(keys.clone()), signer.into());
        Ok(Self(Rc::new(State {
            client,
            ledger,
            keys,
            given_ledger,
            given_keys: given_keys.into(),
            unproved: RefCell::default(),
        })))
    }

    #[wasm_bindgen(getter, unchecked_return_type = "Ledger")]
    pub fn ledger(&self) -> JsValue {
        self.0.given_ledger.clone()
    }

    #[wasm_bindgen(getter, unchecked_return_type = "Address")]
    pub fn address(&self) -> String {
        self.0.client.id().to_string()
    }

    #[wasm_bindgen(getter)]
    pub fn passes(&self) -> Passes {
        Passes { chain: self.0.client.chain().clone(), account: self.0.client.id() }
    }

    /// The keys with which it edits and reads.
    #[wasm_bindgen(getter, unchecked_return_type = "AttributeKeys | undefined")]
    pub fn keys(&self) -> JsValue {
        self.0.given_keys.borrow()[0].clone()
    }

    #[wasm_bindgen(setter)]
    pub fn set_keys(
        &self,
        #[wasm_bindgen(unchecked_param_type = "AttributeKeys | undefined")] keys: JsValue,
    ) -> Result<()> {
        self.load_keys([keys, self.read_only_keys()])
    }

    /// For an account that has a read-only key beside those.
    #[wasm_bindgen(getter = readOnlyKeys, unchecked_return_type = "AttributeKeys | undefined")]
    pub fn read_only_keys(&self) -> JsValue {
        self.0.given_keys.borrow()[1].clone()
    }

    #[wasm_bindgen(setter = readOnlyKeys)]
    pub fn set_read_only_keys(
        &self,
        #[wasm_bindgen(unchecked_param_type = "AttributeKeys | undefined")] keys: JsValue,
    ) -> Result<()> {
        self.load_keys([self.keys(), keys])
    }

    /// A record's final content. For a private one it signs a pass, and decrypts with this account's keys.
    #[wasm_bindgen(unchecked_return_type = "Promise<Uint8Array>")]
    pub fn read(&self, #[wasm_bindgen(unchecked_param_type = "number")] record: JsValue) -> Promise {
        self.reader().read(record)
    }

    /// The same with its labels.
    #[wasm_bindgen(js_name = readLabelled, unchecked_return_type = "Promise<Labelled>")]
    pub fn read_labelled(&self, #[wasm_bindgen(unchecked_param_type = "number")] record: JsValue) -> Promise {
        self.reader().readLabelled(record)
    }

    /// The content that an open request proposes, read in the same way. Null if it asks for erasure.
    #[wasm_bindgen(unchecked_return_type = "Promise<Uint8Array | null>")]
    pub fn proposal(&self, #[wasm_bindgen(unchecked_param_type = "number")] request: JsValue) -> Promise {
        self.reader().proposal(request)
    }
}

methods! { Client as this:
    /// Sends any call of the ledger, and stores its contents.
    fn send(call: Js = "Prepared"; options: Options = "Options") -> "Promise<Inclusion>" {
        #[derive(Serialize)]
        struct Included<Event> { block: Hex, events: Vec<Event> }
        #[derive(Serialize)]
        struct Event { name: String, fields: Js }
        let (api, call) = (&this.0.ledger.api, prepared_from(&this.0.ledger.api, &call.0)?);
        let inclusion = this.work(options, async |client, _| client.send(call).await).await?;
        let event = |event: &cdedit_client::chain::Event| {
            let fields = host::decode_event(api, &event.name, &event.fields).map_err(Failure::Thrown)?;
            Ok(Event { name: event.name.clone(), fields: Js(fields) })
        };
        Included { block: format!("{:#x}", inclusion.block().hash), events: inclusion.events().map(event).collect::<Result<_>>()? }
    }

    /// Submits a record that those who satisfy `access` may edit. With `readers` it is private.
    fn submit(content: Bytes = "Bytes", access: Option<Access> = "Access"; options: Options = "SubmitOptions")
        -> "Promise<Submitted>" {
        let access = access.ok_or_else(|| Failure::invalid("say who may edit, as in { policy: 'dpo' }, or call submitImmutable"))?;
        this.submit_all(options, |terms| vec![terms.record(content, Some(access))]).await?.pop()
    }

    /// Submits a record that only a block edit can remove. With `readers` it is private.
    fn submitImmutable(content: Bytes = "Bytes"; options: Options = "SubmitOptions") -> "Promise<Submitted>" {
        this.submit_all(options, |terms| vec![terms.record(content, None)]).await?.pop()
    }

    /// Submits up to `limits.batchEdits` records in one call: all of them, or none. The terms among the options hold for
    /// each record that does not give its own. Eight or more with the same terms make a lot, which takes up to
    /// `limits.blockRecords` and is far quicker.
    fn submitMany(submissions: Vec<Submission> = "readonly Submission[]"; options: Options = "SubmitOptions")
        -> "Promise<Submitted[]>" {
        this.submit_all(options, |terms| terms.records(submissions)).await?
    }

    /// Asks that one of this account's records get `content`, or be erased if that is null. An erasure replaces a
    /// correction that waits, and removes an immutable record from its block. Returns the request's id.
    fn requestEdit(record: u64 = "number", content: OrNull<Bytes> = "Bytes | null"; options: Options = "SubmitOptions")
        -> "Promise<number>" {
        this.work(options, async |client, Options { terms, .. }| {
            client.request_edit(record, content.0.map(|content| terms.source(content)), &terms.storing()).await
        }).await?
    }

    /// Takes back one of this account's requests. The content that it proposed is erased.
    fn withdrawRequest(request: u64 = "number"; options: Options = "Options") -> "Promise<void>" {
        nothing(this.work(options, async |client, _| client.withdraw_request(request).await).await?)
    }

    /// Sets, moves or with null clears the time at which this account's records are due. Returns those that are still there.
    fn retain(records: Ids = "readonly number[]", until: OrNull<Time> = "Time | null"; options: Options = "Options")
        -> "Promise<number[]>" {
        this.work(options, async |client, _| client.retain(&records, until.0.map(|until| until.0)).await).await?.records
    }

    /// Reports the edit that made `version` of one of this account's records, under a bond. Returns the report's id.
    fn report(record: u64 = "number", version: u32 = "number", reason: Parsed<ReportReason> = "ReportReason"; options: Options = "Options")
        -> "Promise<number>" {
        this.work(options, async |client, _| client.report(record, version, reason.0).await).await?
    }

    /// Gives a record new content.
    fn edit(record: u64 = "number", content: Bytes = "Bytes"; options: Options = "EditOptions") -> "Promise<Edited>" {
        this.edit_all(vec![Change { record, content: OrNull(Some(content)), version: None }], options).await?.pop()
    }

    /// Leaves a record with no content.
    fn erase(record: u64 = "number"; options: Options = "EditOptions") -> "Promise<Edited>" {
        this.edit_all(vec![Change { record, content: OrNull(None), version: None }], options).await?.pop()
    }

    /// Makes all the changes in one extrinsic, or none. It fails with `changed` if another edit comes first.
    fn editMany(changes: Vec<Change> = "readonly Change[]"; options: Options = "EditOptions") -> "Promise<Edited[]>" {
        this.edit_all(changes, options).await?
    }

    /// Leaves nothing of any number of records: no content and no waiting request. What is gone counts as done, and what
    /// is free goes before what is locked. A record that is on hold, that the key does not open, or that is corrected
    /// meanwhile, is left, and named in an error.
    fn eraseMany(records: Ids = "readonly number[]"; options: Options = "Options") -> "Promise<Edited[]>" {
        each::<_, Edited>(this.work(options, async |client, _| client.erase(&records, None).await).await?)
    }

    /// Removes records from a ledger block, and appends contents to it as immutable records.
    fn editBlock(block: u64 = "number", change: Exact<BlockChange> = "BlockChange"; options: Options = "EditOptions") -> "Promise<BlockEdited>" {
        let token = token_among(&options)?;
        BlockEdited::from(this.work(options, async |client, options| {
            let (change, storing) = options.terms.block_change(block, change);
            client.edit_block(change, token, &storing).await
        }).await?)
    }

    /// Claims an owner's request, and makes exactly the edit that it asks for. An erasure waits for no lock.
    fn fulfil(request: u64 = "number"; options: Options = "Options") -> "Promise<Edited>" {
        Edited::from(this.work(options, async |client, _| client.fulfil(request).await).await?)
    }

    /// Requests a token, by default for one edit of each target, and waits for its issue.
    fn requestToken(targets: Targets = "Targets"; options: Options = "Options & { edits?: number }") -> "Promise<number>" {
        let (targets, options) = (targets.checked()?, options.unwrap_or_default());
        let edits = options.get("edits")?.unwrap_or(targets.count());
        this.work(Some(options), async |client, _| client.request_token(targets, edits).await).await?
    }

    /// Ends a live token, or a request for one. For its holder, the CA and the token service.
    fn revokeToken(token: u64 = "number"; options: Options = "Options") -> "Promise<void>" {
        nothing(this.work(options, async |client, _| client.revoke_token(token).await).await?)
    }

    /// Searches all live and proposed content that this account may read, for one person. No text reaches a node.
    fn find(texts: search::Texts = "string | readonly string[]"; options: Options = "FindOptions") -> "Promise<Findings>" {
        search::find(&this.reader(), texts, options.unwrap_or_default()).await?
    }

    /// Erases the matches that this account's key fits, asks for the erasure of its own others, and goes on past what it
    /// cannot do. Called again with the same matches, it finishes the job. Look at `left`.
    fn forget(findings: Chosen = "Pick<Findings, 'matches'>"; options: Options = "ForgetOptions") -> "Promise<Forgotten>" {
        let options = options.unwrap_or_default();
        let outcome = this.work(Some(options.clone()), async |client, options| search::forget(client, findings, options).await).await?;
        let forgotten = Forgotten::from((&outcome, this.still_open(&options).await));
        this.0.unproved.borrow_mut().extend(outcome.is_complete().then_some(outcome));
        forgotten
    }

    /// What `forget` would do about each record, but for locks and the token service's answer.
    fn previewForget(findings: Chosen = "Pick<Findings, 'matches'>") -> "Promise<[record: number, plan: Plan][]>" {
        Vec::from_iter(this.0.client.preview_forgetting(&each(findings.0)).await?)
    }

    /// Has every listed node sign that it has erased what was erased of these records. For members. Look at `complete`.
    fn receipt(records: Ids = "readonly number[]"; options: Options = "ReceiptOptions") -> "Promise<GatheredReceipt>" {
        let gathered = this.work(options, async |client, it| client.chain().receipt(&records, it.wait(patience::RECEIPT)).await).await?;
        let receipt = GatheredReceipt::from((gathered.receipt.to_json()?, gathered));
        let is_proved = |outcome: &mut cdedit_client::Forgotten| receipt.standing.complete && outcome.provable().is_subset(&records);
        let proved = Vec::from_iter(this.0.unproved.borrow_mut().extract_if(.., is_proved));
        for outcome in proved {
            this.0.client.finish_forgetting(&outcome).await?;
        }
        receipt
    }

    /// Puts records under one new legal hold, which stops every edit and removal of them. Returns those that were still
    /// there. For the CA.
    fn hold(records: Ids = "readonly number[]"; options: Options = "Options") -> "Promise<number[]>" {
        this.work(options, async |client, _| client.chain().hold(client.account(), &records).await).await?.1.records
    }

    /// Ends the legal hold of records, and returns those that had one. It refuses a record with several. For the CA.
    fn release(records: Ids = "readonly number[]"; options: Options = "Options") -> "Promise<number[]>" {
        let (held, calls) = this.0.client.chain().prepare_release(&records).await?;
        this.execute(calls, options).await.map(|_| held)?
    }

    /// Ends a legal hold, and returns its records. Each is free once its last hold has ended. For the CA.
    fn releaseHold(hold: u64 = "number"; options: Options = "Options") -> "Promise<number[]>" {
        let (held, calls) = this.0.client.chain().prepare_release_of(hold).await?;
        this.execute(calls, options).await.map(|_| held)?
    }

    /// Takes one record out of a legal hold, which goes on for its others. For the CA.
    fn releaseFromHold(hold: u64 = "number", record: u64 = "number"; options: Options = "Options") -> "Promise<void>" {
        this.execute(vec![Call::cdedit("release_hold", (hold, vec![record]))], options).await?
    }

    /// Refuses an owner's request. For the CA.
    fn rejectRequest(request: u64 = "number"; options: Options = "Options") -> "Promise<void>" {
        nothing(this.work(options, async |client, _| client.reject_request(request).await).await?)
    }

    /// Answers a report. For the CA.
    fn resolve(report: u64 = "number", verdict: Parsed<Verdict> = "Verdict"; options: Options = "Options") -> "Promise<void>" {
        this.execute(vec![Call::cdedit("resolve", (report, verdict.0))], options).await?
    }

    /// Registers a member, or replaces their roles. With none left they read no private record. For the CA.
    fn register(who: Address = "Address", roles: Roles = "Roles"; options: Options = "Options") -> "Promise<void>" {
        this.execute(vec![Call::cdedit("register", (who.0, roles))], options).await?
    }

    /// Records the attributes and identity of a member's key, by which the token service goes. For the CA.
    fn setCredentials(who: Address = "Address", credentials: Credentials = "Credentials"; options: Options = "Options") -> "Promise<void>" {
        this.execute(vec![Call::set_credentials(&who.0, &credentials.into())], options).await?
    }

    /// Records the attributes of a member's read-only key, or with null that they have none. For the CA.
    fn setReadOnlyKey(who: Address = "Address", attributes: OrNull<Names> = "string[] | null"; options: Options = "Options")
        -> "Promise<void>" {
        this.execute(vec![Call::cdedit("set_read_only_key", (who.0, attributes.0.map(|names| names.0)))], options).await?
    }

    /// Puts a node on the list. From the first entry on, only listed nodes get content. For the CA.
    fn addNode(peerId: Parsed<NodeId> = "string", name: Parsed<NodeName> = "string"; options: Options = "Options") -> "Promise<void>" {
        this.execute(vec![Call::add_node(peerId.0, &name.0)], options).await?
    }

    /// Takes a node off the list. It gets no more content, and keeps what it has. For the CA.
    fn removeNode(peerId: Parsed<NodeId> = "string"; options: Options = "Options") -> "Promise<void>" {
        this.execute(vec![Call::remove_node(peerId.0)], options).await?
    }

    /// Records what `cdedit-node wipe` has printed, and takes that node off the list for good. For the CA.
    fn removeWipedNode(statement: Js = "ReceiptFile"; options: Options = "Options") -> "Promise<void>" {
        let statement = receipts::read_wipe(statement.0, this.0.ledger.chain.id()).await?;
        this.execute(vec![Call::remove_wiped_node(&statement)], options).await?
    }

    /// Records that a node's key is lost, and takes it off the list for good. Receipts then name it as such. For the CA.
    fn removeLostNode(peerId: Parsed<NodeId> = "string"; options: Options = "Options") -> "Promise<void>" {
        this.execute(vec![Call::remove_lost_node(peerId.0)], options).await?
    }
}

impl Client {
    /// Runs a workflow under the options. Its error names the tokens that stay open, and has what is in the outbox.
    async fn work<T>(
        &self,
        options: Option<Options>,
        work: impl AsyncFnOnce(&cdedit_client::Client, &Options) -> cdedit_client::Result<T>,
    ) -> Result<T> {
        let options = options.unwrap_or_default();
        let client = self.0.client.clone().observed_by(options.observer()).overriding(options.overrides);
        match work(&client, &options).await {
            Ok(result) => Ok(result),
            Err(error) => Err(Box::pin(self.explain(error, &options)).await),
        }
    }

    async fn explain(&self, error: Error, options: &Options) -> Failure {
        let open = self.still_open(options).await;
        let mut failure = if open.is_empty() { options.failure(&error) } else { Failure::of_edit(&error) };
        if let Failure::Diagnosed(diagnosis) = &mut failure {
            for token in open {
                diagnosis.open_tokens.push(token as f64);
                diagnosis.message += &format!(
                    " Token {token} was not revoked, and keeps its deposit and any lock. Revoke it, or repeat the edit."
                );
            }
            if let Error::Interrupted { entry, .. } = &error {
                let contents = self.0.ledger.outbox.contents(entry).await.unwrap_or_default();
                diagnosis.contents = to_js(&each::<_, Content>(contents)).unwrap_or_default();
            }
        }
        failure
    }

    /// A later round may have spent a token that was left. What cannot be looked up counts as open.
    async fn still_open(&self, options: &Options) -> Vec<u64> {
        let mut open = Vec::new();
        for token in options.left_tokens() {
            let state = async { self.0.ledger.chain.latest().await?.token(token).await }.await;
            let has_ended =
                state.is_ok_and(|state| !matches!(state.status, TokenStatus::Waiting | TokenStatus::Live));
            open.extend((!has_ended).then_some(token));
        }
        open
    }

    async fn submit_all(
        &self,
        options: Option<Options>,
        records: impl FnOnce(&Terms) -> Vec<cdedit_client::NewRecord>,
    ) -> Result<Vec<Submitted>> {
        let options = options.unwrap_or_default();
        let records = records(&options.terms);
        self.work(Some(options), async |client, _| client.submit_all(records).await).await.map(each)
    }

    async fn edit_all(&self, changes: Vec<Change>, options: Option<Options>) -> Result<Vec<Edited>> {
        let token = token_among(&options)?;
        let edit = async |client: &cdedit_client::Client, Options { terms, .. }: &Options| {
            client.edit(terms.changes(changes), token, &terms.storing()).await
        };
        self.work(options, edit).await.map(each)
    }

    async fn execute(&self, calls: Vec<Call>, options: Option<Options>) -> Result<Js> {
        self.work(options, async |client, _| client.chain().execute_all(client.account(), calls).await)
            .await
            .map(nothing)
    }

    fn reader(&self) -> Reader {
        Reader { chain: self.0.client.chain().clone(), keys: self.0.keys.clone() }
    }

    fn load_keys(&self, keys: [JsValue; 2]) -> Result<()> {
        self.0.keys.load(keys.clone()).map(|()| *self.0.given_keys.borrow_mut() = keys)
    }
}

fn token_among(options: &Option<Options>) -> Result<Option<u64>> {
    options.as_ref().map_or(Ok(None), |options| options.get("token"))
}
