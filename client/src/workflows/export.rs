//! Writes the whole ledger for an auditor.

use crate::{
    AccountId, Chain, ContentError, Error, NodeError, Result,
    chain::{ContentStatus, Lookup, PAGE, PAGES_AT_ONCE, Stage, View, pages_from},
    error::AtPath,
    task::{give_way, sleep},
};
use cdedit_primitives::{
    export::{Absence, Absent, ExtendedFrame, Frame, preamble},
    ledger::*,
    pch::Capsule,
};
use futures::future::try_join_all;
use std::{
    collections::{BTreeMap, VecDeque},
    io::{Read, Seek, SeekFrom, Write},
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
struct Export<'a, W, S> {
    chain: &'a Chain,
    out: W,
    name: &'a Path,
    head: HistoryHead,
    authority: AuthorityHead,
    /// The entries of the authority log that have been read, and whose place has not come.
    facts: VecDeque<AuthorityEntry>,
    live: BTreeMap<ContentId, Live>,
    spool: S,
    spooled: u64,
}

struct Live {
    record: RecordId,
    /// The offset and length of its frame in the spool, once it is fetched.
    place: Option<(u64, usize)>,
    is_withheld: bool,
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
        let (head, authority, facts, live) = Default::default();
        let mut export = Export { chain: self, out, name, head, authority, facts, live, spool, spooled: 0 };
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
            let pages = pages_from(self.head.length..end).map(|(first, count)| Page::read(&view, first, count));
            for page in try_join_all(pages).await? {
                // If the node has cut a page short, the next starts too late.
                if page.first == self.head.length {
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
        let (made, erased): (Vec<_>, Vec<_>) = match action {
            Action::RecordSubmitted { record, content, .. } => (vec![(*record, *content)], Vec::new()),
            Action::RecordEdited { record, content, erased, .. } => {
                (Vec::from_iter(content.map(|id| (*record, id))), Vec::from_iter(*erased))
            }
            Action::BlockEdited { removed, inserted, .. } => {
                (inserted.to_vec(), removed.iter().filter_map(|(_, erased)| *erased).collect())
            }
            Action::RequestMade { record, content: Some(id), .. } => (vec![(*record, *id)], Vec::new()),
            Action::RequestClosed { erased, .. } => (Vec::new(), Vec::from_iter(*erased)),
            _ => return,
        };
        for (record, id) in made {
            self.live.entry(id).or_insert(Live { record, place: None, is_withheld: false });
        }
        for id in erased {
            self.live.remove(&id);
        }
    }

    /// Fetches the live contents that it lacks, and returns why the node has none of the rest.
    async fn fetch(&mut self) -> Result<Vec<ContentStatus>> {
        let lacking = self.live.iter().filter(|(_, live)| live.place.is_none() && !live.is_withheld);
        let (ids, mut absent) = (Vec::from_iter(lacking.map(|(id, _)| *id)), Vec::new());
        for (done, batch) in
            (0..).step_by(PAGES_AT_ONCE * PAGE as usize).zip(ids.chunks(PAGES_AT_ONCE * PAGE as usize))
        {
            self.report(Stage::Contents, done, ids.len() as u64).await?;
            let mut pages = Vec::from_iter(batch.chunks(PAGE as usize));
            while !pages.is_empty() {
                let replies = try_join_all(pages.iter().map(|page| first_contents(self.chain, page))).await?;
                for (page, lookups) in pages.iter_mut().zip(replies) {
                    let answered;
                    (answered, *page) = page.split_at(lookups.len());
                    for (id, lookup) in answered.iter().zip(lookups) {
                        absent.extend(self.keep(id, lookup)?);
                    }
                }
                pages.retain(|page| !page.is_empty());
            }
        }
        Ok(absent)
    }

    /// Spools a live content, or returns why the node has none.
    fn keep(&mut self, id: &ContentId, lookup: Lookup) -> Result<Option<ContentStatus>> {
        let Some(live) = self.live.get_mut(id) else { return Ok(None) };
        match lookup {
            None => live.is_withheld = true,
            Some(Ok(content)) => {
                let frame = Frame::Content(content).to_bytes();
                self.spool.write_all(&frame).at("write", self.name)?;
                live.place = Some((self.spooled, frame.len()));
                self.spooled += frame.len() as u64;
            }
            Some(Err(ContentStatus::Syncing)) => return Err(ContentError::Syncing.into()),
            Some(Err(status)) => return Ok(Some(status)),
        }
        Ok(None)
    }

    async fn finish(mut self) -> Result<Exported> {
        let (mut contents, mut absent) = (0, Vec::new());
        for (content, Live { record, place, is_withheld }) in std::mem::take(&mut self.live) {
            let Some((offset, length)) = place else {
                let absence = if is_withheld { Absence::Withheld } else { Absence::Missing };
                absent.push(Absent { content, record, absence });
                continue;
            };
            let mut frame = vec![0; length];
            self.spool
                .seek(SeekFrom::Start(offset))
                .and_then(|_| self.spool.read_exact(&mut frame))
                .at("read back", self.name)?;
            self.write(&frame)?;
            contents += 1;
        }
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
async fn first_contents(chain: &Chain, page: &[ContentId]) -> Result<Vec<Lookup>> {
    match chain.get_contents(page).await {
        Err(Error::Content(ContentError::PassNeeded | ContentError::MembersOnly(_))) => {
            let lookup = |status| (status != ContentStatus::Present).then_some(Err(status));
            Ok(chain.content_status(page).await?.into_iter().map(lookup).collect())
        }
        found => found,
    }
}
