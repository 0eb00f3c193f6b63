//! When the gathering of a receipt is over.

use crate::receipt::{Answer, Reason, Receipt};

worded_enum! {
    /// What follows a round of asking the nodes.
    Next {
        /// Nothing: all have signed, or the time is up.
        End = 0, "end";
        /// A pause, and the same question to those that have not.
        AskAgain = 1, "ask-again";
        /// The same, after [`Receipt::renew`], since a node finds that the chain has moved on.
        Renew = 2, "renew";
    }
}

/// Adds a round's statements to the receipt.
pub fn end_round(receipt: &mut Receipt, answer: &Answer, is_time_up: bool) -> Next {
    receipt.take(answer);
    if is_time_up || receipt.question().is_none() {
        Next::End
    } else if answer.refusals.iter().any(|refusal| refusal.reason == Reason::Differs) {
        Next::Renew
    } else {
        Next::AskAgain
    }
}
