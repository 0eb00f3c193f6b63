//! Works out a file's encoding.
//!
//! chardetng always names one, and does not say how sure it is. Its guess is taken only if the text then has
//! words that people write, and if nothing as likely gives other words.

mod spelling;
mod words;

use self::words::Words;
use super::{Assumptions, ReadError};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::*;
use std::io::{Read, Seek};

const START_BYTES: u64 = 1 << 14;
/// With how many different words chardetng is trusted against a Western encoding, where both give good ones.
const ENOUGH_WORDS: usize = 5;
/// With how many bytes above ASCII it is trusted to tell one alphabet from another.
const ENOUGH_BYTES: usize = 16;
/// The code pages of Latin letters, the commonest first.
const LATIN: [&Encoding; 6] = [WINDOWS_1252, MACINTOSH, WINDOWS_1250, ISO_8859_2, WINDOWS_1254, WINDOWS_1257];

/// The file's encoding: by its byte-order mark, as `label` declares, or by its bytes.
pub fn detect(
    source: &mut (impl Read + Seek),
    label: Option<&str>,
    assumed: &mut Assumptions,
) -> Result<&'static Encoding, ReadError> {
    let labelled = |label: &str| {
        Encoding::for_label_no_replacement(label.trim().as_bytes())
            .ok_or_else(|| ReadError::UnknownEncoding(label.into()))
    };
    let declared = label.map(labelled).transpose()?;
    source.rewind()?;
    let mut start = Vec::new();
    source.by_ref().take(START_BYTES).read_to_end(&mut start)?;
    if let Some(encoding) = Encoding::for_bom(&start).map(|(encoding, _)| encoding).or(declared) {
        return Ok(encoding);
    }
    if start.starts_with(b"%PDF-") {
        return Err(ReadError::OtherFormat { line: 1, format: "a PDF file" });
    }
    let zeros_from = |first| start.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    // A stray zero in a short file is not UTF-16.
    let enough = (start.len() / 64).max(3);
    // Nor are several, if no line ends as it does there.
    let ends_lines = |end: &[u8]| !start.contains(&b'\n') || start.chunks(2).any(|unit| unit == end);
    let legacy = match (zeros_from(0), zeros_from(1)) {
        _ if start.starts_with(b"\x1f\x8b") => return Err(ReadError::NotText { line: 1 }),
        (even, odd) if odd > 4 * even && odd >= enough && ends_lines(b"\n\0") => return Ok(UTF_16LE),
        (even, odd) if even > 4 * odd && even >= enough && ends_lines(b"\0\n") => return Ok(UTF_16BE),
        // Decoding names the line of the first zero.
        (even, odd) if even + odd > 0 => {
            return Ok(if str::from_utf8(&start).is_ok() { UTF_8 } else { WINDOWS_1252 });
        }
        _ if start.is_ascii() && start.windows(3).any(|bytes| bytes == b"\x1b$B") => ISO_2022_JP,
        _ => match Words::of(source)? {
            // Where it is UTF-8 only in part, decoding names the line.
            words if words.are_utf8() => return Ok(UTF_8),
            words => code_page(&words)?,
        },
    };
    (assumed.encoding, assumed.windows_1252) = (Some(legacy.name()), legacy == WINDOWS_1252);
    Ok(legacy)
}

fn code_page(words: &Words) -> Result<&'static Encoding, ReadError> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for (word, _) in words.iter() {
        detector.feed(word, false);
        detector.feed(b" ", false);
    }
    detector.feed(b"", true);
    let guess = Reading::new(detector.guess(None, Utf8Detection::Deny), words);
    let latin = LATIN.map(|encoding| Reading::new(encoding, words));
    let [western, macintosh, ..] = &latin;

    let is_rival = |other: &Reading| other.is_good() && other.words != guess.words;
    let high_bytes = words.iter().flat_map(|(word, _)| word).filter(|byte| !byte.is_ascii()).count();
    let differing = guess.words.iter().zip(&western.words).filter(|(guessed, western)| guessed != western).count();
    let is_latin = guess
        .words
        .iter()
        .all(|word| !word.contains(|letter| ('\u{370}'..'\u{1e00}').contains(&letter) || letter >= '\u{2e80}'));
    let is_credible = guess.is_good() && (!is_latin || spelling::share_a_language(&guess.words));
    // Western text is by far the commonest, and a word or two of it often looks Baltic to chardetng.
    let is_far_fetched =
        is_latin && differing <= 2 && ![WINDOWS_1250, ISO_8859_2, WINDOWS_1254].contains(&guess.encoding);
    if western.is_good() && (differing == 0 || is_far_fetched || !is_credible && differing < ENOUGH_WORDS) {
        return Ok(WINDOWS_1252);
    }
    // chardetng does not know Mac Roman.
    let is_sure = match is_latin {
        true => differing >= ENOUGH_WORDS || !is_rival(western) && !is_rival(macintosh),
        false => high_bytes >= ENOUGH_BYTES,
    };
    if guess.is_good() && is_sure {
        return Ok(guess.encoding);
    }
    let mut likely = Vec::<&Reading>::new();
    for reading in [&guess].into_iter().chain(&latin).filter(|reading| reading.is_good()) {
        likely.extend(likely.iter().all(|other| other.words != reading.words).then_some(reading));
    }
    let mut likely: Vec<_> = likely.iter().take(3).map(|reading| reading.encoding.name()).collect();
    if likely.is_empty() {
        likely = vec![
            if guess.encoding == WINDOWS_1252 { WINDOWS_1250 } else { guess.encoding }.name(),
            MACINTOSH.name(),
        ];
    }
    let first_line = words.iter().map(|(_, line)| line).min();
    Err(ReadError::UnsureEncoding {
        line: western.odd_lines.iter().copied().min().or(first_line).unwrap_or(1),
        likely,
    })
}

/// A file's words in one encoding.
struct Reading {
    encoding: &'static Encoding,
    words: Vec<String>,
    /// The line of each word that nobody would write.
    odd_lines: Vec<u64>,
}

impl Reading {
    fn new(encoding: &'static Encoding, source: &Words) -> Self {
        let words: Vec<String> =
            source.iter().map(|(word, _)| encoding.decode_without_bom_handling(word).0.into()).collect();
        let odd = words.iter().zip(source.iter()).filter(|(word, _)| spelling::is_odd(word));
        Self { encoding, odd_lines: odd.map(|(_, (_, line))| line).collect(), words }
    }

    /// Any long text has a few odd words.
    fn is_good(&self) -> bool {
        20 * self.odd_lines.len() <= self.words.len()
    }
}
