//! Reads the rows of a CSV, TSV, JSON or workbook file, as people's programs save them.
//!
//! No row is lost or shifted, and none is silently taken for the header: where a file leaves doubt, it is refused.
//!
//! For text, memory is bounded by the largest row and not by the file. A workbook's sheet is held whole, within
//! [`MAX_CELLS`] and [`MAX_UNPACKED_BYTES`].
//!
//! ```
//! use cdedit_tables::{ReadError, ReadOptions, read_rows};
//!
//! let file = std::io::Cursor::new("name;born\r\nAda Brook;1984\r\n");
//! let mut rows = Vec::new();
//! let assumed = read_rows(file, &ReadOptions::default(), |row| {
//!     rows.push(row.json);
//!     Ok::<_, ReadError>(())
//! })?;
//! assert_eq!(rows, [r#"{"name":"Ada Brook","born":"1984"}"#]);
//! assert_eq!(assumed.notices(), []);
//! # Ok::<_, ReadError>(())
//! ```
#![warn(missing_docs)]

mod decode;
mod delimited;
mod delimiter;
mod encoding;
mod error;
mod format;
mod json;
mod kind;
mod names;
mod notice;
mod options;
mod raw_row;
mod row;
mod setting;
mod table;
#[cfg(test)]
mod tests;
mod workbook;

pub use self::{
    decode::{NotText, decode_text},
    error::ReadError,
    notice::{Assumptions, Notice},
    options::{Format, ReadOptions},
    row::Row,
    setting::Setting,
    workbook::{MAX_CELLS, MAX_UNPACKED_BYTES},
};

use self::{decode::DecodedText, delimited::DelimitedRows, notice::LineNotice};
use std::io::{Read, Seek, SeekFrom};

/// How much of a text its format and its delimiter are judged by.
const SAMPLE_BYTES: u64 = 1 << 20;
/// How many times the file's size its rows may take together, once they are past [`MAX_UNPACKED_BYTES`]. Each row
/// repeats the columns' names, so a small file could otherwise stand for terabytes.
const MAX_GROWTH: u64 = 100;

/// Passes each row of `source` to `each`, and stops at the first error of either.
pub fn read_rows<E: From<ReadError>>(
    mut source: impl Read + Seek,
    options: &ReadOptions,
    mut each: impl FnMut(Row) -> Result<(), E>,
) -> Result<Assumptions, E> {
    let size = source.seek(SeekFrom::End(0)).map_err(ReadError::from)?;
    let (most, mut total) = (size.saturating_mul(MAX_GROWTH).max(MAX_UNPACKED_BYTES), 0);
    let mut bounded = |row: Row| {
        total += row.json.len().max(row.json_as_written.as_ref().map_or(0, String::len)) as u64;
        match options.max_row_bytes {
            limit if row.json.len() > limit => Err(ReadError::RowTooLarge { line: row.line, limit }.into()),
            _ if total > most => Err(ReadError::RowsTooLarge { line: row.line, limit: most >> 20 }.into()),
            _ => each(row),
        }
    };
    let mut assumed = Assumptions::default();
    if workbook::is_one(&mut source)? {
        options.check_for_workbook()?;
        let rows = workbook::read(source, options, &mut assumed)?;
        table::read(rows.map(Ok), options, &mut assumed, &mut bounded)?;
        return Ok(assumed);
    }

    let encoding = encoding::of_file(&mut source, options.encoding.as_deref(), &mut assumed)?;
    let sample = sample(DecodedText::from_start(&mut source, encoding)?)?;
    let text = DecodedText::from_start(&mut source, encoding)?;
    let format = options.format.map_or_else(|| format::detect(&sample, options), Ok)?;
    options.check_for(format)?;
    match format {
        Format::Json => json::read(text, options, &mut assumed.lines, &mut bounded)?,
        Format::Table => {
            let (delimiter, lines) = delimiter::detect(&sample, options)?;
            let rows = DelimitedRows::new(text, delimiter, options.max_row_bytes).within(lines)?;
            table::read(rows, options, &mut assumed, &mut bounded)?;
        }
    }
    Ok(assumed)
}

fn sample(text: impl Read) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    text.take(SAMPLE_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
