//! Sealing records into ledger blocks, oldest first. A lot goes into one block, whole.

use crate::{rows::Reader, *};
use cdedit_primitives::policy::Access;

/// The most lots in one ledger block. It bounds the weight of a seal.
pub(crate) const MOST_LOTS: u32 = 128;

/// Unsealed records, and the header that they would get.
pub(crate) struct Draft<A> {
    pub header: Header,
    pub size: SealSize,
    leaves: Vec<Leaf>,
    /// Where each single record and each lot is in the queue.
    queued_at: Vec<u64>,
    lots: Vec<Lot<A>>,
    /// The single records, and the rows that are written out.
    singles: Vec<(RecordId, Record<A>)>,
}

impl<T: Config> Pallet<T> {
    pub(crate) fn queue_for_sealing(first: RecordId, count: u32) {
        UnsealedSpan::<T>::mutate(|(_, end)| {
            Unsealed::<T>::insert(*end, first);
            *end = end.saturating_add(count.into());
        });
    }

    /// The unsealed records from this position of the queue on.
    pub(crate) fn queue_from(position: u64) -> impl Iterator<Item = RecordId> {
        let (start, end) = UnsealedSpan::<T>::get();
        let stored = |earlier| Some(Unsealed::<T>::get(earlier)?.saturating_add(position.saturating_sub(earlier)));
        let mut next = (position < end).then(|| (start..=position).rev().find_map(stored)).flatten();
        (position..end).map_while(move |position| {
            let record = Unsealed::<T>::get(position).or(next)?;
            next = Some(record.saturating_add(1));
            Some(record)
        })
    }

    /// The ledger block `index`, of as many records from `position` of the queue on as `most` allows. Its parent is left
    /// blank unless that is sealed.
    pub(crate) fn draft(index: BlockIndex, position: u64, most: SealSize) -> Result<Draft<T::AccountId>, Error<T>> {
        let (mut leaves, mut queued_at, mut lots, mut singles) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let (mut reader, mut time) = (Reader::<T>::new(), None);
        while costs::count(&leaves) < most.records {
            let next = position.saturating_add(leaves.len() as u64);
            let Some(first) = Unsealed::<T>::get(next) else { break };
            let lot = reader.row(first).map(|row| row.lot.clone());
            let (count, written_out) =
                lot.as_ref().map_or((1, Positions::below(1)), |it| (it.count, it.written_out));
            let fits = costs::count(&leaves).saturating_add(count) <= most.records
                && costs::count(&singles).saturating_add(written_out.len()) <= most.singles
                && (lot.is_none() || costs::count(&lots) < most.lots.min(MOST_LOTS));
            if !fits {
                break;
            }
            for (id, position) in (first..).zip(0..count) {
                let record = reader.record(id).ok_or(Error::<T>::UnknownRecord)?;
                leaves.push(Leaf::new(id, &record.owner, &record.digest));
                time = Some(record.time);
                singles.extend(written_out.contains(position).then_some((id, record)));
            }
            queued_at.push(next);
            lots.extend(lot);
        }
        let parent = index.checked_sub(1).and_then(Blocks::<T>::get).map_or(BlockHash::NONE, |block| block.hash);
        let header = Header { index, parent, tx_root: merkle_root(&leaves), time: time.unwrap_or_default() };
        let size =
            SealSize { records: costs::count(&leaves), singles: costs::count(&singles), lots: costs::count(&lots) };
        Ok(Draft { header, size, leaves, queued_at, lots, singles })
    }

    /// Returns the weight.
    pub(crate) fn do_seal(
        sealer: T::AccountId,
        index: BlockIndex,
        size: SealSize,
        hashed: Option<Hashed>,
    ) -> Result<Weight, DispatchError> {
        let (count, (start, end)) = (size.records, UnsealedSpan::<T>::get());
        let after = start.saturating_add(count.into());
        ensure!(Self::roles(&sealer).sealer, Error::<T>::NotSealer);
        ensure!(index == BlockCount::<T>::get(), Error::<T>::StaleSeal);
        ensure!(count <= T::Limits::get().block_records, Error::<T>::BlockTooLarge);
        let required = BlockPolicy::<T>::get().map(|policy| Access { policy, identity: None });
        let given = hashed.as_ref().map(|hashed| &hashed.capsule.access);
        ensure!(given == required.as_ref(), Error::<T>::WrongBlockPolicy);
        ensure!(count > 0 && after <= end, Error::<T>::NothingToSeal);
        ensure!(after == end || Unsealed::<T>::contains_key(after), Error::<T>::SealSplitsLot);

        let Draft { header, size, leaves, queued_at, lots, singles } = Self::draft(index, start, size)?;
        ensure!(size.records == count, Error::<T>::SealTooSmall);
        let (target, weight) = (Target::Block(index), costs::seal::<T>(size, hashed.as_ref()));
        if let Some(hashed) = &hashed {
            Self::verify_hash(hashed, &header.message(0), &sealer)?;
        }
        let origin = hashed.map(|hashed| Self::store_capsule(target, hashed));

        lots.into_iter().for_each(|lot| Self::store_lot(&Lot { block: Some(index), ..lot }));
        singles.into_iter().for_each(|(id, record)| Self::place_in(index, id, record));
        queued_at.into_iter().for_each(Unsealed::<T>::remove);
        UnsealedSpan::<T>::put((after, end));
        Self::store_leaves(index, leaves)?;

        let (chameleon, sealed_at) = (origin.as_ref().map(|origin| origin.hash.clone()), Self::height());
        let hash = BlockHash::new(&header.digest(chameleon.as_ref()));
        Blocks::<T>::insert(index, Block { header, hash, chameleon, sealed_at, version: 0, last_token: None });
        BlockCount::<T>::put(index.saturating_add(1));
        let entry = Self::append(Action::BlockSealed { sealer, header, records: count, origin });
        Versions::<T>::insert(target, 0, entry);
        Self::deposit_event(Event::BlockSealed { block: index, block_hash: hash, records: count });
        Ok(weight)
    }

    fn place_in(block: BlockIndex, id: RecordId, record: Record<T::AccountId>) {
        let record = Record { block: Some(block), ..record };
        Records::<T>::insert(id, &record);
        if record.hash.is_some() {
            Self::file_lock_under(block, id);
        } else {
            Self::count_removal(id, &record, 1);
            Self::reindex_retention(id);
        }
    }
}
