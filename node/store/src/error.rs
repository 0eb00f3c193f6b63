//! Why the store refuses or fails.

use crate::ChainError;
use cdedit_primitives::{envelope, ledger::ContentId};
use std::{io, path::PathBuf};

/// Why the store refuses or fails.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No block on the best chain has registered the id.
    #[error("content {0} is unknown to the chain: upload it once its call is in a block, with that call's salt")]
    Unknown(ContentId),
    /// The finalized state has ended the id.
    #[error("content {0} has been erased, and can never be stored again")]
    Erased(ContentId),
    /// The node is behind, and could take a dead id for a live one.
    #[error("this node is still catching up with the chain: try again shortly, or use another node")]
    Syncing,
    /// The content is over the runtime's limit.
    #[error("the content has {size} bytes, and the limit is {limit}")]
    TooLarge {
        /// The content's length.
        size: usize,
        /// The runtime's limit.
        limit: u32,
    },
    /// One request names too many ids.
    #[error("the request names {found} ids, and the limit is {limit}: split it")]
    TooManyIds {
        /// How many it names.
        found: usize,
        /// How many it may.
        limit: usize,
    },
    /// The content was asked for among others, and is larger than a piece.
    #[error("content {0} is large: ask for it in pieces")]
    Large(ContentId),
    /// A peer's message does not decode, or does not answer the request.
    #[error("a peer's message is malformed")]
    Malformed,
    /// A peer sent bytes that do not belong under the id.
    #[error("a peer sent wrong bytes for content {0}")]
    WrongBytes(ContentId),
    /// The folder is not in the format that this release reads.
    #[error("{} reads {found:?}, a format that this release does not know: upgrade cdedit-node", path.display())]
    Format {
        /// The file that names the format.
        path: PathBuf,
        /// What it says.
        found: String,
    },
    /// The file system failed.
    #[error("cannot use {}: {source}; check the disk's free space and the folder's permissions", path.display())]
    Disk {
        /// The file or folder.
        path: PathBuf,
        /// What the system reported.
        source: io::Error,
    },
    /// The chain's state could not be read.
    #[error("cannot read the chain's state: {0}")]
    Chain(#[from] ChainError),
    /// The content is an envelope, and the chain does not let the caller have it.
    #[error("content {0} is private, and goes only to a member who owns its record or satisfies its readers")]
    Private(ContentId),
    /// The content is of a private record, and is no envelope.
    #[error("content {0} is of a private record, and {1}")]
    NoEnvelope(ContentId, envelope::Error),
    /// The pieces of an upload do not belong under its id.
    #[error("the pieces do not make content {0}: check its author, salt and size, and upload it again")]
    WrongPieces(ContentId),
    /// The folder for a backup has other files.
    #[error("{} is neither empty nor a backup: name a folder of the backup's own", .0.display())]
    NotABackup(PathBuf),
    /// Another process is writing the backup.
    #[error("another backup is writing to {}: wait until it ends", .0.display())]
    BackupUnderWay(PathBuf),
}
