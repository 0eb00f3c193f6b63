//! Why there is no receipt, or none to rely on.

use super::{MAX_FILE_BYTES, MAX_RECORDS, naming::records};
use alloc::{string::String, vec::Vec};
use cdedit_ledger::types::{NodeId, RecordId};

/// What is wrong with a receipt, or with a statement of a wipe.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Fault {
    #[error("a receipt is for 1 to {MAX_RECORDS} records, not {0}: make several")]
    RecordCount(usize),
    #[error("nothing of {} has been erased, so there is nothing to prove: erase it first, or leave it out", records(.0))]
    NothingErased(Vec<RecordId>),
    #[error("the receipt would be too large to read back: make several, each for fewer records")]
    TooManyErasures,
    #[error("the file is over {limit} MiB, which no {0} is: check the file", limit = MAX_FILE_BYTES >> 20)]
    TooLarge(&'static str),
    #[error("the file is no {0}, or is cut short: check the file, or get another copy")]
    WrongKind(&'static str),
    #[error("the file is of version {0}, which this release does not read: use a newer one")]
    NewerVersion(u64),
    #[error("the file is damaged or was changed ({0}): get another copy")]
    Malformed(String),
    #[error("the receipt contradicts itself, so it was changed: get another copy")]
    Inconsistent,
    #[error("the wipe of node {0} does not bear its signature, so it was changed: get another copy")]
    BadWipe(NodeId),
    #[error("the statement of node {0} is for another receipt, or this one was changed: get another copy")]
    OtherBody(NodeId),
    #[error("the statement of node {0} does not bear its signature, so it was changed: get another copy")]
    BadSignature(NodeId),
    #[error("node {0} has a statement too many, or one that it could not have made: get another copy")]
    Surplus(NodeId),
    #[error("no node has signed the receipt, so it shows nothing: have it made again once a listed node is up")]
    Unsigned,
    #[error("node {0}, which you trust, has not signed the receipt: check its peer id, or ask for a new receipt")]
    Untrusted(NodeId),
    #[error("your node contradicts the receipt on {0}: if that node is up to date, the receipt is false")]
    Contradicted(&'static str),
}

impl Fault {
    /// Refuses a number of records that no receipt can have.
    pub fn check_count(records: usize) -> Result<(), Self> {
        (1..=MAX_RECORDS).contains(&records).then_some(()).ok_or(Self::RecordCount(records))
    }
}
