//! A chain that is only its history of births and deaths, and a node around it.

use cdedit_primitives::ledger::*;
use cdedit_store::{Author, BlockRef, Chain, ChainError, Status, Store, Tips, pieces::Pace};
use parking_lot::Mutex;
use std::{fs, path::PathBuf, sync::Arc, time::Instant};
use tempfile::TempDir;

pub type Content = cdedit_store::Content;
type Lot = cdedit_store::Lot;
pub const LIMIT: u32 = 4 << 20;

type Hook = Box<dyn FnOnce() + Send>;

#[derive(Default)]
pub struct State {
    /// The best chain's entries: a height, an id, and whether it was born or died there.
    history: Vec<(Height, ContentId, bool)>,
    /// Its lots: a height, an author and the rows' ids.
    lots: Vec<(Height, Author, Vec<ContentId>)>,
    /// How many forks were abandoned. It tells blocks of one height apart.
    forks: u8,
    pub best: Height,
    pub finalized: Height,
    pub behind: bool,
    /// The ids of envelopes, each with its one reader.
    pub private: Vec<(ContentId, [u8; 32])>,
    /// Runs once, between the next look-up and its answer.
    pub after_lookup: Option<Hook>,
}

#[derive(Clone, Default)]
pub struct Model(pub Arc<Mutex<State>>);

impl Model {
    /// Adds an unfinalized block.
    pub fn block(&self, born: &[&Content], died: &[&Content]) -> &Self {
        let mut state = self.0.lock();
        state.best += 1;
        let height = state.best;
        state.history.extend(born.iter().map(|content| (height, content.id(), true)));
        state.history.extend(died.iter().map(|content| (height, content.id(), false)));
        self
    }

    /// Adds an unfinalized block with a lot.
    pub fn lot(&self, rows: &[Content]) -> &Self {
        self.block(&Vec::from_iter(rows), &[]);
        let mut state = self.0.lock();
        let lot = (state.best, rows[0].author, rows.iter().map(Content::id).collect());
        state.lots.push(lot);
        self
    }

    pub fn empty_blocks(&self, count: Height) -> &Self {
        self.0.lock().best += count;
        self
    }

    pub fn finalize(&self) {
        let mut state = self.0.lock();
        state.finalized = state.best;
    }

    /// Drops every unfinalized block.
    pub fn abandon_fork(&self) -> &Self {
        let mut state = self.0.lock();
        let finalized = state.finalized;
        state.history.retain(|(height, ..)| *height <= finalized);
        state.lots.retain(|(height, ..)| *height <= finalized);
        (state.best, state.forks) = (finalized, state.forks + 1);
        self
    }

    fn entries(&self, at: BlockRef) -> Vec<(ContentId, bool)> {
        self.0.lock().history.iter().filter(|entry| entry.0 <= at.height).map(|entry| (entry.1, entry.2)).collect()
    }

    fn lots_with_ids(&self, at: BlockRef) -> Vec<(Lot, Vec<ContentId>)> {
        let (entries, lots, mut next) = (self.entries(at), self.0.lock().lots.clone(), 0);
        let lot = |(height, author, ids): (Height, Author, Vec<ContentId>)| {
            let ended = (0..).zip(&ids).filter(|(_, id)| is_live(&entries, id) == Some(false));
            let lot = Lot {
                first: next,
                count: ids.len() as u32,
                owner: author,
                author,
                contents: LotHash::new(&ids),
                hash: None,
                retain_until: None,
                entry: 0,
                made: Dated { height, time: 0 },
                deposit: 0,
                block: None,
                written_out: Positions::default(),
                ended: ended.map(|(position, _)| position).collect(),
                erased_when_due: Positions::default(),
            };
            next = lot.end();
            (lot, ids)
        };
        lots.into_iter().filter(|(height, ..)| *height <= at.height).map(lot).collect()
    }

    /// As on the real chain, a row's id alone tells nothing.
    fn entries_of_singles(&self, at: BlockRef) -> Vec<(ContentId, bool)> {
        let rows = Vec::from_iter(self.lots_with_ids(at).into_iter().flat_map(|(_, ids)| ids));
        self.entries(at).into_iter().filter(|(id, _)| !rows.contains(id)).collect()
    }

    fn clearance(&self, reader: Option<&[u8; 32]>, id: &ContentId) -> Clearance {
        match self.0.lock().private.iter().find(|(sealed, _)| sealed == id) {
            None => Clearance::Public,
            Some((_, allowed)) if Some(allowed) == reader => Clearance::Granted,
            Some(_) => Clearance::Denied,
        }
    }
}

fn is_live(entries: &[(ContentId, bool)], id: &ContentId) -> Option<bool> {
    entries.iter().rfind(|entry| entry.0 == *id).map(|entry| entry.1)
}

impl Chain for Model {
    fn tips(&self) -> Tips {
        let state = self.0.lock();
        let block = |height| BlockRef { hash: [state.forks; 32], height };
        Tips { best: block(state.best), finalized: block(state.finalized) }
    }

    fn caught_up(&self) -> bool {
        !self.0.lock().behind
    }

    fn contents(&self, at: BlockRef, ids: &[ContentId]) -> Result<Vec<Option<ContentInfo>>, ChainError> {
        let entries = self.entries_of_singles(at);
        let hook = self.0.lock().after_lookup.take();
        hook.into_iter().for_each(|hook| hook());
        let info = |live| ContentInfo { live, usage: ContentUse::Request(0) };
        Ok(ids.iter().map(|id| is_live(&entries, id).map(info)).collect())
    }

    /// Pages are short, so that every test crosses several.
    fn changes(&self, at: BlockRef, from: EntryIndex) -> Result<ContentChanges, ChainError> {
        let entries = self.entries(at);
        let page = entries.iter().skip(from as usize).take(2);
        let ids: Vec<_> = page.map(|(id, _)| (*id, is_live(&entries, id).unwrap())).collect();
        Ok(ContentChanges { next: from + ids.len() as u64, ids, end: entries.len() as u64 })
    }

    fn content_limit(&self, _: BlockRef) -> Result<u32, ChainError> {
        Ok(LIMIT)
    }

    fn clearances(
        &self,
        at: BlockRef,
        reader: Option<&[u8; 32]>,
        ids: &[ContentId],
    ) -> Result<Vec<Clearance>, ChainError> {
        let entries = self.entries_of_singles(at);
        Ok(ids
            .iter()
            .map(|id| is_live(&entries, id).map_or(Clearance::Unknown, |_| self.clearance(reader, id)))
            .collect())
    }

    fn record_clearances(
        &self,
        at: BlockRef,
        reader: Option<&[u8; 32]>,
        records: &[RecordId],
    ) -> Result<Vec<Clearance>, ChainError> {
        let rows = Vec::from_iter(self.lots_with_ids(at).into_iter().flat_map(|(_, ids)| ids));
        Ok(records.iter().map(|record| self.clearance(reader, &rows[*record as usize])).collect())
    }

    fn lots(&self, at: BlockRef, from: RecordId) -> Result<Vec<Lot>, ChainError> {
        Ok(self.lots_with_ids(at).into_iter().map(|(lot, _)| lot).filter(|lot| lot.end() > from).take(2).collect())
    }

    fn lots_of_authors(&self, at: BlockRef, authors: &[Author]) -> Result<Vec<Option<Lot>>, ChainError> {
        let lots = self.lots_with_ids(at);
        Ok(authors
            .iter()
            .map(|author| lots.iter().map(|(lot, _)| lot).find(|lot| lot.author == *author).cloned())
            .collect())
    }

    fn lot_contents(&self, at: BlockRef, first: RecordId) -> Result<Vec<ContentId>, ChainError> {
        Ok(self
            .lots_with_ids(at)
            .into_iter()
            .find(|(lot, _)| lot.first == first)
            .map(|(_, ids)| ids)
            .unwrap_or_default())
    }
}

pub struct Node {
    pub store: Arc<Store<Model, &'static str>>,
    pub dir: TempDir,
}

impl Node {
    pub fn new(chain: &Model) -> Self {
        Self::open(TempDir::new().unwrap(), chain)
    }

    /// A node whose chain has finalized `contents`, and which holds them.
    pub fn holding(contents: &[&Content]) -> (Model, Self) {
        let chain = Model::default();
        chain.block(contents, &[]).finalize();
        let node = Self::new(&chain);
        for content in contents {
            node.store.put(content).unwrap();
        }
        (chain, node)
    }

    /// The same files under a new process, whose database has `chain`.
    pub fn restart(self, chain: &Model) -> Self {
        Self::open(self.dir, chain)
    }

    fn open(dir: TempDir, chain: &Model) -> Self {
        let store = Arc::new(Store::open(dir.path(), chain.clone()).unwrap());
        store.reconcile().unwrap();
        Self { store, dir }
    }

    pub fn get(&self, content: &Content) -> Result<Content, Status> {
        self.store.get_for(None, content.id()).unwrap()
    }

    pub fn path(&self, content: &Content) -> PathBuf {
        let name = hex::encode(content.id().0);
        self.dir.path().join(&name[..2]).join(name)
    }

    /// How many files the store's subfolders have, of whatever name.
    pub fn files(&self) -> usize {
        let folders = fs::read_dir(self.dir.path()).unwrap().flat_map(|entry| fs::read_dir(entry.unwrap().path()));
        folders.flatten().count()
    }
}

pub fn content(bytes: impl Into<Vec<u8>>) -> Content {
    Content { author: [1; 32], salt: Salt([2; 32]), bytes: bytes.into() }
}

/// A time by which every peer that was asked earlier has been quiet for long.
pub fn later() -> Instant {
    static CALLS: std::sync::atomic::AtomicU32 = std::sync::atomic::AtomicU32::new(0);
    Instant::now() + std::time::Duration::from_secs(10) * CALLS.fetch_add(1, std::sync::atomic::Ordering::Relaxed)
}

/// Fetches in pieces from `from` until `to` has nothing more to ask it. Returns each reply's length.
pub fn pull(to: &Node, (name, from): (&'static str, &Node), standing: NodeStanding, most: usize) -> Vec<usize> {
    let now = later();
    let transfers = std::iter::from_fn(|| to.store.start_transfer(&name, Pace::default(), now));
    let replies = transfers.take(most).map(|transfer| {
        let reply = from.store.answer_in_pieces(&transfer.request(), standing).unwrap();
        to.store.finish_transfer(transfer, Some(&reply)).unwrap();
        reply.len()
    });
    replies.collect()
}
