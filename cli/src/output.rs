//! Results as text and as JSON. Whatever reaches a terminal passes through here.

use anyhow::Result;
use cdedit_client::text::{is_unsafe, printable};
use serde_json::Value;
use std::{
    fmt::Display,
    io::{self, Write},
    process::ExitCode,
};

/// One value, as JSON and as a person reads it.
#[derive(Clone)]
pub struct Cell {
    json: String,
    text: String,
}

impl Cell {
    /// A JSON string.
    pub fn string(value: impl Display) -> Self {
        let text = value.to_string();
        Self { json: Value::from(text.as_str()).to_string(), text }
    }

    /// Another way to show the same value to a person.
    pub fn shown_as(self, text: impl Display) -> Self {
        Self { text: text.to_string(), ..self }
    }

    pub fn text(&self) -> &str {
        &self.text
    }
}

macro_rules! plain_cells {
    ($($type:ty),+) => {$(
        impl From<$type> for Cell {
            fn from(value: $type) -> Self {
                Self { json: value.to_string(), text: value.to_string() }
            }
        }
    )+};
}
plain_cells!(u8, u32, u64, u128, usize);

impl From<bool> for Cell {
    fn from(value: bool) -> Self {
        Self { json: value.to_string(), text: if value { "yes" } else { "no" }.into() }
    }
}

impl From<&str> for Cell {
    fn from(value: &str) -> Self {
        Self::string(value)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or_else(|| Self { json: "null".into(), text: "-".into() }, Into::into)
    }
}

impl<T: Into<Cell>> FromIterator<T> for Cell {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let (mut json, mut text) = (String::from("["), String::new());
        for (nth, cell) in items.into_iter().map(Into::into).enumerate() {
            json.extend([if nth > 0 { "," } else { "" }, &cell.json]);
            text.extend([if nth > 0 { ", " } else { "" }, &cell.text]);
        }
        Self { text: if json == "[" { "-".into() } else { text }, json: json + "]" }
    }
}

/// Named values, in order.
#[derive(Clone)]
pub struct Fields(pub Vec<(&'static str, Cell)>);

macro_rules! fields {
    ($($name:literal: $value:expr),* $(,)?) => {
        $crate::output::Fields(vec![$(($name, $crate::output::Cell::from($value))),*])
    };
}
pub(crate) use fields;

impl Fields {
    pub fn and(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    fn text(&self, name: &str) -> &str {
        self.0.iter().find(|(found, _)| *found == name).map_or("", |(_, cell)| &cell.text)
    }
}

impl From<Fields> for Cell {
    fn from(fields: Fields) -> Self {
        let json: Vec<_> = fields.0.iter().map(|(name, cell)| format!("\"{name}\":{}", cell.json)).collect();
        let text: Vec<_> = fields.0.iter().map(|(name, cell)| format!("{name} {}", cell.text)).collect();
        Self { json: format!("{{{}}}", json.join(",")), text: text.join(", ") }
    }
}

/// What a command has to say.
pub struct Reply {
    json: Option<Fields>,
    lines: Vec<String>,
    succeeded: bool,
}

impl Reply {
    /// For a command that has written its own output.
    pub fn none() -> Self {
        Self { json: None, lines: Vec::new(), succeeded: true }
    }

    /// A sentence for people, and fields for scripts.
    pub fn says(sentence: impl Into<String>, fields: Fields) -> Self {
        Self { json: Some(fields), lines: vec![sentence.into()], succeeded: true }
    }

    /// A line for each field.
    pub fn details(fields: Fields) -> Self {
        let rows = fields.0.iter().map(|(name, cell)| vec![name.replace('_', " "), cell.text.clone()]);
        Self { lines: aligned(rows.collect()), json: Some(fields), succeeded: true }
    }

    /// `rows` under the field `name`. People see the chosen `columns`.
    pub fn table(name: &'static str, rows: Vec<Fields>, columns: &[&str]) -> Self {
        let heading = columns.iter().map(|column| column.replace('_', " ").to_uppercase()).collect();
        let body = rows.iter().map(|row| columns.iter().map(|column| row.text(column).into()).collect());
        let lines = if rows.is_empty() {
            vec![format!("No {name}.")]
        } else {
            aligned([heading].into_iter().chain(body).collect())
        };
        Self { json: Some(Fields(vec![(name, rows.into_iter().collect())])), lines, succeeded: true }
    }

    /// Says where the next page starts, if there is one.
    pub fn continued(self, flag: &str, next: Option<impl Into<Cell>>) -> Self {
        let next = next.map(Into::<Cell>::into);
        let hint = next.as_ref().map(|next| format!("There are more: add {flag} {}", next.text));
        hint.into_iter().fold(self, Self::line).with(fields! { "next": next })
    }

    pub fn line(mut self, line: impl Into<String>) -> Self {
        self.lines.push(line.into());
        self
    }

    /// More fields for scripts alone.
    pub fn with(self, more: Fields) -> Self {
        Self { json: self.json.map(|fields| fields.and(more)), ..self }
    }

    /// Exits with 1 unless `succeeded`.
    pub fn succeeded(self, succeeded: bool) -> Self {
        Self { succeeded, ..self }
    }

    pub fn into_lines(self) -> Vec<String> {
        self.lines
    }

    /// Writes its lines to standard error, before the result.
    pub fn note(self) {
        self.lines.iter().for_each(|line| note(&printable(line)));
    }

    pub fn print(self, as_json: bool) -> Result<ExitCode> {
        let mut out = io::stdout().lock();
        let printed = match self.json {
            Some(fields) if as_json => writeln!(out, "{}", safe_json(&Cell::from(fields).json)),
            _ => self.lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line))),
        };
        // A reader that has gone must not turn a failure into success.
        if !self.succeeded {
            return Ok(ExitCode::FAILURE);
        }
        Ok(printed.and_then(|()| out.flush()).map(|()| ExitCode::SUCCESS)?)
    }
}

fn aligned(rows: Vec<Vec<String>>) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| printable(&row[column]).chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let padded = |(cell, width): (&String, &usize)| {
            let cell = printable(cell);
            format!("{cell}{}", " ".repeat(width - cell.chars().count() + 2))
        };
        row.iter().zip(&widths).map(padded).collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// The same JSON value, which must be on one line, with each unsafe character as an escape.
pub fn safe_json(json: &str) -> String {
    let mut safe = String::with_capacity(json.len());
    for character in json.chars() {
        if is_unsafe(character) {
            safe += &format!("\\u{:04x}", u32::from(character))
        } else {
            safe.push(character)
        }
    }
    safe
}

/// Text with its line breaks and tabs, and every other unsafe character as an escape.
pub fn safe_lines(text: &str) -> String {
    const KEPT: [char; 2] = ['\n', '\t'];
    text.split_inclusive(KEPT)
        .map(|piece| piece.split_at(piece.trim_end_matches(KEPT).len()))
        .flat_map(|(words, kept)| [printable(words), kept.into()])
        .collect()
}

/// Writes a notice or an error to standard error.
pub fn note(text: &str) {
    // There is nowhere else to report a failure of this.
    let _ = writeln!(io::stderr(), "{}", safe_lines(text));
}

pub fn is_broken_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref() {
        Some(cdedit_client::Error::File(cdedit_client::FileError::Io { cause, .. })) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn json_is_safe_to_show_and_keeps_its_value() {
        let text = "a\u{1b}[2J\u{9b}\u{202e}\"\\\n";
        let json = safe_json(&Cell::from(fields! { "name": text, "held": u128::MAX, "block": None::<u64> }).json);
        assert!(!json.contains(is_unsafe));
        assert!(json.ends_with(&format!(r#""held":{},"block":null}}"#, u128::MAX)));
        assert_eq!(serde_json::from_str::<Value>(&json).unwrap()["name"], text);
    }

    #[test]
    fn only_line_breaks_and_tabs_stay_raw() {
        assert_eq!(safe_lines("a\t\u{1b}\r\n\nb\u{202e}"), "a\t\\u{1b}\\r\n\nb\\u{202e}");
    }
}
