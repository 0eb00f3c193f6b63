//! Reading records and proposals, private ones too.

use crate::{
    AccountId, Chain, ContentError, Error, InputError, KeyError, Keystore, Result, SharedOpener,
    chain::{ContentStatus, Lookup, View},
    patience,
    task::{Instant, compute, lock, sleep},
};
use cdedit_primitives::{
    envelope::{self, Audience, Envelope},
    ledger::*,
    pch::PublicParams,
    policy::Policy,
};
use cdedit_search::labels::Labels;
use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, OnceLock},
    time::Duration,
};
use tokio::sync::OnceCell;
use zeroize::Zeroizing;

pub(super) const POLL: Duration = Duration::from_millis(100);

/// Reads for the account that a connection [presents](Chain::presenting), with that account's keys.
///
/// It decrypts each capsule once, so keep one for many records. Plaintext goes nowhere but to the caller.
#[derive(Clone)]
pub struct Reader {
    pub(crate) chain: Chain,
    keys: Arc<Keys>,
}

struct Keys {
    store: Arc<dyn Keystore>,
    current: OnceCell<Vec<SharedOpener>>,
    /// The keys that newer ones have replaced. They may cover an epoch that those do not.
    archived: OnceLock<Vec<SharedOpener>>,
    params: Mutex<BTreeMap<u32, Arc<PublicParams>>>,
}

/// A content as the node has it, with whose it is.
pub(crate) struct Fetched {
    pub content: Content<AccountId>,
    pub owner: AccountId,
    pub readers: Option<Policy>,
}

/// What an account has of one of many contents.
pub(crate) enum Opened {
    /// With its labels still on it.
    Plain(Zeroizing<Vec<u8>>),
    /// The node keeps it from the account, or no key of the account opens it.
    Restricted,
    Erased,
    Missing,
}

/// A content's labels, and the user's bytes.
type Labelled = (Labels, Vec<u8>);

impl Reader {
    /// No account or key is looked for until a content needs one.
    pub fn with_keys(chain: &Chain, store: Arc<dyn Keystore>) -> Self {
        let (current, archived, params) = Default::default();
        Self { chain: chain.clone(), keys: Arc::new(Keys { store, current, archived, params }) }
    }

    /// A record's final content, checked against the id that the chain has for it.
    pub async fn read(&self, record: RecordId) -> Result<Vec<u8>> {
        Ok(self.read_labelled(record).await?.1)
    }

    /// The same, with its labels.
    pub async fn read_labelled(&self, id: RecordId) -> Result<Labelled> {
        // An edit may just have become final, so each try looks at the record anew.
        let try_final = || async move {
            let view = self.chain.latest_final().await?;
            let record = view.record(id).await?;
            self.get_in(&view, (id, record.owner), content_of(id, &record)?).await
        };
        awaiting(id, Instant::now(), try_final).await
    }

    /// The content that an open request proposes, with its labels. `None` if it asks for erasure.
    pub async fn proposal(&self, id: RequestId) -> Result<Option<Labelled>> {
        let view = self.chain.latest().await?;
        let OwnerRequest { owner, record, outcome, .. } = view.open_request(id).await?;
        let Some(content) = outcome.content(&owner) else { return Ok(None) };
        self.chain.await_proposal(id, content).await?;
        self.get_in(&view, (record, owner), content).await?.map(Some).map_err(|status| lacking_proposal(id, status))
    }

    /// One content that a record has, had or is asked to have, or why the node has none. It does not wait.
    pub async fn get(&self, record: RecordId, content: ContentId) -> Result<Result<Labelled, ContentStatus>> {
        let view = self.chain.latest().await?;
        self.get_in(&view, (record, view.record(record).await?.owner), content).await
    }

    /// The content of a record as `view` has it, which need not be final. `seen` is when the view was taken, so that work on
    /// many missing contents waits only once.
    pub(super) async fn read_in(
        &self,
        view: &View,
        id: RecordId,
        record: &Record<AccountId>,
        seen: Instant,
    ) -> Result<Labelled> {
        let content = content_of(id, record)?;
        awaiting(id, seen, || self.get_in(view, (id, record.owner), content)).await
    }

    async fn get_in(
        &self,
        view: &View,
        (record, owner): (RecordId, AccountId),
        id: ContentId,
    ) -> Result<Result<Labelled, ContentStatus>> {
        let (readers, content) = futures::join!(view.readers_of(record), self.chain.get_content(&id));
        match (readers?, content) {
            (Some(readers), Err(Error::Content(ContentError::Withheld { account, .. }))) => {
                Err(ContentError::NotAReader { record, readers: readers.to_string(), account }.into())
            }
            (readers, content) => match content? {
                Ok(content) => split(self.open(Fetched { content, owner, readers }).await?).map(Ok),
                Err(status) => Ok(Err(status)),
            },
        }
    }

    /// Opens what the node has given of the contents of these records, each with its owner.
    pub(crate) async fn open_each(
        &self,
        records: Vec<(RecordId, AccountId)>,
        lookups: Vec<Lookup>,
    ) -> Result<Vec<Opened>> {
        let is_sealed =
            |lookup: &Lookup| matches!(lookup, Some(Ok(content)) if Envelope::parse(&content.bytes).is_ok());
        let sealed = records.iter().zip(&lookups).filter(|(_, lookup)| is_sealed(lookup)).map(|((id, _), _)| *id);
        let readers = match &Vec::from_iter(sealed)[..] {
            [] => BTreeMap::new(),
            sealed => self.chain.latest_final().await?.readers_among(sealed).await?,
        };
        let (mut opened, mut sealed) = (Vec::with_capacity(lookups.len()), Vec::new());
        for ((record, owner), lookup) in records.into_iter().zip(lookups) {
            let next = match (lookup, readers.get(&record)) {
                (None, _) => Opened::Restricted,
                (Some(Err(ContentStatus::Syncing)), _) => return Err(ContentError::Syncing.into()),
                (Some(Err(ContentStatus::Erased)), _) => Opened::Erased,
                (Some(Err(_)), _) => Opened::Missing,
                (Some(Ok(content)), None) => Opened::Plain(content.bytes.into()),
                (Some(Ok(content)), Some(policy)) => {
                    sealed.push((opened.len(), (content, owner, policy.clone())));
                    Opened::Restricted
                }
            };
            opened.push(next);
        }
        let (places, envelopes): (Vec<_>, _) = sealed.into_iter().unzip();
        for (place, bytes) in places.into_iter().zip(self.open_envelopes(envelopes).await?) {
            match bytes {
                Err(Error::Key(KeyError::NoReadingKey { .. }) | Error::Envelope(_)) => {}
                bytes => opened[place] = Opened::Plain(bytes?.into()),
            }
        }
        Ok(opened)
    }

    /// A content out of its envelope, with its labels still on it.
    pub(crate) async fn open(&self, Fetched { content, owner, readers }: Fetched) -> Result<Vec<u8>> {
        let Some(readers) = readers else { return Ok(content.bytes) };
        self.open_envelopes(vec![(content, owner, readers)]).await?.remove(0)
    }

    /// Opens envelopes, each with its record's owner and readers, in one turn of another thread.
    async fn open_envelopes(
        &self,
        envelopes: Vec<(Content<AccountId>, AccountId, Policy)>,
    ) -> Result<Vec<Result<Vec<u8>>>> {
        if envelopes.is_empty() {
            return Ok(Vec::new());
        }
        let (chain, account) = (self.chain.id(), self.chain.presented().await?.id());
        let mut sealed = Vec::new();
        for (content, owner, readers) in envelopes {
            let params = match Envelope::parse(&content.bytes).map(|envelope| envelope.epoch()) {
                Ok(epoch) => self.params(epoch).await?.ok_or(envelope::Error::Malformed),
                Err(error) => Err(error),
            };
            sealed.push((params, content, owner, readers));
        }
        let Keys { store, current, .. } = &*self.keys;
        let current = current.get_or_try_init(|| async { store.openers(chain, &account) }).await?.clone();
        let keys = self.keys.clone();
        let open = move |(params, content, owner, readers): (Result<Arc<_>, envelope::Error>, _, _, Policy)| {
            let (params, audience) = (params?, Audience::new(chain, &owner, readers.clone()));
            let failure = match open_with_any(&current, &params, &audience, &content) {
                Err(failure @ (envelope::Error::NoKeyForEpoch(_) | envelope::Error::NotAReader)) => failure,
                opened => return Ok(opened?),
            };
            let archived = keys.archived.get_or_init(|| keys.store.archived_openers(chain, &account));
            open_with_any(archived, &params, &audience, &content).map_err(|_| match failure {
                envelope::Error::NoKeyForEpoch(_) => failure.into(),
                _ => Error::Key(KeyError::NoReadingKey {
                    account,
                    readers: readers.to_string(),
                    is_owner: account == owner,
                }),
            })
        };
        Ok(compute(move || sealed.into_iter().map(open).collect()).await)
    }

    async fn params(&self, epoch: u32) -> Result<Option<Arc<PublicParams>>> {
        if let Some(known) = lock(&self.keys.params).get(&epoch) {
            return Ok(Some(known.clone()));
        }
        let params = self.chain.latest().await?.params(epoch).await?;
        Ok(params.map(|params| lock(&self.keys.params).entry(epoch).or_insert(Arc::new(params)).clone()))
    }
}

impl Chain {
    /// Waits until the node has a proposed content, and does not read it.
    pub(super) async fn await_proposal(&self, id: RequestId, content: ContentId) -> Result<()> {
        let deadline = Instant::now() + patience::PROPOSAL;
        loop {
            match self.content_status(&[content]).await?[0] {
                ContentStatus::Present => return Ok(()),
                ContentStatus::Missing | ContentStatus::Unknown if Instant::now() < deadline => sleep(POLL).await,
                status => return Err(lacking_proposal(id, status)),
            }
        }
    }
}

/// Asks again for a while after `since`, as the content may still be replicating, or the node may have just started.
async fn awaiting<Get>(record: RecordId, since: Instant, get: impl Fn() -> Get) -> Result<Labelled>
where
    Get: Future<Output = Result<Result<Labelled, ContentStatus>>>,
{
    let deadline = since + patience::REPLICATION;
    loop {
        let is_last = Instant::now() >= deadline;
        match get().await? {
            Ok(content) => return Ok(content),
            Err(_) if !is_last => sleep(POLL).await,
            Err(ContentStatus::Syncing) => return Err(ContentError::Syncing.into()),
            Err(_) => return Err(ContentError::Missing(Target::Record(record).to_string()).into()),
        }
    }
}

/// Without keys, the account is no reader.
fn open_with_any(
    openers: &[SharedOpener],
    params: &PublicParams,
    audience: &Audience,
    envelope: &Content<AccountId>,
) -> Result<Vec<u8>, envelope::Error> {
    let mut failure = envelope::Error::NotAReader;
    for opener in openers {
        match lock(opener).open(params, audience, &envelope.author, &envelope.bytes) {
            Err(unfit @ (envelope::Error::NoKeyForEpoch(_) | envelope::Error::NotAReader)) => failure = unfit,
            opened => return opened,
        }
    }
    Err(failure)
}

fn lacking_proposal(request: RequestId, status: ContentStatus) -> Error {
    match status {
        ContentStatus::Syncing => Error::Content(ContentError::Syncing),
        ContentStatus::Erased => Error::Input(InputError::RequestNotOpen { request, status: None }),
        _ => Error::Content(ContentError::Missing(format!("request {request}"))),
    }
}

fn content_of(id: RecordId, record: &Record<AccountId>) -> Result<ContentId> {
    match record.state {
        RecordState::Live(content) => Ok(content),
        RecordState::Erased => Err(ContentError::Erased(id).into()),
        RecordState::Removed => Err(ContentError::Removed(id).into()),
    }
}

pub(crate) fn split(mut content: Vec<u8>) -> Result<Labelled> {
    let (labels, bytes) = Labels::split(&content)?;
    content.drain(..content.len() - bytes.len());
    Ok((labels, content))
}

#[cfg(test)]
#[tokio::test]
async fn a_content_that_was_missing_all_along_is_asked_for_once() {
    let tries = std::cell::Cell::new(0);
    let get = || async { Ok(Err(ContentStatus::Missing)).inspect(|_| tries.set(tries.get() + 1)) };
    let answer = awaiting(7, Instant::now() - patience::REPLICATION, get).await;
    assert!(matches!(answer, Err(Error::Content(ContentError::Missing(_)))) && tries.get() == 1);
}
