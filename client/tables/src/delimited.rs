//! Splits delimited text into cells.

use crate::{ReadError, raw_row::RawRow, row::source_limit};
use csv::StringRecord;
use std::{
    collections::VecDeque,
    io::{self, BufRead, Read},
    ops::RangeInclusive,
};

/// Where in a cell the text has come to.
#[derive(Clone, Copy, PartialEq)]
enum QuoteState {
    Start,
    Bare,
    Quoted,
    AfterQuote,
    AfterCell,
}

/// A table's rows that are not empty.
///
/// The csv crate takes any quoting, so a stray quote would silently swallow the rows after it. Each
/// row's quotes are therefore checked first, and the padding outside them is dropped.
pub struct DelimitedRows<R> {
    text: R,
    delimiter: char,
    max_row_bytes: usize,
    lines_read: u64,
    last_line: u64,
    parser: csv::Reader<VecDeque<u8>>,
}

impl<R: BufRead> DelimitedRows<R> {
    pub fn new(text: R, delimiter: char, max_row_bytes: usize) -> Self {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(delimiter as u8).has_headers(false).flexible(true);
        // The parser would drop a byte-order mark at the start of its first row.
        let parser = builder.from_reader(VecDeque::from(*b"\n"));
        Self { text, delimiter, max_row_bytes, lines_read: 0, last_line: u64::MAX, parser }
    }

    /// Keeps to the rows that start on these lines.
    pub fn within(mut self, lines: RangeInclusive<u64>) -> Result<Self, ReadError> {
        self.last_line = *lines.end();
        while self.lines_read + 1 < *lines.start() && self.text.skip_until(b'\n')? > 0 {
            self.lines_read += 1;
        }
        Ok(self)
    }

    fn next_row(&mut self) -> Result<Option<RawRow>, ReadError> {
        let first_line = self.lines_read + 1;
        while self.lines_read < self.last_line {
            let line = self.lines_read + 1;
            let Some((text, has_bare_quote)) = self.checked_row()? else { break };
            if text.is_empty() {
                continue;
            }
            self.parser.get_mut().extend(text.bytes().chain(*b"\n"));
            let mut cells = StringRecord::new();
            self.parser.read_record(&mut cells).map_err(io::Error::other)?;
            let cells = cells.iter().map(String::from).collect();
            let row = RawRow { line, cells, after_gap: line > first_line, has_bare_quote };
            if row.filled().next().is_some() {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    /// A row's text, and whether a cell that is not in quotes has one.
    fn checked_row(&mut self) -> Result<Option<(String, bool)>, ReadError> {
        let (first_line, delimiter) = (self.lines_read + 1, self.delimiter);
        let is_padding = |character: char| character.is_whitespace() && character != delimiter;
        let mut room = source_limit(self.max_row_bytes);
        let (mut row, mut state, mut quote_line) = (String::new(), QuoteState::Start, first_line);
        let mut has_bare_quote = false;
        loop {
            let mut bytes = Vec::new();
            room -= self.text.by_ref().take(room as u64).read_until(b'\n', &mut bytes)?;
            if room == 0 {
                return Err(ReadError::RowTooLarge { line: first_line, limit: self.max_row_bytes });
            }
            if bytes.is_empty() {
                return if state == QuoteState::Quoted {
                    Err(ReadError::BadQuotes { line: quote_line })
                } else {
                    Ok(None)
                };
            }
            self.lines_read += 1;
            for character in String::from_utf8_lossy(&bytes).chars() {
                has_bare_quote |= state == QuoteState::Bare && character == '"';
                state = match (state, character) {
                    (QuoteState::Quoted, '"') => QuoteState::AfterQuote,
                    (QuoteState::Quoted, _) | (QuoteState::AfterQuote, '"') => QuoteState::Quoted,
                    (_, _) if character == delimiter => {
                        row.truncate(row.trim_end_matches(is_padding).len());
                        QuoteState::Start
                    }
                    (QuoteState::Bare, _) => QuoteState::Bare,
                    (QuoteState::Start, '"') => {
                        quote_line = self.lines_read;
                        QuoteState::Quoted
                    }
                    (QuoteState::Start, _) if is_padding(character) => continue,
                    (QuoteState::Start, _) => QuoteState::Bare,
                    (_, _) if is_padding(character) => QuoteState::AfterCell,
                    (_, _) => return Err(ReadError::BadQuotes { line: quote_line }),
                };
                row.push(character);
            }
            if state != QuoteState::Quoted {
                row.truncate(row.trim_end_matches(is_padding).len());
                return Ok(Some((row, has_bare_quote)));
            }
        }
    }
}

impl<R: BufRead> Iterator for DelimitedRows<R> {
    type Item = Result<RawRow, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_row().transpose()
    }
}
