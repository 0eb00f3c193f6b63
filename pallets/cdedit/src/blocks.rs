//! Sealing records into ledger blocks, and editing those.

use crate::*;
use cdedit_primitives::{
    pch::{ChameleonHash, Context},
    policy::Access,
};

/// The oldest unsealed records, and the header that they would get.
pub(crate) struct Draft<A> {
    pub header: Header,
    leaves: Vec<Leaf>,
    records: Vec<Record<A>>,
}

impl<T: Config> Pallet<T> {
    pub(crate) fn queue_for_sealing(record: RecordId) {
        UnsealedSpan::<T>::mutate(|(_, end)| {
            Unsealed::<T>::insert(*end, record);
            *end = end.saturating_add(1);
        });
    }

    pub(crate) fn draft(count: u32) -> Result<Draft<T::AccountId>, Error<T>> {
        let (start, _) = UnsealedSpan::<T>::get();
        let (mut leaves, mut records) = (Vec::new(), Vec::new());
        for position in start..start.saturating_add(count.into()) {
            let id = Unsealed::<T>::get(position).ok_or(Error::<T>::NothingToSeal)?;
            let record = Records::<T>::get(id).ok_or(Error::<T>::UnknownRecord)?;
            leaves.push(Leaf::new(id, &record.owner, &record.digest));
            records.push(record);
        }
        let time = records.last().ok_or(Error::<T>::NothingToSeal)?.time;
        let index = BlockCount::<T>::get();
        let parent = index.checked_sub(1).and_then(Blocks::<T>::get).map_or(BlockHash::NONE, |block| block.hash);
        Ok(Draft { header: Header { index, parent, tx_root: merkle_root(&leaves), time }, leaves, records })
    }

    pub(crate) fn do_seal(
        sealer: T::AccountId,
        index: BlockIndex,
        count: u32,
        hashed: Option<Hashed>,
    ) -> DispatchResult {
        ensure!(Self::roles(&sealer).sealer, Error::<T>::NotSealer);
        ensure!(index == BlockCount::<T>::get(), Error::<T>::StaleSeal);
        ensure!(count <= T::Limits::get().block_records, Error::<T>::BlockTooLarge);
        let required = BlockPolicy::<T>::get().map(|policy| Access { policy, identity: None });
        let given = hashed.as_ref().map(|hashed| &hashed.capsule.access);
        ensure!(given == required.as_ref(), Error::<T>::WrongBlockPolicy);

        let Draft { header, leaves, records } = Self::draft(count)?;
        let target = Target::Block(index);
        if let Some(hashed) = &hashed {
            let (params, context) = (Self::current_params()?, Context::new(Self::chain(), &sealer));
            let verified =
                hashed.verify::<T::Curve>(&params, &T::Limits::get().policy, &header.message(0), &context);
            verified.map_err(Error::<T>::from)?;
        }
        let origin = hashed.map(|hashed| Self::store_capsule(target, hashed));

        let (mut start, end) = UnsealedSpan::<T>::get();
        for (leaf, record) in leaves.iter().zip(records) {
            let record = Record { block: Some(index), ..record };
            Records::<T>::insert(leaf.record, &record);
            if record.hash.is_some() {
                Self::file_lock_under(index, leaf.record);
            } else {
                Self::count_removal(leaf.record, &record, 1);
                Self::reindex_retention(leaf.record);
            }
            Unsealed::<T>::remove(start);
            start = start.saturating_add(1);
        }
        UnsealedSpan::<T>::put((start, end));
        Self::store_leaves(index, leaves)?;

        let chameleon = origin.as_ref().map(|origin| origin.hash.clone());
        let sealed_at = Self::height();
        let hash = BlockHash::new(sealed_at, &header.digest(chameleon.as_ref()));
        Blocks::<T>::insert(index, Block { header, hash, chameleon, sealed_at, version: 0, last_token: None });
        BlockCount::<T>::put(index.saturating_add(1));
        Versions::<T>::insert(
            target,
            0,
            Self::append(Action::BlockSealed { sealer, header, records: count, origin }),
        );
        Self::deposit_event(Event::BlockSealed { block: index, block_hash: hash, records: count });
        Ok(())
    }

    pub(crate) fn do_edit_block(
        editor: T::AccountId,
        token: TokenId,
        edit: BlockEdit,
    ) -> DispatchResultWithPostInfo {
        let BlockEdit { block: index, replaces, ref remove, ref insert, first_id, opening, .. } = edit;
        let readers = edit.readers.as_ref();
        let changes = costs::count(remove).saturating_add(costs::count(insert));
        ensure!(changes > 0, Error::<T>::NothingToDo);
        ensure!(changes <= T::Limits::get().block_changes, Error::<T>::TooManyChanges);
        let state = Self::usable_token(token, &editor, 1)?;
        let (mut block, hash) = Self::editable_block(index)?;
        let target = Target::Block(index);
        ensure!(state.terms.targets.contains(target), Error::<T>::TargetNotCovered);
        // The last token alone does not tell, since an erasure-only edit can come between two under one lock.
        let is_first = block.last_token != Some(token) && !EarlierTokens::<T>::contains_key(index, token);
        ensure!(is_first, Error::<T>::BlockAlreadyEdited);
        ensure!(block.version == replaces, Error::<T>::StaleVersion);
        ensure!(insert.is_empty() || first_id == RecordCount::<T>::get(), Error::<T>::RecordIdTaken);
        Self::ensure_block_takes(token, &edit)?;
        Self::check_readers(readers)?;
        Self::ensure_as_private(&edit)?;

        let removed = remove.iter().map(|id| Self::remove_record(*id, index)).collect::<Result<Vec<_>, _>>()?;
        let inheritance = Self::inheritance(&editor, &edit)?;
        let leaves = edited_leaves(&Leaves::<T>::get(index), remove, insert, first_id, &editor, &inheritance.owner);
        block.header.tx_root = merkle_root(&leaves);
        block.version = replaces.saturating_add(1);
        if let Some(earlier) = block.last_token.replace(token) {
            EarlierTokens::<T>::insert(index, earlier, ());
        }
        Self::store_leaves(index, leaves)?;
        Blocks::<T>::insert(index, &block);
        let Block { header, version, .. } = block;
        let warrant = EditAuthorization { editor: editor.clone(), token, version, opening };
        Self::verify_warrant(target, &hash, &header.message(version), &warrant)?;

        let contents = insert.iter().map(|commitment| ContentId::new(&editor, commitment));
        let inserted = contents
            .map(|content| Ok((Self::insert_record(&editor, &inheritance, content, readers, index)?, content)))
            .collect::<Result<Vec<_>, Error<T>>>()?;
        let entry = Self::append(Action::BlockEdited {
            header,
            warrant,
            removed: List::truncate_from(removed.iter().map(|(id, _, erased)| (*id, *erased)).collect()),
            inserted: List::truncate_from(inserted.clone()),
        });
        Versions::<T>::insert(target, version, entry);
        for (id, _) in inserted {
            Versions::<T>::insert(Target::Record(id), 0, entry);
        }
        let mut weight = costs::block_changes::<T>(&edit);
        for (id, last_version, _) in removed {
            Versions::<T>::insert(Target::Record(id), last_version, entry);
            weight.saturating_accrue(Self::close_request_of(id, false)?);
        }
        Self::deposit_event(Event::BlockEdited { block: index, version, editor, token });
        Ok(Some(weight.saturating_add(Self::spend(token, state, 1))).into())
    }

    pub(crate) fn editable_block(index: BlockIndex) -> Result<(Block, ChameleonHash), Error<T>> {
        let block = Blocks::<T>::get(index).ok_or(Error::<T>::UnknownBlock)?;
        let hash = block.chameleon.clone().ok_or(Error::<T>::BlockImmutable)?;
        Ok((block, hash))
    }

    /// Returns the record with its last version and the content that this erases.
    fn remove_record(id: RecordId, block: BlockIndex) -> Result<(RecordId, Version, Option<ContentId>), Error<T>> {
        let mut record = Records::<T>::get(id)
            .filter(|record| record.block == Some(block) && record.state != RecordState::Removed)
            .ok_or(Error::<T>::RecordNotInBlock)?;
        Self::ensure_not_held(id)?;
        let erased = Self::advance(id, &mut record, RecordState::Removed);
        Self::deposit_event(Event::RecordRemoved { record: id, version: record.version, block });
        Ok((id, record.version, erased))
    }

    fn store_leaves(block: BlockIndex, leaves: Vec<Leaf>) -> Result<(), Error<T>> {
        ensure!(costs::count(&leaves) <= T::Limits::get().block_records, Error::<T>::BlockTooLarge);
        Leaves::<T>::insert(block, List::try_from(leaves).map_err(|_| Error::<T>::BlockTooLarge)?);
        Ok(())
    }
}
