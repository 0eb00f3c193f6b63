//! A number as its format shows it: with leading zeros, decimals, a percent sign and fixed text.
//!
//! The separators depend on the reader's country, so decimals follow a point and thousands are not grouped. A
//! format with conditions, fractions, exponents or scaling gives the plain number.

use super::{super::Notice, sheet::Shown};

/// How many digits a spreadsheet keeps.
const PRECISION: usize = 15;
/// The longest format that a spreadsheet takes.
const MAX_CODE_LENGTH: usize = 1024;

/// A character of a format code.
#[derive(Clone, Copy, PartialEq)]
enum Piece {
    Symbol(char),
    Literal(char),
}

use Piece::{Literal, Symbol};

/// A number under the format `code` of an .xlsx workbook.
pub fn shown(value: f64, code: &str) -> Shown {
    let pieces = pieces(code);
    let is_digit = |piece: &Piece| matches!(piece, Symbol('0' | '#' | '?'));
    let is_beyond =
        |piece: &Piece| matches!(piece, Symbol(symbol) if symbol.is_alphabetic() || "/<@".contains(*symbol));
    let is_scaled =
        pieces.iter().rposition(is_digit).is_some_and(|last| pieces.get(last + 1) == Some(&Symbol(',')));
    if !value.is_finite() || !pieces.iter().any(is_digit) || pieces.iter().any(is_beyond) || is_scaled {
        return Shown::Text(plain(value));
    }
    // More than one point is a pattern, as in a telephone number.
    let has_one_point = pieces.iter().filter(|piece| **piece == Symbol('.')).count() == 1;
    let point = pieces.iter().position(|piece| has_one_point && *piece == Symbol('.')).unwrap_or(pieces.len());
    let (before, after) = (&pieces[..point], pieces.get(point + 1..).unwrap_or_default());
    let exact = plain(value.abs() * if pieces.contains(&Symbol('%')) { 100.0 } else { 1.0 });
    let (whole, decimals, is_rounded) = rounded(&exact, after.iter().filter(|piece| is_digit(piece)).count());

    let mut digits = whole.trim_start_matches('0').chars().rev();
    let first_digit = before.iter().position(is_digit);
    let mut reversed = String::new();
    for (position, piece) in before.iter().enumerate().rev() {
        if position + 1 == before.len() && first_digit.is_none() {
            reversed.extend(&mut digits);
        }
        match piece {
            Symbol(place @ ('0' | '#' | '?')) => reversed.extend(digits.next().or((*place == '0').then_some('0'))),
            Symbol(',') => {}
            Symbol(character) | Literal(character) => reversed.push(*character),
        }
        if Some(position) == first_digit {
            reversed.extend(&mut digits);
        }
    }
    let mut text: String = reversed.chars().chain(digits).rev().collect();
    let mut decimals = decimals.trim_end_matches('0').chars();
    if after.contains(&Symbol('0')) || !decimals.as_str().is_empty() {
        text.push('.');
    }
    for piece in after {
        match piece {
            Symbol(place @ ('0' | '#' | '?')) => text.extend(decimals.next().or((*place == '0').then_some('0'))),
            Symbol(character) | Literal(character) => text.push(*character),
        }
    }
    let text = match text.trim() {
        text if !text.contains(|character: char| character.is_ascii_digit()) => return Shown::Text(plain(value)),
        text if value < 0.0 => format!("-{text}"),
        text => text.into(),
    };
    if is_rounded { Shown::Noted(text, Notice::Rounded) } else { Shown::Text(text) }
}

/// A number of an .ods workbook, which has the text that was shown beside it.
pub fn saved_as(value: f64, text: String) -> Shown {
    let digits =
        |text: &str| text.replace(|character: char| !character.is_ascii_digit(), "").trim_matches('0').to_owned();
    let has_lost_its_sign = value < 0.0 && !text.contains(['-', '−', '(']);
    let has_digits = text.contains(|character: char| character.is_ascii_digit());
    if !has_digits && text.contains(char::is_alphabetic) {
        // Such as `TRUE`.
        Shown::Text(text)
    } else if !has_digits || ["E+", "E-"].iter().any(|exponent| text.contains(exponent)) || has_lost_its_sign {
        Shown::Text(plain(value))
    } else if digits(&text).contains(&digits(&plain(value))) {
        Shown::Text(text)
    } else {
        Shown::Noted(text, Notice::Rounded)
    }
}

/// The symbols of a format code, in lower case and without its fixed text.
pub fn symbols(code: &str) -> String {
    let symbol = |piece| if let Symbol(symbol) = piece { Some(symbol.to_ascii_lowercase()) } else { None };
    pieces(code).into_iter().filter_map(symbol).collect()
}

/// With no exponent, and without the noise of binary fractions.
fn plain(value: f64) -> String {
    let kept = if value.fract() == 0.0 { Ok(value + 0.0) } else { format!("{value:.*e}", PRECISION - 1).parse() };
    kept.unwrap_or(value).to_string()
}

/// The digits before and after the point, rounded half up, and whether any were lost.
fn rounded(exact: &str, places: usize) -> (String, String, bool) {
    let (whole, decimals) = exact.split_once('.').unwrap_or((exact, ""));
    let (kept, lost) = decimals.split_at(places.min(decimals.len()));
    let mut digits = format!("0{whole}{kept}").into_bytes();
    if lost >= "5"
        && let Some(last) = digits.iter().rposition(|digit| *digit != b'9')
    {
        digits[last] += 1;
        digits[last + 1..].fill(b'0');
    }
    let (whole, kept) = digits.split_at(whole.len() + 1);
    (String::from_utf8_lossy(whole).into(), String::from_utf8_lossy(kept).into(), !lost.is_empty())
}

/// The first section of a format code. The others only mark negative numbers, zero and text.
fn pieces(code: &str) -> Vec<Piece> {
    let (mut pieces, mut characters) = (Vec::new(), code.chars().take(MAX_CODE_LENGTH));
    while let Some(character) = characters.next() {
        match character {
            ';' => break,
            '"' => pieces.extend(characters.by_ref().take_while(|next| *next != '"').map(Literal)),
            '\\' => pieces.extend(characters.next().map(Literal)),
            // Padding.
            '_' | '*' => drop(characters.next()),
            '[' => {
                let inside: String = characters.by_ref().take_while(|next| *next != ']').collect();
                let currency = inside.strip_prefix('$').and_then(|rest| rest.split('-').next());
                pieces.extend(currency.unwrap_or_default().chars().map(Literal));
                pieces.extend(inside.starts_with(['<', '>', '=']).then_some(Symbol('<')));
            }
            _ => pieces.push(Symbol(character)),
        }
    }
    pieces
}
