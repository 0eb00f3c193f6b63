//! The cells of an .xlsx workbook.

use super::{
    super::{Assumptions, Notice, ReadError},
    Tab,
    archive::Archive,
    choose, damaged, dates, number,
    sheet::{NO_RESULT, Sheet, Shown},
    xlsx_layout,
};
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use std::io::{Read, Seek};

pub fn read<R: Read + Seek>(
    mut archive: Archive<R>,
    wanted: Option<&str>,
    assumed: &mut Assumptions,
) -> Result<Sheet, ReadError> {
    let mut scans = xlsx_layout::scan(&mut archive)?;
    let mut workbook = Xlsx::new(archive.into_source()?).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let tab = |sheet: &calamine::Sheet| Tab {
        name: sheet.name.clone(),
        is_hidden: sheet.visible != SheetVisible::Visible,
        size: scans.get(&sheet.name).map(|scan| scan.size).unwrap_or_default(),
    };
    let tabs: Vec<_> = sheets.map(tab).collect();
    let name = &tabs[choose(&tabs, wanted, assumed)?].name;
    let scan = scans.remove(name).ok_or_else(|| damaged("a sheet has no part"))?;

    let is_1904 = workbook.has_1904_epoch();
    let mut sheet = Sheet::new(scan.layout);
    // Cell by cell, since a range would take memory for all the empty cells between two distant ones.
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
        let code = format.map_or("", |format| &format.format_code);
        let shown = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::String(text) => Shown::Text(text.clone()),
            DataRef::SharedString(text) => Shown::Text((*text).into()),
            DataRef::Int(value) => number::shown(*value as f64, code),
            DataRef::Float(value) => number::shown(*value, code),
            DataRef::Bool(value) => Shown::Text(value.to_string().to_uppercase()),
            DataRef::DateTime(span) if span.is_duration() => Shown::Text(dates::clock(span.as_f64() * dates::DAY)),
            DataRef::DateTime(date) => dates::of_serial(date.as_f64(), is_1904, code),
            DataRef::DateTimeIso(date) => dates::of_iso(date, dates::shows_time(code)),
            DataRef::DurationIso(span) => Shown::Text(dates::of_iso_duration(span)),
            DataRef::Error(error) => Shown::Noted(error.to_string(), Notice::ErrorValue),
        };
        let (row, column) = cell.get_position();
        sheet.set((row.into(), column.into()), shown)?;
    }
    scan.without_result.into_iter().try_for_each(|position| sheet.set(position, Shown::Unknown(NO_RESULT)))?;
    Ok(sheet)
}
