//! Holds each row to the table's number of cells, since one more or less shifts the rest.

use super::{
    super::{Notice, ReadError, ReadOptions, kind::Kind, notice::Notices, record::Record},
    label,
    names::Names,
};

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
        header: Option<&Record>,
        names: &Names,
        rows: &[Record],
        options: &ReadOptions,
        notices: &mut Notices,
    ) -> Result<Self, ReadError> {
        let (named, header) = (names.extent(), header.filter(|_| options.columns.is_none()));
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

        if let Some(header) = header.filter(|_| usual > room && !options.ragged) {
            let is_split = |row: &&Record| row.spaced > 0 && !row.is_spaced();
            let is_too_long = rows.iter().all(|row| row.cells.len() == usual)
                && (rows.iter().any(|row| row.extent() > room)
                    || rows.iter().all(is_split) && header.spaced == 0
                    || has_misplaced_name(header, &rows));
            if is_too_long {
                return Err(ReadError::ShortHeader {
                    line: header.line,
                    found: room,
                    row: rows[0].line,
                    expected: usual,
                });
            }
            notices.add(Notice::TrailingDelimiter, header.line);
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

    pub fn is_comment(&self, record: &Record) -> bool {
        self.named > 1 && !self.is_ragged && is_comment(record)
    }

    pub fn check(&self, record: &Record) -> Result<(), ReadError> {
        let (line, found, extent) = (record.line, record.cells.len(), record.extent());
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
                let from = if self.has_given_names { "--columns" } else { "the other rows" };
                ReadError::UnevenRow { line, found, expected: self.room, from }
            }
        })
    }
}

fn is_comment(record: &Record) -> bool {
    record.cells.len() == 1 && record.first().starts_with("# ")
}

/// Whether the values that a name promises are in the column to its right.
fn has_misplaced_name(header: &Record, rows: &[&Record]) -> bool {
    let has = |column, kind| 2 * rows.iter().filter(|row| Kind::of(row.cell(column)) == kind).count() > rows.len();
    header.filled().any(|(column, name)| match label::promised_kind(name) {
        Some(Kind::Text) => has(column, Kind::Number) && has(column + 1, Kind::Text),
        Some(kind) => !has(column, kind) && !has(column, Kind::Blank) && has(column + 1, kind),
        None => false,
    })
}
