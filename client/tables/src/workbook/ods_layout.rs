//! What an .ods workbook's XML says and calamine does not.
//!
//! calamine expands every repeated row and cell of every sheet, and drops those past its last row without an
//! error. So all sheets are measured here first.

use super::{
    Size, check_bytes, check_cells, damaged, digits,
    sheet::{Layout, Position},
};
use crate::ReadError;
use cdedit_search::xml::{Element, Node, walk};
use std::{collections::BTreeMap, io::BufRead};

/// Where calamine ends a sheet.
const MAX_ROWS: u64 = 1 << 20;
const MAX_COLUMNS: u64 = 1 << 14;
/// What may stand in a paragraph and is no part of its text: a reading aid, a comment, a footnote, a drawing.
const ASIDES: [&str; 5] = ["ruby-text", "annotation", "note", "frame", "custom-shape"];

#[derive(Default)]
pub struct SheetScan {
    pub layout: Layout,
    pub size: Size,
    /// Each cell that is not empty.
    pub cells: Vec<(Position, SavedCell)>,
}

/// What was saved with a cell's value.
#[derive(Clone, Default)]
pub struct SavedCell {
    /// What the program that saved it showed. A cell with no paragraph has none.
    pub text: Option<String>,
    pub has_formula: bool,
    /// A number of which calamine may lose digits, as it is written.
    pub long_number: Option<Box<str>>,
    /// The style of a number that has no text.
    pub style: Option<Box<str>>,
}

/// Each sheet's scan, by its name.
pub fn scan(content: impl BufRead) -> Result<BTreeMap<String, SheetScan>, ReadError> {
    let mut scanner = Scanner::default();
    walk(content, |node| match scanner.cell {
        Some(_) => scanner.visit_in_cell(node),
        None => scanner.visit(node),
    })?;
    Ok(scanner.scans)
}

#[derive(Default)]
struct Scanner {
    scans: BTreeMap<String, SheetScan>,
    table: Table,
    cell: Option<Cell>,
    /// What the sheets before this one take.
    earlier_cells: u64,
    /// The cells that calamine spells out while it reads, and the bytes of all values.
    spelled_out: u64,
    bytes: u64,
}

#[derive(Default)]
struct Table {
    name: Option<String>,
    scan: SheetScan,
    declared_columns: u64,
    /// The style of the cells that name none, from each of these columns on.
    column_styles: BTreeMap<u64, Option<String>>,
    /// Where the next cell is, and how often its row is repeated.
    row: u64,
    column: u64,
    row_repeats: u64,
    /// The empty cells just before it. calamine spells them out unless they end their row.
    gap: u64,
    /// The filled cells of its row so far.
    filled: u64,
    /// How far the filled cells reach.
    height: u64,
    width: u64,
}

#[derive(Default)]
struct Cell {
    repeats: u64,
    has_value: bool,
    is_number: bool,
    saved: SavedCell,
    /// What calamine may keep of the cell: its attributes, and all the text in it.
    bytes: u64,
    /// How many elements are open in the cell, and whether the outermost is a paragraph.
    depth: usize,
    in_paragraph: bool,
    /// The depth of an open element whose words are not the paragraph's own.
    aside: Option<usize>,
}

impl Scanner {
    fn visit(&mut self, node: Node) -> Result<(), ReadError> {
        let table = &mut self.table;
        match node {
            Node::Open("table", element) => *table = Table { name: element.get("table:name"), ..Table::default() },
            Node::Open("table-column", element) => {
                let first = table.declared_columns;
                if first < MAX_COLUMNS {
                    table.column_styles.insert(first, element.get("table:default-cell-style-name"));
                }
                table.declared_columns += count(&element, "table:number-columns-repeated");
                table
                    .scan
                    .layout
                    .hidden_columns
                    .extend(is_hidden(&element).then_some(first..table.declared_columns));
            }
            Node::Open("table-row", element) => {
                (table.column, table.gap, table.row_repeats) =
                    (0, 0, count(&element, "table:number-rows-repeated"));
                let rows = table.row..table.row + table.row_repeats;
                table.scan.layout.hidden_rows.extend(is_hidden(&element).then_some(rows));
            }
            Node::Open("table-cell" | "covered-table-cell", element) => {
                let values = ["value", "string-value", "date-value", "time-value", "boolean-value", "formula"];
                let is_string = element.get("office:value-type").is_some_and(|kind| kind == "string");
                let number = element.get("office:value");
                self.cell = Some(Cell {
                    repeats: count(&element, "table:number-columns-repeated"),
                    has_value: is_string || values.iter().any(|name| element.get(name).is_some()),
                    is_number: number.is_some(),
                    saved: SavedCell {
                        text: None,
                        has_formula: element.get("formula").is_some(),
                        style: number.as_ref().and_then(|_| element.get("table:style-name")).map(Into::into),
                        long_number: number.filter(|number| digits::is_long(number)).map(Into::into),
                    },
                    bytes: element.size(),
                    ..Cell::default()
                });
                let below = count(&element, "table:number-rows-spanned").saturating_sub(1);
                table
                    .scan
                    .layout
                    .merged
                    .extend((below > 0).then_some(((table.row, table.column), table.row + below)));
            }
            Node::Close("table-row") => {
                table.scan.size.add_rows(table.row_repeats, std::mem::take(&mut table.filled));
                table.row += table.row_repeats;
            }
            Node::Close("table") => {
                let Table { name, scan, height, width, .. } = std::mem::take(table);
                self.earlier_cells += height * width;
                if name.is_some_and(|name| self.scans.insert(name, scan).is_some()) {
                    return Err(damaged("two sheets have one name"));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_in_cell(&mut self, node: Node) -> Result<(), ReadError> {
        let Some(cell) = &mut self.cell else { return Ok(()) };
        let piece = match node {
            Node::Close(_) if cell.depth == 0 => return self.end_cell(),
            Node::Close(_) => {
                cell.aside.take_if(|depth| *depth == cell.depth);
                cell.depth -= 1;
                cell.in_paragraph &= cell.depth > 0;
                return Ok(());
            }
            Node::Open("table" | "table-row", _) => return Err(damaged("a cell has a table in it")),
            Node::Open(name, element) => {
                cell.depth += 1;
                cell.in_paragraph |= cell.depth == 1 && ["p", "h"].contains(&name);
                cell.aside = cell.aside.or(ASIDES.contains(&name).then_some(cell.depth));
                match name {
                    "p" | "h" if cell.depth == 1 && cell.saved.text.is_some() => "\n".into(),
                    "line-break" => "\n".into(),
                    "tab" => "\t".into(),
                    "s" => " ".repeat(count(&element, "text:c").min(u16::MAX.into()) as usize),
                    _ => String::new(),
                }
            }
            Node::Text(text) => text.into(),
            Node::Remark(_) => return Ok(()),
        };
        cell.bytes += piece.len() as u64;
        if cell.in_paragraph && cell.aside.is_none() {
            cell.saved.text.get_or_insert_default().push_str(&piece);
        }
        check_bytes(self.bytes + cell.bytes)
    }

    fn end_cell(&mut self) -> Result<(), ReadError> {
        let (Some(mut cell), table) = (self.cell.take(), &mut self.table) else { return Ok(()) };
        let (rows, columns) = (table.row..table.row + table.row_repeats, table.column..table.column + cell.repeats);
        let is_filled = cell.has_value || cell.saved.text.is_some();
        if !cell.is_number || cell.saved.text.is_some() {
            cell.saved.style = None;
        } else if cell.saved.style.is_none() {
            let style =
                table.column_styles.range(..=table.column).next_back().and_then(|(_, style)| style.as_deref());
            cell.bytes += style.map_or(0, str::len) as u64;
            cell.saved.style = style.map(Into::into);
        }
        self.spelled_out += table.gap + if is_filled { cell.repeats } else { 0 };
        table.gap = if is_filled { 0 } else { cell.repeats.min(MAX_COLUMNS) };
        check_cells(self.spelled_out)?;
        if is_filled {
            if rows.end > MAX_ROWS {
                return Err(ReadError::WorkbookTooLarge { limit: MAX_ROWS, unit: "rows" });
            }
            if columns.end > MAX_COLUMNS {
                return Err(ReadError::WorkbookTooLarge { limit: MAX_COLUMNS, unit: "columns" });
            }
            table.filled += cell.repeats;
            (table.height, table.width) = (rows.end, table.width.max(columns.end));
            check_cells(self.earlier_cells + table.height * table.width)?;
            self.bytes += cell.bytes * cell.repeats * table.row_repeats.max(1);
            check_bytes(self.bytes)?;
            for position in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
                table.scan.cells.push((position, cell.saved.clone()));
            }
        }
        table.column = columns.end;
        Ok(())
    }
}

/// A count that is 1 unless given, and small enough to add up.
fn count(element: &Element, attribute: &str) -> u64 {
    element.number(attribute).unwrap_or(1).min(u32::MAX.into())
}

fn is_hidden(element: &Element) -> bool {
    element.get("table:visibility").is_some_and(|visibility| visibility != "visible")
}
