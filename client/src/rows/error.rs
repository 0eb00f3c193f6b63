//! Why a file is refused.

use super::text::{listed, quoted};
use std::io;

/// Why a file cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The source failed.
    #[error(transparent)]
    Io(io::Error),
    /// The label names no encoding.
    #[error("`{0}` is not an encoding. Use a name such as utf-8, utf-16le, windows-1250 or shift_jis")]
    UnknownEncoding(String),
    /// The delimiter cannot separate cells.
    #[error("{0:?} cannot be a delimiter. Use one ASCII character other than a quote or a line end")]
    BadDelimiter(char),
    /// The file is an archive or other binary data.
    #[error("line {line}: this is not a text file or a workbook. Save it as CSV (UTF-8), or unpack it")]
    NotText {
        /// Where that shows.
        line: u64,
    },
    /// Some bytes do not fit the encoding of the rest.
    #[error("line {line}: the bytes are not valid {encoding}. Save the whole file as UTF-8, or give --encoding")]
    BadBytes {
        /// Where they are.
        line: u64,
        /// The encoding that was expected.
        encoding: &'static str,
    },
    /// Not returned: [`Self::UnsureEncoding`] says the same with a line.
    #[error("the text is neither Unicode nor Western. Name its code page, as with --encoding windows-1251")]
    UnknownCodePage,
    /// Two delimiters fit equally well.
    #[error("line {line}: both {first:?} and {second:?} could separate the cells. Choose one with --delimiter")]
    AmbiguousDelimiter {
        /// The first line with cells.
        line: u64,
        /// One candidate.
        first: char,
        /// The other.
        second: char,
    },
    /// A quoted cell has no end, or has text after its end.
    #[error("line {line}: a quoted cell is not closed properly. Close it, and write a quote inside it as \"\"")]
    BadQuotes {
        /// Where the cell starts.
        line: u64,
    },
    /// Two columns have one name.
    #[error(
        "line {line}: two columns are named {name:?}. Rename one, name all with --columns and \
         --header-line {line}, or give the right --header-line"
    )]
    DuplicateColumn {
        /// The header's line.
        line: u64,
        /// The name.
        name: String,
    },
    /// A row does not have the header's cells.
    #[error(
        "line {line}: the row has {found} cell(s), but the header on line {header} has {expected}. \
         Mend the row, or give --delimiter or --header-line. --last-line leaves out a footer, and --ragged \
         takes the cells as they come"
    )]
    WrongWidth {
        /// The row's line.
        line: u64,
        /// Its cells.
        found: usize,
        /// The header's line.
        header: u64,
        /// The header's cells.
        expected: usize,
    },
    /// A row is beyond the content limit.
    #[error("line {line}: the row is over the content limit of {limit} bytes. Split it, or close its quotes")]
    RowTooLarge {
        /// The row's line.
        line: u64,
        /// The limit.
        limit: usize,
    },
    /// The JSON is malformed.
    #[error("line {line}: this is not valid JSON ({cause}). Mend it, or give --format csv")]
    BadJson {
        /// Where the fault is.
        line: u64,
        /// What the parser found.
        cause: String,
    },
    /// A JSON row is not an object.
    #[error("line {line}: a row must be a JSON object, in braces")]
    NotAnObject {
        /// The row's line.
        line: u64,
    },
    /// The file names no encoding, and its text does not settle which it has.
    #[error(
        "line {line}: the text is not Unicode, and {} Windows-1252. Name its encoding, as with {}, and check the \
         letters with --dry-run. Or save it as UTF-8",
        if likely.contains(&"windows-1252") { "may not be" } else { "is not" },
        listed(likely.iter().map(|name| format!("--encoding {}", name.to_lowercase())), " or ")
    )]
    UnsureEncoding {
        /// The first line with a word in doubt.
        line: u64,
        /// Encodings to try.
        likely: Vec<&'static str>,
    },
    /// The file has a format that is not read.
    #[error(
        "line {line}: this is {format}. The formats that are read are CSV, TSV, JSON, JSON Lines, .xlsx and .ods: \
         save it as one of them"
    )]
    OtherFormat {
        /// Where that shows.
        line: u64,
        /// What the file is.
        format: &'static str,
    },
    /// Something stands around or between the rows.
    #[error("line {line}: this is {what}. Remove it, or give --format csv if it is part of a table")]
    ForeignText {
        /// Where it is.
        line: u64,
        /// What it is.
        what: &'static str,
    },
    /// An option does not apply to the file's format.
    #[error("{option} does not apply to {format}. Leave it out")]
    UselessOption {
        /// The option.
        option: &'static str,
        /// What the file is.
        format: &'static str,
    },
    /// What would be the header looks like a row.
    #[error(
        "line {line} looks like data and not a header: {cause}. If the file has no header, give --no-header, or \
         name the columns with --columns A,B{}. If this is the header, give --header-line {line}",
        if *below_title { format!(". --first-line {line} skips a title above") } else { String::new() }
    )]
    NoHeader {
        /// Its line.
        line: u64,
        /// What it has that a header has not.
        cause: String,
        /// Whether there is text above it.
        below_title: bool,
    },
    /// There is more than a title above what looks like the header.
    #[error(
        "line {line} may be a row or part of the header, but line {header} below it looks like the header. Give \
         --header-line {header} to skip all above that, or give --header-line {line} or --no-header"
    )]
    AboveHeader {
        /// The line that would be skipped.
        line: u64,
        /// The line that looks like the header.
        header: u64,
    },
    /// A row looks like the header of other columns.
    #[error(
        "line {line} looks like another header than that on line {header}. Import each table by itself with \
         --header-line and --last-line, or give --header-line {header} if this is a row"
    )]
    SecondHeader {
        /// The row's line.
        line: u64,
        /// The header's line.
        header: u64,
    },
    /// The header lacks a name, so that the others may stand above the wrong columns.
    #[error(
        "line {line}: the header has fewer cells than the rows, {found} against {expected} on line {row}. Add \
         what is missing, or name all columns with --columns and --header-line {line}. If it is a title, give \
         --header-line {row}, or --no-header with --first-line {row}. If the cells are split wrongly, \
         give --delimiter"
    )]
    ShortHeader {
        /// The header's line.
        line: u64,
        /// Its cells.
        found: usize,
        /// The first row's line.
        row: u64,
        /// The rows' cells.
        expected: usize,
    },
    /// A row does not have the cells of the others.
    #[error(
        "line {line}: the row has {found} cell(s), but {expected} are expected from {from}. Mend what is wrong. \
         --first-line and --last-line leave out a title and a footer, and --ragged takes the cells as they come"
    )]
    UnevenRow {
        /// The row's line.
        line: u64,
        /// Its cells.
        found: usize,
        /// How many it should have.
        expected: usize,
        /// What says so.
        from: &'static str,
    },
    /// The names that the caller gave to the columns are not distinct.
    #[error("--columns has {0:?} twice. Give each column its own name")]
    RepeatedName(String),
    /// What reads as one column seems to be several.
    #[error(
        "line {line}: each line is read as one cell, but {suspect:?} seems to separate cells. Give it as \
         --delimiter, remove any quotes around whole lines, or give --delimiter tab if there is one column"
    )]
    UnknownDelimiter {
        /// The first line with cells.
        line: u64,
        /// The character that seems to separate them.
        suspect: char,
    },
    /// One JSON object holds a list of rows.
    #[error(
        "line {line}: the rows are inside {path:?}, so all would be stored in one record. Give --rows-in {path:?} \
         for a record each, or --rows-in . to store the object whole"
    )]
    NestedRows {
        /// The object's line.
        line: u64,
        /// The keys that lead to the list, with dots between them.
        path: String,
    },
    /// One JSON object holds many rows, and not as a list of objects.
    #[error(
        "line {line}: the object has {shape}, so all would be stored in one record. Write an object for each row, \
         or give --rows-in . to store the object whole"
    )]
    NotOneRow {
        /// The object's line.
        line: u64,
        /// How it holds them.
        shape: &'static str,
    },
    /// A JSON object has no list where the caller said.
    #[error("line {line}: the object has no array at {path:?}. Check --rows-in")]
    NoRowsIn {
        /// The object's line.
        line: u64,
        /// The keys that were given.
        path: String,
    },
    /// The workbook needs a password.
    #[error("the workbook is encrypted. Open it with its password, and save a copy without one")]
    EncryptedWorkbook,
    /// The workbook is damaged.
    #[error("the workbook cannot be read ({0:.200}). Open it in a spreadsheet program, and save it again")]
    BadWorkbook(String),
    /// The workbook is beyond a limit.
    #[error("the workbook unpacks to more than the limit of {limit} {unit}. Split it, or save the sheet as CSV")]
    WorkbookTooLarge {
        /// The limit.
        limit: u64,
        /// What it counts.
        unit: &'static str,
    },
    /// The rows take far more than the file does.
    #[error(
        "line {line}: with the columns' names in each, the rows up to here take over {limit} MiB, far more than \
         the file. Give shorter names with --columns and --header-line, or split the file"
    )]
    RowsTooLarge {
        /// The row that passes the limit.
        line: u64,
        /// The limit for this file, in MiB.
        limit: u64,
    },
    /// A text has a NUL character.
    #[error("line {line}: there is a NUL character (a zero byte) in the text. Remove it")]
    NulCharacter {
        /// Where it is.
        line: u64,
    },
    /// No sheet has the name or number.
    #[error("the workbook has no sheet {wanted:?}. Give --sheet with one of {}", quoted(sheets))]
    NoSuchSheet {
        /// What was asked for.
        wanted: String,
        /// The sheets' names.
        sheets: Vec<String>,
    },
    /// The first sheet may be a cover.
    #[error(
        "the first sheet has only a few lines of text, and another has a table. Give --sheet with one of {}",
        quoted(.0)
    )]
    WhichSheet(Vec<String>),
    /// What a cell shows cannot be known.
    #[error("line {line}: the cell in column {column} {cause}")]
    UnreadableCell {
        /// The sheet's row.
        line: u64,
        /// The column's letters.
        column: String,
        /// Why, and what to do.
        cause: &'static str,
    },
}

/// The decoder's own errors travel through `Read` inside an `io::Error`.
impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}
