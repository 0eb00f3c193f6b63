//! Works out a file's format, delimiter and header from its beginning.

use super::{
    Format, ReadError, ReadOptions,
    table::{Record, Records},
};
use std::{collections::BTreeMap, io::Read};

const SAMPLE_BYTES: u64 = 1 << 20;
const SAMPLE_RECORDS: usize = 200;
/// A tab comes first and wins a tie, since hardly any text has one.
const DELIMITERS: [char; 4] = ['\t', ',', ';', '|'];

/// How a table is laid out.
pub struct Layout {
    pub delimiter: char,
    pub header_line: u64,
    pub has_title: bool,
}

pub fn sample(text: impl Read) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    text.take(SAMPLE_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

pub fn format(sample: &str) -> Format {
    let mut characters = sample.chars().filter(|character| !character.is_whitespace());
    match (characters.next(), characters.next()) {
        (Some('{'), Some('"' | '}' | '\'') | None)
        | (Some('['), Some('{' | '[' | ']' | '"' | '0'..='9') | None) => Format::Json,
        _ => Format::Table,
    }
}

pub fn layout(sample: &str, options: &ReadOptions) -> Result<Layout, ReadError> {
    let declared = sample.lines().next().and_then(declared_delimiter);
    let first_line = options.header_line.unwrap_or(1 + u64::from(declared.is_some()));
    let candidate = |delimiter| Candidate::new(sample, delimiter, first_line);
    let table = match options.delimiter.or(declared) {
        Some(delimiter) if !delimiter.is_ascii() || "\"\r\n\0".contains(delimiter) => {
            return Err(ReadError::BadDelimiter(delimiter));
        }
        Some(delimiter) => candidate(delimiter),
        None => {
            let mut candidates = DELIMITERS.map(candidate);
            candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.fit));
            match candidates {
                [best, ..] if best.fit == 0 => candidate(','),
                [best, second, ..] if best.fit == second.fit && best.delimiter != '\t' => {
                    let line = best.header(sample).map_or(first_line, |header| header.line);
                    return Err(ReadError::AmbiguousDelimiter {
                        line,
                        first: best.delimiter,
                        second: second.delimiter,
                    });
                }
                [best, ..] => best,
            }
        }
    };
    let header = table.header(sample).filter(|_| options.header_line.is_none());
    let has_title = header.zip(table.records.first()).is_some_and(|(header, first)| header.line > first.line);
    // Without a title, reading starts at the top, so that a fault there is reported.
    let header_line = header.filter(|_| has_title).map_or(first_line, |header| header.line);
    Ok(Layout { delimiter: table.delimiter, header_line, has_title })
}

/// The delimiter that a spreadsheet's `sep=;` line names.
fn declared_delimiter(line: &str) -> Option<char> {
    let (key, value) = line.trim_start_matches([' ', '"']).split_once('=')?;
    let mut characters = value.chars();
    let delimiter = characters.next().filter(|_| key.eq_ignore_ascii_case("sep"))?;
    characters.all(|character| character == delimiter || "\" ,;".contains(character)).then_some(delimiter)
}

/// The sample as one delimiter would split it.
struct Candidate {
    delimiter: char,
    records: Vec<Record>,
    /// How many columns have anything in them.
    columns: usize,
    /// How many records have the usual number of cells. Zero if that number is one.
    fit: usize,
}

impl Candidate {
    fn new(sample: &str, delimiter: char, first_line: u64) -> Self {
        let mut reader = Records::new(sample.as_bytes(), delimiter, sample.len());
        let records: Vec<_> = match reader.skip_to(first_line) {
            Ok(()) => std::iter::from_fn(|| reader.next().ok().flatten()).take(SAMPLE_RECORDS).collect(),
            Err(_) => Vec::new(),
        };
        let mut widths = BTreeMap::<usize, usize>::new();
        for record in records.iter().skip_while(|record| record.cells.len() == 1) {
            *widths.entry(record.cells.len()).or_default() += 1;
        }
        let (width, count) = widths.into_iter().max_by_key(|(_, count)| *count).unwrap_or((1, 0));
        // One wide line below narrow ones is a cell with punctuation, not a header below a title.
        let is_table = width > 1 && (count > 1 || records[0].cells.len() > 1);
        let usual = records.iter().filter(|record| is_table && record.cells.len() == width);
        let columns = usual.map(Record::extent).max().unwrap_or(1);
        Self { delimiter, columns, fit: if is_table { count } else { 0 }, records }
    }

    /// The first record that is not a title or a note.
    fn header(&self, sample: &str) -> Option<&Record> {
        let is_title = |record: &Record| {
            let mut lines = sample.lines().skip(record.line as usize - 1);
            let (line, set_apart) = (lines.next().unwrap_or_default(), lines.next() == Some(""));
            let filled = record.cells.iter().filter(|cell| !cell.is_empty()).count();
            let is_prose = filled > 1 && line.split(self.delimiter).skip(1).all(|rest| rest.starts_with(' '));
            let is_note = line.starts_with('#') || record.cells[0].ends_with(':') || 2 * filled <= self.columns;
            match record.extent() {
                extent if extent < self.columns => is_prose || is_note,
                extent if extent == self.columns => is_prose && set_apart && !self.is_spaced(sample),
                _ => is_prose && !self.is_spaced(sample),
            }
        };
        self.records.iter().find(|record| !is_title(record))
    }

    /// Whether the table's own rows have a space after their delimiter.
    fn is_spaced(&self, sample: &str) -> bool {
        let last = self.records.last().and_then(|record| sample.lines().nth(record.line as usize - 1));
        last.is_some_and(|line| line.split(self.delimiter).skip(1).all(|rest| rest.starts_with(' ')))
    }
}
