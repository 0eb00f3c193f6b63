//! The last block that this node has finalized, kept outside its database.
//!
//! A database that was lost or restored looks like a young chain. A node that built on it would undo final blocks,
//! erasures included. So until its chain has that block again, a node neither authors, votes nor serves.
//!
//! ```text
//! "cdedit-finalized 1\n" ‖ the height in 10 digits ‖ " " ‖ the hash in hex ‖ "\n"
//! ```

use crate::{
    folder::{self, ChainFolder},
    types::Client,
};
use cdedit_runtime::BlockNumber;
use parking_lot::Mutex;
use sp_blockchain::HeaderBackend;
use sp_core::H256;
use std::{fs::File, os::unix::fs::FileExt};

const FORMAT: &str = "cdedit-finalized 1\n";

pub struct Watermark {
    folder: ChainFolder,
    /// The mark that was found at the start, until the database has finalized as much.
    awaited: Mutex<Option<Mark>>,
}

#[derive(Clone, Copy)]
struct Mark {
    height: BlockNumber,
    /// `None` where the height is known only from the store's files, as after the restore of a backup.
    hash: Option<H256>,
}

impl Watermark {
    pub fn open(folder: ChainFolder) -> Result<Self, String> {
        let path = folder.watermark();
        let awaited = match folder::read_or_empty(&path)?.as_str() {
            "" => {
                let height = cdedit_store::last_acceptance(&folder.store()).map_err(|error| error.to_string())?;
                height.map(|height| Mark { height, hash: None })
            }
            text => Some(parse(text).ok_or_else(|| {
                format!("{path:?} is damaged, or of a later release: upgrade cdedit-node, or else delete the file")
            })?),
        };
        Ok(Self { folder, awaited: Mutex::new(awaited) })
    }

    /// Notes a block whose finality is on disk.
    pub fn raise(&self, height: BlockNumber, hash: H256) -> Result<(), String> {
        let is_higher = self.awaited.lock().is_none() && height > 0;
        if is_higher { self.write(height, hash) } else { Ok(()) }
    }

    /// Whether the best chain has all that this node has ever finalized.
    pub fn is_reached(&self, client: &Client) -> bool {
        let Some(Mark { height, hash }) = *self.awaited.lock() else { return true };
        let info = client.info();
        let is_reached = match (hash, client.hash(height)) {
            (None, _) => info.best_number >= height,
            (Some(marked), Ok(Some(found))) => marked == found,
            // A warp sync passes over it.
            (Some(_), _) => info.finalized_number > height,
        };
        if is_reached && info.finalized_number >= height {
            *self.awaited.lock() = None;
        }
        is_reached
    }

    /// Tells the log of a chain that was turned back, or accepts it. `--accept-rollback` counts only if the start
    /// before lacked it, so a flag that stays in a unit file lets no later rollback through.
    pub fn check_at_start(&self, client: &Client, is_accepted: bool) -> Result<(), String> {
        let (note, info) = (self.folder.rollback_accepted(), client.info());
        let was_accepted = note.exists();
        let is_reached = self.is_reached(client);
        let lacking = self.awaited.lock().filter(|_| !is_reached).map(|mark| mark.height);
        match lacking {
            None => {}
            Some(height) if is_accepted && !was_accepted => {
                log::warn!(
                    "Accepting that the chain was turned back from block {height} to {}. Erase again what was erased \
                     since, with `cdedit receipt replay`",
                    info.finalized_number
                );
                self.write(info.finalized_number, info.finalized_hash)?;
                *self.awaited.lock() = None;
            }
            Some(height) => log::warn!(
                "The chain was turned back: this node has known block {height}, which its database lacks. It neither \
                 authors, votes nor serves content until it has synced that block from a peer. If no node has it, {}",
                match is_accepted {
                    true =>
                        "start once without --accept-rollback, which the last start has used up, and then with it",
                    false => "start with --accept-rollback",
                }
            ),
        }
        if is_accepted { folder::replace(&note, "") } else { folder::remove(&note) }
    }

    /// Every mark has the same length, within one sector, so it can be overwritten in place.
    fn write(&self, height: BlockNumber, hash: H256) -> Result<(), String> {
        let (path, text) = (self.folder.watermark(), format!("{FORMAT}{height:010} {hash:x}\n"));
        let Ok(file) = File::options().write(true).open(&path) else { return folder::replace(&path, &text) };
        let written = file.write_all_at(text.as_bytes(), 0).and_then(|()| file.sync_data());
        written.map_err(|error| format!("cannot write {path:?}: {error}"))
    }
}

fn parse(text: &str) -> Option<Mark> {
    let (height, hash) = text.strip_prefix(FORMAT)?.trim_end().split_once(' ')?;
    Some(Mark { height: height.parse().ok()?, hash: Some(hash.parse().ok()?) })
}
