//! A sheet's dates and times in ISO form. A date's own format depends on the reader's country.

use super::{super::Notice, number::symbols, sheet::Shown};
use calamine::{ExcelDateTime, ExcelDateTimeType};

/// In seconds.
pub const DAY: f64 = 86_400.0;
const NO_DATE: &str =
    "is formatted as a date, and is outside the years 1900 to 9999. Format it as text or a number";

/// A number of days since the workbook's epoch, under the format `code`.
pub fn of_serial(days: f64, is_1904: bool, code: &str) -> Shown {
    let seconds = (days * DAY).round();
    let day = (seconds / DAY).floor();
    // A day past 9999 would be clamped.
    if !(0.0..=if is_1904 { 2_957_003.0 } else { 2_958_465.0 }).contains(&day) {
        return Shown::Unknown(NO_DATE);
    }
    let time = clock(seconds - day * DAY);
    if day == 0.0 && !(is_1904 && symbols(code).contains(['y', 'd'])) {
        return Shown::Text(time);
    }
    let (year, month, day, ..) = ExcelDateTime::new(day, ExcelDateTimeType::DateTime, is_1904).to_ymd_hms_milli();
    // calamine has no code for a format that depends on the country.
    let has_time = shows_time(code) || code == "General" && time != clock(0.0);
    of_iso(&format!("{year:04}-{month:02}-{day:02}T{time}"), has_time)
}

/// An ISO date, with its time of day only if the sheet shows that.
pub fn of_iso(date: &str, shows_time: bool) -> Shown {
    match date.split_once('T') {
        None if shows_time && !date.contains(':') => Shown::Text(format!("{date}T00:00:00")),
        Some((day, time)) if !shows_time && time.contains(|digit| ('1'..='9').contains(&digit)) => {
            Shown::Noted(day.into(), Notice::Rounded)
        }
        Some((day, _)) if !shows_time => Shown::Text(day.into()),
        _ => Shown::Text(date.into()),
    }
}

pub fn shows_time(code: &str) -> bool {
    symbols(code).contains(['h', 's'])
}

/// `PT14H30M00S` as `14:30:00`. Any other form stays as it is.
pub fn of_iso_duration(span: &str) -> String {
    let seconds = |piece: &str| {
        let (number, unit) = piece.split_at_checked(piece.len().checked_sub(1)?)?;
        let (_, factor) = [("H", 3600.0), ("M", 60.0), ("S", 1.0)].into_iter().find(|(name, _)| *name == unit)?;
        Some(number.parse::<f64>().ok()? * factor)
    };
    let sign = if span.starts_with('-') { -1.0 } else { 1.0 };
    let time = span.trim_start_matches('-').strip_prefix("PT");
    let total = time.and_then(|time| time.split_inclusive(['H', 'M', 'S']).map(seconds).sum::<Option<f64>>());
    total.map_or_else(|| span.into(), |total| clock(sign * total))
}

/// Hours, which may be more than 24, minutes and seconds.
pub fn clock(seconds: f64) -> String {
    let (sign, whole) = (if seconds <= -0.5 { "-" } else { "" }, seconds.abs().round() as u64);
    format!("{sign}{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60)
}
