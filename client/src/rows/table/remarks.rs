//! Notices the rows that may be nobody's: units, totals, footers and other headers.

use super::{
    super::{Notice, kind::Kind, notice::Notices, record::Record, text::loose_name},
    column::Column,
    label::{Label, is_total},
};
use std::collections::BTreeSet;

/// The longest unit, in characters.
const UNIT_LENGTH: usize = 12;
/// More lines than this at the end are sparse rows.
const FOOTER_LINES: usize = 5;

pub struct Remarks {
    /// The header's names, loosely spelled.
    names: BTreeSet<String>,
    /// The columns in which a cell such as `email` is an ordinary value.
    holding_labels: BTreeSet<usize>,
    /// How many cells a row usually has filled.
    filled: usize,
    /// The lines since the last ordinary row, each with what it is if no such row follows.
    ending: Vec<(Notice, u64)>,
    has_had_first_cell: bool,
}

impl Remarks {
    pub fn new(header: Option<&Record>, sample: &[Record], notices: &mut Notices) -> Self {
        let rows: Vec<_> = sample.iter().collect();
        if let Some((first, rest)) = rows.split_first().filter(|_| header.is_some())
            && is_units(first, rest)
        {
            notices.add(Notice::Units, first.line);
        }
        let holds_labels = |column: &usize| {
            let count = sample.iter().filter(|row| Label::of(row.cell(*column)) >= Label::Plain).count();
            count > 1 && 3 * count > sample.len()
        };
        let mut counts: Vec<_> = sample.iter().map(Record::count).collect();
        counts.sort_unstable();
        Self {
            names: header.iter().flat_map(|header| header.filled()).map(|(_, name)| loose_name(name)).collect(),
            holding_labels: (0..header.map_or(0, Record::extent)).filter(holds_labels).collect(),
            filled: counts.get(counts.len() / 2).copied().unwrap_or(0),
            ending: Vec::new(),
            has_had_first_cell: true,
        }
    }

    /// Whether a record has mostly names of columns, and no value.
    pub fn is_header(&self, record: &Record) -> bool {
        let count = record.count();
        if count < 2 || record.filled().any(|(_, cell)| Kind::of(cell).is_value()) {
            return false;
        }
        // In the midst of rows, `Nurse,Product Owner` is one of them.
        let is_telling =
            |(_, cell): (usize, &str)| self.names.contains(&loose_name(cell)) || Label::of(cell) == Label::Key;
        if !record.after_gap && !record.filled().any(is_telling) {
            return false;
        }
        let weight = |(column, cell): (usize, &str)| match Label::of(cell) {
            _ if self.holding_labels.contains(&column) => 0,
            _ if self.names.contains(&loose_name(cell)) => 2,
            Label::None => 0,
            _ if Kind::of(cell) == Kind::Flag => 0,
            // Such as `no phone number`, in a column of remarks.
            _ if !record.after_gap && cell.contains(' ') && cell.starts_with(char::is_lowercase) => 0,
            Label::Hint => 1,
            Label::Key if record.after_gap => 3,
            _ => 2,
        };
        3 * record.filled().map(weight).sum::<usize>() > 4 * count
    }

    pub fn note(&mut self, record: &Record, notices: &mut Notices) {
        if record.has_bare_quote {
            notices.add(Notice::BareQuote, record.line);
        }
        let (first, count) = (record.first(), record.count());
        let has_only_numbers = record.filled().skip(1).all(|(_, cell)| Kind::of(cell) == Kind::Number);
        if is_total(first) && (has_only_numbers || count < self.filled || !first.contains(' ')) {
            return notices.add(Notice::Total, record.line);
        }
        let lacks_first_cell = record.cell(0).is_empty() && self.has_had_first_cell;
        let is_sentence =
            first.split_whitespace().count() > 2 || Kind::of(first) == Kind::Code || first.ends_with(':');
        let is_apart = record.after_gap || !self.ending.is_empty();
        let notice = if lacks_first_cell && has_only_numbers && Kind::of(first) == Kind::Number {
            Notice::Total
        } else if 2 * count <= self.filled && (is_apart || count == 1 && is_sentence) {
            Notice::Footer
        } else {
            self.has_had_first_cell = !record.cell(0).is_empty();
            return self.ending.clear();
        };
        self.ending.extend((self.ending.len() <= FOOTER_LINES).then_some((notice, record.line)));
    }

    pub fn finish(self, notices: &mut Notices) {
        if self.ending.len() <= FOOTER_LINES {
            self.ending.into_iter().for_each(|(notice, line)| notices.add(notice, line));
        }
    }
}

/// Whether the first row has only short words above numbers, or only dashes.
fn is_units(first: &Record, rest: &[&Record]) -> bool {
    let is_rule = first.filled().all(|(_, cell)| cell.len() > 2 && cell.chars().all(|mark| "-=:+".contains(mark)));
    let is_unit = |(column, cell): (usize, &str)| {
        let is_above_values = || Column::new(rest, column).mostly(|other| Kind::of(other).is_value());
        cell.starts_with(['(', '[']) && cell.ends_with([')', ']'])
            || cell.chars().count() <= UNIT_LENGTH && !Kind::of(cell).is_value() && is_above_values()
    };
    let is_filler =
        |cell: &str| Kind::of(cell) == Kind::Blank || ["unit", "units"].contains(&&*cell.to_lowercase());
    is_rule || first.filled().any(is_unit) && first.filled().all(|cell| is_unit(cell) || is_filler(cell.1))
}
