//! A file cannot be read or written, or is not what it should be.

use std::{io, path::PathBuf};

/// A file cannot be read or written, or is not what it should be.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum FileError {
    #[error("cannot {action} {}: {cause}. Check the path, its permissions and the free space", path.display())]
    Io { action: &'static str, path: PathBuf, cause: io::Error },
    #[error("{} exists already, and is left as it is. Choose another name, or move it away", .0.display())]
    Exists(PathBuf),
    #[error("{}: {cause}", path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error("{} has format version {version}, which is newer than this release reads. Upgrade CDEdit", path.display())]
    NewerFormat { path: PathBuf, version: u64 },
    #[error("{} is of another chain. Check the file, and the node's URL", .0.display())]
    OfAnotherChain(PathBuf),
    #[error("the outbox has no entry `{0}`. Look at what it has")]
    NoSuchEntry(String),
    #[error("outbox entry {0} is not finished yet. Let the work that has it end, or finish the outbox")]
    EntryBusy(String),
}
