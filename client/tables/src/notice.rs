//! What a file's owner should be told about how it was read. Nothing here quotes a cell.

use crate::{
    Setting,
    names::{listed, quoted},
};
use std::{collections::BTreeMap, fmt};

/// How many lines a notice names.
const NAMED_LINES: usize = 5;

/// What was assumed in order to read a file. Its owner should be shown the [`notices`](Self::notices).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assumptions {
    /// The encoding that was guessed for a file that is not Unicode.
    pub encoding: Option<&'static str>,
    /// The header's line, if text above it was skipped as a title.
    pub(crate) header_below_title: Option<u64>,
    /// The name of the sheet that was read.
    pub(crate) sheet: Option<String>,
    /// The other sheets that have cells, hidden ones too.
    pub(crate) other_sheets: Vec<String>,
    /// The letters of the sheet's hidden columns, which were read like the others.
    pub(crate) hidden_columns: Vec<String>,
    pub(crate) lines: LineNotices,
}

/// One thing that the file's owner should check. It displays as whole sentences.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    text: String,
    settings: &'static [Setting],
}

impl Notice {
    /// The settings that would have the file read otherwise, in the order in which the text speaks of them.
    pub fn settings(&self) -> &[Setting] {
        self.settings
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Assumptions {
    /// All that was assumed, in words.
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = Vec::new();
        let mut tell = |text, settings| notices.push(Notice { text, settings });
        if let Some(encoding) = self.encoding {
            let text = format!(
                "The file is not Unicode, and was read as {encoding}. Name the encoding if letters are wrong."
            );
            tell(text, &[Setting::Encoding]);
        }
        if !self.other_sheets.is_empty() {
            let (read, others) = (quoted(self.sheet.as_slice()), quoted(&self.other_sheets));
            tell(format!("Only the sheet {read} is read. Name another to read that: {others}."), &[Setting::Sheet]);
        }
        if let Some(line) = self.header_below_title {
            let text = format!(
                "Line {line} was taken for the header, and the text above it skipped. Name the header's line if \
                 that is wrong."
            );
            tell(text, &[Setting::HeaderLine]);
        }
        if !self.hidden_columns.is_empty() {
            let letters = listed(self.hidden_columns.iter().cloned());
            tell(format!("The sheet has hidden columns, which are read like the others: {letters}."), &[]);
        }
        for (notice, Lines { first, count, .. }) in &self.lines.0 {
            let named = listed(first.iter().map(u64::to_string));
            let subject = match count - first.len() as u64 {
                _ if *count == 1 => format!("Line {named}"),
                0 => format!("Each of lines {named}"),
                more => format!("Each of lines {named} and {more} more"),
            };
            tell(format!("{subject} {}.", notice.predicate()), notice.settings());
        }
        notices
    }

    /// The first few lines to which a notice applies.
    #[cfg(test)]
    pub(crate) fn lines_with(&self, notice: LineNotice) -> &[u64] {
        self.lines.0.get(&notice).map_or(&[], |lines| &lines.first)
    }
}

/// Something about a line that may not be what its owner expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LineNotice {
    UnsureHeader,
    PeopleInHeader,
    OddSpaceInHeader,
    OddSpaceInKey,
    HeaderAsRow,
    Units,
    Total,
    Footer,
    Comment,
    Unnamed,
    BareQuote,
    NestedRows,
    Hidden,
    Merged,
    Rounded,
    ErrorValue,
}

impl LineNotice {
    fn predicate(self) -> &'static str {
        match self {
            Self::UnsureHeader => {
                "was taken for the header. If it is a row, say that there is no header, or name the columns"
            }
            Self::PeopleInHeader => {
                "may name columns after people, whose names would be in every record. To avoid that, name the \
                 header's line and all columns"
            }
            Self::OddSpaceInHeader => {
                "has a no-break space or an unseen mark in a name, which is stored with plain spaces and no mark"
            }
            Self::OddSpaceInKey => "has a key with a no-break space or the like, which is stored as written",
            Self::HeaderAsRow => "looks like a header, and is read as a row. Check the header's line",
            Self::Units => "looks like units or a rule, and is read as a row. Name the first line to leave it out",
            Self::Total => "looks like a total, and is read as a row. Name the last line to leave out the end",
            Self::Footer => "looks like a footer, and is read as a row. Name the last line to leave it out",
            Self::Comment => "is a comment, and is skipped. Allow ragged rows to read it as a row",
            Self::Unnamed => "has a cell in a column with no name, which is stored as `column N`",
            Self::BareQuote => "has a quote inside a cell that is not in quotes, which is stored as written",
            Self::NestedRows => {
                "may hold several rows, and is one record. Name the key that has them for a record each"
            }
            Self::Hidden => "is a hidden row of the sheet, and is read like the others",
            Self::Merged => "takes a value from a merged cell above it",
            Self::Rounded => "has a number that the sheet shows rounded, and that is stored as shown",
            Self::ErrorValue => "has a formula's error, such as #N/A, which is stored as shown",
        }
    }

    fn settings(self) -> &'static [Setting] {
        match self {
            Self::UnsureHeader => &[Setting::NoHeader, Setting::Columns],
            Self::PeopleInHeader => &[Setting::HeaderLine, Setting::Columns],
            Self::HeaderAsRow => &[Setting::HeaderLine],
            Self::Units => &[Setting::FirstLine],
            Self::Total | Self::Footer => &[Setting::LastLine],
            Self::Comment => &[Setting::Ragged],
            Self::NestedRows => &[Setting::RowsIn],
            _ => &[],
        }
    }
}

/// The lines of each notice, in memory that does not grow with the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LineNotices(BTreeMap<LineNotice, Lines>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Lines {
    first: Vec<u64>,
    last: u64,
    count: u64,
}

impl LineNotices {
    pub fn add(&mut self, notice: LineNotice, line: u64) {
        let lines = self.0.entry(notice).or_default();
        if std::mem::replace(&mut lines.last, line) != line {
            lines.count += 1;
            lines.first.extend((lines.first.len() < NAMED_LINES).then_some(line));
        }
    }
}
