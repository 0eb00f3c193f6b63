//! Brings journals of version 1, and their maps, under keyed names.
//!
//! Such a journal is named by a hash of its rows, which for public ones takes no secret, so it confirms a guess at
//! an erased file. Its first line has the file's path. The keyed name is made from the old one, so no file is needed.

use super::{
    Importer,
    journal::{self, Journal, Progress},
    map,
    secret::{self, Secret},
};
use crate::{AccountId, Error, FileError, Home, ImportError, Keystore, Result, chain::PAGE, error::AtPath, files};
use rand::{Rng, rngs::OsRng};
use std::{
    fs::{self, File, TryLockError},
    io::{self, BufRead, BufReader, Read},
    path::{Path, PathBuf},
};

const HEADING: &str = "cdedit-import 1 ";
/// How many hex digits the name of a journal or its map has.
const NAME_DIGITS: usize = 32;

/// A journal of version 1, with its lock.
struct OldJournal {
    path: PathBuf,
    file: File,
    source: Option<PathBuf>,
    progress: Progress,
}

impl Importer<'_> {
    /// Gives keyed names to what an earlier release's imports to this chain have left in the home. That takes the
    /// importer's secret: this account's, or another that the home has without a passphrase.
    pub async fn migrate_imports(&self) -> Result<()> {
        let directory = secret::directory(self.home);
        for path in files::list(&directory, journal::EXTENSION)? {
            let old = match OldJournal::open(&path) {
                Ok(None) | Err(Error::Import(ImportError::ImportRunning)) => continue,
                Ok(Some(old)) => old,
                Err(error) => return Err(error),
            };
            if old.progress.attempts.is_empty() {
                files::wipe(&old.file, &path).at("wipe", &path)?;
                continue;
            }
            let importer = match self.importer_of(&old).await? {
                Some(id) if id == self.id() => Some(self.account.clone()),
                Some(id) => Home::new(self.home.path()).account_at(&id, self.chain).await.ok(),
                None => None,
            };
            if let Some(account) = importer {
                old.migrate(self.home, &Secret::new(&account, self.chain.id()))?;
            }
        }
        // Nothing looks for a map whose journal was deleted, so any name will do.
        for map in files::list(&directory, map::EXTENSION)? {
            if files::stem(&map).len() == NAME_DIGITS && !map.with_extension(journal::EXTENSION).exists() {
                rename_if_there(
                    &map,
                    &map.with_file_name(format!("{:016x}.{}", OsRng.r#gen::<u64>(), map::EXTENSION)),
                )?;
            }
        }
        Ok(())
    }

    /// Migrates this account's journal of the import with this unkeyed name, even if none of its rows has arrived.
    pub(super) fn migrate_import(&self, name: &str, secret: &Secret) -> Result<()> {
        let path = secret::directory(self.home).join(name).with_extension(journal::EXTENSION);
        OldJournal::open(&path)?.map_or(Ok(()), |old| old.migrate(self.home, secret))
    }

    /// The owner of the journal's records, if they are on this chain.
    async fn importer_of(&self, old: &OldJournal) -> Result<Option<AccountId>> {
        let mut pages = old.progress.attempts.chunks(PAGE as usize);
        for page in [pages.next(), pages.next_back()].into_iter().flatten() {
            if let Some(&(_, record, _)) = self.arrived_of_page(page).await?.first() {
                let record = self.chain.latest_final().await?.record(record).await?;
                return Ok(Some(record.owner));
            }
        }
        Ok(None)
    }
}

impl OldJournal {
    /// `None` if there is no journal of version 1 at `path`.
    fn open(path: &Path) -> Result<Option<Self>> {
        let file = match File::options().read(true).write(true).open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            file => file.at("read", path)?,
        };
        let (mut lines, mut first) = (BufReader::new(&file), Vec::new());
        lines.by_ref().take(HEADING.len() as u64).read_to_end(&mut first).at("read", path)?;
        if first != HEADING.as_bytes() {
            return Ok(None);
        }
        file.try_lock().map_err(|failure| match failure {
            TryLockError::WouldBlock => Error::Import(ImportError::ImportRunning),
            TryLockError::Error(cause) => Error::File(FileError::Io { action: "lock", path: path.into(), cause }),
        })?;
        // Another process may have migrated it before the lock was taken.
        if !path.exists() {
            return Ok(None);
        }
        lines.read_until(b'\n', &mut first).at("read", path)?;
        let source = serde_json::from_slice(&first[HEADING.len()..]).ok();
        let progress = Progress::of_lines(lines, path)?;
        Ok(Some(Self { path: path.into(), file, source, progress }))
    }

    /// The old journal goes last, so that a migration that is cut short is made again.
    fn migrate(self, home: &Home, secret: &Secret) -> Result<()> {
        let path = secret.journal_path(home, &files::stem(&self.path));
        let mut journal = match path.exists() {
            true => Journal::resume(&path)?,
            false => Journal::start(&path, self.source.map(|source| secret.source(&source)).as_deref(), 0)?,
        };
        journal.append(self.progress.attempts)?;
        // Version 1 marked the end by the map alone.
        let map = map::in_home(&path, 0);
        rename_if_there(&map::in_home(&self.path, 0), &map)?;
        if map.exists() {
            journal.finish()?;
        }
        files::wipe(&self.file, &self.path).at("wipe", &self.path)?;
        files::sync_directory_of(&path)
    }
}

fn rename_if_there(from: &Path, to: &Path) -> Result<()> {
    match fs::rename(from, to) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        renamed => renamed.at("rename", from),
    }
}
