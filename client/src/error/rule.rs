//! The chain would refuse this, so no call is sent and no deposit is held for nothing.

use crate::AccountId;
use crate::text::list_ids;
use cdedit_primitives::ledger::*;

/// The chain would refuse this, so no call is sent and no deposit is held for nothing.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum RuleError {
    #[error("account {0} is not a member. The CA can register it")]
    NotMember(AccountId),
    #[error("account {0} is not a modifier, or is out. The CA can admit it")]
    NotModifier(AccountId),
    #[error("account {0} is not a sealer. The CA can make it one")]
    NotSealer(AccountId),
    #[error("account {0} is not the token service's. The CA can make it so")]
    NotService(AccountId),
    #[error(
        "this needs a token of kind {needed}, and the account's level {level} is too low. Ask for less, or ask the CA"
    )]
    LevelTooLow { level: Level, needed: Level },
    #[error("the chain has no public parameters yet. The CA must set it up")]
    NoEpoch,
    #[error(
        "record {record} takes no new content, since its owner has asked for its erasure (ErasureRequested). Fulfil request {request}"
    )]
    ErasureRequested { record: RecordId, request: RequestId },
    #[error(
        "record {record} was erased at its owner's request {request} (ErasedOnRequest). Only a correction that the \
         owner asks for can fill it again"
    )]
    ErasedOnRequest { record: RecordId, request: RequestId },
    #[error(
        "block {block} takes no other edit while an owner waits for the erasure of a record in it (RemovalRequested). \
         Fulfil request {request} first"
    )]
    RemovalRequested { block: BlockIndex, request: RequestId },
    #[error(
        "block {block} takes no other edit while record {record} in it is due (RemovalRequested). Remove that first"
    )]
    RemovalDue { block: BlockIndex, record: RecordId },
    #[error("record {0} is immutable, and can be removed only once it is sealed. Check that a sealer runs")]
    Unsealed(RecordId),
    #[error("record {0} is on legal hold (RecordOnHold). It stays as it is until the CA releases it")]
    OnHold(RecordId),
    #[error(
        "record {0} takes no new content, since its retention time has come (RecordDue). Its owner can move that"
    )]
    Due(RecordId),
    #[error(
        "record {0} was erased when it was due, and takes no content again (ErasedOnRequest). Submit a new record"
    )]
    ErasedWhenDue(RecordId),
    #[error("record {record} is {owner}'s, and only its owner sets its retention (NotRecordOwner). Leave it out")]
    NotRecordOwner { record: RecordId, owner: AccountId },
    #[error(
        "record {record} is immutable and in the immutable block {block} (BlockImmutable), so nothing can erase it. Leave it out"
    )]
    BeyondReach { record: RecordId, block: BlockIndex },
    #[error(
        "record {record} is under several holds ({}), so this would end one that may still be needed. Name yours",
        list_ids(holds)
    )]
    HoldAmbiguous { record: RecordId, holds: Vec<HoldId> },
    #[error(
        "what a block edit inserts must have the readers of each private record that it removes, and those of record \
         {0} are others (ReadersDiffer). Split the edit"
    )]
    ReadersDiffer(RecordId),
    #[error(transparent)]
    Inheritance(#[from] InheritanceError),
    #[error(
        "the deposits for erasing {records} record(s) come to {needed}, and the account has {free} free \
         (InsufficientFunds). Have it sent {lacking}, or wait until earlier deposits come back"
    )]
    ShortOfDeposits { records: usize, needed: String, free: String, lacking: String },
}

impl RuleError {
    /// The runtime's name for its own refusal.
    pub fn name(&self) -> &'static str {
        match self {
            Self::NotMember(_) => "NotMember",
            Self::NotModifier(_) => "NotModifier",
            Self::NotSealer(_) => "NotSealer",
            Self::NotService(_) => "NotTokenService",
            Self::LevelTooLow { .. } => "LevelTooLow",
            Self::NoEpoch => "NoEpoch",
            Self::ErasureRequested { .. } => "ErasureRequested",
            Self::ErasedOnRequest { .. } | Self::ErasedWhenDue(_) => "ErasedOnRequest",
            Self::RemovalRequested { .. } | Self::RemovalDue { .. } => "RemovalRequested",
            Self::Unsealed(_) => "RecordUnsealed",
            Self::OnHold(_) => "RecordOnHold",
            Self::Due(_) => "RecordDue",
            Self::NotRecordOwner { .. } => "NotRecordOwner",
            Self::BeyondReach { .. } => "BlockImmutable",
            Self::HoldAmbiguous { .. } => "HoldAmbiguous",
            Self::ReadersDiffer(_) => "ReadersDiffer",
            Self::Inheritance(InheritanceError::Owner(_)) => "OwnersDiffer",
            Self::Inheritance(InheritanceError::Retention(_)) => "RetentionsDiffer",
            Self::ShortOfDeposits { .. } => "InsufficientFunds",
        }
    }
}
