//! What is really in the store's folder, whatever the store believes. A restored backup goes unnoticed otherwise.

use crate::{
    Chain, Error, LOG, Store,
    disk::{self, At, FORMAT_FILE},
};
use cdedit_primitives::ledger::{ContentId, Height};
use std::{
    collections::HashSet,
    fs,
    path::{Path, PathBuf},
};

impl<C: Chain, P: Clone + Eq> Store<C, P> {
    /// Looks through the whole folder for contents that are dead in the finalized state. It erases those in the
    /// store's own files, and returns every other file: an archive or a link could hold anything.
    pub fn find_remains(&self, dead: &HashSet<ContentId>) -> Result<Vec<PathBuf>, Error> {
        dead.iter().try_for_each(|id| self.erase(*id))?;
        let mut remains = Vec::new();
        for path in files_below(self.disk.root())? {
            match self.disk.owner_of(&path) {
                Some(id) if dead.contains(&id) => {
                    log::warn!(target: LOG, "The file of {id} was back on the disk, and is erased again");
                    self.disk.shard(&id).remove(&id)?;
                }
                Some(_) => {}
                None => remains.push(path),
            }
        }
        Ok(remains)
    }

    /// The contents that have a file in the folder.
    pub fn ids_on_disk(&self) -> Result<Vec<ContentId>, Error> {
        stored_ids(self.disk.root())
    }
}

/// Whether a store has been opened in this folder.
pub fn is_store(root: &Path) -> bool {
    root.join(FORMAT_FILE).is_file()
}

/// The contents that have a file in a store's folder, whether or not a store has it open.
pub fn stored_ids(root: &Path) -> Result<Vec<ContentId>, Error> {
    Ok(stored_files(root)?.into_iter().map(|(id, _)| id).collect())
}

/// The greatest height at which a sound content in a store's folder was accepted. Its chain was once that long.
pub fn last_acceptance(root: &Path) -> Result<Option<Height>, Error> {
    let files = stored_files(root)?;
    let mut heights =
        Vec::from_iter(files.iter().filter_map(|(id, path)| Some((disk::accepted_at(path)?, id, path))));
    heights.sort_unstable_by_key(|(height, ..)| *height);
    Ok(heights.into_iter().rev().find_map(|(_, id, path)| Some(disk::read_file(path, id).ok()?.0)))
}

/// The files that are named after an id. None if the folder is gone.
pub(crate) fn stored_files(root: &Path) -> Result<Vec<(ContentId, PathBuf)>, Error> {
    let files = if root.exists() { files_below(root)? } else { Vec::new() };
    Ok(files.into_iter().filter_map(|path| Some((path.file_name()?.to_str()?.parse().ok()?, path))).collect())
}

/// Overwrites and deletes every file in a store's folder, its own or not, and returns how many. No store may have it open.
pub fn wipe_store(root: &Path) -> Result<usize, Error> {
    let files = files_below(root)?;
    for path in &files {
        // What a link points at is someone else's.
        if path.is_file() && !path.is_symlink() { disk::wipe(path).map(drop) } else { fs::remove_file(path) }
            .at(path)?;
    }
    let folders: HashSet<_> = files.iter().filter_map(|path| path.parent()).collect();
    folders.into_iter().try_for_each(|folder| disk::sync_dir(folder).at(folder))?;
    Ok(files.len())
}

/// Overwrites a file with zeros, syncs it and deletes it.
pub fn wipe_file(path: &Path) -> Result<(), Error> {
    disk::wipe(path).map(drop).at(path)
}

/// All but folders and the `FORMAT` file. Of links, only those in the place of a shard's folder are followed.
fn files_below(root: &Path) -> Result<Vec<PathBuf>, Error> {
    let (mut files, mut folders) = (Vec::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        let entries = match fs::read_dir(&folder) {
            // It belongs to root, where the store has a file system to itself.
            Err(_) if folder == root.join("lost+found") => continue,
            entries => entries.at(&folder)?,
        };
        for entry in entries {
            let entry = entry.at(&folder)?;
            let (path, name) = (entry.path(), entry.file_name());
            let is_shard = folder == root && name.len() == 2 && hex::decode(name.as_encoded_bytes()).is_ok();
            if entry.file_type().at(&path)?.is_dir() || (is_shard && path.is_dir()) {
                folders.push(path);
            } else if folder != root || name != FORMAT_FILE {
                files.push(path);
            }
        }
    }
    Ok(files)
}
