//! Notices a chain that was turned back, as when every node is restored from a backup.
//!
//! Such a chain has erased records as live, and gives the numbers of lost records to other people. So a home keeps the
//! last final block that it has seen, and nothing is sent to a chain that lacks it. The file has two lines:
//! `cdedit-checkpoint` with the format's version, then the block's height and hash.

use super::{Chain, Handle, heads::Head};
use crate::{
    Error, Result,
    error::AtPath,
    files::{self, NewFile},
};
use cdedit_primitives::ledger::Height;
use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
    sync::atomic::{AtomicBool, AtomicU32, Ordering},
};
use subxt::{rpcs::client::rpc_params, utils::H256};

const MAGIC: &str = "cdedit-checkpoint";
const VERSION: u64 = 1;
/// For how many blocks a node is awaited that may only be behind the one which the home last asked.
const LAG: Height = 10;

/// A home's checkpoint, for as long as one connection lasts.
pub(super) struct Checkpoint {
    path: PathBuf,
    /// What the file had at the start.
    earlier: Option<Head>,
    /// Whether the chain is known to have that block. Until then the file is left as it is.
    is_confirmed: AtomicBool,
    saved_height: AtomicU32,
}

impl Chain {
    /// From now on this connection sends nothing unless the chain has the block in the file `path`, and keeps that
    /// up to date. With `accept_rollback` it takes the chain as it is. A development chain starts afresh all the time,
    /// and has no checkpoint.
    pub(crate) async fn keep_checkpoint(&self, path: PathBuf, accept_rollback: bool) -> Result<()> {
        let open = async || {
            if self.best().await?.overview().await?.development {
                return Ok(None);
            }
            let earlier = if accept_rollback { None } else { read(&path)? };
            let checkpoint = Checkpoint { path, earlier, is_confirmed: false.into(), saved_height: 0.into() };
            match checkpoint.confirm(self).await {
                Ok(()) if accept_rollback => write(&checkpoint.path, self.heads().finalized)?,
                Ok(()) => checkpoint.advance(self.heads().finalized),
                Err(error) if may_only_lag(&error) => {}
                Err(error @ Error::TurnedBack { .. }) => log::warn!("Nothing is written, since {error}."),
                Err(error) => return Err(error),
            }
            Ok(Some(checkpoint))
        };
        self.0.checkpoint.get_or_try_init(open).await.map(drop)
    }

    /// The same connection, which also sends to a chain that was turned back. It is for mending one.
    pub(crate) fn past_checkpoint(&self) -> Self {
        Self(self.0.clone(), Handle { ignores_checkpoint: true, ..self.1.clone() })
    }

    /// Refuses a chain that lacks the checkpoint's block.
    pub(crate) async fn ensure_not_turned_back(&self) -> Result<()> {
        let Some(checkpoint) = self.checkpoint().filter(|_| !self.1.ignores_checkpoint) else { return Ok(()) };
        let mut heads = self.heads();
        loop {
            match checkpoint.confirm(self).await {
                Err(error) if may_only_lag(&error) => heads = self.heads_after(heads).await?,
                verdict => return verdict,
            }
        }
    }

    /// Notes a final block in which a call of this connection's took effect.
    pub(super) fn advance_checkpoint(&self, finalized: Head) {
        self.checkpoint().into_iter().for_each(|checkpoint| checkpoint.advance(finalized));
    }

    fn checkpoint(&self) -> Option<&Checkpoint> {
        self.0.checkpoint.get()?.as_ref()
    }
}

impl Checkpoint {
    async fn confirm(&self, chain: &Chain) -> Result<()> {
        if let Some(Head { height: seen, hash }) =
            self.earlier.filter(|_| !self.is_confirmed.load(Ordering::Relaxed))
        {
            let finalized = chain.heads().finalized.height;
            if chain.request::<Option<H256>>("chain_getBlockHash", rpc_params![seen]).await? != Some(hash) {
                return Err(Error::TurnedBack { seen, finalized });
            }
        }
        self.is_confirmed.store(true, Ordering::Relaxed);
        Ok(())
    }

    /// A failure is only logged, since the work that it would undo is final.
    fn advance(&self, finalized: Head) {
        let is_news = self.is_confirmed.load(Ordering::Relaxed)
            && self.saved_height.fetch_max(finalized.height, Ordering::Relaxed) < finalized.height;
        // Another process, or another node, may be further on.
        let save = || match read(&self.path)? {
            Some(saved) if saved.height >= finalized.height => Ok(()),
            _ => write(&self.path, finalized),
        };
        if is_news && let Err(error) = save() {
            log::warn!("This home would not notice if the chain were turned back: {error}.");
        }
    }
}

fn may_only_lag(error: &Error) -> bool {
    matches!(*error, Error::TurnedBack { seen, finalized } if (1..=LAG).contains(&seen.saturating_sub(finalized)))
}

fn read(path: &Path) -> Result<Option<Head>> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        bytes => bytes.at("read", path)?,
    };
    let damaged = || Error::damaged(path, "this is not a checkpoint. --accept-rollback writes it anew");
    let text = String::from_utf8_lossy(&bytes);
    let [MAGIC, version, ref block @ ..] = Vec::from_iter(text.split_whitespace())[..] else {
        return Err(damaged());
    };
    match (version.parse().map_err(|_| damaged())?, block) {
        (VERSION, [height, hash]) => {
            let head = height.parse().ok().zip(hash.parse().ok());
            head.map(|(height, hash)| Some(Head { height, hash })).ok_or_else(damaged)
        }
        (VERSION, _) => Err(damaged()),
        (version, _) => Err(Error::NewerFormat { path: path.into(), version }),
    }
}

fn write(path: &Path, Head { height, hash }: Head) -> Result<()> {
    files::create_directory_of(path)?;
    let mut file = NewFile::replacing(path)?;
    writeln!(file, "{MAGIC} {VERSION}\n{height} {hash:#x}").at("write", path)?;
    file.finish_replacing()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_format_is_frozen_and_a_newer_or_damaged_one_is_refused() {
        let directory = tempfile::tempdir().unwrap();
        let (path, head) = (directory.path().join("checkpoint"), Head { height: 812, hash: [0xab; 32].into() });
        assert_eq!(read(&path).unwrap(), None);
        write(&path, head).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), format!("cdedit-checkpoint 1\n812 0x{}\n", "ab".repeat(32)));
        assert_eq!(read(&path).unwrap(), Some(head));
        fs::write(&path, "cdedit-checkpoint 2\n").unwrap();
        assert!(matches!(read(&path), Err(Error::NewerFormat { version: 2, .. })));
        fs::write(&path, "cdedit-checkpoint 1\n812").unwrap();
        assert!(matches!(read(&path), Err(Error::Damaged { .. })));
    }
}
