//! How much a cell's words are those that columns are named with.

use super::{super::kind::Kind, vocabulary::*};
use std::{collections::HashMap, sync::LazyLock};

/// A longer cell is a sentence.
const MAX_BYTES: usize = 120;
const MAX_WORDS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    None,
    /// Such as `Ward`, which is a surname too.
    Hint,
    /// Such as `Date of birth`.
    Plain,
    /// Such as `Field`, whose cells may be labels themselves.
    AboutFields,
    /// Such as `Pupil name`.
    Key,
}

static WORDS: LazyLock<HashMap<&str, Label>> = LazyLock::new(|| {
    let lists = [
        (FILLERS, Label::None),
        (HINTS, Label::Hint),
        (LABELS, Label::Plain),
        (ABOUT_FIELDS, Label::AboutFields),
        (KEYS, Label::Key),
    ];
    lists.iter().flat_map(|(words, label)| words.split(' ').map(|word| (word, *label))).collect()
});

impl Label {
    pub fn of(cell: &str) -> Self {
        if WHOLE.iter().any(|whole| whole.eq_ignore_ascii_case(cell)) {
            return Self::Plain;
        }
        if cell.len() > MAX_BYTES || Kind::of(cell).is_value() || is_code(cell) {
            return Self::None;
        }
        let words = words(cell);
        let labels: Vec<_> = words.iter().map(|word| of_word(word)).collect();
        match labels.iter().flatten().max().copied().unwrap_or(Self::None) {
            _ if cell.ends_with('?') && words.len() > 1 => Self::Plain,
            _ if words.len() > MAX_WORDS => Self::None,
            best if labels.iter().all(Option::is_some) => best,
            Self::Key if words.len() <= 3 && labels.last() == Some(&Some(Self::Key)) => Self::Key,
            // A person's name may end with such a word, but hardly starts with one.
            Self::Hint if labels[0] == Some(Self::Hint) => Self::Hint,
            Self::None | Self::Hint => Self::None,
            _ => Self::Hint,
        }
    }
}

/// The kind of cells that a column of this name has.
pub fn promised_kind(name: &str) -> Option<Kind> {
    words(name).last().and_then(|word| match word.as_str() {
        "email" | "mail" => Some(Kind::Email),
        "url" | "website" | "link" => Some(Kind::Link),
        "date" | "datum" | "birth" | "born" | "dob" | "time" => Some(Kind::Date),
        "phone" | "telephone" | "age" | "amount" | "qty" | "quantity" | "price" | "year" => Some(Kind::Number),
        "name" | "surname" => Some(Kind::Text),
        _ => None,
    })
}

pub fn is_channel(cell: &str) -> bool {
    CHANNELS.iter().any(|channel| channel.eq_ignore_ascii_case(cell))
}

pub fn is_excuse(cell: &str) -> bool {
    let first = cell.split(' ').next().unwrap_or_default();
    EXCUSES.split(' ').any(|excuse| excuse.eq_ignore_ascii_case(first))
}

pub fn is_title(cell: &str) -> bool {
    let is_one = |word: &String| TITLES.split(' ').any(|title| title == word);
    cell.len() <= MAX_BYTES && words(cell).iter().any(is_one)
}

pub fn is_total(cell: &str) -> bool {
    let is_one = |word: &String| TOTALS.split(' ').any(|total| total == word);
    cell.len() <= MAX_BYTES && !cell.contains('@') && words(cell).iter().take(2).any(is_one)
}

/// Such as `ID-0042` or `Room 101`, but not `Address 2` or `Dues 2024`.
fn is_code(cell: &str) -> bool {
    let is_ordinal_or_year = |digits: &str| digits.len() <= 1 || matches!(digits.parse(), Ok(1900..=2100));
    !cell.split(|character: char| !character.is_ascii_digit()).all(is_ordinal_or_year)
}

fn of_word(word: &str) -> Option<Label> {
    let known = WORDS.get(word).or_else(|| WORDS.get(word.strip_suffix('s').filter(|stem| stem.len() > 2)?));
    let is_compound = || {
        ENDINGS.iter().any(|ending| word.len() > ending.len() + 2 && word.ends_with(ending))
            || !word.is_ascii() && UNSPACED.split(' ').any(|name| word.contains(name))
    };
    known.copied().or_else(|| is_compound().then_some(Label::Plain))
}

/// The words of `Date of birth`, `date_of_birth` or `dateOfBirth`.
fn words(cell: &str) -> Vec<String> {
    let (mut spaced, mut previous) = (String::new(), ' ');
    for character in cell.chars() {
        if previous.is_lowercase() && character.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if character.is_alphabetic() { character } else { ' ' });
        previous = character;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}
