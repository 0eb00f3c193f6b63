//! Writes the whole ledger for an auditor, and checks what was written.

use crate::{
    AccountId, Chain, Error, Result, Source,
    chain::{ContentStatus, PAGE},
    error::AtPath,
};
use cdedit_primitives::{
    curve::Native,
    export::{Fault, Frame, Summary, Verifier, preamble},
    ledger::*,
};
use futures::{StreamExt, TryStreamExt, stream};
use std::{
    collections::BTreeMap,
    fs::File,
    io::{self, Write},
    os::unix::fs::FileExt,
    path::Path,
    time::Duration,
};

/// How many capsules are read at once.
const READS: usize = 8;
/// After this many rounds an export stops chasing new entries, and stops waiting for missing content.
const ROUNDS: u32 = 10;
/// How many rounds a ledger gets that erases content faster than it can be read.
const MAX_ROUNDS: u32 = 1000;

/// What a sound export holds, or the first thing that is wrong with it.
pub type Verification = Result<Summary, Fault>;

/// A finished export.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exported {
    /// The history that it has.
    pub history: HistoryHead,
    /// How many live contents it has.
    pub contents: u64,
    /// How many live contents the node lacked. With any, the export does not verify.
    pub missing: u64,
}

/// An export in the making.
///
/// The history only grows, so it is read at whichever block is final just then. Contents wait in a
/// file with no name, since an entry that is read later may erase them.
struct Export<'a, W> {
    chain: &'a Chain,
    out: W,
    name: &'a Path,
    head: HistoryHead,
    /// The live contents, each with the offset and length of its frame in `spool` once it is fetched.
    live: BTreeMap<ContentId, Option<(u64, usize)>>,
    spool: File,
    spooled: u64,
}

impl Chain {
    /// Writes the final ledger to `out`, which errors call `name`. Contents pass through a nameless
    /// file in `scratch`, and one at a time through memory.
    pub async fn export(&self, out: impl Write, name: &Path, scratch: &Path) -> Result<Exported> {
        let spool = tempfile::tempfile_in(scratch).at("write in", scratch)?;
        let (head, live) = Default::default();
        let mut export = Export { chain: self, out, name, head, live, spool, spooled: 0 };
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
            tokio::time::sleep(Duration::from_millis(300)).await;
        }
        Err(Error::ExportOvertaken)
    }

    /// Checks the whole final ledger, as [`verify_export`] would check its export.
    pub async fn verify(&self) -> Result<Verification> {
        let mut checker = Checker::default();
        self.export(&mut checker, Path::new("the verifier"), &std::env::temp_dir()).await?;
        Ok(checker.0.finish())
    }
}

impl<W: Write> Export<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.out.write_all(bytes).at("write", self.name)
    }

    /// Writes the entries up to the end of the final history. Returns whether there were any.
    async fn extend(&mut self) -> Result<bool> {
        let (start, end) = (self.head.length, self.chain.finalized().await?.overview().await?.history.length);
        while self.head.length < end {
            let view = self.chain.finalized().await?;
            let entries = view.history(self.head.length, PAGE).await?;
            if entries.is_empty() {
                return Err(Error::incompatible("history", "it ends before its length"));
            }
            let targets: Vec<_> = entries.iter().filter_map(|entry| entry.action.capsule()).collect();
            for entry in entries {
                self.head.push(&entry);
                self.track(&entry.action);
                self.write(&Frame::Entry(entry).to_bytes())?;
            }
            let read = |target| {
                let view = view.clone();
                async move { view.capsule(target).await.map(|capsule| (target, capsule)) }
            };
            let mut capsules = stream::iter(targets).map(read).buffered(READS);
            while let Some((target, capsule)) = capsules.try_next().await? {
                let capsule = capsule.ok_or_else(|| Error::incompatible(target, "it has no capsule"))?;
                self.write(&Frame::<AccountId>::Capsule(target, capsule.into()).to_bytes())?;
            }
        }
        Ok(self.head.length > start)
    }

    fn track(&mut self, action: &Action<AccountId>) {
        let erased: Vec<_> = match action {
            Action::RecordEdited { erased, .. } | Action::RequestClosed { erased, .. } => Vec::from_iter(*erased),
            Action::BlockEdited { removed, .. } => removed.iter().filter_map(|(_, erased)| *erased).collect(),
            _ => Vec::new(),
        };
        for id in action.content_ids() {
            self.live.entry(id).or_default();
        }
        for id in erased {
            self.live.remove(&id);
        }
    }

    /// Fetches the live contents that it lacks, and returns why the node has none of the rest.
    async fn fetch(&mut self) -> Result<Vec<ContentStatus>> {
        let mut absent = Vec::new();
        for (id, place) in self.live.iter_mut().filter(|(_, place)| place.is_none()) {
            match self.chain.get_content(id).await? {
                Ok(content) => {
                    let frame = Frame::Content(content).to_bytes();
                    self.spool.write_all_at(&frame, self.spooled).at("write", self.name)?;
                    *place = Some((self.spooled, frame.len()));
                    self.spooled += frame.len() as u64;
                }
                Err(ContentStatus::Syncing) => return Err(Error::Syncing),
                Err(status) => absent.push(status),
            }
        }
        Ok(absent)
    }

    async fn finish(mut self) -> Result<Exported> {
        let places: Vec<_> = self.live.values().flatten().copied().collect();
        for (offset, length) in places.iter().copied() {
            let mut frame = vec![0; length];
            self.spool.read_exact_at(&mut frame, offset).at("read back", self.name)?;
            self.write(&frame)?;
        }
        // The node's own hash, so that the verifier compares it with the entries.
        let hash = self.chain.finalized().await?.history_hash(self.head.length).await?;
        let history = HistoryHead { hash: hash.ok_or(Error::BlockGone)?, ..self.head };
        self.write(&Frame::<AccountId>::end(self.chain.id(), history).to_bytes())?;
        self.out.flush().at("write", self.name)?;
        Ok(Exported { history, contents: places.len() as u64, missing: (self.live.len() - places.len()) as u64 })
    }
}

/// Checks an export with no node. Memory does not grow with the size of its contents.
pub fn verify_export(source: Source) -> Result<Verification> {
    let (name, mut checker) = (source.name().to_owned(), Checker::default());
    io::copy(&mut source.open()?, &mut checker).at("read", &name)?;
    Ok(checker.0.finish())
}

#[derive(Default)]
struct Checker(Verifier<AccountId, Native>);

impl Write for Checker {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // The verifier keeps its first fault for the verdict.
        let _ = self.0.feed(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
