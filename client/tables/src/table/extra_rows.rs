//! Notices the rows that may be no data: units, totals, footers and other headers.

use super::{
    common_names::{self, Match},
    usual_count,
};
use crate::{LineNotice, kind::Kind, names::loose_name, notice::LineNotices, raw_row::RawRow};
use std::collections::BTreeSet;

/// The longest unit, in characters.
const UNIT_LENGTH: usize = 12;
/// More sparse lines than this at the end are rows, and no footer.
const FOOTER_LINES: usize = 5;
/// How a row of totals begins.
const TOTALS: &str = "\
    total totals subtotal sum average summe gesamt gesamtsumme insgesamt zwischensumme totale totaal totalt totaux \
    somme suma summa razem celkem összesen yhteensä toplam итого всего σύνολο 合計 合计 总计 합계";

pub struct ExtraRows {
    /// The header's names, loosely spelled.
    names: BTreeSet<String>,
    /// Whether the rows start with words such as `Customer`, which then say nothing of a header.
    rows_start_with_names: bool,
    /// How many cells a row usually has filled.
    filled: usize,
    /// The lines since the last ordinary row, each with what it is if no such row follows.
    ending: Vec<(LineNotice, u64)>,
    has_had_first_cell: bool,
}

impl ExtraRows {
    pub fn new(header: Option<&RawRow>, sample: &[RawRow], notices: &mut LineNotices) -> Self {
        if let Some((first, rest)) = sample.split_first().filter(|_| header.is_some())
            && is_units(first, rest)
        {
            notices.add(LineNotice::Units, first.line);
        }
        Self {
            names: header.iter().flat_map(|header| header.filled()).map(|(_, name)| loose_name(name)).collect(),
            rows_start_with_names: sample.iter().any(|row| !row.after_gap && common_names::contains(row.first())),
            filled: usual_count(sample),
            ending: Vec::new(),
            has_had_first_cell: true,
        }
    }

    /// Whether a row has no value, and has the header's names in other places, or common names of columns.
    pub fn is_header(&self, row: &RawRow) -> bool {
        let (cells, count) = (|| row.filled().map(|(_, cell)| cell), row.count());
        if count < 2 || cells().any(|cell| Kind::of(cell).is_value()) {
            return false;
        }
        let own = cells().filter(|cell| self.names.contains(&loose_name(cell))).count();
        // An empty line makes another table likely, so that the first name is enough.
        let has_common_names = match row.after_gap && !self.rows_start_with_names {
            true => common_names::contains(row.first()),
            false => {
                cells().all(common_names::contains)
                    && cells().any(|it| common_names::find(it) == Some(Match::Clear))
            }
        };
        2 * own > count || has_common_names
    }

    pub fn note(&mut self, row: &RawRow, notices: &mut LineNotices) {
        let (first, count) = (row.first(), row.count());
        let has_only_numbers = row.filled().skip(1).all(|(_, cell)| Kind::of(cell) == Kind::Number);
        if is_total(first) && (has_only_numbers || count < self.filled || !first.contains(' ')) {
            return notices.add(LineNotice::Total, row.line);
        }
        let lacks_first_cell = row.cell(0).is_empty() && self.has_had_first_cell;
        let is_sentence =
            first.split_whitespace().count() > 2 || Kind::of(first) == Kind::Code || first.ends_with(':');
        let is_apart = row.after_gap || !self.ending.is_empty();
        let notice = if lacks_first_cell && has_only_numbers && Kind::of(first) == Kind::Number {
            LineNotice::Total
        } else if 2 * count <= self.filled && (is_apart || count == 1 && is_sentence) {
            LineNotice::Footer
        } else {
            self.has_had_first_cell = !row.cell(0).is_empty();
            return self.ending.clear();
        };
        self.ending.extend((self.ending.len() <= FOOTER_LINES).then_some((notice, row.line)));
    }

    pub fn finish(self, notices: &mut LineNotices) {
        if self.ending.len() <= FOOTER_LINES {
            self.ending.into_iter().for_each(|(notice, line)| notices.add(notice, line));
        }
    }
}

fn is_total(cell: &str) -> bool {
    let words = cell.split(|it: char| !it.is_alphabetic()).filter(|word| !word.is_empty());
    !cell.contains('@') && words.take(2).map(str::to_lowercase).any(|word| TOTALS.split(' ').any(|it| it == word))
}

/// Whether the first row has only short words above values, or only dashes.
fn is_units(first: &RawRow, rest: &[RawRow]) -> bool {
    let is_rule = first.filled().all(|(_, cell)| cell.len() > 2 && cell.chars().all(|mark| "-=:+".contains(mark)));
    let is_unit = |(column, cell): (usize, &str)| {
        let values = rest.iter().filter(|row| Kind::of(row.cell(column)).is_value()).count();
        cell.starts_with(['(', '[']) && cell.ends_with([')', ']'])
            || cell.chars().count() <= UNIT_LENGTH && !Kind::of(cell).is_value() && 2 * values >= rest.len().max(1)
    };
    let is_filler =
        |cell: &str| Kind::of(cell) == Kind::Blank || ["unit", "units"].contains(&&*cell.to_lowercase());
    is_rule || first.filled().any(is_unit) && first.filled().all(|cell| is_unit(cell) || is_filler(cell.1))
}
