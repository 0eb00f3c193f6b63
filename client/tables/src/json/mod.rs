//! Rows that are JSON objects. Their text is kept, so numbers and key order do not change.

mod nesting;

use crate::{LineNotice, ReadError, ReadOptions, Row, format, notice::LineNotices, row::source_limit};
use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use std::io::{self, BufRead, Read};

const MAX_KEY_BYTES: u64 = 1 << 16;

pub fn read<E: From<ReadError>>(
    text: impl BufRead,
    options: &ReadOptions,
    notices: &mut LineNotices,
    each: &mut impl FnMut(Row) -> Result<(), E>,
) -> Result<(), E> {
    let mut pass_on = |row: Row, is_alone: bool| {
        if options.rows_in.is_none() {
            nesting::check(&row, is_alone, notices)?;
        }
        if row.has_odd_space_in_a_key() {
            notices.add(LineNotice::OddSpaceInKey, row.line);
        }
        each(row)
    };
    // The first row waits, until it is known whether it is the only one.
    let (mut first, mut count) = (None, 0_u64);
    Source { text, line: 1 }.rows::<E>(options, &mut |row| {
        count += 1;
        if count == 1 {
            first = Some(row);
            return Ok(());
        }
        first.take().into_iter().chain([row]).try_for_each(|row| pass_on(row, false))
    })?;
    first.map_or(Ok(()), |row| pass_on(row, true))
}

/// The text, with the line that has been reached.
struct Source<R> {
    text: R,
    line: u64,
}

impl<R: BufRead> Source<R> {
    fn rows<E: From<ReadError>>(
        &mut self,
        options: &ReadOptions,
        each: &mut impl FnMut(Row) -> Result<(), E>,
    ) -> Result<(), E> {
        let path = options.rows_in.as_deref().filter(|path| *path != ".");
        let in_array = self.peek()? == Some(b'[');
        if in_array && path.is_none() {
            self.array(options.max_row_bytes, each)?;
            return self.peek()?.map_or(Ok(()), |_| Err(self.malformed("there is text after the array").into()));
        }
        // The objects that hold the rows may be in an array themselves.
        self.take_if(b'[')?;
        while self.peek()?.is_some() {
            let line = self.line;
            match path {
                None => each(self.row(options.max_row_bytes)?)?,
                Some(path) if !self.nested(path, options.max_row_bytes, each)? => {
                    return Err(ReadError::NoRowsIn { line, path: path.into() }.into());
                }
                Some(_) if in_array && !self.take_if(b',')? && !self.take_if(b']')? => {
                    return Err(self.malformed("expected `,` or `]`").into());
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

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
            Some(_) => return Err(self.foreign_text().unwrap_or(ReadError::NotAnObject { line })),
            None => return Err(self.malformed("the array is not closed")),
        }
        // The parser reads byte by byte, and stops at the closing brace.
        let mut bounded = self.by_ref().take(source_limit(max_row_bytes) as u64);
        let parsed = serde_json::Deserializer::from_reader(&mut bounded).into_iter::<Box<RawValue>>().next();
        match parsed {
            Some(Ok(object)) => Ok(Row::new(line, without_white_space(object.get()))),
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

    /// Passes on each object of the array that starts here.
    fn array<E: From<ReadError>>(
        &mut self,
        max_row_bytes: usize,
        each: &mut impl FnMut(Row) -> Result<(), E>,
    ) -> Result<(), E> {
        self.take_if(b'[')?;
        let mut closed = self.take_if(b']')?;
        while !closed {
            each(self.row(max_row_bytes)?)?;
            let continued = self.take_if(b',')?;
            closed = self.take_if(b']')?;
            if !continued && !closed {
                return Err(self.malformed("expected `,` or `]`").into());
            }
        }
        Ok(())
    }

    /// Passes on the objects of the array at `path` in the object that starts here. False if there is none.
    fn nested<E: From<ReadError>>(
        &mut self,
        path: &str,
        max_row_bytes: usize,
        each: &mut impl FnMut(Row) -> Result<(), E>,
    ) -> Result<bool, E> {
        let mut found = false;
        let mut continued = self.take_if(b'{')? && !self.take_if(b'}')?;
        while continued {
            let key = self.key()?;
            match (path.strip_prefix(&key).map(|rest| (rest, rest.strip_prefix('.'))), self.peek()?) {
                (Some(("", _)), Some(b'[')) => found = self.array(max_row_bytes, each).map(|()| true)?,
                (Some((_, Some(rest))), Some(b'{')) => found |= self.nested(rest, max_row_bytes, each)?,
                _ => self.skip_value()?,
            }
            continued = self.take_if(b',')?;
            if !continued && !self.take_if(b'}')? {
                return Err(self.malformed("expected `,` or `}`").into());
            }
        }
        Ok(found)
    }

    /// Takes a key and its colon.
    fn key(&mut self) -> Result<String, ReadError> {
        let key = serde_json::Deserializer::from_reader(self.by_ref().take(MAX_KEY_BYTES)).into_iter().next();
        match (key, self.take_if(b':')?) {
            (Some(Ok(key)), true) => Ok(key),
            _ => Err(self.malformed("expected a key")),
        }
    }

    fn skip_value(&mut self) -> Result<(), ReadError> {
        if let Some(b'{' | b'[' | b'"') = self.peek()? {
            let skipped = serde_json::Deserializer::from_reader(self.by_ref()).into_iter::<IgnoredAny>().next();
            return skipped.and_then(Result::ok).map(drop).ok_or_else(|| self.malformed("a value is broken"));
        }
        // The parser would take the byte after a number or a word.
        while self.peek()?.is_some_and(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte)) {
            self.text.consume(1);
        }
        Ok(())
    }

    fn foreign_text(&mut self) -> Option<ReadError> {
        let line = self.line;
        let what = format::foreign_text(self.text.fill_buf().ok()?)?;
        Some(ReadError::ForeignText { line, what })
    }

    fn malformed(&mut self, cause: &str) -> ReadError {
        self.foreign_text().unwrap_or_else(|| ReadError::BadJson { line: self.line, cause: cause.into() })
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
