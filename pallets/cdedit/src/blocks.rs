//! Editing ledger blocks.

use crate::{records::Signed, *};
use cdedit_primitives::pch::ChameleonHash;

impl<T: Config> Pallet<T> {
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
        let mut weight = costs::block_changes::<T>(&edit).saturating_add(Self::write_out_each(remove.to_vec()));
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
        Self::verify_warrant(Signed::Version(target), &hash, &header.message(version), &warrant)?;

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

    pub(crate) fn store_leaves(block: BlockIndex, leaves: Vec<Leaf>) -> Result<(), Error<T>> {
        ensure!(costs::count(&leaves) <= T::Limits::get().block_records, Error::<T>::BlockTooLarge);
        Leaves::<T>::insert(block, List::try_from(leaves).map_err(|_| Error::<T>::BlockTooLarge)?);
        Ok(())
    }
}
