//! The node cannot be reached, or does not do what was asked.

use crate::{chain::Stall, dates::describe_duration};
use cdedit_primitives::ledger::Height;
use std::time::Duration;

/// The node cannot be reached, or does not do what was asked.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum NodeError {
    #[error("`{0}` is not a node's URL. Give one such as ws://127.0.0.1:9944, or wss://host")]
    BadUrl(String),
    #[error(
        "the user and password in `{0}` cannot be told from the rest. In them write @ / ? # as %40 %2F %3F %23"
    )]
    BadPassword(String),
    #[error("{url} takes no connection ({cause}). {cure}")]
    TurnedAway { url: String, cause: String, cure: &'static str },
    #[error("cannot reach a node at {url} ({cause}). Start one, or name another")]
    Unreachable { url: String, cause: String },
    #[error(
        "lost the connection to the node at {url}. Check that it runs, then see what took effect before you repeat it"
    )]
    Disconnected { url: String },
    #[error("{}", describe_stall(*finalized, *waited, stall.as_deref()))]
    Stalled { finalized: Height, waited: Duration, stall: Option<Box<Stall>> },
    #[error("the node failed on {method} ({message}, code {code}). Check its log, and that it is a CDEdit node")]
    Rpc { method: &'static str, code: i32, message: String },
    #[error(
        "this release does not fit the node ({what}: {cause}). Check the URL, and that both are the same release"
    )]
    Incompatible { what: String, cause: String },
    #[error(
        "the chain's runtime is older than this release. The CA must upgrade it, unless the node is only catching up"
    )]
    NeedsUpgrade,
    #[error("the chain is still indexing the requests from before its upgrade. Try again in a minute")]
    StillIndexing,
    #[error(
        "the node has pruned the state of that block, as it does while a program sleeps. Try again, or use a node that \
         keeps more"
    )]
    BlockGone,
    #[error(
        "the node has pruned the state that would show what became of the call, as it does while a program sleeps. See \
         what took effect before you repeat it"
    )]
    OutcomeGone,
    #[error("the node offers only safe RPC methods, and so makes no session keys. Make them on its machine")]
    UnsafeRpcDenied,
    #[error(
        "this node's chain lacks block {seen}, which this home has seen as final. Its own last final block is {finalized}. \
         If the node is only behind, wait or use another. If the chain was turned back, as by a restore, erased records \
         are live again and the numbers of lost ones go to others: replay the receipts since, and then accept the rollback"
    )]
    TurnedBack { seen: Height, finalized: Height },
}

fn describe_stall(finalized: Height, waited: Duration, stall: Option<&Stall>) -> String {
    match stall {
        Some(stall) => stall.to_string().trim_end_matches('.').replacen('F', "f", 1),
        None => format!(
            "finality has stalled: no block after {finalized} has become final in {}. Check the validators",
            describe_duration(waited)
        ),
    }
}
