//! The CSV file that says which row of an import became which record.

use super::comparison::Status;
use crate::{
    Result,
    error::AtPath,
    files::{self, NewFile},
};
use std::{
    io::Write,
    path::{Path, PathBuf},
};

pub(super) const EXTENSION: &str = "csv";

pub(super) struct Map(String);

/// Where the home has the map of one run of the import with this journal.
pub(super) fn in_home(journal: &Path, run: u32) -> PathBuf {
    journal.with_extension(if run == 0 { EXTENSION.into() } else { format!("{run}.{EXTENSION}") })
}

impl Map {
    /// Rows that were left out are not in it.
    pub fn new(lines: &[u64], statuses: &[Status]) -> Self {
        let rows = (1_u64..).zip(lines).zip(statuses);
        let rows = rows.filter_map(|((row, line), status)| Some(format!("{row},{line},{}\n", status.record()?)));
        Self(["row,line,record\n".into()].into_iter().chain(rows).collect())
    }

    /// Writes it to the place that [`in_home`] gives.
    pub fn save_in_home(&self, path: &Path) -> Result<()> {
        self.fill(NewFile::replacing(path)?, path)?.finish_replacing()
    }

    /// Writes it to a new file, unless that has this very map already.
    pub fn save_as(&self, path: &Path) -> Result<()> {
        let has_its_size = path.metadata().is_ok_and(|file| file.is_file() && file.len() == self.0.len() as u64);
        if has_its_size && files::starts_with(path, self.0.as_bytes())? {
            return Ok(());
        }
        self.fill(NewFile::create(path)?, path)?.finish()
    }

    fn fill(&self, mut file: NewFile, path: &Path) -> Result<NewFile> {
        file.write_all(self.0.as_bytes()).at("write", path).map(|()| file)
    }
}
