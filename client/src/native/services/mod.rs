//! The programs that a chain needs beside its nodes: the token service, the sealer and the eraser.
//!
//! None keeps state of its own. Each reads its work from every new best block, and the runtime
//! refuses work that was done already, so any can be stopped at any moment.

mod eraser;
mod metrics;
mod rules;
mod sealer;
mod tokens;

pub use self::{
    eraser::Eraser,
    rules::{Rate, Rules},
    sealer::Sealer,
    tokens::TokenService,
};

use crate::{
    Chain, Error, NodeError, Result,
    chain::{BLOCK_TIME, Heads, Pending, Progress},
};
use cdedit_primitives::ledger::Height;
use std::time::Duration;

/// The fewest blocks in which a token can be issued, seen by its holder and used.
pub const SHORTEST_TOKEN_LIFE: Height = 10;

/// A service's work, block by block.
trait Worker {
    /// What the log calls it.
    const NAME: &'static str;

    /// Does what the best block calls for.
    fn step(&mut self, chain: &Chain, heads: Heads) -> impl Future<Output = Result<()>> + Send;

    /// Forgets the calls that were on their way over a connection that is gone.
    fn disconnect(&mut self);
}

/// Works for ever, through lost connections. An error is logged once, until something else happens.
async fn serve<W: Worker>(mut worker: W, url: &str) {
    let mut last_error = String::new();
    loop {
        let error = match Chain::connect(url).await {
            Ok(chain) => work(&mut worker, &chain, &mut last_error).await,
            Err(error) => error,
        };
        complain::<W>(&error, &mut last_error);
        worker.disconnect();
        tokio::time::sleep(BLOCK_TIME / 2).await;
    }
}

/// Returns what ended the connection.
async fn work<W: Worker>(worker: &mut W, chain: &Chain, last_error: &mut String) -> Error {
    log::info!("The {} is connected.", W::NAME);
    let mut heads = chain.heads();
    loop {
        match worker.step(chain, heads).await {
            Ok(()) => last_error.clear(),
            Err(error @ Error::Node(NodeError::Disconnected { .. })) => return error,
            Err(error) if error.is_pruned() => worker.disconnect(),
            // The connection has said so, and says when it is over.
            Err(Error::Node(NodeError::Stalled { .. })) => {}
            Err(error) => complain::<W>(&error, last_error),
        }
        let done = heads.best;
        while heads.best == done {
            heads = match chain.news_after(heads).await {
                Ok(heads) => heads,
                Err(error) => return error,
            };
        }
    }
}

fn complain<W: Worker>(error: &Error, last_error: &mut String) {
    if error.to_string() != *last_error {
        *last_error = error.to_string();
        log::warn!("The {} waits: {}.", W::NAME, error.with_advice());
    }
}

/// Whether the best chain has a call by now. Its outcome is logged: if it failed, or a fork undoes
/// it, the work shows in the state again.
async fn has_landed(pending: &mut Pending, heads: Heads, what: &str) -> Result<bool> {
    let outcome = match pending.progress(heads).await {
        Ok(Progress::Waiting) => return Ok(false),
        Ok(Progress::InBestChain(inclusion) | Progress::Final(inclusion)) => inclusion.success().map(drop),
        Err(error @ Error::Node(NodeError::Disconnected { .. } | NodeError::Stalled { .. })) => {
            return Err(error);
        }
        Err(error) => Err(error),
    };
    match outcome {
        Ok(()) => log::info!("{what}: done."),
        Err(error) => log::warn!("{what}: {}", error.with_advice()),
    }
    Ok(true)
}

/// A duration in blocks, rounded up.
pub fn blocks_in(duration: Duration) -> Height {
    duration.as_millis().div_ceil(BLOCK_TIME.as_millis()).try_into().unwrap_or(Height::MAX)
}
