//! Rows that are JSON objects. Their text is kept, so numbers and key order do not change.

use super::{ReadError, Row, source_limit};
use serde_json::value::RawValue;
use std::io::{self, BufRead, Read};

pub fn read<E: From<ReadError>>(
    text: impl BufRead,
    in_array: bool,
    max_row_bytes: usize,
    each: &mut impl FnMut(Row) -> Result<(), E>,
) -> Result<(), E> {
    let mut source = Source { text, line: 1 };
    if !in_array {
        while source.peek()?.is_some() {
            each(source.row(max_row_bytes)?)?;
        }
        return Ok(());
    }
    source.take_if(b'[')?;
    let mut closed = source.take_if(b']')?;
    while !closed {
        each(source.row(max_row_bytes)?)?;
        let continued = source.take_if(b',')?;
        closed = source.take_if(b']')?;
        if !continued && !closed {
            return Err(source.malformed("expected `,` or `]`").into());
        }
    }
    source.peek()?.map_or(Ok(()), |_| Err(source.malformed("there is text after the array").into()))
}

/// The text, with the line that has been reached.
struct Source<R> {
    text: R,
    line: u64,
}

impl<R: BufRead> Source<R> {
    /// Skips white space, and returns the next byte without taking it.
    fn peek(&mut self) -> Result<Option<u8>, ReadError> {
        loop {
            match self.text.fill_buf()?.first().copied() {
                Some(byte) if byte.is_ascii_whitespace() => self.read_exact(&mut [0])?,
                next => return Ok(next),
            }
        }
    }

    fn take_if(&mut self, expected: u8) -> Result<bool, ReadError> {
        let found = self.peek()? == Some(expected);
        self.text.consume(found.into());
        Ok(found)
    }

    fn row(&mut self, max_row_bytes: usize) -> Result<Row, ReadError> {
        let first = self.peek()?;
        let line = self.line;
        match first {
            Some(b'{') => {}
            Some(_) => return Err(ReadError::NotAnObject { line }),
            None => return Err(self.malformed("the array is not closed")),
        }
        // The parser reads byte by byte, and stops at the closing brace.
        let mut bounded = self.by_ref().take(source_limit(max_row_bytes) as u64);
        let parsed = serde_json::Deserializer::from_reader(&mut bounded).into_iter::<Box<RawValue>>().next();
        match parsed {
            Some(Ok(object)) => Ok(Row { line, json: without_white_space(object.get()) }),
            Some(Err(error)) if error.is_io() => Err(io::Error::from(error).into()),
            _ if bounded.limit() == 0 => Err(ReadError::RowTooLarge { line, limit: max_row_bytes }),
            Some(Err(error)) if !error.is_eof() => {
                let message = error.to_string();
                let cause = message.split(" at line ").next().unwrap_or_default();
                Err(ReadError::BadJson { line, cause: cause.into() })
            }
            _ => Err(ReadError::BadJson { line, cause: "the object is not closed".into() }),
        }
    }

    fn malformed(&self, cause: &str) -> ReadError {
        ReadError::BadJson { line: self.line, cause: cause.into() }
    }
}

impl<R: Read> Read for Source<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.text.read(buffer)?;
        self.line += buffer[..amount].iter().filter(|byte| **byte == b'\n').count() as u64;
        Ok(amount)
    }
}

/// Valid JSON without the white space between its tokens.
fn without_white_space(json: &str) -> String {
    let (mut in_string, mut escaped) = (false, false);
    let keep = |character: &char| {
        in_string ^= *character == '"' && !escaped;
        escaped = *character == '\\' && !escaped;
        in_string || !character.is_ascii_whitespace()
    };
    json.chars().filter(keep).collect()
}
