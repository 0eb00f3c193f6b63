//! Receipts, which prove an erasure to someone who has no node.
//!
//! A [`Receipt`] is a [`Body`], which says what the chain has erased and which nodes it lists, and those nodes'
//! [`Statement`]s on it. Each node builds the body anew from its own state before it signs, so one node that the
//! reader trusts vouches for all of it. Checked against nothing, a receipt shows nothing: anybody can make up a network.

mod address;
mod body;
mod comparison;
mod exposure;
mod fate;
mod fault;
mod file;
mod limits;
mod naming;
mod page;
mod proposals;
mod standing;
mod statement;
#[cfg(test)]
mod tests;
mod wipe;
mod wording;

pub use self::{
    address::Address,
    body::{Body, BodyHash},
    fate::{Asked, Cause, Erased, Fate, Lapse, Refill, Status},
    fault::Fault,
    file::Receipt,
    limits::{FRESH_BLOCKS, MAX_ERASURES, MAX_FILE_BYTES, MAX_RECORDS},
    page::PAGE_START,
    proposals::{NAMED_PROPOSALS, ProposalTally},
    standing::{Standing, Verified},
    statement::{Answer, Question, Reason, Refusal, Statement},
    wipe::WipeStatement,
    wording::{ErasureWords, NodeWords, Wording},
};
