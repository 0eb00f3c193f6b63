//! What is really in the store's folder, whatever the store believes. A restored backup goes unnoticed otherwise.

use crate::{
    Author, Chain, Error, LOG, MAX_IDS, Store,
    disk::FORMAT_FILE,
    files::{At, sync_dir, wipe},
    lookup::dead_among,
    pack::Pack,
    packs, shard,
};
use cdedit_primitives::ledger::{ContentId, Height};
use std::{
    collections::HashSet,
    fs,
    path::{Path, PathBuf},
};

impl<C: Chain, P: Clone + Eq> Store<C, P> {
    /// Looks through the whole folder for contents that are dead in the finalized state. It erases those in the
    /// store's own files, and returns every other file: an archive, a link or an unreadable pack could hold anything.
    pub fn find_remains(&self, dead: &HashSet<ContentId>) -> Result<Vec<PathBuf>, Error> {
        // So that each row is known by its lot.
        self.rows.follow(self.chain(), self.chain().tips().finalized, true)?;
        self.erase(&Vec::from_iter(dead.iter().copied()))?;
        let mut remains = Vec::new();
        for path in files_below(self.disk.root())? {
            match (self.disk.owner_of(&path), self.disk.packs.owner_of(&path)) {
                (Some(id), _) if dead.contains(&id) => {
                    log::warn!(target: LOG, "The file of {id} was back on the disk, and is erased again");
                    self.disk.shard(&id).remove(&id)?;
                }
                (Some(_), _) => {}
                (None, Some(author)) => {
                    let pack = self.disk.packs.lock(author);
                    match pack.table() {
                        Ok(_) => pack.purge(|id| dead.contains(id))?,
                        Err(_) => remains.push(path),
                    }
                }
                (None, None) => remains.push(path),
            }
        }
        Ok(remains)
    }

    /// The contents in the folder that are dead in the finalized state.
    pub fn dead_on_disk(&self) -> Result<Vec<ContentId>, Error> {
        let (finalized, mut dead) = (self.chain().tips().finalized, Vec::new());
        for page in stored_ids(self.disk.root())?.chunks(MAX_IDS) {
            dead.extend(dead_among(page, &self.contents(finalized, page)?));
        }
        Ok(dead)
    }
}

/// Whether a store has been opened in this folder.
pub fn is_store(root: &Path) -> bool {
    root.join(FORMAT_FILE).is_file()
}

/// The contents in a store's folder, whether or not a store has it open.
pub fn stored_ids(root: &Path) -> Result<Vec<ContentId>, Error> {
    let Stored { files, packs } = Stored::read(root)?;
    let mut ids = Vec::from_iter(files.into_iter().map(|(id, _)| id));
    open_each(&packs).for_each(|pack| ids.extend(pack.table.ids()));
    Ok(ids)
}

/// The greatest height at which a sound content in a store's folder was accepted. Its chain was once that long.
pub fn last_acceptance(root: &Path) -> Result<Option<Height>, Error> {
    let Stored { files, packs } = Stored::read(root)?;
    let mut heights =
        Vec::from_iter(files.iter().filter_map(|(id, path)| Some((shard::accepted_at(path)?, id, path))));
    heights.sort_unstable_by_key(|(height, ..)| *height);
    let of_files = heights.into_iter().rev().find_map(|(_, id, path)| Some(shard::read_file(path, id).ok()?.0));
    Ok(open_each(&packs).map(|pack| pack.table.accepted).max().max(of_files))
}

fn open_each(packs: &[(Author, PathBuf)]) -> impl Iterator<Item = Pack> {
    packs.iter().filter_map(|(author, path)| Pack::open(path, author).ok().flatten())
}

/// The files in a store's folder that are named after an id, or after a lot's author.
#[derive(Default)]
pub(crate) struct Stored {
    pub files: Vec<(ContentId, PathBuf)>,
    /// A crash or a running node may have one under the name of a pack that is being replaced.
    pub packs: Vec<(Author, PathBuf)>,
}

impl Stored {
    /// There are none if the folder is gone.
    pub fn read(root: &Path) -> Result<Self, Error> {
        let (mut stored, packs) = (Self::default(), root.join(packs::FOLDER));
        for path in if root.exists() { files_below(root)? } else { Vec::new() } {
            if path.parent() == Some(&packs) {
                stored.packs.extend(packs::whole_pack_at(&path).map(|author| (author, path)));
            } else if let Some(id) = path.file_name().and_then(|name| name.to_str()?.parse().ok()) {
                stored.files.push((id, path));
            }
        }
        Ok(stored)
    }
}

/// Overwrites and deletes every file in a store's folder, its own or not, and returns how many. No store may have it open.
pub fn wipe_store(root: &Path) -> Result<usize, Error> {
    let files = files_below(root)?;
    for path in &files {
        // What a link points at is someone else's.
        if path.is_file() && !path.is_symlink() { wipe(path).map(drop) } else { fs::remove_file(path) }.at(path)?;
    }
    let folders: HashSet<_> = files.iter().filter_map(|path| path.parent()).collect();
    folders.into_iter().try_for_each(|folder| sync_dir(folder).at(folder))?;
    Ok(files.len())
}

/// Overwrites a file with zeros, syncs it and deletes it.
pub fn wipe_file(path: &Path) -> Result<(), Error> {
    wipe(path).map(drop).at(path)
}

/// All but folders and the `FORMAT` file. Of links, only those in the place of one of the store's folders are followed.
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
            let is_own = is_shard || (folder == root && name == packs::FOLDER);
            if entry.file_type().at(&path)?.is_dir() || (is_own && path.is_dir()) {
                folders.push(path);
            } else if folder != root || name != FORMAT_FILE {
                files.push(path);
            }
        }
    }
    Ok(files)
}
