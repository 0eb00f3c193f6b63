//! A sheet's dates and times in ISO form. A date's own format depends on the reader's country.

use super::sheet::CellText;
use crate::LineNotice;
use calamine::{ExcelDateTime, ExcelDateTimeType};

/// In seconds.
const DAY: f64 = 86_400.0;
pub const NO_DATE: &str =
    "is formatted as a date, and is outside the years 1900 to 9999. Format it as text or a number";

/// A number of days since the workbook's epoch, under a format with these `symbols`, if they are known.
pub fn of_serial(days: f64, is_1904: bool, symbols: Option<&str>) -> CellText {
    let places = symbols.map_or(0, decimals_of_a_second);
    let per_second = 10_f64.powi(places as i32);
    let ticks = (days * DAY * per_second).round();
    let day = (ticks / (DAY * per_second)).floor();
    // A day past 9999 would be clamped.
    if !(0.0..=if is_1904 { 2_957_003.0 } else { 2_958_465.0 }).contains(&day) {
        return CellText::Unknown(NO_DATE);
    }
    let seconds = (ticks - day * DAY * per_second) / per_second;
    let time = clock(seconds, places);
    if day == 0.0 && !(is_1904 && symbols.is_some_and(|symbols| symbols.contains(['y', 'd']))) {
        return CellText::Text(time);
    }
    let (year, month, day, ..) = ExcelDateTime::new(day, ExcelDateTimeType::DateTime, is_1904).to_ymd_hms_milli();
    of_iso(&format!("{year:04}-{month:02}-{day:02}T{time}"), symbols.map_or(seconds != 0.0, shows_time))
}

/// A length of time in days, under a format with these `symbols`.
pub fn of_duration(days: f64, symbols: &str) -> CellText {
    CellText::Text(clock(days * DAY, decimals_of_a_second(symbols)))
}

/// An ISO date, with its time of day only if the sheet shows that.
pub fn of_iso(date: &str, shows_time: bool) -> CellText {
    match date.split_once('T') {
        None if shows_time && !date.contains(':') => CellText::Text(format!("{date}T00:00:00")),
        Some((day, time)) if !shows_time && time.contains(|digit| ('1'..='9').contains(&digit)) => {
            CellText::Noted(day.into(), LineNotice::Rounded)
        }
        Some((day, _)) if !shows_time => CellText::Text(day.into()),
        _ => CellText::Text(date.into()),
    }
}

pub fn shows_time(symbols: &str) -> bool {
    symbols.contains(['h', 's', 'ช', 'ท'])
}

/// How many a format such as `mm:ss.00` shows, or a text such as `01:02,75`.
fn decimals_of_a_second(shown: &str) -> usize {
    let seconds = shown.rsplit_once(':').map_or("", |(_, seconds)| seconds);
    let decimals = seconds.split_once(['.', ',']).map_or("", |(_, decimals)| decimals);
    decimals.bytes().take_while(u8::is_ascii_digit).count().min(3)
}

/// `PT14H30M00S` as `14:30:00`, with as many decimals as were `shown`. Any other form stays as it is.
pub fn of_iso_duration(span: &str, shown: &str) -> String {
    let seconds = |piece: &str| {
        let (number, unit) = piece.split_at_checked(piece.len().checked_sub(1)?)?;
        let (_, factor) = [("H", 3600.0), ("M", 60.0), ("S", 1.0)].into_iter().find(|(name, _)| *name == unit)?;
        Some(number.parse::<f64>().ok()? * factor)
    };
    let sign = if span.starts_with('-') { -1.0 } else { 1.0 };
    let time = span.trim_start_matches('-').strip_prefix("PT");
    let total = time.and_then(|time| time.split_inclusive(['H', 'M', 'S']).map(seconds).sum::<Option<f64>>());
    total.map_or_else(|| span.into(), |total| clock(sign * total, decimals_of_a_second(shown)))
}

/// Hours, which may be more than 24, minutes, and seconds with so many decimals.
fn clock(seconds: f64, places: usize) -> String {
    let per_second = 10_u64.pow(places as u32);
    let ticks = (seconds.abs() * per_second as f64).round() as u64;
    let (sign, whole) = (if seconds < 0.0 && ticks > 0 { "-" } else { "" }, ticks / per_second);
    let decimals = if places > 0 { format!(".{:0places$}", ticks % per_second) } else { String::new() };
    format!("{sign}{:02}:{:02}:{:02}{decimals}", whole / 3600, whole / 60 % 60, whole % 60)
}
