//! An upgrade, a recovery of finality or a service cannot go ahead.

use crate::AccountId;
use std::{net::SocketAddr, path::PathBuf};

/// An upgrade, a recovery of finality or a service cannot go ahead.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum OperationError {
    #[error("{} is not a newer runtime of this chain: {cause}. Take one from a newer release's node", path.display())]
    UnfitRuntime { path: PathBuf, cause: String },
    #[error(
        "this node does not say that finality has stalled, so there is nothing to recover. Just remove the validator"
    )]
    NotStalled,
    #[error("{0} is no validator that has fallen silent. Check which are")]
    NotSilent(AccountId),
    #[error(
        "of the {remaining} validators that would remain, {voting} vote, and it takes more than two thirds. Name more of \
         the silent ones, or start them"
    )]
    TooFewVoters { remaining: usize, voting: usize },
    #[error(
        "no block is being made, so no call can take effect. A validator with no peer makes none, unless it is forced to"
    )]
    NoBlocks,
    #[error("cannot serve metrics at {address} ({cause}). Choose another port")]
    Metrics { address: SocketAddr, cause: String },
}
