//! Remembers every row that an account has imported to a chain, by a keyed hash.
//!
//! The file is `CDEDITRW`, a version byte, a byte that is 1 once the account's earlier records are in it, and
//! entries. An entry is a row's hash and a content id under which that row was about to be sent. Only the chain
//! says whether it arrived and which record it is, so the file stays true after a crash or a chain that was turned
//! back. A torn entry is dropped.

use super::secret::RowHash;
use crate::{Error, FileError, Result, error::AtPath, files};
use cdedit_primitives::ledger::ContentId;
use codec::Decode;
use std::{
    fs::{File, TryLockError},
    os::unix::fs::{FileExt, OpenOptionsExt},
    path::PathBuf,
    time::Duration,
};

const MAGIC: &[u8; 8] = b"CDEDITRW";
const VERSION: u8 = 1;
const FIRST_ENTRY: u64 = MAGIC.len() as u64 + 2;
const ENTRY_BYTES: u64 = (size_of::<RowHash>() + size_of::<ContentId>()) as u64;
const PAGE_ENTRIES: u64 = 1 << 16;
const POLL: Duration = Duration::from_millis(100);

/// The file, with its lock. So an account's imports take turns, and each knows the rows of all before it.
pub(super) struct RowLog {
    path: PathBuf,
    file: File,
    entries: u64,
    has_earlier_records: bool,
}

impl RowLog {
    /// Opens the file once no other process has it, and says whether it had to wait.
    pub async fn lock(path: PathBuf) -> Result<(Self, bool)> {
        files::create_directory_of(&path)?;
        let file = File::options().read(true).write(true).create(true).truncate(false).mode(0o600).open(&path);
        let (file, mut has_waited) = (file.at("write", &path)?, false);
        loop {
            match file.try_lock() {
                Ok(()) => return Ok((Self::read(path, file)?, has_waited)),
                Err(TryLockError::Error(cause)) => return Err(cause).at("lock", &path),
                Err(TryLockError::WouldBlock) if has_waited => {}
                Err(TryLockError::WouldBlock) => log::info!("Waiting for another import by this account to end."),
            }
            has_waited = true;
            tokio::time::sleep(POLL).await;
        }
    }

    fn read(path: PathBuf, file: File) -> Result<Self> {
        let (length, mut header) = (file.metadata().at("read", &path)?.len(), [0; FIRST_ENTRY as usize]);
        if length < FIRST_ENTRY {
            let header = [&MAGIC[..], &[VERSION, 0]].concat();
            file.write_all_at(&header, 0).and_then(|()| file.sync_data()).at("write", &path)?;
            files::sync_directory_of(&path)?;
        }
        file.read_exact_at(&mut header, 0).at("read", &path)?;
        let entries = length.saturating_sub(FIRST_ENTRY) / ENTRY_BYTES;
        match header.strip_prefix(MAGIC) {
            Some(&[VERSION, flag]) => Ok(Self { path, file, entries, has_earlier_records: flag == 1 }),
            Some(&[version, _]) => Err(FileError::NewerFormat { path, version: version.into() }.into()),
            _ => Err(Error::damaged(&path, "this is not a list of imported rows. Restore it from a backup")),
        }
    }

    /// Whether it has the records that the account stored before this home first imported for it.
    pub fn has_earlier_records(&self) -> bool {
        self.has_earlier_records
    }

    pub fn set_has_earlier_records(&mut self) -> Result<()> {
        self.has_earlier_records = true;
        self.write(&[1], FIRST_ENTRY - 1)
    }

    /// The entries, a page at a time. The file is never held in memory.
    pub fn pages(&self) -> impl Iterator<Item = Result<Vec<(RowHash, ContentId)>>> {
        (0..self.entries).step_by(PAGE_ENTRIES as usize).map(|first| {
            let mut bytes = vec![0; (PAGE_ENTRIES.min(self.entries - first) * ENTRY_BYTES) as usize];
            self.file.read_exact_at(&mut bytes, FIRST_ENTRY + first * ENTRY_BYTES).at("read", &self.path)?;
            let rest = &mut &bytes[..];
            Ok(std::iter::from_fn(|| Decode::decode(rest).ok()).collect())
        })
    }

    /// Passes on each entry.
    pub fn read_entries(&self, mut each: impl FnMut((RowHash, ContentId))) -> Result<()> {
        self.pages().try_for_each(|page| page.map(|page| page.into_iter().for_each(&mut each)))
    }

    /// Returns once the entries are on the disk.
    pub fn append(&mut self, entries: impl IntoIterator<Item = (RowHash, ContentId)>) -> Result<()> {
        let bytes = Vec::from_iter(entries.into_iter().flat_map(|(hash, id)| hash.into_iter().chain(id.0)));
        if !bytes.is_empty() {
            self.write(&bytes, FIRST_ENTRY + self.entries * ENTRY_BYTES)?;
            self.entries += bytes.len() as u64 / ENTRY_BYTES;
        }
        Ok(())
    }

    fn write(&self, bytes: &[u8], offset: u64) -> Result<()> {
        self.file.write_all_at(bytes, offset).and_then(|()| self.file.sync_data()).at("write", &self.path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use futures::FutureExt;
    use std::fs;

    #[tokio::test]
    async fn the_format_is_frozen_and_survives_a_torn_entry() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("rows");
        let entry = |nth: u8| ([nth; 16], ContentId([nth + 1; 32]));
        let (mut log, _) = RowLog::lock(path.clone()).await.unwrap();
        log.append([entry(1)]).unwrap();
        log.set_has_earlier_records().unwrap();
        let frozen = [&b"CDEDITRW\x01\x01"[..], &[1; 16], &[2; 32]].concat();
        assert_eq!(fs::read(&path).unwrap(), frozen);

        let mut second = Box::pin(RowLog::lock(path.clone()));
        assert!((&mut second).now_or_never().is_none());
        fs::write(&path, [&frozen[..], &[9; 20]].concat()).unwrap();
        drop(log);
        let (mut log, has_waited) = second.await.unwrap();
        log.append([entry(3), entry(5)]).unwrap();
        assert!(has_waited && log.has_earlier_records());
        let mut entries = Vec::new();
        log.read_entries(|entry| entries.push(entry)).unwrap();
        assert_eq!(entries, [1, 3, 5].map(entry));

        drop(log);
        fs::write(&path, b"CDEDITRW\x02\x01").unwrap();
        assert!(matches!(RowLog::lock(path).await, Err(Error::File(FileError::NewerFormat { version: 2, .. }))));
    }
}
