//! Notices a chain that was turned back, as when every node is restored from a backup.
//!
//! Such a chain has erased records as live, and gives the numbers of lost records to other people. So a home keeps the
//! last final block that it has seen, and nothing is sent to a chain that lacks it. The file has two lines:
//! `cdedit-checkpoint` with the format's version, then the block's height and hash.

use super::{Chain, Handle, Head};
use crate::{Error, NodeError, Result, format::TextFormat, storage::Storage};
use cdedit_primitives::ledger::Height;
use primitive_types::H256;
use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicU32, Ordering},
};

const FORMAT: TextFormat = TextFormat {
    magic: "cdedit-checkpoint",
    version: 1,
    if_damaged: "this is not a checkpoint. Accepting a rollback writes it anew",
};
/// For how many blocks a node is awaited that may only be behind the one which the home last asked.
const LAG: Height = 10;

/// A home's checkpoint, for as long as one connection lasts.
pub(super) struct Checkpoint {
    file: File,
    /// What the file had at the start.
    earlier: Option<Head>,
    /// Whether the chain is known to have that block. Until then the file is left as it is.
    is_confirmed: AtomicBool,
    saved_height: AtomicU32,
}

struct File {
    storage: Arc<dyn Storage>,
    name: String,
}

impl Chain {
    /// From now on this connection sends nothing, but fails with `TurnedBack`, unless the chain has the last final block
    /// that `storage` has seen of it. With `accept_rollback` it takes the chain as it is. A development chain starts afresh
    /// all the time, and has no checkpoint.
    pub async fn keep_checkpoint(&self, storage: Arc<dyn Storage>, accept_rollback: bool) -> Result<()> {
        let file = File { storage, name: format!("chains/{}.checkpoint", hex::encode(&self.id().0[..8])) };
        let open = async || {
            if self.latest().await?.overview().await?.development {
                return Ok(None);
            }
            let earlier = if accept_rollback { None } else { file.read().await? };
            let checkpoint = Checkpoint { file, earlier, is_confirmed: false.into(), saved_height: 0.into() };
            match checkpoint.confirm(self).await {
                Ok(()) if accept_rollback => checkpoint.file.write(self.heads().finalized).await?,
                Ok(()) => checkpoint.advance(self.heads().finalized).await,
                Err(error) if may_only_lag(&error) => {}
                Err(error @ Error::Node(NodeError::TurnedBack { .. })) => {
                    log::warn!("Nothing is written, since {}.", error.with_advice())
                }
                Err(error) => return Err(error),
            }
            Ok(Some(checkpoint))
        };
        self.0.checkpoint.get_or_try_init(open).await.map(drop)
    }

    /// The same connection, which also sends to a chain that was turned back. It is for mending one.
    pub fn past_checkpoint(&self) -> Self {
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
    pub(super) async fn advance_checkpoint(&self, finalized: Head) {
        if let Some(checkpoint) = self.checkpoint() {
            checkpoint.advance(finalized).await;
        }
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
            if chain.request::<Option<H256>>("chain_getBlockHash", [seen]).await? != Some(hash) {
                return Err(NodeError::TurnedBack { seen, finalized }.into());
            }
        }
        self.is_confirmed.store(true, Ordering::Relaxed);
        Ok(())
    }

    /// A failure is only logged, since the work that it would undo is final.
    async fn advance(&self, finalized: Head) {
        let is_news = self.is_confirmed.load(Ordering::Relaxed)
            && self.saved_height.fetch_max(finalized.height, Ordering::Relaxed) < finalized.height;
        // Another process, or another node, may be further on.
        let save = async || match self.file.read().await? {
            Some(saved) if saved.height >= finalized.height => Ok(()),
            _ => self.file.write(finalized).await,
        };
        if is_news && let Err(error) = save().await {
            log::warn!("This home would not notice if the chain were turned back: {error}.");
        }
    }
}

fn may_only_lag(error: &Error) -> bool {
    matches!(*error, Error::Node(NodeError::TurnedBack { seen, finalized }) if (1..=LAG).contains(&seen.saturating_sub(finalized)))
}

impl File {
    async fn read(&self) -> Result<Option<Head>> {
        // A browser makes a file, empty, before its first write.
        let Some(bytes) = self.storage.read(&self.name).await?.filter(|bytes| !bytes.is_empty()) else {
            return Ok(None);
        };
        let (path, text) = (self.storage.path(&self.name), String::from_utf8_lossy(&bytes));
        let block = FORMAT.body(&text, &path)?.trim().split_once(' ');
        let head =
            block.and_then(|(height, hash)| Some(Head { height: height.parse().ok()?, hash: hash.parse().ok()? }));
        head.map(Some).ok_or_else(|| FORMAT.damaged(&path))
    }

    async fn write(&self, Head { height, hash }: Head) -> Result<()> {
        self.storage.replace(&self.name, format!("{}\n{height} {hash:#x}\n", FORMAT.heading()).as_bytes()).await
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::FileError;
    use std::fs;

    #[tokio::test]
    async fn the_format_is_frozen_and_a_newer_or_damaged_one_is_refused() {
        let directory = tempfile::tempdir().unwrap();
        let file = File { storage: Arc::new(crate::Home::new(directory.path())), name: "checkpoint".into() };
        let (path, head) = (directory.path().join("checkpoint"), Head { height: 812, hash: [0xab; 32].into() });
        assert_eq!(file.read().await.unwrap(), None);
        file.write(head).await.unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), format!("cdedit-checkpoint 1\n812 0x{}\n", "ab".repeat(32)));
        assert_eq!(file.read().await.unwrap(), Some(head));

        fs::write(&path, "cdedit-checkpoint 2\n").unwrap();
        assert!(matches!(file.read().await, Err(Error::File(FileError::NewerFormat { version: 2, .. }))));
        fs::write(&path, "cdedit-checkpoint 1\n812").unwrap();
        assert!(matches!(file.read().await, Err(Error::File(FileError::Damaged { .. }))));
    }
}
