//! Reading records and proposals, private ones too.

use super::{compute, lock};
use crate::{
    AccountId, Chain, Error, Home, Result, Source,
    chain::{ContentStatus, View},
    outbox::Kept,
};
use cdedit_primitives::{
    envelope::{self, Audience, Envelope, Opener},
    keyring::KeyFile,
    ledger::*,
    pch::PublicParams,
    policy::Policy,
    workflows::patience,
};
use cdedit_search::labels::Labels;
use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
    time::Duration,
};
use tokio::{
    sync::OnceCell,
    time::{Instant, sleep},
};

pub(super) const POLL: Duration = Duration::from_millis(100);

/// Reads for the account that a connection [presents](Chain::presenting), with that account's keys in a home.
///
/// It decrypts each capsule once, so keep one for many records. Plaintext goes nowhere but to the caller.
pub struct Reader {
    pub(super) chain: Chain,
    home: Home,
    current: OnceCell<Arc<Mutex<Opener>>>,
    /// The keys that newer ones have replaced. They may cover an epoch that those do not.
    archived: OnceCell<Arc<Mutex<Opener>>>,
    params: Mutex<BTreeMap<u32, Arc<PublicParams>>>,
}

/// A content as the node has it, with whose it is.
pub(super) struct Fetched {
    pub content: Content<AccountId>,
    pub owner: AccountId,
    pub readers: Option<Policy>,
}

impl Reader {
    /// No account or key is looked for until a content needs one.
    pub fn new(chain: &Chain, home: &Home) -> Self {
        let (current, archived, params) = Default::default();
        Self { chain: chain.clone(), home: home.clone(), current, archived, params }
    }

    /// A record's final content, checked against the id that the chain has for it.
    pub async fn read(&self, record: RecordId) -> Result<Vec<u8>> {
        Ok(self.read_labelled(record).await?.1)
    }

    /// The same, with its labels.
    pub async fn read_labelled(&self, record: RecordId) -> Result<(Labels, Vec<u8>)> {
        split(self.open(self.chain.fetch_record(record).await?).await?)
    }

    /// The labels and the bytes of a record as `view` has it, which need not be final.
    pub(super) async fn read_in(
        &self,
        view: &View,
        id: RecordId,
        record: &Record<AccountId>,
    ) -> Result<(Labels, Vec<u8>)> {
        let (content, deadline) = (content_of(id, record)?, Instant::now() + patience::REPLICATION);
        loop {
            match self.chain.fetch(view, (id, record.owner), content).await? {
                Ok(fetched) => return split(self.open(fetched).await?),
                Err(ContentStatus::Missing) if Instant::now() < deadline => sleep(POLL).await,
                Err(_) => return Err(Error::Missing(Target::Record(id).to_string())),
            }
        }
    }

    /// The content that a request proposes. `None` if it asks for erasure.
    pub async fn proposal(&self, id: RequestId, request: &OwnerRequest<AccountId>) -> Result<Option<Vec<u8>>> {
        Ok(self.labelled_proposal(id, request).await?.map(|(_, bytes)| bytes))
    }

    /// The same, with its labels.
    pub async fn labelled_proposal(
        &self,
        id: RequestId,
        request: &OwnerRequest<AccountId>,
    ) -> Result<Option<(Labels, Vec<u8>)>> {
        let Some(fetched) = self.chain.fetch_proposal(id, request).await? else { return Ok(None) };
        split(self.open(fetched).await?).map(Some)
    }

    /// The content on one line, from 1, of a file that [`Storing::keep`](crate::Storing::keep) has made. The ledger
    /// must know its id.
    pub async fn read_kept(&self, file: Source, line: u64) -> Result<Vec<u8>> {
        let path = file.name().to_owned();
        let Kept { content, private } = Kept::read(file, line, self.chain.id())?;
        if self.chain.finalized().await?.contents(&[content.id()]).await? == [None] {
            let cause =
                format_args!("line {line} has a content that the ledger never had, so it is evidence of nothing");
            return Err(Error::damaged(&path, cause));
        }
        let (owner, readers) = private.map_or((content.author, None), |(owner, readers)| (owner, Some(readers)));
        Ok(split(self.open(Fetched { content, owner, readers }).await?)?.1)
    }

    /// A content out of its envelope, with its labels still on it.
    pub(super) async fn open(&self, Fetched { content, owner, readers }: Fetched) -> Result<Vec<u8>> {
        let Some(readers) = readers else { return Ok(content.bytes) };
        let (chain, account) = (self.chain.id(), self.chain.bearer().await?.id());
        let params = self.params(Envelope::parse(&content.bytes)?.epoch()).await?;
        let sealed = Arc::new((params, Audience::new(chain, &owner, readers.clone()), content));
        let open_with = |opener: &Arc<Mutex<Opener>>| {
            let (opener, sealed) = (opener.clone(), sealed.clone());
            compute(move || lock(&opener).open(&sealed.0, &sealed.1, &sealed.2.author, &sealed.2.bytes))
        };
        let opener = |files: Vec<KeyFile>| Arc::new(Mutex::new(Opener::new(files)));

        let current = self.current.get_or_try_init(async || self.home.key_files(chain, &account).map(opener));
        let failure = match open_with(current.await?).await {
            Err(failure @ (envelope::Error::NoKeyForEpoch(_) | envelope::Error::NotAReader)) => failure,
            opened => return Ok(opened?),
        };
        let archived = self.archived.get_or_init(async || opener(self.home.archived_key_files(chain, &account)));
        open_with(archived.await).await.map_err(|_| match failure {
            envelope::Error::NoKeyForEpoch(_) if self.home.has_key(chain, &account) => failure.into(),
            _ => Error::NoReadingKey { account, readers: readers.to_string(), is_owner: account == owner },
        })
    }

    async fn params(&self, epoch: u32) -> Result<Arc<PublicParams>> {
        if let Some(known) = lock(&self.params).get(&epoch) {
            return Ok(known.clone());
        }
        let params = self.chain.best().await?.params(epoch).await?.ok_or(envelope::Error::Malformed)?;
        Ok(lock(&self.params).entry(epoch).or_insert(Arc::new(params)).clone())
    }
}

impl Chain {
    /// A public record's final content, checked against the id that the chain has for it. A private one
    /// takes a [`Reader`].
    pub async fn read(&self, record: RecordId) -> Result<Vec<u8>> {
        self.fetch_record(record).await?.public(record)
    }

    /// The content that a request proposes for a public record. `None` if it asks for erasure.
    pub async fn proposal(&self, id: RequestId, request: &OwnerRequest<AccountId>) -> Result<Option<Vec<u8>>> {
        self.fetch_proposal(id, request).await?.map(|fetched| fetched.public(request.record)).transpose()
    }

    /// Waits until the node has a proposed content, and does not read it.
    pub(super) async fn await_proposal(&self, id: RequestId, content: ContentId) -> Result<()> {
        let deadline = Instant::now() + patience::PROPOSAL;
        loop {
            match self.content_status(&[content]).await?[0] {
                ContentStatus::Present => return Ok(()),
                ContentStatus::Syncing => return Err(Error::Syncing),
                ContentStatus::Erased => return Err(Error::RequestNotOpen(id)),
                _ if Instant::now() < deadline => sleep(POLL).await,
                _ => return Err(Error::Missing(format!("request {id}"))),
            }
        }
    }

    async fn fetch_record(&self, record: RecordId) -> Result<Fetched> {
        let deadline = Instant::now() + patience::REPLICATION;
        loop {
            let view = self.finalized().await?;
            let found = view.record(record).await?;
            match self.fetch(&view, (record, found.owner), content_of(record, &found)?).await? {
                Ok(fetched) => return Ok(fetched),
                // An edit has just become final, the content is still replicating, or the node has just started.
                Err(_) if Instant::now() < deadline => sleep(POLL).await,
                Err(ContentStatus::Syncing) => return Err(Error::Syncing),
                Err(_) => return Err(Error::Missing(Target::Record(record).to_string())),
            }
        }
    }

    async fn fetch_proposal(&self, id: RequestId, request: &OwnerRequest<AccountId>) -> Result<Option<Fetched>> {
        let Some(content) = request.outcome.content(&request.owner) else { return Ok(None) };
        self.await_proposal(id, content).await?;
        match self.fetch(&self.best().await?, (request.record, request.owner), content).await? {
            Ok(fetched) => Ok(Some(fetched)),
            Err(ContentStatus::Erased) => Err(Error::RequestNotOpen(id)),
            Err(_) => Err(Error::Missing(format!("request {id}"))),
        }
    }

    async fn fetch(
        &self,
        view: &View,
        (record, owner): (RecordId, AccountId),
        id: ContentId,
    ) -> Result<Result<Fetched, ContentStatus>> {
        let (readers, content) = futures::join!(view.readers_of(record), self.get_content(&id));
        match (readers?, content) {
            (Some(readers), Err(Error::Withheld { account, .. })) => {
                Err(Error::NotAReader { record, readers: readers.to_string(), account })
            }
            (readers, content) => Ok(content?.map(|content| Fetched { content, owner, readers })),
        }
    }
}

impl Fetched {
    fn public(self, record: RecordId) -> Result<Vec<u8>> {
        if self.readers.is_some() { Err(Error::Private(record)) } else { Ok(split(self.content.bytes)?.1) }
    }
}

fn content_of(id: RecordId, record: &Record<AccountId>) -> Result<ContentId> {
    match record.state {
        RecordState::Live(content) => Ok(content),
        RecordState::Erased => Err(Error::Erased(id)),
        RecordState::Removed => Err(Error::Removed(id)),
    }
}

/// A content's labels, and the user's bytes.
fn split(mut content: Vec<u8>) -> Result<(Labels, Vec<u8>)> {
    let (labels, bytes) = Labels::split(&content)?;
    content.drain(..content.len() - bytes.len());
    Ok((labels, content))
}
