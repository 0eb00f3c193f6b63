//! Collects the words of a file that are not ASCII, before its encoding is known.

use std::{
    collections::BTreeMap,
    io::{self, BufRead, BufReader, Read, Seek},
};

/// How much is kept to judge the encoding by.
const KEPT_BYTES: usize = 1 << 17;
/// A longer word is cut, at the start of a UTF-8 character.
const WORD_BYTES: usize = 1 << 14;

#[derive(Default)]
pub struct Words {
    /// Different words that are not UTF-8 beyond doubt, each with its first line.
    kept: BTreeMap<Vec<u8>, u64>,
    kept_bytes: usize,
    /// How many characters of several bytes are valid UTF-8, and how many sequences are not.
    valid: u64,
    invalid: u64,
    has_utf8_word: bool,
}

impl Words {
    pub fn of(source: &mut (impl Read + Seek)) -> io::Result<Self> {
        source.rewind()?;
        let (mut source, mut words) = (BufReader::new(source), Self::default());
        let (mut word, mut line, mut previous) = (Vec::new(), 1, 0);
        while let chunk @ [_, ..] = source.fill_buf()? {
            for &byte in chunk {
                // In the East Asian encodings a character's later bytes may be digits, or anything from `@` on.
                let belongs = byte >= b'@' || byte.is_ascii_digit();
                if !belongs
                    || word.len() >= WORD_BYTES && !(0x80..0xc0).contains(&byte)
                    || word.len() >= 2 * WORD_BYTES
                {
                    words.add(&word, line);
                    word.clear();
                }
                word.extend(belongs.then_some(byte));
                line += u64::from(byte == b'\r' || byte == b'\n' && previous != b'\r');
                previous = byte;
            }
            let length = chunk.len();
            source.consume(length);
        }
        words.add(&word, line);
        Ok(words)
    }

    /// Whether the file is UTF-8, or is so in part. Another encoding's text is valid UTF-8 only here and there.
    pub fn are_utf8(&self) -> bool {
        self.invalid == 0 || self.has_utf8_word || self.valid > 2 * self.invalid
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[u8], u64)> {
        self.kept.iter().map(|(word, line)| (word.as_slice(), *line))
    }

    fn add(&mut self, word: &[u8], line: u64) {
        if word.is_ascii() {
            return;
        }
        for piece in word.utf8_chunks() {
            self.valid += piece.valid().chars().filter(|character| !character.is_ascii()).count() as u64;
            self.invalid += u64::from(!piece.invalid().is_empty());
        }
        if str::from_utf8(word).is_ok_and(is_no_accident) {
            self.has_utf8_word = true;
        } else if self.kept_bytes < KEPT_BYTES && !self.kept.contains_key(word) {
            self.kept_bytes += word.len();
            self.kept.insert(word.into(), line);
        }
    }
}

/// Whether a word that is valid UTF-8 is too long or too ordinary to be so by chance.
fn is_no_accident(word: &str) -> bool {
    let is_western = |character| matches!(character, '\u{a0}'..='\u{17f}' | '\u{2010}'..='\u{20ac}');
    let is_of_one_alphabet = |character| matches!(character, '\u{370}'..='\u{6ff}' | '\u{3040}'..='\u{d7a3}');
    matches!(word.parse(), Ok('À'..='ÿ'))
        || word.contains(is_western) && word.contains(|character: char| character.is_ascii_alphanumeric())
        || word.chars().filter(|character| is_of_one_alphabet(*character)).count() >= 4
}
