//! Where bytes come from.

use crate::{InputError, Result, error::AtPath};
use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

/// Bytes that are read only when they are needed, so that a command holds one content at a time.
#[derive(Clone)]
#[non_exhaustive]
pub enum Source {
    /// These bytes.
    Bytes(Vec<u8>),
    /// These bytes, which are of a file with this name.
    Named(PathBuf, Vec<u8>),
    /// A file.
    File(PathBuf),
    /// Standard input.
    Stdin,
}

impl Source {
    /// A file as a command line names it: `-` is standard input.
    pub fn from_argument(path: &Path) -> Self {
        if path == Path::new("-") { Self::Stdin } else { Self::File(path.into()) }
    }

    /// What messages call it.
    pub fn name(&self) -> &Path {
        match self {
            Self::Bytes(_) => Path::new("the content"),
            Self::Named(path, _) | Self::File(path) => path,
            Self::Stdin => Path::new("standard input"),
        }
    }

    /// Opens it.
    pub fn open(self) -> Result<Box<dyn Read + Send>> {
        Ok(match self {
            Self::Bytes(bytes) | Self::Named(_, bytes) => Box::new(io::Cursor::new(bytes)),
            Self::File(path) => Box::new(File::open(&path).at("read", &path)?),
            Self::Stdin => Box::new(io::stdin()),
        })
    }

    /// Reads it untouched, and gives up as soon as it is over `limit` bytes.
    pub fn read(self, limit: u32) -> Result<Vec<u8>> {
        let (name, mut bytes) = (self.name().to_owned(), Vec::new());
        self.open()?.take(u64::from(limit) + 1).read_to_end(&mut bytes).at("read", &name)?;
        if bytes.len() > limit as usize {
            return Err(InputError::ContentTooLarge { name: name.display().to_string(), limit }.into());
        }
        Ok(bytes)
    }
}

impl From<Vec<u8>> for Source {
    fn from(bytes: Vec<u8>) -> Self {
        Self::Bytes(bytes)
    }
}

impl From<&str> for Source {
    fn from(text: &str) -> Self {
        Self::Bytes(text.into())
    }
}
