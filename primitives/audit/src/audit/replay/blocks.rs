//! Seals and edits of ledger blocks.

use super::*;
use crate::audit::checks::Change;

pub(super) struct ReplayedBlock {
    header: Header,
    pub hash: Option<Arc<ChameleonHash>>,
    pub sealed_at: Height,
    /// What its hash covers, if the authority log tells which rules sealed it.
    counter: Option<u32>,
    version: Version,
    present: Vec<RecordId>,
    /// The records that edits took out. A lock on one of them still conflicts with a lock on the block.
    removed: Vec<RecordId>,
    /// The tokens under which it was edited. A token may edit each block only once.
    tokens: BTreeSet<TokenId>,
}

impl ReplayedBlock {
    /// Every record that it has or had.
    pub fn records(&self) -> impl Iterator<Item = RecordId> + '_ {
        self.present.iter().chain(&self.removed).copied()
    }

    fn has_hash(&self, hash: BlockHash) -> bool {
        let digest = self.header.digest(self.hash.as_deref());
        match self.counter {
            Some(counter) => hash == BlockHash::with_counter(counter, &digest),
            None => hash.is_of(&digest, self.sealed_at),
        }
    }
}

impl<A: Encode + Clone + PartialEq> Replay<A> {
    pub(super) fn seal<C: Curve>(
        &mut self,
        sealer: &A,
        header: &Header,
        count: usize,
        origin: Option<&Origin>,
    ) -> Checked {
        self.require_role(sealer, "sealer", |roles| roles.sealer)?;
        let index = self.blocks.len() as u64;
        let is_linked =
            self.blocks.last().map_or(header.parent == BlockHash::NONE, |it| it.has_hash(header.parent));
        require(header.index == index && is_linked, ReplayError::Link(index))?;
        let (mut taken, mut present) = (Vec::new(), Vec::new());
        while present.len() < count {
            let (records, time) = self.unsealed.pop_front().ok_or(ReplayError::Root(index))?;
            taken.push((records.start, time));
            present.extend(records);
        }
        self.within_limit("records in a block", count, |limits| limits.block_records)?;
        let has_time = taken.last().is_some_and(|(_, time)| *time == header.time);
        let has_root = present.len() == count && header.tx_root == merkle_root(&self.leaves(&present));
        require(has_root && has_time, ReplayError::Root(index))?;
        let follows_policy =
            !self.has_authority_log() || origin.is_some() == self.permissions.block_policy.is_some();
        require(follows_policy, ReplayError::BlockPolicy(index))?;

        let hash = self.check_new_hash::<C>(Target::Block(index), origin, &header.message(0), sealer)?;
        for (first, _) in taken {
            self.lots.entry(first).and_modify(|lot| lot.shared.block = Some(index));
        }
        for id in &present {
            self.records.entry(*id).and_modify(|record| record.block = Some(index));
        }
        let (sealed_at, (version, removed, tokens)) = (self.height(), Default::default());
        let counter = self.has_authority_log().then_some(if self.has_revised_rules() { 0 } else { sealed_at });
        self.blocks.push(ReplayedBlock {
            header: *header,
            hash,
            sealed_at,
            counter,
            version,
            present,
            removed,
            tokens,
        });
        Ok(())
    }

    pub(super) fn edit_block<C: Curve>(
        &mut self,
        header: &Header,
        warrant: &EditAuthorization<A>,
        removed: &[(RecordId, Option<ContentId>)],
        inserted: &[(RecordId, ContentId)],
    ) -> Checked {
        let (index, target) = (header.index, Target::Block(header.index));
        self.editable(target)?;
        let block = self.block_mut(index)?;
        require(*header == Header { tx_root: header.tx_root, ..block.header }, ReplayError::Link(index))?;
        let once = block.tokens.insert(warrant.token);
        require(once, ReplayError::Version { target, version: warrant.version, check: Check::Count })?;
        let (version, present) = (core::mem::replace(&mut block.version, warrant.version), block.present.clone());
        let mut leaves = self.leaves(&present);
        self.authorize::<C>(target, version, warrant, Change::Block(header))?;

        let changes = removed.len() + inserted.len();
        require(changes > 0, ReplayError::EmptyEdit(index))?;
        self.within_limit("changes in a block edit", changes, |limits| limits.block_changes)?;
        let ids: Vec<_> = removed.iter().map(|(id, _)| *id).collect();
        let is_requested = inserted.is_empty() && ids.iter().all(|id| self.is_erasure_wanted(*id));
        let is_waiting = |&Leaf { record, .. }: &Leaf| {
            self.is_erasure_wanted(record) && !self.is_mutable(record) && !self.is_held(record)
        };
        require(is_requested || !leaves.iter().any(is_waiting), ReplayError::RemovalPending(index))?;
        self.check_insertions(&ids, inserted)?;
        self.record_token_use(warrant, &ids, !inserted.is_empty(), is_requested)?;

        for id in &ids {
            leaves.remove(leaves.iter().position(|leaf| leaf.record == *id).ok_or(ReplayError::Root(index))?);
        }
        let fits_root = |owner: &A| {
            let new = inserted.iter().map(|(id, content)| Leaf::new(*id, owner, &(*content).into()));
            header.tx_root == merkle_root(&Vec::from_iter(leaves.iter().copied().chain(new)))
        };
        let replaced = if inserted.is_empty() { &[][..] } else { &ids };
        let Inheritance { owner, retain_until } = self.inheritance(&warrant.editor, replaced, fits_root)?;

        for (id, erased) in removed {
            self.advance(*id, RecordState::Removed, *erased, false)?;
        }
        for (id, content) in inserted {
            self.create_record(*id, &warrant.editor, &owner, *content, None, Some(index))?;
            leaves.extend(self.leaves(&[*id]));
            self.record_mut(*id)?.retain_until = retain_until;
        }
        self.within_limit("records in a block", leaves.len(), |limits| limits.block_records)?;
        require(header.tx_root == merkle_root(&leaves), ReplayError::Root(index))?;
        let block = self.block_mut(index)?;
        block.present = leaves.iter().map(|leaf| leaf.record).collect();
        block.removed.extend(ids);
        Ok(())
    }

    fn block_mut(&mut self, index: BlockIndex) -> Checked<&mut ReplayedBlock> {
        nth_mut(&mut self.blocks, index).ok_or(ReplayError::NotEditable(Target::Block(index)))
    }
}
