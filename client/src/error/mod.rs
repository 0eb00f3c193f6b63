//! What can go wrong. Each message names the cause and the next step, in words that fit any program.

mod advice;
mod call;
mod content;
mod edit;
mod file;
mod input;
mod key;
mod node;
mod rule;
mod safeguard;

pub use self::{
    advice::{Advisor, set_advisor},
    call::CallError,
    content::ContentError,
    edit::EditError,
    file::FileError,
    input::InputError,
    key::KeyError,
    node::NodeError,
    rule::RuleError,
    safeguard::SafeguardError,
};

use crate::dates::DateError;
use cdedit_primitives::{envelope, ledger::RecordId, pch, policy::PolicyError, receipt};
use std::{fmt::Display, io, path::Path};

/// The result of anything in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The runtime's reason for refusing a call.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the chain refused the call ({name}). {explanation}")]
#[non_exhaustive]
pub struct Refusal {
    /// The error's name in the runtime, such as `TokenExpired`.
    pub name: String,
    /// Its documentation there.
    pub explanation: String,
}

/// An error of this crate.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each variant's type or message is its documentation.
pub enum Error {
    #[error(transparent)]
    Node(#[from] NodeError),
    #[error(transparent)]
    Call(#[from] CallError),
    #[error(transparent)]
    Refused(Refusal),
    #[error(transparent)]
    Rule(#[from] RuleError),
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Safeguard(#[from] SafeguardError),
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error(transparent)]
    Content(#[from] ContentError),
    #[error(transparent)]
    Key(#[from] KeyError),
    #[error(transparent)]
    File(#[from] FileError),
    #[cfg(not(target_family = "wasm"))]
    #[error(transparent)]
    Home(#[from] crate::HomeError),
    #[cfg(not(target_family = "wasm"))]
    #[error(transparent)]
    Import(#[from] crate::ImportError),
    #[cfg(not(target_family = "wasm"))]
    #[error(transparent)]
    Operation(#[from] crate::OperationError),
    #[error(transparent)]
    Date(#[from] DateError),
    #[error(transparent)]
    Policy(#[from] PolicyError),
    #[error(transparent)]
    Crypto(#[from] pch::Error),
    #[error(transparent)]
    Envelope(#[from] envelope::Error),
    #[error(transparent)]
    Labels(#[from] cdedit_search::labels::NewerVersion),
    #[error(transparent)]
    Receipt(#[from] receipt::Fault),
    #[error(
        "{cause}.\nThe content is safe in the outbox as {entry}. Finishing that, or doing the same again, stores it once"
    )]
    Interrupted { entry: String, cause: Box<Error> },
    #[error("the work was cancelled")]
    Cancelled,
}

impl Refusal {
    pub(crate) fn new(name: &str, explanation: &str) -> Self {
        Self { name: name.into(), explanation: explanation.into() }
    }

    /// The call is in a block and had no effect.
    pub(crate) fn pruned() -> Self {
        Self::new("pruned", "The node has pruned the state of its block, which said why. Try again.")
    }
}

impl Error {
    /// Whether the runtime refused a call with the error of this name, or would have.
    pub fn is_refusal(&self, name: &str) -> bool {
        matches!(self, Self::Refused(_) | Self::Rule(_)) && self.reason() == Some(name)
    }

    /// The runtime's name for a refusal, or the word for why no token came.
    pub fn reason(&self) -> Option<&str> {
        Some(match self {
            Self::Refused(refusal) => &refusal.name,
            Self::Rule(rule) => rule.name(),
            Self::Edit(EditError::Rejected { reason, .. }) => reason.word(),
            Self::Edit(EditError::TokenEnded { status, .. }) => status.word(),
            Self::Edit(EditError::NoAnswer(_)) => "unanswered",
            Self::Edit(EditError::Locked { .. }) => "locked",
            Self::Edit(EditError::OwnLock(_)) => "own-lock",
            _ => return None,
        })
    }

    /// Whether the node has the content, and its gate keeps it from the caller.
    pub fn is_withheld(&self) -> bool {
        use ContentError::*;
        matches!(self, Self::Content(PassNeeded | MembersOnly(_) | Withheld { .. } | NotAReader { .. }))
    }

    /// For a file that is not what it should be.
    pub fn damaged(path: &Path, cause: impl Display) -> Self {
        FileError::Damaged { path: path.into(), cause: cause.to_string() }.into()
    }

    pub(crate) fn incompatible(what: impl Display, cause: impl Display) -> Self {
        NodeError::Incompatible { what: what.to_string(), cause: cause.to_string() }.into()
    }

    /// Whether no further work is possible for now, whichever records it is for.
    pub(crate) fn is_outage(&self) -> bool {
        use NodeError::*;
        matches!(self, Self::Node(Disconnected { .. } | Stalled { .. } | Rpc { .. }) | Self::Cancelled)
            || self.is_pruned()
    }

    /// Whether the node has pruned the block that was asked about.
    pub(crate) fn is_block_gone(&self) -> bool {
        matches!(self, Self::Node(NodeError::BlockGone))
    }

    /// Whether the work has fallen behind the node's pruning, and can go on from a newer state.
    pub(crate) fn is_pruned(&self) -> bool {
        match self {
            Self::Interrupted { cause, .. } => cause.is_pruned(),
            Self::Refused(refusal) => *refusal == Refusal::pruned(),
            other => matches!(other, Self::Node(NodeError::BlockGone | NodeError::OutcomeGone)),
        }
    }
}

/// Refuses more than `limit` of something, by name.
pub(crate) fn within_limit(what: &'static str, found: usize, limit: u32) -> Result<()> {
    let found = found as u64;
    if found > limit.into() { Err(InputError::OverLimit { what, found, limit }.into()) } else { Ok(()) }
}

pub(crate) fn list_records(records: &[RecordId]) -> String {
    format!("{} {}", if records.len() == 1 { "record" } else { "records" }, crate::text::list_ids(records))
}

/// Says what was being done to which file.
pub trait AtPath<T> {
    /// `action` is a verb, such as `read`.
    fn at(self, action: &'static str, path: &Path) -> Result<T>;
}

impl<T> AtPath<T> for io::Result<T> {
    fn at(self, action: &'static str, path: &Path) -> Result<T> {
        self.map_err(|cause| FileError::Io { action, path: path.into(), cause }.into())
    }
}
