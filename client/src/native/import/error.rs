//! Why an import is refused.

use crate::rows::ReadError;
use std::path::PathBuf;

/// How many lines a message names.
const NAMED_LINES: usize = 10;

/// A reason to refuse an import.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum ImportError {
    #[error("{}: {cause}", path.display())]
    Rows { path: PathBuf, cause: ReadError },
    #[error("{}: line {line}: column {column:?}: {cause}", path.display())]
    BadCell { path: PathBuf, line: u64, column: String, cause: String },
    #[error("{}: line {line}: column {column:?}: {cause}, or say which comes first in all", path.display())]
    AmbiguousDate { path: PathBuf, line: u64, column: String, cause: String },
    #[error("{} has no rows. Check that it has a header and something below it", .0.display())]
    NoRows(PathBuf),
    #[error("a column of dates needs a period that counts from them. Give one")]
    NoPeriod,
    #[error("another process is importing these rows. Let it end")]
    ImportRunning,
    #[error(
        "{}: {stored} of {rows} row(s) were stored before, and {erased} of those have been erased since. Choose between \
         storing only the {} new row(s) and storing all, erased ones too",
        path.display(),
        rows - stored
    )]
    StoredBefore { path: PathBuf, rows: usize, stored: usize, erased: usize },
    #[error(
        "{} may have rows that were stored before: this home has no key that opens {records} private record(s) of \
         its earlier imports. Ask the CA for one",
        path.display()
    )]
    Unreadable { path: PathBuf, records: usize },
    #[error("{} or the options differ from those of an import that has not finished. Finish that as it was", .0.display())]
    Changed(PathBuf),
    #[error(
        "{}: {}: the retention time has come already, so an eraser would erase {} row(s) at once. Check the dates",
        path.display(),
        named(lines),
        lines.len()
    )]
    DueAtOnce { path: PathBuf, lines: Vec<u64> },
}

fn named(lines: &[u64]) -> String {
    let named = Vec::from_iter(lines.iter().take(NAMED_LINES).map(|line| format!("line {line}"))).join(", ");
    match lines.len().saturating_sub(NAMED_LINES) {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}
