//! Turns a file's bytes into UTF-8 with `\n` line ends.

use crate::{ReadError, encoding};
use encoding_rs::{Decoder, DecoderResult, Encoding};
use std::io::{self, BufRead, Read, Seek};

const CHUNK: usize = 1 << 14;
/// DOS programs end a file with Ctrl-Z.
const END_OF_FILE: char = '\u{1a}';

/// Decodes a small text file, such as one with rules or a secret: by its byte-order mark, else as UTF-8, else by
/// chardetng's guess. Line ends become `\n`.
///
/// Bytes that do not fit become U+FFFD.
pub fn decode_text(bytes: &[u8]) -> Result<String, NotText> {
    let (decoded, _) = encoding::of_bytes(bytes).decode_with_bom_removal(bytes);
    if decoded.contains('\0') {
        return Err(NotText);
    }
    // The text may be a secret, so it is given all its room at once: growing would leave copies behind.
    let (mut text, mut previous) = (String::with_capacity(decoded.len()), '\n');
    text.extend(decoded.trim_end_matches(END_OF_FILE).chars().filter_map(|it| normalized(&mut previous, it)));
    Ok(text)
}

/// The bytes have a NUL character, as a binary file has, or UTF-16 without a byte-order mark.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("this is not plain text. Save it as UTF-8")]
pub struct NotText;

/// What a character becomes: each line end is one `\n`, and the byte-order marks of joined files are dropped.
fn normalized(previous: &mut char, character: char) -> Option<char> {
    match (std::mem::replace(previous, character), character) {
        ('\r', '\n') | ('\r' | '\n' | '\u{feff}', '\u{feff}') => None,
        (_, '\r') => Some('\n'),
        _ => Some(character),
    }
}

/// A file as UTF-8, with `\n` for every kind of line end and no byte-order marks.
pub struct DecodedText<R> {
    source: R,
    decoder: Decoder,
    ready: String,
    consumed: usize,
    line: u64,
    previous: char,
    /// What follows the text that is ready: the file's end, or a fault in it.
    end: Option<Result<(), ReadError>>,
}

impl<R: Read + Seek> DecodedText<R> {
    pub fn from_start(mut source: R, encoding: &'static Encoding) -> Result<Self, ReadError> {
        source.rewind()?;
        let decoder = encoding.new_decoder_with_bom_removal();
        Ok(Self { source, decoder, ready: String::new(), consumed: 0, line: 1, previous: '\n', end: None })
    }
}

impl<R: Read> DecodedText<R> {
    fn decode_chunk(&mut self) -> io::Result<()> {
        let mut bytes = Vec::with_capacity(CHUNK);
        let last = self.source.by_ref().take(CHUNK as u64).read_to_end(&mut bytes)? < CHUNK;
        let mut decoded = String::with_capacity(4 * CHUNK);
        let (result, _) = self.decoder.decode_to_string_without_replacement(&bytes, &mut decoded, last);

        self.ready.clear();
        self.consumed = 0;
        let decoded = if last { decoded.trim_end_matches(END_OF_FILE) } else { &decoded };
        for character in decoded.chars().filter_map(|it| normalized(&mut self.previous, it)) {
            if character == '\0' {
                self.end = Some(Err(ReadError::NulCharacter { line: self.line }));
                return Ok(());
            }
            self.line += u64::from(character == '\n');
            self.ready.push(character);
        }
        self.end = match result {
            DecoderResult::InputEmpty => last.then_some(Ok(())),
            _ => Some(Err(ReadError::BadBytes { line: self.line, encoding: self.decoder.encoding().name() })),
        };
        Ok(())
    }
}

impl<R: Read> BufRead for DecodedText<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.ready.len() {
            match self.end.take() {
                None => self.decode_chunk()?,
                Some(end) => {
                    self.end = Some(Ok(()));
                    end.map_err(io::Error::other)?;
                    break;
                }
            }
        }
        Ok(&self.ready.as_bytes()[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed += amount;
    }
}

impl<R: Read> Read for DecodedText<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(buffer)?;
        self.consume(amount);
        Ok(amount)
    }
}
