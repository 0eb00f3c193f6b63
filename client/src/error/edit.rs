//! An edit or an erasure was not made.

use super::{Error, list_records};
use crate::{AccountId, dates::describe_duration};
use cdedit_primitives::ledger::*;
use std::time::Duration;

/// An edit or an erasure was not made.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum EditError {
    #[error("{0} is immutable. {advice}", advice = immutable_advice(.0))]
    Immutable(Target),
    #[error(
        "{target} was {how} by {by} (version {version}) meanwhile, and is left as it is. Look at its history, and try \
         again if the change still applies"
    )]
    Changed { target: Target, version: Version, how: &'static str, by: AccountId },
    #[error("the records changed while their token was awaited. Try again")]
    Overtaken,
    #[error("the chain has no token service. The CA must name one")]
    NoService,
    #[error("the token service has not answered in {}. Check that it runs, and try again", describe_duration(*.0))]
    NoAnswer(Duration),
    #[error("the token service refused token {token} ({reason}): {}", rejection_advice(*reason))]
    Rejected { token: TokenId, reason: Rejection },
    #[error("token {token} is {}, so it allows no edit. Request another", status.word())]
    TokenEnded { token: TokenId, status: TokenStatus },
    #[error(
        "record {record} is locked by token {token} of {holder}. Try again once that has ended. Its holder or the CA can \
         revoke it"
    )]
    Locked { record: RecordId, token: TokenId, holder: AccountId },
    #[error("your own token {0} locks the target, and does not allow this edit. Use it up, or revoke it")]
    OwnLock(TokenId),
    #[error("all is erased but {}: {first}", list_records(records))]
    NotErased { records: Vec<RecordId>, first: Box<Error> },
    #[error(
        "only the correction that is proposed for record {record} matches. Its owner can withdraw request {request}, or \
         the CA reject it. If the record is about this person too, erase it"
    )]
    OnlyProposed { record: RecordId, request: RequestId },
    #[error("it has arrived or changed during this run. Search and forget again")]
    Arrived,
    #[error("another process is forgetting the same. Let it end")]
    ForgetRunning,
}

fn immutable_advice(target: &Target) -> &'static str {
    match target {
        Target::Record(_) => "Only a block edit can remove it, or fulfilling its owner's request",
        Target::Block(_) => "It was sealed with no block policy. Edit its mutable records instead",
    }
}

fn rejection_advice(reason: Rejection) -> &'static str {
    match reason {
        Rejection::PolicyNotSatisfied => {
            "the attributes and identity that the CA recorded do not satisfy a target's policy. Ask the CA for a key that does"
        }
        Rejection::TooManyEdits => "its rules allow fewer edits a token. Ask for fewer",
        Rejection::RateLimited => "this account has had as many tokens lately as its level allows. Try again later",
        Rejection::Blocked => "its rules block this account. Ask its operator",
        Rejection::TargetRemoved => "a target was removed meanwhile. Leave that one out",
        Rejection::RequestClosed => "the owner's request has closed. Look at the open ones",
    }
}
