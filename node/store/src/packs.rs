//! The folder of packs: one for each lot, named after the lot's author.
//!
//! A pack is never changed where it lies, since a torn write would harm the neighbours of an erased row. To add or erase
//! rows, a new pack takes its place, and the old one is then overwritten whole:
//!
//! ```text
//! write NAME.partial → rename NAME to NAME.old → rename NAME.partial to NAME → wipe NAME.old
//! ```
//!
//! Each step is synced before the next. After a crash, `NAME.old` is put back if there is no `NAME`, and else wiped.

use crate::{
    Author, Content, Error, LOG,
    files::{At, PARTIAL, create_dir, sync_dir, wipe, write_new},
    pack::{Pack, Table},
};
use cdedit_primitives::ledger::{ContentId, Height};
use parking_lot::{Mutex, MutexGuard, RwLock};
use std::{
    collections::{BTreeSet, HashMap, HashSet},
    fs, io,
    path::{Path, PathBuf},
};

pub(crate) const FOLDER: &str = "packs";
/// The largest content that goes into a pack. It bounds what erasing one row has to copy.
pub(crate) const MOST_PACKED_BYTES: usize = 16 << 10;
/// The extension of a pack that is being replaced.
const OLD: &str = "old";

pub(crate) struct Packs {
    dir: PathBuf,
    /// One is held for the whole of a read or a change of the packs whose authors share a first byte.
    locks: Vec<Mutex<()>>,
    index: RwLock<Index>,
}

/// Which pack has each id.
#[derive(Default)]
struct Index {
    slots: HashMap<ContentId, Slot>,
    /// The author of each pack, by its number.
    authors: Vec<Author>,
    numbers: HashMap<Author, u32>,
    /// The slots that are not known to be damaged, and their contents' total length.
    held: u64,
    held_bytes: u64,
}

#[derive(Clone, Copy)]
struct Slot {
    pack: u32,
    length: u16,
    /// It failed its last read. It may be the only copy, so it stays until it is replaced.
    is_damaged: bool,
}

impl Index {
    fn set(&mut self, id: ContentId, slot: Option<Slot>) {
        let old = match slot {
            Some(slot) => self.slots.insert(id, slot),
            None => self.slots.remove(&id),
        };
        let held = |slot: Option<Slot>| slot.filter(|it| !it.is_damaged).map_or((0, 0), |it| (1, it.length.into()));
        let ((count, bytes), (old_count, old_bytes)): ((u64, u64), _) = (held(slot), held(old));
        (self.held, self.held_bytes) = (self.held + count - old_count, self.held_bytes + bytes - old_bytes);
    }

    fn add(&mut self, table: &Table, damaged: &HashSet<ContentId>) {
        let pack = *self.numbers.entry(table.author).or_insert_with(|| {
            self.authors.push(table.author);
            self.authors.len() as u32 - 1
        });
        for (id, length) in table.sizes() {
            self.set(id, Some(Slot { pack, length: length as u16, is_damaged: damaged.contains(&id) }));
        }
    }
}

impl Packs {
    /// Opens or creates the folder in a store's `root`, and clears up after an interrupted change.
    pub fn open(root: &Path) -> Result<Self, Error> {
        let packs = Self {
            dir: root.join(FOLDER),
            locks: (0..=u8::MAX).map(|_| Mutex::new(())).collect(),
            index: RwLock::default(),
        };
        create_dir(&packs.dir).at(&packs.dir)?;
        let mut authors = BTreeSet::new();
        for entry in fs::read_dir(&packs.dir).at(&packs.dir)? {
            let path = entry.at(&packs.dir)?.path();
            match packs.owner_of(&path) {
                Some(author) => drop(authors.insert(author)),
                None => {
                    log::warn!(target: LOG, "{} is not the store's file, and no erasure will reach it", path.display())
                }
            }
        }
        for author in authors {
            let locked = packs.lock(author);
            locked.recover().at(&locked.path)?;
            match Pack::open(&locked.path, &author) {
                Ok(pack) => pack.iter().for_each(|pack| packs.index.write().add(&pack.table, &HashSet::new())),
                Err(error) => {
                    log::warn!(target: LOG, "{} is unreadable ({error}); asking peers for its rows", locked.path.display())
                }
            }
        }
        Ok(packs)
    }

    /// The author whose pack this is, whole or in the making.
    pub fn owner_of(&self, path: &Path) -> Option<Author> {
        let author = author_of_file(path)?;
        let own = self.dir.join(hex::encode(author));
        ["", PARTIAL, OLD].iter().any(|extension| path == own.with_extension(extension)).then_some(author)
    }

    /// The author of the pack that has a slot for this id, damaged or not.
    pub fn author_of(&self, id: &ContentId) -> Option<Author> {
        let index = self.index.read();
        Some(index.authors[index.slots.get(id)?.pack as usize])
    }

    pub fn holds(&self, id: &ContentId) -> bool {
        self.index.read().slots.get(id).is_some_and(|slot| !slot.is_damaged)
    }

    /// The authors that have or had a pack, in the order in which they got one.
    pub fn authors(&self) -> Vec<Author> {
        self.index.read().authors.clone()
    }

    /// Every id that has a slot, damaged or not.
    pub fn ids(&self) -> Vec<ContentId> {
        self.index.read().slots.keys().copied().collect()
    }

    /// How many contents it holds, and their total length.
    pub fn usage(&self) -> (u64, u64) {
        let index = self.index.read();
        (index.held, index.held_bytes)
    }

    pub fn lock(&self, author: Author) -> LockedPack<'_> {
        let _guard = self.locks[usize::from(author[0])].lock();
        LockedPack { packs: self, author, path: self.dir.join(hex::encode(author)), _guard }
    }
}

/// The author that a file is named after.
fn author_of_file(path: &Path) -> Option<Author> {
    hex::decode(path.file_stem()?.as_encoded_bytes()).ok()?.try_into().ok()
}

/// The same for a file that has a lot's pack: under its own name, or while no newer one has taken that.
pub(crate) fn whole_pack_at(path: &Path) -> Option<Author> {
    let is_whole = path.extension().is_none_or(|it| it == OLD && !path.with_extension("").exists());
    author_of_file(path).filter(|_| is_whole)
}

/// The pack of one lot, whether it has a file or not. Nobody else reads or changes it meanwhile.
pub(crate) struct LockedPack<'a> {
    packs: &'a Packs,
    author: Author,
    path: PathBuf,
    _guard: MutexGuard<'a, ()>,
}

impl LockedPack<'_> {
    /// What its file has now, whatever the store believes.
    pub fn table(&self) -> io::Result<Option<Table>> {
        Ok(Pack::open(&self.path, &self.author)?.map(|pack| pack.table))
    }

    /// Reads contents and checks each against its id. One that fails no longer counts as held.
    pub fn read(&self, ids: &[ContentId]) -> Vec<Option<Content>> {
        let pack = Pack::open(&self.path, &self.author).ok().flatten();
        let slots = pack.map_or_else(|| vec![None; ids.len()], |pack| pack.read(ids));
        let found = Vec::from_iter(ids.iter().zip(slots).map(|(id, slot)| slot.filter(|it| it.id() == *id)));
        let has_changed = |index: &Index, (id, content): (&ContentId, &Option<Content>)| {
            let slot = index.slots.get(id).filter(|slot| slot.is_damaged != content.is_none())?;
            Some((*id, Slot { is_damaged: content.is_none(), ..*slot }))
        };
        let index = self.packs.index.read();
        let changed = Vec::from_iter(ids.iter().zip(&found).filter_map(|read| has_changed(&index, read)));
        drop(index);
        if let count @ 1.. = changed.iter().filter(|(_, slot)| slot.is_damaged).count() {
            log::warn!(target: LOG, "{count} content(s) in {} are damaged; asking peers for them", self.path.display());
        }
        changed.into_iter().for_each(|(id, slot)| self.packs.index.write().set(id, Some(slot)));
        found
    }

    /// Adds contents, or mends their slots. It leaves out each slot that is `dead`.
    pub fn add(
        &self,
        new: Vec<(ContentId, Content)>,
        accepted: Height,
        dead: impl Fn(&ContentId) -> bool,
    ) -> Result<(), Error> {
        let add = || {
            let old = self.open()?;
            let ids = Vec::from_iter(new.iter().map(|(id, _)| *id));
            let is_there =
                |pack: &Pack| pack.read(&ids).iter().zip(&new).all(|(it, (_, new))| it.as_ref() == Some(new));
            match old {
                Some(pack) if pack.is_intact && is_there(&pack) => {
                    let damaged = self.damaged_but(&pack.table, &ids);
                    self.packs.index.write().add(&pack.table, &damaged);
                    // A crash may have come between its rename and this.
                    sync_dir(&self.packs.dir)
                }
                old => self.replace(old.as_ref(), new, Some(accepted), dead),
            }
        };
        add().at(&self.path)
    }

    /// Leaves no byte of the slots that are `dead`. If the tables are damaged, that takes the whole pack.
    pub fn purge(&self, dead: impl Fn(&ContentId) -> bool) -> Result<(), Error> {
        let purge = || {
            let Some(pack) = self.open()? else { return self.install(None) };
            let doomed = Vec::from_iter(pack.table.ids().filter(&dead));
            if doomed.is_empty() && pack.is_intact {
                return Ok(());
            }
            // A full disk has no room for a new pack, and a failing one would lose rows in the copy. Neither may keep
            // what is dead.
            pack.ensure_readable().and_then(|()| self.replace(Some(&pack), Vec::new(), None, &dead)).or_else(|error| {
                log::warn!(target: LOG, "Erasing in place, since {} cannot be replaced: {error}", self.path.display());
                self.open()?.map_or(Ok(()), |pack| pack.zero(&self.path, &doomed))
            })
        };
        purge().at(&self.path)
    }

    /// Forgets that these ids had a slot. Call it once they are purged.
    pub fn forget(&self, ids: &[ContentId]) {
        let mut index = self.packs.index.write();
        ids.iter().for_each(|id| index.set(*id, None));
    }

    /// `None` also for a file whose tables are damaged.
    fn open(&self) -> io::Result<Option<Pack>> {
        self.recover()?;
        match Pack::open(&self.path, &self.author) {
            Err(error) if error.kind() == io::ErrorKind::InvalidData => Ok(None),
            pack => pack,
        }
    }

    /// Undoes or finishes a change that was interrupted.
    fn recover(&self) -> io::Result<()> {
        let old = self.path.with_extension(OLD);
        if !self.path.try_exists()? && old.try_exists()? {
            fs::rename(&old, &self.path)?;
        }
        if old.try_exists()? {
            // The pack that took its place must be sure to stay.
            sync_dir(&self.packs.dir)?;
        }
        wipe(&old).and(wipe(&self.path.with_extension(PARTIAL))).map(drop)
    }

    /// Writes a pack of the `new` contents, and of the other slots of the `old` one that are not `dead`.
    fn replace(
        &self,
        old: Option<&Pack>,
        new: Vec<(ContentId, Content)>,
        accepted: Option<Height>,
        dead: impl Fn(&ContentId) -> bool,
    ) -> io::Result<()> {
        let mut seen = HashSet::new();
        let (mut ids, mut contents): (Vec<_>, Vec<_>) = new.into_iter().filter(|(id, _)| seen.insert(*id)).unzip();
        let (mut damaged, mut lost) = (HashSet::new(), Vec::new());
        if let Some(old) = old {
            damaged = self.damaged_but(&old.table, &ids);
            let kept = Vec::from_iter(old.table.ids().filter(|id| !seen.contains(id) && !dead(id)));
            for (id, slot) in kept.iter().zip(old.read(&kept)) {
                if slot.is_some() {
                    ids.push(*id)
                } else {
                    lost.push(*id)
                }
                contents.extend(slot);
            }
        }
        let accepted = accepted.or(old.map(|old| old.table.accepted)).unwrap_or(0);
        let (bytes, table) = Pack::encode(self.author, accepted, &ids, &contents);
        self.install((!ids.is_empty()).then_some(&bytes))?;
        let mut index = self.packs.index.write();
        index.add(&table, &damaged);
        // They stay known as damaged, so that a read has them fetched.
        for id in lost {
            let slot = index.slots.get(&id).map(|slot| Slot { is_damaged: true, ..*slot });
            index.set(id, slot);
        }
        Ok(())
    }

    /// Puts these bytes, or no file, in the place of the pack.
    fn install(&self, bytes: Option<&Vec<u8>>) -> io::Result<()> {
        let (partial, dir) = (self.path.with_extension(PARTIAL), &self.packs.dir);
        let rename = |from: &Path, to: &Path| fs::rename(from, to).and_then(|()| sync_dir(dir));
        let install = || {
            bytes.map_or(Ok(()), |bytes| write_new(&partial, &[bytes]))?;
            if self.path.try_exists()? {
                rename(&self.path, &self.path.with_extension(if bytes.is_some() { OLD } else { PARTIAL }))?;
            }
            bytes.map_or(Ok(()), |_| rename(&partial, &self.path))
        };
        install().and(self.recover())
    }

    /// The ids of a table that are known as damaged, apart from the `mended` ones.
    fn damaged_but(&self, table: &Table, mended: &[ContentId]) -> HashSet<ContentId> {
        let index = self.packs.index.read();
        let mut damaged =
            HashSet::from_iter(table.ids().filter(|id| index.slots.get(id).is_some_and(|it| it.is_damaged)));
        mended.iter().for_each(|id| _ = damaged.remove(id));
        damaged
    }
}
