//! The texts that a content may be, since nothing says how it is encoded.

use alloc::{borrow::Cow, boxed::Box, string::String};
use core::iter::{once, once_with};

/// What Windows-1252 has at 0x80 to 0x9f. Its other bytes are those of Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}', '‘',
    '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

type Unit = fn([u8; 2]) -> u16;
const LITTLE: Unit = u16::from_le_bytes;
const BIG: Unit = u16::from_be_bytes;

/// Each plausible reading, made only when it is asked for. An implausible one could split a word, so that `Anna`
/// would find `Éanna`.
pub(super) fn readings(bytes: &[u8]) -> Box<dyn Iterator<Item = Cow<'_, str>> + '_> {
    let is_binary = |byte: &u8| *byte < b' ' && !byte.is_ascii_whitespace();
    match (bytes, str::from_utf8(bytes)) {
        ([0xff, 0xfe, rest @ ..], _) => Box::new(once(utf16(rest, LITTLE).into())),
        ([0xfe, 0xff, rest @ ..], _) => Box::new(once(utf16(rest, BIG).into())),
        (_, Ok(text)) if !bytes.iter().any(is_binary) => Box::new(once(text.into())),
        _ => {
            let legacy = once_with(|| is_mostly_legacy(bytes).then(|| bytes.iter().map(windows_1252).collect()));
            let wide = [(LITTLE, BIG), (BIG, LITTLE)].into_iter().map(|(unit, other)| unmarked(bytes, unit, other));
            Box::new(once(mixed(bytes)).chain(legacy.flatten()).chain(wide).map(Cow::Owned))
        }
    }
}

fn windows_1252(byte: &u8) -> char {
    WINDOWS_1252.get(usize::from(byte.wrapping_sub(0x80))).copied().unwrap_or(char::from(*byte))
}

/// UTF-8, with each byte that breaks it as Windows-1252.
fn mixed(bytes: &[u8]) -> String {
    bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(windows_1252)))
        .collect()
}

/// Whether what reads as UTF-8 beyond ASCII is so little that it may be chance.
fn is_mostly_legacy(bytes: &[u8]) -> bool {
    let valid = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|it| !it.is_ascii()).count();
    (1..bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()).contains(&valid)
}

fn units(bytes: &[u8], unit: Unit) -> impl Iterator<Item = u16> {
    bytes.as_chunks().0.iter().copied().map(unit)
}

fn utf16(bytes: &[u8], unit: Unit) -> String {
    char::decode_utf16(units(bytes, unit)).map(|read| read.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// UTF-16 with no mark. The other byte order, one byte on, gives nearly the same Latin letters, and loses one at an
/// end. So only the fuller of the two is read.
fn unmarked(bytes: &[u8], unit: Unit, other: Unit) -> String {
    let shifted = bytes.get(1..).unwrap_or_default();
    let latin = |bytes, unit| units(bytes, unit).filter(|unit| (0x20..0x100).contains(unit)).count();
    if latin(shifted, other) > latin(bytes, unit) { utf16(shifted, other) } else { utf16(bytes, unit) }
}
