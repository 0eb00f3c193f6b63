//! The import reader gives JSON objects within the limit, in the order of their lines, or an error that is safe to print.
#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../client/src/rows/mod.rs"]
mod rows;

use rows::{Format, ReadError, ReadOptions, read_rows};
use serde_json::value::RawValue;
use std::io::Cursor;

/// Mostly what `import` does unasked. The file's length picks the rest, so that any file is a seed.
fn options(length: usize) -> ReadOptions {
    let defaults = ReadOptions::default();
    match length % 16 {
        0 => ReadOptions { format: Some(Format::Table), ..defaults },
        1 => ReadOptions { format: Some(Format::Json), ..defaults },
        2 => ReadOptions { delimiter: Some(';'), ..defaults },
        3 => ReadOptions { header_line: Some(2), ..defaults },
        4 => ReadOptions { encoding: Some("shift_jis".into()), ..defaults },
        5 => ReadOptions { max_row_bytes: 40, ..defaults },
        6 => ReadOptions { columns: Some(Vec::new()), first_line: Some(2), ..defaults },
        7 => ReadOptions { ragged: true, last_line: Some(9), ..defaults },
        8 => ReadOptions { rows_in: Some("a.b".into()), ..defaults },
        _ => defaults,
    }
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let (options, mut line) = (options(file.len()), 1);
    let result = read_rows::<ReadError>(Cursor::new(file), &options, |row| {
        assert!(row.json.starts_with('{') && serde_json::from_str::<&RawValue>(&row.json).is_ok(), "{row:?}");
        assert!(row.json.len() <= options.max_row_bytes && row.line >= line, "{row:?}");
        line = row.line;
        row.text("policy");
        Ok(())
    });
    if let Err(error) = result {
        assert!(!matches!(error, ReadError::Io(_)) && !error.to_string().contains(char::is_control), "{error:?}");
    }
});
