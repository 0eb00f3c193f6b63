//! Most likely a slip, which could not be undone. One of the [`Overrides`](crate::Overrides) lets each pass.

use crate::{AccountId, dates::describe_moment};
use cdedit_primitives::ledger::{Moment, RecordId};

/// Most likely a slip, which could not be undone. One of the [`Overrides`](crate::Overrides) lets each pass.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum SafeguardError {
    #[error(
        "the chain has no block policy, so nobody could ever remove an immutable record. Give it a policy, or have the CA \
         set a block policy"
    )]
    NeverErasable,
    #[error(
        "no modifier's key satisfies the policy ({0}), so nobody could correct or erase the record. Check it against the \
         members' keys"
    )]
    NoEditor(String),
    #[error(
        "no member's key satisfies the readers ({0}), and they can never be changed. Check them against the members' keys"
    )]
    NoReader(String),
    #[error("the retention would end at {}, which has passed, so an eraser would erase at once. Check the date", describe_moment(*.0))]
    DueAtOnce(Moment),
    #[error(
        "record {0} was erased, perhaps to forget a person, and this would give it content again. Look at who erased it"
    )]
    WouldRefill(RecordId),
    #[error(
        "the correction would be encrypted for epoch {epoch}, for which {account} has no key here, and its readers may have \
         none either. Have the CA issue theirs again"
    )]
    KeysOutdated { account: AccountId, epoch: u32 },
    #[error(
        "the readers repeat a name more often than the newest epoch allows, so former members' keys of epoch {0} would \
         open this content. Have the CA start an epoch that allows more repeats"
    )]
    OnlyOlderEpoch(u32),
}

impl SafeguardError {
    /// The field of [`Overrides`](crate::Overrides) that lets it pass.
    pub fn overridden_by(&self) -> &'static str {
        match self {
            Self::NeverErasable => "forever",
            Self::DueAtOnce(_) => "due_now",
            Self::WouldRefill(_) => "refill",
            Self::NoEditor(_) | Self::NoReader(_) | Self::KeysOutdated { .. } | Self::OnlyOlderEpoch(_) => {
                "unchecked"
            }
        }
    }
}
