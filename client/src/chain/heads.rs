//! Follows the node's best and finalized blocks.

use super::{Chain, Node, blake2_256};
use crate::{Error, Result};
use cdedit_primitives::ledger::Height;
use codec::Encode;
use std::time::Duration;
use subxt::{
    config::substrate::SubstrateHeader,
    rpcs::client::{RpcSubscription, rpc_params},
    utils::H256,
};
use tokio::{sync::watch, task::AbortHandle, time::Instant};

/// How long finality may stand still before a wait gives up.
const STALL: Duration = Duration::from_secs(180);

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
    finalized_since: Instant,
}

/// The task that keeps [`Heads`] current.
pub(super) struct Follower {
    heads: watch::Receiver<Heads>,
    task: AbortHandle,
}

impl Follower {
    pub async fn start(node: &Node) -> Result<Self> {
        let (mut bests, best) = subscribe(node, "chain_subscribeNewHeads", "chain_unsubscribeNewHeads").await?;
        let (mut finals, finalized) =
            subscribe(node, "chain_subscribeFinalizedHeads", "chain_unsubscribeFinalizedHeads").await?;
        let mut now = Heads { best: best.max(finalized), finalized, finalized_since: Instant::now() };
        let (sender, heads) = watch::channel(now);
        let task = tokio::spawn(async move {
            loop {
                tokio::select! {
                    header = bests.next() => match header {
                        Some(Ok(header)) => now.best = header.into(),
                        _ => return,
                    },
                    header = finals.next() => match header {
                        Some(Ok(header)) => (now.finalized, now.finalized_since) = (header.into(), Instant::now()),
                        _ => return,
                    },
                }
                // The two subscriptions are not ordered between them.
                if now.best.height <= now.finalized.height {
                    now.best = now.finalized;
                }
                sender.send_replace(now);
            }
        });
        Ok(Self { heads, task: task.abort_handle() })
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        self.task.abort();
    }
}

/// A subscription to headers, and the current one with which it starts.
async fn subscribe(node: &Node, start: &'static str, stop: &str) -> Result<(RpcSubscription<Header>, Head)> {
    let explain = |error| node.explain(start, error);
    let mut headers = node.rpc.subscribe::<Header>(start, rpc_params![], stop).await.map_err(explain)?;
    let first = headers.next().await.ok_or_else(|| node.lost())?.map_err(explain)?;
    Ok((headers, first.into()))
}

impl Chain {
    pub(crate) fn heads(&self) -> Heads {
        *self.0.follower.heads.borrow()
    }

    /// Waits until either end of the chain has moved on from `seen`.
    pub(crate) async fn heads_after(&self, seen: Heads) -> Result<Heads> {
        let stalled = |heads: Heads| Error::Stalled { finalized: heads.finalized.height, waited: STALL };
        let mut receiver = self.0.follower.heads.clone();
        let heads = match tokio::time::timeout(STALL, receiver.wait_for(|heads| *heads != seen)).await {
            Ok(Ok(heads)) => *heads,
            Ok(Err(_)) => return Err(self.0.node.lost()),
            Err(_) => return Err(stalled(seen)),
        };
        if heads.finalized_since.elapsed() > STALL { Err(stalled(heads)) } else { Ok(heads) }
    }
}
