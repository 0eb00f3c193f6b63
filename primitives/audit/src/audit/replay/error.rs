//! What can be wrong with a step of the history or of the authority log.

use crate::audit::{Check, Finding};
use cdedit_ledger::types::*;

/// What is wrong with an entry of the history or of the authority log.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum ReplayError {
    #[error("it is dated before the entry that it follows")]
    OutOfTime,
    #[error("the parameters of epoch {0} are invalid or out of order")]
    Epoch(u32),
    #[error("version {version} of {target} fails the {check} check")]
    Version { target: Target, version: Version, check: Check },
    #[error("token {token} fails the {check} check")]
    Token { token: TokenId, check: Check },
    #[error("token {0} was not issued, or had ended before")]
    TokenNotLive(TokenId),
    #[error("{0} does not exist, is immutable or was removed")]
    NotEditable(Target),
    #[error("block {0} does not link to the block before it")]
    Link(BlockIndex),
    #[error("the root or time of block {0} is not that of its records")]
    Root(BlockIndex),
    #[error("content id {0} is used twice")]
    ContentReused(ContentId),
    #[error("it erases other content than record {0} had")]
    WrongErasure(RecordId),
    #[error("request {0} is not open, or is not what the entry says")]
    Request(RequestId),

    #[error("{0} is not of the current epoch")]
    RetiredEpoch(Target),
    #[error("the policy and ciphertext of {0} are not those that its digest covers, or come twice")]
    Capsule(Target),
    #[error("the policy of {0} is malformed or over a limit, or its ciphertext does not fit it")]
    MalformedCapsule(Target),
    #[error("block {0} is not sealed under the block policy")]
    BlockPolicy(BlockIndex),
    #[error("the edit of block {0} changes nothing")]
    EmptyEdit(BlockIndex),
    #[error("it has more {0} than the limit")]
    OverLimit(&'static str),
    #[error("the target of token {token} is locked by token {by}")]
    Locked { token: TokenId, by: TokenId },
    #[error("token {0} is still live, though its holder's standing changed or its request ended")]
    TokenOutlives(TokenId),
    #[error("request {0} outlives the edit of its record")]
    RequestOutlives(RequestId),
    #[error("request {request} cannot have ended as {closure} here")]
    Closure { request: RequestId, closure: Closure },
    #[error("record {0} has a waiting request already")]
    RequestPending(RecordId),
    #[error("report {0} is answered twice, or is of no edit that an owner could report")]
    Report(ReportId),
    #[error("the verdict on report {0} cannot have left the editor at that level")]
    Verdict(ReportId),

    #[error("it is of a kind that this release does not know: use a newer release")]
    UnknownFact,
    #[error("it does not stand where it says in the history")]
    OutOfPlace,
    #[error("it sets something that the chain refuses")]
    InvalidSetting,
    #[error("the authority log's first state is not complete")]
    LogNotStarted,
    #[error("its author was no {0}")]
    Role(&'static str),
    #[error("token {0} is signed with a key that the CA had not named")]
    ServiceKey(TokenId),
    #[error("the editor's recorded attributes did not satisfy the policy of {0}")]
    Credentials(Target),
    #[error("token {0} is marked as erasure-only where it cannot be, or unmarked where it must be")]
    ErasureToken(TokenId),
    #[error("erasure-only token {0} does other than erase what was requested or due")]
    ErasureOnly(TokenId),
    #[error("it gives content to record {0}, whose owner asked for its erasure")]
    ErasureUndone(RecordId),
    #[error("block {0} takes only requested removals while one of them waits")]
    RemovalPending(BlockIndex),
    #[error("the readers of record {0} are malformed, named out of turn, or not those of what it replaces")]
    Readers(RecordId),
    #[error("record {0} cannot be given this retention time")]
    Retention(RecordId),
    #[error("it gives content to record {0}, whose retention time has come")]
    Lapsed(RecordId),
    #[error("record {0} cannot be put on hold, or released, here")]
    Hold(RecordId),
    #[error("it changes record {0}, or drops its proposed content, while that is on hold")]
    Held(RecordId),
    #[error("it inserts beside the removal of record {0}, whose owner or retention time is not that of the others")]
    Inheritance(RecordId),
    #[error("the lot that starts at record {0} is empty, or has the nonce of another of its owner")]
    Lot(RecordId),
    #[error("it erases record {0} with other rows, though that is no longer as it was submitted")]
    Touched(RecordId),
}

pub(super) type Checked<T = ()> = Result<T, ReplayError>;

pub(super) fn require(condition: bool, flaw: ReplayError) -> Checked {
    condition.then_some(()).ok_or(flaw)
}

pub(super) fn all_pass(
    findings: impl IntoIterator<Item = Finding>,
    flaw: impl Fn(Check) -> ReplayError,
) -> Checked {
    findings.into_iter().try_for_each(|found| require(found.passed, flaw(found.check)))
}
