//! Builds the calls that carry cryptography. Nothing here talks to a node.

use crate::{AccountId, Result, chain::Call};
use cdedit_primitives::{
    ledger::*,
    pch::{self, Batchable, ChainId, Context, Hashed, Message, PublicParams, Trapdoor},
    policy::{Access, Policy},
};
use rand::rngs::OsRng;

/// Makes hashes and openings that are valid for one account on one chain.
#[derive(Clone, Debug)]
pub struct Preparer {
    account: AccountId,
    context: Context,
}

impl Preparer {
    /// For calls that `account` will sign.
    pub fn new(chain: ChainId, account: AccountId) -> Self {
        Self { account, context: Context::new(chain, &account) }
    }

    /// The call that submits a record: mutable under `access`, or else immutable.
    pub fn submit(&self, commitment: Commitment, mutable: Option<(&PublicParams, Access)>) -> Result<Call> {
        Ok(match self.hash(commitment, mutable)? {
            Some(hashed) => Call::cdedit("submit", (commitment, hashed)),
            None => Call::cdedit("submit_immutable", commitment),
        })
    }

    /// As [`Self::submit`], for a content that is an envelope for `readers`.
    pub fn submit_private(
        &self,
        commitment: Commitment,
        mutable: Option<(&PublicParams, Access)>,
        readers: &Policy,
    ) -> Result<Call> {
        Ok(Call::cdedit("submit_private", (commitment, self.hash(commitment, mutable)?, readers)))
    }

    /// As either, for a record that is due at `until`.
    pub fn submit_retained(
        &self,
        commitment: Commitment,
        mutable: Option<(&PublicParams, Access)>,
        readers: Option<&Policy>,
        until: Moment,
    ) -> Result<Call> {
        Ok(Call::cdedit("submit_retained", (commitment, self.hash(commitment, mutable)?, readers, until)))
    }

    pub(crate) fn submit_for(
        &self,
        commitment: Commitment,
        mutable: Option<(&PublicParams, Access)>,
        readers: Option<&Policy>,
        until: Option<Moment>,
    ) -> Result<Call> {
        match (readers, until) {
            (_, Some(until)) => self.submit_retained(commitment, mutable, readers, until),
            (Some(readers), None) => self.submit_private(commitment, mutable, readers),
            (None, None) => self.submit(commitment, mutable),
        }
    }

    /// One of the records for `Call::cdedit("submit_many", submissions)`. [`BatchLoad`] says how many a call takes.
    pub fn submission(
        &self,
        commitment: Commitment,
        mutable: Option<(&PublicParams, Access)>,
        readers: Option<Policy>,
        until: Option<Moment>,
    ) -> Result<Submission> {
        let message = self.first_message(&commitment);
        let hash = |(params, access)| {
            let hashed = pch::hash(params, access, &message, &self.context, &mut OsRng)?;
            Batchable::new(params, hashed, &message).map(Box::new)
        };
        Ok(Submission { commitment, hash: mutable.map(hash).transpose()?, readers, until })
    }

    fn first_message(&self, commitment: &Commitment) -> Message {
        record_message(0, Some(ContentId::new(&self.account, commitment)))
    }

    fn hash(&self, commitment: Commitment, mutable: Option<(&PublicParams, Access)>) -> Result<Option<Hashed>> {
        let message = self.first_message(&commitment);
        let hash = |(params, access)| pch::hash(params, access, &message, &self.context, &mut OsRng);
        Ok(mutable.map(hash).transpose()?)
    }

    /// One edit, for `Call::cdedit("edit", (token, edits))`. `author` registers the new content: the
    /// editor, or the owner whose request this fulfils.
    pub fn edit(
        &self,
        trapdoor: &Trapdoor,
        record: RecordId,
        replaces: Version,
        outcome: Outcome,
        author: &AccountId,
    ) -> Edit {
        let message = record_message(replaces.saturating_add(1), outcome.content(author));
        Edit { record, replaces, outcome, opening: trapdoor.open(&message, &self.context, &mut OsRng) }
    }

    /// The call that seals the next block: mutable under `access`, or else immutable.
    pub fn seal(&self, next: &NextBlock, mutable: Option<(&PublicParams, Access)>) -> Result<Call> {
        let hash = |(params, access)| pch::hash(params, access, &next.header.message(0), &self.context, &mut OsRng);
        Ok(Call::cdedit("seal", (next.header.index, next.records, mutable.map(hash).transpose()?)))
    }

    /// One block edit, for `Call::cdedit("edit_block", (token, edit))`. `first_id` is the ledger's next
    /// free record id, and `owner` is whose the inserted records will be, as [`Inheritance`] says.
    pub fn block_edit(
        &self,
        trapdoor: &Trapdoor,
        (block, leaves): (&Block, &[Leaf]),
        remove: Vec<RecordId>,
        insert: Vec<Commitment>,
        (first_id, owner): (RecordId, &AccountId),
    ) -> BlockEdit {
        let tx_root = merkle_root(&edited_leaves(leaves, &remove, &insert, first_id, &self.account, owner));
        let message = Header { tx_root, ..block.header }.message(block.version.saturating_add(1));
        let opening = trapdoor.open(&message, &self.context, &mut OsRng);
        BlockEdit { block: block.header.index, replaces: block.version, remove, insert, first_id, opening }
    }
}
