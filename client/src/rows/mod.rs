//! Reads the rows of a CSV, TSV, JSON or workbook file, as people's programs save them.
//!
//! No row is lost or shifted, and no row is taken for the header: where a file leaves doubt, it is refused.
//!
//! This module uses nothing else of the crate, so that a fuzz target can build it alone. For text its memory
//! is bounded by the largest row, not by the file. A workbook's sheet is held whole, within stated limits.

mod decode;
mod delimiter;
mod encoding;
mod error;
mod format;
mod json;
mod kind;
mod nesting;
mod notice;
mod options;
mod record;
mod records;
mod row;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod workbook;

pub use self::{
    error::ReadError,
    notice::{Assumptions, Notice},
    options::{Format, ReadOptions},
    row::Row,
    workbook::{MAX_CELLS, MAX_UNPACKED_BYTES},
};

use self::{decode::Text, records::Records};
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
        let records = workbook::read(source, options, &mut assumed)?;
        table::read(records.map(Ok), options, &mut assumed, &mut bounded)?;
        return Ok(assumed);
    }

    let encoding = encoding::detect(&mut source, options.encoding.as_deref(), &mut assumed)?;
    let sample = sample(Text::from_start(&mut source, encoding)?)?;
    let text = Text::from_start(&mut source, encoding)?;
    let format = options.format.map_or_else(|| format::detect(&sample, options), Ok)?;
    options.check_for(format)?;
    match format {
        Format::Json => json::read(text, options, &mut assumed.notices, &mut bounded)?,
        Format::Table => {
            let (delimiter, lines) = delimiter::detect(&sample, options)?;
            let records = Records::new(text, delimiter, options.max_row_bytes).within(lines)?;
            table::read(records, options, &mut assumed, &mut bounded)?;
        }
    }
    Ok(assumed)
}

fn sample(text: impl Read) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    text.take(SAMPLE_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
