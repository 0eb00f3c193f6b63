//! The cells of an .ods workbook.

use super::{
    super::{Assumptions, Notice, ReadError},
    Tab,
    archive::Archive,
    choose, damaged, dates, number, ods_layout,
    sheet::{NO_RESULT, Sheet, Shown},
    xml::{Node, walk},
};
use calamine::{Data, Ods, OdsError, Reader, SheetVisible};
use std::io::{Read, Seek};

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
    let mut workbook = Ods::new(archive.into_source()?).map_err(|error| match error {
        OdsError::InvalidMime(_) => ReadError::OtherFormat { line: 1, format: "a document with no sheet" },
        other => damaged(other),
    })?;
    let tab = |sheet: &calamine::Sheet| Tab {
        name: sheet.name.clone(),
        is_hidden: sheet.visible != SheetVisible::Visible,
        size: scans.get(&sheet.name).map(|scan| scan.size).unwrap_or_default(),
    };
    let tabs: Vec<_> = workbook.sheets_metadata().iter().map(tab).collect();
    let name = &tabs[choose(&tabs, wanted, assumed)?].name;
    let scan = scans.remove(name).ok_or_else(|| damaged("a sheet has no table"))?;
    let values = workbook.worksheet_range(name).map_err(damaged)?;
    drop(workbook);

    let mut sheet = Sheet::new(scan.layout);
    for ((row, column), text) in scan.texts {
        let value = values.get_value((row as u32, column as u32)).unwrap_or(&Data::Empty);
        let shown = match (value, text) {
            (Data::Empty, None) => Shown::Unknown(NO_RESULT),
            (value, text) => shown(value, text.unwrap_or_default()),
        };
        sheet.set((row, column), shown)?;
    }
    Ok(sheet)
}

/// `text` is what the program that saved the cell showed in it.
fn shown(value: &Data, text: String) -> Shown {
    match value {
        Data::Float(value) => number::saved_as(*value, text),
        Data::Bool(value) => Shown::Text(value.to_string().to_uppercase()),
        Data::DateTimeIso(date) => dates::of_iso(date, text.contains(':') || text.is_empty() && date.contains('T')),
        Data::DurationIso(span) => Shown::Text(dates::of_iso_duration(span)),
        Data::Error(error) => Shown::Noted(error.to_string(), Notice::ErrorValue),
        // calamine's string also has the words of any drawing that is anchored to the cell.
        Data::String(string) if text.is_empty() => Shown::Text(string.clone()),
        _ => Shown::Text(text),
    }
}
