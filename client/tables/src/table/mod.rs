//! Turns a table's lines of cells into rows under the columns' names.

mod columns;
mod common_names;
mod extra_rows;
mod header;
mod width;

use self::{columns::Columns, extra_rows::ExtraRows, width::Width};
use crate::{Assumptions, LineNotice, ReadError, ReadOptions, Row, raw_row::RawRow};

/// How many rows the header and the columns are judged by, and how much text.
const SAMPLE_ROWS: usize = 200;
const SAMPLE_BYTES: usize = 8 << 20;

pub fn read<E: From<ReadError>>(
    mut rows: impl Iterator<Item = Result<RawRow, ReadError>>,
    options: &ReadOptions,
    assumed: &mut Assumptions,
    each: &mut impl FnMut(Row) -> Result<(), E>,
) -> Result<(), E> {
    let mut sample = sample(&mut rows)?;
    if sample.is_empty() {
        return Ok(());
    }
    let position = match (options.header_line, &options.columns) {
        (Some(_), _) => Some(0),
        (None, Some(_)) => None,
        (None, None) => Some(header::find(&sample, assumed)?),
    };
    let header = position.and_then(|position| sample.drain(..=position).next_back());
    let header = header.as_ref();
    // Files that were joined repeat their header.
    let repeated = header.map(RawRow::trimmed).filter(|cells| cells.len() > 1);
    let is_wanted = |row: &RawRow| row.line >= options.first_line.unwrap_or(0) && Some(row.trimmed()) != repeated;
    sample.retain(is_wanted);

    let notices = &mut assumed.lines;
    let columns = Columns::new(header, options.columns.as_deref(), &sample, notices)?;
    let width = Width::new(header, &columns, &sample, options)?;
    let mut extra_rows = ExtraRows::new(header, &sample, notices);
    for row in sample.into_iter().map(Ok).chain(rows) {
        let row = row?;
        if !is_wanted(&row) {
            continue;
        }
        if width.is_comment(&row) {
            notices.add(LineNotice::Comment, row.line);
            continue;
        }
        if extra_rows.is_header(&row) {
            match header.filter(|_| options.header_line.is_none()) {
                Some(header) => {
                    return Err(ReadError::SecondTable { line: row.line, header: header.line }.into());
                }
                None => notices.add(LineNotice::HeaderAsRow, row.line),
            }
        }
        width.check(&row)?;
        if row.has_bare_quote {
            notices.add(LineNotice::BareQuote, row.line);
        }
        extra_rows.note(&row, notices);
        each(columns.row(&row, notices))?;
    }
    extra_rows.finish(notices);
    Ok(())
}

fn sample(rows: impl Iterator<Item = Result<RawRow, ReadError>>) -> Result<Vec<RawRow>, ReadError> {
    let (mut sample, mut bytes) = (Vec::new(), 0);
    for row in rows.take(SAMPLE_ROWS) {
        let row = row?;
        bytes += row.cells.iter().map(|cell| size_of::<String>() + cell.len()).sum::<usize>();
        sample.push(row);
        if bytes > SAMPLE_BYTES && sample.len() > 2 {
            break;
        }
    }
    Ok(sample)
}

/// How many cells the median row has filled.
fn usual_count(rows: &[RawRow]) -> usize {
    let mut counts = Vec::from_iter(rows.iter().map(RawRow::count));
    counts.sort_unstable();
    counts.get(counts.len() / 2).copied().unwrap_or(0)
}
