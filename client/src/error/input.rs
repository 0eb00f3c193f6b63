//! What was asked for is malformed, beyond a limit, or does not exist.

use cdedit_primitives::ledger::*;

/// What was asked for is malformed, beyond a limit, or does not exist.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum InputError {
    #[error("there is no {kind} {id}. Check the number against the list of {kind}s")]
    NotFound { kind: &'static str, id: u64 },
    #[error("there is no version {version} of {target}. Check the number")]
    NoSuchVersion { target: Target, version: Version },
    #[error("there is no hold {0}, or it has ended. Check the number against the record's holds")]
    NoSuchHold(HoldId),
    #[error("request {request} is not open{}. Look at those that are", status.map_or(String::new(), |it| format!(": its status is {it}")))]
    RequestNotOpen { request: RequestId, status: Option<RequestStatus> },
    #[error("record {record} is not in block {block}. Check the block's records")]
    NotInBlock { record: RecordId, block: BlockIndex },
    #[error("{found} {what} are over the limit of {limit}. Use fewer at a time")]
    OverLimit { what: &'static str, found: u64, limit: u32 },
    #[error("there is nothing to do. Name at least one record or change")]
    NothingToDo,
    #[error("{name} is over the content limit of {limit} bytes. Split it into several records")]
    ContentTooLarge { name: String, limit: u32 },
    #[error("whom the content is about cannot be searched for: {0}")]
    About(cdedit_search::QueryError),
    #[error(
        "`{text}` is not an amount. Write digits, with at most {decimals} after a point and no commas, as in 1000 or 0.5"
    )]
    BadAmount { text: String, decimals: u8 },
    #[error("no content has this field, and some have the text in another. Check its name, or search without one")]
    UnknownField,
    #[error("record {0} is both to be added and to be left out. Name it once")]
    AlsoAndExcept(RecordId),
    #[error(
        "record {0} is to be added, and is neither possible nor unsearched. Check its number. If it is the person's all the \
         same, erase it by itself"
    )]
    NotNamed(RecordId),
}
