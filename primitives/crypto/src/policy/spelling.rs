//! The characters and words that a name may have, bare or in quotes.

use crate::text::is_hidden;
use unicode_normalization::char::is_combining_mark;

pub(super) const DOUBLE_QUOTES: &[char] = &['"', '“', '”', '„'];

/// A bare word that is no name.
pub(super) enum Keyword {
    And,
    Or,
    Of,
    Not,
    Equals,
}

pub(super) fn keyword(word: &str) -> Option<Keyword> {
    match word.to_ascii_lowercase().as_str() {
        "and" => Some(Keyword::And),
        "or" => Some(Keyword::Or),
        "of" => Some(Keyword::Of),
        "not" => Some(Keyword::Not),
        "=" | "==" => Some(Keyword::Equals),
        _ => None,
    }
}

/// Whether a policy reads this canonical name as itself when it has no quotes.
pub(super) fn can_stand_bare(name: &str) -> bool {
    !name.is_empty() && name.chars().all(is_bare) && keyword(name).is_none()
}

pub(super) fn is_bare(character: char) -> bool {
    character.is_alphanumeric() || is_combining_mark(character) || "_-.:@+/=".contains(character)
}

/// White space, and the invisible marks that editors and web pages leave around pasted text.
pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}')
}

/// What a name may not have: anything hidden, and what would end its quotes.
pub(super) fn is_forbidden(character: char) -> bool {
    is_hidden(character) || DOUBLE_QUOTES.contains(&character)
}
