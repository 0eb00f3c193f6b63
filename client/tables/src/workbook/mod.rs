//! Reads one sheet of an .xlsx or .ods workbook.
//!
//! calamine gives the values. It neither bounds what it unpacks nor says what is hidden, so the archive is
//! measured and the sheet's XML is scanned first.

mod archive;
mod choice;
pub(crate) mod dates;
mod digits;
mod format_code;
mod number;
pub(crate) mod ods;
mod ods_layout;
mod ods_styles;
pub(crate) mod sheet;
mod xlsx;
pub(crate) mod xlsx_cell;
mod xlsx_layout;

use self::{
    archive::Archive,
    choice::{SheetInfo, Size, choose},
};
use crate::{Assumptions, ReadError, ReadOptions, raw_row::RawRow};
use calamine::{Reader, Xlsx, XlsxError};
use cdedit_search::xml::XmlError;
use std::{
    fmt::Display,
    io::{Read, Seek},
};

/// The most that a workbook may unpack to, and the most text that its cells may have.
pub const MAX_UNPACKED_BYTES: u64 = 256 << 20;
/// The most cells that a sheet's table may span, empty ones too. An .ods file's sheets count together.
pub const MAX_CELLS: u64 = 5_000_000;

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
) -> Result<impl Iterator<Item = RawRow> + use<R>, ReadError> {
    let archive = Archive::open(source)?;
    let wanted = options.sheet.as_deref();
    let sheet = if archive.has("content.xml") || archive.has("encrypted-package") {
        ods::read(archive, wanted, assumed)?
    } else if archive.has("xl/workbook.bin") {
        return Err(ReadError::OtherFormat { line: 1, format: "an .xlsb workbook" });
    } else if archive.has("_rels/.rels") {
        xlsx::read(archive, wanted, assumed)?
    } else {
        return Err(ReadError::NotAWorkbook);
    };
    sheet.rows(options.lines(), assumed)
}

/// A parser's message may quote the file.
fn damaged(cause: impl Display) -> ReadError {
    let cause = format!("{:.120}", cause.to_string());
    ReadError::BadWorkbook(cause.replace(|character: char| !character.is_ascii_graphic(), " "))
}

impl From<XmlError> for ReadError {
    fn from(error: XmlError) -> Self {
        damaged(error)
    }
}

fn check_cells(count: u64) -> Result<(), ReadError> {
    if count > MAX_CELLS { Err(ReadError::WorkbookTooLarge { limit: MAX_CELLS, unit: "cells" }) } else { Ok(()) }
}

fn check_bytes(count: u64) -> Result<(), ReadError> {
    let too_large = ReadError::WorkbookTooLarge { limit: MAX_UNPACKED_BYTES >> 20, unit: "MiB" };
    if count > MAX_UNPACKED_BYTES { Err(too_large) } else { Ok(()) }
}
