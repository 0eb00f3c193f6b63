//! What a cell of an .xlsx workbook shows, given its value and its format.

use super::{
    dates,
    digits::Number,
    format_code::{FormatCode, Kind, Piece},
    number,
    sheet::CellText,
};
use crate::LineNotice;
use calamine::DataRef;

pub const UNCLEAR_FORMAT: &str =
    "has a format that does not settle what it shows. Give it a plain format, or save the sheet as CSV";

/// `written` is a long number as the file has it.
pub fn shown(value: &DataRef, written: Option<&str>, format: &FormatCode, is_1904: bool) -> CellText {
    let of_number = |value| of_number(&Number::new(value, written), format, is_1904);
    match value {
        DataRef::Empty => CellText::Text(String::new()),
        DataRef::String(text) => of_text(text, format),
        DataRef::SharedString(text) => of_text(text, format),
        DataRef::Int(value) => of_number(*value as f64),
        DataRef::Float(value) => of_number(*value),
        // calamine takes a number for a date by its format's first section alone.
        DataRef::DateTime(date) => of_number(date.as_f64()),
        DataRef::Bool(value) => CellText::Text(value.to_string().to_uppercase()),
        DataRef::DateTimeIso(date) => {
            let section = format.section_for(1.0);
            dates::of_iso(date, section.is_some_and(|(section, _)| dates::shows_time(&section.symbols())))
        }
        DataRef::DurationIso(span) => CellText::Text(dates::of_iso_duration(span, "")),
        DataRef::Error(error) => CellText::Noted(error.to_string(), LineNotice::ErrorValue),
    }
}

fn of_number(number: &Number, format: &FormatCode, is_1904: bool) -> CellText {
    let Some((section, is_negative)) = format.section_for(number.value) else {
        return CellText::Text(number.plain());
    };
    match section.kind {
        Kind::Date => dates::of_serial(number.value, is_1904, format.is_known.then_some(&section.symbols())),
        Kind::Duration => dates::of_duration(number.value, &section.symbols()),
        Kind::Unclear => CellText::Unknown(UNCLEAR_FORMAT),
        Kind::Number if number.value.is_finite() => number::shown(number, section, is_negative),
        Kind::Number | Kind::Abridged => CellText::Text(number.plain()),
    }
}

fn of_text(text: &str, format: &FormatCode) -> CellText {
    let Some(section) = format.for_text().filter(|_| !text.trim().is_empty()) else {
        return CellText::Text(text.into());
    };
    match section.pieces.iter().filter(|piece| matches!(piece, Piece::Symbol('@') | Piece::General)).count() {
        // Text that a format hides is read, as that of a hidden row is.
        0 if section.words.is_empty() => CellText::Text(text.into()),
        1 => CellText::Text(number::with_fixed_text(text, &section.pieces)),
        _ => CellText::Unknown(UNCLEAR_FORMAT),
    }
}
