//! What members do, from the first check to finality.

mod audit;
mod blocks;
mod ca;
mod copy;
mod edits;
mod erasure;
mod export;
mod forgetting;
mod holds;
mod import;
mod keys;
mod labelling;
mod premise;
mod reading;
mod receipts;
mod records;
mod replay;
mod requests;
mod retention;
mod safeguards;
mod sealing;
mod search;
mod tokens;
mod upgrade;

pub use self::{
    audit::Audited,
    blocks::BlockEdited,
    ca::KeyIssue,
    copy::PersonalCopy,
    edits::{Change, Edited},
    erasure::Left,
    export::{Examination, Exported, Verification, examine_export, verify_export},
    forgetting::Forgotten,
    import::{Import, ImportOptions, Imported, Rule},
    reading::Reader,
    receipts::{Gathered, read_receipt, read_wipe},
    records::Submitted,
    retention::{Reached, Retention},
    safeguards::Overrides,
    search::{Choice, Findings, Match, Search, Searching, Unsearched},
    upgrade::Upgrade,
};
pub(crate) use erasure::Manner;

use crate::{
    Account, AccountId, Chain, Error, Home, Result,
    chain::{Call, Receipt, View},
    outbox::{self, Entry, Heading, Intent},
    prepare::Preparer,
};
use cdedit_primitives::{
    ledger::{ContentUse, Overview, TokenId},
    pch::PublicParams,
};
use codec::Encode;
use std::{
    collections::BTreeSet,
    path::PathBuf,
    sync::{Mutex, MutexGuard, PoisonError},
};

/// One account at work on one chain.
pub struct Client {
    chain: Chain,
    home: Home,
    account: Account,
    overrides: Overrides,
    /// What interrupted commands were found to have asked for, and what came of it.
    recovered: Mutex<Vec<(Intent, Vec<ContentUse>)>>,
    /// The tokens that were obtained for an edit in progress.
    leased: Mutex<BTreeSet<TokenId>>,
}

/// How content is to be stored.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Storing {
    /// On how many nodes it must be before success is reported. With 0 it is two, where as many are listed.
    pub replicas: u32,
    /// A new file for a copy of the content and its salt, with which its author can later prove
    /// what an erased version said. Of a private record it keeps the envelope.
    pub keep: Option<PathBuf>,
    /// The names, addresses and numbers of those whom it is about. A search finds it by them, also if it is a scan.
    pub about: Vec<String>,
    /// Whether to store no file's name, and to keep no label of the content that it corrects.
    pub unlabelled: bool,
}

impl Client {
    /// Starts work as `account`, and first finishes what is in the home's outbox. If a workflow then
    /// repeats one of those interrupted commands, it reports that one's result and stores nothing more.
    pub async fn start(chain: &Chain, home: &Home, account: Account) -> Result<Self> {
        let leftovers = home.outbox().finish(chain).await?;
        let recovered = leftovers.into_iter().filter_map(|left| Some((left.intent, left.result.ok()?))).collect();
        let client = Self { recovered: Mutex::new(recovered), ..Self::new(chain, home, account) };
        // Their old names would confirm a guess at a file that is about to be erased.
        if let Err(error) = client.migrate_imports().await {
            log::warn!("An earlier import's files keep their names: {error}.");
        }
        Ok(client)
    }

    /// For work that stores no content, and so has nothing to do with the outbox.
    pub(crate) fn new(chain: &Chain, home: &Home, account: Account) -> Self {
        let (overrides, recovered, leased) = Default::default();
        Self { chain: chain.presenting(account.clone()), home: home.clone(), account, overrides, recovered, leased }
    }

    /// Reads for this account, with its keys in the home.
    pub fn reader(&self) -> Reader {
        Reader::new(&self.chain, &self.home)
    }

    /// The connection, which presents this account.
    pub fn chain(&self) -> &Chain {
        &self.chain
    }

    /// The account that signs.
    pub fn id(&self) -> AccountId {
        self.account.id()
    }

    /// Builds this account's calls.
    pub fn preparer(&self) -> Preparer {
        Preparer::new(self.chain.id(), self.id())
    }

    /// Sends any call, and returns once it has succeeded in a final block.
    pub async fn execute(&self, call: Call) -> Result<Receipt> {
        self.chain.execute(&self.account, call).await
    }

    fn start_entry(&self, about: &str, request: impl Encode, storing: &Storing) -> Result<Entry> {
        let (chain, author, replicas) = (self.chain.id(), self.id(), storing.replicas);
        self.home.outbox().start(Heading { chain, author, about: about.into(), replicas }, request)
    }

    /// Ends the filling of an entry. Returns the result of an interrupted run, if this repeats one.
    async fn complete_entry(&self, entry: &mut Entry, storing: &Storing) -> Result<Option<Vec<ContentUse>>> {
        if let Some((_, uses)) = lock(&self.recovered).extract_if(.., |(intent, _)| *intent == entry.intent).next()
        {
            return Ok(Some(uses));
        }
        if let Some(unfinished) = self.home.outbox().abandoned_with(self.chain.id(), entry.intent)? {
            return Err(Error::EntryBusy(unfinished));
        }
        if !entry.ids().is_empty() {
            self.chain.ensure_takes_uploads(entry.has_envelopes).await?;
        }
        storing.keep.as_ref().map_or(Ok(()), |path| entry.keep_evidence(path))?;
        Ok(None)
    }

    async fn deliver(&self, entry: &mut Entry, call: Call) -> Result<Receipt> {
        outbox::deliver(&self.chain, &self.account, entry, call).await?.stored(entry).await
    }
}

/// The parameters under which new hashes are made.
pub(crate) async fn current_params(view: &View, overview: &Overview<AccountId>) -> Result<PublicParams> {
    view.params(overview.epochs.checked_sub(1).ok_or(Error::NoEpoch)?).await?.ok_or(Error::NoEpoch)
}

/// Runs a long computation where it holds up no other task.
pub(crate) async fn compute<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    match tokio::task::spawn_blocking(work).await.map_err(|failure| failure.try_into_panic()) {
        Ok(result) => result,
        Err(Ok(panic)) => std::panic::resume_unwind(panic),
        // The runtime is shutting down, and will drop this task too.
        Err(Err(_)) => std::future::pending().await,
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
