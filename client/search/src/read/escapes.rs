//! A plain text, and what its escapes and its stretches of Base64 stand for.

use super::{
    Outcome, Place, Texts,
    encodings::{self, Decoded},
};
use crate::{Doubt, Obstacle, document::Role};
use base64::{
    Engine, alphabet,
    engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig},
};
use mail_parser::decoders::quoted_printable::quoted_printable_decode;
use std::borrow::Cow;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_allow_trailing_bits(true)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent),
);
/// The shortest Base64 that is decoded.
const SHORTEST: usize = 8;
/// A line of Base64 that is as long goes on in the next.
const WRAPPED: usize = 60;
/// More bytes than a key or a signature has. So many may be a picture.
const BLOB: usize = 1024;

pub fn text(texts: &mut Texts, written: &str, place: Place) -> Outcome {
    let hidden = place.aside(Role::doubtful(Doubt::Hidden));
    let mut text = Cow::Borrowed(written);
    // Some programs escape twice.
    for _ in 0..2 {
        if text.contains('&') {
            text = htmlize::unescape_attribute(text);
        }
    }
    if text.contains('\u{1b}') {
        text = without_colours(&text).into();
    }
    if text.contains('\\') {
        json_strings(&text)
            .try_for_each(|string| super::value(texts, &string, place.deeper()?.aside(Role::VALUE)))?;
        text = without_unicode_escapes(&text).into();
    }
    if let Cow::Owned(decoded) = percent_encoding::percent_decode_str(&text).into() {
        // A percent sign before two letters can be just that.
        match String::from_utf8(decoded) {
            Ok(decoded) => texts.push(&std::mem::replace(&mut text, decoded.into()), place.aside(Role::MARKUP))?,
            Err(other) => texts.push(&encodings::mixed(other.as_bytes()), place.aside(Role::CAPTION))?,
        }
    }
    match (!text.is_ascii()).then(|| encodings::ungarbled(&text)).flatten() {
        // As it was meant, it can be one name with the next field.
        Some(meant) => {
            texts.push(&meant, place.as_only(Role::doubtful(Doubt::Garbled)))?;
            texts.push(&text, place.aside(Role::VALUE))?;
        }
        None => texts.push(&text, place)?,
    }
    if text.contains('=') {
        for line in quoted_printable(&text) {
            texts.push(&encodings::mixed(&line), hidden)?;
        }
    }
    base64_runs(&text).try_for_each(|run| encoded(texts, run, hidden))
}

/// A terminal's code for a colour ends in a letter, which would join the word after it.
fn without_colours(text: &str) -> String {
    let mut stretches = text.split("\u{1b}[");
    let first = stretches.next().unwrap_or_default();
    let rest = stretches.map(|it| {
        it.trim_start_matches(|it: char| it.is_ascii_digit() || it == ';').strip_prefix(['m', 'K']).unwrap_or(it)
    });
    [first].into_iter().chain(rest).collect()
}

/// The strings of JSON within other text, as in a log's line, that have escapes.
fn json_strings(mut text: &str) -> impl Iterator<Item = String> {
    let quoted = std::iter::from_fn(move || {
        let from_quote = &text[text.find('"')?..];
        let mut is_escaped = true;
        let closes = |byte: u8| {
            let was_escaped = is_escaped;
            is_escaped = !was_escaped && byte == b'\\';
            !was_escaped && byte == b'"'
        };
        let string;
        (string, text) = from_quote.split_at(from_quote.bytes().position(closes)? + 1);
        Some(string)
    });
    quoted.filter(|string| string.contains('\\')).filter_map(|string| serde_json::from_str(string).ok())
}

/// Outside a string of JSON only `\uXXXX` is an escape: `\t` is the start of a folder's name.
fn without_unicode_escapes(text: &str) -> String {
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(at) = rest.find("\\u") {
        let decode = |length| serde_json::from_str::<char>(&format!("\"{}\"", rest.get(at..at + length)?)).ok();
        let (character, length) =
            [6, 12].into_iter().find_map(|length| Some((decode(length)?, length))).unwrap_or(('\\', 1));
        plain.extend(rest[..at].chars().chain([character]));
        rest = &rest[at + length..];
    }
    plain + rest
}

/// The paragraphs that read as quoted-printable, decoded.
fn quoted_printable(text: &str) -> impl Iterator<Item = Vec<u8>> {
    let is_escape = |after: &[u8]| matches!(after, [b'\n' | b'\r', ..] | [b'8'..=b'9' | b'A'..=b'F', b'0'..=b'9' | b'A'..=b'F', ..]);
    let paragraphs =
        text.split("\n\n").filter(move |it| it.split('=').skip(1).any(|after| is_escape(after.as_bytes())));
    // An encoded word of a header has `=` at its ends.
    paragraphs.filter_map(|it| quoted_printable_decode(it.replace("=?", " ").replace("?=", " ").as_bytes()))
}

/// The stretches that could be Base64 or hex, over several lines if those are long.
fn base64_runs(text: &str) -> impl Iterator<Item = &str> {
    let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/-_".contains(byte);
    let (bytes, mut end) = (text.as_bytes(), 0);
    let runs = std::iter::from_fn(move || {
        let start = end + bytes[end..].iter().position(is_digit)?;
        end = start;
        loop {
            let line = bytes[end..].iter().take_while(|byte| is_digit(byte)).count();
            end += line;
            let gap = bytes[end..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
            if line < WRAPPED || gap == 0 {
                return Some(&text[start..end]);
            }
            end += gap;
        }
    });
    runs.filter(|run| run.len() >= SHORTEST)
}

fn encoded(texts: &mut Texts, run: &str, place: Place) -> Outcome {
    let has = |test: fn(&u8) -> bool| run.as_bytes()[1..].iter().any(test);
    if !has(u8::is_ascii_uppercase) || !(has(u8::is_ascii_lowercase) || has(u8::is_ascii_digit)) {
        let is_hex = || run.bytes().all(|it| it.is_ascii_hexdigit() || it.is_ascii_whitespace() || it == b'x');
        let is_blob = run.len() > 2 * BLOB && has(u8::is_ascii_digit) && has(u8::is_ascii_alphabetic) && is_hex();
        texts.note(if is_blob { Err(Obstacle::NotText) } else { Ok(()) });
        return Ok(());
    }
    // In a URL, the last step of the path can be Base64 on its own.
    let last_step =
        run.rsplit_once('/').map(|(_, step)| step).filter(|step| step.len() >= SHORTEST && run.len() < BLOB);
    for run in [run].into_iter().chain(last_step) {
        let digits = run.bytes().filter(|byte| !byte.is_ascii_whitespace());
        let mut digits = Vec::from_iter(digits.map(|byte| {
            if byte == b'-' {
                b'+'
            } else if byte == b'_' {
                b'/'
            } else {
                byte
            }
        }));
        digits.truncate(digits.len() - usize::from(digits.len() % 4 == 1));
        let Ok(bytes) = BASE64.decode(digits) else { continue };
        if bytes.len() > BLOB || is_file(&bytes) {
            super::part(texts, &bytes, place)?;
            continue;
        }
        match encodings::decode(&bytes) {
            Decoded::Text(text) => super::value(texts, &text, place.deeper()?)?,
            Decoded::Guessed { text, is_plausible: true } => texts.push(&text, place.as_only(Role::MARKUP))?,
            _ => {}
        }
    }
    Ok(())
}

/// Whether it has a signature that is too long for a random key to have it.
fn is_file(bytes: &[u8]) -> bool {
    use infer::{archive, audio, image};
    let tests = [
        image::is_png,
        image::is_jpeg,
        image::is_gif,
        image::is_webp,
        image::is_tiff,
        audio::is_wav,
        archive::is_pdf,
        archive::is_zip,
        archive::is_gz,
        archive::is_dcm,
    ];
    tests.iter().any(|test: &fn(&[u8]) -> bool| test(bytes)) || matches!(bytes, [b'B', b'M', _, _, 0, 0, ..])
}
