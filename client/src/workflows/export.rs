//! Writes the whole ledger for an auditor.

use crate::{
    AccountId, Chain, ContentError, Error, NodeError, Result,
    chain::{ContentStatus, LONG_PAGE, Lookup, PAGE, PAGES_AT_ONCE, Stage, View, pages_from},
    error::AtPath,
    task::{give_way, sleep},
};
use cdedit_primitives::{
    audit::ContentTable,
    export::{Absence, Absent, ExtendedFrame, Frame, preamble},
    ledger::*,
    pch::Capsule,
};
use futures::future::try_join_all;
use std::{
    collections::{BTreeMap, VecDeque},
    io::{BufReader, BufWriter, Read, Seek, Write},
    path::Path,
    time::Duration,
};

/// After this many rounds an export stops chasing new entries, and stops waiting for missing content.
const ROUNDS: u32 = 10;
/// How many rounds a ledger gets that erases content faster than it can be read.
const MAX_ROUNDS: u32 = 1000;

/// A finished export.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exported {
    /// The history that it has.
    pub history: HistoryHead,
    /// How many live contents it has.
    pub contents: u64,
    /// How many live contents the node lacked, or kept behind its gate.
    pub missing: u64,
    /// Those contents.
    pub absent: Vec<Absent>,
    /// The authority log that it has.
    pub authority: AuthorityHead,
}

/// An export in the making.
///
/// The two logs only grow, so they are read at whichever block is final just then. Contents wait in a
/// spool, since an entry that is read later may erase them.
struct Export<'a, W, S: Write> {
    chain: &'a Chain,
    out: W,
    name: &'a Path,
    head: HistoryHead,
    authority: AuthorityHead,
    /// How many entries a page of the history has lately had room for.
    page_size: u32,
    /// The entries of the authority log that have been read, and whose place has not come.
    facts: VecDeque<AuthorityEntry>,
    contents: ContentTable<()>,
    /// The number of each lot's first content, under the lot's first record.
    lots: BTreeMap<RecordId, usize>,
    /// How far each content has come, by its number.
    fetches: Vec<Fetch>,
    /// Each content's number, and its frame, in the order in which they were fetched.
    spool: BufWriter<S>,
}

#[derive(Clone, Copy, PartialEq)]
enum Fetch {
    Lacking,
    Withheld,
    Spooled,
}

/// A page of the history.
struct Page {
    first: EntryIndex,
    entries: Vec<Entry<AccountId>>,
    /// What its entries have made a capsule for.
    targets: Vec<Target>,
    /// Those of the first targets, as many as one reply has.
    capsules: VecDeque<Option<Capsule>>,
}

impl Page {
    async fn read(view: &View, first: EntryIndex, count: u32) -> Result<Self> {
        let entries = view.history(first, count).await?;
        if entries.is_empty() {
            return Err(Error::incompatible("history", "it ends before its length"));
        }
        let targets = Vec::from_iter(entries.iter().filter_map(|entry| entry.action.capsule()));
        let capsules = if targets.is_empty() { Vec::new() } else { view.first_capsules(&targets).await? };
        Ok(Self { first, entries, targets, capsules: capsules.into() })
    }
}

impl Chain {
    /// Writes the final ledger to `out`, which errors call `name`. Contents pass through `spool`, such as a file with no
    /// name, and a few at a time through memory.
    ///
    /// It has the envelopes that the [presented](Self::presenting) account may read, and declares the others withheld.
    pub async fn export(&self, out: impl Write, name: &Path, spool: impl Read + Write + Seek) -> Result<Exported> {
        let ((head, authority, facts, contents, lots, fetches), spool) =
            (Default::default(), BufWriter::new(spool));
        let mut export = Export {
            chain: self,
            out,
            name,
            head,
            authority,
            page_size: PAGE,
            facts,
            contents,
            lots,
            fetches,
            spool,
        };
        export.write(&preamble(self.id()))?;
        export.extend().await?;
        for round in 1..=MAX_ROUNDS {
            let absent = export.fetch().await?;
            let (overtaken, patient) = (absent.contains(&ContentStatus::Erased), round < ROUNDS);
            if (overtaken || patient) && export.extend().await? {
                continue;
            }
            if !overtaken && (absent.is_empty() || !patient) {
                return export.finish().await;
            }
            sleep(Duration::from_millis(300)).await;
        }
        Err(ContentError::ExportOvertaken.into())
    }
}

impl<W: Write, S: Read + Write + Seek> Export<'_, W, S> {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.out.write_all(bytes).at("write", self.name)
    }

    /// A verifier computes with each frame that it is given, so this is also where other work gets a turn.
    async fn report(&mut self, stage: Stage, done: u64, total: u64) -> Result<()> {
        self.chain.observer().progress(stage, done, total);
        give_way().await;
        self.chain.ensure_wanted()
    }

    /// Writes both logs up to where one final block left them. Returns whether the history had more.
    async fn extend(&mut self) -> Result<bool> {
        let ends = |view: View| async move {
            Ok((view.overview().await?.history.length, view.authority_head().await?.length))
        };
        let (start, (end, facts_end)) = (self.head.length, self.chain.read_final(ends).await?);
        while self.head.length < end {
            let view = self.chain.latest_final().await?;
            let (size, pages) = (self.page_size, pages_from(self.head.length..end, self.page_size));
            self.page_size = PAGE.min(size + size.div_ceil(8));
            for page in try_join_all(pages.map(|(first, count)| Page::read(&view, first, count))).await? {
                // If the node has cut a page short, the next starts too late.
                if page.first == self.head.length {
                    if page.entries.len() < size as usize {
                        self.page_size = (page.entries.len() as u32).div_ceil(2);
                    }
                    self.write_page(page, end, facts_end).await?;
                }
            }
        }
        self.write_facts(facts_end).await.map(|()| end > start)
    }

    async fn write_page(&mut self, page: Page, end: EntryIndex, facts_end: AuthorityIndex) -> Result<()> {
        let Page { entries, targets, mut capsules, .. } = page;
        let mut unread = &targets[capsules.len()..];
        for entry in entries {
            self.report(Stage::History, self.head.length, end).await?;
            let mut capsule = None;
            if let Some(target) = entry.action.capsule() {
                if capsules.is_empty() {
                    capsules = self.chain.latest_final().await?.first_capsules(unread).await?.into();
                    unread = &unread[capsules.len()..];
                }
                let found = capsules.pop_front().flatten();
                let found = found.ok_or_else(|| Error::incompatible(target, "it has no capsule"))?;
                capsule = Some(Frame::<AccountId>::Capsule(target, found.into()));
            }
            self.write_facts(facts_end).await?;
            self.head.push(&entry);
            self.track(&entry.action);
            for frame in [Frame::Entry(entry)].into_iter().chain(capsule) {
                self.write(&frame.to_bytes())?;
            }
        }
        Ok(())
    }

    /// Writes those of the authority log's entries below `end` whose place in the history has come.
    async fn write_facts(&mut self, end: AuthorityIndex) -> Result<()> {
        while self.authority.length < end {
            if self.facts.is_empty() {
                self.facts =
                    self.chain.latest_final().await?.authority_log(self.authority.length, PAGE).await?.into();
            }
            let Some(entry) = self.facts.pop_front_if(|entry| entry.history <= self.head.length) else { break };
            self.authority.push(&entry);
            self.write(&ExtendedFrame::Authority(entry).to_bytes())?;
        }
        Ok(())
    }

    fn track(&mut self, action: &Action<AccountId>) {
        // A proposed content is registered twice, as it passes to its record.
        let mut register = |record, ids: &[ContentId]| self.contents.register(record, ids, ()).ok();
        let erased = match action {
            Action::LotSubmitted(lot) => {
                self.lots.extend(register(lot.first, &lot.contents).map(|number| (lot.first, number)));
                Vec::new()
            }
            Action::RowsErased { rows, .. } => {
                let (first, count) = (self.lots.get(&rows.lot), self.contents.count());
                let numbers = rows.positions.iter().filter_map(|position| Some(first? + position as usize));
                numbers.filter(|number| *number < count).for_each(|number| self.contents.end(number));
                Vec::new()
            }
            Action::RecordSubmitted { record, content, .. }
            | Action::RequestMade { record, content: Some(content), .. } => {
                register(*record, &[*content]);
                Vec::new()
            }
            Action::RecordEdited { record, content, erased, .. } => {
                register(*record, content.as_slice());
                vec![*erased]
            }
            Action::BlockEdited { removed, inserted, .. } => {
                inserted.iter().for_each(|(record, content)| _ = register(*record, &[*content]));
                removed.iter().map(|(_, erased)| *erased).collect()
            }
            Action::RequestClosed { erased, .. } => vec![*erased],
            _ => Vec::new(),
        };
        erased.into_iter().for_each(|id| self.contents.end_id(id));
        self.fetches.resize(self.contents.count(), Fetch::Lacking);
    }

    /// The numbers of the live contents that have come this far.
    fn live(&self, fetch: Fetch) -> impl Iterator<Item = usize> {
        self.contents.live().filter(move |number| self.fetches[*number] == fetch)
    }

    /// Fetches the live contents that it lacks, and returns why the node has none of the rest.
    async fn fetch(&mut self) -> Result<Vec<ContentStatus>> {
        const BATCH: usize = PAGES_AT_ONCE * LONG_PAGE as usize;
        let (numbers, mut absent) = (Vec::from_iter(self.live(Fetch::Lacking)), Vec::new());
        for (done, batch) in (0..).step_by(BATCH).zip(numbers.chunks(BATCH)) {
            self.report(Stage::Contents, done, numbers.len() as u64).await?;
            let mut pages = Vec::from_iter(batch.chunks(LONG_PAGE as usize));
            while !pages.is_empty() {
                let ids = |page: &&[usize]| page.iter().map(|number| self.contents.id(*number)).collect();
                let replies = try_join_all(pages.iter().map(|page| first_contents(self.chain, ids(page)))).await?;
                for (page, lookups) in pages.iter_mut().zip(replies) {
                    let answered;
                    (answered, *page) = page.split_at(lookups.len());
                    for (number, lookup) in answered.iter().zip(lookups) {
                        absent.extend(self.keep(*number, lookup)?);
                    }
                }
                pages.retain(|page| !page.is_empty());
            }
        }
        Ok(absent)
    }

    /// Spools a live content, or returns why the node has none.
    fn keep(&mut self, number: usize, lookup: Lookup) -> Result<Option<ContentStatus>> {
        self.fetches[number] = match lookup {
            None => Fetch::Withheld,
            Some(Ok(content)) => {
                let parts = [&(number as u64).to_le_bytes()[..], &Frame::Content(content).to_bytes()];
                parts.iter().try_for_each(|part| self.spool.write_all(part)).at("write", self.name)?;
                Fetch::Spooled
            }
            Some(Err(ContentStatus::Syncing)) => return Err(ContentError::Syncing.into()),
            Some(Err(status)) => return Ok(Some(status)),
        };
        Ok(None)
    }

    /// Copies the spooled contents that are still live.
    fn unspool(&mut self) -> std::io::Result<()> {
        self.spool.rewind()?;
        let (mut spool, mut frame) = (BufReader::with_capacity(1 << 18, self.spool.get_mut()), Vec::new());
        for _ in self.fetches.iter().filter(|fetch| **fetch == Fetch::Spooled) {
            let (mut number, mut length) = ([0; 8], [0; 4]);
            spool.read_exact(&mut number).and_then(|()| spool.read_exact(&mut length))?;
            frame.resize(u32::from_le_bytes(length) as usize, 0);
            spool.read_exact(&mut frame)?;
            if self.contents.is_live(u64::from_le_bytes(number) as usize) {
                self.out.write_all(&length).and_then(|()| self.out.write_all(&frame))?;
            }
        }
        Ok(())
    }

    async fn finish(mut self) -> Result<Exported> {
        self.unspool().at("write", self.name)?;
        let (contents, mut absent) = (self.live(Fetch::Spooled).count() as u64, Vec::new());
        for (fetch, absence) in [(Fetch::Lacking, Absence::Missing), (Fetch::Withheld, Absence::Withheld)] {
            let table = &self.contents;
            absent.extend(self.live(fetch).map(|it| Absent {
                content: table.id(it),
                record: table.source(it).0,
                absence,
            }));
        }
        absent.sort_unstable_by_key(|absent| absent.content);
        // The node's own hashes, so that the verifier compares them with the entries.
        let (view, chain) = (self.chain.latest_final().await?, self.chain.id());
        let (mut history, mut authority) = (self.head, self.authority);
        history.hash = view.history_hash(history.length).await?.ok_or(NodeError::BlockGone)?;
        authority.hash = view.authority_hash(authority.length).await?.ok_or(NodeError::BlockGone)?;
        let declared = absent.iter().map(|absent| (absent.content, absent.absence)).collect();
        let end = ExtendedFrame::end(chain, history, authority, &declared);
        for frame in declared.into_iter().map(|(id, absence)| ExtendedFrame::Absent(id, absence)).chain([end]) {
            self.write(&frame.to_bytes())?;
        }
        self.out.flush().at("write", self.name)?;
        Ok(Exported { history, contents, missing: absent.len() as u64, absent, authority })
    }
}

/// Looks up at least the first of a page of ids. A node that serves members only still says which it has.
async fn first_contents(chain: &Chain, page: Vec<ContentId>) -> Result<Vec<Lookup>> {
    match chain.get_contents(&page).await {
        Err(Error::Content(ContentError::PassNeeded | ContentError::MembersOnly(_))) => {
            let lookup = |status| (status != ContentStatus::Present).then_some(Err(status));
            Ok(chain.content_status(&page).await?.into_iter().map(lookup).collect())
        }
        found => found,
    }
}
