//! A connection: the ledger, the node's store, and the outbox.

use crate::{
    error::{Failure, Result},
    host::{self, Api},
    keys::{AttributeKeys, Keys, lock},
    methods::promise,
    options::{Options, property},
    reader::Passes,
    values::*,
    verify::{Summary, Verified},
    view::View,
};
use cdedit_client::{Account, AccountId, Chain, Difference, Reader, Signer, chain::ContentStatus, outbox};
use cdedit_primitives::{
    dev,
    keyring::{Grant, KeyFile},
    ledger::{ContentId, ContentUse},
    policy,
};
use rand_core::OsRng;
use serde::Serialize;
use std::sync::{Arc, Mutex, Weak};
use wasm_bindgen::prelude::*;

/// A CDEdit chain, as far as anyone can read and check it.
#[wasm_bindgen]
#[derive(Clone)]
pub struct Ledger {
    pub(crate) api: Api,
    pub(crate) chain: Chain,
    pub(crate) outbox: outbox::Outbox,
    pub(crate) accounts: Accounts,
}

/// A node's content store.
#[wasm_bindgen]
#[derive(Clone)]
pub struct Store(Chain);

/// Holds content from before its call is sent until a node has it for good.
#[wasm_bindgen]
#[derive(Clone)]
pub struct Outbox(Ledger);

/// The accounts of a ledger's clients, which sign what the outbox has yet to send for them.
#[derive(Clone, Default)]
pub struct Accounts(Arc<Mutex<Vec<Weak<dyn Signer>>>>);

outputs! { it:
    /// An entry of the outbox.
    OutboxEntry(it: outbox::Waiting) {
        name: String,
        /// The action that made it, such as `submit`.
        about: String,
        author: Address,
        contents: Vec<Hex> = it.contents.iter().map(ToString::to_string).collect(),
        /// Whether running work has it.
        busy: bool,
    }

    /// What became of an entry that interrupted work left.
    FinishedEntry(it: outbox::Leftover) {
        name: String,
        about: String,
        /// The records that have its contents now.
        records: Vec<u64> = it.result.iter().flatten().filter_map(ContentUse::record).collect(),
        /// The requests that propose them.
        requests: Vec<u64> = it.result.iter().flatten().filter_map(ContentUse::request).collect(),
        /// After `refused` the entry is gone. After any other error it stays.
        #[tsify(type = "Failure | null")]
        error: Option<Js> = it.result.err().map(|error| Js(Failure::of(&error).into())),
    }
}

#[wasm_bindgen]
impl Ledger {
    /// Takes over what `connect` gives. See `Ledger.open`.
    #[wasm_bindgen(constructor)]
    pub fn new(connected: Ledger) -> Self {
        connected
    }

    #[wasm_bindgen(unchecked_return_type = "Promise<Ledger>")]
    pub fn connect(api: Api, #[wasm_bindgen(unchecked_param_type = "object")] options: JsValue) -> js_sys::Promise {
        promise(Box::pin(async move {
            let chain = Chain::over(host::Transport::new(api.clone())).await?;
            chain.ensure_current().await?;
            let storage = Arc::new(host::Storage::new(&property(&options, "storage")));
            chain.keep_checkpoint(storage.clone(), property(&options, "acceptRollback").is_truthy()).await?;
            Ok(Self { api, chain, outbox: outbox::Outbox::new(storage), accounts: Accounts::default() }.into())
        }))
    }

    #[wasm_bindgen(getter)]
    pub fn api(&self) -> Api {
        self.api.clone()
    }

    /// The genesis hash.
    #[wasm_bindgen(getter, unchecked_return_type = "Hex")]
    pub fn chain(&self) -> String {
        self.chain.id().to_string()
    }

    #[wasm_bindgen(getter)]
    pub fn store(&self) -> Store {
        Store(self.chain.clone())
    }

    #[wasm_bindgen(getter)]
    pub fn outbox(&self) -> Outbox {
        Outbox(self.clone())
    }

    #[wasm_bindgen(skip_typescript)]
    pub fn share(&self) -> Self {
        self.clone()
    }

    /// Finishes the outbox beside whatever else the program does. Work that stores content waits for that.
    pub fn resume(&self) {
        let Self { chain, outbox, accounts, .. } = self.clone();
        wasm_bindgen_futures::spawn_local(async move { drop(outbox.finish(&chain, &Keys::of(accounts)).await) });
    }
}

methods! { Ledger as this:
    /// The ledger at the last final block.
    fn finalized() -> "Promise<View>" { View::shown(this.chain.finalized().await?) }

    /// The ledger at the newest block, which a fork may yet replace.
    fn best() -> "Promise<View>" { View::shown(this.chain.best().await?) }

    /// The ledger at a Substrate block whose state the node still has.
    fn at(hash: Parsed<_> = "Hex") -> "Promise<View>" {
        let view = this.chain.at(hash.0);
        view.runtime_version().await?;
        View::shown(view)
    }

    /// Since when finality has stalled and which validators are silent, if it has.
    fn stall() -> "Promise<Stall | null>" { this.chain.stall().await?.map(Stall::from) }

    /// A public record's final content, checked against the id that the chain has for it.
    fn read(record: u64 = "number") -> "Promise<Uint8Array>" {
        Bytes(Reader::with_keys(&this.chain, Arc::new(Keys::new(&this))).read(record).await?)
    }

    /// Verifies every version of a record or block, and that its present state follows from them.
    fn audit(target: Target = "Target"; view: Shared<View> = "View") -> "Promise<Audit>" {
        Audit::from(match view {
            Some(Shared(view)) => this.chain.audit_in(&view.0, target.into()).await?,
            None => this.chain.audit(target.into()).await?,
        })
    }

    /// Replays the history and the authority log, and checks every live content. Fails at the first fault.
    fn verify(; options: Options = "VerifyOptions") -> "Promise<Summary>" {
        let options = options.unwrap_or_default();
        let chain = options.get::<Shared<Passes>>("passes")?.map_or(this.chain, |passes| passes.0.chain);
        let verification = chain.observed_by(options.observer()).verify().await.map_err(|it| options.failure(&it))?;
        Summary::new(verification, options.get("allowMissing")?.unwrap_or_default())?
    }

    /// Where this node's ledger differs from one that was verified. Null if it has those logs, or longer ones.
    fn compare(verified: Verified = "Summary") -> "Promise<Difference | null>" {
        this.chain.compare(verified.chain.0, verified.history, verified.authority).await?.map(|difference| match difference {
            Difference::Chain => "chain",
            Difference::ShorterHistory | Difference::History => "history",
            Difference::Authority => "authority",
        })
    }

    /// Keys from the master secret of development chains, which everyone knows. The token service still goes by the
    /// credentials that the CA has recorded.
    fn developmentKeys(holder: Address = "Address", credentials: Credentials = "Credentials"; options: Options = "{ readOnly?: boolean }")
        -> "Promise<AttributeKeys>" {
        if !this.chain.latest_final().await?.overview().await?.development {
            return Err(Failure::new("bad-key", "this is no development chain. Ask its CA for a key file"));
        }
        let credentials = policy::Credentials::from(credentials);
        let is_read_only = options.unwrap_or_default().get("readOnly")?.unwrap_or_default();
        let grant = if is_read_only { Grant::ReadOnly(credentials.attributes) } else { Grant::Full(credentials) };
        Js(AttributeKeys::from(KeyFile::issue(this.chain.id(), &holder.0, &[dev::setup().1], &grant, &mut OsRng)?).into())
    }
}

methods! { Store as this:
    /// A content, checked against its id, or why the node has none. Of a private record it is the envelope, which takes a
    /// reader's `passes`. One is signed only if the node asks for it.
    fn get(id: Parsed<ContentId> = "Hex"; passes: Shared<Passes> = "Passes") -> "Promise<ContentAnswer>" {
        answer(passes.map_or(this.0, |passes| passes.0.chain).get_content(&id.0).await?.map(Content::from))
    }

    /// Uploads content whose call is in a block, and waits until enough nodes have it. Content that an edit has erased
    /// meanwhile needs no storing, and is no error.
    fn put(content: Content = "Content") -> "Promise<void>" {
        this.0.store(content.checked()?).await.map(nothing)?
    }

    fn statuses(ids: Vec<Parsed<ContentId>> = "readonly Hex[]") -> "Promise<ContentStatus[]>" {
        this.0.content_status(&Vec::from_iter(ids.into_iter().map(|id| id.0))).await?
    }

    /// Which node this is, and whom it serves. Its standing is `no-list` while the CA has never listed a node.
    fn gate() -> "Promise<{ node: string; standing: 'listed' | 'unlisted' | 'no-list'; membersOnly: boolean }>" {
        this.0.gate_status().await?
    }
}

methods! { Outbox as this:
    /// This chain's entries whose call may have been sent.
    fn list() -> "Promise<OutboxEntry[]>" {
        each::<_, OutboxEntry>(this.0.outbox.list().await?.into_iter().filter(|entry| entry.chain == this.0.chain.id()))
    }

    /// How many of those no work has. It reads none that is busy.
    fn countInterrupted() -> "Promise<number>" { this.0.outbox.count_interrupted(this.0.chain.id()).await? }

    /// Completes what interrupted work has left. That also happens by itself: as the ledger opens, with each new `Client`,
    /// and when the connection comes back.
    fn finish() -> "Promise<FinishedEntry[]>" {
        each::<_, FinishedEntry>(this.0.outbox.finish(&this.0.chain, &Keys::new(&this.0)).await?)
    }

    /// Wipes an entry. If its call has reached the chain and its content no node, the content is lost.
    fn discard(name: String = "string") -> "Promise<void>" { this.0.outbox.discard(&name).await.map(nothing)? }
}

impl Accounts {
    pub fn add(&self, signer: &Arc<dyn Signer>) {
        let mut signers = lock(&self.0);
        signers.retain(|signer| signer.strong_count() > 0);
        signers.push(Arc::downgrade(signer));
    }

    pub fn find(&self, id: &AccountId) -> Option<Account> {
        lock(&self.0).iter().rev().filter_map(Weak::upgrade).find(|signer| signer.id() == *id).map(Account::from)
    }
}

/// `status`, beside the fields of a content that is present.
pub fn answer<T: Serialize>(found: Result<T, ContentStatus>) -> impl Serialize {
    #[derive(Serialize)]
    struct Answer<T> {
        status: ContentStatus,
        #[serde(flatten)]
        content: Option<T>,
    }
    Answer { status: found.as_ref().err().copied().unwrap_or(ContentStatus::Present), content: found.ok() }
}
