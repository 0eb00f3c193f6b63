//! Why an import is refused.

use std::path::PathBuf;

/// How many lines a message names.
const NAMED_LINES: usize = 10;

/// A reason to refuse an import.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)] // Each message is the variant's documentation.
#[non_exhaustive]
pub enum ImportError {
    #[error(
        "{}: {stored} of {rows} row(s) were stored before, and {erased} of those have been erased since. Give \
         --new-only to store only the {} new row(s), or --again to store all, erased ones too",
        path.display(),
        rows - stored
    )]
    StoredBefore { path: PathBuf, rows: usize, stored: usize, erased: usize },
    #[error(
        "{} may have rows that were stored before: this home has no key that opens {records} private record(s) of \
         its earlier imports. The CA can issue one with `cdedit ca issue-key WHO --read-only`. Or give --new-only \
         to store every row that is not recognised",
        path.display()
    )]
    Unreadable { path: PathBuf, records: usize },
    #[error(
        "{} or the options differ from those of an import that has not finished. Finish that as it was, or give \
         --new-only to store the rows that it has not, or --again to store all",
        .0.display()
    )]
    Changed(PathBuf),
    #[error(
        "{}: {}: the retention time has come already, so an eraser would erase {} row(s) at once. Check the dates, \
         or give --due-now",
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
