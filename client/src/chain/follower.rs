//! Follows the node's best and finalized blocks, through lost connections.

use super::{
    Connection, End,
    heads::{Head, Heads},
    node::{NO_PARAMS, Node, params},
    stall::StallLog,
};
use crate::{
    Error, Result,
    patience::{RECONNECTION, STALL_CHECK},
    task::{self, Instant, sleep, sleep_until},
};
use futures::{StreamExt, future::RemoteHandle, stream::BoxStream};
use primitive_types::H256;
use std::{sync::Arc, time::Duration};
use tokio::sync::watch;

/// How often a subscription that has brought no news is compared with what the node says when asked.
const SILENCE_CHECK: Duration = Duration::from_secs(2);

/// The task that keeps [`Heads`] current. It ends when this is dropped.
pub(super) struct Follower {
    pub heads: watch::Receiver<Heads>,
    _task: RemoteHandle<()>,
}

impl Follower {
    pub async fn start(node: &Node) -> Result<Self> {
        let (feeds, mut heads) = Feeds::open(node, node.connection(None).await?).await?;
        let mut log = StallLog::default();
        heads.stalled_for = log.check(node).await;
        let (sender, heads) = watch::channel(heads);
        Ok(Self { heads, _task: task::spawn(follow(node.clone(), feeds, log, sender)) })
    }
}

async fn follow(node: Node, mut feeds: Feeds, mut log: StallLog, sender: watch::Sender<Heads>) {
    let (mut now, mut next_check) = (*sender.borrow(), Instant::now() + STALL_CHECK);
    loop {
        let was_final = now.finalized;
        tokio::select! {
            news = feeds.next(&node, now) => now = match news {
                Some(heads) => heads,
                None => Heads { stalled_for: now.stalled_for, ..feeds.reopen(&node, &sender).await },
            },
            () = sleep_until(next_check) => {
                // Counted, since the clock would also run while this process sleeps.
                now.stalled_for = log.check(&node).await.max(now.stalled_for + STALL_CHECK);
                next_check = Instant::now() + STALL_CHECK;
            }
        }
        if now.finalized.height > was_final.height {
            (now.stalled_for, next_check) = (Duration::ZERO, Instant::now() + STALL_CHECK);
            node.anchor(now.finalized);
            log.see_finality();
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
    connection: Arc<dyn Connection>,
    bests: Feed,
    finals: Feed,
    next_check: Instant,
}

impl Feeds {
    async fn open(node: &Node, connection: Arc<dyn Connection>) -> Result<(Self, Heads)> {
        let subscribe = async |end: End| {
            let mut heads = connection.follow(end).await.map_err(|error| node.explain("a subscription", error))?;
            let last = heads.next().await.ok_or_else(|| node.lost())?;
            Ok::<_, Error>(Feed { heads, last, end, health: Health::Heard })
        };
        let (bests, finals) = tokio::try_join!(subscribe(End::Best), subscribe(End::Finalized))?;
        node.anchor(finals.last);
        let (best, finalized) = (bests.last.max(finals.last), finals.last);
        let heads = Heads { best, finalized, stalled_for: Duration::ZERO, lost_for: None };
        Ok((Self { connection, bests, finals, next_check: Instant::now() + SILENCE_CHECK }, heads))
    }

    /// `None` once either has ended. A node drops a subscriber that lags, and need not tell it so.
    async fn next(&mut self, node: &Node, now: Heads) -> Option<Heads> {
        loop {
            tokio::select! {
                biased;
                best = self.bests.next() => return Some(Heads { best: best?, ..now }),
                finalized = self.finals.next() => return Some(Heads { finalized: finalized?, ..now }),
                () = sleep_until(self.next_check) => {}
            }
            if self.bests.is_dropped(node).await || self.finals.is_dropped(node).await {
                return None;
            }
            self.next_check = Instant::now() + SILENCE_CHECK;
        }
    }

    /// Tries until the node is back, and tells those who wait of each try that fails.
    async fn reopen(&mut self, node: &Node, sender: &watch::Sender<Heads>) -> Heads {
        let mut lost_since = None;
        loop {
            // A request may have connected again already, and then its connection is kept.
            if let Ok(connection) = node.connection(Some(&self.connection)).await {
                self.connection = connection.clone();
                if let Ok((feeds, heads)) = Self::open(node, connection).await {
                    *self = feeds;
                    return heads;
                }
            }
            sender
                .send_modify(|heads| heads.lost_for = Some(lost_since.get_or_insert_with(Instant::now).elapsed()));
            sleep(RECONNECTION).await;
        }
    }
}

/// The subscription to one end.
struct Feed {
    heads: BoxStream<'static, Head>,
    last: Head,
    end: End,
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
        self.last = self.heads.next().await?;
        self.health = Health::Heard;
        Some(self.last)
    }

    async fn is_dropped(&mut self, node: &Node) -> bool {
        self.health = match self.health {
            Health::Heard => Health::Silent,
            Health::Silent => match node.request::<H256>(self.end.method(), &params(NO_PARAMS)).await {
                Ok(hash) if hash != self.last.hash => Health::Behind,
                _ => Health::Silent,
            },
            Health::Behind => return true,
        };
        false
    }
}
