//! What the caller knows of a file.

use crate::{ReadError, Setting};
use std::ops::RangeInclusive;

/// How a text file's rows are written. A workbook is known by its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A header and rows of cells, with any delimiter.
    Table,
    /// JSON objects, one after another or in one array.
    Json,
}

/// What the caller knows of a file. Whatever is `None` is detected. A workbook's lines are its sheet's rows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's format.
    pub format: Option<Format>,
    /// A label of its encoding, such as `windows-1250`. A byte-order mark overrides it.
    pub encoding: Option<String>,
    /// The ASCII character between a table's cells.
    pub delimiter: Option<char>,
    /// The line, from 1, that has a table's header.
    pub header_line: Option<u64>,
    /// The columns' names. They replace those on `header_line`, and without that the table has no header.
    /// An empty list names them `column 1`, `column 2` and so on.
    pub columns: Option<Vec<String>>,
    /// The line on which a table's rows begin.
    pub first_line: Option<u64>,
    /// The last line on which one may begin.
    pub last_line: Option<u64>,
    /// Whether a row may have fewer or more cells than the header. Those it lacks at its end are empty.
    pub ragged: bool,
    /// The name of a workbook's sheet, or its number from 1.
    pub sheet: Option<String>,
    /// The keys, with dots between them, of the JSON array that has the rows. With `.` each object is one row.
    pub rows_in: Option<String>,
    /// The most bytes that a row may take as JSON.
    pub max_row_bytes: usize,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            format: None,
            encoding: None,
            delimiter: None,
            header_line: None,
            columns: None,
            first_line: None,
            last_line: None,
            ragged: false,
            sheet: None,
            rows_in: None,
            max_row_bytes: 4 << 20,
        }
    }
}

impl ReadOptions {
    /// The lines that have a table, with its header.
    pub(super) fn lines(&self) -> RangeInclusive<u64> {
        let first_row = self.first_line.filter(|_| self.columns.is_some());
        self.header_line.or(first_row).unwrap_or(1)..=self.last_line.unwrap_or(u64::MAX)
    }

    /// Refuses the options that choose rows, where they would silently choose none.
    pub(super) fn check_for(&self, format: Format) -> Result<(), ReadError> {
        let sheet = (Setting::Sheet, self.sheet.is_some());
        match format {
            Format::Table => refuse_any("delimited text", &[sheet, (Setting::RowsIn, self.rows_in.is_some())]),
            Format::Json => refuse_any(
                "JSON",
                &[
                    sheet,
                    (Setting::NoHeader, self.columns.as_ref().is_some_and(Vec::is_empty)),
                    (Setting::Columns, self.columns.is_some()),
                    (Setting::FirstLine, self.first_line.is_some()),
                    (Setting::LastLine, self.last_line.is_some()),
                ],
            ),
        }
    }

    pub(super) fn check_for_workbook(&self) -> Result<(), ReadError> {
        refuse_any("a workbook", &[(Setting::RowsIn, self.rows_in.is_some())])
    }
}

fn refuse_any(format: &'static str, settings: &[(Setting, bool)]) -> Result<(), ReadError> {
    let given = settings.iter().find(|(_, is_given)| *is_given);
    given.map_or(Ok(()), |&(setting, _)| Err(ReadError::UselessSetting { setting, format }))
}
