//! Reads the call in an entry of version 1 or 2, whose runtime had a call for each kind of record.

use crate::{
    AccountId, Error, Result, RuleError,
    author::batchable,
    chain::{Call, View},
};
use cdedit_primitives::{ledger::*, pch::Hashed, policy::Policy};
use codec::Encode;

/// The call that does the same today.
pub(super) async fn merged(view: &View, author: AccountId, old: &Call) -> Result<Call> {
    Ok(match old.name() {
        "submit_many" => Call::encoded(old.pallet(), "submit", old.arguments().into()),
        "batch_all" => {
            let mut submissions = Vec::new();
            for call in old.inner() {
                submissions.push(submission(view, author, call).await?);
            }
            Call::cdedit("submit", submissions)
        }
        "edit" | "edit_private" => {
            let (token, mut edits): (TokenId, Vec<Edit>) = old.decode()?;
            let private = view.readers_among(&Vec::from_iter(edits.iter().map(|edit| edit.record))).await?;
            for edit in &mut edits {
                edit.outcome = NewContent::new(edit.outcome.into(), private.contains_key(&edit.record));
            }
            Call::cdedit("edit", (token, edits))
        }
        "edit_block" => {
            Call::encoded(old.pallet(), "edit_block", [old.arguments(), &None::<Policy>.encode()].concat())
        }
        "edit_block_private" => {
            type Edit =
                (BlockIndex, Version, Vec<RecordId>, Vec<Commitment>, RecordId, cdedit_primitives::pch::Opening);
            let (token, edit, readers): (TokenId, Edit, Policy) = old.decode()?;
            Call::cdedit("edit_block", (token, edit, Some(readers)))
        }
        "request_edit" => old.clone(),
        "request_edit_private" => {
            let (record, version, commitment): (RecordId, Version, Commitment) = old.decode()?;
            Call::cdedit("request_edit", (record, version, NewContent::Envelope(commitment)))
        }
        _ => Call::cdedit("submit", vec![submission(view, author, old).await?]),
    })
}

async fn submission(view: &View, author: AccountId, old: &Call) -> Result<Submission> {
    let (commitment, hashed, readers, until): (Commitment, Option<Hashed>, Option<Policy>, _) = match old.name() {
        "submit" => old.decode().map(|(commitment, hashed)| (commitment, Some(hashed), None, None))?,
        "submit_immutable" => (old.decode()?, None, None, None),
        "submit_private" => {
            old.decode().map(|(commitment, hashed, readers)| (commitment, hashed, Some(readers), None))?
        }
        "submit_retained" => {
            old.decode().map(|(commitment, hashed, readers, until)| (commitment, hashed, readers, Some(until)))?
        }
        _ => return Err(Error::incompatible(old, "no release has put this call into an outbox")),
    };
    let hash = match hashed {
        Some(hashed) => {
            let params = view.params(hashed.chameleon.epoch).await?.ok_or(RuleError::NoEpoch)?;
            Some(batchable(&params, hashed, ContentId::new(&author, &commitment))?)
        }
        None => None,
    };
    Ok(Submission { commitment, hash, readers, until })
}
