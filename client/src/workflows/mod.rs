//! What members do, from the first check to finality.

mod audit;
mod blocks;
mod edits;
mod envelopes;
mod erasure;
mod export;
mod forgetting;
mod holds;
mod keys;
mod labelling;
mod precondition;
mod preparer;
mod reading;
mod receipts;
mod records;
mod replay;
mod requests;
mod retention;
mod safeguards;
mod search;
mod tokens;
mod verification;

pub use self::{
    audit::Audited,
    blocks::{BlockChange, BlockEdited},
    edits::{Change, Edited},
    erasure::Left,
    export::Exported,
    forgetting::{Forgotten, Plan},
    preparer::{Prepared, Preparer},
    reading::Reader,
    receipts::{Gathered, read_receipt, read_wipe},
    records::{NewRecord, Submitted},
    retention::{Affected, Retention},
    safeguards::Overrides,
    search::{Choice, Findings, Match, Search, Searching, Unsearched},
    verification::{Difference, Verification, verify_export},
};
#[cfg(not(target_family = "wasm"))]
pub(crate) use self::{
    envelopes::Packer,
    erasure::SweepOptions,
    reading::{Fetched, Opened, split},
    records::{LEAST_LOT_ROWS, Packed, all_of},
};

use self::{keys::Trapdoors, tokens::OwnTokens};
use crate::{
    Account, AccountId, Chain, Error, Keystore, Result, RuleError,
    author::Author,
    chain::{Call, Inclusion, Observer, View},
    outbox::{self, Entry, Heading, Leftover, Outbox},
};
use cdedit_primitives::{
    ledger::{ContentUse, Overview},
    pch::PublicParams,
    policy::Policy,
};
use std::sync::{Arc, Mutex};

/// One account at work on one chain. Clones know of each other's tokens, so work can run side by side.
#[derive(Clone)]
pub struct Client {
    pub(crate) chain: Chain,
    pub(crate) outbox: Outbox,
    keystore: Arc<dyn Keystore>,
    pub(crate) account: Account,
    pub(crate) overrides: Overrides,
    tokens: Arc<Mutex<OwnTokens>>,
    /// Only a [`Preparer`] keeps trapdoors beyond the work that they were recovered for.
    trapdoors: Option<Arc<Mutex<Trapdoors>>>,
}

/// How content is to be stored.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Storing {
    /// Who may read a new record beside its owner. With `None` it is public. A correction keeps its record's readers.
    pub readers: Option<Policy>,
    /// How long a submitted record is kept. With `None` it never falls due.
    pub retention: Option<Retention>,
    /// The names, addresses and numbers of those whom it is about. A search finds it by them, also if it is a scan.
    pub about: Vec<String>,
    /// Whether to store no file's name, and to keep no label of the content that it corrects.
    pub unlabelled: bool,
    /// Whether each record that is submitted with others gets a chameleon hash of its own, and none shares a lot's.
    pub separate: bool,
    /// On how many nodes it must be before success is reported. With 0 it is two, where as many are listed.
    pub replicas: u32,
    /// A new file for a copy of the content and its salt, with which its author can later prove
    /// what an erased version said. Of a private record it keeps the envelope.
    #[cfg(not(target_family = "wasm"))]
    pub keep: Option<std::path::PathBuf>,
}

impl Client {
    /// A client that has not yet [finished](Self::finish_outbox) what is in its outbox.
    pub fn new(chain: &Chain, outbox: Outbox, keystore: Arc<dyn Keystore>, account: Account) -> Self {
        let (chain, (overrides, tokens, trapdoors)) = (chain.presenting(account.clone()), Default::default());
        Self { chain, outbox, keystore, account, overrides, tokens, trapdoors }
    }

    /// The same client, whose work `observer` follows.
    pub fn observed_by(self, observer: Arc<dyn Observer>) -> Self {
        Self { chain: self.chain.observed_by(observer), ..self }
    }

    /// Reads for this account, with its keys.
    pub fn reader(&self) -> Reader {
        Reader::with_keys(&self.chain, self.keystore.clone())
    }

    /// The connection, which presents this account.
    pub fn chain(&self) -> &Chain {
        &self.chain
    }

    /// The account that signs.
    pub fn id(&self) -> AccountId {
        self.account.id()
    }

    /// The account, for the calls of [`Chain`].
    pub fn account(&self) -> &Account {
        &self.account
    }

    /// Makes this account's hashes and openings.
    pub fn author(&self) -> Author {
        Author::new(self.chain.id(), self.id())
    }

    /// Sends any call, and returns once it has succeeded in a final block.
    pub async fn execute(&self, call: Call) -> Result<Inclusion> {
        self.chain.execute(&self.account, call).await
    }

    /// Completes what interrupted work has left in the outbox.
    pub async fn finish_outbox(&self) -> Result<Vec<Leftover>> {
        self.outbox.finish(&self.chain, &*self.keystore).await
    }

    /// `request` stands for what the user asked for, other than the contents.
    pub(crate) async fn start_entry(&self, about: &str, request: &[u8], storing: &Storing) -> Result<Entry> {
        let (chain, author, replicas) = (self.chain.id(), self.id(), storing.replicas);
        self.outbox.start(Heading { chain, author, about: about.into(), replicas }, request).await
    }

    /// Ends the filling of an entry. Returns the result of an interrupted run, if this repeats one.
    async fn complete_entry(&self, entry: &mut Entry, _storing: &Storing) -> Result<Option<Vec<ContentUse>>> {
        if !entry.ids().is_empty() {
            if let Some(uses) = self.outbox.earlier_run(&self.chain, &*self.keystore, entry.intent).await? {
                return Ok(Some(uses));
            }
            self.chain.ensure_takes_uploads(entry.has_envelopes).await?;
        }
        #[cfg(not(target_family = "wasm"))]
        _storing.keep.iter().try_for_each(|path| entry.keep_evidence(path))?;
        Ok(None)
    }

    async fn deliver(&self, entry: &mut Entry, call: Call) -> Result<Inclusion> {
        outbox::deliver(&self.chain, &self.account, entry, call).await?.stored(entry).await
    }

    /// Wipes a delivered entry, and waits until the node has erased whatever its call has ended.
    async fn conclude(&self, entry: Entry, inclusion: &Inclusion) -> Result<()> {
        entry.close().await?;
        if inclusion
            .events()
            .any(|event| ["RecordEdited", "RowsErased", "BlockEdited", "RequestClosed"].contains(&&*event.name))
        {
            outbox::await_erasure(&self.chain, inclusion.block().height).await?;
        }
        Ok(())
    }
}

/// The parameters under which new hashes are made.
pub(crate) async fn current_params(view: &View, overview: &Overview<AccountId>) -> Result<PublicParams> {
    view.params(overview.epochs.checked_sub(1).ok_or(RuleError::NoEpoch)?)
        .await?
        .ok_or(Error::Rule(RuleError::NoEpoch))
}
