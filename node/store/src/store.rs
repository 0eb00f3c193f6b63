//! The rules that tie the files to the chain's state.

use crate::{
    Chain, Content, Error, LOG, MAX_IDS, Tips, disk::Disk, erased_ids::ErasedIds, sending::Sending,
    uploads::Uploads, wanted::Wanted, writers::side_by_side,
};
use cdedit_primitives::{
    envelope::Envelope,
    ledger::{Clearance, ContentId, EntryIndex, Height, NodeStanding},
};
use parking_lot::Mutex;
use std::{
    collections::HashSet,
    path::Path,
    sync::atomic::{AtomicU32, Ordering},
};

/// How far finality must pass the height at which a file was accepted before the file is deleted
/// for having an unknown id. Until then its call may still come back from an abandoned fork.
pub const ORPHAN_GRACE: Height = 3600;

/// The most that finality may trail the best block while the store serves content that an
/// unfinalized block has ended. Further behind, that block may well be final on other nodes.
const USUAL_FINALITY_LAG: Height = 4;

/// Where a content stands on this node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Live, and on this disk.
    Present,
    /// Live, and not on this disk.
    Missing,
    /// Dead in the finalized state, and gone from this disk.
    Erased,
    /// Not registered on the best chain.
    Unknown,
    /// The node is too far behind to tell.
    Syncing,
}

impl Status {
    /// The word for this status in the RPC.
    pub const fn word(self) -> &'static str {
        match self {
            Self::Present => "present",
            Self::Missing => "missing",
            Self::Erased => "erased",
            Self::Unknown => "unknown",
            Self::Syncing => "syncing",
        }
    }
}

/// A content, or the status that explains its absence.
pub type Found = Result<Content, Status>;

/// The store at a glance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// Contents on this disk.
    pub held: u64,
    /// Their total length.
    pub held_bytes: u64,
    /// Contents that are live in the finalized state and not on this disk.
    pub missing: u64,
    /// Ids that are dead in the finalized state and gone from this disk.
    pub erased: u64,
    /// Whether the store withholds content because the node has not caught up.
    pub syncing: bool,
    /// The finalized height.
    pub finalized: Height,
    /// The finalized height up to which every erasure is done.
    pub reconciled: Height,
}

/// A node's content. `P` names a peer. Every method may block on the disk or the chain's state.
pub struct Store<C, P> {
    chain: C,
    pub(crate) disk: Disk,
    // Locks are taken in this order, then a shard's, and that of the erased ids last.
    progress: Mutex<Progress>,
    pub(crate) uploads: Mutex<Uploads>,
    pub(crate) live: Mutex<Live<P>>,
    pub(crate) sending: Mutex<Sending>,
    erased_ids: Option<Mutex<ErasedIds>>,
    reconciled: AtomicU32,
}

/// How far the store has followed the finalized history.
#[derive(Default)]
struct Progress {
    next: EntryIndex,
    /// Dead ids whose files the disk would not give up.
    unerased: HashSet<ContentId>,
}

/// The ids that are live in the finalized state, and those of them that are not held.
pub(crate) struct Live<P> {
    ids: HashSet<ContentId>,
    pub wanted: Wanted<P>,
}

impl<C: Chain, P: Clone + Eq> Store<C, P> {
    /// Opens the store in `root`, which is created if need be. One process at a time may do so.
    pub fn open(root: &Path, chain: C) -> Result<Self, Error> {
        Ok(Self {
            chain,
            disk: Disk::open(root)?,
            progress: Mutex::default(),
            live: Mutex::new(Live { ids: HashSet::new(), wanted: Wanted::new() }),
            uploads: Mutex::default(),
            sending: Mutex::default(),
            erased_ids: None,
            reconciled: AtomicU32::new(0),
        })
    }

    /// Lists each id that dies in this file, for [`back_up`](crate::back_up). What is on the list already stays
    /// erased, even if its file has come back and the chain has been turned back.
    pub fn listing_erasures_in(self, file: &Path) -> Result<Self, Error> {
        let (list, ids) = ErasedIds::open(file)?;
        ids.iter().try_for_each(|id| self.disk.shard(id).erase_if_seen(id).map(drop))?;
        Ok(Self { erased_ids: Some(Mutex::new(list)), ..self })
    }

    /// Stores content whose id is live. When this returns, the content is synced to disk.
    pub fn put(&self, content: &Content) -> Result<ContentId, Error> {
        self.put_each(std::slice::from_ref(content))?.remove(0)
    }

    /// As [`Store::put`] for each content, with one look at the chain.
    pub fn put_each(&self, contents: &[Content]) -> Result<Vec<Result<ContentId, Error>>, Error> {
        if contents.len() > MAX_IDS {
            return Err(Error::TooManyIds(contents.len()));
        }
        let (best, ids) = (self.chain.tips().best, Vec::from_iter(contents.iter().map(Content::id)));
        let (clearances, limit) = (self.clearances(None, &ids)?, self.chain.content_limit(best)?);
        let statuses = self.look_up(&ids)?;
        let disk = &self.disk;
        let put = |nth: usize| {
            let (id, content, clearance) = (ids[nth], &contents[nth], clearances[nth]);
            check_shape(id, content, clearance, limit)?;
            match statuses[nth] {
                // Its block has come only since it was checked.
                Status::Present | Status::Missing if clearance == Clearance::Unknown => Err(Error::Unknown(id)),
                Status::Present | Status::Missing => disk.shard(&id).write(id, content, best.height).map(|()| id),
                Status::Erased => Err(Error::Erased(id)),
                Status::Unknown => Err(Error::Unknown(id)),
                Status::Syncing => Err(Error::Syncing),
            }
        };
        let stored = side_by_side(ids.len(), put);
        stored.iter().flatten().for_each(|id| self.update_wanted(*id));
        Ok(stored)
    }

    /// A live content, checked against its id. An envelope goes only to a `reader` whom the chain now lets have it. The
    /// caller has made sure that it is `reader` who asks.
    pub fn get_for(&self, reader: Option<&[u8; 32]>, id: ContentId) -> Result<Found, Error> {
        self.get_each_for(reader, &[id])?.next().unwrap_or(Ok(Err(Status::Unknown)))
    }

    /// As [`Store::get_for`] for each id, with one look at the chain. Each is read only as the result is consumed.
    pub fn get_each_for(
        &self,
        reader: Option<&[u8; 32]>,
        ids: &[ContentId],
    ) -> Result<impl Iterator<Item = Result<Found, Error>>, Error> {
        let is_live = |status: &Status| matches!(status, Status::Present | Status::Missing);
        let statuses = self.status(ids)?;
        let clearances = if statuses.iter().any(is_live) { self.clearances(reader, ids)? } else { Vec::new() };
        Ok(ids.iter().zip(statuses).enumerate().map(move |(nth, (id, status))| match clearances.get(nth) {
            _ if !is_live(&status) => Ok(Err(status)),
            Some(Clearance::Public | Clearance::Granted) => Ok(self.read(*id)),
            Some(Clearance::Denied) if status == Status::Present => Err(Error::Private(*id)),
            Some(Clearance::Denied) => Ok(Err(status)),
            // Its block has just been abandoned.
            Some(Clearance::Unknown) | None => Ok(Err(Status::Unknown)),
        }))
    }

    /// Each content that a peer with this standing may have, read only as the result is consumed. It hurries
    /// nothing, or two nodes that both lack an item would keep hurrying each other's fetch.
    pub(crate) fn shared(
        &self,
        ids: &[ContentId],
        peer: NodeStanding,
    ) -> Result<impl Iterator<Item = Option<Content>>, Error> {
        let (statuses, clearances) = (self.look_up(ids)?, self.clearances(None, ids)?);
        Ok(ids.iter().zip(statuses).zip(clearances).map(move |((id, status), clearance)| {
            let needed = if clearance == Clearance::Public { NodeStanding::NoList } else { NodeStanding::Listed };
            (status == Status::Present && peer >= needed).then(|| self.read(*id).ok()).flatten()
        }))
    }

    /// Asks for all that is missing at the next chance, however often it was asked for in vain.
    pub fn hurry(&self) {
        self.live.lock().wanted.hurry();
    }

    fn clearances(&self, reader: Option<&[u8; 32]>, ids: &[ContentId]) -> Result<Vec<Clearance>, Error> {
        let clearances = self.chain.clearances(self.chain.tips().best, reader, ids)?;
        if clearances.len() == ids.len() { Ok(clearances) } else { Err(Error::Chain("an id has no answer".into())) }
    }

    /// Reads a content that was just found to be live.
    pub(crate) fn read(&self, id: ContentId) -> Found {
        let mut shard = self.disk.shard(&id);
        let found = shard.read(&id).ok_or(if shard.has_erased(&id) { Status::Erased } else { Status::Missing });
        drop(shard);
        self.update_wanted(id);
        found
    }

    /// The status of each id. Asking for a missing one hurries its fetch, and asking for a dead one
    /// erases it, so [`Status::Erased`] always means that the file is gone.
    pub fn status(&self, ids: &[ContentId]) -> Result<Vec<Status>, Error> {
        let statuses = self.look_up(ids)?;
        for (id, _) in ids.iter().zip(&statuses).filter(|(_, status)| **status == Status::Missing) {
            self.update_wanted(*id);
        }
        Ok(statuses)
    }

    /// As [`Store::status`], and hurries nothing.
    fn look_up(&self, ids: &[ContentId]) -> Result<Vec<Status>, Error> {
        if ids.len() > MAX_IDS {
            return Err(Error::TooManyIds(ids.len()));
        }
        if !self.chain.caught_up() {
            let erased = |id| self.disk.shard(id).has_erased(id);
            return Ok(ids.iter().map(|id| if erased(id) { Status::Erased } else { Status::Syncing }).collect());
        }
        let tips = self.chain.tips();
        let known = self.chain.contents(tips.best, ids)?;
        let statuses = ids.iter().zip(known).map(|(id, info)| match info {
            None => Ok(Status::Unknown),
            Some(info) if info.live => Ok(self.status_of_live(*id)),
            Some(_) => self.status_of_ended(*id, tips),
        });
        statuses.collect()
    }

    fn status_of_live(&self, id: ContentId) -> Status {
        if self.disk.shard(&id).holds(&id) { Status::Present } else { Status::Missing }
    }

    /// The status of an id that is dead on the best chain, which is not enough to erase it.
    fn status_of_ended(&self, id: ContentId, Tips { best, finalized }: Tips) -> Result<Status, Error> {
        if self.disk.shard(&id).has_erased(&id) {
            Ok(Status::Erased)
        } else if self.chain.contents(finalized, &[id])?.iter().flatten().any(|info| !info.live) {
            self.erase(id).map(|()| Status::Erased)
        } else if best.height.saturating_sub(finalized.height) > USUAL_FINALITY_LAG {
            Ok(Status::Syncing)
        } else {
            Ok(self.status_of_live(id))
        }
    }

    /// Follows the finalized history to its end: erases what died, and wants what is live and not
    /// held. The history is whole in every state, so it does not matter how the node got there.
    pub fn reconcile(&self) -> Result<(), Error> {
        let mut progress = self.progress.lock();
        let mut failure = None;
        progress.unerased.retain(|id| self.erase(*id).map_err(|error| failure = Some(error)).is_err());
        loop {
            // Taken anew for each page, since a syncing node soon prunes old state.
            let finalized = self.chain.tips().finalized;
            let page = self.chain.changes(finalized, progress.next)?;
            for (id, live) in page.ids {
                if live {
                    self.live.lock().ids.insert(id);
                    self.update_wanted(id);
                } else if let Err(error) = self.erase(id) {
                    progress.unerased.insert(id);
                    failure = Some(error);
                }
            }
            progress.next = page.next;
            if page.next >= page.end {
                failure.map_or(Ok(()), Err)?;
                self.reconciled.store(finalized.height, Ordering::Relaxed);
                return Ok(());
            }
        }
    }

    /// Deletes the files whose ids are still unknown [`ORPHAN_GRACE`] finalized blocks after they
    /// were accepted. Does nothing until the node has caught up.
    pub fn sweep(&self) -> Result<(), Error> {
        for id in self.disk.ids().filter(|id| !self.live.lock().ids.contains(id)) {
            // Locked before the chain is asked, so that an upload cannot come in between.
            let mut shard = self.disk.shard(&id);
            if !self.chain.caught_up() {
                break;
            }
            let Tips { best, finalized } = self.chain.tips();
            let expired = finalized.height > shard.accepted_at(&id).unwrap_or(0).saturating_add(ORPHAN_GRACE);
            if expired && self.chain.contents(best, &[id])? == [None] {
                log::info!(target: LOG, "Deleting {id}, which no block of this chain has registered");
                shard.remove(&id)?;
            }
        }
        Ok(())
    }

    /// The store at a glance.
    pub fn totals(&self) -> Totals {
        // Read first, so that the counts are at least as new.
        let reconciled = self.reconciled.load(Ordering::Relaxed);
        let missing = self.live.lock().wanted.len() as u64;
        let usage = self.disk.usage();
        Totals {
            held: usage.held,
            held_bytes: usage.held_bytes,
            missing,
            erased: usage.erased,
            syncing: !self.chain.caught_up(),
            finalized: self.chain.tips().finalized.height,
            reconciled,
        }
    }

    /// The chain that the store follows.
    pub fn chain(&self) -> &C {
        &self.chain
    }

    pub(crate) fn erase(&self, id: ContentId) -> Result<(), Error> {
        let mut shard = self.disk.shard(&id);
        let list = self.erased_ids.as_ref().filter(|_| !shard.has_erased(&id));
        let erased = match list.map_or(Ok(()), |list| list.lock().add(&id)) {
            Ok(()) => shard.erase(&id),
            // A full disk must not keep the file. The id stays unerased, so that it is listed later.
            Err(error) => shard.remove(&id).and(Err(error)),
        };
        drop(shard);
        self.uploads.lock().forget(&id);
        let mut live = self.live.lock();
        live.ids.remove(&id);
        live.wanted.remove(&id);
        erased
    }

    /// Makes an id wanted exactly if it is live in the finalized state and not held.
    fn update_wanted(&self, id: ContentId) {
        let mut live = self.live.lock();
        let shard = self.disk.shard(&id);
        if live.ids.contains(&id) && !shard.holds(&id) && !shard.has_erased(&id) {
            live.wanted.insert(id);
        } else {
            live.wanted.remove(&id);
        }
    }
}

/// A private content must be an envelope, and the limit is on what that holds.
fn check_shape(id: ContentId, content: &Content, clearance: Clearance, limit: u32) -> Result<(), Error> {
    let size = match (clearance, Envelope::parse(&content.bytes)) {
        (Clearance::Public, _) | (Clearance::Unknown, Err(_)) => content.bytes.len(),
        (_, Ok(envelope)) => envelope.content_len(),
        (_, Err(error)) => return Err(Error::NoEnvelope(id, error)),
    };
    if size > limit as usize { Err(Error::TooLarge { size, limit }) } else { Ok(()) }
}
