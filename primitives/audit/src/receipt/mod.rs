//! Receipts, which prove an erasure to someone who has no node.
//!
//! A [`Receipt`] is a [`Body`], which says what the chain has erased and which nodes it lists, and those nodes'
//! [`Statement`]s on it. Each node builds the body anew from its own state before it signs, so one node that the
//! reader trusts vouches for all of it. Checked against nothing, a receipt shows nothing: anybody can make up a network.

mod address;
mod body;
mod comparison;
mod exposure;
mod fault;
mod file;
mod limits;
mod naming;
mod page;
mod statement;
#[cfg(test)]
mod tests;
mod verification;
mod wipe;
mod wording;

pub use self::{
    address::Address,
    body::{Body, BodyHash},
    fault::Fault,
    file::Receipt,
    limits::{FRESH_BLOCKS, MAX_ERASURES, MAX_FILE_BYTES, MAX_RECORDS},
    page::PAGE_START,
    statement::{Answer, Question, Reason, Refusal, Statement},
    verification::{ReceiptStatus, Verified},
    wipe::WipeStatement,
    wording::{ErasureWords, NodeWords, Wording},
};
pub use cdedit_ledger::erasure::*;
