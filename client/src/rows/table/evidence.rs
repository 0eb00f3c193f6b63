//! Weighs whether a record names the columns of those below it, or is one of them.
//!
//! A header must show that it is one: by its words, or by differing from what its columns hold.

use super::{
    super::{
        kind::{Kind, is_year},
        record::Record,
    },
    column::{Column, Contrast},
    label::{Label, is_channel, is_excuse},
    shape::*,
    vocabulary::SURNAMES,
};

// The weights of signs, which are also the scores that a header needs.
const DECISIVE: i32 = 12;
const PERSON: i32 = 8;
const STRONG: i32 = 6;
const FAIR: i32 = 4;
const ENOUGH: i32 = 3;
const SLIGHT: i32 = 2;
/// How many columns are weighed.
const COLUMNS: usize = 256;

/// What one cell says of its record.
#[derive(Clone, Copy, PartialEq)]
enum Sign {
    Nothing,
    /// No header has this.
    Value(Kind),
    /// Its column has the same again.
    Recurring,
    /// A year, a date or one of a series above other things, with its weight.
    Period(i32),
    /// A year or one of a series above numbers.
    Number,
    /// A person's name above others.
    Person(Contrast),
    Word(Label, Contrast),
}

impl Sign {
    fn weight(self) -> i32 {
        let (label, contrast) = match self {
            Self::Nothing | Self::Value(_) | Self::Number => return 0,
            Self::Recurring => return -STRONG,
            Self::Period(weight) => return weight,
            Self::Person(contrast) => (Label::None, contrast),
            Self::Word(label, contrast) => (label, contrast),
        };
        let of_label = match label {
            Label::None => 0,
            Label::Hint => SLIGHT,
            Label::Plain | Label::AboutFields => STRONG,
            Label::Key => DECISIVE,
        };
        of_label
            + match contrast {
                Contrast::None => 0,
                Contrast::Slight => SLIGHT,
                Contrast::Style => ENOUGH,
                Contrast::Set => FAIR,
                Contrast::Kind => STRONG,
            }
    }
}

/// What a record's cells have in common, by which each is read.
struct Setting {
    has_rows_below: bool,
    is_series: bool,
    /// Whether some cell may be a person's or a place's name.
    has_proper_noun: bool,
    shared_case: Option<Case>,
}

impl Setting {
    fn sign(&self, cell: &str, column: &Column) -> Sign {
        let kind = Kind::of(cell);
        let period = |weight| if column.is_empty() { Sign::Nothing } else { Sign::Period(weight) };
        let is_alike = |other: &str| Kind::of(other) == kind;
        match kind {
            Kind::Number if is_year(cell) && !column.mostly(is_year) => period(ENOUGH),
            Kind::Number if is_year(cell) || self.is_series => {
                if column.mostly(is_alike) {
                    Sign::Number
                } else {
                    period(1)
                }
            }
            Kind::Date if self.has_rows_below && !column.any(is_alike) => period(SLIGHT),
            _ if kind.is_value() => Sign::Value(kind),
            _ => self.sign_of_words(cell, kind, column),
        }
    }

    fn sign_of_words(&self, cell: &str, kind: Kind, column: &Column) -> Sign {
        let contrast = column.contrast(cell, kind, self.shared_case);
        // Beside `Mara`, `new address` is a remark, `Account Manager` her job and `Mexico City` her home.
        let is_remark = self.has_proper_noun
            && is_in_lower_case_words(cell)
            && (cell.contains(' ') || Label::of(cell) < Label::Plain);
        let label = match column.credit(cell, kind) {
            _ if is_remark => Label::None,
            Label::Plain if self.has_proper_noun && is_like_a_name(cell) => Label::Hint,
            Label::Hint if self.has_proper_noun && is_like_a_name(cell) => Label::None,
            Label::Hint if contrast <= Contrast::Slight && SURNAMES.contains(&cell) => Label::None,
            Label::Plain if contrast == Contrast::None && is_channel(cell) => Label::Hint,
            label => label,
        };
        match kind {
            _ if label < Label::Key && column.any(|other| other == cell) => Sign::Recurring,
            Kind::Code if label < Label::Plain && column.mostly(|other| mask(other) == mask(cell)) => {
                Sign::Recurring
            }
            _ if label == Label::None && (kind == Kind::Blank || is_excuse(cell)) => Sign::Nothing,
            _ if is_remark && contrast == Contrast::Kind => Sign::Word(label, Contrast::Slight),
            _ if is_remark => Sign::Nothing,
            _ if Label::of(cell) == Label::None && is_like_a_name(cell) && column.mostly(is_like_a_name) => {
                Sign::Person(contrast)
            }
            _ => Sign::Word(label, contrast),
        }
    }
}

pub struct Evidence {
    score: i32,
    /// A cell that no header has, with its column.
    value: Option<(usize, Kind)>,
    cells: usize,
    /// How many cells speak for a header, and how many do so by their words.
    signs: usize,
    labels: usize,
}

impl Evidence {
    pub fn of(record: &Record, below: &[Record]) -> Self {
        let below: Vec<_> =
            below.iter().filter(|row| record.extent() == 1 || row.trimmed() != record.trimmed()).collect();
        let cells = || record.filled().take(COLUMNS);
        let is_proper_noun = |cell: &str| {
            cell.split(' ').any(|word| word.starts_with(char::is_uppercase))
                && Case::of(cell).is_none()
                && Label::of(cell) == Label::None
        };
        let setting = Setting {
            has_rows_below: !below.is_empty(),
            is_series: is_series(record),
            has_proper_noun: SURNAMES.contains(&record.first()) || cells().any(|(_, cell)| is_proper_noun(cell)),
            shared_case: shared_case(record),
        };
        let signs: Vec<_> =
            cells().map(|(position, cell)| setting.sign(cell, &Column::new(&below, position))).collect();
        let count = |test: fn(&Sign) -> bool| signs.iter().filter(|sign| test(sign)).count() as i32;
        let labels = count(|sign| matches!(sign, Sign::Word(label, _) if *label >= Label::Plain));
        let differing = count(|sign| matches!(sign, Sign::Word(_, contrast) if *contrast > Contrast::Slight));
        let alike =
            count(|sign| matches!(sign, Sign::Word(Label::None, Contrast::None) | Sign::Person(Contrast::None)));
        let slight = count(|sign| matches!(sign, Sign::Word(_, Contrast::Slight)));
        // Objections are capped, since a wide header has many such cells. Slight contrasts do not add up.
        let mut score = signs.iter().map(|sign| sign.weight()).sum::<i32>()
            - alike.min(3) * if labels + differing == 0 { SLIGHT } else { 1 }
            - PERSON * count(|sign| matches!(sign, Sign::Person(_))).min(1)
            - count(|sign| *sign == Sign::Number).min(1)
            - SLIGHT * (slight - 1).max(0);

        if is_lettered(record) && (signs.len() > 1 || !below.iter().any(|row| is_lettered(row))) {
            score = score.max(STRONG);
        }
        // `user,group` is a header even above `ada,staff`.
        let has_known_words = cells().all(|(_, cell)| !cell.contains(' ') && Label::of(cell) != Label::None);
        if has_known_words
            && signs.len() > 1
            && labels == 0
            && setting.shared_case.is_some()
            && !signs.contains(&Sign::Recurring)
        {
            score = score.max(ENOUGH);
        }
        let value = |((position, _), sign): ((usize, &str), &Sign)| {
            if let Sign::Value(kind) = sign { Some((position, *kind)) } else { None }
        };
        Self {
            score,
            value: cells().zip(&signs).find_map(value),
            cells: signs.len(),
            signs: count(|sign| sign.weight() >= SLIGHT) as usize,
            labels: labels as usize,
        }
    }

    pub fn score(&self) -> i32 {
        self.score
    }

    pub fn suffices(&self) -> bool {
        self.value.is_none() && self.score >= ENOUGH
    }

    pub fn is_faint(&self) -> bool {
        self.score < STRONG
    }

    /// Whether the record is a header wherever it stands.
    pub fn is_plain(&self) -> bool {
        let needed = if self.cells == 1 { STRONG } else { DECISIVE };
        self.value.is_none() && self.labels > 0 && 2 * self.signs > self.cells && self.score >= needed
    }

    pub fn labels(&self) -> usize {
        self.labels
    }

    pub fn has_value(&self) -> bool {
        self.value.is_some()
    }

    /// Why the record is no header.
    pub fn objection(&self) -> String {
        let Some((column, kind)) = self.value else {
            return "nothing sets it apart from the lines below it".into();
        };
        let what = match kind {
            Kind::Email => "an e-mail address",
            Kind::Link => "a web address",
            Kind::Date => "a date or a time",
            _ => "a number",
        };
        format!("its cell {} has {what}", column + 1)
    }
}
