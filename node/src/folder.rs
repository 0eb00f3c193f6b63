//! The files that this node keeps in its chain's folder, beside the SDK's.

use cdedit_client::files::NewFile;
use sc_service::Configuration;
use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

#[derive(Clone)]
pub struct ChainFolder(pub PathBuf);

impl ChainFolder {
    pub fn of(config: &Configuration) -> Self {
        Self(config.data_path.clone())
    }

    pub fn store(&self) -> PathBuf {
        self.0.join("content")
    }

    /// The ids of the contents that this node has seen die.
    pub fn erased_ids(&self) -> PathBuf {
        self.0.join("erased-ids")
    }

    /// The last block that this node has finalized.
    pub fn watermark(&self) -> PathBuf {
        self.0.join("finalized")
    }

    /// Exists while the last start had `--accept-rollback`.
    pub fn rollback_accepted(&self) -> PathBuf {
        self.0.join("rollback-accepted")
    }

    /// The nodes that have run here.
    pub fn users(&self) -> PathBuf {
        self.0.join("peer-ids")
    }

    /// Where this node's peers were last reached.
    pub fn address_book(&self) -> PathBuf {
        self.0.join("peers")
    }

    /// The statement of this node's own wipe.
    pub fn wipe_statement(&self) -> PathBuf {
        self.0.join("wiped.json")
    }

    /// The folder with the statements of other nodes' wipes.
    pub fn wiped_peers(&self) -> PathBuf {
        self.0.join("wiped-peers")
    }
}

/// A file's text, which is empty if there is no such file.
pub fn read_or_empty(path: &Path) -> Result<String, String> {
    match fs::read_to_string(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(String::new()),
        text => text.map_err(|error| format!("cannot read {path:?}: {error}")),
    }
}

/// Writes a file whole or not at all, and syncs it.
pub fn replace(path: &Path, text: &str) -> Result<(), String> {
    let mut file = NewFile::replacing_kind(path, &[]).map_err(|error| error.to_string())?;
    file.write_all(text.as_bytes()).map_err(|error| format!("cannot write {path:?}: {error}"))?;
    file.finish_replacing().map_err(|error| error.to_string())
}

/// Deletes a file, if there is one.
pub fn remove(path: &Path) -> Result<(), String> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(format!("cannot delete {path:?}: {error}")),
        _ => Ok(()),
    }
}
