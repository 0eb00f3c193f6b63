//! Sorts an import's rows into lots, and what makes no lot into batches of single records.

use super::input::{Checked, Terms};
use crate::workflows::LEAST_LOT_ROWS;
use cdedit_primitives::{
    ledger::{BatchLoad, Limits},
    rpc::BUNDLE_BYTES,
};
use std::{collections::HashMap, sync::Arc};

/// A batch of single records ends once it has this much content.
const BATCH_BYTES: usize = 1 << 20;
/// The most memory that rows take while they wait for more with their terms.
const WAITING_BYTES: usize = 32 << 20;
/// About what a row takes beside its content: in a request, with its envelope; and while it waits.
const ROW_BYTES: usize = 96;
/// About what each name among the readers adds to a row's share of a request, and the rest of a capsule.
const CAPSULE_BYTES: (usize, usize) = (18, 64);
/// About what the terms of a group take in memory.
const GROUP_BYTES: usize = 1024;

/// Rows that go in one call, in the file's order.
pub(super) struct Batch {
    pub rows: Vec<NewRow>,
    pub is_lot: bool,
}

pub(super) struct NewRow {
    /// Its place in the file, from 0.
    pub position: usize,
    pub json: String,
    pub terms: Arc<Terms>,
}

#[derive(Default)]
struct Group {
    rows: Vec<NewRow>,
    bytes: usize,
}

pub(super) struct Batcher {
    limits: Limits,
    makes_lots: bool,
    /// The rows that wait for more with their terms, and about how much memory they take.
    groups: HashMap<Arc<Terms>, Group>,
    waiting_bytes: usize,
    singles: Group,
    load: BatchLoad,
    ready: Vec<Batch>,
}

impl Batcher {
    pub fn new(limits: Limits, makes_lots: bool) -> Self {
        let (groups, waiting_bytes, singles, load, ready) = Default::default();
        Self { limits, makes_lots, groups, waiting_bytes, singles, load, ready }
    }

    /// Takes the next row, and returns the batches that are complete.
    pub fn push(&mut self, Checked { position, row, terms }: Checked) -> Vec<Batch> {
        let row = NewRow { position, json: row.json, terms };
        if self.makes_lots {
            self.add_to_group(row)
        } else {
            self.add_single(row)
        }
        std::mem::take(&mut self.ready)
    }

    /// The batches of all rows that are left.
    pub fn finish(mut self) -> Vec<Batch> {
        self.end_groups();
        self.end_singles();
        self.ready
    }

    /// A lot ends once it fills a ledger block, or one request to the node.
    fn add_to_group(&mut self, mut row: NewRow) {
        let capsule = row.terms.readers.as_ref().map(|it| it.leaves() as usize * CAPSULE_BYTES.0 + CAPSULE_BYTES.1);
        let bytes = row.json.len() + ROW_BYTES + capsule.unwrap_or(0);
        if self.groups.get(&row.terms).is_some_and(|group| group.bytes + bytes > BUNDLE_BYTES) {
            self.end_group(&row.terms);
        }
        let group = self.groups.entry(row.terms.clone()).or_default();
        match group.rows.first() {
            Some(first) => row.terms = first.terms.clone(),
            None => self.waiting_bytes += GROUP_BYTES,
        }
        let terms = row.terms.clone();
        group.rows.push(row);
        (group.bytes, self.waiting_bytes) = (group.bytes + bytes, self.waiting_bytes + bytes);
        if group.rows.len() == self.limits.block_records as usize || group.bytes > BUNDLE_BYTES {
            self.end_group(&terms);
        } else if self.waiting_bytes > WAITING_BYTES {
            self.end_groups();
        }
    }

    fn end_group(&mut self, terms: &Terms) {
        let Some(Group { rows, bytes }) = self.groups.remove(terms) else { return };
        self.waiting_bytes -= bytes + GROUP_BYTES;
        self.end_each(vec![rows]);
    }

    fn end_groups(&mut self) {
        let groups = self.groups.drain().map(|(_, group)| group.rows).collect();
        self.waiting_bytes = 0;
        self.end_each(groups);
    }

    fn end_each(&mut self, mut groups: Vec<Vec<NewRow>>) {
        groups.sort_by_key(|rows| rows[0].position);
        let (lots, small): (Vec<_>, Vec<_>) = groups.into_iter().partition(|rows| rows.len() >= LEAST_LOT_ROWS);
        for rows in lots {
            // Earlier rows get the lower ids, as far as their terms allow.
            self.end_singles();
            self.ready.push(Batch { rows, is_lot: true });
        }
        let mut singles = Vec::from_iter(small.into_iter().flatten());
        singles.sort_by_key(|row| row.position);
        singles.into_iter().for_each(|row| self.add_single(row));
    }

    fn add_single(&mut self, row: NewRow) {
        let with = |load: BatchLoad| load.and(row.terms.access.as_ref(), row.terms.readers.as_ref());
        if !with(self.load).fits(&self.limits) {
            self.end_singles();
        }
        (self.load, self.singles.bytes) = (with(self.load), self.singles.bytes + row.json.len());
        self.singles.rows.push(row);
        if self.singles.bytes >= BATCH_BYTES {
            self.end_singles();
        }
    }

    fn end_singles(&mut self) {
        let Group { rows, .. } = std::mem::take(&mut self.singles);
        self.load = BatchLoad::default();
        self.ready.extend((!rows.is_empty()).then_some(Batch { rows, is_lot: false }));
    }
}
