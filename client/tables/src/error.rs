//! Why a file is refused.

use crate::{Setting, names::quoted};
use std::io;

/// Why a file cannot be read. Each message gives the cause and the next step. Lines count from 1.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each one's message documents it and its fields")]
pub enum ReadError {
    #[error(transparent)]
    Io(io::Error),
    #[error("{setting} does not apply to {format}. Leave it out")]
    UselessSetting { setting: Setting, format: &'static str },
    #[error(
        "line {line}: this is {format}. The formats that are read are CSV, TSV, JSON, JSON Lines, .xlsx and .ods: \
         save it as one of them"
    )]
    OtherFormat { line: u64, format: &'static str },
    #[error("line {line}: this is {what}. Remove it, or name CSV as the format if it is part of a table")]
    ForeignText { line: u64, what: &'static str },
    #[error("line {line}: the row is over the content limit of {limit} bytes. Split it, or close its quotes")]
    RowTooLarge { line: u64, limit: usize },
    #[error(
        "line {line}: with the columns' names in each, the rows up to here take over {limit} MiB, far more than \
         the file. Give the columns shorter names, or split the file"
    )]
    RowsTooLarge { line: u64, limit: u64 },

    // Encodings
    #[error("`{0}` is not an encoding. Use a name such as utf-8, utf-16le, windows-1250 or shift_jis")]
    UnknownEncoding(String),
    #[error(
        "the text is not Unicode, and may not be {guess} either. Name the encoding, such as windows-1252, \
         windows-1250 or macintosh, and check the letters. Or save the file as UTF-8"
    )]
    UnsureEncoding { guess: &'static str },
    #[error("line {line}: the bytes are not valid {encoding}. Save the whole file as UTF-8, or name the encoding")]
    BadBytes { line: u64, encoding: &'static str },
    #[error(
        "line {line}: there is a NUL character (a zero byte), which no text has. Remove it, or save the file as \
         CSV. If the file is UTF-16, name the encoding, such as utf-16le"
    )]
    NulCharacter { line: u64 },

    // Delimited text
    #[error("{0:?} cannot be a delimiter. Use one ASCII character other than a quote or a line end")]
    BadDelimiter(char),
    #[error("line {line}: both {first:?} and {second:?} could separate the cells. Name the delimiter")]
    AmbiguousDelimiter { line: u64, first: char, second: char },
    #[error(
        "line {line}: each line is read as one cell, but {suspect:?} seems to separate cells. Name it as the \
         delimiter, or remove any quotes around whole lines. If there is one column, name a tab as the delimiter"
    )]
    UnknownDelimiter { line: u64, suspect: char },
    #[error("line {line}: a quoted cell is not closed properly. Close it, and write a quote inside it as \"\"")]
    BadQuotes { line: u64 },

    // Headers and rows
    #[error(
        "line {line} does not look like a header: {cause}. Name the header's line. If the file has no header, say \
         so or name the columns, and name the first line of the rows if a title is above them"
    )]
    NoHeader { line: u64, cause: &'static str },
    #[error(
        "lines {line} and {other} both look like a header. Name the header's line, and the first line of the rows \
         if they start further down"
    )]
    TwoHeaders { line: u64, other: u64 },
    #[error(
        "line {line} looks like another header than that on line {header}. Read each table by itself, by naming \
         its header's line and its last line. If this is a row, name line {header} as the header's"
    )]
    SecondTable { line: u64, header: u64 },
    #[error(
        "line {line}: the header has fewer cells than the rows, {found} against {expected} on line {row}. Add \
         what is missing, or name the header's line and all columns. If it is a title, name the header's line, or \
         say that there is none and name the first line of the rows. If the cells are split wrongly, name the \
         delimiter. If the rows only end with one, allow ragged rows"
    )]
    ShortHeader { line: u64, found: usize, row: u64, expected: usize },
    #[error("line {line}: two columns are named {name:?}. Rename one, or name the header's line and all columns")]
    DuplicateColumn { line: u64, name: String },
    #[error("the list of columns has {0:?} twice. Give each column its own name")]
    RepeatedName(String),
    #[error(
        "line {line}: the row has {found} cell(s), but the header on line {header} has {expected}. Mend the row, \
         or name the delimiter or the header's line. Name the last line to leave out a footer, or allow ragged rows"
    )]
    WrongWidth { line: u64, found: usize, header: u64, expected: usize },
    #[error(
        "line {line}: the row has {found} cell(s), but {expected} are expected from {from}. Mend the row, name the \
         first or the last line to leave out a title or a footer, or allow ragged rows"
    )]
    UnevenRow { line: u64, found: usize, expected: usize, from: &'static str },

    // JSON
    #[error("line {line}: this is not valid JSON ({cause}). Mend it, or name CSV as the format")]
    BadJson { line: u64, cause: String },
    #[error("line {line}: a row must be a JSON object, in braces")]
    NotAnObject { line: u64 },
    #[error(
        "line {line}: the rows are inside {path:?}, so all would be stored in one record. Name {path:?} as the key \
         that has the rows, or \".\" to store the object whole"
    )]
    NestedRows { line: u64, path: String },
    #[error(
        "line {line}: the object has {shape}, so all would be stored in one record. Write an object for each row, \
         or name \".\" as the key that has the rows, to store the object whole"
    )]
    NotOneRow { line: u64, shape: &'static str },
    #[error("line {line}: the object has no array at {path:?}. Check the key that has the rows")]
    NoRowsIn { line: u64, path: String },

    // Workbooks
    #[error("this is an archive, and no workbook. Unpack it")]
    NotAWorkbook,
    #[error("the workbook is encrypted. Open it with its password, and save a copy without one")]
    EncryptedWorkbook,
    #[error("the workbook cannot be read ({0:.200}). Open it in a spreadsheet program, and save it again")]
    BadWorkbook(String),
    #[error("the workbook unpacks to more than the limit of {limit} {unit}. Split it, or save the sheet as CSV")]
    WorkbookTooLarge { limit: u64, unit: &'static str },
    #[error("the workbook has no sheet {wanted:?}. Name one of {}", quoted(sheets))]
    NoSuchSheet { wanted: String, sheets: Vec<String> },
    #[error("the first sheet has only a few lines of text, and another has a table. Name one of {}", quoted(.0))]
    WhichSheet(Vec<String>),
    #[error("line {line}: the cell in column {column} {cause}")]
    UnreadableCell { line: u64, column: String, cause: &'static str },
}

impl ReadError {
    /// The settings that the message speaks of, in its order. There are none if only a change to the file helps.
    pub fn settings(&self) -> &[Setting] {
        use Setting::*;
        match self {
            Self::UselessSetting { setting, .. } => std::slice::from_ref(setting),
            Self::ForeignText { .. } | Self::BadJson { .. } => &[Format],
            Self::UnknownEncoding(_)
            | Self::UnsureEncoding { .. }
            | Self::BadBytes { .. }
            | Self::NulCharacter { .. } => &[Encoding],
            Self::BadDelimiter(_) | Self::AmbiguousDelimiter { .. } | Self::UnknownDelimiter { .. } => &[Delimiter],
            Self::NoHeader { .. } => &[HeaderLine, NoHeader, Columns, FirstLine],
            Self::TwoHeaders { .. } => &[HeaderLine, FirstLine],
            Self::SecondTable { .. } => &[HeaderLine, LastLine],
            Self::ShortHeader { .. } => &[HeaderLine, Columns, NoHeader, FirstLine, Delimiter, Ragged],
            Self::DuplicateColumn { .. } | Self::RowsTooLarge { .. } => &[HeaderLine, Columns],
            Self::RepeatedName(_) => &[Columns],
            Self::WrongWidth { .. } => &[Delimiter, HeaderLine, LastLine, Ragged],
            Self::UnevenRow { .. } => &[FirstLine, LastLine, Ragged],
            Self::NestedRows { .. } | Self::NotOneRow { .. } | Self::NoRowsIn { .. } => &[RowsIn],
            Self::NoSuchSheet { .. } | Self::WhichSheet(_) => &[Sheet],
            Self::Io(_)
            | Self::OtherFormat { .. }
            | Self::RowTooLarge { .. }
            | Self::BadQuotes { .. }
            | Self::NotAnObject { .. }
            | Self::NotAWorkbook
            | Self::EncryptedWorkbook
            | Self::BadWorkbook(_)
            | Self::WorkbookTooLarge { .. }
            | Self::UnreadableCell { .. } => &[],
        }
    }
}

/// The decoder's own errors travel through `Read` inside an `io::Error`, so they are taken out again.
impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}
