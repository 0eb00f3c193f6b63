//! A content, as a program that sends its own calls carries it.

use super::*;
use crate::error::{Failure, Result};
use cdedit_client::AccountId;
use cdedit_primitives::ledger::{self, ContentId, Salt};

outputs! { it:
    /// Content with all that is needed to store it, and to check it against its id.
    #[derive(serde::Deserialize)]
    Content((it, commitment): (ledger::Content<AccountId>, ledger::Commitment)) {
        id: Hex = ContentId::new(&it.author, &commitment).to_string(),
        commitment: Hex = commitment.to_string(),
        author: Address,
        #[tsify(type = "Uint8Array")]
        salt: Bytes = Bytes(it.salt.0.into()),
        /// Of a private record, the envelope.
        #[tsify(type = "Uint8Array")]
        bytes: Bytes = Bytes(it.bytes),
        /// Set on those of a prepared call that has an envelope.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[tsify(type = "true", optional)]
        is_envelope: Option<bool> = None,
    }
}

impl From<ledger::Content<AccountId>> for Content {
    fn from(content: ledger::Content<AccountId>) -> Self {
        let commitment = content.commitment();
        (content, commitment).into()
    }
}

impl Content {
    pub fn checked(self) -> Result<ledger::Content<AccountId>> {
        let unfit = || Failure::invalid("a content is not the one that its id names. Give it as it was prepared");
        let salt = Salt(self.salt.0.try_into().map_err(|_| unfit())?);
        let content = ledger::Content { author: self.author.0, salt, bytes: self.bytes.0 };
        (content.id().to_string() == self.id).then_some(content).ok_or_else(unfit)
    }
}
