//! The ids that a node has seen die. The list outlives the database and the store, and tells a backup what to forget.
//!
//! ```text
//! "cdedit-erased 1\n" ‖ id ‖ id ‖ …
//! ```
//!
//! It is not synced, since each start reads the finalized history again and adds what a crash has cut off.

use crate::{Error, files::At};
use cdedit_primitives::ledger::ContentId;
use std::{
    fs::{self, File},
    os::unix::fs::{FileExt, OpenOptionsExt},
    path::{Path, PathBuf},
};

const FORMAT: &[u8] = b"cdedit-erased 1\n";
const ID_BYTES: usize = size_of::<ContentId>();

/// The list, open for additions.
pub(crate) struct ErasedIds {
    path: PathBuf,
    file: File,
    /// Where the last whole id ends. The next one overwrites whatever a failed write has left there.
    end: u64,
}

impl ErasedIds {
    /// Opens or creates the list, and returns what it has.
    pub fn open(path: &Path) -> Result<(Self, Vec<ContentId>), Error> {
        let file = File::options().write(true).create(true).truncate(false).mode(0o600).open(path).at(path)?;
        let ids = read(path)?;
        file.write_all_at(FORMAT, 0).and_then(|()| file.sync_all()).at(path)?;
        Ok((Self { path: path.into(), file, end: (FORMAT.len() + ids.len() * ID_BYTES) as u64 }, ids))
    }

    pub fn add<'a>(&mut self, ids: impl Iterator<Item = &'a ContentId>) -> Result<(), Error> {
        let bytes = Vec::from_iter(ids.flat_map(|id| id.0));
        self.file.write_all_at(&bytes, self.end).at(&self.path)?;
        self.end += bytes.len() as u64;
        Ok(())
    }
}

/// The ids on a list, which a running node may be adding to.
pub(crate) fn read(path: &Path) -> Result<Vec<ContentId>, Error> {
    let bytes = fs::read(path).at(path)?;
    match bytes.strip_prefix(FORMAT) {
        Some(ids) => Ok(ids.as_chunks::<ID_BYTES>().0.iter().copied().map(ContentId).collect()),
        // Created just before a crash.
        None if bytes.iter().all(|byte| *byte == 0) => Ok(Vec::new()),
        None => {
            let found = String::from_utf8_lossy(&bytes[..bytes.len().min(FORMAT.len())]).trim().into();
            Err(Error::Format { path: path.into(), found })
        }
    }
}
