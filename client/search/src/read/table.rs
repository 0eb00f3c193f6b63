//! Tables, whose first row may name the columns: delimited text, a workbook's sheets, and tables in documents.

use super::{Outcome, Place, Texts, escapes};
use crate::{Doubt, document::Role, gap, vocabulary};
use std::collections::BTreeMap;

/// How many rows tell whether there is a header, and which the delimiter is.
const SAMPLE: usize = 20;
/// The most words of a column's name.
const HEADING_WORDS: usize = 5;

/// The cells that are not blank, each with its column.
pub type Row = Vec<(u32, String)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A file of rows, or a sheet.
    Data,
    /// A table in a document, which can as well be a form.
    Layout,
}

/// `None` unless its first lines, below any title, have equally many cells.
pub fn delimited(texts: &mut Texts, text: &str, place: Place) -> Option<Outcome> {
    let records = |delimiter| {
        let mut builder = csv::ReaderBuilder::new();
        let reader = builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
        reader.into_records().map_while(Result::ok)
    };
    let row = |record: &csv::StringRecord| {
        let cells = (0..).zip(record.iter().map(str::trim)).filter(|(_, cell)| !cell.is_empty());
        Row::from_iter(cells.map(|(column, cell)| (column, cell.into())))
    };
    if !text.trim().contains(['\n', '\r']) {
        return None;
    }
    if let limit @ Err(_) = super::check_items(text.as_bytes(), b"\t;|,\r\n\n") {
        return Some(limit);
    }
    let is_table = |delimiter: &u8| {
        let sample = Vec::from_iter(records(*delimiter).take(SAMPLE));
        let wide = Vec::from_iter(sample.iter().filter(|record| record.len() > 1));
        let [first, _, ..] = wide[..] else { return false };
        let rows = Vec::from_iter(wide.iter().copied().map(row));
        // Prose has a space after its commas, and lines without any.
        let is_plain = wide.len() == sample.len() && first.iter().all(|it| !it.starts_with(' ') && !it.is_empty());
        wide.iter().all(|it| it.len() == first.len())
            && (is_plain || (first.len() > 2 && is_header(&rows[0], &rows[1..])))
    };
    let delimiter = b"\t;|,".iter().copied().filter(|it| text.as_bytes().contains(it)).find(is_table)?;
    Some(read(texts, &Vec::from_iter(records(delimiter).map(|record| row(&record))), Kind::Data, place))
}

pub fn read(texts: &mut Texts, rows: &[Row], kind: Kind, place: Place) -> Outcome {
    // A title can stand above the header.
    let titles = rows.iter().take(SAMPLE).position(|row| row.len() > 1).unwrap_or(0);
    let (titles, rest) = rows.split_at(titles);
    for (_, title) in titles.iter().flatten() {
        texts.separate(gap::APART);
        escapes::text(texts, title, place)?;
    }
    let Some((first, body)) = rest.split_first() else { return Ok(()) };
    let has_header = is_header(first, &body[..body.len().min(SAMPLE)]);

    let mut columns = BTreeMap::new();
    texts.separate(gap::APART);
    for (column, name) in first {
        let role = match has_header {
            true if kind == Kind::Data || !name.contains(char::is_uppercase) => Role::HEADING,
            true => Role::doubtful(Doubt::Label),
            false if is_short(name) => Role::CAPTION,
            false => Role::VALUE,
        };
        escapes::text(texts, name, place.as_only(role))?;
        columns.insert(column, if is_short(name) { texts.field(name, place, has_header)? } else { place });
    }
    for row in body {
        texts.separate(if has_header && kind == Kind::Data { gap::END } else { gap::APART });
        for (column, cell) in row {
            // A form has its labels in the first column.
            let may_be_label =
                !has_header && kind == Kind::Layout && *column == 0 && row.len() > 1 && is_short(cell);
            let place = columns.get(column).copied().unwrap_or(place);
            super::value(texts, cell, if may_be_label { place.as_only(Role::CAPTION) } else { place })?;
        }
    }
    texts.separate(gap::APART);
    Ok(())
}

fn is_short(cell: &str) -> bool {
    cell.split_whitespace().nth(HEADING_WORDS).is_none()
}

/// Whether the first row is surely of another kind than those below it.
fn is_header(first: &Row, below: &[Row]) -> bool {
    let is_data = |cell: &str| {
        cell.contains('@')
            || cell.chars().filter(|it| it.is_numeric()).count() > 1
            || cell.starts_with(char::is_numeric)
    };
    let cells =
        |column: u32| below.iter().flatten().filter(move |(it, _)| *it == column).map(|(_, cell)| cell.as_str());
    let names = || first.iter().map(|(_, name)| name.as_str());
    if below.is_empty() || names().any(|name| is_data(name) || !is_short(name)) {
        return false;
    }
    let has_data_column =
        first.iter().any(|(column, _)| cells(*column).next().is_some() && cells(*column).all(is_data));
    let is_small = names().all(|name| name.contains(char::is_lowercase) && !name.starts_with(char::is_uppercase));
    let has_capitals = below.iter().flatten().any(|(_, cell)| cell.starts_with(char::is_uppercase));
    let name_columns =
        names().filter(|name| vocabulary::name_part(name).is_some() || vocabulary::is_for_names(name)).count();
    // Two columns can be a form's labels and its entries.
    (is_small && (has_capitals || has_data_column))
        || (has_data_column && (first.len() > 2 || below.len() > 2))
        || name_columns == first.len()
}
