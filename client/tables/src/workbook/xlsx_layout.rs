//! What an .xlsx workbook's XML says and calamine does not.

use super::{
    Size,
    archive::{Archive, part_name},
    check_bytes, check_cells, damaged, digits,
    sheet::{Layout, Position},
};
use crate::ReadError;
use cdedit_search::xml::{Element, Node, walk};
use std::{
    collections::{BTreeMap, BTreeSet},
    io::{BufRead, Read, Seek},
};

/// About what calamine keeps for each cell style, beside its copies of a format and a font's name.
const STYLE_BYTES: u64 = 512;
/// The `calcId` of the workbooks that XlsxWriter makes.
const XLSXWRITER_ID: u64 = 124_519;

#[derive(Default)]
pub struct SheetScan {
    pub layout: Layout,
    pub size: Size,
    /// Formulas that no spreadsheet program has calculated.
    pub without_result: Vec<Position>,
    /// The numbers of which calamine may lose digits, as they are written.
    pub long_numbers: BTreeMap<Position, String>,
}

/// What the values that are saved with a workbook's formulas are worth.
#[derive(Clone, Copy, PartialEq)]
enum FormulaResults {
    Calculated,
    /// The workbook asks to be calculated, so they are stand-ins or out of date.
    Stale,
    /// XlsxWriter always asks for that. It saves the result that its caller gives, and else 0.
    GivenOrZero,
}

impl FormulaResults {
    /// What a workbook's `calcPr` says.
    fn of(properties: &Element) -> Self {
        let is = |name, value| flag(properties, name) == Some(value);
        let is_manual = properties.get("calcMode").is_some_and(|mode| mode == "manual");
        match is("fullCalcOnLoad", true) || is("calcCompleted", false) || is_manual && is("calcOnSave", false) {
            false => Self::Calculated,
            true if properties.number("calcId") == Some(XLSXWRITER_ID) => Self::GivenOrZero,
            true => Self::Stale,
        }
    }
}

/// Each sheet's scan, by its name.
pub fn scan(archive: &mut Archive<impl Read + Seek>) -> Result<BTreeMap<String, SheetScan>, ReadError> {
    let main = relationships(archive, "_rels/.rels", "Type")?;
    let main = main.into_iter().find(|(kind, _)| kind.ends_with("/relationships/officeDocument"));
    let main = part_name(&main.ok_or(ReadError::NotAWorkbook)?.1);
    let (folder, file) = main.split_at(main.rfind('/').map_or(0, |slash| slash + 1));
    let (mut sheets, mut results) = (Vec::new(), FormulaResults::Calculated);
    walk::<ReadError>(archive.part(&main)?, |node| {
        match node {
            Node::Open("sheet", sheet) => sheets.extend(sheet.get("name").zip(sheet.get("id"))),
            Node::Open("calcPr", properties) => results = FormulaResults::of(&properties),
            _ => {}
        }
        Ok(())
    })?;
    if sheets.is_empty() {
        return Err(ReadError::OtherFormat { line: 1, format: "a document with no sheet" });
    }
    measure_tables(archive, folder)?;

    let targets = relationships(archive, &format!("{folder}_rels/{file}.rels"), "Id")?;
    let (mut scans, mut seen) = (BTreeMap::new(), BTreeSet::new());
    for (name, id) in sheets {
        let Some(target) = targets.get(&id) else { continue };
        let path = part_name(&if target.starts_with('/') { target.clone() } else { format!("{folder}{target}") });
        if !seen.insert(path.clone()) || scans.insert(name, scan_sheet(archive.part(&path)?, results)?).is_some() {
            return Err(damaged("two sheets have one name or one part"));
        }
    }
    Ok(scans)
}

/// The targets in a part of relationships, by their attribute `key`.
fn relationships(
    archive: &mut Archive<impl Read + Seek>,
    part: &str,
    key: &str,
) -> Result<BTreeMap<String, String>, ReadError> {
    let mut targets = BTreeMap::new();
    walk::<ReadError>(archive.part(part)?, |node| {
        if let Node::Open("Relationship", relationship) = node {
            targets.extend(relationship.get(key).zip(relationship.get("Target")));
        }
        Ok(())
    })?;
    Ok(targets)
}

/// Refuses tables of styles and strings that would take calamine far more memory than they take as XML.
fn measure_tables(archive: &mut Archive<impl Read + Seek>, folder: &str) -> Result<(), ReadError> {
    let (mut strings, mut styles, mut longest) = (0, 0_u64, 0);
    for part in ["styles.xml", "sharedStrings.xml"].map(|name| format!("{folder}{name}")) {
        if archive.has(&part) {
            walk::<ReadError>(archive.part(&part)?, |node| {
                match node {
                    Node::Open("si", _) => strings += 1,
                    Node::Open("xf" | "font" | "fill" | "border", _) => styles += 1,
                    Node::Open("numFmt" | "name", element) => longest = element.size().max(longest),
                    _ => {}
                }
                check_cells(strings).and(check_bytes(styles.saturating_mul(STYLE_BYTES + 2 * longest)))
            })?;
        }
    }
    Ok(())
}

fn scan_sheet(part: impl BufRead, mut results: FormulaResults) -> Result<SheetScan, ReadError> {
    let mut scan = SheetScan::default();
    // Rows and cells need not say where they are.
    let (mut row, mut column, mut filled) = (0_u64, 0_u64, 0);
    let (mut in_value, mut has_formula, mut has_result, mut is_text) = (false, false, false, false);
    let (mut value, mut with_result) = (String::new(), Vec::new());
    walk::<ReadError>(part, |node| {
        let SheetScan { layout, size, without_result, long_numbers } = &mut scan;
        match node {
            Node::Open("col", columns) if is_hidden(&columns, "width") => {
                let (first, last) = (columns.number("min").unwrap_or(1), columns.number("max").unwrap_or(0));
                layout.hidden_columns.push(first.saturating_sub(1)..last);
            }
            Node::Open("row", element) => {
                row = element.number("r").map_or(row, |number| number.min(u32::MAX.into()).saturating_sub(1));
                layout.hidden_rows.extend(is_hidden(&element, "ht").then_some(row..row + 1));
            }
            Node::Close("row") => {
                size.add_rows(1, filled);
                (row, column, filled) = (row + 1, 0, 0);
            }
            Node::Open("c", cell) => {
                (row, column) = cell.get("r").as_deref().and_then(position).unwrap_or((row, column));
                (has_formula, has_result, is_text) =
                    (false, false, cell.get("t").is_some_and(|kind| kind == "str"));
            }
            Node::Open("f", _) => has_formula = true,
            Node::Open("v" | "is", _) => (in_value, has_result) = (true, has_result || is_text),
            Node::Text(text) if in_value => {
                has_result = true;
                value.push_str(text);
            }
            Node::Close("v" | "is") => in_value = false,
            Node::Close("c") => {
                filled += u64::from(has_formula || has_result);
                let is_stand_in = results == FormulaResults::GivenOrZero && ["0", ""].contains(&value.trim());
                if has_formula {
                    if has_result && !is_stand_in { &mut with_result } else { without_result }.push((row, column));
                }
                if digits::is_long(&value) {
                    long_numbers.insert((row, column), value.clone());
                }
                value.clear();
                column += 1;
            }
            Node::Open("sheetCalcPr", properties) if flag(&properties, "fullCalcOnLoad") == Some(true) => {
                results = FormulaResults::Stale;
            }
            Node::Open("mergeCell", merged) => {
                let corners = |range: String| {
                    range.split_once(':').and_then(|(first, last)| position(first).zip(position(last)))
                };
                layout
                    .merged
                    .extend(merged.get("ref").and_then(corners).map(|(first, (bottom, _))| (first, bottom)));
            }
            _ => {}
        }
        Ok(())
    })?;
    if results == FormulaResults::Stale {
        scan.without_result.append(&mut with_result);
    }
    Ok(scan)
}

/// Whether a row or a column is marked as hidden, or has no `size`.
fn is_hidden(element: &Element, size: &str) -> bool {
    flag(element, "hidden") == Some(true) || element.get(size).is_some_and(|size| size.parse() == Ok(0.0))
}

fn flag(element: &Element, name: &str) -> Option<bool> {
    element.get(name).map(|flag| flag == "1" || flag == "true")
}

/// The position of a cell such as `B7`.
fn position(reference: &str) -> Option<Position> {
    let (letters, digits) = reference.split_at(reference.find(|character: char| !character.is_ascii_alphabetic())?);
    let add = |column: u32, letter: u8| column.checked_mul(26)?.checked_add(u32::from(letter & 0x1f));
    let (row, column) = (digits.parse::<u32>().ok()?, letters.bytes().try_fold(0, add)?);
    Some((row.checked_sub(1)?.into(), column.checked_sub(1)?.into()))
}
