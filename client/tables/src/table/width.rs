//! Holds each row to the table's number of cells, since one more or less shifts the rest.

use super::columns::Columns;
use crate::{ReadError, ReadOptions, raw_row::RawRow};

pub struct Width {
    /// How many cells have a name, or stand before one that has.
    named: usize,
    /// How many may be filled.
    room: usize,
    /// How many each row has. That is more than `named` where the rows end with a delimiter.
    usual: usize,
    /// The line of the header that has the names.
    header: Option<u64>,
    has_given_names: bool,
    is_ragged: bool,
}

impl Width {
    pub fn new(
        header: Option<&RawRow>,
        columns: &Columns,
        rows: &[RawRow],
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        let (named, header) = (columns.extent(), header.filter(|_| options.columns.is_none()));
        let has_given_names = options.columns.as_ref().is_some_and(|names| !names.is_empty());
        let rows: Vec<_> = rows.iter().filter(|row| named == 1 || !is_comment(row)).collect();
        let widths = || rows.iter().map(|row| row.cells.len());
        let commonest = widths().rev().max_by_key(|width| widths().filter(|other| other == width).count());
        let commonest = commonest.unwrap_or(named);
        let (named, room) = match header {
            Some(header) => (named, header.cells.len()),
            None if has_given_names => (named, named),
            None => (named.min(commonest), commonest),
        };
        let usual = if commonest < named || widths().any(|width| width == room) { room } else { commonest };

        // Even if each row only ends with a delimiter, the header may lack a name, so that the others are shifted.
        if let Some(header) = header.filter(|_| !options.ragged && usual > room) {
            let row = rows.iter().find(|row| row.cells.len() == usual).map_or(header.line, |row| row.line);
            return Err(ReadError::ShortHeader { line: header.line, found: room, row, expected: usual });
        }
        Ok(Self {
            named,
            room,
            usual,
            header: header.map(|header| header.line),
            has_given_names,
            is_ragged: options.ragged,
        })
    }

    pub fn is_comment(&self, row: &RawRow) -> bool {
        self.named > 1 && !self.is_ragged && is_comment(row)
    }

    pub fn check(&self, row: &RawRow) -> Result<(), ReadError> {
        let (line, found, extent) = (row.line, row.cells.len(), row.extent());
        let is_exact = found == self.named && extent == found;
        if self.is_ragged || is_exact || found == self.usual && extent <= self.room {
            return Ok(());
        }
        let fits_the_names = found >= self.named && extent <= self.room;
        Err(match self.header {
            _ if fits_the_names && self.usual != self.room => {
                ReadError::UnevenRow { line, found, expected: self.usual, from: "the other rows" }
            }
            Some(header) => ReadError::WrongWidth { line, found, header, expected: self.room },
            None => {
                let from = if self.has_given_names { "the list of columns" } else { "the other rows" };
                ReadError::UnevenRow { line, found, expected: self.room, from }
            }
        })
    }
}

fn is_comment(row: &RawRow) -> bool {
    row.cells.len() == 1 && row.first().starts_with("# ")
}
