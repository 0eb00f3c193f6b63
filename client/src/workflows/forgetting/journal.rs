//! Remembers which records a run set out to erase. No search finds them afterwards, and a receipt needs them.
//!
//! The first line is `cdedit-forget` and the format's version. Each other line is a record's id and a full stop, without
//! which it is torn. The file's name is too short a hash to tell the text, and takes the account's secret to make.

use crate::{Error, Home, Result, error::AtPath, files, outbox::Intent};
use cdedit_primitives::ledger::RecordId;
use codec::Encode;
use std::{
    collections::BTreeSet,
    fs::{File, TryLockError},
    io::{Read, Write},
    os::unix::fs::OpenOptionsExt,
    path::PathBuf,
};

const MAGIC: &str = "cdedit-forget";
const VERSION: u64 = 1;
/// Enough to keep the unfinished runs of one home apart.
const NAME_BYTES: usize = 4;

#[derive(Debug)]
pub(super) struct Journal {
    path: PathBuf,
    file: File,
}

impl Journal {
    /// Locks the journal that `key` stands for, and adds `records`. Returns what it had. With none, it makes no file.
    pub fn open(
        home: &Home,
        key: Intent,
        records: &BTreeSet<RecordId>,
    ) -> Result<(Option<Self>, BTreeSet<RecordId>)> {
        let name = format!("{}.journal", hex::encode(&key.encode()[..NAME_BYTES]));
        let path = home.path().join("forgetting").join(name);
        if records.is_empty() && !path.exists() {
            return Ok(Default::default());
        }
        files::create_directory_of(&path)?;
        let mut file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .mode(0o600)
            .open(&path)
            .at("write", &path)?;
        file.try_lock().map_err(|failure| match failure {
            TryLockError::WouldBlock => Error::ForgetRunning,
            TryLockError::Error(cause) => Error::File { action: "lock", path: path.clone(), cause },
        })?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).at("read", &path)?;
        let text = String::from_utf8_lossy(&bytes);
        let mut added = match text.lines().next().map(|line| line.strip_prefix(MAGIC)?.trim().parse().ok()) {
            None => format!("{MAGIC} {VERSION}"),
            Some(Some(VERSION)) => String::new(),
            Some(Some(version)) => return Err(Error::NewerFormat { path, version }),
            Some(None) => return Err(Error::damaged(&path, "this is not a journal of `forget`. Remove it")),
        };
        let earlier = BTreeSet::from_iter(text.lines().filter_map(|line| line.strip_suffix('.')?.parse().ok()));
        added.extend(records.difference(&earlier).map(|record| format!("\n{record}.")));
        file.write_all(added.as_bytes()).and_then(|()| file.sync_data()).at("write", &path)?;
        files::sync_directory_of(&path)?;
        Ok((Some(Self { path, file }), earlier))
    }

    pub fn wipe(self) -> Result<()> {
        files::wipe(&self.file, &self.path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    #[test]
    fn the_format_is_frozen_and_survives_a_torn_line() {
        let directory = tempfile::tempdir().unwrap();
        let open = |ids: &[RecordId]| {
            Journal::open(&Home::new(directory.path()), Intent::default(), &ids.iter().copied().collect())
        };
        assert!(open(&[]).unwrap().0.is_none());
        let Journal { path, mut file } = open(&[3, 12]).unwrap().0.unwrap();
        assert!(matches!(open(&[]), Err(Error::ForgetRunning)));
        assert_eq!(fs::read_to_string(&path).unwrap(), "cdedit-forget 1\n3.\n12.");
        file.write_all(b"\n4").unwrap();
        drop(file);

        assert_eq!(open(&[3, 45]).unwrap().1, [3, 12].into());
        let (journal, earlier) = open(&[]).unwrap();
        assert_eq!(earlier, [3, 12, 45].into());
        journal.unwrap().wipe().unwrap();
        assert!(!path.exists());

        fs::write(&path, "cdedit-forget 2").unwrap();
        assert!(matches!(open(&[]), Err(Error::NewerFormat { version: 2, .. })));
    }
}
