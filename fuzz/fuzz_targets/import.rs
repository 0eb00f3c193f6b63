//! The import reader gives JSON objects within the limit, in the order of their lines, or an error that is safe to print.
#![no_main]

use cdedit_tables::{Format, ReadError, ReadOptions, read_rows};
use serde_json::value::RawValue;
use std::io::Cursor;

/// Mostly what `import` does unasked. The file's length picks the rest, so that any file is a seed.
fn options(length: usize) -> ReadOptions {
    let mut options = ReadOptions::default();
    match length % 16 {
        0 => options.format = Some(Format::Table),
        1 => options.format = Some(Format::Json),
        2 => options.delimiter = Some(';'),
        3 => options.header_line = Some(2),
        4 => options.encoding = Some("shift_jis".into()),
        5 => options.max_row_bytes = 40,
        6 => (options.columns, options.first_line) = (Some(Vec::new()), Some(2)),
        7 => (options.ragged, options.last_line) = (true, Some(9)),
        8 => options.rows_in = Some("a.b".into()),
        _ => {}
    }
    options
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
