//! The client's errors as `CdeditError`s.

use crate::host;
use cdedit_client::*;
use cdedit_primitives::envelope;
use std::fmt::Display;
use wasm_bindgen::JsValue;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// What a method rejects with.
pub enum Failure {
    Diagnosed(Box<Diagnosis>),
    /// A value of the caller's, such as the reason of their signal.
    Thrown(JsValue),
}

#[derive(Default)]
pub struct Diagnosis {
    pub code: &'static str,
    pub reason: Option<String>,
    pub message: String,
    pub open_tokens: Vec<f64>,
    pub contents: JsValue,
}

impl Failure {
    pub fn new(code: &'static str, message: impl Display) -> Self {
        Self::Diagnosed(Diagnosis { code, message: sentence(message), ..Diagnosis::default() }.into())
    }

    pub fn invalid(message: impl Display) -> Self {
        Self::new("invalid-input", message)
    }

    pub fn because(mut self, reason: Option<&str>) -> Self {
        if let Self::Diagnosed(diagnosis) = &mut self {
            diagnosis.reason = reason.map(String::from);
        }
        self
    }

    pub fn of(error: &Error) -> Self {
        let (code, reason) = classify(error);
        let message = match error {
            Error::Safeguard(_) => {
                format!("{error}. If it is meant, give the option `{}`", reason.unwrap_or_default())
            }
            _ => error.to_string(),
        };
        Self::new(code, message).because(reason)
    }

    /// A record that was removed has no content to read, and to an editor it is not editable.
    pub fn of_edit(error: &Error) -> Self {
        match error {
            Error::Content(ContentError::Removed(_)) => Self::new("not-editable", error).because(Some("removed")),
            other => Self::of(other),
        }
    }
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::of(&error.into())
    }
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Diagnosed(it) => host::error(it.code, &it.message, it.reason, it.open_tokens, it.contents),
            Failure::Thrown(value) => value,
        }
    }
}

fn sentence(message: impl Display) -> String {
    let message = message.to_string().replace('\n', " ");
    let mut characters = message.trim_end_matches('.').chars();
    String::from_iter(characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).chain(['.']))
}

/// An error's `code` and `reason`.
fn classify(error: &Error) -> (&'static str, Option<&str>) {
    let code = match error {
        Error::Node(NodeError::Incompatible { .. }) => "not-cdedit",
        Error::Node(NodeError::NeedsUpgrade) => "needs-upgrade",
        Error::Node(NodeError::Disconnected { .. } | NodeError::Unreachable { .. }) => {
            return ("unavailable", Some("disconnected"));
        }
        Error::Node(NodeError::Stalled { .. }) => return ("unavailable", Some("stalled")),
        Error::Node(NodeError::BlockGone) => return ("unavailable", Some("pruned")),
        Error::Node(NodeError::OutcomeGone) => return ("interrupted", Some("pruned")),
        Error::Node(NodeError::TurnedBack { .. }) => return ("unverified", Some("turned-back")),
        Error::Node(_) => "unavailable",
        Error::Interrupted { cause, .. } => return ("interrupted", classify(cause).1),
        Error::Call(CallError::PoolFull) => return ("not-accepted", Some("pool-full")),
        Error::Call(_) | Error::Cancelled => "not-accepted",
        Error::Refused(_) | Error::Rule(_) => "refused",
        Error::Input(InputError::RequestNotOpen { status, .. }) => {
            return ("not-found", status.map(|it| it.word()));
        }
        Error::Input(InputError::NotFound { .. } | InputError::NoSuchHold(_)) => "not-found",
        Error::Input(_) | Error::Date(_) | Error::Policy(_) | Error::Receipt(_) => "invalid-input",
        Error::Safeguard(SafeguardError::DueAtOnce(_)) => return ("safeguard", Some("dueNow")),
        Error::Safeguard(slip) => return ("safeguard", Some(slip.overridden_by())),
        Error::Edit(EditError::Immutable(_)) => "not-editable",
        Error::Edit(EditError::Changed { how, .. }) => return ("changed", Some(how)),
        Error::Edit(EditError::Overtaken) => "changed",
        Error::Edit(EditError::Arrived) => return ("changed", Some("arrived")),
        Error::Edit(EditError::OnlyProposed { .. }) => return ("refused", Some("only-proposed")),
        Error::Edit(EditError::NotErased { first, .. }) => return classify(first),
        Error::Edit(EditError::ForgetRunning) | Error::File(FileError::EntryBusy(_)) => {
            return ("storage", Some("busy"));
        }
        Error::Edit(_) => "no-token",
        Error::Content(error) => return content(error),
        Error::Key(KeyError::NotSatisfied { .. } | KeyError::NoReadingKey { .. }) => "not-satisfied",
        Error::Envelope(envelope::Error::NoKeyForEpoch(_)) => "not-satisfied",
        Error::Key(_) | Error::Crypto(_) => "bad-key",
        Error::File(FileError::NoSuchEntry(_)) => "not-found",
        Error::File(_) => "storage",
        Error::Envelope(_) | Error::Labels(_) => "unverified",
    };
    (code, error.reason())
}

fn content(error: &ContentError) -> (&'static str, Option<&'static str>) {
    use ContentError::*;
    let (code, reason) = match error {
        Erased(_) => ("unavailable", "erased"),
        Removed(_) => ("unavailable", "removed"),
        Missing(_) => ("unavailable", "missing"),
        Syncing => ("unavailable", "syncing"),
        NodeUnlisted(_) => ("unavailable", "unlisted"),
        NoNodeList => ("unavailable", "no-list"),
        TooFewReplicas { .. } => ("unavailable", "too-few-replicas"),
        PassNeeded => ("withheld", "pass-needed"),
        PassNotSigned(_) => ("withheld", "not-signed"),
        PassRefused(_) => ("withheld", "bad-pass"),
        MembersOnly(_) | ReceiptNeedsMember => ("withheld", "not-a-member"),
        Withheld { .. } | NotAReader { .. } => ("withheld", "not-a-reader"),
        WrongContent(_) => return ("unverified", None),
        _ => return ("unavailable", None),
    };
    (code, Some(reason))
}
