//! The settings that an error or a notice can point to.

use std::fmt;

/// One of the [`ReadOptions`](crate::ReadOptions). A program maps each to its own flag or field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is the option of the same name")]
pub enum Setting {
    Format,
    Encoding,
    Delimiter,
    HeaderLine,
    /// `columns` with an empty list.
    NoHeader,
    Columns,
    FirstLine,
    LastLine,
    Ragged,
    Sheet,
    RowsIn,
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Format => "a format",
            Self::Encoding => "an encoding",
            Self::Delimiter => "a delimiter",
            Self::HeaderLine => "a header's line",
            Self::NoHeader => "the lack of a header",
            Self::Columns => "a list of columns",
            Self::FirstLine => "a first line",
            Self::LastLine => "a last line",
            Self::Ragged => "allowing ragged rows",
            Self::Sheet => "a sheet",
            Self::RowsIn => "a key that has the rows",
        })
    }
}
