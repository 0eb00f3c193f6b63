//! Finding a person in all the content that an account may read. The node sees a reader of everything, and no text.

mod findings;
mod places;

pub use self::findings::{Choice, Findings, Match, Unsearched};
pub(super) use self::places::{Location, live_among};

use super::{
    Reader,
    reading::{Opened, POLL},
};
use crate::{
    Chain, InputError, Result,
    chain::{LONG_PAGE, Lookup, PAGE, View, pages_from},
    patience,
    task::{self, Instant, compute_each, sleep},
};
use cdedit_primitives::ledger::*;
use cdedit_search::{Document, Obstacle, Query, Tally, Verdict, labels::Labels};
use futures::future::try_join_all;
use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};
use zeroize::Zeroizing;

/// What a search tells as it goes.
#[non_exhaustive]
pub enum Searching<'a> {
    /// So many of all the records are done.
    Progress(u64, u64),
    /// A match, with all of its bytes.
    Found(&'a Match, &'a [u8]),
}

type Listener<'a> = &'a mut (dyn FnMut(Searching) -> Result<()> + Send);

/// A search for one person, which can go on with what the ledger gets later.
#[derive(Clone)]
pub struct Search {
    reader: Reader,
    pub(super) query: Arc<Query>,
    choice: Choice,
    tally: Tally,
    /// The live contents that are not clear.
    named: BTreeMap<ContentId, (Location, Verdict)>,
    /// What the node lacked: it may be on its way, or an edit may have replaced it.
    lacking: Vec<Location>,
    /// How much of the history is searched, once the records are.
    through: Option<EntryIndex>,
}

impl Reader {
    /// Searches all live and proposed content that is final. It holds a few replies of the node at a time.
    pub async fn find(&self, query: &Query) -> Result<Findings> {
        self.search(query, Choice::default()).run(|_| Ok(())).await
    }

    /// A search that has not started yet.
    pub fn search(&self, query: &Query, choice: Choice) -> Search {
        let (tally, named, lacking) = Default::default();
        Search {
            reader: self.clone(),
            query: Arc::new(query.clone()),
            choice,
            tally,
            named,
            lacking,
            through: None,
        }
    }
}

impl Search {
    /// Searches the ledger, or what it has got since the last run, and returns what is found in all that is live now.
    /// It tells `listener` as it goes, and an error of that ends it.
    pub async fn run(&mut self, mut listener: impl FnMut(Searching) -> Result<()> + Send) -> Result<Findings> {
        if let Some(&record) = self.choice.also.intersection(&self.choice.except).next() {
            return Err(InputError::AlsoAndExcept(record).into());
        }
        let is_first = self.through.is_none();
        if is_first {
            self.through = Some(self.look_at_all(&mut listener).await?);
        }
        let missing =
            self.named.extract_if(.., |_, (_, verdict)| *verdict == Verdict::Unsearched(Obstacle::Missing));
        self.lacking.extend(missing.map(|(_, (place, _))| place));
        self.catch_up(&mut listener).await?;

        let deadline = Instant::now() + patience::REPLICATION;
        while !self.lacking.is_empty() && Instant::now() < deadline {
            sleep(2 * POLL).await;
            let lacking = std::mem::take(&mut self.lacking);
            self.look_at(&lacking, Vec::new(), &mut listener).await?;
            self.catch_up(&mut listener).await?;
        }
        for place in std::mem::take(&mut self.lacking) {
            self.name(place, Verdict::Unsearched(Obstacle::Missing));
        }
        if is_first {
            self.check_field()?;
            self.check_choice().await?;
        }
        Ok(self.findings())
    }

    /// A copy that goes on with `reader`, under what an officer has decided since the last run.
    pub fn deciding(&self, reader: Reader, choice: Choice) -> Self {
        let mut search = Self { reader, choice, ..self.clone() };
        search.named.retain(|_, (place, _)| !search.choice.except.contains(&place.record));
        search
    }

    /// Returns how long the history was before it began.
    async fn look_at_all(&mut self, listener: Listener<'_>) -> Result<EntryIndex> {
        let chain = self.reader.chain.clone();
        let start = |view: View| async move { Ok((view.overview().await?, view.all_requests().await?)) };
        let (Overview { records: total, history, .. }, requests) = chain.read_final(start).await?;
        listener(Searching::Progress(0, total))?;
        self.look_at(&Vec::from_iter(requests.into_iter().filter_map(Location::of_request)), Vec::new(), listener)
            .await?;

        let begin = |from: u64| {
            let chain = chain.clone();
            let pages = Vec::from_iter(pages_from(from..total, LONG_PAGE));
            // On a task of its own, so that the node answers while the pages before are judged.
            task::spawn(async move {
                try_join_all(pages.into_iter().map(|(first, count)| begin_page(&chain, first, count))).await
            })
        };
        let (mut done, mut next) = (0, begin(0));
        while done < total {
            let pages = next.await?;
            next = begin(total.min(done + pages.len() as u64 * u64::from(LONG_PAGE)));
            for (places, lookups) in pages {
                self.look_at(&places, lookups, listener).await?;
                done = total.min(done + u64::from(LONG_PAGE));
                listener(Searching::Progress(done, total))?;
            }
        }
        Ok(history.length)
    }

    /// Searches what was stored, corrected or proposed since, and drops what has been erased.
    async fn catch_up(&mut self, listener: Listener<'_>) -> Result<()> {
        let (chain, mut end) = (self.reader.chain.clone(), None);
        while let Some(from) = self.through.filter(|from| end.is_none_or(|end| *from < end)) {
            let page = |view: View| async move {
                let changes = view.content_changes(from, PAGE).await?;
                let live =
                    BTreeSet::from_iter(changes.ids.iter().filter(|(_, is_live)| *is_live).map(|(id, _)| *id));
                Ok((live_among(&view, &Vec::from_iter(live)).await?, changes))
            };
            let (places, changes) = chain.read_final(page).await?;
            let changed = BTreeSet::from_iter(changes.ids.iter().map(|(id, _)| *id));
            self.named.retain(|id, _| !changed.contains(id));
            self.lacking.retain(|place| !changed.contains(&place.content));
            self.look_at(&places, Vec::new(), listener).await?;
            // A busy ledger's end moves on.
            (self.through, end) = (Some(changes.next), end.or(Some(changes.end)));
        }
        Ok(())
    }

    /// `lookups` are those of the first places, if any have been made.
    async fn look_at(
        &mut self,
        mut places: &[Location],
        mut lookups: Vec<Lookup>,
        listener: Listener<'_>,
    ) -> Result<()> {
        while !places.is_empty() {
            self.reader.chain.ensure_wanted()?;
            if lookups.is_empty() {
                lookups = look_up(&self.reader.chain, &places[..places.len().min(LONG_PAGE as usize)]).await?;
            }
            let answered;
            (answered, places) = places.split_at(lookups.len());
            let (query, opened) = (self.query.clone(), self.open(answered, std::mem::take(&mut lookups)).await?);
            let judge = move |(place, content): (Location, Zeroizing<Vec<u8>>)| {
                (place, query.judge(&Document::read(&content)), content)
            };
            for (place, judgement, content) in compute_each(opened, judge).await {
                let verdict = self.tally.count(judgement);
                if let Some(found) = self.name(place, verdict) {
                    listener(Searching::Found(&found, Labels::split(&content)?.1))?;
                }
            }
        }
        Ok(())
    }

    /// The contents that the node has given and that the account's keys open. The others are set aside.
    async fn open(
        &mut self,
        places: &[Location],
        lookups: Vec<Lookup>,
    ) -> Result<Vec<(Location, Zeroizing<Vec<u8>>)>> {
        let (records, mut opened) = (places.iter().map(|place| (place.record, place.owner)).collect(), Vec::new());
        for (&place, content) in places.iter().zip(self.reader.open_each(records, lookups).await?) {
            match content {
                Opened::Plain(bytes) => opened.push((place, bytes)),
                Opened::Restricted => drop(self.name(place, Verdict::Unsearched(Obstacle::Restricted))),
                Opened::Erased | Opened::Missing if self.choice.except.contains(&place.record) => {}
                Opened::Erased | Opened::Missing => self.lacking.push(place),
            }
        }
        Ok(opened)
    }

    /// Keeps a verdict. Returns the match, if the content counts as the person's.
    fn name(&mut self, place: Location, verdict: Verdict) -> Option<Match> {
        if verdict == Verdict::Clear || self.choice.except.contains(&place.record) {
            return None;
        }
        let found = self.is_meant(&place, &verdict).then(|| place.found(&verdict));
        self.named.insert(place.content, (place, verdict));
        found
    }

    fn is_meant(&self, place: &Location, verdict: &Verdict) -> bool {
        matches!(verdict, Verdict::Match { .. }) || self.choice.also.contains(&place.record)
    }

    fn findings(&self) -> Findings {
        let mut named = Vec::from_iter(self.named.values());
        named.sort_by_key(|(place, _)| (place.record, place.request));
        let has_field = self.tally.has_field() || !self.query.has_field();
        let mut findings = Findings { searched: self.tally.searched(), has_field, ..Findings::default() };
        for (place @ Location { record, request, .. }, verdict) in named {
            match *verdict {
                _ if self.is_meant(place, verdict) => findings.matches.push(place.found(verdict)),
                Verdict::Unsearched(obstacle) => {
                    findings.unsearched.push(Unsearched { record: *record, request: *request, obstacle })
                }
                _ => findings.possible.push(place.found(verdict)),
            }
        }
        findings
    }

    fn check_field(&self) -> Result<()> {
        if self.tally.is_field_misspelt() {
            return Err(InputError::UnknownField.into());
        }
        if self.query.has_field() && !self.tally.has_field() {
            log::warn!("No content that was searched has this field.");
        }
        Ok(())
    }

    /// A slip of the finger must not pass for a decision. A record that is gone can be named again.
    async fn check_choice(&self) -> Result<()> {
        let named = BTreeSet::from_iter(self.named.values().map(|(place, _)| place.record));
        let others = &(&self.choice.also - &named);
        let records = self.reader.chain.latest_final().await?.records_among(others).await?;
        records
            .into_iter()
            .find_map(Location::of_record)
            .map_or(Ok(()), |place| Err(InputError::NotNamed(place.record).into()))
    }
}

impl Location {
    pub(super) fn found(&self, verdict: &Verdict) -> Match {
        let Self { record, version, owner, request, .. } = *self;
        let (excerpt, doubt) = match verdict {
            Verdict::Match { excerpt } => (excerpt.clone(), None),
            Verdict::Possible { excerpt, doubt } => (excerpt.clone(), Some(*doubt)),
            Verdict::Unsearched(_) | Verdict::Clear => Default::default(),
        };
        Match { record, version, owner, request, excerpt, doubt }
    }
}

/// The live contents of a page of records, and as many of them as one reply has.
async fn begin_page(chain: &Chain, first: RecordId, count: u32) -> Result<(Vec<Location>, Vec<Lookup>)> {
    // Nodes prune old state, so each page is read in a new block.
    let records = chain.latest_final().await?.live_records(first, count).await?;
    let places = Vec::from_iter(records.into_iter().map(Location::from));
    let lookups = look_up(chain, &places).await?;
    Ok((places, lookups))
}

async fn look_up(chain: &Chain, places: &[Location]) -> Result<Vec<Lookup>> {
    match &Vec::from_iter(places.iter().map(|place| place.content))[..] {
        [] => Ok(Vec::new()),
        ids => chain.get_contents(ids).await,
    }
}
