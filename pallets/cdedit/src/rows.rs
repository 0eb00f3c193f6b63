//! The rows of lots, as records.
//!
//! A row is built from its lot whenever it is read. A call that changes one row first *writes it out*: it stores the row
//! as a single record, to which all other rules then apply unchanged. The lot goes on telling what can never change: the
//! capsule, the readers, the first versions, and whether the first content is live.

use crate::*;
use cdedit_primitives::pch::ChameleonHash;

/// How many content ids are stored together. Reading one row reads 4 KiB of them.
const PAGE_ROWS: u32 = 128;

pub type ContentPage = BoundedVec<ContentId, ConstU32<PAGE_ROWS>>;

/// One row of a lot.
pub(crate) struct Row<'a, A> {
    pub lot: &'a Lot<A>,
    pub position: Position,
}

impl<A: Clone> Row<'_, A> {
    /// Whether its first content is dead. Unless it is written out, it was then erased together with others.
    pub fn is_ended(&self) -> bool {
        self.lot.ended.contains(self.position)
    }

    /// Its retention time, if it was erased together with others for being due.
    pub fn erased_for(&self) -> Option<Moment> {
        self.lot.retain_until.filter(|_| self.lot.erased_when_due.contains(self.position))
    }

    /// `digest` is the lot's, and `content` the row's first.
    fn record(&self, digest: Option<&Digest>, content: ContentId) -> Record<A> {
        let (lot, count) = (self.lot, Balance::from(self.lot.count));
        let remainder = if self.position == 0 { lot.deposit.checked_rem(count) } else { None };
        Record {
            owner: lot.owner.clone(),
            digest: row_digest(digest, self.position, content),
            hash: lot.hash.clone(),
            version: self.is_ended().into(),
            state: if self.is_ended() { RecordState::Erased } else { RecordState::Live(content) },
            block: lot.block,
            time: lot.made.time,
            deposit: lot.deposit.checked_div(count).unwrap_or(0).saturating_add(remainder.unwrap_or(0)),
        }
    }
}

/// Reads records, and keeps what the next row of the same lot needs. Nothing may be written while it is in use.
pub(crate) struct Reader<T: Config> {
    /// The lot that was last read, with its digest.
    lot: Option<(Lot<T::AccountId>, Option<Digest>)>,
    /// Records that are known to be in no lot.
    gap: core::ops::Range<RecordId>,
    /// The content ids that were last read, with the first of their records.
    page: Option<(RecordId, ContentPage)>,
}

impl<T: Config> Reader<T> {
    pub fn new() -> Self {
        Self { lot: None, gap: 0..0, page: None }
    }

    /// The record as a row, written out or not.
    pub fn row(&mut self, id: RecordId) -> Option<Row<'_, T::AccountId>> {
        if !self.gap.contains(&id) && self.lot.as_ref().and_then(|(lot, _)| lot.position(id)).is_none() {
            let next = Pallet::<T>::lots_from(id).next();
            self.gap = id..next.as_ref().map_or(RecordId::MAX, |lot| lot.first);
            self.lot =
                next.map(|lot| (lot.hash.as_ref().map(ChameleonHash::digest), lot)).map(|(it, lot)| (lot, it));
        }
        let (lot, _) = self.lot.as_ref()?;
        Some(Row { lot, position: lot.position(id)? })
    }

    /// The record as a row, if only its lot tells of it.
    pub fn unwritten_row(&mut self, id: RecordId) -> Option<Row<'_, T::AccountId>> {
        self.row(id).filter(|row| !row.lot.written_out.contains(row.position))
    }

    /// The content that a row was submitted with.
    pub fn first_content(&mut self, id: RecordId) -> Option<ContentId> {
        let within = self.row(id)?.position % PAGE_ROWS;
        let start = id.saturating_sub(within.into());
        if self.page.as_ref().is_none_or(|(read, _)| *read != start) {
            self.page = Some((start, RowContents::<T>::get(start)?));
        }
        self.page.as_ref()?.1.get(within as usize).copied()
    }

    pub fn record(&mut self, id: RecordId) -> Option<Record<T::AccountId>> {
        let Some(Row { position, .. }) = self.unwritten_row(id) else { return Records::<T>::get(id) };
        let (content, (lot, digest)) = (self.first_content(id)?, self.lot.as_ref()?);
        Some(Row { lot, position }.record(digest.as_ref(), content))
    }

    /// The record under which this one's capsule and readers are filed: the first of its lot, or else itself.
    pub fn filed_under(&mut self, id: RecordId) -> RecordId {
        self.row(id).map_or(id, |row| row.lot.first)
    }

    /// The history entry that made this version of a record.
    pub fn version(&mut self, id: RecordId, version: Version) -> Option<EntryIndex> {
        Versions::<T>::get(Target::Record(id), version).or_else(|| match (self.row(id)?, version) {
            (row, 0) => Some(row.lot.entry),
            (Row { lot, position }, 1) => {
                RowErasures::<T>::get(lot.first).get(position as usize).copied().filter(|entry| *entry > 0)
            }
            _ => None,
        })
    }
}

impl<T: Config> Pallet<T> {
    /// One record, single or a row.
    pub(crate) fn record(id: RecordId) -> Option<Record<T::AccountId>> {
        Records::<T>::get(id).or_else(|| Reader::<T>::new().record(id))
    }

    pub(crate) fn store_row_contents(first: RecordId, ids: &[ContentId]) {
        for (start, page) in (first..).step_by(PAGE_ROWS as usize).zip(ids.chunks(PAGE_ROWS as usize)) {
            RowContents::<T>::insert(start, ContentPage::truncate_from(page.into()));
        }
    }

    /// Stores a row as a single record, unless it is one. Returns the weight of all that a call may do because the record
    /// is a row, or that of finding that it is none.
    pub(crate) fn write_out(id: RecordId) -> Weight {
        let mut reader = Reader::<T>::new();
        let Some(row) = reader.row(id) else { return T::WeightInfo::find_lot() };
        let (mut lot, position, is_erased_when_due) = (row.lot.clone(), row.position, row.erased_for().is_some());
        if lot.written_out.contains(position) {
            return costs::written_row::<T>();
        }
        Records::<T>::set(id, reader.record(id));
        if lot.retain_until.is_some() {
            RetainUntil::<T>::set(id, lot.retain_until);
            Self::reindex_retention(id);
        }
        if is_erased_when_due {
            ErasedWhenDue::<T>::insert(id, ());
        }
        lot.written_out.insert(position);
        Self::store_lot(&lot);
        T::WeightInfo::write_out_row()
    }

    pub(crate) fn write_out_each(ids: impl IntoIterator<Item = RecordId>) -> Weight {
        ids.into_iter().map(Self::write_out).fold(Weight::zero(), Weight::saturating_add)
    }

    /// Marks the content that a row was submitted with as dead.
    pub(crate) fn end_first_content(id: RecordId) {
        let Some(mut lot) = Self::lot_of(id) else { return };
        lot.ended = lot.ended | lot.position(id).into_iter().collect();
        Lots::<T>::insert(LotKey::from(lots::last_of(&lot)), lot);
    }
}
