//! The running text and the tables of a document, as its markup is walked.

use super::{
    Outcome, Place, Texts, escapes,
    table::{self, Kind, Row},
    texts::TEXT_OVERHEAD,
};
use crate::{Obstacle, gap, limits};

pub struct Flow<'a> {
    pub texts: &'a mut Texts,
    pub place: Place,
    /// Since the last table, or of the open cell.
    text: String,
    /// How many tables are open. Those within another are text in its cell.
    tables: usize,
    rows: Vec<Row>,
    row: Row,
    column: u32,
    /// What the rows take, since a workbook can repeat one long text in every cell.
    table_bytes: usize,
}

impl<'a> Flow<'a> {
    pub fn new(texts: &'a mut Texts, place: Place) -> Self {
        Self {
            texts,
            place,
            text: String::new(),
            tables: 0,
            rows: Vec::new(),
            row: Vec::new(),
            column: 0,
            table_bytes: 0,
        }
    }

    pub fn write(&mut self, text: &str) -> Outcome {
        self.text.push_str(text);
        if self.table_bytes + self.text.len() > limits::TEXT_BYTES { Err(Obstacle::Limit) } else { Ok(()) }
    }

    pub fn end_line(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
    }

    /// The text since the last table, which the flow then lacks.
    pub fn take(&mut self) -> String {
        std::mem::take(&mut self.text)
    }

    pub fn is_in_table(&self) -> bool {
        self.tables > 0
    }

    pub fn start_table(&mut self) -> Outcome {
        self.tables += 1;
        self.end_line();
        if self.tables == 1 { self.push_text() } else { Ok(()) }
    }

    /// For a format that leaves blank cells out.
    pub fn skip_to(&mut self, column: u32) {
        self.column = column;
    }

    /// Ends a cell that spans so many columns.
    pub fn end_cell(&mut self, columns: u32) {
        if self.tables != 1 {
            return self.text.push('\t');
        }
        let cell = self.take();
        if !cell.trim().is_empty() {
            self.table_bytes += cell.len() + TEXT_OVERHEAD;
            self.row.push((self.column, cell.trim().into()));
        }
        self.column = self.column.saturating_add(columns);
    }

    pub fn end_row(&mut self) {
        if self.tables != 1 {
            return self.end_line();
        }
        self.end_cell(0);
        self.rows.extend(Some(std::mem::take(&mut self.row)).filter(|row| !row.is_empty()));
        self.column = 0;
    }

    pub fn end_table(&mut self, kind: Kind) -> Outcome {
        self.end_row();
        self.tables = self.tables.saturating_sub(1);
        if self.tables > 0 {
            return Ok(());
        }
        self.table_bytes = 0;
        table::read(self.texts, &std::mem::take(&mut self.rows), kind, self.place)
    }

    /// Pushes what is left, also of a document that is cut short.
    pub fn finish(mut self) -> Outcome {
        if self.is_in_table() {
            self.tables = 1;
            self.end_table(Kind::Layout)?;
        }
        self.push_text()
    }

    fn push_text(&mut self) -> Outcome {
        let text = self.take();
        self.texts.separate(gap::APART);
        escapes::text(self.texts, text.trim(), self.place)
    }
}
