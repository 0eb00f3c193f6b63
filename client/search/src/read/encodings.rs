//! Whether bytes are text, since nothing says how they are encoded.

use crate::encoding;
use encoding_rs::*;
use std::borrow::Cow;

/// The encodings that a short text may be in, beside Windows-1252.
const LEGACY: [&Encoding; 18] = [
    WINDOWS_1250,
    WINDOWS_1251,
    WINDOWS_1253,
    WINDOWS_1254,
    WINDOWS_1255,
    WINDOWS_1256,
    WINDOWS_1257,
    WINDOWS_874,
    ISO_8859_2,
    KOI8_R,
    MACINTOSH,
    SHIFT_JIS,
    EUC_JP,
    GBK,
    BIG5,
    EUC_KR,
    UTF_16LE,
    UTF_16BE,
];
/// A text of so many bytes is long enough to guess its encoding from.
const GUESSABLE: usize = 16 << 10;
/// The fewest characters in a row that count as text among other bytes.
const STRAY_LENGTH: usize = 8;

pub enum Decoded<'a> {
    Text(Cow<'a, str>),
    /// It has no control characters, and is read as Windows-1252 where it is no UTF-8.
    Guessed {
        text: String,
        /// Whether it is mostly ASCII, as a text in that encoding is and random bytes are not.
        is_plausible: bool,
    },
    Binary,
}

/// No text has it. HL7 frames its messages with 0x0b and 0x1c, DOS ends a file with 0x1a, and logs have colours.
fn is_control(byte: u8) -> bool {
    matches!(byte, 0..=8 | 0x0e..=0x19)
}

pub fn decode(bytes: &[u8]) -> Decoded<'_> {
    let strictly = |encoding: &'static Encoding, bytes| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        text.filter(|text: &Cow<str>| !text.bytes().any(is_control))
    };
    let (expected, mark) = encoding::expected(bytes);
    if let Some(text) = strictly(expected, &bytes[mark..]) {
        return Decoded::Text(text);
    }
    if bytes.iter().copied().any(is_control) {
        let ascii = |text: &str| text.bytes().filter(u8::is_ascii).count();
        let wide = [UTF_16LE, UTF_16BE].into_iter().filter_map(|encoding| strictly(encoding, bytes));
        let wide = wide.filter(|text| 6 * ascii(text) >= bytes.len()).max_by_key(|text| ascii(text));
        return wide.map_or(Decoded::Binary, Decoded::Text);
    }
    let is_plausible = 10 * bytes.iter().filter(|byte| byte.is_ascii()).count() >= 7 * bytes.len();
    Decoded::Guessed { text: mixed(&bytes[mark..]), is_plausible }
}

fn legacy(bytes: &[u8]) -> Cow<'_, str> {
    WINDOWS_1252.decode_without_bom_handling(bytes).0
}

/// UTF-8, with each byte that breaks it as Windows-1252.
fn patched(bytes: &[u8]) -> String {
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect()
}

/// The same, unless what reads as UTF-8 is so little that it may be chance.
pub fn mixed(bytes: &[u8]) -> String {
    let valid = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|it| !it.is_ascii()).count();
    let invalid = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if valid < invalid { legacy(bytes).into() } else { patched(bytes) }
}

/// What else a text that is no UTF-8 may say.
pub fn other_readings(bytes: &[u8]) -> impl Iterator<Item = Cow<'_, str>> {
    let encodings = if bytes.len() < GUESSABLE { LEGACY.to_vec() } else { vec![encoding::guess(bytes)] };
    let others = encodings.into_iter().filter(|encoding| *encoding != WINDOWS_1252);
    others.map(|encoding| {
        encoding.decode_without_bom_handling(bytes).0.replace(char::REPLACEMENT_CHARACTER, " ").into()
    })
}

/// What a text said before its UTF-8 was taken for Windows-1252, if it seems to have been: `RenÃ©e`.
pub fn ungarbled(text: &str) -> Option<String> {
    let follows = |it: char| matches!(it, '\u{80}'..='¿') || "€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ\u{fffd}".contains(it);
    let mut pairs = text.chars().zip(text.chars().skip(1));
    let is_garbled = pairs.any(|(lead, next)| {
        (matches!(lead, 'Â'..='í') && follows(next)) || (lead == 'Ã' && next.is_ascii_lowercase())
    });
    // Windows-1252 has no letter for some bytes, and a program can have dropped them.
    let with_signs = || {
        ["Ã\u{fffd}", "Ä\u{fffd}", "Å\u{fffd}", "\u{fffd}"]
            .iter()
            .fold(text.to_owned(), |text, lost| text.replace(lost, "?"))
    };
    is_garbled.then(|| patched(&WINDOWS_1252.encode(&with_signs()).0).replace('Ã', "?"))
}

/// The stretches of a binary file that read as text, of one byte or two for a letter.
pub fn strays(bytes: &[u8]) -> impl Iterator<Item = String> {
    let is_textual = |run: &&[u8]| {
        run.len() >= STRAY_LENGTH
            && (4 * run.iter().filter(|it| it.is_ascii()).count() >= 3 * run.len() || str::from_utf8(run).is_ok())
    };
    let narrow = bytes.split(|byte| *byte < b' ' || *byte == 0xff).filter(is_textual).map(mixed);
    // One byte on, the other byte order gives the same Latin letters.
    let wide = [0, 1].into_iter().flat_map(move |shift| {
        let units = bytes.get(shift..).unwrap_or_default().as_chunks::<2>().0;
        let runs = units.split(|unit| !matches!(u16::from_le_bytes(*unit), 0x20..0x250 | 0x370..0x700));
        runs.filter(|run| run.len() >= STRAY_LENGTH)
            .map(|run| UTF_16LE.decode_without_bom_handling(run.as_flattened()).0.into())
    });
    narrow.chain(wide)
}
