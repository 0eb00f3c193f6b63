//! Works out what separates a table's cells.

use crate::{ReadError, ReadOptions, delimited::DelimitedRows, kind::Kind, raw_row::RawRow};
use std::{collections::BTreeMap, ops::RangeInclusive};

const SAMPLE_ROWS: usize = 200;
/// A tab comes first and wins a tie, since hardly any text has one.
const DELIMITERS: [char; 4] = ['\t', ',', ';', '|'];
/// What may separate cells that are read as one. The usual delimiters do where whole lines are quoted.
const SUSPECTS: &str = "\t,;|:~^#*¦；，\u{1}\u{1f}";

/// The delimiter, and the lines that have the table.
pub fn detect(sample: &str, options: &ReadOptions) -> Result<(char, RangeInclusive<u64>), ReadError> {
    let declared = sample.lines().next().and_then(declared_delimiter);
    let (first, last) = options.lines().into_inner();
    let lines = options.header_line.unwrap_or(first.max(1 + u64::from(declared.is_some())))..=last;
    match options.delimiter.or(declared) {
        Some(delimiter) if !delimiter.is_ascii() || "\"\r\n\0".contains(delimiter) => {
            Err(ReadError::BadDelimiter(delimiter))
        }
        Some(delimiter) => Ok((delimiter, lines)),
        None => Ok((best_fit(sample, &lines)?, lines)),
    }
}

fn best_fit(sample: &str, lines: &RangeInclusive<u64>) -> Result<char, ReadError> {
    let split = |delimiter| -> Vec<_> {
        let rows = DelimitedRows::new(sample.as_bytes(), delimiter, sample.len()).within(lines.clone());
        rows.into_iter().flatten().map_while(Result::ok).take(SAMPLE_ROWS).collect()
    };
    let mut fits = DELIMITERS.map(|delimiter| (delimiter, Fit::of(&split(delimiter))));
    fits.sort_by_key(|(_, fit)| std::cmp::Reverse(fit.as_ref().map(|fit| fit.rows)));
    match fits {
        [(first, Some(best)), (second, Some(next)), ..] if best.rows == next.rows && first != '\t' => {
            Err(ReadError::AmbiguousDelimiter { line: best.line, first, second })
        }
        [(delimiter, Some(fit)), ..] if fit.is_general => Ok(delimiter),
        // Punctuation in the cells may make a few lines fit.
        [(delimiter, Some(_)), ..] => unknown_delimiter(&split('\0')).map_or(Ok(delimiter), Err),
        _ => unknown_delimiter(&split(',')).map_or(Ok(','), Err),
    }
}

/// The delimiter that a spreadsheet's `sep=;` line names.
fn declared_delimiter(line: &str) -> Option<char> {
    let (key, value) = line.trim_start_matches([' ', '"']).split_once('=')?;
    let mut characters = value.chars();
    let delimiter = characters.next().filter(|_| key.eq_ignore_ascii_case("sep"))?;
    characters.all(|character| character == delimiter || "\" ,;".contains(character)).then_some(delimiter)
}

/// The rows that have the usual number of cells, where that is more than one.
struct Fit {
    rows: usize,
    /// Where the first is.
    line: u64,
    /// Whether most rows do.
    is_general: bool,
}

impl Fit {
    fn of(rows: &[RawRow]) -> Option<Self> {
        let mut widths = BTreeMap::new();
        for row in rows.iter().skip_while(|row| row.cells.len() == 1) {
            widths.entry(row.cells.len()).or_insert((0, row.line)).0 += 1;
        }
        let (width, (count, line)) = widths.into_iter().max_by_key(|(_, (count, _))| *count)?;
        let fit = Self { rows: count, line, is_general: 3 * count > 2 * rows.len() };
        // One wide line below narrow ones is a cell with punctuation, not a header below a title.
        (width > 1 && (fit.rows > 1 || rows[0].cells.len() > 1)).then_some(fit)
    }
}

/// Why rows of one cell seem to have more.
fn unknown_delimiter(rows: &[RawRow]) -> Option<ReadError> {
    let (first, rows) = rows.split_first().filter(|(_, rows)| !rows.is_empty())?;
    let header = first.cell(0);
    let is_regular = |suspect: &char| {
        let count = header.matches(*suspect).count();
        let is_prose = header.contains(&format!("{suspect} ")) || header.ends_with(*suspect);
        count > 0 && !is_prose && rows.iter().all(|row| row.cell(0).matches(*suspect).count() == count)
    };
    let has_value_among_words = |row: &RawRow| {
        let kinds: Vec<_> = row.cell(0).split_whitespace().map(Kind::of).collect();
        let is_number = |kind: &Kind| *kind == Kind::Number;
        kinds.len() >= header.split_whitespace().count()
            && !row.cell(0).contains('<')
            && (kinds.iter().all(is_number) && row.cell(0).contains('.')
                || kinds.contains(&Kind::Text) && (kinds.contains(&Kind::Email) || kinds.contains(&Kind::Date)))
    };
    let is_aligned = rows.iter().all(|row| row.cell(0).contains("  "));
    let has_spaces = header.contains(' ') && (is_aligned || rows.iter().all(has_value_among_words));
    let suspect = SUSPECTS.chars().filter(|_| !Kind::of(header).is_value()).find(is_regular);
    suspect.or(has_spaces.then_some(' ')).map(|suspect| ReadError::UnknownDelimiter { line: first.line, suspect })
}
