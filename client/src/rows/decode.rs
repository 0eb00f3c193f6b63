//! Turns a file's bytes into UTF-8 with `\n` line ends.

use super::ReadError;
use encoding_rs::{Decoder, DecoderResult, Encoding};
use std::io::{self, BufRead, Read, Seek};

const CHUNK: usize = 1 << 14;

/// A file as UTF-8, with `\n` for every kind of line end and no byte-order marks.
pub struct Text<R> {
    source: R,
    decoder: Decoder,
    ready: String,
    consumed: usize,
    line: u64,
    previous: char,
    /// What follows the text that is ready: the file's end, or a fault in it.
    end: Option<Result<(), ReadError>>,
}

impl<R: Read + Seek> Text<R> {
    pub fn from_start(mut source: R, encoding: &'static Encoding) -> Result<Self, ReadError> {
        source.rewind()?;
        let decoder = encoding.new_decoder_with_bom_removal();
        Ok(Self { source, decoder, ready: String::new(), consumed: 0, line: 1, previous: '\n', end: None })
    }
}

impl<R: Read> Text<R> {
    fn decode_chunk(&mut self) -> io::Result<()> {
        let mut bytes = Vec::with_capacity(CHUNK);
        let last = self.source.by_ref().take(CHUNK as u64).read_to_end(&mut bytes)? < CHUNK;
        let mut decoded = String::with_capacity(4 * CHUNK);
        let (result, _) = self.decoder.decode_to_string_without_replacement(&bytes, &mut decoded, last);

        self.ready.clear();
        self.consumed = 0;
        // DOS programs end a file with Ctrl-Z.
        for character in if last { decoded.trim_end_matches('\u{1a}') } else { &decoded }.chars() {
            match (std::mem::replace(&mut self.previous, character), character) {
                ('\r', '\n') | ('\r' | '\n' | '\u{feff}', '\u{feff}') => {}
                (_, '\r' | '\n') => {
                    self.line += 1;
                    self.ready.push('\n');
                }
                (_, '\0') => {
                    let line = self.line;
                    let is_binary = decoded.contains(|other| ('\u{1}'..='\u{8}').contains(&other));
                    let fault =
                        if is_binary { ReadError::NotText { line } } else { ReadError::NulCharacter { line } };
                    self.end = Some(Err(fault));
                    return Ok(());
                }
                _ => self.ready.push(character),
            }
        }
        self.end = match result {
            DecoderResult::InputEmpty => last.then_some(Ok(())),
            _ => Some(Err(ReadError::BadBytes { line: self.line, encoding: self.decoder.encoding().name() })),
        };
        Ok(())
    }
}

impl<R: Read> BufRead for Text<R> {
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

impl<R: Read> Read for Text<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(buffer)?;
        self.consume(amount);
        Ok(amount)
    }
}
