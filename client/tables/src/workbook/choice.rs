//! Chooses the sheet to read.

use crate::{Assumptions, ReadError, names::loose_name};

/// The most lines that a cover sheet is taken to have.
const COVER_ROWS: u64 = 20;

/// What a sheet is chosen by.
pub struct SheetInfo {
    pub name: String,
    pub is_hidden: bool,
    pub size: Size,
}

/// How many rows of a sheet have a cell, and how many have several.
#[derive(Clone, Copy, Default)]
pub struct Size {
    rows: u64,
    wide_rows: u64,
}

impl Size {
    pub fn add_rows(&mut self, rows: u64, cells_in_each: u64) {
        self.rows += if cells_in_each > 0 { rows } else { 0 };
        self.wide_rows += if cells_in_each > 1 { rows } else { 0 };
    }
}

/// The position of the sheet that is wanted, or else of the first with cells that is not hidden.
pub fn choose(sheets: &[SheetInfo], wanted: Option<&str>, assumed: &mut Assumptions) -> Result<usize, ReadError> {
    let names = || sheets.iter().map(|sheet| sheet.name.clone()).collect();
    let position = match wanted {
        Some(wanted) => {
            let named =
                |form: fn(&str) -> String| sheets.iter().position(|sheet| form(&sheet.name) == form(wanted));
            let numbered = || wanted.trim().parse::<usize>().ok()?.checked_sub(1).filter(|at| *at < sheets.len());
            named(str::to_owned)
                .or_else(|| named(loose_name))
                .or_else(numbered)
                .ok_or_else(|| ReadError::NoSuchSheet { wanted: wanted.into(), sheets: names() })?
        }
        None => (0..sheets.len())
            .min_by_key(|at| (sheets[*at].is_hidden, sheets[*at].size.rows == 0))
            .ok_or(ReadError::OtherFormat { line: 1, format: "a document with no sheet" })?,
    };
    let Size { rows, wide_rows } = sheets[position].size;
    let is_cover = wanted.is_none() && wide_rows < 2 && rows <= COVER_ROWS;
    if is_cover && sheets.iter().any(|sheet| !sheet.is_hidden && sheet.size.wide_rows >= 2) {
        return Err(ReadError::WhichSheet(names()));
    }
    let others = sheets.iter().enumerate().filter(|(at, sheet)| *at != position && sheet.size.rows > 0);
    assumed.other_sheets = others.map(|(_, sheet)| sheet.name.clone()).collect();
    assumed.sheet = Some(sheets[position].name.clone());
    Ok(position)
}
