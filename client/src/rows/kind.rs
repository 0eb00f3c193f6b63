//! What sort of thing a cell has. Cells are stored as text whatever their kind.

/// What people write where they have no value.
const PLACEHOLDERS: &str = "n/a na n.a. none null nil nan unknown tbd tba pending missing k.a. #n/a \\n";
/// How the names of months begin.
const MONTHS: &str =
    "jan feb mar apr may jun jul aug sep oct nov dec mär mai okt dez fév avr jui aoû déc ene abr ago dic";
const FLAGS: &str = "yes no y n true false ja nein oui non si sí x m f w d male female";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Nothing, or a sign for nothing.
    Blank,
    Email,
    Link,
    /// A date or a time of day.
    Date,
    /// Digits and signs: an amount, a year, a telephone number.
    Number,
    /// Letters and digits: an id, an address.
    Code,
    /// Yes or no, or the like.
    Flag,
    Text,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        let is_among = |words: &str| cell.len() < 8 && words.split(' ').any(|word| word.eq_ignore_ascii_case(cell));
        let has_digit = cell.contains(char::is_numeric);
        if !cell.contains(char::is_alphanumeric) || is_among(PLACEHOLDERS) {
            Self::Blank
        } else if ["http://", "https://", "www."].iter().any(|start| cell.starts_with(start)) {
            Self::Link
        } else if cell.contains('@') && cell.split_whitespace().any(is_email) {
            Self::Email
        } else if has_digit && (is_date(cell) || is_date_in_words(cell)) {
            Self::Date
        } else if has_digit {
            if cell.contains(char::is_alphabetic) && cell.parse::<f64>().is_err() {
                Self::Code
            } else {
                Self::Number
            }
        } else if is_among(FLAGS) {
            Self::Flag
        } else {
            Self::Text
        }
    }

    /// Whether this is a value, which a column is seldom named by.
    pub fn is_value(self) -> bool {
        matches!(self, Self::Email | Self::Link | Self::Date | Self::Number)
    }
}

/// `2024`, or a span or a month such as `2024/25` or `2024-03`.
pub fn is_year(cell: &str) -> bool {
    let (year, rest) = cell.split_once(['-', '/', '–']).unwrap_or((cell, ""));
    let is_one = |text: &str| text.len() == 4 && matches!(text.parse(), Ok(1800..=2100));
    is_one(year) && (rest.len() <= 2 || is_one(rest)) || year.len() <= 2 && is_one(rest)
}

fn is_email(word: &str) -> bool {
    word.split_once('@').is_some_and(|(user, host)| {
        user.ends_with(char::is_alphanumeric) && host.starts_with(char::is_alphabetic) && host.contains('.')
    })
}

fn is_date(cell: &str) -> bool {
    let is_digits = |part: &str| (1..=4).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit());
    let start = cell.split([' ', 'T']).next().unwrap_or_default();
    let parts = |separator| start.split(separator).all(is_digits).then(|| start.split(separator).count());
    start.len() <= 10 && (['-', '/', '.'].map(parts).contains(&Some(3)) || matches!(parts(':'), Some(2 | 3)))
}

/// `7 March 1984` or `Mar 7, 1984`.
fn is_date_in_words(cell: &str) -> bool {
    let parts = || cell.split(|character: char| !character.is_alphanumeric()).filter(|part| !part.is_empty());
    let is_month = |part: &str| MONTHS.split(' ').any(|month| part.to_lowercase().starts_with(month));
    let numbers = || parts().filter(|part| part.starts_with(char::is_numeric)).count();
    cell.len() <= 40 && numbers() >= 2 && parts().count() <= numbers() + 2 && parts().any(is_month)
}
