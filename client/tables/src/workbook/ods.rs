//! The cells of an .ods workbook.

use super::{
    SheetInfo,
    archive::Archive,
    choose, damaged, dates,
    digits::Number,
    number,
    ods_layout::{self, SavedCell},
    ods_styles,
    sheet::{CellText, NO_RESULT, Sheet},
};
use crate::{Assumptions, LineNotice, ReadError};
use calamine::{Data, Ods, OdsError, Reader, SheetVisible};
use cdedit_search::xml::{Node, walk};
use std::io::{Read, Seek};

pub const NO_TEXT: &str = "has a number with a format, and what that shows is not saved. Open the workbook in a \
                       spreadsheet program, and save it again";

pub fn read<R: Read + Seek>(
    mut archive: Archive<R>,
    wanted: Option<&str>,
    assumed: &mut Assumptions,
) -> Result<Sheet, ReadError> {
    walk(archive.part("META-INF/manifest.xml")?, |node| match node {
        Node::Open("encryption-data", _) => Err(ReadError::EncryptedWorkbook),
        _ => Ok(()),
    })?;
    let mut scans = ods_layout::scan(archive.part("content.xml")?)?;
    // Spreadsheet programs save a text with each number, so the styles seldom matter.
    let has_bare_number = scans.values().flat_map(|scan| &scan.cells).any(|(_, saved)| saved.style.is_some());
    let patterned = if has_bare_number { ods_styles::patterned(&mut archive)? } else { Default::default() };
    let mut workbook = Ods::new(archive.into_source()?).map_err(|error| match error {
        OdsError::InvalidMime(_) => ReadError::OtherFormat { line: 1, format: "a document with no sheet" },
        other => damaged(other),
    })?;
    let info = |sheet: &calamine::Sheet| SheetInfo {
        name: sheet.name.clone(),
        is_hidden: sheet.visible != SheetVisible::Visible,
        size: scans.get(&sheet.name).map(|scan| scan.size).unwrap_or_default(),
    };
    let infos: Vec<_> = workbook.sheets_metadata().iter().map(info).collect();
    let name = &infos[choose(&infos, wanted, assumed)?].name;
    let scan = scans.remove(name).ok_or_else(|| damaged("a sheet has no table"))?;
    let values = workbook.worksheet_range(name).map_err(damaged)?;
    drop(workbook);

    let mut sheet = Sheet::new(scan.layout);
    for ((row, column), saved) in scan.cells {
        let value = values.get_value((row as u32, column as u32)).unwrap_or(&Data::Empty);
        let shown = match (value, &saved.text) {
            (Data::Empty, None) => CellText::Unknown(NO_RESULT),
            // A program that cannot calculate saves a stand-in, and no text.
            (Data::Float(0.0), None) if saved.has_formula => CellText::Unknown(NO_RESULT),
            (Data::String(string), None) if saved.has_formula && string.is_empty() => CellText::Unknown(NO_RESULT),
            _ if saved.style.as_deref().is_some_and(|style| patterned.contains(style)) => {
                CellText::Unknown(NO_TEXT)
            }
            _ => shown(value, saved),
        };
        sheet.set((row, column), shown)?;
    }
    Ok(sheet)
}

fn shown(value: &Data, saved: SavedCell) -> CellText {
    let text = saved.text.unwrap_or_default();
    match value {
        Data::Float(value) => number::saved_as(&Number::new(*value, saved.long_number.as_deref()), text),
        Data::Bool(value) => CellText::Text(value.to_string().to_uppercase()),
        Data::DateTimeIso(date) => dates::of_iso(date, text.contains(':') || text.is_empty() && date.contains('T')),
        Data::DurationIso(span) => CellText::Text(dates::of_iso_duration(span, &text)),
        Data::Error(error) => CellText::Noted(error.to_string(), LineNotice::ErrorValue),
        // calamine's string also has the words of any drawing that is anchored to the cell.
        Data::String(string) if text.is_empty() => CellText::Text(string.clone()),
        _ => CellText::Text(text),
    }
}
