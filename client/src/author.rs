//! The cryptography of calls, which needs no node.

use crate::{AccountId, Result, chain::Call};
use cdedit_primitives::{
    ledger::*,
    pch::{self, Batchable, ChainId, Context, Hashed, PublicParams, Trapdoor},
    policy::{Access, Policy},
};
use rand::rngs::OsRng;

/// Makes hashes and openings that are valid for one account on one chain.
#[derive(Clone, Debug)]
pub struct Author {
    account: AccountId,
    context: Context,
}

/// What a block edit removes and inserts.
#[derive(Clone, Debug, Default)]
pub struct BlockDelta {
    /// The records to take out.
    pub remove: Vec<RecordId>,
    /// The contents to append.
    pub insert: Vec<Commitment>,
    /// Whose those will be, as [`Inheritance`] says. `None` is the editor.
    pub owner: Option<AccountId>,
    /// Whom they are envelopes for.
    pub readers: Option<Policy>,
}

impl Author {
    /// For calls that `account` will sign.
    pub fn new(chain: ChainId, account: AccountId) -> Self {
        Self { account, context: Context::new(chain, &account) }
    }

    /// One of the records for `Call::cdedit("submit", records)`: mutable under an access, or else immutable.
    /// [`BatchLoad`] says how many a call takes.
    pub fn submission(
        &self,
        commitment: Commitment,
        mutable: Option<(&PublicParams, Access)>,
        readers: Option<Policy>,
        until: Option<Moment>,
    ) -> Result<Submission> {
        let content = ContentId::new(&self.account, &commitment);
        let hash = |(params, access)| {
            let hashed = pch::hash(params, access, &record_message(0, Some(content)), &self.context, &mut OsRng)?;
            batchable(params, hashed, content)
        };
        Ok(Submission { commitment, hash: mutable.map(hash).transpose()?, readers, until })
    }

    /// One edit, for `Call::cdedit("edit", (token, edits))`. `registrar` registers the new content: the
    /// editor, or the owner whose request this fulfils.
    pub fn edit(
        &self,
        trapdoor: &Trapdoor,
        record: RecordId,
        replaces: Version,
        outcome: NewContent,
        registrar: &AccountId,
    ) -> Edit {
        let message = record_message(replaces.saturating_add(1), Outcome::from(outcome).content(registrar));
        Edit { record, replaces, outcome, opening: trapdoor.open(&message, &self.context, &mut OsRng) }
    }

    /// The call that seals the next block: mutable under an access, or else immutable.
    pub fn seal(&self, next: &NextBlock, mutable: Option<(&PublicParams, Access)>) -> Result<Call> {
        let hash = |(params, access)| pch::hash(params, access, &next.header.message(0), &self.context, &mut OsRng);
        Ok(Call::cdedit("seal", (next.header.index, next.records, mutable.map(hash).transpose()?)))
    }

    /// One block edit, for `Call::cdedit("edit_block", (token, edit))`. `first_id` is the ledger's next free record id.
    pub fn block_edit(
        &self,
        trapdoor: &Trapdoor,
        (block, leaves): (&Block, &[Leaf]),
        BlockDelta { remove, insert, owner, readers }: BlockDelta,
        first_id: RecordId,
    ) -> BlockEdit {
        let owner = owner.unwrap_or(self.account);
        let tx_root = merkle_root(&edited_leaves(leaves, &remove, &insert, first_id, &self.account, &owner));
        let message = Header { tx_root, ..block.header }.message(block.version.saturating_add(1));
        let opening = trapdoor.open(&message, &self.context, &mut OsRng);
        let (remove, insert) = (List::truncate_from(remove), List::truncate_from(insert));
        BlockEdit { block: block.header.index, replaces: block.version, remove, insert, first_id, opening, readers }
    }
}

/// A new record's hash, in the form that lets the chain verify many at once.
pub(crate) fn batchable(params: &PublicParams, hashed: Hashed, content: ContentId) -> Result<Box<Batchable>> {
    Ok(Box::new(Batchable::new(params, hashed, &record_message(0, Some(content)))?))
}
