//! Finds the header, and makes sure that only titles and notes stand above it.

use super::{
    super::{Assumptions, Notice, ReadError, kind::Kind, record::Record},
    column::Column,
    evidence::Evidence,
    label::{self, Label},
    shape::is_like_a_name,
};

/// How many records may stand above the header.
const MAX_ABOVE: usize = 60;

/// The header's position among a table's first records, of which there is at least one.
pub fn find(records: &[Record], assumed: &mut Assumptions) -> Result<usize, ReadError> {
    let top = Top::new(records);
    let position = top.plain_header().map_or_else(|| top.first_full_line(), Ok)?;
    let header = &records[position];
    if let Some(above) = top.fault_above(position) {
        return Err(ReadError::AboveHeader { line: above.line, header: header.line });
    }
    if let Some(next) = top.header_below_a_person(position) {
        return Err(ReadError::AboveHeader { line: header.line, header: next.line });
    }
    let persons =
        header.filled().filter(|(_, name)| is_like_a_name(name) && Label::of(name) == Label::None).count();
    if persons > 1 && 2 * persons > header.count() {
        assumed.notices.add(Notice::PeopleInHeader, header.line);
    }
    assumed.header_below_title = (position > 0).then_some(header.line);
    if top.evidence[position].is_faint() && position + 1 < records.len() {
        assumed.notices.add(Notice::FaintHeader, header.line);
    }
    Ok(position)
}

/// The top of a table.
struct Top<'a> {
    records: &'a [Record],
    /// For each record that may be the header.
    evidence: Vec<Evidence>,
    /// How many cells a row usually has filled.
    filled: usize,
    /// Whether the rows have a space after each delimiter.
    is_spaced: bool,
}

impl<'a> Top<'a> {
    fn new(records: &'a [Record]) -> Self {
        let lower_half = &records[records.len() / 2..];
        let mut counts: Vec<_> = lower_half.iter().map(Record::count).collect();
        counts.sort_unstable();
        let mut top = Self {
            records,
            evidence: Vec::new(),
            filled: counts[counts.len() / 2],
            is_spaced: lower_half.iter().all(Record::is_spaced),
        };
        for (position, record) in records.iter().enumerate().take(MAX_ABOVE + 1) {
            let evidence = Evidence::of(record, &records[position + 1..]);
            // A few rows below a plain header end the search.
            let is_settled = position >= 4
                && top.evidence[position - 4].is_plain()
                && !top.is_note(position - 4)
                && records[position - 4].count() >= top.filled;
            top.evidence.push(evidence);
            if is_settled {
                break;
            }
        }
        top
    }

    /// The record whose words make it the header, if one's do.
    fn plain_header(&self) -> Option<usize> {
        let is_plain = |position: &usize| {
            let record = &self.records[*position];
            let evidence = &self.evidence[*position];
            let is_wide =
                record.count() >= self.filled || 2 * record.count() > self.filled && !self.is_note(*position);
            evidence.is_plain()
                && !self.is_lone_title(*position)
                && (is_wide || evidence.labels() > 1)
                && position + 1 < self.records.len()
        };
        let mut plain = (0..self.evidence.len()).filter(is_plain);
        let first = plain.next()?;
        // `Department,Sales` looks like a header, until one follows that is set apart or wider.
        let overrules = |later: &usize| {
            let (earlier, later) = (&self.records[first], &self.records[*later]);
            earlier.count() < later.count() || later.after_gap && later.trimmed() != earlier.trimmed()
        };
        plain.filter(overrules).find(|later| self.fault_above(*later).is_none()).or(Some(first))
    }

    /// The first record that is not shaped like a title, if it can be the header.
    fn first_full_line(&self) -> Result<usize, ReadError> {
        let position =
            (0..self.evidence.len()).find(|position| !self.is_shaped_like_a_title(*position)).unwrap_or(0);
        let (record, evidence) = (&self.records[position], &self.evidence[position]);
        if evidence.suffices() && 2 * record.count() < self.filled {
            return Err(ReadError::NoHeader {
                line: record.line,
                cause: "most columns have no name there".into(),
                below_title: position > 0,
            });
        }
        if evidence.suffices() || self.records.len() == 1 && !evidence.has_value() {
            return Ok(position);
        }
        if let Some(before) = position.checked_sub(1).filter(|before| self.evidence[*before].suffices()) {
            let (above, expected) = (&self.records[before], record.cells.len());
            if above.cells.len() < expected && !record.after_gap {
                return Err(ReadError::ShortHeader {
                    line: above.line,
                    found: above.cells.len(),
                    row: record.line,
                    expected,
                });
            }
            // A header that leaves columns without a name.
            let is_header = self.evidence[before].is_plain() && !record.after_gap && !self.is_lone_title(before)
                || above.cell(0).is_empty() && above.extent() == expected;
            if above.cells.len() == expected && is_header {
                return Ok(before);
            }
        }
        Err(ReadError::NoHeader { line: record.line, cause: evidence.objection(), below_title: position > 0 })
    }

    fn is_shaped_like_a_title(&self, position: usize) -> bool {
        let (record, evidence) = (&self.records[position], &self.evidence[position]);
        let Some((next, its_evidence)) = self.records.get(position + 1).zip(self.evidence.get(position + 1)) else {
            return false;
        };
        let is_outdone = its_evidence.suffices() && its_evidence.score() > evidence.score();
        let is_narrow = record.count() < self.filled;
        !self.is_like_a_row(position)
            && (2 * record.count() <= self.filled
                || self.is_lone_title(position)
                || is_narrow && self.is_note(position)
                || is_outdone
                    && (record.count() < next.count() || next.after_gap || self.is_worded_as_a_note(record)))
    }

    /// Whether a record of one cell is a title, as it may be above a single column too.
    fn is_lone_title(&self, position: usize) -> bool {
        let (record, Some(next)) = (&self.records[position], self.records.get(position + 1)) else { return false };

        let is_outdone =
            Label::of(next.first()) == Label::Key || next.after_gap && !record.after_gap && position == 0;
        record.count() == 1
            && !is_one_label(record)
            && (is_outdone
                || label::is_title(record.first()) && (next.count() > 1 || Label::of(next.first()) != Label::None))
    }

    /// A record above the header that skipping may lose a row or a name with.
    fn fault_above(&self, header: usize) -> Option<&Record> {
        let (above, names) = (&self.records[..header], &self.records[header]);
        let is_set_apart =
            |position: usize| self.records[position + 1..=header].iter().any(|record| record.after_gap);
        let is_title = |position: usize| {
            let record = &above[position];
            let is_dense = record.count() > 1 && record.count() == record.extent();
            let continues_a_table =
                position > 0 && is_dense && !record.after_gap && above[position - 1].count() > 1;
            if names.count() == 1 && self.filled == 1 {
                // In one column, only its place tells a title from a row.
                return !self.is_like_a_row(position)
                    && !is_one_label(record)
                    && (header == 1 || is_set_apart(position) || self.is_worded_as_a_note(record));
            }
            self.is_note(position)
                || (record.count() < names.count() || is_set_apart(position))
                    && !continues_a_table
                    && !self.is_like_a_row(position)
                    && !(is_dense && self.evidence[position].is_plain())
        };
        let fault = (0..header).find(|position| !is_title(*position)).map(|position| &above[position]);
        fault.or(above.last().filter(|last| !names.after_gap && is_upper_header(last, names)))
    }

    /// The record below one such as `Name,Mara Quill`, if it can be the header too.
    fn header_below_a_person(&self, position: usize) -> Option<&Record> {
        let (_, value) = self.records[position].filled().next_back().filter(|_| self.is_note(position))?;
        let is_person = is_like_a_name(value) && Label::of(value) == Label::None;
        self.records
            .get(position + 1)
            .filter(|_| is_person && self.evidence.get(position + 1).is_some_and(Evidence::suffices))
    }

    /// Whether a record is a remark, or a label with its value.
    fn is_note(&self, position: usize) -> bool {
        let record = &self.records[position];
        let labels: Vec<_> = record.filled().take(3).map(|(_, cell)| Label::of(cell)).collect();
        self.is_worded_as_a_note(record) && !self.is_like_a_row(position)
            || record.first().ends_with(':')
            || matches!(labels[..], [key, value] if key != Label::None && value < Label::Plain)
    }

    fn is_worded_as_a_note(&self, record: &Record) -> bool {
        let first = record.first();
        first.starts_with('#') && first.len() > 1
            || first.starts_with("//")
            || first.ends_with(':')
            || record.is_spaced() && !self.is_spaced
    }

    /// Whether a record has a value where the rows have that kind of value.
    fn is_like_a_row(&self, position: usize) -> bool {
        let record = &self.records[position];
        let rows: Vec<_> = self.records[self.records.len() / 2..].iter().collect();
        let fits = |(column, cell): (usize, &str)| {
            let kind = Kind::of(cell);
            (kind == Kind::Email || kind.is_value() && (record.count() > 1 || self.filled == 1))
                && Column::new(&rows, column).mostly(|other| Kind::of(other) == kind)
        };
        let has_row_shape = record.cells.len() == rows[0].cells.len() || !record.is_spaced();
        has_row_shape
            && !record.first().ends_with(':')
            && !record.first().starts_with("# ")
            && record.filled().any(fits)
    }
}

fn is_one_label(record: &Record) -> bool {
    !record.first().contains(' ') && Label::of(record.first()) >= Label::Plain
}

/// Whether a record has names that span the columns of the header below it, or that this header lacks.
fn is_upper_header(upper: &Record, header: &Record) -> bool {
    let last = upper.extent();
    let spans = upper.count() < last && last < header.extent();
    let fills_a_gap = upper.filled().any(|(column, _)| column < header.extent() && header.cell(column).is_empty());
    let is_name = |(_, cell): (usize, &str)| Kind::of(cell) == Kind::Text && !cell.ends_with(':');
    upper.count() > 1 && upper.filled().all(is_name) && (spans || fills_a_gap)
}
