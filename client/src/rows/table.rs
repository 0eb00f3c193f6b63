//! Rows of delimited cells under a header.

use super::{ReadError, Row, sniff::Layout, source_limit};
use csv::StringRecord;
use serde_json::Value;
use std::{
    collections::{BTreeSet, VecDeque},
    io::{self, BufRead, Read},
};

pub fn read<E: From<ReadError>>(
    text: impl BufRead,
    layout: &Layout,
    max_row_bytes: usize,
    each: &mut impl FnMut(Row) -> Result<(), E>,
) -> Result<(), E> {
    let mut records = Records::new(text, layout.delimiter, max_row_bytes);
    records.skip_to(layout.header_line)?;
    let Some(header) = records.next()? else { return Ok(()) };
    let names = column_names(&header)?;
    while let Some(record) = records.next()? {
        // Files that were joined repeat their header.
        if names.len() > 1 && record.cells == header.cells {
            continue;
        }
        if record.cells.len() < names.len() || record.extent() > names.len() {
            let (found, expected) = (record.cells.len(), names.len());
            return Err(ReadError::WrongWidth { line: record.line, found, header: header.line, expected }.into());
        }
        let field = |(position, (name, cell)): (usize, (&&str, &str))| match *name {
            "" if cell.is_empty() => None,
            "" => Some(format!("\"{}\":{}", unnamed(position), Value::from(cell))),
            name => Some(format!("{}:{}", Value::from(name), Value::from(cell))),
        };
        let fields: Vec<_> = names.iter().zip(&record.cells).enumerate().filter_map(field).collect();
        each(Row { line: record.line, json: format!("{{{}}}", fields.join(",")) })?;
    }
    Ok(())
}

fn column_names(header: &Record) -> Result<Vec<&str>, ReadError> {
    let names: Vec<_> = header.cells.iter().take(header.extent()).map(str::trim).collect();
    let mut seen = BTreeSet::new();
    for (position, name) in names.iter().enumerate() {
        let name = if name.is_empty() { unnamed(position) } else { name.to_string() };
        if let Some(name) = seen.replace(name) {
            return Err(ReadError::DuplicateColumn { line: header.line, name });
        }
    }
    Ok(names)
}

fn unnamed(position: usize) -> String {
    format!("column {}", position + 1)
}

/// A line of cells, or several lines where a quoted cell has line breaks.
pub struct Record {
    pub line: u64,
    pub cells: StringRecord,
}

impl Record {
    /// How many cells there are, up to the last that is not empty.
    pub fn extent(&self) -> usize {
        self.cells.len() - self.cells.iter().rev().take_while(|cell| cell.is_empty()).count()
    }
}

/// Where in a cell the text has come to.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Start,
    Bare,
    Quoted,
    AfterQuote,
    AfterCell,
}

/// A table's records that are not empty.
///
/// The csv crate takes any quoting, so a stray quote would silently swallow the rows after it. Each
/// record's quotes are therefore checked first, and the padding outside them is dropped.
pub struct Records<R> {
    text: R,
    delimiter: char,
    max_row_bytes: usize,
    lines_read: u64,
    parser: csv::Reader<VecDeque<u8>>,
}

impl<R: BufRead> Records<R> {
    pub fn new(text: R, delimiter: char, max_row_bytes: usize) -> Self {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(delimiter as u8).has_headers(false).flexible(true);
        // The parser would drop a byte-order mark at the start of its first record.
        let parser = builder.from_reader(VecDeque::from(*b"\n"));
        Self { text, delimiter, max_row_bytes, lines_read: 0, parser }
    }

    pub fn skip_to(&mut self, line: u64) -> Result<(), ReadError> {
        while self.lines_read + 1 < line && self.text.skip_until(b'\n')? > 0 {
            self.lines_read += 1;
        }
        Ok(())
    }

    pub fn next(&mut self) -> Result<Option<Record>, ReadError> {
        loop {
            let line = self.lines_read + 1;
            let Some(text) = self.checked_record()? else { return Ok(None) };
            if text.is_empty() {
                continue;
            }
            self.parser.get_mut().extend(text.bytes().chain(*b"\n"));
            let mut record = Record { line, cells: StringRecord::new() };
            self.parser.read_record(&mut record.cells).map_err(io::Error::other)?;
            if record.cells.iter().any(|cell| !cell.trim().is_empty()) {
                return Ok(Some(record));
            }
        }
    }

    fn checked_record(&mut self) -> Result<Option<String>, ReadError> {
        let (first_line, delimiter) = (self.lines_read + 1, self.delimiter);
        let is_padding = |character: char| character.is_whitespace() && character != delimiter;
        let mut room = source_limit(self.max_row_bytes);
        let (mut record, mut place, mut quote_line) = (String::new(), Place::Start, first_line);
        loop {
            let mut bytes = Vec::new();
            room -= self.text.by_ref().take(room as u64).read_until(b'\n', &mut bytes)?;
            if room == 0 {
                return Err(ReadError::RowTooLarge { line: first_line, limit: self.max_row_bytes });
            }
            if bytes.is_empty() {
                return if place == Place::Quoted {
                    Err(ReadError::BadQuotes { line: quote_line })
                } else {
                    Ok(None)
                };
            }
            self.lines_read += 1;
            for character in String::from_utf8_lossy(&bytes).chars() {
                place = match (place, character) {
                    (Place::Quoted, '"') => Place::AfterQuote,
                    (Place::Quoted, _) | (Place::AfterQuote, '"') => Place::Quoted,
                    (_, _) if character == delimiter => {
                        record.truncate(record.trim_end_matches(is_padding).len());
                        Place::Start
                    }
                    (Place::Bare, _) => Place::Bare,
                    (Place::Start, '"') => {
                        quote_line = self.lines_read;
                        Place::Quoted
                    }
                    (Place::Start, _) if is_padding(character) => continue,
                    (Place::Start, _) => Place::Bare,
                    (_, _) if is_padding(character) => Place::AfterCell,
                    (_, _) => return Err(ReadError::BadQuotes { line: quote_line }),
                };
                record.push(character);
            }
            if place != Place::Quoted {
                record.truncate(record.trim_end_matches(is_padding).len());
                return Ok(Some(record));
            }
        }
    }
}
