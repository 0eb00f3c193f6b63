//! Remembers under which content id each row of one import was sent, before it is sent.
//!
//! The first line is `cdedit-import`, the format's version, a keyed hash of the file's path or `-`, and the run.
//! Each other line is a row's position, from 0, and a content id, or `done` once all are stored. A torn line is
//! ignored. The lock of the account's [`RowLog`](super::row_log::RowLog) guards the file.

use crate::{
    Result,
    error::AtPath,
    files::{self, NewFile},
    format::TextFormat,
};
use cdedit_primitives::ledger::ContentId;
use std::{
    fs::File,
    io::{BufRead, BufReader, Write},
    path::{Path, PathBuf},
};

pub(super) const EXTENSION: &str = "journal";
const FORMAT: TextFormat = TextFormat {
    magic: "cdedit-import",
    version: 2,
    if_damaged: "this is not an import's journal. Remove it, and import only the new rows",
};
const DONE: &str = "done";

/// A journal that is open for writing.
pub(super) struct Journal {
    path: PathBuf,
    file: File,
}

/// What a journal says.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Progress {
    /// 0, or how often `--again` has started the import.
    pub run: u32,
    /// Each row that was ever about to be sent, with the id of that attempt.
    pub attempts: Vec<(usize, ContentId)>,
    pub is_done: bool,
}

impl Journal {
    /// Starts a journal, in the place of any other at `path`.
    pub fn start(path: &Path, source: Option<&str>, run: u32) -> Result<Self> {
        let mut file = NewFile::replacing(path)?;
        write!(file, "{}{run}", heading(source)).at("write", path)?;
        file.finish_replacing()?;
        Self::resume(path)
    }

    pub fn resume(path: &Path) -> Result<Self> {
        Ok(Self { path: path.into(), file: File::options().append(true).open(path).at("write", path)? })
    }

    pub fn append(&mut self, attempts: impl IntoIterator<Item = (usize, ContentId)>) -> Result<()> {
        self.write(&String::from_iter(attempts.into_iter().map(|(row, id)| format!("\n{row} {id}"))))
    }

    pub fn finish(mut self) -> Result<()> {
        self.write(&format!("\n{DONE}"))
    }

    fn write(&mut self, lines: &str) -> Result<()> {
        self.file.write_all(lines.as_bytes()).and_then(|()| self.file.sync_data()).at("write", &self.path)
    }
}

impl Progress {
    /// `None` if there is no journal at `path`.
    pub fn read(path: &Path) -> Result<Option<Self>> {
        if !path.try_exists().at("read", path)? {
            return Ok(None);
        }
        let mut file = BufReader::new(File::open(path).at("read", path)?);
        let mut first = Vec::new();
        file.read_until(b'\n', &mut first).at("read", path)?;
        let first = String::from_utf8_lossy(&first);
        let run = FORMAT.after_heading(&first, path)?.split_whitespace().nth(1).and_then(|word| word.parse().ok());
        Ok(Some(Self { run: run.ok_or_else(|| FORMAT.damaged(path))?, ..Self::of_lines(file, path)? }))
    }

    /// Reads the lines below the first, which are the same in every version.
    pub fn of_lines(lines: impl BufRead, path: &Path) -> Result<Self> {
        let mut progress = Self::default();
        for line in lines.split(b'\n') {
            let line = String::from_utf8(line.at("read", path)?).unwrap_or_default();
            progress.is_done = line == DONE;
            progress
                .attempts
                .extend(line.split_once(' ').and_then(|(row, id)| row.parse().ok().zip(id.parse().ok())));
        }
        Ok(progress)
    }

    pub fn is_under_way(&self) -> bool {
        !self.attempts.is_empty() && !self.is_done
    }
}

/// The other journals beside `own` that are for the same file, and have sent some of it.
pub(super) fn others_under_way(own: &Path, source: &str) -> Result<Vec<PathBuf>> {
    let mut others = Vec::new();
    for other in files::list(files::parent(own), EXTENSION)? {
        if other != own
            && files::starts_with(&other, heading(Some(source)).as_bytes())?
            && Progress::read(&other)?.is_some_and(|progress| progress.is_under_way())
        {
            others.push(other);
        }
    }
    Ok(others)
}

/// The first line, up to the run.
fn heading(source: Option<&str>) -> String {
    format!("{} {} ", FORMAT.heading(), source.unwrap_or("-"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Error, FileError};
    use std::fs;

    #[test]
    fn the_format_is_frozen_and_survives_a_torn_line() {
        let directory = tempfile::tempdir().unwrap();
        let (path, other) = (directory.path().join("a.journal"), directory.path().join("b.journal"));
        assert_eq!(Progress::read(&path).unwrap(), None);
        let mut journal = Journal::start(&path, Some("ab12"), 3).unwrap();
        let attempts = vec![(0, ContentId([1; 32])), (1, ContentId([3; 32]))];
        journal.append([attempts[0]]).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), format!("cdedit-import 2 ab12 3\n0 0x{}", "01".repeat(32)));
        journal.file.write_all(b"\n1 0x0202").unwrap();
        journal.append([attempts[1]]).unwrap();
        assert_eq!(others_under_way(&other, "ab12").unwrap(), [path.as_path()]);

        journal.finish().unwrap();
        assert_eq!(Progress::read(&path).unwrap(), Some(Progress { run: 3, attempts, is_done: true }));
        assert!(others_under_way(&other, "ab12").unwrap().is_empty());
        fs::write(&path, "cdedit-import 3").unwrap();
        assert!(matches!(Progress::read(&path), Err(Error::File(FileError::NewerFormat { version: 3, .. }))));
    }
}
