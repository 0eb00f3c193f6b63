//! Text that is safe to show.

use cdedit_primitives::{policy::Identity, text::plain_spaces};
use std::{borrow::Cow, fmt::Display, str::FromStr};

/// Whether a character can move a terminal's cursor, or reorder or hide what it shows.
pub fn is_unsafe(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// The text on one line, with each unsafe character spelled as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unsafe(character) { shown.extend(character.escape_default()) } else { shown.push(character) }
    }
    shown.into()
}

/// A policy, an identity or attributes with a plain space for each that only looks like one, if it has any such.
///
/// To the chain, a name with a no-break space is another name, though nobody can see that.
pub fn with_plain_spaces<T: Display + FromStr>(names: &T) -> Result<Option<T>, T::Err> {
    let written = names.to_string();
    let plain = plain_spaces(&written);
    (plain != written).then(|| plain.parse()).transpose()
}

/// A policy or a key's attributes, with the identity that goes with them.
pub fn describe_access(names: &impl Display, identity: Option<&Identity>) -> String {
    identity.map_or_else(|| names.to_string(), |identity| format!("{names}; identity {identity}"))
}

/// Ids as people would type them: `1,2,5..9`.
pub fn list_ids(ids: &[u64]) -> String {
    let run = |run: &[u64]| match run {
        [first, _, .., last] => format!("{first}..{last}"),
        short => Vec::from_iter(short.iter().map(u64::to_string)).join(","),
    };
    Vec::from_iter(ids.chunk_by(|id, next| id.checked_add(1) == Some(*next)).map(run)).join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gets_plain_spaces() {
        use cdedit_primitives::policy::{Attributes, Policy};
        let policy = |text: &str| text.parse::<Policy>().unwrap();
        for space in ['\u{a0}', '\u{2009}', '\u{202f}', '\u{3000}'] {
            let plain = with_plain_spaces(&policy(&format!("'head{space}nurse' or dpo")));
            assert_eq!(plain, Ok(Some(policy("'head nurse' or dpo"))));
        }
        assert_eq!(with_plain_spaces(&policy("'head nurse'\u{a0}or dpo")), Ok(None));
        let attributes = |text: &str| text.parse::<Attributes>().unwrap();
        assert_eq!(with_plain_spaces(&attributes("a\u{a0}b, a b")), Ok(Some(attributes("a b"))));
    }

    #[test]
    fn runs_of_three_ids_or_more_are_ranges() {
        assert_eq!(list_ids(&[1, 2, 5, 6, 7, 9, u64::MAX, 0]), format!("1,2,5..7,9,{},0", u64::MAX));
    }

    #[test]
    fn escapes_and_direction_marks_are_spelled_out() {
        assert_eq!(printable("a\u{1b}[2J\n\u{9b}\u{202e}é"), "a\\u{1b}[2J\\n\\u{9b}\\u{202e}é");
    }
}
