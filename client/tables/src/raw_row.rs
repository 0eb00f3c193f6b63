//! A table's row before its cells have names, whether it comes from text or from a sheet.

/// A line of cells, or several lines where a quoted cell has line breaks. Some cell is filled.
pub struct RawRow {
    pub line: u64,
    pub cells: Vec<String>,
    /// Whether the line above it is empty.
    pub after_gap: bool,
    /// Whether a cell that is not in quotes has one.
    pub has_bare_quote: bool,
}

impl RawRow {
    /// A cell without its padding. One that the row lacks is empty.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell.trim())
    }

    /// The cells that are not empty, each with its column.
    pub fn filled(&self) -> impl DoubleEndedIterator<Item = (usize, &str)> {
        self.cells.iter().map(|cell| cell.trim()).enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    pub fn count(&self) -> usize {
        self.filled().count()
    }

    pub fn first(&self) -> &str {
        self.filled().next().map_or("", |(_, cell)| cell)
    }

    /// How many cells there are, up to the last that is not empty.
    pub fn extent(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// The cells, less the empty ones at the end.
    pub fn trimmed(&self) -> &[String] {
        &self.cells[..self.extent()]
    }
}
