//! Chooses a file's encoding: by its byte-order mark, else UTF-8, else by chardetng's guess.

use crate::{Assumptions, ReadError};
use cdedit_search::encoding::{expected, guess};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use std::io::{self, BufRead, BufReader, Read, Seek};

/// How much of the text that is not ASCII the encoding is judged by.
const SAMPLE_BYTES: usize = 1 << 17;
/// chardetng needs about so many letters to tell another code page from Windows-1252.
const ENOUGH_LETTERS: usize = 5;

/// The encoding of a text that names none.
pub fn of_bytes(bytes: &[u8]) -> &'static Encoding {
    let (encoding, mark) = expected(bytes);
    if mark > 0 || str::from_utf8(bytes).is_ok() { encoding } else { guess(&without_pound_signs(bytes)) }
}

/// chardetng takes the `£` of British prices for a Polish `Ł`, so it is not shown one that stands outside a word.
fn without_pound_signs(bytes: &[u8]) -> Vec<u8> {
    let is_letter = |at: usize| bytes.get(at).is_some_and(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
    let is_pound = |at: usize| bytes[at] == 0xa3 && !is_letter(at.wrapping_sub(1)) && !is_letter(at + 1);
    (0..bytes.len()).map(|at| if is_pound(at) { b'$' } else { bytes[at] }).collect()
}

/// The encoding of a file. `label` is the caller's name for it, which only a byte-order mark overrides.
pub fn of_file(
    source: &mut (impl Read + Seek),
    label: Option<&str>,
    assumed: &mut Assumptions,
) -> Result<&'static Encoding, ReadError> {
    let labelled = |label: &str| {
        Encoding::for_label_no_replacement(label.trim().as_bytes())
            .ok_or_else(|| ReadError::UnknownEncoding(label.into()))
    };
    let named = label.map(labelled).transpose()?;
    source.rewind()?;
    let mut start = Vec::new();
    source.by_ref().take(3).read_to_end(&mut start)?;
    if let Some(encoding) = Encoding::for_bom(&start).map(|(encoding, _)| encoding).or(named) {
        return Ok(encoding);
    }
    let sample = sample(start.chain(source))?;
    let encoding = of_bytes(&sample);
    let is_utf8 = |line: &[u8]| !line.is_ascii() && str::from_utf8(line).is_ok();
    if encoding == UTF_8 || encoding.is_single_byte() && sample.split(|byte| *byte == b'\n').any(is_utf8) {
        // If the file is UTF-8 only in part, decoding refuses the first line that is not.
        return Ok(UTF_8);
    }
    if sample.contains(&0) {
        // This encoding takes every byte, so decoding refuses the NUL and nothing before it.
        return Ok(WINDOWS_1252);
    }
    if is_doubtful(&sample, encoding) {
        return Err(ReadError::UnsureEncoding { guess: encoding.name() });
    }
    assumed.encoding = Some(encoding.name());
    Ok(encoding)
}

/// The first lines that are not plain ASCII. The others read alike in every encoding that can be guessed.
fn sample(source: impl Read) -> io::Result<Vec<u8>> {
    let (mut source, mut sample, mut line) = (BufReader::new(source), Vec::new(), Vec::new());
    while source.by_ref().take(SAMPLE_BYTES as u64).read_until(b'\n', &mut line)? > 0 {
        if !line.is_ascii() || line.contains(&0x1b) {
            sample.append(&mut line);
        }
        if sample.len() >= SAMPLE_BYTES {
            // The last character may be cut.
            sample.truncate(sample.iter().rposition(u8::is_ascii).map_or(0, |last| last + 1));
            break;
        }
        line.clear();
    }
    Ok(sample)
}

/// Whether a guess should be refused. chardetng always names an encoding, and does not say how sure it is.
fn is_doubtful(sample: &[u8], guess: &'static Encoding) -> bool {
    let letters = Vec::from_iter(guess.decode_without_bom_handling(sample).0.chars());
    // Mac Roman, which chardetng does not know, gives control characters and words such as `RenŽe` and `JŸrgen`.
    let is_garbled = letters.array_windows().any(|[before, letter, after]| {
        let is_within_word = before.is_ascii_lowercase() || before.is_ascii_uppercase() && after.is_lowercase();
        !letter.is_ascii() && (letter.is_control() || letter.is_uppercase() && is_within_word)
    });
    let western = WINDOWS_1252.decode_without_bom_handling(sample).0;
    let differing = western.chars().zip(letters).filter(|(western, guessed)| western != guessed).count();
    is_garbled || (1..ENOUGH_LETTERS).contains(&differing)
}
