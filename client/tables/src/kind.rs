//! What sort of thing a cell has. Cells are stored as text whatever their kind.

/// What people write where they have no value.
const PLACEHOLDERS: &str = "n/a na n.a. none null nil nan not unknown tbd tba pending missing k.a. #n/a \\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Nothing, or a placeholder such as `-` or `n/a`.
    Blank,
    Email,
    Link,
    /// A date in figures, or a time of day.
    Date,
    /// Digits and signs: an amount, a year, a telephone number.
    Number,
    /// Letters and digits: an id, an address.
    Code,
    Text,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        let is_placeholder = cell.len() < 8 && PLACEHOLDERS.split(' ').any(|word| word.eq_ignore_ascii_case(cell));
        if !cell.contains(char::is_alphanumeric) || is_placeholder {
            Self::Blank
        } else if ["http://", "https://", "www."].iter().any(|start| cell.starts_with(start)) {
            Self::Link
        } else if cell.contains('@') && cell.split_whitespace().any(is_email) {
            Self::Email
        } else if !cell.contains(char::is_numeric) {
            Self::Text
        } else if is_date(cell) {
            Self::Date
        } else if cell.contains(char::is_alphabetic) && cell.parse::<f64>().is_err() {
            Self::Code
        } else {
            Self::Number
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
