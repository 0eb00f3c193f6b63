//! What the transaction pool's errors mean for a sender.

const INVALID: i32 = 1010;
const BANNED: i32 = 1012;
const ALREADY_IMPORTED: i32 = 1013;
const PRIORITY_TOO_LOW: i32 = 1014;
const POOL_FULL: i32 = 1016;

/// Why the pool has not taken a transaction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PoolAnswer {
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exclusion {
    /// It is for the CA, or the holder of the sudo key.
    BadOrigin,
    /// Nobody may make it.
    Inadmissible,
    /// It would fail with the ledger's error of this index.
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

#[test]
fn only_a_lack_of_room_is_waited_out() {
    for (code, message, answer) in [
        (1016, "Immediately Dropped", Some(PoolAnswer::Full)),
        (1012, "Transaction is temporarily banned", Some(PoolAnswer::Banned)),
        (1013, "Transaction Already Imported", Some(PoolAnswer::Known)),
        (1014, "Priority is too low: (1 vs 1)", Some(PoolAnswer::NonceTaken)),
        (1010, "Invalid Transaction: Transaction is outdated", Some(PoolAnswer::NonceTaken)),
        (1010, "Inability to pay some fees (e.g. account balance too low)", Some(PoolAnswer::CannotPay)),
        (1010, "Transaction would exhaust the block limits", Some(PoolAnswer::TooHeavy)),
        (1010, "Transaction has a bad signature", Some(PoolAnswer::Invalid)),
        (-32603, "outdated", None),
    ] {
        assert_eq!(PoolAnswer::of(code, message), answer, "{message}");
    }
}

#[test]
fn an_exclusion_is_read_whatever_a_library_puts_around_it() {
    assert_eq!(Exclusion::of("Invalid Transaction: Custom error: 12"), Some(Exclusion::Refusal(12)));
    assert_eq!(Exclusion::of("1010: Invalid Transaction: Custom error: 3: more"), Some(Exclusion::Refusal(3)));
    assert_eq!(Exclusion::of("Invalid signing address"), Some(Exclusion::BadOrigin));
    assert_eq!(Exclusion::of("Transaction call is not expected"), Some(Exclusion::Inadmissible));
    assert_eq!(["Custom error: 256", "Custom error: ", "bad signature"].map(Exclusion::of), [None; 3]);
}
