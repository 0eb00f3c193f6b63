//! Remembers under which content id each row of an import was sent, before it is sent.
//!
//! The first line is `cdedit-import`, the format's version and the file's path as a JSON string.
//! Each other line is a row's position, from 0, and a content id. A torn line is ignored.

use super::Import;
use crate::{
    Error, Home, Result,
    error::AtPath,
    files::{self, NewFile},
    outbox::Intent,
};
use cdedit_primitives::ledger::{ContentId, RecordId};
use codec::Encode;
use std::{
    fs::{self, File, TryLockError},
    io::{self, BufRead, BufReader, Write},
    os::unix::fs::OpenOptionsExt,
    path::{Path, PathBuf},
};

const MAGIC: &str = "cdedit-import";
const VERSION: u64 = 1;
const MAP_HEADER: &str = "row,line,record\n";

pub(super) struct Journal {
    path: PathBuf,
    file: File,
    /// Where the user wants the map, beside the copy in the home that marks the import as finished.
    map: Option<PathBuf>,
}

impl Journal {
    /// Opens and locks the journal of the import that `key` stands for.
    pub fn open(home: &Home, key: Intent, import: &Import) -> Result<Self> {
        let (directory, options) = (home.path().join("imports"), import.options());
        let path = directory.join(format!("{}.journal", hex::encode(&key.encode()[..16])));
        let source = import.path().canonicalize().ok().map(|source| source.display().to_string());
        let first_line = format!("{MAGIC} {VERSION} {}", serde_json::Value::from(source.clone()));
        if let Some(map) = &options.map {
            NewFile::replacing_kind(map, MAP_HEADER.as_bytes())?;
        }
        for other in files::list(&directory, "journal")? {
            if other != path && source.is_some() && is_unfinished(&other, &first_line)? {
                match options.again {
                    true => fs::remove_file(&other).at("remove", &other)?,
                    false => return Err(Error::ImportChanged(import.path().into())),
                }
            }
        }

        files::create_directory_of(&path)?;
        let mut file =
            File::options().read(true).append(true).create(true).mode(0o600).open(&path).at("write", &path)?;
        file.try_lock().map_err(|failure| match failure {
            TryLockError::WouldBlock => Error::ImportRunning,
            TryLockError::Error(cause) => Error::File { action: "lock", path: path.clone(), cause },
        })?;
        if options.again {
            file.set_len(0).at("write", &path)?;
        }
        if file.metadata().at("read", &path)?.len() == 0 {
            file.write_all(first_line.as_bytes()).at("write", &path)?;
            files::sync_directory_of(&path)?;
        }
        Ok(Self { path, file, map: options.map.clone() })
    }

    /// Each row that was ever about to be sent, with the id of that attempt.
    pub fn attempts(&self) -> Result<Vec<(usize, ContentId)>> {
        let path = &self.path;
        let mut lines = BufReader::new(File::open(path).at("read", path)?).lines();
        let first = lines.next().transpose().at("read", path)?.unwrap_or_default();
        match first.strip_prefix(MAGIC).and_then(|rest| rest.split_whitespace().next()?.parse().ok()) {
            Some(VERSION) => {}
            Some(version) => return Err(Error::NewerFormat { path: path.clone(), version }),
            None => return Err(Error::damaged(path, "this is not an import's journal. --again starts anew")),
        }
        let attempt =
            |line: String| line.split_once(' ').and_then(|(row, id)| row.parse().ok().zip(id.parse().ok()));
        lines.filter_map(|line| line.map(attempt).transpose()).collect::<io::Result<_>>().at("read", path)
    }

    pub fn append(&mut self, rows: &[usize], ids: &[ContentId]) -> Result<()> {
        let lines: String = rows.iter().zip(ids).map(|(row, id)| format!("\n{row} {id}")).collect();
        self.file.write_all(lines.as_bytes()).and_then(|()| self.file.sync_data()).at("write", &self.path)
    }

    /// Writes which row became which record, and returns where.
    pub fn finish(self, lines: &[u64], records: &[RecordId]) -> Result<PathBuf> {
        let own = self.path.with_extension("csv");
        for path in self.map.iter().chain([&own]) {
            let mut file = NewFile::replacing(path)?;
            file.write_all(MAP_HEADER.as_bytes()).at("write", path)?;
            for (row, (line, record)) in (1..).zip(lines.iter().zip(records)) {
                writeln!(file, "{row},{line},{record}").at("write", path)?;
            }
            file.finish_replacing()?;
        }
        Ok(self.map.unwrap_or(own))
    }
}

/// Whether a journal is for the file that `first_line` names, has sent something, and has no map.
fn is_unfinished(journal: &Path, first_line: &str) -> Result<bool> {
    Ok(!journal.with_extension("csv").exists()
        && files::starts_with(journal, format!("{first_line}\n").as_bytes())?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ImportOptions, Source};

    #[test]
    fn the_format_is_frozen_and_survives_a_torn_line() {
        let directory = tempfile::tempdir().unwrap();
        let import = Import::open(Source::from("a\n1\n"), ImportOptions::default()).unwrap();
        let open = || Journal::open(&Home::new(directory.path()), Intent::default(), &import);
        let mut journal = open().unwrap();
        assert!(matches!(open(), Err(Error::ImportRunning)));

        journal.append(&[0], &[ContentId([1; 32])]).unwrap();
        assert_eq!(
            fs::read_to_string(&journal.path).unwrap(),
            format!("cdedit-import 1 null\n0 0x{}", "01".repeat(32))
        );
        journal.file.write_all(b"\n1 0x0202").unwrap();
        journal.append(&[1], &[ContentId([3; 32])]).unwrap();
        assert_eq!(journal.attempts().unwrap(), [(0, ContentId([1; 32])), (1, ContentId([3; 32]))]);

        fs::write(&journal.path, "cdedit-import 2 null").unwrap();
        assert!(matches!(journal.attempts(), Err(Error::NewerFormat { version: 2, .. })));
    }
}
