//! What a file's owner should be told about how it was read. Nothing here quotes a cell.

use super::text::{listed, quoted};
use std::collections::BTreeMap;

/// How many lines a sentence names.
const NAMED_LINES: usize = 5;

/// What was assumed in order to read a file, which its owner should be told.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumptions {
    /// The file is not Unicode and names no encoding, so it was read as Windows-1252.
    pub windows_1252: bool,
    /// The encoding that was detected in a file that is not Unicode.
    pub encoding: Option<&'static str>,
    /// The header's line, if text above it was skipped as a title.
    pub header_below_title: Option<u64>,
    /// The name of the sheet that was read.
    pub sheet: Option<String>,
    /// The other sheets that have cells, hidden ones too.
    pub other_sheets: Vec<String>,
    /// The letters of the sheet's hidden columns, which were read like the others.
    pub hidden_columns: Vec<String>,
    pub(super) notices: Notices,
}

impl Assumptions {
    /// The first few lines to which a notice applies.
    pub fn lines_with(&self, notice: Notice) -> &[u64] {
        self.notices.0.get(&notice).map_or(&[], |lines| &lines.first)
    }

    /// All of it but the encoding, in sentences for the file's owner.
    pub fn sentences(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        if !self.other_sheets.is_empty() {
            let (read, others) = (quoted(self.sheet.as_slice()), quoted(&self.other_sheets));
            sentences
                .push(format!("Only the sheet {read} is read. --sheet names one of the other sheets: {others}."));
        }
        if let Some(line) = self.header_below_title {
            sentences.push(format!(
                "Line {line} was taken for the header, and the text above it skipped. --header-line names another."
            ));
        }
        if !self.hidden_columns.is_empty() {
            let letters = listed(self.hidden_columns.iter().cloned(), ", ");
            sentences.push(format!("The sheet has hidden columns, which are imported like the others: {letters}."));
        }
        for (notice, Lines { first, count, .. }) in &self.notices.0 {
            let named = listed(first.iter().map(u64::to_string), ", ");
            sentences.push(match count - first.len() as u64 {
                _ if *count == 1 => format!("Line {named} {}.", notice.predicate()),
                0 => format!("Each of lines {named} {}.", notice.predicate()),
                more => format!("Each of lines {named} and {more} more {}.", notice.predicate()),
            });
        }
        sentences
    }
}

/// Something about a line that may not be what its owner expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each one's sentence documents it")]
pub enum Notice {
    FaintHeader,
    PeopleInHeader,
    OddSpaceInHeader,
    OddSpaceInKey,
    TrailingDelimiter,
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

impl Notice {
    fn predicate(self) -> &'static str {
        match self {
            Self::FaintHeader => "was taken for the header. If it is a row, give --no-header or --columns",
            Self::PeopleInHeader => {
                "may name columns after people, whose names would be in every record. --columns gives other names"
            }
            Self::OddSpaceInHeader => {
                "has a no-break space or an unseen mark in a name, which is stored with plain spaces and no mark"
            }
            Self::OddSpaceInKey => "has a key with a no-break space or the like, which is stored as written",
            Self::TrailingDelimiter => {
                "has fewer cells than the rows, whose last are empty. Check that the names fit their columns"
            }
            Self::HeaderAsRow => "looks like a header, and is imported as a row. Check --header-line",
            Self::Units => "looks like units or a rule, and is imported as a row. --first-line leaves it out",
            Self::Total => "looks like a total, and is imported as a row. --last-line leaves out the end",
            Self::Footer => "looks like a footer, and is imported as a row. --last-line leaves it out",
            Self::Comment => "is a comment, and is skipped. --ragged imports it as a row",
            Self::Unnamed => "has a cell in a column with no name, which is stored as `column N`",
            Self::BareQuote => "has a quote inside a cell that is not in quotes, which is stored as written",
            Self::NestedRows => "may hold several rows, and is one record. --rows-in makes a record of each",
            Self::Hidden => "is a hidden row of the sheet, and is imported like the others",
            Self::Merged => "takes a value from a merged cell above it",
            Self::Rounded => "has a number that the sheet shows rounded, and that is stored as shown",
            Self::ErrorValue => "has a formula's error, such as #N/A, which is stored as shown",
        }
    }
}

/// The lines of each notice, in memory that does not grow with the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notices(BTreeMap<Notice, Lines>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Lines {
    first: Vec<u64>,
    last: u64,
    count: u64,
}

impl Notices {
    pub fn add(&mut self, notice: Notice, line: u64) {
        let lines = self.0.entry(notice).or_default();
        if std::mem::replace(&mut lines.last, line) != line {
            lines.count += 1;
            lines.first.extend((lines.first.len() < NAMED_LINES).then_some(line));
        }
    }
}
