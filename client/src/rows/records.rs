//! Splits delimited text into cells.

use super::{ReadError, record::Record, row::source_limit};
use csv::StringRecord;
use std::{
    collections::VecDeque,
    io::{self, BufRead, Read},
    ops::RangeInclusive,
};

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
    last_line: u64,
    parser: csv::Reader<VecDeque<u8>>,
}

impl<R: BufRead> Records<R> {
    pub fn new(text: R, delimiter: char, max_row_bytes: usize) -> Self {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(delimiter as u8).has_headers(false).flexible(true);
        // The parser would drop a byte-order mark at the start of its first record.
        let parser = builder.from_reader(VecDeque::from(*b"\n"));
        Self { text, delimiter, max_row_bytes, lines_read: 0, last_line: u64::MAX, parser }
    }

    /// Keeps to the records that start on these lines.
    pub fn within(mut self, lines: RangeInclusive<u64>) -> Result<Self, ReadError> {
        self.last_line = *lines.end();
        while self.lines_read + 1 < *lines.start() && self.text.skip_until(b'\n')? > 0 {
            self.lines_read += 1;
        }
        Ok(self)
    }

    fn next_record(&mut self) -> Result<Option<Record>, ReadError> {
        let first_line = self.lines_read + 1;
        while self.lines_read < self.last_line {
            let line = self.lines_read + 1;
            let Some((text, punctuation)) = self.checked_record()? else { break };
            if text.is_empty() {
                continue;
            }
            self.parser.get_mut().extend(text.bytes().chain(*b"\n"));
            let mut cells = StringRecord::new();
            self.parser.read_record(&mut cells).map_err(io::Error::other)?;
            let cells = cells.iter().map(String::from).collect();
            let record = Record { line, cells, after_gap: line > first_line, ..punctuation };
            if record.filled().next().is_some() {
                return Ok(Some(record));
            }
        }
        Ok(None)
    }

    /// A record's text, and what its punctuation says of it.
    fn checked_record(&mut self) -> Result<Option<(String, Record)>, ReadError> {
        let (first_line, delimiter) = (self.lines_read + 1, self.delimiter);
        let is_padding = |character: char| character.is_whitespace() && character != delimiter;
        let mut room = source_limit(self.max_row_bytes);
        let (mut record, mut place, mut quote_line) = (String::new(), Place::Start, first_line);
        let (mut punctuation, mut previous) = (Record::default(), '\n');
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
                punctuation.has_bare_quote |= place == Place::Bare && character == '"';
                punctuation.spaced +=
                    usize::from(place == Place::Start && previous == delimiter && character == ' ');
                previous = character;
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
                return Ok(Some((record, punctuation)));
            }
        }
    }
}

impl<R: BufRead> Iterator for Records<R> {
    type Item = Result<Record, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_record().transpose()
    }
}
