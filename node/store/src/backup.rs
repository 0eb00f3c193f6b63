//! A copy of a store that forgets what the store has erased, and nothing else.

use crate::{
    Error,
    disk::{self, At, Disk},
    erased_ids,
    inspection::{is_store, stored_files},
};
use cdedit_primitives::ledger::ContentId;
use std::{
    collections::HashSet,
    fs::{self, File, TryLockError},
    path::Path,
};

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
}

/// Brings the folder `to` into line with the store in `root` and its list of `erased` ids. It only reads those two, so
/// their node may be running. `to` gets the layout of a store.
pub fn back_up(root: &Path, erased: &Path, to: &Path) -> Result<Backup, Error> {
    let _lock = claim(to)?;
    let (copy, mut backup) = (Disk::open(to)?, Backup::default());
    // First, so that a full disk keeps nothing from being erased.
    backup.wiped = forget(&copy, erased)?;
    let files = stored_files(root)?;
    let copied = files.iter().try_for_each(|(id, path)| {
        let mut shard = copy.shard(id);
        if shard.has_erased(id) || shard.read(id).is_some() {
            return Ok(());
        }
        match disk::read_file(path, id) {
            Ok((accepted, content)) => shard.write(*id, &content, accepted).map(|()| backup.copied += 1),
            Err(_) => {
                backup.damaged.push(*id);
                Ok(())
            }
        }
    });
    // Again, for what has died meanwhile. The store lists an id before it touches its file.
    backup.wiped += forget(&copy, erased)?;
    copied?;
    backup.damaged.retain(|id| !copy.shard(id).has_erased(id));
    let stored: HashSet<_> = files.into_iter().map(|(id, _)| id).collect();
    backup.absent = copy.ids().filter(|id| !stored.contains(id)).count() as u64;
    Ok(Backup { held: copy.usage().held, ..backup })
}

/// Locks a folder that is new, empty or an earlier backup.
fn claim(folder: &Path) -> Result<File, Error> {
    disk::create_dir(folder).at(folder)?;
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

/// Erases each id on the list, and returns how many files that took.
fn forget(copy: &Disk, erased: &Path) -> Result<u64, Error> {
    let wipe = |id: &ContentId| copy.shard(id).erase_if_seen(id).map(u64::from);
    erased_ids::read(erased)?.iter().map(wipe).sum()
}
