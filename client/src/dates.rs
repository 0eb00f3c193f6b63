//! Dates and periods as people type them. What can be read in two ways is refused.
//!
//! A date is its first moment, and is in UTC unless it has an offset.

use cdedit_primitives::ledger::Moment;
use jiff::{
    Span, SpanRound, Timestamp, Unit,
    civil::{self, Time},
    tz::{Offset, TimeZone},
};
use std::{cmp::Ordering, fmt, str::FromStr, time::Duration};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// An earlier one is a slip, which would make a record due at once.
const FIRST_YEAR: i16 = 1900;

/// Why a text is no date or period.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum DateError {
    #[error(
        "this is not a date with a day, a month and a year. Write one such as 2027-03-31, or 31 March 2027 14:30"
    )]
    NotADate,
    #[error("this date is ambiguous: the day may come first, or the month. Write {day_first} or {month_first}")]
    Ambiguous { day_first: String, month_first: String },
    #[error("this date is ambiguous, since its year does not have four digits. Write one such as 2027-03-31")]
    ShortYear,
    #[error("there is no such day since {FIRST_YEAR}. Check the day, the month and the year, and their order")]
    NoSuchDay,
    #[error("this is not a time of day. Write one such as 14:30, 2:30 pm or 14:30:00+01:00")]
    NotATime,
    #[error("this is not a period. Write one such as 30d, 6mo or 10y")]
    NotAPeriod,
    #[error("`{0}` could be taken for months or for far less. Write `mo` for months, or `min` for minutes")]
    UnclearUnit(String),
    #[error("this lies beyond the year 9999. Give less")]
    TooLate,
}

/// Which comes first in a date such as 03/04/2027.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// It is in April.
    DayFirst,
    /// It is in March.
    MonthFirst,
}

/// A point in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Date(Timestamp);

/// A length of time, such as a record is kept for. Its months and years are the calendar's.
#[derive(Clone, Copy, Debug)]
pub struct Period(Span);

/// Unit by unit: a month is no number of days.
impl PartialEq for Period {
    fn eq(&self, other: &Self) -> bool {
        self.0.fieldwise() == other.0
    }
}

impl Eq for Period {}

impl Date {
    /// By this machine's clock.
    pub fn now() -> Self {
        // jiff would need a feature of its own for a browser's clock.
        let since = web_time::SystemTime::now().duration_since(web_time::UNIX_EPOCH).unwrap_or_default();
        Self::from_moment(since.as_millis() as Moment)
    }

    /// From the ledger's form. What lies beyond the year 9999 is its last moment.
    pub fn from_moment(moment: Moment) -> Self {
        Self(
            moment
                .try_into()
                .ok()
                .and_then(|moment| Timestamp::from_millisecond(moment).ok())
                .unwrap_or(Timestamp::MAX),
        )
    }

    /// As `parse` reads it, for those who know the `order` of their dates.
    pub fn read(text: &str, order: Option<DateOrder>) -> Result<Self, DateError> {
        let text = text.trim().to_lowercase();
        let (day, time) = split_time(&text);
        let (time, offset) =
            time.map_or(Some((Time::midnight(), Offset::UTC)), time_of_day).ok_or(DateError::NotATime)?;
        offset.to_timestamp(calendar_day(day, order)?.to_datetime(time)).map(Self).map_err(|_| DateError::TooLate)
    }

    /// As the ledger has it. All that is before 1970 is 0.
    pub fn moment(self) -> Moment {
        self.0.as_millisecond().try_into().unwrap_or(0)
    }

    /// So much later.
    pub fn plus(self, period: Period) -> Result<Self, DateError> {
        let later = self.0.to_zoned(TimeZone::UTC).checked_add(period.0);
        later.map(|later| Self(later.timestamp())).map_err(|_| DateError::TooLate)
    }

    /// So much later, and then at the next start of a year, a month or a day: the largest of these of which the
    /// period has ten, and else a day. The result does not tell the date that it counts from.
    pub fn plus_rounded_up(self, period: Period) -> Result<Self, DateError> {
        let end = self.plus(period)?;
        let day = end.0.to_zoned(TimeZone::UTC).date();
        let (start, unit) = if period.is_at_least(Span::new().years(10)) {
            (day.first_of_year(), Span::new().years(1))
        } else if period.is_at_least(Span::new().months(10)) {
            (day.first_of_month(), Span::new().months(1))
        } else {
            (day, Span::new().days(1))
        };
        let start = Offset::UTC.to_timestamp(start.into()).map(Self).map_err(|_| DateError::TooLate)?;
        if start == end { Ok(end) } else { start.plus(Period(unit)) }
    }
}

/// Also `now`, `today`, `yesterday`, `tomorrow`, and a period with `ago`.
impl FromStr for Date {
    type Err = DateError;

    fn from_str(text: &str) -> Result<Self, DateError> {
        let today = || Self::read(&Self::now().0.to_zoned(TimeZone::UTC).date().to_string(), None);
        match text.trim().to_lowercase().as_str() {
            "now" => Ok(Self::now()),
            "today" => today(),
            "yesterday" => today()?.plus(Period(Span::new().days(-1))),
            "tomorrow" => today()?.plus(Period(Span::new().days(1))),
            other => match text.trim().rsplit_once(' ').filter(|_| other.ends_with(" ago")) {
                Some((period, _)) => Self::now().plus(Period(-span(period)?)),
                None => Self::read(other, None),
            },
        }
    }
}

impl Period {
    /// Counted from one fixed day, so that the answer says nothing of any other.
    fn is_at_least(self, other: Span) -> bool {
        self.0.compare((other, civil::date(2001, 1, 1))).map_or(true, Ordering::is_ge)
    }
}

/// It has no unit `m` or `ms`: whoever means months by it would have a record erased far too early.
impl FromStr for Period {
    type Err = DateError;

    fn from_str(text: &str) -> Result<Self, DateError> {
        // ISO 8601 sets minutes apart by a `T` before them.
        let is_iso = text.trim().trim_start_matches('+').starts_with(['P', 'p']);
        let mut units = text.split(|character: char| !character.is_alphabetic());
        match units.find(|unit| !is_iso && ["m", "ms"].contains(&unit.to_lowercase().as_str())) {
            Some(unit) => Err(DateError::UnclearUnit(unit.into())),
            None => span(text).map(Self),
        }
    }
}

/// In RFC 3339, to the second.
impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.0}", self.0)
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A moment in UTC, to the second.
pub fn describe_moment(moment: Moment) -> impl fmt::Display {
    Date::from_moment(moment)
}

/// As `7d`, or `1h 30m`.
pub fn describe_duration(duration: Duration) -> String {
    let days = SpanRound::new().largest(Unit::Day).days_are_24_hours();
    Span::try_from(duration).and_then(|span| span.round(days)).map_or("for ever".into(), |span| format!("{span:#}"))
}

/// Reads a length of time such as `90s`, `10m` or `1 day`. Months and years count from the start of 2001.
pub fn parse_duration(text: &str) -> Result<Duration, DateError> {
    let duration = span(text)?.to_duration(civil::date(2001, 1, 1));
    duration.and_then(Duration::try_from).map_err(|_| DateError::TooLate)
}

/// A length of time in which `m` is minutes and a last `M` months, as in every `TIME` but a retention.
fn span(text: &str) -> Result<Span, DateError> {
    let text = text.trim();
    let text = text.strip_suffix('M').filter(|_| !text.starts_with('P')).map_or(text.into(), |n| format!("{n}mo"));
    text.to_lowercase().parse::<Span>().ok().filter(|span| !span.is_negative()).ok_or(DateError::NotAPeriod)
}

/// The time starts with the digits before the first colon.
fn split_time(text: &str) -> (&str, Option<&str>) {
    let Some((before, _)) = text.split_once(':') else { return (text, None) };
    let (day, time) = text.split_at(before.trim_end_matches(|it: char| it.is_ascii_digit()).len());
    (day.strip_suffix('t').unwrap_or(day), Some(time))
}

fn time_of_day(text: &str) -> Option<(Time, Offset)> {
    let text = text.replace(char::is_whitespace, "").replace("utc", "").replace("gmt", "");
    let (clock, offset) = match text.find(['+', '-']).map(|sign| text.split_at(sign)) {
        Some((clock, offset)) => {
            let formats = ["%:z", "%z", "%:::z"];
            (
                clock,
                formats.into_iter().find_map(|format| jiff::fmt::strtime::parse(format, offset).ok()?.offset())?,
            )
        }
        None => (text.strip_suffix('z').unwrap_or(&text), Offset::UTC),
    };
    let formats = ["%H:%M", "%H:%M:%S%.f", "%I:%M%P", "%I:%M:%S%P"];
    Some((formats.into_iter().find_map(|format| Time::strptime(format, clock).ok())?, offset))
}

fn calendar_day(text: &str, order: Option<DateOrder>) -> Result<civil::Date, DateError> {
    let named = |names: &[&str], word: &str| names.iter().position(|name| word.len() > 2 && name.starts_with(word));
    let (mut numbers, mut months) = (Vec::new(), Vec::new());
    for word in text.split(|it: char| it.is_whitespace() || "-/.,".contains(it)) {
        let digits = ["st", "nd", "rd", "th"].iter().find_map(|ending| word.strip_suffix(ending)).unwrap_or(word);
        match named(&MONTHS, word) {
            Some(month) => months.push(month as i16 + 1),
            None if ["", "of", "at"].contains(&word) || named(&WEEKDAYS, word).is_some() => {}
            None if digits.is_empty() || !digits.bytes().all(|it| it.is_ascii_digit()) => {
                return Err(DateError::NotADate);
            }
            None if digits.len() == 8 => numbers.extend([&digits[..4], &digits[4..6], &digits[6..]]),
            None => numbers.push(digits),
        }
    }
    let date = |year: &str, month: Option<i16>, day: &str| {
        let parts = || civil::Date::new(year.parse().ok()?, month?.try_into().ok()?, day.parse().ok()?).ok();
        parts().filter(|date| date.year() >= FIRST_YEAR).ok_or(DateError::NoSuchDay)
    };
    match (&numbers[..], &months[..]) {
        ([year, day] | [day, year], [month]) if year.len() == 4 => date(year, Some(*month), day),
        ([year, month, day], []) if year.len() == 4 => date(year, month.parse().ok(), day),
        ([first, second, year], []) if year.len() == 4 => {
            match (order, date(year, second.parse().ok(), first), date(year, first.parse().ok(), second)) {
                (Some(DateOrder::DayFirst), date, _) | (Some(DateOrder::MonthFirst), _, date) => date,
                (None, Ok(one), Ok(other)) if one != other => {
                    Err(DateError::Ambiguous { day_first: one.to_string(), month_first: other.to_string() })
                }
                (None, one, other) => one.or(other),
            }
        }
        ([_, _, _], []) | ([_, _], [_]) => Err(DateError::ShortYear),
        _ => Err(DateError::NotADate),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<String, DateError> {
        text.parse::<Date>().map(|date| date.0.to_string())
    }

    #[test]
    fn a_date_reads_in_every_common_form() {
        for text in [
            "2027-03-31",
            " 2027/3/31 ",
            "2027.03.31",
            "20270331",
            "31.03.2027",
            "31. 3. 2027",
            "31/03/2027",
            "3/31/2027",
            "31-03-2027",
            "31 March 2027",
            "31-MAR-2027",
            "March 31st, 2027",
            "Wed, 31st of Mar. 2027",
            "2027 Mar 31",
            "31\u{a0}March\u{a0}2027",
        ] {
            assert_eq!(read(text).as_deref(), Ok("2027-03-31T00:00:00Z"), "{text}");
        }
        for time in [
            "T14:30:00Z",
            " 14:30",
            ", 14:30 UTC",
            " at 2:30 PM",
            "T15:30+01:00",
            " 09:30:00.000 -0500",
            " 16:30+02",
        ] {
            assert_eq!(read(&format!("2027-03-31{time}")).as_deref(), Ok("2027-03-31T14:30:00Z"), "{time}");
        }
        assert_eq!(read("4/4/2027").as_deref(), Ok("2027-04-04T00:00:00Z"));
        let relative = ["1M ago", "3 days ago", "Yesterday", "today", "now", "tomorrow"]
            .map(|text| text.parse::<Date>().unwrap());
        assert!(relative.is_sorted_by(|earlier, later| earlier < later));
        assert!("1h ago".parse::<Date>().unwrap() < "10m ago".parse().unwrap());
    }

    #[test]
    fn nothing_is_guessed() {
        let ambiguous = DateError::Ambiguous { day_first: "2027-04-03".into(), month_first: "2027-03-04".into() };
        for (error, texts) in [
            (ambiguous, &["03/04/2027", "3.4.2027", "03-04-2027 10:00"][..]),
            (DateError::ShortYear, &["27-03-31", "31/03/27", "31 Mar 27"]),
            (DateError::NoSuchDay, &["2027-02-29", "2027-31-03", "13/13/2027", "31 April 2027", "0203-01-01"]),
            (DateError::NotADate, &["", "2027", "March 2027", "31 March", "45000", "soon", "1 Ju 2027", "14:30"]),
            (DateError::NotATime, &["2027-03-31 25:00", "2027-03-31 14:30 CET", "2027-03-31 :"]),
        ] {
            texts.iter().for_each(|text| assert_eq!(read(text), Err(error.clone()), "{text}"));
        }
        let ordered = |text, order| Date::read(text, Some(order));
        assert_eq!(ordered("03/04/2027", DateOrder::DayFirst), "2027-04-03".parse());
        assert_eq!(ordered("03/04/2027", DateOrder::MonthFirst), "2027-03-04".parse());
        assert_eq!(ordered("31/03/2027", DateOrder::MonthFirst), Err(DateError::NoSuchDay));
    }

    #[test]
    fn a_period_counts_by_the_calendar() {
        let after = |period: &str| Ok("2024-01-31".parse::<Date>()?.plus(period.parse()?)?.0.to_string());
        for (periods, end) in [
            (&["6y", "6 Years", "72mo", "5y 12mo", "P6Y", "P72M"][..], "2030-01-31T00:00:00Z"),
            (&["1 month", "29d", "4w 1d"], "2024-02-29T00:00:00Z"),
            (&["1h30min", "5400s", "90min", "PT90M"], "2024-01-31T01:30:00Z"),
        ] {
            periods.iter().for_each(|period| assert_eq!(after(period).as_deref(), Ok(end), "{period}"));
        }
        ["", "6", "-1y", "1y ago", "long"]
            .iter()
            .for_each(|text| assert_eq!(after(text), Err(DateError::NotAPeriod)));
        assert_eq!(after("9000y"), Err(DateError::TooLate));
        assert_eq!("1960-01-01".parse::<Date>().map(Date::moment), Ok(0));
    }

    #[test]
    fn a_duration_reads_as_it_is_written() {
        for (text, seconds) in [("0s", 0), ("1m 30s", 90), ("1h", 3600), ("30d", 2_592_000)] {
            assert_eq!(parse_duration(text), Ok(Duration::from_secs(seconds)));
            assert_eq!(describe_duration(Duration::from_secs(seconds)), text);
        }
        assert_eq!(parse_duration("600"), Err(DateError::NotAPeriod));
    }

    #[test]
    fn a_period_has_no_unit_that_may_be_months_or_minutes() {
        for (unit, texts) in [
            ("m", &["6m", "2y6m", "2y 6 m", "1 year, 6m", "6m 30s", "1h30m", "600m"][..]),
            ("M", &["6M", "2Y6M", "6M30S"]),
            ("ms", &["6ms", "2y6ms"]),
        ] {
            for text in texts {
                assert_eq!(text.parse::<Period>().unwrap_err(), DateError::UnclearUnit(unit.into()), "{text}");
            }
        }
    }

    #[test]
    fn an_end_is_rounded_up_by_the_length_of_its_period() {
        let end = |start: &str, period: &str| start.parse::<Date>()?.plus_rounded_up(period.parse()?);
        for (start, period, expected) in [
            ("2025-05-14 09:41:07", "10y", "2036-01-01"),
            ("2025-05-14 09:41:07", "120mo", "2036-01-01"),
            ("2025-05-14 09:41:07", "3653d", "2036-01-01"),
            ("2025-05-14 09:41:07", "9y 11mo", "2035-05-01"),
            ("2025-02-14 09:41:07", "10mo", "2026-01-01"),
            ("2025-05-14 09:41:07", "9mo", "2026-02-15"),
            ("2025-05-14 09:41:07", "90min", "2025-05-15"),
            ("2025-01-01 00:00:01", "10y", "2036-01-01"),
            ("2025-01-01", "10y", "2035-01-01"),
            ("1955-05-14", "10y", "1966-01-01"),
        ] {
            assert_eq!(end(start, period), expected.parse(), "{start} and {period}");
        }
        assert_eq!(end("9989-05-14", "10y"), Err(DateError::TooLate));
    }
}
