//! Reading a value from text that a person has typed.

use alloc::string::String;

/// Whether it is a space that looks like the plain one, such as the no-break space.
pub fn is_odd_space(character: char) -> bool {
    matches!(character, '\u{a0}' | '\u{1680}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}')
}

/// The text with a plain space for each that only looks like one. To the chain those make different names, so the
/// clients give new records plain ones.
pub fn plain_spaces(text: &str) -> String {
    text.replace(is_odd_space, " ")
}

/// Whether the character would hide, reorder or break the text around it.
pub fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}' | '\u{fffd}'
        )
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

/// The text is not a hex string of the right length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected 0x and {digits} hex digits")]
pub struct NotHex {
    /// How many digits the value has.
    pub digits: usize,
}

/// The text is none of the words that the value can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected one of: {}", expected.join(", "))]
pub struct UnknownWord {
    /// The words that are accepted.
    pub expected: &'static [&'static str],
}
