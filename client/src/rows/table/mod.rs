//! Turns a table's records into rows.

mod column;
mod evidence;
mod header;
mod label;
mod names;
mod remarks;
mod shape;
mod vocabulary;
mod width;

use self::{names::Names, remarks::Remarks, width::Width};
use super::{Assumptions, Notice, ReadError, ReadOptions, Row, record::Record};

/// How many records the header and the columns are judged by, and how much text.
const SAMPLE_RECORDS: usize = 200;
const SAMPLE_BYTES: usize = 8 << 20;

pub fn read<E: From<ReadError>>(
    mut records: impl Iterator<Item = Result<Record, ReadError>>,
    options: &ReadOptions,
    assumed: &mut Assumptions,
    each: &mut impl FnMut(Row) -> Result<(), E>,
) -> Result<(), E> {
    let mut sample = sample(&mut records)?;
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
    let repeated = header.map(Record::trimmed).filter(|cells| cells.len() > 1);
    let is_wanted =
        |record: &Record| record.line >= options.first_line.unwrap_or(0) && Some(record.trimmed()) != repeated;
    sample.retain(is_wanted);

    let notices = &mut assumed.notices;
    let names = Names::new(header, options.columns.as_deref(), &sample, notices)?;
    let width = Width::new(header, &names, &sample, options, notices)?;
    let mut remarks = Remarks::new(header, &sample, notices);
    for record in sample.into_iter().map(Ok).chain(records) {
        let record = record?;
        if !is_wanted(&record) {
            continue;
        }
        if width.is_comment(&record) {
            notices.add(Notice::Comment, record.line);
            continue;
        }
        if remarks.is_header(&record) {
            match header.filter(|_| options.header_line.is_none()) {
                Some(header) => {
                    return Err(ReadError::SecondHeader { line: record.line, header: header.line }.into());
                }
                None => notices.add(Notice::HeaderAsRow, record.line),
            }
        }
        width.check(&record)?;
        remarks.note(&record, notices);
        each(names.row(&record, notices))?;
    }
    remarks.finish(notices);
    Ok(())
}

fn sample(records: impl Iterator<Item = Result<Record, ReadError>>) -> Result<Vec<Record>, ReadError> {
    let (mut sample, mut bytes) = (Vec::new(), 0);
    for record in records.take(SAMPLE_RECORDS) {
        let record = record?;
        bytes += record.cells.iter().map(|cell| size_of::<String>() + cell.len()).sum::<usize>();
        sample.push(record);
        if bytes > SAMPLE_BYTES && sample.len() > 2 {
            break;
        }
    }
    Ok(sample)
}
