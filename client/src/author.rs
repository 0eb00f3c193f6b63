//! The cryptography of calls, which needs no node.

use crate::{AccountId, Result, chain::Call};
use cdedit_primitives::{
    ledger::*,
    pch::{self, Batchable, ChainId, Context, Digest, Hashed, Opening, PublicParams, Trapdoor},
    policy::{Access, Policy},
};
use rand::{Rng, rngs::OsRng};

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

    /// The nonce of a new lot, and the author of its rows' contents.
    pub fn new_lot(&self) -> (LotNonce, AccountId) {
        let nonce = LotNonce(OsRng.r#gen());
        (nonce, self.author_of(nonce))
    }

    fn author_of(&self, nonce: LotNonce) -> AccountId {
        nonce.author(&self.account).expect("an account is any 32 bytes")
    }

    /// The same as [`Self::submission`] for many records, for `Call::cdedit("submit_lot", lot)`.
    pub fn lot(
        &self,
        (nonce, commitments): (LotNonce, List<Commitment>),
        mutable: Option<(&PublicParams, Access)>,
        readers: Option<Policy>,
        until: Option<Moment>,
    ) -> Result<LotSubmission> {
        let author = self.author_of(nonce);
        let contents = LotHash::new(&Vec::from_iter(commitments.iter().map(|it| ContentId::new(&author, it))));
        let message = contents.message(readers.as_ref());
        let hash = |(params, access)| pch::hash(params, access, &message, &self.context, &mut OsRng).map(Box::new);
        Ok(LotSubmission { nonce, commitments, hash: mutable.map(hash).transpose()?, readers, until })
    }

    /// The opening of one lot, for `Call::cdedit("erase_rows", (token, openings))`. `rows` are as the token names them.
    pub fn row_erasure(&self, trapdoor: &Trapdoor, token: TokenId, rows: &Rows) -> Opening {
        trapdoor.open(&rows.erasure_message(token), &self.context, &mut OsRng)
    }

    /// One edit of the record with this id and digest, for `Call::cdedit("edit", (token, edits))`. `registrar` registers
    /// the new content: the editor, or the owner whose request this fulfils.
    pub fn edit(
        &self,
        trapdoor: &Trapdoor,
        (record, digest): (RecordId, Digest),
        replaces: Version,
        outcome: NewContent,
        registrar: &AccountId,
    ) -> Edit {
        let content = Outcome::from(outcome).content(registrar);
        let message = edit_message(&trapdoor.digest(), &digest, replaces.saturating_add(1), content);
        Edit { record, replaces, outcome, opening: trapdoor.open(&message, &self.context, &mut OsRng) }
    }

    /// The call that seals a block, and the hash that the block gets. It is mutable under an access, or else immutable.
    pub fn seal(&self, next: &NextBlock, mutable: Option<(&PublicParams, Access)>) -> Result<(Call, BlockHash)> {
        let hash = |(params, access)| pch::hash(params, access, &next.header.message(0), &self.context, &mut OsRng);
        let hashed = mutable.map(hash).transpose()?;
        let digest = next.header.digest(hashed.as_ref().map(|hashed| &hashed.chameleon));
        Ok((Call::cdedit("seal", (next.header.index, next.size, hashed)), BlockHash::new(&digest)))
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
