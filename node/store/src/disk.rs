//! The store's folder: a [pack](crate::packs) for the small rows of each lot, and a [file](crate::shard) for every other
//! content.

use crate::{
    Author, Content, Error, Stretch,
    files::{At, PARTIAL, create_dir, sync_dir},
    packs::{MOST_PACKED_BYTES, Packs},
    shard::Shard,
    writers::side_by_side,
};
use cdedit_primitives::ledger::{ContentId, Height};
use parking_lot::{Mutex, MutexGuard};
use std::{
    collections::{BTreeMap, HashSet},
    fs::{self, OpenOptions},
    io::{self, Write},
    ops::Range,
    path::{Path, PathBuf},
};

pub(crate) const FORMAT_FILE: &str = "FORMAT";
const FORMAT: &str = "cdedit-content 3\n";
/// These have the same files, and no packs. Opening a store raises its version, since a node that knows no later one
/// would serve envelopes to anyone, or erase no row.
const OLDER_FORMATS: [&str; 2] = ["cdedit-content 1", "cdedit-content 2"];

/// The lock of a pack is taken before that of a shard.
pub(crate) struct Disk {
    root: PathBuf,
    /// They also know which ids are erased, those of rows too.
    shards: Vec<Mutex<Shard>>,
    pub packs: Packs,
}

/// What a [`Disk`] holds and has erased.
pub(crate) struct Usage {
    pub held: u64,
    pub held_bytes: u64,
    pub erased: u64,
}

/// A content's id, with the author of its lot if it is a row's first.
pub(crate) type Placed = (ContentId, Option<Author>);

impl Disk {
    /// Opens or creates the folder, and wipes what an interrupted write left in it.
    pub fn open(root: &Path) -> Result<Self, Error> {
        create_dir(root).at(root)?;
        upgrade_format(&root.join(FORMAT_FILE))?;
        let shards = (0..=u8::MAX)
            .map(|byte| Shard::open(root.join(hex::encode([byte]))).map(Mutex::new))
            .collect::<Result<_, _>>()?;
        let packs = Packs::open(root)?;
        for dir in root.ancestors().take(2).filter(|dir| dir.is_dir()) {
            sync_dir(dir).at(dir)?;
        }
        Ok(Self { root: root.into(), shards, packs })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// The id whose own file this is, whole or partial.
    pub fn owner_of(&self, path: &Path) -> Option<ContentId> {
        let id: ContentId = path.file_stem()?.to_str()?.parse().ok()?;
        let own = self.shard(&id).path(&id);
        (path == own || path == own.with_extension(PARTIAL)).then_some(id)
    }

    /// Locks the shard that `id` belongs to.
    pub fn shard(&self, id: &ContentId) -> MutexGuard<'_, Shard> {
        self.shards[usize::from(id.0[0])].lock()
    }

    /// Every id that has a file of its own, damaged or not.
    pub fn ids_with_files(&self) -> impl Iterator<Item = ContentId> {
        self.shards.iter().flat_map(|shard| shard.lock().ids())
    }

    pub fn usage(&self) -> Usage {
        let (held, held_bytes) = self.packs.usage();
        self.shards.iter().map(|shard| shard.lock().usage()).fold(
            Usage { held, held_bytes, erased: 0 },
            |sum, [held, bytes, erased]| Usage {
                held: sum.held + held,
                held_bytes: sum.held_bytes + bytes,
                erased: sum.erased + erased,
            },
        )
    }

    pub fn holds(&self, id: &ContentId) -> bool {
        self.packs.holds(id) || self.shard(id).holds(id)
    }

    pub fn has_erased(&self, id: &ContentId) -> bool {
        self.shard(id).has_erased(id)
    }

    /// Each content that is sound, checked against its id. Rows that follow each other are read together, and all only as
    /// the result is consumed. A file of over `most` bytes is not read, and the error is its length.
    pub fn read_each(
        &self,
        ids: Vec<ContentId>,
        most: usize,
    ) -> impl Iterator<Item = Result<Option<Content>, usize>> {
        let mut runs = Vec::<(Option<Author>, Vec<ContentId>)>::new();
        for (id, author) in ids.into_iter().map(|id| (id, self.packs.author_of(&id))) {
            match runs.last_mut() {
                Some((last, run)) if author.is_some() && *last == author => run.push(id),
                _ => runs.push((author, vec![id])),
            }
        }
        runs.into_iter().flat_map(move |(author, run)| match author {
            Some(author) => self.packs.lock(author).read(&run).into_iter().map(Ok).collect(),
            None => {
                let mut shard = self.shard(&run[0]);
                vec![shard.size(&run[0]).filter(|size| *size > most).map_or_else(|| Ok(shard.read(&run[0])), Err)]
            }
        })
    }

    /// A part of a content. A large one is checked against its id only for its first part.
    pub fn read_stretch(&self, id: &ContentId, range: Range<usize>) -> Option<Stretch> {
        match self.packs.author_of(id) {
            Some(author) => Some(Stretch::of(self.packs.lock(author).read(&[*id]).pop()??, range)),
            None => self.shard(id).read_stretch(id, range),
        }
    }

    /// Stores contents under their ids, unless a good copy is there or the id is erased. The failure of a pack fails all.
    pub fn write_each(
        &self,
        contents: &[(Placed, &Content)],
        accepted: Height,
    ) -> Result<Vec<Result<(), Error>>, Error> {
        let lot =
            |&((_, lot), content): &(Placed, &Content)| lot.filter(|_| content.bytes.len() <= MOST_PACKED_BYTES);
        let packs = grouped(contents.iter().filter_map(|placed| Some((lot(placed)?, (placed.0.0, placed.1)))));
        let write_pack = |nth: usize| {
            let (pack, dead) = (self.packs.lock(packs[nth].0), |id: &ContentId| self.has_erased(id));
            let live = packs[nth].1.iter().filter(|(id, _)| !dead(id));
            pack.add(live.map(|(id, content)| (*id, (*content).clone())).collect(), accepted, dead)
        };
        side_by_side(packs.len(), write_pack).into_iter().collect::<Result<(), _>>()?;

        let files = Vec::from_iter(contents.iter().filter(|placed| lot(placed).is_none()));
        let write_file = |nth: usize| {
            let &((id, _), content) = files[nth];
            self.shard(&id).write(id, content, accepted)
        };
        let mut written = side_by_side(files.len(), write_file).into_iter();
        let outcome = |placed @ &((id, _), _): &(Placed, _)| match lot(placed) {
            Some(_) if self.has_erased(&id) => Err(Error::Erased(id)),
            Some(_) => Ok(()),
            None => written.next().unwrap_or(Ok(())),
        };
        Ok(contents.iter().map(outcome).collect())
    }

    /// Wipes every byte of these contents, and goes on past a failure. `wiped` is then called for each, under the locks
    /// that keep it from being written again.
    pub fn wipe_each(
        &self,
        contents: &[Placed],
        wiped: impl Fn(&mut Shard, Placed) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let placed =
            Vec::from_iter(contents.iter().map(|&(id, lot)| (id, lot.or_else(|| self.packs.author_of(&id)))));
        let packs = grouped(placed.iter().filter_map(|&(id, lot)| Some((lot?, id))));
        let wipe_rows = |nth: usize| {
            let (author, ids) = &packs[nth];
            let (pack, doomed) = (self.packs.lock(*author), HashSet::<_>::from_iter(ids));
            pack.purge(|id| doomed.contains(id) || self.has_erased(id))?;
            pack.forget(ids);
            ids.iter().map(|id| wiped(&mut self.shard(id), (*id, Some(*author)))).fold(Ok(()), Result::and)
        };
        let singles = Vec::from_iter(placed.iter().filter(|(_, lot)| lot.is_none()));
        let wipe_single = |nth: usize| wiped(&mut self.shard(&singles[nth].0), *singles[nth]);
        side_by_side(packs.len(), wipe_rows).into_iter().chain(side_by_side(singles.len(), wipe_single)).collect()
    }

    /// Wipes these contents, and refuses their ids from now on.
    pub fn erase_each(&self, contents: &[Placed]) -> Result<(), Error> {
        // Few rows have a file of their own, so none is looked for that the shard has not seen.
        self.wipe_each(
            contents,
            |shard, (id, lot)| if lot.is_some() { shard.erase_if_seen(&id) } else { shard.erase(&id) },
        )
    }

    /// As [`Disk::erase_each`], and touches the disk only for what it has seen there. Returns for how many it did.
    pub fn erase_seen(&self, ids: &[ContentId]) -> Result<usize, Error> {
        let is_seen = |id: &ContentId| self.packs.author_of(id).is_some() || self.shard(id).has_seen(id);
        let seen = Vec::from_iter(ids.iter().filter(|id| is_seen(id)).map(|id| (*id, None)));
        self.erase_each(&seen)?;
        ids.iter().try_for_each(|id| self.shard(id).erase_if_seen(id)).map(|()| seen.len())
    }
}

fn grouped<T>(items: impl Iterator<Item = (Author, T)>) -> Vec<(Author, Vec<T>)> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    items.for_each(|(author, item)| groups.entry(author).or_default().push(item));
    groups.into_iter().collect()
}

/// Refuses an unknown format, and names the present one in a store that is new or older.
fn upgrade_format(path: &Path) -> Result<(), Error> {
    let found = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
        found => found.at(path)?,
    };
    match String::from_utf8_lossy(&found).trim() {
        found if found == FORMAT.trim() => Ok(()),
        // The file is empty in a new store, or after a crash. It is overwritten in place, where the versions differ in
        // one byte.
        found if found.is_empty() || OLDER_FORMATS.contains(&found) => {
            let file = OpenOptions::new().write(true).create(true).truncate(false).open(path);
            file.and_then(|mut file| file.write_all(FORMAT.as_bytes()).and_then(|()| file.sync_all())).at(path)
        }
        found => Err(Error::Format { path: path.into(), found: found.into() }),
    }
}
