//! The columns' names, and a row under them.

use super::super::{Notice, ReadError, Row, notice::Notices, record::Record, text::plain_name};
use serde_json::Value;
use std::collections::BTreeSet;

pub struct Names {
    /// Up to the last that has a name. Any other may be empty.
    names: Vec<String>,
    /// The header's own spelling, if that differs.
    as_written: Option<Vec<String>>,
}

impl Names {
    /// `given` are the caller's names, which come before the header's.
    pub fn new(
        header: Option<&Record>,
        given: Option<&[String]>,
        rows: &[Record],
        notices: &mut Notices,
    ) -> Result<Self, ReadError> {
        let Some(header) = header.filter(|_| given.is_none()) else {
            let names: Vec<_> = match given.unwrap_or_default() {
                [] => (0..rows.iter().map(Record::extent).max().unwrap_or(0)).map(unnamed).collect(),
                given => given.iter().map(|name| plain_name(name)).collect(),
            };
            return repeated(&names)
                .map_or(Ok(Self { names, as_written: None }), |name| Err(ReadError::RepeatedName(name)));
        };
        let written: Vec<_> = (0..header.extent()).map(|column| header.cell(column).to_owned()).collect();
        let names: Vec<_> = written.iter().map(|name| plain_name(name)).collect();
        if let Some(name) = repeated(&names) {
            return Err(ReadError::DuplicateColumn { line: header.line, name });
        }
        let as_written = (written != names).then_some(written);
        if as_written.is_some() {
            notices.add(Notice::OddSpaceInHeader, header.line);
        }
        Ok(Self { names, as_written })
    }

    /// How many columns there are, up to the last that has a name.
    pub fn extent(&self) -> usize {
        self.names.len()
    }

    pub fn row(&self, record: &Record, notices: &mut Notices) -> Row {
        if record.filled().any(|(column, _)| self.names.get(column).is_none_or(String::is_empty)) {
            notices.add(Notice::Unnamed, record.line);
        }
        let json_as_written = self.as_written.as_ref().map(|names| object(names, record));
        Row { line: record.line, json: object(&self.names, record), json_as_written }
    }
}

fn object(names: &[String], record: &Record) -> String {
    let field = |column: usize| {
        let cell = record.cells.get(column).map_or("", String::as_str);
        match names.get(column).map_or("", String::as_str) {
            "" if cell.is_empty() => None,
            "" => Some(format!("{}:{}", Value::from(spare_name(column, names)), Value::from(cell))),
            name => Some(format!("{}:{}", Value::from(name), Value::from(cell))),
        }
    };
    let fields: Vec<_> = (0..names.len().max(record.extent())).filter_map(field).collect();
    format!("{{{}}}", fields.join(","))
}

fn repeated(names: &[String]) -> Option<String> {
    let mut seen = BTreeSet::new();
    let name = |(column, name): (usize, &String)| if name.is_empty() { unnamed(column) } else { name.clone() };
    names.iter().enumerate().map(name).find_map(|name| seen.replace(name))
}

fn unnamed(column: usize) -> String {
    format!("column {}", column + 1)
}

/// The name of a column that has none. Past the header's end, another column may have taken the usual one.
fn spare_name(column: usize, names: &[String]) -> String {
    let mut name = unnamed(column);
    while column >= names.len() && names.contains(&name) {
        name.push('+');
    }
    name
}
