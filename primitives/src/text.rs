//! Reading a value from text that a person has typed, and writing one for them.

use alloc::{format, string::String};
use time::OffsetDateTime;

/// Whether it is a space that looks like the plain one, such as the no-break space.
pub fn is_odd_space(character: char) -> bool {
    matches!(character, '\u{a0}' | '\u{1680}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}')
}

/// The text with a plain space for each that only looks like one. To the chain those make different names, so the
/// clients give new records plain ones.
pub fn plain_spaces(text: &str) -> String {
    text.replace(is_odd_space, " ")
}

/// A moment in Unix milliseconds, in UTC and to the second.
pub fn describe_moment(moment: u64) -> impl core::fmt::Display {
    /// The last second that RFC 3339 can write.
    const LATEST: u64 = 253_402_300_799;
    let second = (moment / 1000).min(LATEST) as i64;
    let at = OffsetDateTime::from_unix_timestamp(second).unwrap_or(OffsetDateTime::UNIX_EPOCH);
    let ((year, month, day), (hour, minute, second)) = (at.to_calendar_date(), at.to_hms());
    format!("{year}-{:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z", month as u8)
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
