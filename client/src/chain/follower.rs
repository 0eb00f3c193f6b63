//! Follows the node's best and finalized blocks.

use super::{
    heads::{Head, Header, Heads},
    node::{Connection, Node},
    stall::Lookout,
};
use crate::{Error, Result};
use cdedit_primitives::workflows::patience::STALL_LOOK;
use std::time::Duration;
use subxt::{
    rpcs::client::{RpcSubscription, rpc_params},
    utils::H256,
};
use tokio::{sync::watch, task::AbortHandle, time::Instant};

/// How often a subscription that has brought no news is compared with what the node says when asked.
const SILENCE_CHECK: Duration = Duration::from_secs(2);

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
            news = feeds.next(&node, now) => now = match news {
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
    bests: Feed,
    finals: Feed,
    next_check: Instant,
}

impl Feeds {
    async fn open(node: &Node) -> Result<(Self, Heads)> {
        let connection = node.connection().await?;
        // A subscription starts with the current header.
        let subscribe = async |start: &'static str, stop: &'static str, query: &'static str| {
            let explain = |error| node.explain(start, error);
            let mut headers =
                connection.rpc.subscribe::<Header>(start, rpc_params![], stop).await.map_err(explain)?;
            let last = headers.next().await.ok_or_else(|| node.lost())?.map_err(explain)?.into();
            Ok::<_, Error>(Feed { headers, last, query, health: Health::Heard })
        };
        let (bests, finals) = tokio::try_join!(
            subscribe("chain_subscribeNewHeads", "chain_unsubscribeNewHeads", "chain_getBlockHash"),
            subscribe("chain_subscribeFinalizedHeads", "chain_unsubscribeFinalizedHeads", "chain_getFinalizedHead"),
        )?;
        node.anchor(finals.last);
        let heads =
            Heads { best: bests.last.max(finals.last), finalized: finals.last, stalled_for: Duration::ZERO };
        Ok((Self { connection, bests, finals, next_check: Instant::now() + SILENCE_CHECK }, heads))
    }

    /// `None` once either has ended. A node drops a subscriber that lags, and need not tell it so.
    async fn next(&mut self, node: &Node, now: Heads) -> Option<Heads> {
        loop {
            tokio::select! {
                biased;
                best = self.bests.next() => return Some(Heads { best: best?, ..now }),
                finalized = self.finals.next() => return Some(Heads { finalized: finalized?, ..now }),
                () = tokio::time::sleep_until(self.next_check) => {}
            }
            if self.bests.is_dropped(node).await || self.finals.is_dropped(node).await {
                return None;
            }
            self.next_check = Instant::now() + SILENCE_CHECK;
        }
    }

    async fn reopen(&mut self, node: &Node) -> Result<Heads> {
        node.replace(&self.connection).await?;
        let (feeds, heads) = Self::open(node).await?;
        *self = feeds;
        Ok(heads)
    }
}

/// The subscription to one end.
struct Feed {
    headers: RpcSubscription<Header>,
    last: Head,
    /// The method that returns the hash of that end.
    query: &'static str,
    health: Health,
}

/// What a subscription has done since it was last checked.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Health {
    Heard,
    Silent,
    /// It is silent, although the node had a newer block at that check.
    Behind,
}

impl Feed {
    async fn next(&mut self) -> Option<Head> {
        self.last = self.headers.next().await?.ok()?.into();
        self.health = Health::Heard;
        Some(self.last)
    }

    async fn is_dropped(&mut self, node: &Node) -> bool {
        self.health = match self.health {
            Health::Heard => Health::Silent,
            Health::Silent => match node.request::<H256>(self.query, rpc_params![]).await {
                Ok(hash) if hash != self.last.hash => Health::Behind,
                _ => Health::Silent,
            },
            Health::Behind => return true,
        };
        false
    }
}
