//! Reads the rows of a CSV, TSV, JSON Lines or JSON array file, as people's programs save them.
//!
//! This module uses nothing else of the crate, so that a fuzz target can build it alone. Its memory
//! is bounded by the largest row, not by the file.

mod decode;
mod json;
mod sniff;
mod table;
#[cfg(test)]
mod tests;

use self::decode::Text;
use encoding_rs::Encoding;
use serde_json::value::RawValue;
use std::{
    collections::BTreeMap,
    io::{self, Read, Seek},
};

/// How a file's rows are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A header and rows of cells, with any delimiter.
    Table,
    /// JSON objects, one after another or in one array.
    Json,
}

/// What the caller knows of a file. Whatever is `None` is detected.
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
    /// The most bytes that a row may take as JSON.
    pub max_row_bytes: usize,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self { format: None, encoding: None, delimiter: None, header_line: None, max_row_bytes: 4 << 20 }
    }
}

/// What was assumed in order to read a file, which its owner should be told.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumptions {
    /// The file is not Unicode and names no encoding, so it was read as Windows-1252.
    pub windows_1252: bool,
    /// The header's line, if text above it was skipped as a title.
    pub header_below_title: Option<u64>,
}

/// One row.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The line, from 1, on which it starts.
    pub line: u64,
    /// The row as a JSON object with no white space. A table's cells are strings, in column order.
    pub json: String,
}

impl Row {
    /// The text in a column. Letter case matters only where two names differ by nothing else.
    pub fn text(&self, column: &str) -> Option<String> {
        let cells: BTreeMap<String, &RawValue> = serde_json::from_str(&self.json).ok()?;
        let lowered = column.trim().to_lowercase();
        let loosely = || cells.iter().find(|(name, _)| name.trim().to_lowercase() == lowered).map(|(_, cell)| cell);
        serde_json::from_str(cells.get(column).or_else(loosely)?.get()).ok()
    }
}

/// Why a file cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The source failed.
    #[error(transparent)]
    Io(io::Error),
    /// The label names no encoding.
    #[error("`{0}` is not an encoding. Use a name such as utf-8, utf-16le, windows-1250 or shift_jis")]
    UnknownEncoding(String),
    /// The delimiter cannot separate cells.
    #[error("{0:?} cannot be a delimiter. Use one ASCII character other than a quote or a line end")]
    BadDelimiter(char),
    /// The file is a workbook, an archive or other binary data.
    #[error("line {line}: this is not a text file. Save it as CSV (UTF-8), or unpack it")]
    NotText {
        /// Where that shows.
        line: u64,
    },
    /// Some bytes do not fit the encoding of the rest.
    #[error("line {line}: the bytes are not valid {encoding}. Save the whole file as UTF-8, or give --encoding")]
    BadBytes {
        /// Where they are.
        line: u64,
        /// The encoding that was expected.
        encoding: &'static str,
    },
    /// The file is in a code page that it does not name, and is not Western text.
    #[error("the text is neither Unicode nor Western. Name its code page, as with --encoding windows-1251")]
    UnknownCodePage,
    /// Two delimiters fit equally well.
    #[error("line {line}: both {first:?} and {second:?} could separate the cells. Choose one with --delimiter")]
    AmbiguousDelimiter {
        /// The first line with cells.
        line: u64,
        /// One candidate.
        first: char,
        /// The other.
        second: char,
    },
    /// A quoted cell has no end, or has text after its end.
    #[error("line {line}: a quoted cell is not closed properly. Close it, and write a quote inside it as \"\"")]
    BadQuotes {
        /// Where the cell starts.
        line: u64,
    },
    /// Two columns have one name.
    #[error("line {line}: two columns are named {name:?}. Rename one, or give --header-line if this is no header")]
    DuplicateColumn {
        /// The header's line.
        line: u64,
        /// The name.
        name: String,
    },
    /// A row does not have the header's cells.
    #[error(
        "line {line}: the row has {found} cell(s), but the header on line {header} has {expected}. \
         Mend the row, or give --delimiter or --header-line"
    )]
    WrongWidth {
        /// The row's line.
        line: u64,
        /// Its cells.
        found: usize,
        /// The header's line.
        header: u64,
        /// The header's cells.
        expected: usize,
    },
    /// A row is beyond the content limit.
    #[error("line {line}: the row is over the content limit of {limit} bytes. Split it, or close its quotes")]
    RowTooLarge {
        /// The row's line.
        line: u64,
        /// The limit.
        limit: usize,
    },
    /// The JSON is malformed.
    #[error("line {line}: this is not valid JSON ({cause}). Mend it, or give --format csv")]
    BadJson {
        /// Where the fault is.
        line: u64,
        /// What the parser found.
        cause: String,
    },
    /// A JSON row is not an object.
    #[error("line {line}: a row must be a JSON object, in braces")]
    NotAnObject {
        /// The row's line.
        line: u64,
    },
}

/// The decoder's own errors travel through `Read` inside an `io::Error`.
impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

/// Passes each row of `source` to `each`, and stops at the first error of either.
pub fn read_rows<E: From<ReadError>>(
    mut source: impl Read + Seek,
    options: &ReadOptions,
    mut each: impl FnMut(Row) -> Result<(), E>,
) -> Result<Assumptions, E> {
    let labelled = |label: &String| {
        Encoding::for_label_no_replacement(label.as_bytes())
            .ok_or_else(|| ReadError::UnknownEncoding(label.clone()))
    };
    let declared = options.encoding.as_ref().map(labelled).transpose()?;
    let encoding = decode::detect(&mut source, declared)?;
    let sample = sniff::sample(Text::from_start(&mut source, encoding)?)?;
    let text = Text::from_start(&mut source, encoding)?;
    let mut bounded = |row: Row| match options.max_row_bytes {
        limit if row.json.len() > limit => Err(ReadError::RowTooLarge { line: row.line, limit }.into()),
        _ => each(row),
    };

    let mut assumptions = Assumptions {
        windows_1252: declared.is_none() && encoding == encoding_rs::WINDOWS_1252,
        ..Assumptions::default()
    };
    match options.format.unwrap_or_else(|| sniff::format(&sample)) {
        Format::Json => {
            json::read(text, sample.trim_start().starts_with('['), options.max_row_bytes, &mut bounded)?
        }
        Format::Table => {
            let layout = sniff::layout(&sample, options)?;
            assumptions.header_below_title = layout.has_title.then_some(layout.header_line);
            table::read(text, &layout, options.max_row_bytes, &mut bounded)?;
        }
    }
    Ok(assumptions)
}

/// How much source text one row may take before it is given up, with room for quotes and padding.
fn source_limit(max_row_bytes: usize) -> usize {
    max_row_bytes.saturating_mul(2).saturating_add(1 << 16)
}
