//! Reads one sheet of an .xlsx or .ods workbook.
//!
//! calamine gives the values. It neither bounds what it unpacks nor says what is hidden, so the archive is
//! measured and the sheet's XML is scanned first.

mod archive;
mod dates;
mod digits;
mod format_code;
mod number;
mod ods;
mod ods_layout;
mod ods_styles;
mod sheet;
mod xlsx;
mod xlsx_cell;
mod xlsx_layout;
mod xml;

use self::archive::Archive;
use super::{Assumptions, ReadError, ReadOptions, record::Record, text::loose_name};
use calamine::{Reader, Xlsx, XlsxError};
use std::{
    fmt::Display,
    io::{Read, Seek},
};

/// The most that a workbook may unpack to, and the most text that its cells may have.
pub const MAX_UNPACKED_BYTES: u64 = 256 << 20;
/// The most cells that a sheet's table may span, empty ones too. An .ods file's sheets count together.
pub const MAX_CELLS: u64 = 5_000_000;

/// The most lines that a cover sheet is taken to have.
const COVER_ROWS: u64 = 20;

const ZIP: &[u8] = b"PK\x03\x04";
/// What .xls files and encrypted .xlsx files start with.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Whether the file starts as a workbook does. Those kinds that cannot be read are refused.
pub fn is_one(source: &mut (impl Read + Seek)) -> Result<bool, ReadError> {
    source.rewind()?;
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    if start != COMPOUND_FILE {
        return Ok(start == ZIP);
    }
    source.rewind()?;
    Err(match Xlsx::new(source) {
        Err(XlsxError::Password) => ReadError::EncryptedWorkbook,
        _ => ReadError::OtherFormat { line: 1, format: "an .xls workbook, or another old Office file" },
    })
}

pub fn read<R: Read + Seek>(
    source: R,
    options: &ReadOptions,
    assumed: &mut Assumptions,
) -> Result<impl Iterator<Item = Record> + use<R>, ReadError> {
    let archive = Archive::open(source)?;
    let wanted = options.sheet.as_deref();
    let sheet = if archive.has("content.xml") || archive.has("encrypted-package") {
        ods::read(archive, wanted, assumed)?
    } else if archive.has("xl/workbook.bin") {
        return Err(ReadError::OtherFormat { line: 1, format: "an .xlsb workbook" });
    } else if archive.has("_rels/.rels") {
        xlsx::read(archive, wanted, assumed)?
    } else {
        return Err(ReadError::NotText { line: 1 });
    };
    sheet.records(options.lines(), assumed)
}

/// What a sheet is chosen by.
struct Tab {
    name: String,
    is_hidden: bool,
    size: Size,
}

/// How many rows of a sheet have a cell, and how many have several.
#[derive(Clone, Copy, Default)]
struct Size {
    rows: u64,
    wide_rows: u64,
}

impl Size {
    fn add_rows(&mut self, rows: u64, cells_in_each: u64) {
        self.rows += if cells_in_each > 0 { rows } else { 0 };
        self.wide_rows += if cells_in_each > 1 { rows } else { 0 };
    }
}

/// The position of the sheet that is wanted, or else of the first with cells that is not hidden.
fn choose(tabs: &[Tab], wanted: Option<&str>, assumed: &mut Assumptions) -> Result<usize, ReadError> {
    let names = || tabs.iter().map(|tab| tab.name.clone()).collect();
    let position = match wanted {
        Some(wanted) => {
            let named = |form: fn(&str) -> String| tabs.iter().position(|tab| form(&tab.name) == form(wanted));
            let numbered = || wanted.trim().parse::<usize>().ok()?.checked_sub(1).filter(|at| *at < tabs.len());
            named(str::to_owned)
                .or_else(|| named(loose_name))
                .or_else(numbered)
                .ok_or_else(|| ReadError::NoSuchSheet { wanted: wanted.into(), sheets: names() })?
        }
        None => (0..tabs.len())
            .min_by_key(|at| (tabs[*at].is_hidden, tabs[*at].size.rows == 0))
            .ok_or(ReadError::OtherFormat { line: 1, format: "a document with no sheet" })?,
    };
    let Size { rows, wide_rows } = tabs[position].size;
    let is_cover = wanted.is_none() && wide_rows < 2 && rows <= COVER_ROWS;
    if is_cover && tabs.iter().any(|tab| !tab.is_hidden && tab.size.wide_rows >= 2) {
        return Err(ReadError::WhichSheet(names()));
    }
    let others = tabs.iter().enumerate().filter(|(at, tab)| *at != position && tab.size.rows > 0);
    assumed.other_sheets = others.map(|(_, tab)| tab.name.clone()).collect();
    assumed.sheet = Some(tabs[position].name.clone());
    Ok(position)
}

/// A parser's message may quote the file.
fn damaged(cause: impl Display) -> ReadError {
    let cause = format!("{:.120}", cause.to_string());
    ReadError::BadWorkbook(cause.replace(|character: char| !character.is_ascii_graphic(), " "))
}

fn check_cells(count: u64) -> Result<(), ReadError> {
    if count > MAX_CELLS { Err(ReadError::WorkbookTooLarge { limit: MAX_CELLS, unit: "cells" }) } else { Ok(()) }
}

fn check_bytes(count: u64) -> Result<(), ReadError> {
    let too_large = ReadError::WorkbookTooLarge { limit: MAX_UNPACKED_BYTES >> 20, unit: "MiB" };
    if count > MAX_UNPACKED_BYTES { Err(too_large) } else { Ok(()) }
}
