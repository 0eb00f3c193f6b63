//! Every content id of a ledger, in about 60 bytes each.

use alloc::vec::Vec;
use cdedit_ledger::types::{ContentId, RecordId};
use foldhash::fast::RandomState;
use indexmap::IndexSet;

/// Content ids, numbered from 0 as they are registered. Those that are registered together share a `T`.
pub struct ContentTable<T> {
    ids: IndexSet<ContentId, RandomState>,
    is_live: Vec<bool>,
    /// For the ids that were registered together: the number and the record of the first.
    runs: Vec<(usize, RecordId, T)>,
}

impl<T> Default for ContentTable<T> {
    fn default() -> Self {
        Self { ids: IndexSet::default(), is_live: Vec::new(), runs: Vec::new() }
    }
}

impl<T> ContentTable<T> {
    /// Adds live contents for the records from `first` on, and returns the first one's number. Stops at an id that it has
    /// already, which is the error.
    pub fn register(&mut self, first: RecordId, ids: &[ContentId], shared: T) -> Result<usize, ContentId> {
        let start = self.ids.len();
        self.runs.push((start, first, shared));
        for id in ids {
            if !self.ids.insert(*id) {
                return Err(*id);
            }
            self.is_live.push(true);
        }
        Ok(start)
    }

    /// How many ids it has.
    pub fn count(&self) -> usize {
        self.ids.len()
    }

    /// The number of an id, live or dead.
    pub fn number(&self, id: &ContentId) -> Option<usize> {
        self.ids.get_index_of(id)
    }

    /// The same, and quicker where it is the `likely` one.
    pub fn number_near(&self, id: &ContentId, likely: usize) -> Option<usize> {
        if self.ids.get_index(likely) == Some(id) { Some(likely) } else { self.number(id) }
    }

    /// The id that has this number.
    pub fn id(&self, number: usize) -> ContentId {
        self.ids[number]
    }

    /// Whether that content is live.
    pub fn is_live(&self, number: usize) -> bool {
        self.is_live[number]
    }

    /// Its record, and what it was registered with.
    pub fn source(&self, number: usize) -> (RecordId, &T) {
        let (start, first, shared) = &self.runs[self.runs.partition_point(|(start, ..)| *start <= number) - 1];
        (first.saturating_add((number - start) as u64), shared)
    }

    /// Marks it as dead.
    pub fn end(&mut self, number: usize) {
        self.is_live[number] = false;
    }

    /// The same by its id, if there is one.
    pub fn end_id(&mut self, id: Option<ContentId>) {
        id.and_then(|id| self.number(&id)).into_iter().for_each(|number| self.end(number));
    }

    /// The numbers of the live contents, in order.
    pub fn live(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.count()).filter(|number| self.is_live(*number))
    }
}

#[test]
fn ids_keep_their_numbers_and_none_is_taken_twice() {
    let id = |last| ContentId(core::array::from_fn(|nth| if nth == 31 { last } else { 7 }));
    let mut table = ContentTable::default();
    assert_eq!((table.register(5, &[id(0), id(1)], 'a'), table.register(2, &[id(0)], 'b')), (Ok(0), Err(id(0))));
    assert_eq!(table.register(9, &[id(2)], 'c'), Ok(2));
    table.end_id(Some(id(1)));
    assert_eq!([0, 1, 2, 3].map(|last| table.number(&id(last))), [Some(0), Some(1), Some(2), None]);
    assert_eq!([1, 2, 9].map(|likely| table.number_near(&id(1), likely)), [Some(1); 3]);
    assert_eq!(
        (table.source(1), table.source(2), Vec::from_iter(table.live())),
        ((6, &'a'), (9, &'c'), vec![0, 2])
    );
}
