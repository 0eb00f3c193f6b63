//! Weighs whether a record names the columns of those below it, or is one of them.
//!
//! A header must show that it is one: by its words, or by differing from what its columns hold.

use super::{
    super::{
        kind::{Kind, is_year},
        record::Record,
    },
    label::{Label, is_channel},
};
use std::collections::BTreeMap;

/// Weights of signs, and the scores that a header needs.
const DECISIVE: i32 = 12;
const PERSON: i32 = 8;
const STRONG: i32 = 6;
const FAIR: i32 = 4;
const ENOUGH: i32 = 3;
const SLIGHT: i32 = 2;
/// How many columns are weighed.
const COLUMNS: usize = 256;

#[derive(Default)]
pub struct Evidence {
    score: i32,
    /// A cell that no header has, with its column.
    value: Option<(usize, Kind)>,
    cells: usize,
    /// How many cells speak for a header, and how many do so by their words.
    signs: usize,
    labels: usize,
}

impl Evidence {
    pub fn of(record: &Record, below: &[Record]) -> Self {
        let below: Vec<_> = below.iter().filter(|row| record.extent() == 1 || !row.repeats(record)).collect();
        let (is_series, shared_case) = (is_series(record), shared_case(record));
        let has_proper_noun = record.filled().take(COLUMNS).any(|(_, cell)| {
            cell.starts_with(char::is_uppercase) && Case::of(cell).is_none() && Label::of(cell) == Label::None
        });
        let mut evidence = Self::default();
        // Each of these counts against a header only so far, since a wide one has many such cells.
        let (mut alike, mut persons, mut numbers) = (0, 0, 0);
        // How many differ from their columns, and how many of those only slightly.
        let (mut differing, mut slight) = (0, 0);
        for (position, cell) in record.filled().take(COLUMNS) {
            let (column, kind) = (Column::new(&below, position), Kind::of(cell));
            // Beside `Mara`, `not given` and `new address` are what someone has typed into her row.
            let is_remark = has_proper_noun
                && is_in_lower_case_words(cell)
                && (cell.contains(' ') || Label::of(cell) < Label::Plain);
            let label = match column.credit(cell, kind) {
                _ if is_remark => Label::None,
                // And `Account Manager` may be her job, or `Mexico City` her home.
                Label::Plain if has_proper_noun && is_like_a_name(cell) => Label::Hint,
                Label::Hint if has_proper_noun && is_like_a_name(cell) => Label::None,
                label => label,
            };
            let weight = match kind {
                Kind::Number if is_year(cell) && !column.mostly(is_year) => column.if_filled(ENOUGH),
                Kind::Number if is_year(cell) || is_series => {
                    let is_alike = column.mostly(|cell| Kind::of(cell) == Kind::Number);
                    numbers += i32::from(is_alike);
                    if is_alike { 0 } else { column.if_filled(1) }
                }
                Kind::Date if !below.is_empty() && !column.any(|cell| Kind::of(cell) == Kind::Date) => {
                    column.if_filled(SLIGHT)
                }
                _ if kind.is_value() => {
                    evidence.value.get_or_insert((position, kind));
                    0
                }
                _ if label < Label::Key && column.any(|other| other == cell) => -STRONG,
                Kind::Code if label < Label::Plain && column.mostly(|other| mask(other) == mask(cell)) => -STRONG,
                Kind::Blank if label == Label::None => 0,
                _ if is_remark => column.contrast(cell, kind, None).min(SLIGHT),
                _ => {
                    let contrast = column.contrast(cell, kind, shared_case);
                    let is_person = is_like_a_name(cell) && column.mostly(is_like_a_name);
                    persons += i32::from(is_person && Label::of(cell) == Label::None);
                    alike += i32::from(contrast == 0 && label == Label::None);
                    (differing, slight) =
                        (differing + i32::from(contrast > 0), slight + i32::from(contrast == SLIGHT));
                    contrast + weight(label)
                }
            };
            evidence.score += weight;
            evidence.cells += 1;
            evidence.signs += usize::from(weight >= SLIGHT);
            evidence.labels += usize::from(weight >= SLIGHT && label >= Label::Plain);
        }
        let has_only_hints = evidence.labels == 0 && differing == 0;
        evidence.score -= alike.min(3) * if has_only_hints { SLIGHT } else { 1 };
        evidence.score -= PERSON * persons.min(1) + numbers.min(1) + SLIGHT * (slight - 1).max(0);
        if is_lettered(record) && (evidence.cells > 1 || !below.iter().any(|row| is_lettered(row))) {
            evidence.score = evidence.score.max(STRONG);
        }
        evidence
    }

    pub fn score(&self) -> i32 {
        self.score
    }

    pub fn suffices(&self) -> bool {
        self.value.is_none() && self.score >= ENOUGH
    }

    pub fn is_faint(&self) -> bool {
        self.score < STRONG
    }

    /// Whether the record is a header wherever it stands.
    pub fn is_plain(&self) -> bool {
        let needed = if self.cells == 1 { STRONG } else { DECISIVE };
        self.value.is_none() && self.labels > 0 && 2 * self.signs > self.cells && self.score >= needed
    }

    pub fn labels(&self) -> usize {
        self.labels
    }

    pub fn has_value(&self) -> bool {
        self.value.is_some()
    }

    /// Why the record is no header.
    pub fn objection(&self) -> String {
        let Some((column, kind)) = self.value else {
            return "nothing sets it apart from the lines below it".into();
        };
        let what = match kind {
            Kind::Email => "an e-mail address",
            Kind::Link => "a web address",
            Kind::Date => "a date or a time",
            _ => "a number",
        };
        format!("its cell {} has {what}", column + 1)
    }
}

fn weight(label: Label) -> i32 {
    match label {
        Label::None => 0,
        Label::Hint => SLIGHT,
        Label::Plain | Label::AboutFields => STRONG,
        Label::Key => DECISIVE,
    }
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

    fn any(&self, test: impl Fn(&str) -> bool) -> bool {
        self.cells.iter().any(|cell| test(cell))
    }

    fn all(&self, test: impl Fn(&str) -> bool) -> bool {
        !self.cells.is_empty() && !self.any(|cell| !test(cell))
    }

    fn if_filled(&self, weight: i32) -> i32 {
        if self.cells.is_empty() { 0 } else { weight }
    }

    /// What a cell's words count for. `email` says nothing above `post` and `phone`.
    fn credit(&self, cell: &str, kind: Kind) -> Label {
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
    fn contrast(&self, cell: &str, kind: Kind, shared_case: Option<Case>) -> i32 {
        let is_value = |other: &str| Kind::of(other).is_value();
        let words = |text: &str| text.split_whitespace().count();
        let has_digit = |text: &str| text.contains(char::is_numeric);
        let values = self.cells.iter().filter(|other| is_value(other)).count();
        if self.cells.first().is_some_and(|first| is_value(first)) && 3 * values >= 2 * self.cells.len() {
            if cell.starts_with(char::is_numeric) { SLIGHT } else { STRONG }
        } else if kind != Kind::Flag && self.all(|other| Kind::of(other) == Kind::Flag) || self.is_closed_set() {
            FAIR
        } else if !has_digit(cell) && self.all(has_digit)
            || cell.contains('_') && self.all(|other| !other.contains('_'))
            || shared_case.is_some_and(|case| self.all(|other| Case::of(other) != Some(case)))
        {
            ENOUGH
        } else if words(cell) == 1 && self.cells.len() > 1 && self.all(|other| words(other) > 1)
            || words(cell) <= 3 && self.all(|other| words(other) > 5)
            || Case::of(cell) != Some(Case::Upper) && self.all(|other| Case::of(other) == Some(Case::Upper))
        {
            SLIGHT
        } else {
            0
        }
    }

    /// Whether many cells have a few values, none of them rare, so that another row would have one of them too.
    fn is_closed_set(&self) -> bool {
        let mut counts = BTreeMap::<_, usize>::new();
        self.cells.iter().for_each(|cell| *counts.entry(cell).or_default() += 1);
        self.cells.len() >= 30 && counts.values().all(|count| *count >= 5)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Case {
    Lower,
    Upper,
}

impl Case {
    fn of(cell: &str) -> Option<Self> {
        match (cell.contains(char::is_lowercase), cell.contains(char::is_uppercase)) {
            (true, false) => Some(Self::Lower),
            (false, true) => Some(Self::Upper),
            _ => None,
        }
    }
}

fn is_in_lower_case_words(cell: &str) -> bool {
    cell.chars().all(|character| character.is_lowercase() || character == ' ')
}

/// The letter case of a record whose cells all have the same.
fn shared_case(record: &Record) -> Option<Case> {
    Case::of(record.first()).filter(|case| record.filled().all(|(_, cell)| Case::of(cell) == Some(*case)))
}

/// Whether the record's numbers are short and rise, as in `1,2,3` or `0-17,18-64`.
fn is_series(record: &Record) -> bool {
    let start =
        |cell: &str| cell.split(['-', '–', '+', '%']).next()?.parse::<u16>().ok().filter(|_| cell.len() <= 5);
    let numbers = record.filled().filter(|(_, cell)| Kind::of(cell) == Kind::Number);
    let numbers: Option<Vec<_>> = numbers.map(|(_, cell)| start(cell)).collect();
    numbers.is_some_and(|numbers| numbers.len() > 1 && numbers.is_sorted_by(|left, right| left < right))
}

/// Whether the cells are letters in the alphabet's order, as in `a,b,c` or `x,y`.
fn is_lettered(record: &Record) -> bool {
    let letter = |(_, cell): (usize, &str)| cell.parse().ok().filter(char::is_ascii_alphabetic).map(u32::from);
    let letters: Option<Vec<_>> = record.filled().map(letter).collect();
    letters.is_some_and(|letters| letters.is_sorted_by(|left, right| left + 1 == *right))
}

/// Whether a cell is written as `Mara Quill`, `Quill, Mara` or `Ines de Varrow` are.
pub fn is_like_a_name(cell: &str) -> bool {
    let words: Vec<_> = cell.split_whitespace().take(6).collect();
    let is_capital = |word: Option<&&str>| word.is_some_and(|word| word.starts_with(char::is_uppercase));
    (2..=5).contains(&words.len())
        && is_capital(words.first())
        && is_capital(words.last())
        && !cell.contains(char::is_numeric)
}

/// A cell's runs of letters and digits: `a-9` for `MG-8769`.
fn mask(cell: &str) -> Vec<char> {
    let class = |character: char| match character {
        _ if character.is_numeric() => '9',
        _ if character.is_alphabetic() || character == ' ' => 'a',
        other => other,
    };
    let mut mask: Vec<_> = cell.chars().map(class).collect();
    mask.dedup();
    mask
}
