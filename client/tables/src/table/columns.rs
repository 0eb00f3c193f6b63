//! The columns' names, and a row under them.

use crate::{LineNotice, ReadError, Row, names::plain_name, notice::LineNotices, raw_row::RawRow};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};

pub struct Columns {
    plain: Keys,
    /// The header's own spelling, if that differs.
    as_written: Option<Keys>,
}

/// One spelling of the names. It is prepared once, so that a row takes no longer than its own text does.
struct Keys {
    /// Each column that has a name, with that as a JSON string.
    named: BTreeMap<usize, String>,
    taken: BTreeSet<String>,
    /// How many columns there are, up to the last that has a name.
    extent: usize,
}

impl Columns {
    /// `given` are the caller's names, which come before the header's.
    pub fn new(
        header: Option<&RawRow>,
        given: Option<&[String]>,
        rows: &[RawRow],
        notices: &mut LineNotices,
    ) -> Result<Self, ReadError> {
        let Some(header) = header.filter(|_| given.is_none()) else {
            let names: Vec<_> = match given.unwrap_or_default() {
                [] => (0..rows.iter().map(RawRow::extent).max().unwrap_or(0)).map(unnamed).collect(),
                given => given.iter().map(|name| plain_name(name)).collect(),
            };
            return match repeated(&names) {
                Some(name) => Err(ReadError::RepeatedName(name)),
                None => Ok(Self { plain: Keys::new(names), as_written: None }),
            };
        };
        let written: Vec<_> = (0..header.extent()).map(|column| header.cell(column).to_owned()).collect();
        let names: Vec<_> = written.iter().map(|name| plain_name(name)).collect();
        if let Some(name) = repeated(&names) {
            return Err(ReadError::DuplicateColumn { line: header.line, name });
        }
        let as_written = (written != names).then(|| Keys::new(written));
        if as_written.is_some() {
            notices.add(LineNotice::OddSpaceInHeader, header.line);
        }
        Ok(Self { plain: Keys::new(names), as_written })
    }

    /// How many columns there are, up to the last that has a name.
    pub fn extent(&self) -> usize {
        self.plain.extent
    }

    pub fn row(&self, row: &RawRow, notices: &mut LineNotices) -> Row {
        if row.filled().any(|(column, _)| !self.plain.named.contains_key(&column)) {
            notices.add(LineNotice::Unnamed, row.line);
        }
        let json_as_written = self.as_written.as_ref().map(|keys| keys.object(row));
        Row { line: row.line, json: self.plain.object(row), json_as_written }
    }
}

impl Keys {
    fn new(names: Vec<String>) -> Self {
        let named = names.iter().enumerate().filter(|(_, name)| !name.is_empty());
        let named = named.map(|(column, name)| (column, Value::from(name.as_str()).to_string())).collect();
        Self { named, extent: names.len(), taken: names.into_iter().collect() }
    }

    fn object(&self, row: &RawRow) -> String {
        let cells = row.trimmed();
        let field = |(column, cell): (usize, &String)| match self.named.get(&column) {
            Some(key) => Some(format!("{key}:{}", Value::from(cell.as_str()))),
            None if cell.is_empty() => None,
            None => Some(format!("{}:{}", Value::from(self.spare_name(column)), Value::from(cell.as_str()))),
        };
        let empty = self.named.range(cells.len()..).map(|(_, key)| format!("{key}:\"\""));
        let fields: Vec<_> = cells.iter().enumerate().filter_map(field).chain(empty).collect();
        format!("{{{}}}", fields.join(","))
    }

    /// The name of a column that has none. Past the header's end, another column may have taken the usual one.
    fn spare_name(&self, column: usize) -> String {
        let mut name = unnamed(column);
        while column >= self.extent && self.taken.contains(&name) {
            name.push('+');
        }
        name
    }
}

fn repeated(names: &[String]) -> Option<String> {
    let mut seen = BTreeSet::new();
    let name = |(column, name): (usize, &String)| if name.is_empty() { unnamed(column) } else { name.clone() };
    names.iter().enumerate().map(name).find_map(|name| seen.replace(name))
}

fn unnamed(column: usize) -> String {
    format!("column {}", column + 1)
}
