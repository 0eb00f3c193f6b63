//! Remembers which records a run set out to erase. No search finds them afterwards, and a receipt needs them.
//!
//! The first line is `cdedit-forget` and the format's version. Each other line is a record's id and a full stop, without
//! which it is torn. The file's name is too short a hash to tell the text, and takes the account's secret to make.

use crate::{
    EditError, Result,
    error::AtPath,
    format::TextFormat,
    outbox::Intent,
    storage::{Lock, LockedFile, Storage},
};
use cdedit_primitives::ledger::RecordId;
use codec::Encode;
use std::collections::BTreeSet;

const FORMAT: TextFormat =
    TextFormat { magic: "cdedit-forget", version: 1, if_damaged: "this is not a journal of `forget`. Remove it" };
/// Enough to keep the unfinished runs of one home apart.
const NAME_BYTES: usize = 4;

/// A journal's lock.
pub(super) struct Journal {
    _file: Box<dyn LockedFile>,
}

impl Journal {
    /// Locks the journal that `key` stands for, and adds `records`. Returns what it had. With none, it makes no file.
    pub async fn open(
        storage: &dyn Storage,
        key: Intent,
        records: &BTreeSet<RecordId>,
    ) -> Result<(Option<Self>, BTreeSet<RecordId>)> {
        let path = storage.path(&name(key));
        let mut file = match storage.lock(&name(key), !records.is_empty()).await? {
            Lock::Held(file) => file,
            Lock::Busy => return Err(EditError::ForgetRunning.into()),
            Lock::Missing => return Ok(Default::default()),
        };
        let mut bytes = vec![0; file.size().at("read", &path)? as usize];
        file.read_at(&mut bytes, 0).at("read", &path)?;
        let text = String::from_utf8_lossy(&bytes);
        let (mut added, body) =
            if text.is_empty() { (FORMAT.heading(), "") } else { (String::new(), FORMAT.body(&text, &path)?) };
        let earlier = BTreeSet::from_iter(body.lines().filter_map(|line| line.strip_suffix('.')?.parse().ok()));
        added.extend(records.difference(&earlier).map(|record| format!("\n{record}.")));
        file.append(added.as_bytes()).at("write", &path)?;
        file.sync().await.at("write", &path)?;
        Ok((Some(Self { _file: file }), earlier))
    }

    /// Leaves a journal that another run has taken up.
    pub async fn wipe(storage: &dyn Storage, key: Intent) -> Result<()> {
        let Lock::Held(mut file) = storage.lock(&name(key), false).await? else { return Ok(()) };
        file.wipe().await.at("wipe", &storage.path(&name(key)))
    }
}

fn name(key: Intent) -> String {
    format!("forgetting/{}.journal", hex::encode(&key.encode()[..NAME_BYTES]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Error, FileError};
    use std::fs;

    #[tokio::test]
    async fn the_format_is_frozen_and_survives_a_torn_line() {
        let (directory, key) = (tempfile::tempdir().unwrap(), Intent::default());
        let (home, path) = (crate::Home::new(directory.path()), directory.path().join(name(key)));
        let open = async |ids: &[RecordId]| Journal::open(&home, key, &ids.iter().copied().collect()).await;
        assert!(open(&[]).await.unwrap().0.is_none());
        let mut journal = open(&[3, 12]).await.unwrap().0.unwrap();
        assert!(matches!(open(&[]).await, Err(Error::Edit(EditError::ForgetRunning))));
        assert_eq!(fs::read_to_string(&path).unwrap(), "cdedit-forget 1\n3.\n12.");

        journal._file.append(b"\n4").unwrap();
        drop(journal);
        assert_eq!(open(&[3, 45]).await.unwrap().1, [3, 12].into());
        assert_eq!(open(&[]).await.unwrap().1, [3, 12, 45].into());
        Journal::wipe(&home, key).await.unwrap();
        assert!(!path.exists());

        fs::write(&path, "cdedit-forget 2").unwrap();
        assert!(matches!(open(&[]).await, Err(Error::File(FileError::NewerFormat { version: 2, .. }))));
    }
}
