//! Holds content from before its call is sent until a node has it for good.
//!
//! The chain takes each content id once, so sending an entry's call again can never store it twice.

mod delivery;
mod entry;
mod migration;
#[cfg(test)]
mod tests;

#[cfg(not(target_family = "wasm"))]
pub(crate) use self::delivery::Delivery;
pub(crate) use self::{
    delivery::{await_erasure, deliver},
    entry::{Entry, Heading, Intent},
};

use crate::{
    AccountId, Chain, Error, FileError, Keystore, Result,
    error::AtPath,
    patience::REPETITION,
    storage::{Lock, Storage},
    task::{Instant, lock},
};
use cdedit_primitives::{
    ledger::{Content, ContentId, ContentUse},
    pch::ChainId,
};
use rand::{Rng, rngs::OsRng};
use std::{
    collections::BTreeMap,
    sync::{Arc, Weak},
};
use tokio::sync::Mutex;

const FOLDER: &str = "outbox";
const EXTENSION: &str = ".entry";

/// The outbox in one storage. Clones share what it has finished.
#[derive(Clone)]
pub struct Outbox {
    storage: Arc<dyn Storage>,
    /// What interrupted work was found to have asked for, what came of it, and when. Those who finish take turns with it.
    finished: Arc<Mutex<Vec<Finished>>>,
    /// The entries that this outbox has started, for as long as their work has them. Nobody need try their locks.
    in_use: Arc<std::sync::Mutex<BTreeMap<String, Weak<()>>>>,
}

type Finished = (Intent, Vec<ContentUse>, Instant);

/// An entry that is still in the outbox.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Waiting {
    /// The entry's name.
    pub name: String,
    /// The chain that it is for.
    pub chain: ChainId,
    /// The account that sends it.
    pub author: AccountId,
    /// The action that made it.
    pub about: String,
    /// Its contents.
    pub contents: Vec<ContentId>,
    /// Whether running work has it.
    pub busy: bool,
}

/// What became of an entry that interrupted work left.
#[derive(Debug)]
#[non_exhaustive]
pub struct Leftover {
    /// The entry's name.
    pub name: String,
    /// The action that made it.
    pub about: String,
    /// What each of its contents now is. After a refusal the entry is gone; after any other
    /// error it stays.
    pub result: Result<Vec<ContentUse>>,
}

/// What is under an entry's name.
enum Found {
    /// No work has it, and the caller now holds its lock.
    Abandoned(Box<Entry>),
    Busy,
    /// It is gone, or had no call and has now been wiped.
    Nothing,
}

impl Outbox {
    /// The outbox that `storage` has.
    pub fn new(storage: Arc<dyn Storage>) -> Self {
        Self { storage, finished: Arc::default(), in_use: Arc::default() }
    }

    /// The entries whose call may have been sent.
    pub async fn list(&self) -> Result<Vec<Waiting>> {
        let mut waiting = Vec::new();
        for name in self.names().await? {
            let (entry, busy) = match self.open(&name).await? {
                Found::Abandoned(entry) => (Some(*entry), false),
                Found::Busy => {
                    let bytes = self.storage.read(&file_of(&name)).await?.unwrap_or_default();
                    (Entry::read(self.storage.path(&file_of(&name)), Box::new(bytes))?.ok(), true)
                }
                Found::Nothing => continue,
            };
            waiting.extend(entry.map(|entry| {
                let Heading { chain, author, about, .. } = entry.heading.clone();
                Waiting { name, chain, author, about, contents: entry.ids(), busy }
            }));
        }
        Ok(waiting)
    }

    /// Completes what interrupted work left for this chain, and logs how each entry fared. A call that never reached
    /// the chain is signed by its account among `accounts`.
    pub async fn finish(&self, chain: &Chain, accounts: &dyn Keystore) -> Result<Vec<Leftover>> {
        let mut finished = self.finished.lock().await;
        let (entries, unreadable) = self.abandoned(chain.id()).await?;
        unreadable.iter().for_each(|error| log::warn!("{error}"));
        let finish = |entry: Entry| async move {
            let (name, about, intent) = (entry.name(), entry.heading.about.clone(), entry.intent);
            let result = delivery::resume(chain, accounts, entry).await;
            match &result {
                Ok(uses) => log::info!("Finished an interrupted `{about}`: {}.", describe(uses)),
                Err(error @ Error::Refused(_)) => log::warn!("An interrupted `{about}` stored nothing. {error}"),
                Err(error) => {
                    log::warn!("An interrupted `{about}` stays in the outbox as {name}. {}", error.with_advice())
                }
            }
            (intent, Leftover { name, about, result })
        };
        let outcomes = futures::future::join_all(entries.into_iter().map(finish)).await;
        finished.retain(|(.., when)| when.elapsed() < REPETITION);
        let uses =
            |(intent, left): &(_, Leftover)| Some((*intent, left.result.as_ref().ok()?.clone(), Instant::now()));
        finished.extend(outcomes.iter().filter_map(uses));
        Ok(outcomes.into_iter().map(|(_, leftover)| leftover).collect())
    }

    /// How many entries interrupted work has left for this chain. It reads none that running work has.
    pub async fn count_interrupted(&self, chain: ChainId) -> Result<usize> {
        // Whoever finishes would take an entry for busy while it is counted.
        let _turn = self.finished.lock().await;
        Ok(self.abandoned(chain).await?.0.len())
    }

    /// The contents of an entry that no work has.
    pub async fn contents(&self, name: &str) -> Result<Vec<Content<AccountId>>> {
        self.take(name).await?.contents()
    }

    /// Wipes an entry. If its call has reached the chain and its content no node, the content is lost.
    pub async fn discard(&self, name: &str) -> Result<()> {
        self.take(name).await?.close().await
    }

    async fn take(&self, name: &str) -> Result<Box<Entry>> {
        if !self.names().await?.iter().any(|known| known == name) {
            return Err(FileError::NoSuchEntry(name.into()).into());
        }
        match self.open(name).await? {
            Found::Abandoned(entry) => Ok(entry),
            Found::Busy => Err(FileError::EntryBusy(name.into()).into()),
            Found::Nothing => Err(FileError::NoSuchEntry(name.into()).into()),
        }
    }

    /// What an interrupted run of the same work has stored, if there was one. That is finished first.
    pub(crate) async fn earlier_run(
        &self,
        chain: &Chain,
        accounts: &dyn Keystore,
        intent: Intent,
    ) -> Result<Option<Vec<ContentUse>>> {
        for is_last_look in [false, true] {
            let mut finished = self.finished.lock().await;
            if let Some(nth) =
                finished.iter().position(|(of, _, when)| *of == intent && when.elapsed() < REPETITION)
            {
                return Ok(Some(finished.swap_remove(nth).1));
            }
            let (entries, _) = self.abandoned(chain.id()).await?;
            let same = entries.into_iter().find(|entry| entry.intent == intent).map(|entry| entry.name());
            match same {
                Some(name) if is_last_look => return Err(FileError::EntryBusy(name).into()),
                Some(_) => drop(finished),
                None => break,
            }
            self.finish(chain, accounts).await?;
        }
        Ok(None)
    }

    pub(crate) async fn start(&self, heading: Heading, request: &[u8]) -> Result<Entry> {
        loop {
            let name = format!("{:016x}", OsRng.r#gen::<u64>());
            // Another process may have come upon the empty file first.
            if let Lock::Held(file) = self.storage.lock(&file_of(&name), true).await? {
                let entry = Entry::create(self.storage.path(&file_of(&name)), file, heading, request)?;
                let mut in_use = lock(&self.in_use);
                in_use.retain(|_, entry| entry.strong_count() > 0);
                in_use.insert(name, Arc::downgrade(&entry.life));
                return Ok(entry);
            }
        }
    }

    pub(crate) fn storage(&self) -> &dyn Storage {
        &*self.storage
    }

    /// This chain's entries that no work has, with their locks, and the error of each entry that cannot be read.
    async fn abandoned(&self, chain: ChainId) -> Result<(Vec<Entry>, Vec<Error>)> {
        let (mut entries, mut unreadable) = (Vec::new(), Vec::new());
        for name in self.names().await? {
            match self.open(&name).await {
                Ok(Found::Abandoned(entry)) if entry.heading.chain == chain => entries.push(*entry),
                other => unreadable.extend(other.err()),
            }
        }
        Ok((entries, unreadable))
    }

    async fn open(&self, name: &str) -> Result<Found> {
        if lock(&self.in_use).get(name).is_some_and(|entry| entry.strong_count() > 0) {
            return Ok(Found::Busy);
        }
        let path = self.storage.path(&file_of(name));
        Ok(match self.storage.lock(&file_of(name), false).await? {
            Lock::Held(file) => match Entry::read(path.clone(), file)? {
                Ok(entry) => Found::Abandoned(entry.into()),
                Err(mut unsent) => unsent.wipe().await.at("wipe", &path).map(|()| Found::Nothing)?,
            },
            Lock::Busy => Found::Busy,
            Lock::Missing => Found::Nothing,
        })
    }

    async fn names(&self) -> Result<Vec<String>> {
        let files = self.storage.list(FOLDER).await?;
        Ok(files.iter().filter_map(|file| Some(file.strip_suffix(EXTENSION)?.into())).collect())
    }
}

fn file_of(name: &str) -> String {
    format!("{FOLDER}/{name}{EXTENSION}")
}

fn describe(uses: &[ContentUse]) -> String {
    let first = match uses.first() {
        Some(ContentUse::Record { record, version }) => format!("record {record}, version {version}"),
        Some(ContentUse::Request(request)) => format!("request {request}"),
        None => "nothing to store".into(),
    };
    if uses.len() > 1 { format!("{first}, and {} more", uses.len() - 1) } else { first }
}
