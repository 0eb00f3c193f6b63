//! One file for each content: written atomically and synced, overwritten before it is unlinked.
//!
//! ```text
//! <2 digits>/<64 digits>  height accepted (u32, little-endian) ‖ author ‖ salt ‖ content
//! ```
//!
//! A file is named after its id in hex, and its folder after the id's first byte. Each folder has a
//! lock that is held for the whole of a read, write or erasure. So when an erasure returns, no write
//! of that id is under way, and no later one will start.

use crate::{
    Content, Error, LOG, Stretch,
    files::{At, PARTIAL, create_dir, sync_dir, wipe, write_new},
};
use cdedit_primitives::{
    hashing::{Label, hash_reading},
    ledger::{Commitment, ContentId, Height, Salt},
};
use std::{
    collections::{HashMap, HashSet},
    fs::{self, File},
    io::{self, Read},
    ops::Range,
    os::unix::fs::FileExt,
    path::{Path, PathBuf},
};

const HEADER_BYTES: u64 = 4 + 32 + 32;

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

impl Shard {
    pub fn open(dir: PathBuf) -> Result<Self, Error> {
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

    /// Whether the id has a file, damaged or not.
    pub fn has_seen(&self, id: &ContentId) -> bool {
        self.holds(id) || self.damaged.contains(id)
    }

    pub fn has_erased(&self, id: &ContentId) -> bool {
        self.erased.contains(id)
    }

    /// The length of a content that it holds.
    pub fn size(&self, id: &ContentId) -> Option<usize> {
        self.held.get(id).map(|size| *size as usize)
    }

    /// Every id that has a file, damaged or not.
    pub fn ids(&self) -> Vec<ContentId> {
        self.held.keys().chain(&self.damaged).copied().collect()
    }

    /// How many contents it holds, their total length, and how many ids it knows to be erased.
    pub fn usage(&self) -> [u64; 3] {
        [self.held.len() as u64, self.held_bytes, self.erased.len() as u64]
    }

    /// Reads a content and checks it against its id. A file that fails no longer counts as held.
    pub fn read(&mut self, id: &ContentId) -> Option<Content> {
        self.checked(id, |path| read_file(path, id).map(|(_, content)| (content.bytes.len(), content)))
    }

    /// Reads a part of a content. Only the first costs a check of the whole, so the reader checks what it puts together.
    pub fn read_stretch(&mut self, id: &ContentId, range: Range<usize>) -> Option<Stretch> {
        if range.start > 0 && !self.holds(id) {
            return None;
        }
        self.checked(id, |path| read_stretch(path, id, range).map(|stretch| (stretch.size, stretch)))
    }

    /// `read` also returns the content's length.
    fn checked<T>(&mut self, id: &ContentId, read: impl FnOnce(&Path) -> io::Result<(usize, T)>) -> Option<T> {
        if !self.has_seen(id) {
            return None;
        }
        match read(&self.path(id)) {
            Ok((size, found)) => {
                self.hold(*id, size as u64);
                Some(found)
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
        if self.read_stretch(&id, 0..0).is_none() {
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

    /// As [`Shard::erase`], and touches the disk only for a file that the shard has seen.
    pub fn erase_if_seen(&mut self, id: &ContentId) -> Result<(), Error> {
        if self.has_seen(id) {
            self.remove(id)?;
        }
        self.erased.insert(*id);
        Ok(())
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

    pub fn path(&self, id: &ContentId) -> PathBuf {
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

fn write_file(path: &Path, content: &Content, accepted: Height) -> io::Result<()> {
    write_new(path, &[&[&accepted.to_le_bytes()[..], &content.author, &content.salt.0].concat(), &content.bytes])
}

/// A file that is read up to its content's bytes, the height at which that was accepted, and its author and salt.
fn open_file(path: &Path) -> io::Result<(File, Height, Content)> {
    let mut file = File::open(path)?;
    let accepted = Height::from_le_bytes(read_array(&mut file)?);
    let (author, salt) = (read_array(&mut file)?, Salt(read_array(&mut file)?));
    Ok((file, accepted, Content { author, salt, bytes: Vec::new() }))
}

/// A stretch of a content. If it is the first, the whole file is checked against its id, a little at a time.
fn read_stretch(path: &Path, id: &ContentId, range: Range<usize>) -> io::Result<Stretch> {
    let (file, _, Content { author, salt, .. }) = open_file(path)?;
    let size = file.metadata()?.len().saturating_sub(HEADER_BYTES);
    let commitment = || hash_reading(Label::COMMITMENT, &[&salt.0], size, &file).map(Commitment);
    if range.start == 0 && ContentId::new(&author, &commitment()?) != *id {
        return Err(mismatch());
    }
    let [start, end] = [range.start, range.end].map(|offset| size.min(offset as u64));
    let mut bytes = vec![0; (end - start) as usize];
    file.read_exact_at(&mut bytes, HEADER_BYTES + start)?;
    Ok(Stretch { size: size as usize, part: Content { author, salt, bytes } })
}

fn mismatch() -> io::Error {
    io::Error::other("it does not match its id")
}

/// A content that is checked against its id, and the height at which it was accepted.
pub(crate) fn read_file(path: &Path, id: &ContentId) -> io::Result<(Height, Content)> {
    let (mut file, accepted, mut content) = open_file(path)?;
    file.read_to_end(&mut content.bytes)?;
    if content.id() == *id { Ok((accepted, content)) } else { Err(mismatch()) }
}

pub(crate) fn accepted_at(path: &Path) -> Option<Height> {
    File::open(path).and_then(|mut file| read_array(&mut file)).ok().map(Height::from_le_bytes)
}

fn read_array<const N: usize>(file: &mut File) -> io::Result<[u8; N]> {
    let mut array = [0; N];
    file.read_exact(&mut array)?;
    Ok(array)
}
