//! Which lot each row's content belongs to.
//!
//! The chain stores nothing under the id of a row's first content, since one write for each row would bound an import. So
//! a node keeps this index, and answers for such an id from its lot. The index only says where to look: the block that is
//! asked about has the last word.

use crate::{Author, BlockRef, Chain, ChainError, Lot};
use cdedit_primitives::ledger::{ContentId, ContentInfo, ContentUse, LotHash, Position, RecordId};
use parking_lot::{Mutex, RwLock};
use std::collections::{BTreeSet, HashMap};

#[derive(Default)]
pub(crate) struct RowIndex {
    /// Held while the chain is followed.
    followed: Mutex<Followed>,
    table: RwLock<Table>,
}

#[derive(Default)]
struct Followed {
    /// Every lot below this record is final, and in the table.
    settled: RecordId,
    /// The last block whose other lots were put in.
    last: Option<BlockRef>,
}

#[derive(Default)]
struct Table {
    /// Each id's list, and its position there.
    rows: HashMap<ContentId, (u32, u16)>,
    lists: Vec<List>,
    numbers: HashMap<LotHash, u32>,
}

/// The ids of one lot. Two forks can give one author different lists, which may overlap.
struct List {
    author: Author,
    hash: LotHash,
    is_final: bool,
}

impl Table {
    /// A list that is final takes its ids over from any other.
    fn add(&mut self, lot: &Lot, ids: Vec<ContentId>, is_final: bool) {
        let number = *self.numbers.entry(lot.contents).or_insert_with(|| {
            self.lists.push(List { author: lot.author, hash: lot.contents, is_final });
            self.lists.len() as u32 - 1
        });
        self.lists[number as usize].is_final |= is_final;
        for (position, id) in (0..).zip(ids) {
            let row = self.rows.entry(id).or_insert((number, position));
            if is_final {
                *row = (number, position);
            }
        }
    }

    fn find(&self, id: &ContentId) -> Option<(&List, Position)> {
        self.rows.get(id).map(|(list, position)| (&self.lists[*list as usize], Position::from(*position)))
    }
}

/// What a block knows of a row's first content.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    /// Its lot's first record.
    pub lot: RecordId,
    pub info: ContentInfo,
}

impl RowIndex {
    /// The author of the lot that has this id, on any fork that was followed.
    pub fn author_of(&self, id: &ContentId) -> Option<Author> {
        self.table.read().find(id).map(|(list, _)| list.author)
    }

    /// Whether a final lot has this id, live or dead.
    pub fn is_final(&self, id: &ContentId) -> bool {
        self.table.read().find(id).is_some_and(|(list, _)| list.is_final)
    }

    /// Puts in the lots that the block `at` has.
    pub fn follow(&self, chain: &dyn Chain, at: BlockRef, is_final: bool) -> Result<(), ChainError> {
        let mut followed = self.followed.lock();
        if !is_final && followed.last == Some(at) {
            return Ok(());
        }
        let mut from = followed.settled;
        while let lots @ [.., last] = &chain.lots(at, from)?[..] {
            for lot in lots {
                if is_final || !self.table.read().numbers.contains_key(&lot.contents) {
                    let ids = chain.lot_contents(at, lot.first)?;
                    self.table.write().add(lot, ids, is_final);
                }
                followed.settled = if is_final { lot.end() } else { followed.settled };
            }
            from = last.end();
        }
        followed.last = if is_final { followed.last } else { Some(at) };
        Ok(())
    }

    /// Each of the ids that is a row's first content in the block `at`.
    pub fn look_up(
        &self,
        chain: &dyn Chain,
        at: BlockRef,
        ids: &[ContentId],
    ) -> Result<Vec<Option<Row>>, ChainError> {
        self.follow(chain, at, false)?;
        let table = self.table.read();
        let hints = Vec::from_iter(
            ids.iter().map(|id| table.find(id).map(|(it, position)| (it.author, it.hash, position))),
        );
        drop(table);
        let authors = Vec::from_iter(BTreeSet::from_iter(hints.iter().flatten().map(|(author, ..)| *author)));
        let lots = if authors.is_empty() { Vec::new() } else { chain.lots_of_authors(at, &authors)? };
        let mut other_lists = HashMap::new();
        let mut rows = Vec::with_capacity(ids.len());
        for (id, hint) in ids.iter().zip(hints) {
            let lot = hint.and_then(|(author, ..)| lots.get(authors.binary_search(&author).ok()?)?.as_ref());
            let position = match lot.zip(hint) {
                None => None,
                Some((lot, (_, hash, position))) if hash == lot.contents => Some(position),
                Some((lot, _)) => {
                    if let std::collections::hash_map::Entry::Vacant(unread) = other_lists.entry(lot.first) {
                        unread.insert(chain.lot_contents(at, lot.first)?);
                    }
                    other_lists[&lot.first]
                        .iter()
                        .position(|other| other == id)
                        .map(|position| position as Position)
                }
            };
            rows.push(lot.zip(position).map(|(lot, position)| {
                let usage = ContentUse::Record { record: lot.record(position), version: 0 };
                Row { lot: lot.first, info: ContentInfo { live: !lot.ended.contains(position), usage } }
            }));
        }
        Ok(rows)
    }
}
