//! The store, and what goes into it and out of it for good.

use crate::{
    Author, Chain, Content, Error, Status,
    disk::{Disk, Placed},
    erased_ids::ErasedIds,
    following::Progress,
    rows::RowIndex,
    sending::Sending,
    uploads::Uploads,
    wanted::{Parcel, Wanted},
};
use cdedit_primitives::{
    envelope::Envelope,
    ledger::{Clearance, ContentId, Height},
};
use parking_lot::Mutex;
use std::{
    collections::HashSet,
    path::Path,
    sync::atomic::{AtomicU32, Ordering},
};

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
    pub(crate) rows: RowIndex,
    // Locks are taken in this order, and then those of the disk.
    pub(crate) progress: Mutex<Progress>,
    pub(crate) uploads: Mutex<Uploads>,
    pub(crate) live: Mutex<Live<P>>,
    pub(crate) sending: Mutex<Sending>,
    /// The packs that have nothing but rows of a final lot.
    pub(crate) settled_packs: Mutex<HashSet<Author>>,
    erased_ids: Option<Mutex<ErasedIds>>,
    pub(crate) reconciled: AtomicU32,
}

/// What is live in the finalized state.
pub(crate) struct Live<P> {
    /// The ids, but for those that the index of rows has.
    pub singles: HashSet<ContentId>,
    /// The contents that are not held.
    pub wanted: Wanted<P>,
}

impl<C: Chain, P: Clone + Eq> Store<C, P> {
    /// Opens the store in `root`, which is created if need be. One process at a time may do so.
    pub fn open(root: &Path, chain: C) -> Result<Self, Error> {
        let (disk, live) = (Disk::open(root)?, Mutex::new(Live { singles: HashSet::new(), wanted: Wanted::new() }));
        let (rows, progress, uploads, sending, settled_packs, erased_ids, reconciled) = Default::default();
        Ok(Self { chain, disk, rows, progress, uploads, live, sending, settled_packs, erased_ids, reconciled })
    }

    /// Lists each id that dies in this file, for [`back_up`](crate::back_up). What is on the list already stays
    /// erased, even if its bytes have come back and the chain has been turned back.
    pub fn listing_erasures_in(self, file: &Path) -> Result<Self, Error> {
        let (list, ids) = ErasedIds::open(file)?;
        self.disk.erase_seen(&ids)?;
        Ok(Self { erased_ids: Some(Mutex::new(list)), ..self })
    }

    /// Stores content whose id is live. When this returns, the content is synced to disk.
    pub fn put(&self, content: &Content) -> Result<ContentId, Error> {
        self.put_each(std::slice::from_ref(content))?.remove(0)
    }

    /// As [`Store::put`] for each content, with one look at the chain and one write for each lot.
    pub fn put_each(&self, contents: &[Content]) -> Result<Vec<Result<ContentId, Error>>, Error> {
        self.put_under(&Vec::from_iter(contents.iter().map(Content::id)), contents)
    }

    /// The same where the ids have been worked out.
    pub(crate) fn put_under(
        &self,
        ids: &[ContentId],
        contents: &[Content],
    ) -> Result<Vec<Result<ContentId, Error>>, Error> {
        let ((statuses, clearances), best) = (self.look_up_for(None, ids)?, self.chain.tips().best);
        let limit = self.chain.content_limit(best)?;
        let admit = |nth: usize| {
            let (id, clearance) = (ids[nth], clearances[nth]);
            check_shape(id, &contents[nth], clearance, limit)?;
            match statuses[nth] {
                // Its block has just been abandoned.
                Status::Present | Status::Missing if clearance == Clearance::Unknown => Err(Error::Unknown(id)),
                Status::Present | Status::Missing => Ok(id),
                Status::Erased => Err(Error::Erased(id)),
                Status::Unknown => Err(Error::Unknown(id)),
                Status::Syncing => Err(Error::Syncing),
            }
        };
        let verdicts = Vec::from_iter((0..ids.len()).map(admit));
        let admitted =
            verdicts.iter().zip(contents).filter_map(|(id, it)| Some((self.placed(*id.as_ref().ok()?), it)));
        let mut written = self.disk.write_each(&Vec::from_iter(admitted), best.height)?.into_iter();
        let stored = Vec::from_iter(
            verdicts.into_iter().map(|id| id.and_then(|id| written.next().unwrap_or(Ok(())).map(|()| id))),
        );
        self.update_wanted(stored.iter().flatten().copied());
        Ok(stored)
    }

    /// Asks for all that is missing at the next chance, however often it was asked for in vain.
    pub fn hurry(&self) {
        self.live.lock().wanted.hurry();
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

    /// Erases contents that are dead in the finalized state, and goes on past a failure.
    pub(crate) fn erase(&self, ids: &[ContentId]) -> Result<(), Error> {
        let new = Vec::from_iter(ids.iter().filter(|id| !self.disk.has_erased(id)).map(|id| self.placed(*id)));
        let list = self.erased_ids.as_ref().filter(|_| !new.is_empty());
        let erased = match list.map_or(Ok(()), |list| list.lock().add(new.iter().map(|(id, _)| id))) {
            Ok(()) => self.disk.erase_each(&new),
            // A full disk must not keep the bytes. The ids stay unerased, so that they are listed later.
            Err(error) => self.disk.wipe_each(&new, |shard, (id, _)| shard.remove(&id)).and(Err(error)),
        };
        let (mut uploads, mut live) = (self.uploads.lock(), self.live.lock());
        for &(id, lot) in &new {
            uploads.forget(&id);
            live.singles.remove(&id);
            live.wanted.remove(Parcel::of(id, lot), &id);
        }
        erased
    }

    /// Makes each id wanted exactly if it is live in the finalized state and not held.
    pub(crate) fn update_wanted(&self, ids: impl IntoIterator<Item = ContentId>) {
        let mut live = self.live.lock();
        for (id, lot) in ids.into_iter().map(|id| self.placed(id)) {
            let is_lacking = !self.disk.holds(&id) && !self.disk.has_erased(&id);
            match is_lacking && (live.singles.contains(&id) || self.rows.is_final(&id)) {
                true => live.wanted.insert(Parcel::of(id, lot), id),
                false => live.wanted.remove(Parcel::of(id, lot), &id),
            }
        }
    }

    fn placed(&self, id: ContentId) -> Placed {
        (id, self.rows.author_of(&id))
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
