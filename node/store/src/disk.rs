//! One file for each content: written atomically and synced, overwritten before it is unlinked.
//!
//! ```text
//! FORMAT                  "cdedit-content 2\n"
//! <2 digits>/<64 digits>  height accepted (u32, little-endian) ‖ author ‖ salt ‖ content
//! ```
//!
//! A file is named after its id in hex, and its folder after the id's first byte. Each folder has a
//! lock that is held for the whole of a read, write or erasure. So when an erasure returns, no write
//! of that id is under way, and no later one will start.

use crate::{Content, Error, LOG};
use cdedit_primitives::ledger::{ContentId, Height, Salt};
use parking_lot::{Mutex, MutexGuard};
use std::{
    collections::{HashMap, HashSet},
    fs::{self, DirBuilder, File, OpenOptions},
    io::{self, Read, Write},
    os::unix::fs::{DirBuilderExt, OpenOptionsExt},
    path::{Path, PathBuf},
};

pub(crate) const FORMAT_FILE: &str = "FORMAT";
const FORMAT: &str = "cdedit-content 2\n";
/// Version 1 has the same layout. A node that knows no other would serve envelopes to anyone, so opening a store
/// raises its version.
const FORMAT_1: &str = "cdedit-content 1\n";
const HEADER_BYTES: u64 = 4 + 32 + 32;
/// The extension of a file that is still being written.
const PARTIAL: &str = "partial";

/// The store's folder.
pub(crate) struct Disk {
    root: PathBuf,
    shards: Vec<Mutex<Shard>>,
}

/// The files whose ids share a first byte.
#[derive(Default)]
pub(crate) struct Shard {
    dir: PathBuf,
    /// The length of each content whose file is not known to be damaged.
    held: HashMap<ContentId, u64>,
    held_bytes: u64,
    /// Files that failed their last read. They may be the only copy, so they stay until replaced.
    damaged: HashSet<ContentId>,
    /// Ids that are dead, and whose files are gone.
    erased: HashSet<ContentId>,
}

/// What a [`Disk`] holds and has erased.
#[derive(Default)]
pub(crate) struct Usage {
    pub held: u64,
    pub held_bytes: u64,
    pub erased: u64,
}

impl Disk {
    /// Opens or creates the folder, and wipes what an interrupted write left in it.
    pub fn open(root: &Path) -> Result<Self, Error> {
        create_dir(root).at(root)?;
        upgrade_format(&root.join(FORMAT_FILE))?;
        let shards = (0..=u8::MAX)
            .map(|byte| Shard::open(root.join(hex::encode([byte]))).map(Mutex::new))
            .collect::<Result<_, _>>()?;
        for dir in root.ancestors().take(2).filter(|dir| dir.is_dir()) {
            sync_dir(dir).at(dir)?;
        }
        Ok(Self { root: root.into(), shards })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// The id whose file this is, whole or partial.
    pub fn owner_of(&self, path: &Path) -> Option<ContentId> {
        let id: ContentId = path.file_stem()?.to_str()?.parse().ok()?;
        let own = self.shard(&id).path(&id);
        (path == own || path == own.with_extension(PARTIAL)).then_some(id)
    }

    /// Locks the shard that `id` belongs to.
    pub fn shard(&self, id: &ContentId) -> MutexGuard<'_, Shard> {
        self.shards[usize::from(id.0[0])].lock()
    }

    /// Every id that has a file, damaged or not.
    pub fn ids(&self) -> impl Iterator<Item = ContentId> {
        self.shards.iter().flat_map(|shard| {
            let shard = shard.lock();
            shard.held.keys().chain(&shard.damaged).copied().collect::<Vec<_>>()
        })
    }

    pub fn usage(&self) -> Usage {
        let mut usage = Usage::default();
        for shard in self.shards.iter().map(Mutex::lock) {
            usage.held += shard.held.len() as u64;
            usage.held_bytes += shard.held_bytes;
            usage.erased += shard.erased.len() as u64;
        }
        usage
    }
}

impl Shard {
    fn open(dir: PathBuf) -> Result<Self, Error> {
        create_dir(&dir).at(&dir)?;
        let mut shard = Self { dir, ..Self::default() };
        for entry in fs::read_dir(&shard.dir).at(&shard.dir)? {
            let path = entry.at(&shard.dir)?.path();
            let id = path.file_name().and_then(|name| name.to_str()?.parse().ok());
            if path.extension().is_some_and(|extension| extension == PARTIAL) {
                wipe(&path).at(&path)?;
            } else if let Some(id) = id.filter(|id| shard.path(id) == path) {
                shard.hold(id, path.metadata().at(&path)?.len().saturating_sub(HEADER_BYTES));
            } else {
                log::warn!(target: LOG, "{} is not the store's file, and no erasure will reach it", path.display());
            }
        }
        Ok(shard)
    }

    pub fn holds(&self, id: &ContentId) -> bool {
        self.held.contains_key(id)
    }

    pub fn has_erased(&self, id: &ContentId) -> bool {
        self.erased.contains(id)
    }

    /// Reads a content and checks it against its id. A file that fails no longer counts as held.
    pub fn read(&mut self, id: &ContentId) -> Option<Content> {
        if !self.holds(id) && !self.damaged.contains(id) {
            return None;
        }
        match read_file(&self.path(id), id) {
            Ok((_, content)) => {
                self.hold(*id, content.bytes.len() as u64);
                Some(content)
            }
            Err(error) => {
                if self.holds(id) {
                    log::warn!(target: LOG, "The file of {id} is damaged ({error}); asking peers for it");
                }
                self.forget(id);
                self.damaged.insert(*id);
                None
            }
        }
    }

    /// Stores a content under its id, unless a good copy is there or the id is erased.
    pub fn write(&mut self, id: ContentId, content: &Content, accepted: Height) -> Result<(), Error> {
        if self.has_erased(&id) {
            return Err(Error::Erased(id));
        }
        let path = self.path(&id);
        if self.read(&id).is_none() {
            let partial = path.with_extension(PARTIAL);
            // A rename over a damaged file would free its blocks without overwriting them.
            let written = wipe(&partial)
                .and_then(|_| write_file(&partial, content, accepted))
                .and_then(|()| wipe(&path))
                .and_then(|_| fs::rename(&partial, &path));
            if written.is_err() {
                let _ = wipe(&partial);
            }
            written.at(&path)?;
            self.hold(id, content.bytes.len() as u64);
        }
        // Also for a copy that was there: a crash may have come between its rename and this.
        sync_dir(&self.dir).at(&self.dir)
    }

    /// Wipes the id's file, if any, and refuses the id from now on.
    pub fn erase(&mut self, id: &ContentId) -> Result<(), Error> {
        if !self.has_erased(id) {
            self.remove(id)?;
            self.erased.insert(*id);
        }
        Ok(())
    }

    /// As [`Shard::erase`], and touches the disk only for a file that the shard has seen. Returns whether it had.
    pub fn erase_if_seen(&mut self, id: &ContentId) -> Result<bool, Error> {
        let is_seen = self.holds(id) || self.damaged.contains(id);
        if is_seen {
            self.remove(id)?;
        }
        self.erased.insert(*id);
        Ok(is_seen)
    }

    /// Wipes the id's file, if any. The id may be stored again.
    pub fn remove(&mut self, id: &ContentId) -> Result<(), Error> {
        let path = self.path(id);
        let partial = path.with_extension(PARTIAL);
        if wipe(&partial).at(&partial)? | wipe(&path).at(&path)? {
            sync_dir(&self.dir).at(&self.dir)?;
            log::debug!(target: LOG, "Wiped {id}");
        }
        self.forget(id);
        Ok(())
    }

    /// The height of the best block when the id's file was written, if the file tells.
    pub fn accepted_at(&self, id: &ContentId) -> Option<Height> {
        accepted_at(&self.path(id))
    }

    fn path(&self, id: &ContentId) -> PathBuf {
        self.dir.join(hex::encode(id.0))
    }

    fn hold(&mut self, id: ContentId, bytes: u64) {
        self.forget(&id);
        self.held.insert(id, bytes);
        self.held_bytes += bytes;
    }

    fn forget(&mut self, id: &ContentId) {
        self.held_bytes -= self.held.remove(id).unwrap_or(0);
        self.damaged.remove(id);
    }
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
        found if found.is_empty() || found == FORMAT_1.trim() => {
            let file = OpenOptions::new().write(true).create(true).truncate(false).open(path);
            file.and_then(|mut file| file.write_all(FORMAT.as_bytes()).and_then(|()| file.sync_all())).at(path)
        }
        found => Err(Error::Format { path: path.into(), found: found.into() }),
    }
}

fn write_file(path: &Path, content: &Content, accepted: Height) -> io::Result<()> {
    let mut file = OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)?;
    file.write_all(&[&accepted.to_le_bytes()[..], &content.author, &content.salt.0].concat())?;
    file.write_all(&content.bytes)?;
    file.sync_all()
}

/// A content that is checked against its id, and the height at which it was accepted.
pub(crate) fn read_file(path: &Path, id: &ContentId) -> io::Result<(Height, Content)> {
    let mut file = File::open(path)?;
    let accepted = Height::from_le_bytes(read_array(&mut file)?);
    let (author, salt) = (read_array(&mut file)?, Salt(read_array(&mut file)?));
    let mut content = Content { author, salt, bytes: Vec::new() };
    file.read_to_end(&mut content.bytes)?;
    if content.id() == *id { Ok((accepted, content)) } else { Err(io::Error::other("it does not match its id")) }
}

pub(crate) fn accepted_at(path: &Path) -> Option<Height> {
    File::open(path).and_then(|mut file| read_array(&mut file)).ok().map(Height::from_le_bytes)
}

fn read_array<const N: usize>(file: &mut File) -> io::Result<[u8; N]> {
    let mut array = [0; N];
    file.read_exact(&mut array)?;
    Ok(array)
}

/// Overwrites a file with zeros in place, syncs it and unlinks it. Returns whether there was one.
pub(crate) fn wipe(path: &Path) -> io::Result<bool> {
    let mut file = match OpenOptions::new().write(true).open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(false),
        file => file?,
    };
    io::copy(&mut io::repeat(0).take(file.metadata()?.len()), &mut file)?;
    file.sync_data()?;
    fs::remove_file(path)?;
    Ok(true)
}

pub(crate) fn create_dir(dir: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(dir)
}

pub(crate) fn sync_dir(dir: &Path) -> io::Result<()> {
    File::open(dir)?.sync_all()
}

/// Adds the path to an I/O error.
pub(crate) trait At<T> {
    fn at(self, path: &Path) -> Result<T, Error>;
}

impl<T> At<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T, Error> {
        self.map_err(|source| Error::Disk { path: path.into(), source })
    }
}
