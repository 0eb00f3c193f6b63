//! What a column holds, and how the cell above it differs from that.

use super::{
    super::{kind::Kind, record::Record},
    label::{Label, is_channel},
    shape::{Case, is_like_a_name},
};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Contrast {
    None,
    /// Such as one word above several.
    Slight,
    /// Such as small letters above capitals.
    Style,
    /// The column has a few values, and the cell is none of them.
    Set,
    /// A word above numbers, dates or addresses.
    Kind,
}

/// The cells of one column that are not blank.
pub struct Column<'a> {
    cells: Vec<&'a str>,
}

impl<'a> Column<'a> {
    pub fn new(rows: &[&'a Record], position: usize) -> Self {
        let cells = rows.iter().map(|row| row.cell(position));
        Self { cells: cells.filter(|cell| Kind::of(cell) != Kind::Blank).collect() }
    }

    pub fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        !self.cells.is_empty() && 2 * self.cells.iter().filter(|cell| test(cell)).count() >= self.cells.len()
    }

    pub fn any(&self, test: impl Fn(&str) -> bool) -> bool {
        self.cells.iter().any(|cell| test(cell))
    }

    fn all(&self, test: impl Fn(&str) -> bool) -> bool {
        !self.cells.is_empty() && !self.any(|cell| !test(cell))
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// What a cell's words count for. `email` says nothing above `post` and `phone`.
    pub fn credit(&self, cell: &str, kind: Kind) -> Label {
        let is_one_word = |text: &str| !text.contains(' ') && !is_channel(text);
        let is_firm = |other: &str| !other.contains(' ') && Label::of(other) >= Label::Plain;
        match Label::of(cell) {
            // `No` may head numbers.
            _ if kind == Kind::Flag && !self.mostly(|other| other.contains(char::is_numeric)) => Label::None,
            label @ (Label::None | Label::AboutFields) => label,
            Label::Plain if is_one_word(cell) && self.mostly(|other| !is_firm(other)) => Label::Plain,
            Label::Key if !self.mostly(|other| Label::of(other) >= Label::Plain) => Label::Key,
            _ if self.mostly(|other| Label::of(other) != Label::None) => Label::None,
            label => label,
        }
    }

    /// How much a cell differs from the column. `shared_case` is that of the cell's whole record.
    pub fn contrast(&self, cell: &str, kind: Kind, shared_case: Option<Case>) -> Contrast {
        let is_value = |other: &str| Kind::of(other).is_value();
        let words = |text: &str| text.split_whitespace().count();
        let has_digit = |text: &str| text.contains(char::is_numeric);
        let values = self.cells.iter().filter(|other| is_value(other)).count();
        if self.cells.first().is_some_and(|first| is_value(first)) && 3 * values >= 2 * self.cells.len() {
            if cell.starts_with(char::is_numeric) { Contrast::Slight } else { Contrast::Kind }
        } else if kind != Kind::Flag && self.all(|other| Kind::of(other) == Kind::Flag) || self.is_closed_set() {
            Contrast::Set
        } else if !has_digit(cell) && self.all(has_digit)
            || words(cell) == 1 && Label::of(cell) != Label::None && self.all(is_like_a_name)
            || cell.contains('_') && self.all(|other| !other.contains('_'))
            || shared_case.is_some_and(|case| self.all(|other| Case::of(other) != Some(case)))
        {
            Contrast::Style
        } else if words(cell) == 1 && self.cells.len() > 1 && self.all(|other| words(other) > 1)
            || words(cell) <= 3 && self.all(|other| words(other) > 5)
            || Case::of(cell) != Some(Case::Upper) && self.all(|other| Case::of(other) == Some(Case::Upper))
        {
            Contrast::Slight
        } else {
            Contrast::None
        }
    }

    /// Whether many cells have a few values, none of them rare, so that another row would have one of them too.
    fn is_closed_set(&self) -> bool {
        let mut counts = BTreeMap::<_, usize>::new();
        self.cells.iter().for_each(|cell| *counts.entry(cell).or_default() += 1);
        self.cells.len() >= 30 && counts.values().all(|count| *count >= 5)
    }
}
