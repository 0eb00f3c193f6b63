//! Holds content from before its call is sent until a node has it for good.
//!
//! The chain takes each content id once, so sending an entry's call again can never store it twice.

mod delivery;
mod entry;
mod kept;

pub(crate) use self::{
    delivery::{Delivery, await_erasure, deliver},
    entry::{Entry, Heading, Intent},
    kept::Kept,
};

use self::entry::{EXTENSION, Found};
use crate::{AccountId, Chain, Error, Home, Result, files};
use cdedit_primitives::{
    ledger::{ContentId, ContentUse},
    pch::ChainId,
};
use std::path::PathBuf;

/// The outbox of a home.
pub struct Outbox<'a> {
    home: &'a Home,
}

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
    /// The command that made it.
    pub about: String,
    /// Its contents.
    pub contents: Vec<ContentId>,
    /// Whether a running command is working on it.
    pub busy: bool,
}

/// What became of an entry that an interrupted command left.
#[derive(Debug)]
#[non_exhaustive]
pub struct Leftover {
    /// The entry's name.
    pub name: String,
    /// The command that made it.
    pub about: String,
    /// What each of its contents now is. After [`Error::Refused`] the entry is gone; after any other
    /// error it stays.
    pub result: Result<Vec<ContentUse>>,
    pub(crate) intent: Intent,
}

impl Home {
    /// This home's outbox.
    pub fn outbox(&self) -> Outbox<'_> {
        Outbox { home: self }
    }
}

impl Outbox<'_> {
    /// The entries whose call may have been sent.
    pub fn list(&self) -> Result<Vec<Waiting>> {
        let mut waiting = Vec::new();
        for path in self.paths()? {
            let (entry, busy) = match Entry::open(&path)? {
                Found::Abandoned(entry) => (Some(*entry), false),
                Found::Busy(file) => (Entry::read(&path, &file)?, true),
                Found::Nothing => continue,
            };
            waiting.extend(entry.map(|entry| {
                let Heading { chain, author, about, .. } = entry.heading.clone();
                Waiting { name: entry.name(), chain, author, about, contents: entry.ids(), busy }
            }));
        }
        Ok(waiting)
    }

    /// Completes what interrupted commands left for this chain, and logs how each entry fared.
    pub async fn finish(&self, chain: &Chain) -> Result<Vec<Leftover>> {
        self.home.watch(chain).await?;
        let mut entries = Vec::new();
        for path in self.paths()? {
            match Entry::open(&path) {
                Ok(Found::Abandoned(entry)) if entry.heading.chain == chain.id() => entries.push(*entry),
                Ok(_) => {}
                Err(error) => log::warn!("{error}"),
            }
        }
        let finish = async |entry: Entry| {
            let (name, about, intent) = (entry.name(), entry.heading.about.clone(), entry.intent);
            let result = delivery::resume(chain, self.home, entry).await;
            match &result {
                Ok(uses) => log::info!("Finished an interrupted `{about}`: {}.", describe(uses)),
                Err(error @ Error::Refused(_)) => log::warn!("An interrupted `{about}` stored nothing. {error}"),
                Err(error) => log::warn!(
                    "An interrupted `{about}` stays in the outbox; `cdedit outbox drop {name}` gives it up. {error}"
                ),
            }
            Leftover { name, about, result, intent }
        };
        Ok(futures::future::join_all(entries.into_iter().map(finish)).await)
    }

    /// Wipes an entry. If its call has reached the chain and its content no node, the content is lost.
    pub fn discard(&self, name: &str) -> Result<()> {
        let path = self.paths()?.into_iter().find(|path| files::stem(path) == name);
        match path.map(|path| Entry::open(&path)).transpose()? {
            Some(Found::Abandoned(entry)) => entry.discard(),
            Some(Found::Busy(_)) => Err(Error::EntryBusy(name.into())),
            Some(Found::Nothing) | None => Err(Error::NoSuchEntry(name.into())),
        }
    }

    /// The name of an entry that an interrupted run of the same command left, and that is unfinished.
    pub(crate) fn abandoned_with(&self, chain: ChainId, intent: Intent) -> Result<Option<String>> {
        let same = |path: PathBuf| match Entry::open(&path) {
            Ok(Found::Abandoned(entry)) if (entry.heading.chain, entry.intent) == (chain, intent) => {
                Some(entry.name())
            }
            _ => None,
        };
        Ok(self.paths()?.into_iter().find_map(same))
    }

    pub(crate) fn start(&self, heading: Heading, request: impl codec::Encode) -> Result<Entry> {
        Entry::create(&self.directory(), heading, request)
    }

    fn directory(&self) -> PathBuf {
        self.home.path().join("outbox")
    }

    fn paths(&self) -> Result<Vec<PathBuf>> {
        files::list(&self.directory(), EXTENSION)
    }
}

fn describe(uses: &[ContentUse]) -> String {
    let first = match uses.first() {
        Some(ContentUse::Record { record, version }) => format!("record {record}, version {version}"),
        Some(ContentUse::Request(request)) => format!("request {request}"),
        None => "nothing to store".into(),
    };
    if uses.len() > 1 { format!("{first}, and {} more", uses.len() - 1) } else { first }
}
