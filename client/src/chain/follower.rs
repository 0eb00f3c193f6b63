//! Follows the node's best and finalized blocks.

use super::{
    heads::{Head, Header, Heads},
    node::{Connection, Node},
    stall::Lookout,
};
use crate::{Error, Result};
use cdedit_primitives::workflows::patience::STALL_LOOK;
use std::time::Duration;
use subxt::rpcs::client::{RpcSubscription, rpc_params};
use tokio::{sync::watch, task::AbortHandle, time::Instant};

/// The task that keeps [`Heads`] current.
pub(super) struct Follower {
    pub heads: watch::Receiver<Heads>,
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
    let (mut now, mut next_look) = (*sender.borrow(), Instant::now() + STALL_LOOK);
    loop {
        let was_final = now.finalized;
        tokio::select! {
            news = feeds.next(now) => now = match news {
                Some(heads) => heads,
                None => Heads { stalled_for: now.stalled_for, ..feeds.reopen(&node).await? },
            },
            () = tokio::time::sleep_until(next_look) => {
                // Counted, since the clock would also run while this process sleeps.
                now.stalled_for += STALL_LOOK;
                (now.stalled_for, next_look) = (lookout.look(&node, now).await, Instant::now() + STALL_LOOK);
            }
        }
        if now.finalized.height > was_final.height {
            (now.stalled_for, next_look) = (Duration::ZERO, Instant::now() + STALL_LOOK);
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
