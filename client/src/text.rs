//! Text as people's editors save it, and text that is safe to show.

use cdedit_primitives::{ledger::Moment, policy::Identity, text::plain_spaces};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::{
    borrow::Cow,
    fmt::Display,
    str::FromStr,
    time::{Duration, UNIX_EPOCH},
};

/// Decodes a small text file: UTF-8, UTF-16 with or without a byte-order mark, or else Windows-1252.
/// Line ends become `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding,
        (None, [1..=0xff, 0, ..]) => UTF_16LE,
        (None, [0, 1..=0xff, ..]) => UTF_16BE,
        (None, _) if str::from_utf8(bytes).is_ok() => UTF_8,
        (None, _) => WINDOWS_1252,
    };
    let (text, _) = encoding.decode_with_bom_removal(bytes);
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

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

/// A moment in UTC, to the second.
pub fn describe_moment(moment: Moment) -> impl Display {
    /// The last second that RFC 3339 can write.
    const LATEST: u64 = 253_402_300_799;
    humantime::format_rfc3339_seconds(UNIX_EPOCH + Duration::from_secs((moment / 1000).min(LATEST)))
}

/// A policy or a key's attributes, with the identity that goes with them.
pub fn describe_access(names: &impl Display, identity: Option<&Identity>) -> String {
    identity.map_or_else(|| names.to_string(), |identity| format!("{names}; identity {identity}"))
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
    fn every_common_encoding_gives_the_same_text() {
        let text = "name = \"Zoë\"\r\n";
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let marked = format!("\u{feff}{text}");
        for bytes in [
            text.as_bytes().to_vec(),
            marked.as_bytes().to_vec(),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            b"name = \"Zo\xeb\"\r".to_vec(),
        ] {
            assert_eq!(decode(&bytes), "name = \"Zoë\"\n");
        }
    }

    #[test]
    fn escapes_and_direction_marks_are_spelled_out() {
        assert_eq!(printable("a\u{1b}[2J\n\u{9b}\u{202e}é"), "a\\u{1b}[2J\\n\\u{9b}\\u{202e}é");
    }
}
