//! A copy of a store that forgets what the store has erased, and nothing else.

use crate::{
    Author, Error,
    disk::Disk,
    erased_ids,
    files::{At, create_dir},
    inspection::{Stored, is_store},
    pack::Pack,
    shard,
};
use cdedit_primitives::ledger::ContentId;
use std::{
    collections::HashSet,
    fs::{self, File, TryLockError},
    path::{Path, PathBuf},
};

/// How often a pack is read before its rows count as damaged. The node may be replacing it.
const READS: usize = 3;

/// What [`back_up`] did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Backup {
    /// Contents that the backup has now.
    pub held: u64,
    /// Those of them that were copied this time.
    pub copied: u64,
    /// Those of them that the store lacks, though they are not known to be dead.
    pub absent: u64,
    /// Dead contents that were wiped from the backup this time.
    pub wiped: u64,
    /// Contents whose file in the store is damaged, and of which the backup has no sound copy.
    pub damaged: Vec<ContentId>,
    /// The store's packs that do not even tell which contents they have.
    pub unreadable: Vec<PathBuf>,
}

/// Brings the folder `to` into line with the store in `root` and its list of `erased` ids. It only reads those two, so
/// their node may be running. `to` gets the layout of a store.
pub fn back_up(root: &Path, erased: &Path, to: &Path) -> Result<Backup, Error> {
    let _lock = claim(to)?;
    let (copy, mut backup) = (Disk::open(to)?, Backup::default());
    // Nothing tells whether such a pack has dead rows.
    for (author, path) in Stored::read(to)?.packs {
        Pack::open(&path, &author).map(drop).or_else(|_| copy.packs.lock(author).purge(|_| false))?;
    }
    // First, so that a full disk keeps nothing from being erased.
    backup.wiped = forget(&copy, erased)?;
    let (Stored { files, packs }, mut stored) = (Stored::read(root)?, HashSet::new());
    stored.extend(files.iter().map(|(id, _)| id));
    let copied = files.iter().try_for_each(|(id, path)| copy_file(&copy, id, path, &mut backup)).and_then(|()| {
        packs.iter().try_for_each(|(author, path)| {
            copy_pack(&copy, author, path, &mut backup).map(|ids| stored.extend(ids))
        })
    });
    // Again, for what has died meanwhile. The store lists an id before it touches its file.
    backup.wiped += forget(&copy, erased)?;
    copied?;
    backup.damaged.retain(|id| !copy.has_erased(id));
    backup.absent = copy.ids_with_files().chain(copy.packs.ids()).filter(|id| !stored.contains(id)).count() as u64;
    Ok(Backup { held: copy.usage().held, ..backup })
}

fn copy_file(copy: &Disk, id: &ContentId, path: &Path, backup: &mut Backup) -> Result<(), Error> {
    let mut shard = copy.shard(id);
    if shard.has_erased(id) || shard.read_stretch(id, 0..0).is_some() {
        return Ok(());
    }
    match shard::read_file(path, id) {
        Ok((accepted, content)) => shard.write(*id, &content, accepted).map(|()| backup.copied += 1),
        Err(_) => {
            backup.damaged.push(*id);
            Ok(())
        }
    }
}

/// Returns the ids that the pack has.
fn copy_pack(copy: &Disk, author: &Author, path: &Path, backup: &mut Backup) -> Result<Vec<ContentId>, Error> {
    let (mut listed, mut unsound, mut failure) = (Vec::new(), Vec::new(), None);
    for path in [path, &path.with_extension("")].into_iter().cycle().take(2 * READS) {
        let pack = match Pack::open(path, author) {
            Ok(Some(pack)) => pack,
            other => {
                failure = other.err().or(failure);
                continue;
            }
        };
        (listed, failure) = (pack.table.ids().collect(), None);
        let own = copy.packs.lock(*author).read(&listed);
        let lacking = listed.iter().zip(own).filter(|(id, own)| own.is_none() && !copy.has_erased(id));
        let lacking = Vec::from_iter(lacking.map(|(id, _)| *id));
        let read = Vec::from_iter(
            lacking.iter().zip(pack.read(&lacking)).map(|(id, it)| (*id, it.filter(|it| it.id() == *id))),
        );
        let sound = Vec::from_iter(read.iter().filter_map(|(id, it)| Some(((*id, Some(*author)), it.as_ref()?))));
        backup.copied += copy.write_each(&sound, pack.table.accepted)?.into_iter().flatten().count() as u64;
        unsound = read.iter().filter(|(_, content)| content.is_none()).map(|(id, _)| *id).collect();
        if unsound.is_empty() {
            break;
        }
    }
    backup.damaged.extend(unsound);
    backup.unreadable.extend(failure.filter(|_| path.exists()).map(|_| path.to_owned()));
    Ok(listed)
}

/// Locks a folder that is new, empty or an earlier backup.
fn claim(folder: &Path) -> Result<File, Error> {
    create_dir(folder).at(folder)?;
    let lock = File::open(folder).at(folder)?;
    match lock.try_lock() {
        Err(TryLockError::WouldBlock) => return Err(Error::BackupUnderWay(folder.into())),
        locked => locked.map_err(Into::into).at(folder)?,
    }
    let is_foreign = |entry: fs::DirEntry| entry.file_name() != "lost+found";
    if !is_store(folder) && fs::read_dir(folder).at(folder)?.flatten().any(is_foreign) {
        return Err(Error::NotABackup(folder.into()));
    }
    Ok(lock)
}

/// Erases each id on the list, and returns how many contents that took.
fn forget(copy: &Disk, erased: &Path) -> Result<u64, Error> {
    Ok(copy.erase_seen(&erased_ids::read(erased)?)? as u64)
}
