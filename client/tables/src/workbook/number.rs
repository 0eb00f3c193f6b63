//! A number as its format shows it: with leading zeros, decimals, a percent sign and fixed text.
//!
//! The separators depend on the reader's country, so decimals follow a point and thousands are not grouped. Where
//! a format would abridge the number or hide it, the plain number is taken.

use super::{
    digits::{Number, rounded, shifted},
    format_code::{
        Piece::{self, General, Literal, Symbol},
        Section,
    },
    sheet::CellText,
};
use crate::LineNotice;

/// A number under a section of an .xlsx format, after a minus if it `is_negative`.
pub fn shown(number: &Number, section: &Section, is_negative: bool) -> CellText {
    let mut pieces = section.pieces.clone();
    if is_negative && section.shows_number() {
        drop_sign(&mut pieces);
    }
    let (text, is_rounded) = match pieces.iter().any(|piece| piece.is_digit()) {
        true => in_places(&number.digits, &pieces),
        false => (with_fixed_text(&number.digits, &pieces), false),
    };
    let text = match text.trim() {
        text if !section.shows_number() && !section.words.is_empty() => text.into(),
        // Such as a date that is not known yet.
        "" if number.value == 0.0 && !section.shows_number() => String::new(),
        text if !text.contains(|character: char| character.is_ascii_digit()) => {
            return CellText::Text(number.plain());
        }
        text if is_negative => format!("-{text}"),
        text => text.into(),
    };
    if is_rounded { CellText::Noted(text, LineNotice::Rounded) } else { CellText::Text(text) }
}

/// The pieces' characters, with `whole` for each that stands for a whole value.
pub fn with_fixed_text(whole: &str, pieces: &[Piece]) -> String {
    let mut text = String::new();
    for piece in pieces {
        match piece {
            General | Symbol('@') => text.push_str(whole),
            Symbol(character) | Literal(character) => text.push(*character),
        }
    }
    text
}

/// Drops a sign or parentheses around all the rest.
fn drop_sign(pieces: &mut Vec<Piece>) {
    let is = |piece: &Piece, marks: &str| matches!(piece, Symbol(it) | Literal(it) if marks.contains(*it));
    while pieces.pop_if(|last| is(last, " ")).is_some() {}
    match &pieces[..] {
        [first, rest @ .., last] if is(first, "(") && is(last, ")") => *pieces = rest.to_vec(),
        [first, rest @ ..] if is(first, "+-−") => *pieces = rest.to_vec(),
        _ => {}
    }
}

/// The digits in the places that the pieces have for them, and whether some had none.
fn in_places(digits: &str, pieces: &[Piece]) -> (String, bool) {
    let count = |wanted: Piece| pieces.iter().filter(|piece| **piece == wanted).count();
    // More than one point is a pattern, as in a telephone number.
    let point = pieces.iter().position(|piece| *piece == Symbol('.')).filter(|_| count(Symbol('.')) == 1);
    let point = point.unwrap_or(pieces.len());
    let (before, after) = (&pieces[..point], pieces.get(point + 1..).unwrap_or_default());
    let places = after.iter().filter(|piece| piece.is_digit()).count();
    let (whole, decimals, is_rounded) = rounded(&shifted(digits, 2 * count(Symbol('%'))), places);

    let mut digits = whole.trim_start_matches('0').chars().rev();
    let first_digit = before.iter().position(|piece| piece.is_digit());
    let mut reversed = String::new();
    for (position, piece) in before.iter().enumerate().rev() {
        if position + 1 == before.len() && first_digit.is_none() {
            reversed.extend(&mut digits);
        }
        match piece {
            Symbol(place @ ('0' | '#' | '?')) => reversed.extend(digits.next().or((*place == '0').then_some('0'))),
            Symbol(',') | General => {}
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
            General => {}
        }
    }
    (text, is_rounded)
}

/// A number of an .ods workbook, which has the text that was shown beside it.
pub fn saved_as(number: &Number, text: String) -> CellText {
    let digits =
        |text: &str| text.replace(|character: char| !character.is_ascii_digit(), "").trim_matches('0').to_owned();
    let is_word = |character: char| !character.is_whitespace() && !"#+-−–—()$€£¥.,".contains(character);
    let has_digits = text.contains(char::is_numeric);
    let has_lost_its_sign = number.value < 0.0 && !text.contains(['-', '−', '(']);
    if !has_digits && text.contains(is_word) {
        // Such as `TRUE`.
        CellText::Text(text)
    } else if !has_digits || has_lost_its_sign || is_abridged(&text, number) {
        CellText::Text(number.plain())
    } else if digits(&text).contains(&digits(&number.digits)) {
        CellText::Text(text)
    } else {
        CellText::Noted(text, LineNotice::Rounded)
    }
}

/// Whether the text is the number with an exponent, or with zeros for its last digits. `TYPE-417` is neither.
fn is_abridged(text: &str, number: &Number) -> bool {
    let has_exponent = |part: &[u8]| matches!(part, [b'0'..=b'9' | b'.' | b',', b'E' | b'e', b'+' | b'-']);
    let is_whole = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let has_other_digits = is_whole(text) && is_whole(&number.digits) && !text.ends_with(&number.digits);
    text.as_bytes().windows(3).any(has_exponent) || has_other_digits && text.len() == number.digits.len()
}
