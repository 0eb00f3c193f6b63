//! Finding a person in all the content that an account may read. The node sees a reader of everything, and no text.

use super::{
    Reader,
    reading::{Fetched, POLL},
};
use crate::{
    AccountId, Chain, Error, Result,
    chain::{ContentStatus, Lookup, PAGE, View, pages_from},
};
use cdedit_primitives::{
    envelope::Envelope,
    ledger::*,
    search::Query,
    workflows::{
        patience,
        search::{Spot, Tally},
    },
};
use futures::future::try_join_all;
use std::collections::BTreeSet;
use tokio::time::{Instant, sleep};
use zeroize::Zeroizing;

pub use cdedit_primitives::workflows::search::{Obstacle, Unsearched};

/// A content that has the text.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// Its record.
    pub record: RecordId,
    /// That record's version.
    pub version: Version,
    /// That record's owner.
    pub owner: AccountId,
    /// The request that proposes it, if it is not the record's own.
    pub request: Option<RequestId>,
    /// The text among its neighbours.
    pub excerpt: String,
}

/// What a search has found, by record.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The contents that have the text.
    pub matches: Vec<Match>,
    /// Those that could not be searched.
    pub unsearched: Vec<Unsearched>,
    /// How many were.
    pub searched: u64,
}

/// What a search tells as it goes.
#[non_exhaustive]
pub enum Searching<'a> {
    /// So many of all the records are done.
    Progress(u64, u64),
    /// A match, with all of its content.
    Found(&'a Match, &'a [u8]),
}

/// A content that the ledger has as live.
#[derive(Clone, Copy)]
struct Place {
    content: ContentId,
    record: RecordId,
    version: Version,
    owner: AccountId,
    request: Option<RequestId>,
}

struct Search<'a, Listener> {
    reader: &'a Reader,
    query: &'a Query,
    listener: Listener,
    matches: Vec<Match>,
    tally: Tally,
    /// What the node lacked: it may be on its way, or an edit may have replaced it.
    lacking: Vec<Place>,
}

impl Findings {
    /// The records whose own content matches.
    pub fn records(&self) -> BTreeSet<RecordId> {
        self.matches.iter().filter(|found| found.request.is_none()).map(|found| found.record).collect()
    }

    /// The requests whose proposed content matches.
    pub fn requests(&self) -> BTreeSet<RequestId> {
        self.matches.iter().filter_map(|found| found.request).collect()
    }

    /// The records of which any content was not searched.
    pub fn unsearched_records(&self) -> BTreeSet<RecordId> {
        self.unsearched.iter().map(|content| content.record).collect()
    }
}

/// Prints no excerpt: content must never reach a log.
impl std::fmt::Debug for Match {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Match")
            .field("record", &self.record)
            .field("request", &self.request)
            .finish_non_exhaustive()
    }
}

impl Reader {
    /// Searches all live and proposed content that is final. It holds a few replies of the node at a time.
    pub async fn find(&self, query: &Query) -> Result<Findings> {
        self.find_with(query, |_| Ok(())).await
    }

    /// The same, and tells `listener` as it goes. An error of that ends it.
    pub async fn find_with(
        &self,
        query: &Query,
        listener: impl FnMut(Searching) -> Result<()>,
    ) -> Result<Findings> {
        let (matches, tally, lacking) = Default::default();
        let mut search = Search { reader: self, query, listener, matches, tally, lacking };
        let start = |view: View| async move { Ok((view.overview().await?.records, proposals(&view).await?)) };
        let (total, proposed) = self.chain.read_final(start).await?;
        (search.listener)(Searching::Progress(0, total))?;
        // Proposals first, since one that is fulfilled meanwhile turns into a record's content.
        for page in proposed.chunks(PAGE as usize) {
            search.look_at(page, Vec::new()).await?;
        }
        let mut done = 0;
        while done < total {
            let pages = pages_from(done..total).map(|(first, count)| begin_page(&self.chain, first, count));
            for (places, lookups) in try_join_all(pages).await? {
                search.look_at(&places, lookups).await?;
                done = total.min(done + u64::from(PAGE));
                (search.listener)(Searching::Progress(done, total))?;
            }
        }
        search.look_again().await?;

        let Search { mut matches, tally, .. } = search;
        if tally.lacks_field(query.has_field()) {
            log::warn!("No content that was searched has this field. Check its name, or search without one.");
        }
        matches.sort_by_key(|found| (found.record, found.request));
        Ok(Findings { matches, unsearched: tally.unsearched(), searched: tally.searched() })
    }
}

impl Place {
    fn of_record((record, Record { state, version, owner, .. }): (RecordId, Record<AccountId>)) -> Option<Self> {
        Some(Self { content: state.content()?, record, version, owner, request: None })
    }

    fn spot(&self) -> Spot {
        (self.record, self.request)
    }
}

async fn proposals(view: &View) -> Result<Vec<Place>> {
    let place = |(id, OwnerRequest { owner, record, version, outcome, .. }): (_, OwnerRequest<AccountId>)| {
        Some(Place { content: outcome.content(&owner)?, record, version, owner, request: Some(id) })
    };
    Ok(view.all_requests().await?.into_iter().filter_map(place).collect())
}

/// The live contents of a page of records, and as many of them as one reply has.
async fn begin_page(chain: &Chain, first: RecordId, count: u32) -> Result<(Vec<Place>, Vec<Lookup>)> {
    // Nodes prune old state, so each page is read in a new block.
    let records = chain.read_final(|view| async move { view.records(first, count).await }).await?;
    let places = Vec::from_iter(records.into_iter().filter_map(Place::of_record));
    let lookups = look_up(chain, &places).await?;
    Ok((places, lookups))
}

async fn look_up(chain: &Chain, places: &[Place]) -> Result<Vec<Lookup>> {
    match &Vec::from_iter(places.iter().map(|place| place.content))[..] {
        [] => Ok(Vec::new()),
        ids => chain.get_contents(ids).await,
    }
}

impl<Listener: FnMut(Searching) -> Result<()>> Search<'_, Listener> {
    /// `lookups` are those of the first places, if any have been made.
    async fn look_at(&mut self, mut places: &[Place], mut lookups: Vec<Lookup>) -> Result<()> {
        let chain = &self.reader.chain;
        while !places.is_empty() {
            if lookups.is_empty() {
                lookups = look_up(chain, places).await?;
            }
            let answered;
            (answered, places) = places.split_at(lookups.len());
            let sealed = answered.iter().zip(&lookups).filter_map(|(place, lookup)| match lookup {
                Some(Ok(content)) => Envelope::parse(&content.bytes).is_ok().then_some(place.record),
                _ => None,
            });
            let readers = match &Vec::from_iter(sealed)[..] {
                [] => Default::default(),
                sealed => chain.read_final(|view| async move { view.readers_among(sealed).await }).await?,
            };
            for (place, lookup) in answered.iter().zip(lookups.drain(..)) {
                match lookup {
                    None => self.tally.pass(place.spot(), Obstacle::Restricted),
                    Some(Err(ContentStatus::Syncing)) => return Err(Error::Syncing),
                    Some(Err(_)) => self.lacking.push(*place),
                    Some(Ok(content)) => {
                        let readers = readers.get(&place.record).cloned();
                        self.examine(place, Fetched { content, owner: place.owner, readers }).await?
                    }
                }
            }
        }
        Ok(())
    }

    async fn examine(&mut self, place: &Place, fetched: Fetched) -> Result<()> {
        let bytes = match self.reader.open(fetched).await {
            Err(Error::NoReadingKey { .. } | Error::Envelope(_)) => {
                self.tally.pass(place.spot(), Obstacle::Restricted);
                return Ok(());
            }
            bytes => Zeroizing::new(bytes?),
        };
        if let Some(excerpt) = self.tally.see(place.spot(), self.query.search(&bytes)) {
            let Place { record, version, owner, request, .. } = *place;
            let found = Match { record, version, owner, request, excerpt };
            (self.listener)(Searching::Found(&found, &bytes))?;
            self.matches.push(found);
        }
        Ok(())
    }

    /// Searches what has come, or has taken the place of what was lacking. The rest is missing.
    async fn look_again(&mut self) -> Result<()> {
        let deadline = Instant::now() + patience::REPLICATION;
        while !self.lacking.is_empty() && Instant::now() < deadline {
            sleep(2 * POLL).await;
            let (view, lacking) = (self.reader.chain.finalized().await?, std::mem::take(&mut self.lacking));
            let requests = BTreeSet::from_iter(lacking.iter().filter_map(|place| place.request));
            let records = lacking.iter().filter(|place| place.request.is_none()).map(|place| place.record);
            let mut places = proposals(&view).await?;
            places.retain(|place| place.request.is_some_and(|id| requests.contains(&id)));
            places.extend(view.records_among(&records.collect()).await?.into_iter().filter_map(Place::of_record));
            for page in places.chunks(PAGE as usize) {
                self.look_at(page, Vec::new()).await?;
            }
        }
        self.lacking.iter().for_each(|place| self.tally.pass(place.spot(), Obstacle::Missing));
        Ok(())
    }
}
