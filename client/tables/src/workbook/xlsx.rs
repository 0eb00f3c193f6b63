//! The cells of an .xlsx workbook.

use super::{
    SheetInfo,
    archive::Archive,
    choose, damaged,
    format_code::FormatCode,
    sheet::{CellText, NO_RESULT, Sheet},
    xlsx_cell, xlsx_layout,
};
use crate::{Assumptions, ReadError};
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use std::{
    collections::BTreeMap,
    io::{Read, Seek},
};

pub fn read<R: Read + Seek>(
    mut archive: Archive<R>,
    wanted: Option<&str>,
    assumed: &mut Assumptions,
) -> Result<Sheet, ReadError> {
    let mut scans = xlsx_layout::scan(&mut archive)?;
    let mut workbook = Xlsx::new(archive.into_source()?).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let info = |sheet: &calamine::Sheet| SheetInfo {
        name: sheet.name.clone(),
        is_hidden: sheet.visible != SheetVisible::Visible,
        size: scans.get(&sheet.name).map(|scan| scan.size).unwrap_or_default(),
    };
    let infos: Vec<_> = sheets.map(info).collect();
    let name = &infos[choose(&infos, wanted, assumed)?].name;
    let scan = scans.remove(name).ok_or_else(|| damaged("a sheet has no part"))?;

    let is_1904 = workbook.has_1904_epoch();
    let mut sheet = Sheet::new(scan.layout);
    // Cell by cell, since a range would take memory for all the empty cells between two distant ones.
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut formats = BTreeMap::new();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
        let (id, code) =
            format.map_or((0, "General"), |format| (format.format_id.unwrap_or(0), &format.format_code));
        let format = formats.entry(id).or_insert_with(|| FormatCode::new(id, code));
        let (row, column) = cell.get_position();
        let position = (row.into(), column.into());
        let written = scan.long_numbers.get(&position).map(String::as_str);
        sheet.set(position, xlsx_cell::shown(cell.get_value(), written, format, is_1904))?;
    }
    scan.without_result.into_iter().try_for_each(|position| sheet.set(position, CellText::Unknown(NO_RESULT)))?;
    Ok(sheet)
}
