//! An attribute key is missing, or does not fit.

use crate::AccountId;
use cdedit_primitives::ledger::Target;

/// An attribute key is missing, or does not fit.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum KeyError {
    #[error("there is no attribute key for {0} here. Have the CA issue one, and add its file")]
    NoKey(AccountId),
    #[error("the key of {0} is read-only, and edits nothing. Ask the CA for a full one")]
    ReadOnlyKey(AccountId),
    #[error(
        "there is no key here with which {account} reads its own new private records. Have the CA issue its key \
         again, which keeps the attributes on record"
    )]
    OwnRecordsUnreadable { account: AccountId, needs_read_only_key: bool },
    #[error("{target} is of epoch {epoch}, which the attribute key does not cover. Have the CA issue it again")]
    NoKeyForEpoch { target: Target, epoch: u32 },
    #[error(
        "the attribute key ({has}) does not satisfy the policy of {target} ({needs}). Ask the CA for a key that does"
    )]
    NotSatisfied { target: Target, has: String, needs: String },
    #[error(
        "there is no key of {account} here that {}. Have the CA issue one, and add its file",
        if *is_owner { "reads its own records".into() } else { format!("satisfies the readers ({readers})") }
    )]
    NoReadingKey { account: AccountId, readers: String, is_owner: bool },
    #[error("the key was issued {0}. Check the file, the node and the account")]
    ForeignKey(String),
    #[error("the keys were wiped. Read the key file again")]
    Wiped,
    #[error("there is no secret here for account `{0}`. Add it")]
    NoAccountSecret(String),
}
