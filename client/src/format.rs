//! The start of the client's text files: a word for the kind of file, and the version of its format.

use crate::{Error, FileError, Result};
use std::path::Path;

/// One kind of file.
pub struct TextFormat {
    pub magic: &'static str,
    pub version: u64,
    /// What to say of a file that is not of this kind.
    pub if_damaged: &'static str,
}

impl TextFormat {
    pub fn heading(&self) -> String {
        format!("{} {}", self.magic, self.version)
    }

    /// The lines below the heading, which has the first to itself.
    pub fn body<'a>(&self, text: &'a str, path: &Path) -> Result<&'a str> {
        let (first, body) = text.split_once('\n').unwrap_or((text, ""));
        if self.after_heading(first, path)?.trim().is_empty() { Ok(body) } else { Err(self.damaged(path)) }
    }

    /// The rest of a first line.
    pub fn after_heading<'a>(&self, line: &'a str, path: &Path) -> Result<&'a str> {
        let words = line.strip_prefix(self.magic).unwrap_or_default().trim_start();
        let (version, rest) = words.split_once(char::is_whitespace).unwrap_or((words, ""));
        match version.parse() {
            Ok(version) if version == self.version => Ok(rest),
            Ok(version) if version > self.version => {
                Err(FileError::NewerFormat { path: path.into(), version }.into())
            }
            _ => Err(self.damaged(path)),
        }
    }

    pub fn damaged(&self, path: &Path) -> Error {
        Error::damaged(path, self.if_damaged)
    }
}
