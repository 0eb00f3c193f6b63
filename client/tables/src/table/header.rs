//! Finds a table's header.
//!
//! The header is the first line below any titles. It must have no value, such as a number or an e-mail address, and
//! it must have a common name of a column, or a word above a column of values. A table whose first line does not
//! show that is refused, since a row that was taken for the header would be lost, and would be in every record.

use super::{
    common_names::{self, Match},
    usual_count,
};
use crate::{
    Assumptions, LineNotice, ReadError,
    kind::{Kind, is_year},
    raw_row::RawRow,
};

/// How many columns of a line are judged.
const COLUMNS: usize = 256;

/// Whether a line names the columns of the lines below it.
#[derive(Clone, Copy, PartialEq)]
enum IsHeader {
    No(&'static str),
    /// A row could look the same, so the user is told.
    Probably,
    Surely,
}

/// The header's position among a table's first lines, of which there is at least one.
pub fn find(lines: &[RawRow], assumed: &mut Assumptions) -> Result<usize, ReadError> {
    let usual = usual_count(&lines[lines.len() / 2..]);
    let position = (0..lines.len()).find(|position| !is_title(&lines[*position..], usual)).unwrap_or(0);
    let (header, below) = (&lines[position], &lines[position + 1..]);
    let verdict = match judge(header, below) {
        // A file that has only a header has no rows to compare it with.
        IsHeader::No(_) if lines.len() == 1 && !has_value(header) => IsHeader::Probably,
        IsHeader::No(cause) => return Err(refusal(lines, position, cause)),
        verdict => verdict,
    };
    if let Some((next, rest)) = below.split_first()
        && next.count() >= header.count().min(2)
        && next.trimmed() != header.trimmed()
    {
        let is_rival = match judge(next, rest) {
            IsHeader::No(_) => false,
            IsHeader::Probably => verdict == IsHeader::Probably || next.after_gap,
            IsHeader::Surely => true,
        };
        if is_rival {
            return Err(ReadError::TwoHeaders { line: header.line, other: next.line });
        }
    }
    if let Some(above) = lines[..position].last().filter(|above| is_upper_line(above, header)) {
        return Err(ReadError::TwoHeaders { line: above.line, other: header.line });
    }

    assumed.header_below_title = (position > 0).then_some(header.line);
    if verdict == IsHeader::Probably {
        assumed.lines.add(LineNotice::UnsureHeader, header.line);
    }
    let people = header.filled().filter(|(_, name)| common_names::may_be_a_person(name)).count();
    if people > 1 && 2 * people > header.count() {
        assumed.lines.add(LineNotice::PeopleInHeader, header.line);
    }
    Ok(position)
}

fn judge(line: &RawRow, below: &[RawRow]) -> IsHeader {
    // Files that were joined repeat their header.
    let rows = Vec::from_iter(below.iter().filter(|row| line.extent() == 1 || row.trimmed() != line.trimmed()));
    let (mut named, mut above_values, mut starts_with_name, mut has_clear_name) = (0, 0, false, false);
    for (nth, (column, cell)) in line.filled().take(COLUMNS).enumerate() {
        let cells = rows.iter().map(|row| row.cell(column));
        let cells = Vec::from_iter(cells.filter(|other| Kind::of(other) != Kind::Blank));
        if let Some(cause) = objection(cell, &cells) {
            return IsHeader::No(cause);
        }
        // `Name` above `City` and `Role` is the label of a form.
        let found = common_names::find(cell);
        let alike = cells.iter().filter(|other| common_names::find(other) >= found);
        let is_name = found.is_some() && 2 * alike.count() < cells.len().max(1);
        named += usize::from(is_name);
        above_values += usize::from(is_word_above_values(cell, &cells, line.first()));
        starts_with_name |= is_name && nth == 0;
        has_clear_name |= is_name && found == Some(Match::Clear);
    }
    if starts_with_name && has_clear_name && (named + above_values > 1 || line.count() == 1) {
        IsHeader::Surely
    } else if starts_with_name || has_clear_name || named > 1 || above_values > 0 {
        IsHeader::Probably
    } else {
        IsHeader::No("nothing sets it apart from the lines below it")
    }
}

/// Why a cell cannot name the column that has these `cells`.
fn objection(cell: &str, cells: &[&str]) -> Option<&'static str> {
    // A year or a date can name a column of other things, as in `name,2024,2025`.
    let names_a_period = |is_period: fn(&str) -> bool| is_period(cell) && !cells.iter().any(|it| is_period(it));
    match Kind::of(cell) {
        _ if names_a_period(is_year) || names_a_period(|cell| Kind::of(cell) == Kind::Date) => None,
        Kind::Email => Some("it has an e-mail address"),
        Kind::Link => Some("it has a web address"),
        Kind::Date => Some("it has a date or a time"),
        Kind::Number => Some("it has a number"),
        _ => cells.contains(&cell).then_some("one of its cells comes again in the same column"),
    }
}

/// Whether a word stands above nothing but values or ids. `first` is the first cell of its line.
fn is_word_above_values(cell: &str, cells: &[&str], first: &str) -> bool {
    let is_capital = |text: &str| text.starts_with(char::is_uppercase);
    // A header writes its names alike, whereas `Ada,left` has a remark in place of a value.
    let is_word = cell.starts_with(char::is_alphabetic) && is_capital(cell) == is_capital(first);
    // `Pending review` and `Not given` are placeholders, by their first word.
    let kind = Kind::of(cell.split(' ').next().unwrap_or_default());
    let differs = |other: &&str| match (kind, Kind::of(other)) {
        (Kind::Text, Kind::Code) => !other.contains(' '),
        (Kind::Text | Kind::Code, other) => other.is_value(),
        _ => false,
    };
    is_word && !cells.is_empty() && cells.iter().all(differs)
}

/// Whether the first of these lines is a title or a note, above rows that usually have so many cells filled.
fn is_title(lines: &[RawRow], usual: usize) -> bool {
    let [line, next, ..] = lines else { return false };
    let (count, width) = (line.count(), usual.max(next.count()));
    let is_label = count == 2 && line.first().ends_with(':') && !line.cell(line.extent() - 1).ends_with(':');
    let is_short = match count {
        // A program that writes row numbers gives their column no name, as in `,score`.
        1 => line.extent() != 2 || next.extent() != 2,
        // Two cells side by side are a row or a header, unless they are one line of prose, as `Members, north` is.
        2 => {
            let is_pair = !line.cell(line.extent() - 2).is_empty();
            (!is_pair || line.cells.len() < width && next.count() != 2)
                && matches!(judge(line, &lines[1..]), IsHeader::No(_))
        }
        _ => false,
    };
    is_label || is_short && count < width && !has_value(line)
}

/// Whether a title is rather the header's upper line: its names span columns, or stand where the header has none.
fn is_upper_line(title: &RawRow, header: &RawRow) -> bool {
    let is_unnamed = |column| column < header.extent() && header.cell(column).is_empty();
    let spans = title.count() < title.extent() && title.extent() < header.extent();
    !header.after_gap && title.count() > 1 && (spans || title.filled().any(|(column, _)| is_unnamed(column)))
}

fn has_value(line: &RawRow) -> bool {
    line.filled().any(|(_, cell)| Kind::of(cell).is_value())
}

/// The error for a table whose line at `position` is no header. What looked like a title may be a short one.
fn refusal(lines: &[RawRow], position: usize, cause: &'static str) -> ReadError {
    let row = &lines[position];
    match lines[..position].last() {
        Some(above)
            if above.cells.len() < row.cells.len()
                && !row.after_gap
                && !matches!(judge(above, &lines[position..]), IsHeader::No(_)) =>
        {
            let (found, expected) = (above.cells.len(), row.cells.len());
            ReadError::ShortHeader { line: above.line, found, row: row.line, expected }
        }
        _ => ReadError::NoHeader { line: row.line, cause },
    }
}
