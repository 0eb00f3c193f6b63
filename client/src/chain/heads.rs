//! Follows the node's best and finalized blocks.

use super::{Chain, Node, blake2_256, node::Connection, stall::Lookout};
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

/// How long finality may stand still before a wait gives up. A signature outlasts that.
const PATIENCE: Duration = Duration::from_secs(180);
/// How often the node is asked why, while finality stands still.
const LOOK: Duration = Duration::from_secs(5);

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

/// The task that keeps [`Heads`] current.
pub(super) struct Follower {
    heads: watch::Receiver<Heads>,
    task: AbortHandle,
}

impl Follower {
    pub async fn start(node: &Node) -> Result<Self> {
        let (feeds, mut heads) = Feeds::open(node).await?;
        let mut lookout = Lookout::default();
        heads.stalled_for = lookout.look(node, heads).await;
        let (sender, heads) = watch::channel(heads);
        Ok(Self { heads, task: tokio::spawn(follow(node.clone(), feeds, lookout, sender)).abort_handle() })
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        self.task.abort();
    }
}

/// Runs until the node is lost.
async fn follow(node: Node, mut feeds: Feeds, mut lookout: Lookout, sender: watch::Sender<Heads>) -> Result<()> {
    let (mut now, mut next_look) = (*sender.borrow(), Instant::now() + LOOK);
    loop {
        let was_final = now.finalized;
        tokio::select! {
            news = feeds.next(now) => now = match news {
                Some(heads) => heads,
                None => Heads { stalled_for: now.stalled_for, ..feeds.reopen(&node).await? },
            },
            () = tokio::time::sleep_until(next_look) => {
                // Counted, since the clock would also run while this process sleeps.
                now.stalled_for += LOOK;
                (now.stalled_for, next_look) = (lookout.look(&node, now).await, Instant::now() + LOOK);
            }
        }
        if now.finalized.height > was_final.height {
            (now.stalled_for, next_look) = (Duration::ZERO, Instant::now() + LOOK);
            node.anchor(now.finalized);
            lookout.see_finality();
        } else {
            now.finalized = was_final;
        }
        // The two subscriptions are not ordered between them.
        if now.best.height <= now.finalized.height {
            now.best = now.finalized;
        }
        sender.send_replace(now);
    }
}

/// The subscriptions to both ends, and the connection that they are on.
struct Feeds {
    connection: Connection,
    bests: RpcSubscription<Header>,
    finals: RpcSubscription<Header>,
}

impl Feeds {
    async fn open(node: &Node) -> Result<(Self, Heads)> {
        let connection = node.connection().await?;
        // A subscription starts with the current header.
        let subscribe = async |start: &'static str, stop: &'static str| {
            let explain = |error| node.explain(start, error);
            let mut headers =
                connection.rpc.subscribe::<Header>(start, rpc_params![], stop).await.map_err(explain)?;
            let first = headers.next().await.ok_or_else(|| node.lost())?.map_err(explain)?;
            Ok::<_, Error>((headers, Head::from(first)))
        };
        let ((bests, best), (finals, finalized)) = tokio::try_join!(
            subscribe("chain_subscribeNewHeads", "chain_unsubscribeNewHeads"),
            subscribe("chain_subscribeFinalizedHeads", "chain_unsubscribeFinalizedHeads"),
        )?;
        node.anchor(finalized);
        let heads = Heads { best: best.max(finalized), finalized, stalled_for: Duration::ZERO };
        Ok((Self { connection, bests, finals }, heads))
    }

    /// `None` once either has ended, as when the node drops a subscriber that sleeps.
    async fn next(&mut self, now: Heads) -> Option<Heads> {
        tokio::select! {
            header = self.bests.next() => Some(Heads { best: header?.ok()?.into(), ..now }),
            header = self.finals.next() => Some(Heads { finalized: header?.ok()?.into(), ..now }),
        }
    }

    async fn reopen(&mut self, node: &Node) -> Result<Heads> {
        node.replace(&self.connection).await?;
        let (feeds, heads) = Self::open(node).await?;
        *self = feeds;
        Ok(heads)
    }
}

impl Heads {
    /// Refuses to go on with a chain whose finality has stalled for long.
    pub fn ensure_moving(self) -> Result<Self> {
        match self.stalled_for {
            waited if waited > PATIENCE => Err(Error::Stalled { finalized: self.finalized.height, waited }),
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
