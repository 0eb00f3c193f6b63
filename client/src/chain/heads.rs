//! The node's best and finalized blocks, and waiting for newer ones.

use super::{Chain, blake2_256};
use crate::{Error, Result};
use cdedit_primitives::{ledger::Height, workflows::patience};
use codec::Encode;
use std::time::Duration;
use subxt::{config::substrate::SubstrateHeader, utils::H256};

pub(super) type Header = SubstrateHeader<H256>;

/// A Substrate block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Head {
    pub height: Height,
    pub hash: H256,
}

impl From<Header> for Head {
    fn from(header: Header) -> Self {
        Self { height: header.number as Height, hash: blake2_256(&header.encode()) }
    }
}

/// The two ends of the chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Heads {
    pub best: Head,
    pub finalized: Head,
    /// For how long no block has become final.
    pub(super) stalled_for: Duration,
}

impl Heads {
    /// Refuses to go on with a chain whose finality has stalled for long.
    pub fn ensure_moving(self) -> Result<Self> {
        match self.stalled_for {
            waited if waited > patience::STALL => Err(Error::Stalled { finalized: self.finalized.height, waited }),
            _ => Ok(self),
        }
    }
}

impl Chain {
    pub(crate) fn heads(&self) -> Heads {
        *self.0.follower.heads.borrow()
    }

    /// Waits for news of either end of the chain, unless finality has stalled for long.
    pub(crate) async fn heads_after(&self, seen: Heads) -> Result<Heads> {
        self.news_after(seen).await?.ensure_moving()
    }

    /// The same however long it has stalled. There is news every few seconds, if only of that.
    pub(crate) async fn news_after(&self, seen: Heads) -> Result<Heads> {
        let mut receiver = self.0.follower.heads.clone();
        receiver.wait_for(|heads| *heads != seen).await.map(|heads| *heads).map_err(|_| self.0.node.lost())
    }
}
