//! What the transaction pool's errors mean for a sender.

use serde::Serialize;

const INVALID: i32 = 1010;
const BANNED: i32 = 1012;
const ALREADY_IMPORTED: i32 = 1013;
const PRIORITY_TOO_LOW: i32 = 1014;
const POOL_FULL: i32 = 1016;

/// Why the pool has not taken a transaction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum PoolAnswer {
    /// It has it already.
    Known,
    /// Another has its nonce. It may land all the same, so only a block can tell.
    NonceTaken,
    /// There is no room. Wait, and offer it again.
    Full,
    /// It was dropped for lack of room. Wait, and sign it anew.
    Banned,
    /// The account cannot pay the fee.
    CannotPay,
    /// No block has room for it.
    TooHeavy,
    /// Its signature has expired, or else see [`Exclusion`].
    Invalid,
}

impl PoolAnswer {
    /// `None` for an error that says nothing of the transaction.
    pub fn of(code: i32, message: &str) -> Option<Self> {
        Some(match code {
            ALREADY_IMPORTED => Self::Known,
            PRIORITY_TOO_LOW => Self::NonceTaken,
            POOL_FULL => Self::Full,
            BANNED => Self::Banned,
            INVALID if message.contains("outdated") => Self::NonceTaken,
            INVALID if message.contains("pay some fees") => Self::CannotPay,
            INVALID if message.contains("exhaust the block") => Self::TooHeavy,
            INVALID => Self::Invalid,
            _ => return None,
        })
    }
}

/// Why the runtime keeps a call out of its blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Exclusion {
    /// It is for the CA, or the holder of the sudo key.
    BadOrigin,
    /// Nobody may make it.
    Inadmissible,
    /// It would fail with the ledger's error of this index.
    #[serde(untagged)]
    Refusal(u8),
}

impl Exclusion {
    /// Reads the message with which the pool turns a call down.
    pub fn of(message: &str) -> Option<Self> {
        if message.contains("Invalid signing address") {
            return Some(Self::BadOrigin);
        }
        if message.contains("call is not expected") {
            return Some(Self::Inadmissible);
        }
        let mut numbers = message.split_once("Custom error: ")?.1.split(|next: char| !next.is_ascii_digit());
        numbers.next()?.parse().ok().map(Self::Refusal)
    }
}
