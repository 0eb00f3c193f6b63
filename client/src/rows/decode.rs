//! Turns a file's bytes into UTF-8 with `\n` line ends.

use super::ReadError;
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::{self, BufRead, Read, Seek};

const CHUNK: usize = 1 << 14;
const NOT_IN_WINDOWS_1252: [u8; 5] = [0x81, 0x8d, 0x8f, 0x90, 0x9d];

/// The file's encoding: by its byte-order mark, as declared, or by its bytes.
pub fn detect(
    source: &mut (impl Read + Seek),
    declared: Option<&'static Encoding>,
) -> Result<&'static Encoding, ReadError> {
    source.rewind()?;
    let mut start = Vec::new();
    source.by_ref().take(CHUNK as u64).read_to_end(&mut start)?;
    if let Some(encoding) = Encoding::for_bom(&start).map(|(encoding, _)| encoding).or(declared) {
        return Ok(encoding);
    }
    // A ZIP, which includes a workbook; an old workbook; gzip.
    if [&b"PK\x03\x04"[..], b"\xd0\xcf\x11\xe0", b"\x1f\x8b"].iter().any(|magic| start.starts_with(magic)) {
        return Err(ReadError::NotText { line: 1 });
    }
    let zeros_from = |first| start.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    // A stray zero in a short file is not UTF-16.
    let enough = (start.len() / 64).max(3);
    match (zeros_from(0), zeros_from(1)) {
        (even, odd) if odd > 4 * even && odd >= enough => return Ok(UTF_16LE),
        (even, odd) if even > 4 * odd && even >= enough => return Ok(UTF_16BE),
        _ => {}
    }

    // Windows-1252 text hardly ever has a valid multi-byte sequence. A file with both is damaged or
    // mixed, and reading it as UTF-8 names the line.
    source.rewind()?;
    let (mut invalid, mut multibyte, mut foreign) = (false, false, false);
    let mut chunk = Vec::new();
    loop {
        let at_end = source.by_ref().take(CHUNK as u64).read_to_end(&mut chunk)? == 0;
        // A sequence that the chunk's end may have cut waits for the next chunk.
        let last_lead =
            chunk.iter().rposition(|byte| *byte >= 0xc0).filter(|lead| !at_end && lead + 4 > chunk.len());
        let rest = chunk.split_off(last_lead.unwrap_or(chunk.len()));
        for piece in chunk.utf8_chunks() {
            multibyte |= !piece.valid().is_ascii();
            invalid |= !piece.invalid().is_empty();
        }
        // Five accented letters in a row are another alphabet.
        foreign |= chunk.split(|byte| *byte < 0xc0).any(|run| run.len() >= 5);
        foreign |= chunk.iter().any(|byte| NOT_IN_WINDOWS_1252.contains(byte));
        chunk = rest;
        if at_end {
            return match (invalid && !multibyte, foreign) {
                (false, _) => Ok(UTF_8),
                (true, false) => Ok(WINDOWS_1252),
                (true, true) => Err(ReadError::UnknownCodePage),
            };
        }
    }
}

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
                    self.end = Some(Err(ReadError::NotText { line: self.line }));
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
