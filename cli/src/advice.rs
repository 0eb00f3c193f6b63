//! The command or flag that helps after an error. The library's own messages name none.

use cdedit_client::{
    CallError, ContentError, EditError, Error, FileError, HomeError, ImportError, InputError, KeyError, NodeError,
    OperationError, RuleError, SafeguardError,
};
use cdedit_primitives::ledger::{Rejection, Target};

/// An error's message, and on a line of its own what to run.
pub fn explain(error: &anyhow::Error) -> String {
    let message = format!("{}.", format!("{error:#}").trim_end_matches('.'));
    match error.downcast_ref().and_then(advice) {
        Some(advice) => format!("{message}\n{advice}."),
        None => message,
    }
}

/// What to run after an error.
pub fn advice(error: &Error) -> Option<String> {
    match error {
        Error::Node(error) => node(error).map(String::from),
        Error::Call(CallError::CannotPayFees(_)) => Some(see("account transfer --help")),
        Error::Refused(refusal) => refused(&refusal.name).map(see),
        Error::Rule(error) => rule(error),
        Error::Input(error) => input(error),
        Error::Safeguard(error) => Some(safeguard(error)),
        Error::Edit(error) => edit(error),
        Error::Content(error) => content(error),
        Error::Key(KeyError::OwnRecordsUnreadable { account, needs_read_only_key }) => {
            let flag = if *needs_read_only_key { " --read-only" } else { "" };
            Some(format!("The CA runs `cdedit ca issue-key {account}{flag}`"))
        }
        Error::Key(error) => key(error).map(String::from),
        Error::File(FileError::NoSuchEntry(_)) => Some(see("outbox list")),
        Error::File(FileError::EntryBusy(name)) => {
            Some(format!("`cdedit outbox finish` stores it, and `cdedit outbox drop {name}` gives it up"))
        }
        Error::Home(error) => home(error).map(String::from),
        Error::Import(error) => import(error),
        Error::Operation(error) => operation(error).map(String::from),
        Error::Interrupted { cause, .. } => {
            let finish = "Run `cdedit outbox finish`, or the same command again".into();
            Some(Vec::from_iter(advice(cause).into_iter().chain([finish])).join(". "))
        }
        _ => None,
    }
}

fn see(command: &str) -> String {
    format!("See `cdedit {command}`")
}

fn node(error: &NodeError) -> Option<&'static str> {
    Some(match error {
        NodeError::Unreachable { .. } => "`cdedit-node --dev` starts one, and --url names another",
        NodeError::Stalled { .. } => "See `cdedit status`, and `cdedit validator recover --help`",
        NodeError::NeedsUpgrade => "The CA runs `cdedit ca upgrade`",
        NodeError::UnsafeRpcDenied => {
            "`cdedit-node session-keys --owner ADDRESS` prints the --keys and --proof to give here"
        }
        NodeError::TurnedBack { .. } => "Run `cdedit receipt replay`, and then `cdedit status --accept-rollback`",
        _ => return None,
    })
}

fn refused(name: &str) -> Option<&'static str> {
    Some(match name {
        "NotMember" | "NotOwner" | "NotModifier" | "NotSealer" => "ca register --help",
        "LevelTooLow" => "member show",
        "InsufficientFunds" | "FundsUnavailable" => "account balance",
        "NoEpoch" => "ca init",
        "UnknownToken" | "TokenSpent" | "TokenExpired" | "TokenRevoked" | "TargetNotCovered" => {
            "token request --help"
        }
        "TooManyOpenTokens" | "TokenNotIssued" | "TokenNotOpen" | "NotTokenHolder" => "token list",
        "UnknownRequest" | "RequestPending" | "ErasureRequested" | "RemovalRequested" => "request list",
        "UnknownReport" | "AlreadyReported" | "ReportClosed" => "report list",
        "AlreadyListed" | "NotListed" | "NameTaken" | "TooManyNodes" | "NodeWiped" | "NodeLost" => "node list",
        "RecordOnHold" | "NotUnderHold" | "UnknownHold" => "list --on-hold",
        "RecordDue" => "retain --help",
        "UnknownRecord" => "list",
        "UnknownBlock" => "block list",
        "NotAnEdit" | "RecordErased" | "StaleVersion" => "history ID",
        _ => return None,
    })
}

fn rule(error: &RuleError) -> Option<String> {
    use RuleError::*;
    Some(match error {
        NotMember(_) => "The CA runs `cdedit ca register`".into(),
        NotModifier(_) => "The CA runs `cdedit ca register --modifier`".into(),
        NotSealer(_) => "The CA runs `cdedit ca register --sealer`".into(),
        NotService(_) => "The CA runs `cdedit ca set-service`".into(),
        NoEpoch => "The CA runs `cdedit ca init`".into(),
        ErasureRequested { request, .. } | RemovalRequested { request, .. } => {
            format!("Run `cdedit fulfil {request}`")
        }
        ErasedOnRequest { .. } => "The owner runs `cdedit request`".into(),
        RemovalDue { block, record } => format!("Run `cdedit block edit {block} --remove {record}`"),
        Unsealed(_) => "The sealer runs `cdedit sealer serve`".into(),
        OnHold(record) => format!("The CA runs `cdedit ca release {record}`"),
        Due(record) => format!("The owner runs `cdedit retain {record}`"),
        HoldAmbiguous { .. } => "Run `cdedit ca release --hold N`".into(),
        _ => return None,
    })
}

fn input(error: &InputError) -> Option<String> {
    Some(match error {
        InputError::NoSuchHold(_) => see("show ID"),
        InputError::RequestNotOpen { .. } => see("request list"),
        InputError::NotInBlock { block, .. } => see(&format!("block show {block}")),
        InputError::NotNamed(record) => see(&format!("erase {record}")),
        _ => return None,
    })
}

fn safeguard(error: &SafeguardError) -> String {
    let first = match error {
        SafeguardError::NeverErasable => "Give --policy, or have the CA run `cdedit ca set-block-policy`. ".into(),
        SafeguardError::NoEditor(_) | SafeguardError::NoReader(_) => "See `cdedit member list`. ".into(),
        SafeguardError::WouldRefill(record) => format!("See `cdedit history {record}`. "),
        SafeguardError::KeysOutdated { account, .. } => {
            format!("The CA runs `cdedit ca issue-key {account}`, with --read-only for a key of that kind. ")
        }
        SafeguardError::OnlyOlderEpoch(_) => {
            "The CA runs `cdedit ca new-epoch` with a higher --max-repeats. ".into()
        }
        _ => String::new(),
    };
    format!("{first}If it is meant as it is, give --{}", error.overridden_by().replace('_', "-"))
}

fn edit(error: &EditError) -> Option<String> {
    Some(match error {
        EditError::Immutable(Target::Record(_)) => "See `cdedit block edit`, and `cdedit fulfil`".into(),
        EditError::NoService => "The CA runs `cdedit ca set-service`".into(),
        EditError::NoAnswer(_) => "Its operator runs `cdedit pts serve`".into(),
        EditError::Rejected { reason: Rejection::RequestClosed, .. } => see("request list"),
        EditError::Locked { token, .. } | EditError::OwnLock(token) => {
            format!("`cdedit token revoke {token}` ends it")
        }
        EditError::NotErased { first, .. } => advice(first)?,
        EditError::OnlyProposed { request, .. } => {
            format!("Run `cdedit request withdraw {request}`, or `cdedit ca reject {request}`")
        }
        _ => return None,
    })
}

fn content(error: &ContentError) -> Option<String> {
    use ContentError::*;
    Some(match error {
        Erased(record) | Removed(record) => see(&format!("history {record}")),
        NotStored | NotYetErased => see("status"),
        TooFewReplicas { .. } => "See `cdedit status`. Where one copy will do, give --replicas 1".into(),
        NodeUnlisted(_) | NoNodeList => "See `cdedit node list`. The CA runs `cdedit ca node add`".into(),
        PassNeeded | ReceiptNeedsMember => "Name the account with --as".into(),
        MembersOnly(_) => "The CA runs `cdedit ca register`".into(),
        NotAReader { .. } => "The CA runs `cdedit ca issue-key --read-only`".into(),
        _ => return None,
    })
}

fn key(error: &KeyError) -> Option<&'static str> {
    Some(match error {
        KeyError::NoKey(_) | KeyError::NoKeyForEpoch { .. } => {
            "The CA runs `cdedit ca issue-key`, and `cdedit key import` adds the file"
        }
        KeyError::NoReadingKey { .. } => {
            "The CA runs `cdedit ca issue-key`, if need be with --read-only, and `cdedit key import` adds the file"
        }
        KeyError::ReadOnlyKey(_) => "The CA runs `cdedit ca issue-key` without --read-only",
        KeyError::ForeignKey(_) => "Check --url and --as",
        KeyError::NoAccountSecret(_) => "Run `cdedit account import`",
        _ => return None,
    })
}

fn home(error: &HomeError) -> Option<&'static str> {
    Some(match error {
        HomeError::UnknownAccount(_) => "See `cdedit account list`",
        HomeError::NoPassphrase { .. } => "Type it at a terminal, or give --passphrase-file or CDEDIT_PASSPHRASE",
        HomeError::NoServiceSecret => "Run `cdedit pts init`, and have the CA run `cdedit ca set-service`",
        _ => return None,
    })
}

fn import(error: &ImportError) -> Option<String> {
    Some(match error {
        ImportError::Rows { cause, .. } => return crate::commands::import::advice(cause),
        ImportError::AmbiguousDate { .. } => "Give --date-order",
        ImportError::NoPeriod => "Give --retain too",
        ImportError::StoredBefore { .. } => "Give --new-only, or --again",
        ImportError::Unreadable { .. } => {
            "The CA runs `cdedit ca issue-key WHO --read-only`. Or give --new-only to store every row that is not recognised"
        }
        ImportError::Changed(_) => "Or give --new-only to store the rows that it has not, or --again to store all",
        ImportError::DueAtOnce { .. } => "If that is meant, give --due-now",
        _ => return None,
    }
    .into())
}

fn operation(error: &OperationError) -> Option<&'static str> {
    Some(match error {
        OperationError::UnfitRuntime { .. } => "`cdedit-node export-runtime` writes one",
        OperationError::NotStalled => "Run `cdedit validator remove`",
        OperationError::NotSilent(_) => "See `cdedit status`",
        OperationError::NoBlocks => "Start it with --force-authoring",
        _ => return None,
    })
}
