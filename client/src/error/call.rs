//! A call did not get into a block.

use crate::AccountId;

/// A call did not get into a block.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum CallError {
    #[error("the call was not signed, and nothing was sent: {0}")]
    NotSigned(String),
    #[error("account {0} cannot pay the fee. Have it funded")]
    CannotPayFees(AccountId),
    #[error(
        "the chain lets no such call into a block: it has a remark, a raw address, session keys without this \
         account's proof, or a runtime that is not authorized. Check its arguments"
    )]
    Inadmissible,
    #[error("the call is too large for a block. Split it")]
    TooHeavy,
    #[error("the node's transaction pool stays too busy to take the call. Try again later")]
    PoolFull,
    #[error("the node does not accept the call ({0}). Check that it has caught up, and try again")]
    NotAccepted(String),
}
