//! How cells are written, whatever they say.

use super::super::{kind::Kind, record::Record};

#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Lower,
    Upper,
}

impl Case {
    pub fn of(cell: &str) -> Option<Self> {
        match (cell.contains(char::is_lowercase), cell.contains(char::is_uppercase)) {
            (true, false) => Some(Self::Lower),
            (false, true) => Some(Self::Upper),
            _ => None,
        }
    }
}

pub fn is_in_lower_case_words(cell: &str) -> bool {
    cell.chars().all(|character| character.is_lowercase() || character == ' ')
}

/// The letter case of a record whose cells all have the same.
pub fn shared_case(record: &Record) -> Option<Case> {
    Case::of(record.first()).filter(|case| record.filled().all(|(_, cell)| Case::of(cell) == Some(*case)))
}

/// Whether the record's numbers are short and rise, as in `1,2,3` or `0-17,18-64`.
pub fn is_series(record: &Record) -> bool {
    let start =
        |cell: &str| cell.split(['-', '–', '+', '%']).next()?.parse::<u16>().ok().filter(|_| cell.len() <= 5);
    let numbers = record.filled().filter(|(_, cell)| Kind::of(cell) == Kind::Number);
    let numbers: Option<Vec<_>> = numbers.map(|(_, cell)| start(cell)).collect();
    numbers.is_some_and(|numbers| numbers.len() > 1 && numbers.is_sorted_by(|left, right| left < right))
}

/// Whether the cells are letters in the alphabet's order, as in `a,b,c` or `x,y`.
pub fn is_lettered(record: &Record) -> bool {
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
pub fn mask(cell: &str) -> Vec<char> {
    let class = |character: char| match character {
        _ if character.is_numeric() => '9',
        _ if character.is_alphabetic() || character == ' ' => 'a',
        other => other,
    };
    let mut mask: Vec<_> = cell.chars().map(class).collect();
    mask.dedup();
    mask
}
