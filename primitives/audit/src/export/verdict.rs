//! What a reader makes of an export.

use super::{Absence, NEWEST_VERSION};
use crate::audit::ReplayError;
use alloc::{collections::BTreeSet, vec::Vec};
use cdedit_crypto::pch::ChainId;
use cdedit_ledger::types::*;
use codec::{Decode, Encode};

/// The first thing that is wrong with an export.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Fault {
    #[error("this is not a CDEdit export")]
    NotAnExport,
    #[error(
        "the export has format version {0}, and this release reads up to version {NEWEST_VERSION}: use a newer release"
    )]
    UnknownVersion(u32),
    #[error("the export is cut short at byte {0}")]
    Truncated(u64),
    #[error("the frame at byte {0} is malformed")]
    Malformed(u64),
    #[error("the export goes on after its end, at byte {0}")]
    Trailing(u64),
    #[error("entry {index} of the history is wrong: {flaw}")]
    Entry { index: EntryIndex, flaw: ReplayError },
    #[error("the policy and ciphertext of {0} are not those that its digest covers, or come twice")]
    Capsule(Target),
    #[error("the policy and ciphertext of {0} are missing")]
    CapsuleMissing(Target),
    #[error("the content at byte {0} is no live content of the ledger, or comes twice")]
    Content(u64),
    #[error("the export holds content {0}, which the history has erased")]
    ContentErased(ContentId),
    #[error("all else holds, but {count} live contents are missing, among them {id} of record {record}")]
    ContentMissing { id: ContentId, record: RecordId, count: u64 },
    #[error("the entries do not add up to the history hash at the export's end, or the chain id was changed")]
    HistoryHash,
    #[error("entry {index} of the authority log is wrong: {flaw}")]
    Authority { index: AuthorityIndex, flaw: ReplayError },
    #[error("the authority log does not add up to its hash at the export's end")]
    AuthorityHash,
    #[error("no chain would have taken this: {0}")]
    Inadmissible(ReplayError),
    #[error("the history ends within a call: {0}")]
    Unfinished(ReplayError),
    #[error("the content at byte {0} has another author than the account that registered it")]
    ContentAuthor(u64),
    #[error("the export neither holds nor declares content {id} of record {record}")]
    ContentUndeclared { id: ContentId, record: RecordId },
    #[error("the content at byte {0} is of a private record, and is no envelope for its readers")]
    NoEnvelope(u64),
}

impl Fault {
    /// The fault of an export whose capsule for `target` has this flaw.
    pub fn of_capsule(target: Target, flaw: ReplayError) -> Self {
        if flaw == ReplayError::Capsule(target) { Self::Capsule(target) } else { Self::Inadmissible(flaw) }
    }
}

/// What a sound export holds.
///
/// A key holder could forge a history that is sound in itself. So the result stands only once
/// `history` has been compared with what a trusted node has at that length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Summary {
    /// The chain that it was exported from.
    pub chain: ChainId,
    /// The history's length and hash, as recomputed.
    pub history: HistoryHead,
    /// How many records there are.
    pub records: u64,
    /// How many ledger blocks there are.
    pub blocks: u64,
    /// How many record and block edits were made.
    pub edits: u64,
    /// How many live contents were checked.
    pub contents: u64,
}

/// A live content that could not be checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Absent {
    /// Its id.
    pub content: ContentId,
    /// The record that has it, or for which it is proposed.
    pub record: RecordId,
    /// Why it is not there.
    pub absence: Absence,
}

impl Absent {
    /// The records of those contents that are absent for this reason, in order.
    pub fn records(all: &[Self], absence: Absence) -> BTreeSet<RecordId> {
        all.iter().filter(|absent| absent.absence == absence).map(|absent| absent.record).collect()
    }
}

/// The result for an export that is sound, though it may lack contents.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verified {
    /// The version of its format.
    pub format: u32,
    /// What it holds.
    pub summary: Summary,
    /// The authority log's length and hash, as recomputed. Compare it with a trusted node's too.
    pub authority: AuthorityHead,
    /// The first entry of the history that was checked against that log. `None` without one.
    pub governed_since: Option<EntryIndex>,
    /// The live contents that it lacks.
    pub absent: Vec<Absent>,
}

impl Verified {
    /// The summary, if no content is absent.
    pub fn complete(self) -> Result<Summary, Fault> {
        match self.absent.first() {
            None => Ok(self.summary),
            Some(Absent { content, record, .. }) => {
                Err(Fault::ContentMissing { id: *content, record: *record, count: self.absent.len() as u64 })
            }
        }
    }
}
