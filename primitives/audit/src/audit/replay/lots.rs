//! Lots, and the erasure of their rows together.
//!
//! A row is built from its lot until an entry names it on its own, so that a million of them fit in memory.

use super::*;
use crate::audit::checks::Change;
use cdedit_crypto::pch::Digest;

pub(super) struct ReplayedLot<A> {
    /// What its rows have in common. The version and the state are each row's own.
    pub shared: ReplayedRecord<A>,
    pub readers: Option<Policy>,
    first: RecordId,
    count: u32,
    digest: Option<Digest>,
    /// The number of its first row's content.
    contents: usize,
    /// The rows that were erased together, and those of them that were due.
    erased: Positions,
    erased_when_due: Positions,
}

impl<A: Encode + Clone + PartialEq> Replay<A> {
    pub(super) fn submit_lot<C: Curve>(&mut self, lot: &SubmittedLot<A>, author: Option<A>) -> Checked {
        let &SubmittedLot { first, ref owner, ref contents, ref readers, until, .. } = lot;
        self.require_role(owner, "owner", |roles| roles.owner)?;
        let author = author.filter(|_| !contents.is_empty()).ok_or(ReplayError::Lot(first))?;
        require(self.lot_authors.insert(author.encode()), ReplayError::Lot(first))?;
        self.within_limit("rows in a lot", contents.len(), |limits| limits.block_records)?;
        require(readers.iter().all(|readers| self.fits_as_readers(readers)), ReplayError::Readers(first))?;
        let hash = self.check_new_hash::<C>(Target::Record(first), lot.origin.as_deref(), &lot.message(), owner)?;
        self.take_ids(first, contents.len())?;

        let (digest, (erased, erased_when_due)) = (hash.as_deref().map(ChameleonHash::digest), Default::default());
        let shared = ReplayedRecord::new(owner.clone(), hash, RecordState::Erased, self.height());
        let lot = ReplayedLot {
            shared: ReplayedRecord { retain_until: until, ..shared },
            readers: readers.clone(),
            first,
            count: contents.len() as u32,
            digest,
            contents: self.contents.register(first, contents, author).map_err(ReplayError::ContentReused)?,
            erased,
            erased_when_due,
        };
        self.lots.insert(first, lot);
        self.unsealed.push_back((first..self.record_count, self.clock.1));
        Ok(())
    }

    pub(super) fn erase_rows<C: Curve>(&mut self, rows: &Rows, warrant: &EditAuthorization<A>) -> Checked {
        let lot = self.editable_lot(rows)?;
        let (contents, erased) = (lot.contents, lot.erased);
        let is_due = lot.shared.retain_until.is_some_and(|until| until <= self.clock.1);
        let change = Change::rows(rows, self.tokens.get(&warrant.token).map(|held| &held.token));
        self.authorize::<C>(Target::Record(rows.lot), 0, warrant, change)?;
        let first = Vec::from_iter(rows.records().take(1));
        self.record_token_use(warrant, &first, false, is_due)?;

        let heeds_blocks = self.has_authority_log() && !self.is_erasure_only(warrant.token);
        let block = self.record(rows.lot)?.block.filter(|_| heeds_blocks && !first.is_empty());
        let locked = block.map(Target::Block).into_iter().chain(rows.records().map(Target::Record));
        if let Some(by) = locked.filter_map(|target| self.live_lock(target)).map(|token| token.id).next() {
            return Err(ReplayError::Locked { token: warrant.token, by });
        }
        for (position, id) in rows.positions.iter().zip(rows.records()) {
            require(!self.is_held(id), ReplayError::Held(id))?;
            require(!erased.contains(position) && !self.records.contains_key(&id), ReplayError::Touched(id))?;
            self.contents.end(contents + position as usize);
        }
        self.lots.entry(rows.lot).and_modify(|lot| {
            lot.erased = lot.erased | rows.positions;
            if is_due {
                lot.erased_when_due = lot.erased_when_due | rows.positions;
            }
        });
        // `authorize` has counted one.
        self.edits = self.edits + u64::from(rows.positions.len()) - 1;
        Ok(())
    }

    /// The mutable lot that has all of these rows.
    pub(super) fn editable_lot(&self, rows: &Rows) -> Checked<&ReplayedLot<A>> {
        let has_them =
            |lot: &&ReplayedLot<A>| lot.digest.is_some() && rows.positions.is_subset(&Positions::below(lot.count));
        self.lots.get(&rows.lot).filter(has_them).ok_or(ReplayError::NotEditable(Target::Record(rows.lot)))
    }

    /// The lot of which this record is a row, and its position there.
    pub(super) fn row(&self, id: RecordId) -> Option<(&ReplayedLot<A>, Position)> {
        let (first, lot) = self.lots.range(..=id).next_back()?;
        Some((lot, Position::try_from(id - first).ok().filter(|position| *position < lot.count)?))
    }

    /// A row as its lot tells it.
    pub(super) fn record_of_row(&self, id: RecordId) -> Option<ReplayedRecord<A>> {
        let (lot, position) = self.row(id)?;
        let (version, state) = match lot.erased.contains(position) {
            true => (1, RecordState::Erased),
            false => (0, RecordState::Live(self.contents.id(lot.contents + position as usize))),
        };
        let erased_on_request = lot.erased_when_due.contains(position);
        Some(ReplayedRecord { version, state, erased_on_request, ..lot.shared.clone() })
    }

    pub(super) fn digest_of_row(&self, id: RecordId) -> Option<Digest> {
        let (lot, position) = self.row(id)?;
        Some(row_digest(lot.digest.as_ref(), position, self.contents.id(lot.contents + position as usize)))
    }

    /// The target under which this one's capsule is filed: the first record of its lot, or else itself.
    pub(super) fn filed_under(&self, target: Target) -> Target {
        let Target::Record(id) = target else { return target };
        self.row(id).map_or(target, |(lot, _)| Target::Record(lot.first))
    }
}
