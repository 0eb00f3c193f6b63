//! The copy that a person gets of their records.

use crate::{
    FileError, Match, Result,
    error::AtPath,
    files::{self, NewFile},
};
use std::{
    io::Write,
    path::{Path, PathBuf},
};

/// A folder with each content that a search finds, byte for byte. Only its owner can read the files.
pub struct PersonalCopy(PathBuf);

impl PersonalCopy {
    /// Takes only a new or empty folder, so that nobody is handed what was found of another.
    pub fn create(folder: &Path) -> Result<Self> {
        files::create_directory_of(&folder.join("any"))?;
        match folder.read_dir().at("list", folder)?.next() {
            Some(_) => Err(FileError::Exists(folder.into()).into()),
            None => Ok(Self(folder.into())),
        }
    }

    /// Writes `12.json`, `12.txt` or `12.bin` for record 12, and `12.proposed.json` for a correction of it.
    pub fn add(&self, found: &Match, content: &[u8]) -> Result<()> {
        let extension = match str::from_utf8(content) {
            Ok(text) if serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok() => "json",
            Ok(text) if !text.contains('\0') => "txt",
            _ => "bin",
        };
        let path =
            self.0.join(format!("{}{}.{extension}", found.record, found.request.map_or("", |_| ".proposed")));
        // A record that is corrected during the search comes twice.
        let mut file = NewFile::replacing(&path)?;
        file.write_all(content).at("write", &path)?;
        file.finish_replacing()
    }
}
