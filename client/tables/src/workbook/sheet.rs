//! A sheet's cells as text, whichever format they came from.

use super::{check_bytes, check_cells};
use crate::{Assumptions, LineNotice, ReadError, raw_row::RawRow};
use std::{
    collections::BTreeMap,
    ops::{Range, RangeInclusive},
};

/// A row and a column, both from 0.
pub type Position = (u64, u64);

/// What a cell shows.
pub enum CellText {
    Text(String),
    /// Text that its owner should be told about.
    Noted(String, LineNotice),
    /// Why that cannot be known, and what to do.
    Unknown(&'static str),
}

pub const NO_RESULT: &str = "has a formula whose result is not saved, or is out of date. Open the workbook in a \
                             spreadsheet program, have it recalculate all, and save it again";

/// What the sheet's XML says and calamine does not.
#[derive(Default)]
pub struct Layout {
    pub hidden_rows: Vec<Range<u64>>,
    pub hidden_columns: Vec<Range<u64>>,
    /// The first cell of each merged range, and the last row that it covers.
    pub merged: Vec<(Position, u64)>,
}

#[derive(Default)]
pub struct Sheet {
    rows: BTreeMap<u64, BTreeMap<u64, CellText>>,
    layout: Layout,
    cells: u64,
    bytes: u64,
}

impl CellText {
    fn text(&self) -> &str {
        match self {
            Self::Text(text) | Self::Noted(text, _) => text,
            Self::Unknown(_) => "",
        }
    }
}

impl Sheet {
    pub fn new(layout: Layout) -> Self {
        Self { layout, ..Self::default() }
    }

    pub fn set(&mut self, (row, column): Position, shown: CellText) -> Result<(), ReadError> {
        (self.cells, self.bytes) = (self.cells + 1, self.bytes + shown.text().len() as u64);
        check_cells(self.cells).and(check_bytes(self.bytes))?;
        let shown = match shown {
            CellText::Text(text) if text.trim().is_empty() => return Ok(()),
            CellText::Text(text) => CellText::Text(text.trim().replace("\r\n", "\n").replace('\r', "\n")),
            other => other,
        };
        self.rows.entry(row).or_default().insert(column, shown);
        Ok(())
    }

    /// The rows on these lines, all as wide as the widest.
    pub fn rows(
        mut self,
        lines: RangeInclusive<u64>,
        assumed: &mut Assumptions,
    ) -> Result<impl Iterator<Item = RawRow> + use<>, ReadError> {
        self.fill_merged()?;
        self.rows.retain(|row, _| lines.contains(&(row + 1)));
        let width =
            self.rows.values().filter_map(|cells| cells.keys().next_back()).max().map_or(0, |last| last + 1);
        check_cells(width.saturating_mul(self.rows.len() as u64))?;
        self.report(width, assumed)?;

        let mut next_row = 0;
        Ok(self.rows.into_iter().map(move |(row, shown)| {
            let cells = (0..width).map(|column| shown.get(&column).map_or("", CellText::text).into()).collect();
            let after_gap = row > std::mem::replace(&mut next_row, row + 1);
            RawRow { line: row + 1, cells, after_gap, has_bare_quote: false }
        }))
    }

    /// Gives a merged cell's value to each row that it stands beside.
    fn fill_merged(&mut self) -> Result<(), ReadError> {
        for ((top, column), bottom) in std::mem::take(&mut self.layout.merged) {
            let Some(first) = self.rows.get(&top).and_then(|cells| cells.get(&column)).filter(|_| bottom > top)
            else {
                continue;
            };
            let text = first.text().to_owned();
            self.bytes += text.len() as u64;
            check_bytes(self.bytes)?;
            for (_, cells) in self.rows.range_mut(top + 1..=bottom) {
                (self.cells, self.bytes) = (self.cells + 1, self.bytes + text.len() as u64);
                check_cells(self.cells).and(check_bytes(self.bytes))?;
                cells.entry(column).or_insert_with(|| CellText::Noted(text.clone(), LineNotice::Merged));
            }
        }
        Ok(())
    }

    fn report(&mut self, width: u64, assumed: &mut Assumptions) -> Result<(), ReadError> {
        let mut is_filled = vec![false; width as usize];
        let mut is_hidden = ascending_test(&mut self.layout.hidden_rows);
        for (row, cells) in &self.rows {
            if is_hidden(*row) {
                assumed.lines.add(LineNotice::Hidden, row + 1);
            }
            for (column, shown) in cells {
                is_filled[*column as usize] = true;
                match shown {
                    CellText::Text(_) => {}
                    CellText::Noted(_, notice) => assumed.lines.add(*notice, row + 1),
                    CellText::Unknown(cause) => {
                        return Err(ReadError::UnreadableCell { line: row + 1, column: letters(*column), cause });
                    }
                }
            }
        }
        let mut is_hidden = ascending_test(&mut self.layout.hidden_columns);
        let hidden = (0..width).filter(|column| is_filled[*column as usize] && is_hidden(*column));
        assumed.hidden_columns = hidden.map(letters).collect();
        Ok(())
    }
}

/// Tells whether each of an ascending series of numbers is in any of the ranges.
fn ascending_test(ranges: &mut [Range<u64>]) -> impl FnMut(u64) -> bool {
    ranges.sort_unstable_by_key(|range| range.start);
    let mut ranges = ranges.iter().peekable();
    move |number| {
        while ranges.next_if(|range| range.end <= number).is_some() {}
        ranges.peek().is_some_and(|range| range.contains(&number))
    }
}

/// `A` for column 0, `AA` for 26.
fn letters(column: u64) -> String {
    let before = if column < 26 { String::new() } else { letters(column / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}
