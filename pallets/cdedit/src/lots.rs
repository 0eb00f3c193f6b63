//! Submitting a lot, and erasing its rows together. Neither writes anything for each row.

use crate::{records::Signed, *};

/// A lot's last record, big-endian. So the first key at or after a row's id is that of its lot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct LotKey([u8; 8]);

impl From<RecordId> for LotKey {
    fn from(last: RecordId) -> Self {
        Self(last.to_be_bytes())
    }
}

pub(crate) fn last_of<A>(lot: &Lot<A>) -> RecordId {
    lot.end().saturating_sub(1)
}

impl<T: Config> Pallet<T> {
    pub(crate) fn do_submit_lot(owner: T::AccountId, submission: LotSubmission) -> DispatchResult {
        let LotSubmission { nonce, commitments, hash: hashed, readers, until } = submission;
        let count = costs::count(&commitments);
        ensure!(Self::roles(&owner).owner, Error::<T>::NotOwner);
        ensure!(count > 0, Error::<T>::NothingToDo);
        ensure!(count <= T::Limits::get().block_records, Error::<T>::LotTooLarge);
        let author = nonce.author(&owner).ok_or(Error::<T>::LotsUnsupported)?;
        ensure!(!LotOfAuthor::<T>::contains_key(&author), Error::<T>::LotNonceUsed);
        ensure!(are_distinct(&commitments), Error::<T>::ContentIdUsed);
        Self::check_readers(readers.as_ref())?;

        let ids = Vec::from_iter(commitments.iter().map(|commitment| ContentId::new(&author, commitment)));
        let contents = LotHash::new(&ids);
        if let Some(hashed) = &hashed {
            Self::verify_hash(hashed, &contents.message(readers.as_ref()), &owner)?;
        }
        let deposit = Self::storage_deposit(count, hashed.as_deref(), readers.as_ref());
        Self::hold(HoldReason::Storage, &owner, deposit)?;

        let first = RecordCount::<T>::mutate(|next| core::mem::replace(next, next.saturating_add(count.into())));
        Self::store_row_contents(first, &ids);
        RecordReaders::<T>::set(first, readers.clone());
        Self::queue_for_sealing(first, count);
        let origin = hashed.map(|hashed| Self::store_capsule(Target::Record(first), *hashed));
        let (hash, ids) = (origin.as_ref().map(|origin| origin.hash.clone()), List::truncate_from(ids));
        let submitted = SubmittedLot { first, owner: owner.clone(), nonce, contents: ids, readers, until, origin };
        let lot = Lot {
            first,
            count,
            owner: owner.clone(),
            author,
            contents,
            hash,
            retain_until: until,
            entry: Self::append(Action::LotSubmitted(Box::new(submitted))),
            made: Self::now(),
            deposit,
            block: None,
            written_out: Positions::default(),
            ended: Positions::default(),
            erased_when_due: Positions::default(),
        };
        LotOfAuthor::<T>::insert(&lot.author, LotKey::from(last_of(&lot)));
        Self::store_lot(&lot);
        Self::deposit_event(Event::LotSubmitted { first, count, owner });
        Ok(())
    }

    pub(crate) fn do_erase_rows(editor: T::AccountId, token: TokenId, openings: &[Opening]) -> DispatchResult {
        let count = costs::count(openings);
        ensure!(count > 0, Error::<T>::NothingToDo);
        let state = Self::usable_token(token, &editor, count)?;
        let named = state.terms.targets.rows();
        ensure!(!named.is_empty(), Error::<T>::TargetNotCovered);
        ensure!(named.len() == openings.len(), Error::<T>::WrongEditCount);
        let is_erasure_only = ErasureTokens::<T>::contains_key(token);
        for (rows, &opening) in named.iter().zip(openings) {
            let warrant = EditAuthorization { editor: editor.clone(), token, version: 1, opening };
            Self::erase_together(rows, warrant, is_erasure_only)?;
        }
        Self::spend(token, state, count);
        Ok(())
    }

    /// A row that a hold, a lock or a request has written out is passed over, so nobody can spoil the rest.
    fn erase_together(
        named: &Rows,
        warrant: EditAuthorization<T::AccountId>,
        is_erasure_only: bool,
    ) -> DispatchResult {
        let mut lot = Self::editable_lot(named)?;
        let (hash, token) = (lot.hash.as_ref().ok_or(Error::<T>::RecordImmutable)?, warrant.token);
        Self::verify_warrant(Signed::Rows, hash, &named.erasure_message(token), &warrant)?;
        let is_due = Self::has_come(lot.retain_until);
        ensure!(is_due || !is_erasure_only, Error::<T>::ErasureNotRequested);
        let is_locked = !is_erasure_only && lot.block.is_some_and(BlockLocks::<T>::contains_key);
        let positions = if is_locked { Positions::default() } else { named.positions & lot.untouched() };

        let (rows, editor) = (Rows { positions, ..*named }, warrant.editor.clone());
        let entry = Self::append(Action::RowsErased { rows, warrant });
        let earlier = RowErasures::<T>::get(lot.first);
        let entry_of = |position| match positions.contains(position) {
            true => entry,
            false => earlier.get(position as usize).copied().unwrap_or(0),
        };
        RowErasures::<T>::insert(lot.first, List::truncate_from((0..lot.count).map(entry_of).collect()));
        lot.ended = lot.ended | positions;
        if is_due {
            lot.erased_when_due = lot.erased_when_due | positions;
        }
        Self::store_lot(&lot);
        Self::deposit_event(Event::RowsErased { rows, editor, token });
        Ok(())
    }

    /// The mutable lot that has all of these rows.
    pub(crate) fn editable_lot(rows: &Rows) -> Result<Lot<T::AccountId>, Error<T>> {
        let has_them =
            |lot: &Lot<_>| lot.first == rows.lot && rows.positions.is_subset(&Positions::below(lot.count));
        let lot = Self::lot_of(rows.lot).filter(has_them).ok_or(Error::<T>::UnknownRows)?;
        if lot.hash.is_some() { Ok(lot) } else { Err(Error::<T>::RecordImmutable) }
    }

    /// The lot of which this record is a row.
    pub(crate) fn lot_of(record: RecordId) -> Option<Lot<T::AccountId>> {
        Self::lots_from(record).next().filter(|lot| lot.first <= record)
    }

    /// The lots that have this record or a later one, in order.
    pub(crate) fn lots_from(record: RecordId) -> impl Iterator<Item = Lot<T::AccountId>> {
        match record.checked_sub(1) {
            Some(before) => Lots::<T>::iter_from(Lots::<T>::hashed_key_for(LotKey::from(before))),
            None => Lots::<T>::iter(),
        }
        .map(|(_, lot)| lot)
    }

    /// Stores a lot, and keeps it in the indexes of retention times for as long as it has an untouched row.
    pub(crate) fn store_lot(lot: &Lot<T::AccountId>) {
        Lots::<T>::insert(LotKey::from(last_of(lot)), lot);
        let Some(since) = lot.retain_until else { return };
        let (key, listed) = (DueKey::from(DueRecord { since, record: last_of(lot) }), !lot.untouched().is_empty());
        RetainedLots::<T>::set(key, listed.then_some(()));
        if let (None, Some(block)) = (&lot.hash, lot.block) {
            RetainedLotsInBlock::<T>::set(block, key, listed.then_some(()));
        }
    }
}

fn are_distinct(commitments: &[Commitment]) -> bool {
    let mut sorted = commitments.to_vec();
    sorted.sort_unstable();
    sorted.is_sorted_by(|earlier, later| earlier < later)
}
