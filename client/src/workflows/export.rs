//! Writes the whole ledger for an auditor, and checks what was written.

use crate::{
    AccountId, Chain, Error, Result, Source,
    chain::{ContentStatus, Lookup, PAGE, PAGES_AT_ONCE, PRUNINGS, View, pages_from},
    error::AtPath,
};
use cdedit_primitives::{
    curve::Native,
    export::{
        Absence, Absent, Fault, Frame, NEWEST_VERSION, Summary, Supplement, VERSION, Verified, Verifier,
        preamble_of,
    },
    ledger::*,
    pch::Capsule,
    workflows::comparison::{Counterpart, Difference},
};
use futures::future::try_join_all;
use std::{
    collections::{BTreeMap, VecDeque},
    fs::File,
    io::{self, Write},
    os::unix::fs::FileExt,
    path::Path,
    time::Duration,
};

/// After this many rounds an export stops chasing new entries, and stops waiting for missing content.
const ROUNDS: u32 = 10;
/// How many rounds a ledger gets that erases content faster than it can be read.
const MAX_ROUNDS: u32 = 1000;

/// What a sound export holds, or the first thing that is wrong with it.
pub type Verification = Result<Summary, Fault>;
/// As [`Verification`], where a content that is absent is listed and is no fault.
pub type Examination = Result<Verified, Fault>;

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
    /// The version of its format.
    pub format: u32,
    /// The authority log that it has, which is empty in version 1.
    pub authority: AuthorityHead,
}

/// An export in the making.
///
/// The two logs only grow, so they are read at whichever block is final just then. Contents wait in a
/// file with no name, since an entry that is read later may erase them.
struct Export<'a, W> {
    chain: &'a Chain,
    out: W,
    name: &'a Path,
    format: u32,
    head: HistoryHead,
    authority: AuthorityHead,
    /// The entries of the authority log that have been read, and whose place has not come.
    facts: VecDeque<AuthorityEntry>,
    live: BTreeMap<ContentId, Live>,
    spool: File,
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
    /// Writes the final ledger to `out`, which errors call `name`, in the oldest format that holds all of it.
    /// Contents pass through a nameless file in `scratch`, and a few at a time through memory.
    ///
    /// It has the envelopes that the [presented](Self::presenting) account may read, and declares the others withheld.
    pub async fn export(&self, out: impl Write, name: &Path, scratch: &Path) -> Result<Exported> {
        let format = if self.finalized().await?.is_upgraded().await? { NEWEST_VERSION } else { VERSION };
        self.export_in(format, out, name, scratch).await
    }

    /// As [`Self::export`], in this version of the format. Version 1 leaves out the authority log.
    pub async fn export_in(&self, format: u32, out: impl Write, name: &Path, scratch: &Path) -> Result<Exported> {
        if !(VERSION..=NEWEST_VERSION).contains(&format) {
            return Err(Error::UnknownExportFormat(format));
        }
        let spool = tempfile::tempfile_in(scratch).at("write in", scratch)?;
        let (head, authority, facts, live) = Default::default();
        let mut export = Export { chain: self, out, name, format, head, authority, facts, live, spool, spooled: 0 };
        export.write(&preamble_of(format, self.id()))?;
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
            tokio::time::sleep(Duration::from_millis(300)).await;
        }
        Err(Error::ExportOvertaken)
    }

    /// Checks the whole final ledger, as [`verify_export`] would check its export.
    pub async fn verify(&self) -> Result<Verification> {
        Ok(self.examine().await?.and_then(Verified::complete))
    }

    /// Checks the whole final ledger, as [`examine_export`] would check its export.
    pub async fn examine(&self) -> Result<Examination> {
        let mut checker = Checker::default();
        let fed = self.export(&mut checker, Path::new("the verifier"), &std::env::temp_dir()).await;
        checker.verdict(fed)
    }

    /// How this node's ledger differs from what an export has of it. `None` if it has the same two logs.
    pub async fn compare(&self, export: &Verified) -> Result<Option<&'static str>> {
        let (view, history, authority) = (self.finalized().await?, export.summary.history, export.authority);
        let (history_hash, is_upgraded) = (view.history_hash(history.length).await?, view.is_upgraded().await?);
        let mut node =
            Counterpart { chain: self.id(), history: history_hash, is_upgraded, authority: None, next_fact: None };
        if is_upgraded {
            node.authority = view.authority_hash(authority.length).await?;
            node.next_fact = view.authority_log(authority.length, 1).await?.pop().map(|next| next.history);
        }
        let difference =
            node.difference(export.summary.chain, history, (export.format != VERSION).then_some(authority));
        Ok(difference.map(|difference| match difference {
            Difference::Chain => "the export is of another chain than the node's",
            Difference::ShorterHistory => "the export has more history than the node",
            Difference::History => "the export's history is not the node's",
            Difference::NoAuthority => "the export has an authority log, and the node has none",
            Difference::Authority => "the export's authority log is not the node's",
        }))
    }
}

impl<W: Write> Export<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.out.write_all(bytes).at("write", self.name)
    }

    /// Writes both logs up to where one final block left them. Returns whether the history had more.
    async fn extend(&mut self) -> Result<bool> {
        let (start, mut prunings) = (self.head.length, 0..PRUNINGS);
        loop {
            match self.write_logs().await {
                Err(Error::BlockGone) if prunings.next().is_some() => {}
                written => return written.map(|()| self.head.length > start),
            }
        }
    }

    /// Goes on from wherever an earlier try has stopped.
    async fn write_logs(&mut self) -> Result<()> {
        let view = self.chain.finalized().await?;
        let end = view.overview().await?.history.length;
        let facts_end = if self.format == VERSION { 0 } else { view.authority().await?.length };
        while self.head.length < end {
            let view = self.chain.finalized().await?;
            let pages = pages_from(self.head.length..end).map(|(first, count)| Page::read(&view, first, count));
            for page in try_join_all(pages).await? {
                // If the node has cut a page short, the next starts too late.
                if page.first == self.head.length {
                    self.write_page(page, facts_end).await?;
                }
            }
        }
        self.write_facts(facts_end).await
    }

    async fn write_page(&mut self, page: Page, facts_end: AuthorityIndex) -> Result<()> {
        let Page { entries, targets, mut capsules, .. } = page;
        let mut unread = &targets[capsules.len()..];
        for entry in entries {
            let mut capsule = None;
            if let Some(target) = entry.action.capsule() {
                if capsules.is_empty() {
                    capsules = self.chain.finalized().await?.first_capsules(unread).await?.into();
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
                self.facts = self.chain.finalized().await?.authority_log(self.authority.length, PAGE).await?.into();
            }
            let Some(entry) = self.facts.pop_front_if(|entry| entry.history <= self.head.length) else { break };
            self.authority.push(&entry);
            self.write(&Supplement::Authority(entry).to_bytes())?;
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
        for batch in ids.chunks(PAGES_AT_ONCE * PAGE as usize) {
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
                self.spool.write_all_at(&frame, self.spooled).at("write", self.name)?;
                live.place = Some((self.spooled, frame.len()));
                self.spooled += frame.len() as u64;
            }
            Some(Err(ContentStatus::Syncing)) => return Err(Error::Syncing),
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
            self.spool.read_exact_at(&mut frame, offset).at("read back", self.name)?;
            self.write(&frame)?;
            contents += 1;
        }
        // The node's own hashes, so that the verifier compares them with the entries.
        let (view, chain, format) = (self.chain.finalized().await?, self.chain.id(), self.format);
        let hash = view.history_hash(self.head.length).await?.ok_or(Error::BlockGone)?;
        let (history, mut authority) = (HistoryHead { hash, ..self.head }, self.authority);
        if authority.length > 0 {
            authority.hash = view.authority_hash(authority.length).await?.ok_or(Error::BlockGone)?;
        }
        if format == VERSION {
            self.write(&Frame::<AccountId>::end(chain, history).to_bytes())?;
        } else {
            let declared = absent.iter().map(|absent| (absent.content, absent.absence)).collect();
            let end = Supplement::end(chain, history, authority, &declared);
            for frame in declared.into_iter().map(|(id, absence)| Supplement::Absent(id, absence)).chain([end]) {
                self.write(&frame.to_bytes())?;
            }
        }
        self.out.flush().at("write", self.name)?;
        Ok(Exported { history, contents, missing: absent.len() as u64, absent, format, authority })
    }
}

/// Looks up at least the first of a page of ids. A node that serves members only still says which it has.
async fn first_contents(chain: &Chain, page: &[ContentId]) -> Result<Vec<Lookup>> {
    match chain.get_contents(page).await {
        Err(Error::PassNeeded | Error::MembersOnly(_)) => {
            let lookup = |status| (status != ContentStatus::Present).then_some(Err(status));
            Ok(chain.content_status(page).await?.into_iter().map(lookup).collect())
        }
        found => found,
    }
}

/// Checks an export with no node. Memory does not grow with the size of its contents.
pub fn verify_export(source: Source) -> Result<Verification> {
    Ok(examine_export(source)?.and_then(Verified::complete))
}

/// As [`verify_export`], and lists the contents that the export lacks in place of failing on them.
pub fn examine_export(source: Source) -> Result<Examination> {
    let (name, mut checker) = (source.name().to_owned(), Checker::default());
    let fed = io::copy(&mut source.open()?, &mut checker).at("read", &name);
    checker.verdict(fed)
}

/// A verifier that takes no byte after its first fault, so that the rest is not read.
#[derive(Default)]
struct Checker {
    verifier: Verifier<AccountId, Native>,
    has_fault: bool,
}

impl Checker {
    fn verdict<T>(self, fed: Result<T>) -> Result<Examination> {
        match fed {
            Err(error) if !self.has_fault => Err(error),
            _ => Ok(self.verifier.report()),
        }
    }
}

impl Write for Checker {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.has_fault |= self.verifier.feed(bytes).is_err();
        if self.has_fault { Err(io::ErrorKind::InvalidData.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
