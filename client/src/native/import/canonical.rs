//! One form for all the ways in which programs export the same row.
//!
//! Homes keep hashes of it, so any change here takes a new version of their file of rows.

use codec::Encode;
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use unicode_normalization::UnicodeNormalization;

/// What is nested deeper than this counts as the text that it is written as.
const MAX_DEPTH: usize = 16;

#[derive(PartialEq, Eq, PartialOrd, Ord, Encode)]
enum Cell {
    /// A table has no other type, so `7` and `"7"` are one.
    Text(String),
    List(Vec<Cell>),
    /// By name, and without the empty ones.
    Fields(Vec<(String, Cell)>),
}

/// `None` if the text is no JSON object.
pub(super) fn canonical(json: &str) -> Option<Vec<u8>> {
    fields(json, MAX_DEPTH).map(|row| row.encode())
}

fn fields(json: &str, depth: usize) -> Option<Cell> {
    let members: BTreeMap<String, &RawValue> = serde_json::from_str(json).ok()?;
    let field = |(name, value): (&String, &&RawValue)| (plain(&name.to_lowercase()), cell(value.get(), depth));
    let mut fields = Vec::from_iter(members.iter().map(field));
    fields.retain(|(_, cell)| !matches!(cell, Cell::Text(text) if text.is_empty()));
    fields.sort_unstable();
    Some(Cell::Fields(fields))
}

fn cell(json: &str, depth: usize) -> Cell {
    let list = |items: Vec<&RawValue>| Cell::List(items.iter().map(|item| cell(item.get(), depth - 1)).collect());
    let parsed = match json.as_bytes().first() {
        Some(b'{') if depth > 0 => fields(json, depth - 1),
        Some(b'[') if depth > 0 => serde_json::from_str(json).ok().map(list),
        Some(b'"') => serde_json::from_str(json).ok().map(|string: String| text(&string)),
        Some(b'n') => Some(text("")),
        _ => None,
    };
    parsed.unwrap_or_else(|| text(json))
}

fn text(text: &str) -> Cell {
    let mut text = plain(text);
    if ["true", "false"].iter().any(|word| text.eq_ignore_ascii_case(word)) {
        text.make_ascii_lowercase();
    }
    // A workbook's dates are read with a `T` before the time, where its CSV export has a space.
    if let [_, _, _, _, b'-', _, _, b'-', _, _, b'T', _, _, b':', ..] = text.as_bytes() {
        text.replace_range(10..11, " ");
    }
    Cell::Text(text)
}

/// With composed accents, and single plain spaces between its words.
fn plain(text: &str) -> String {
    let words = Vec::from_iter(text.split_whitespace()).join(" ");
    if words.is_ascii() { words } else { words.nfc().collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exports_of_one_row_are_equal() {
        let row = canonical(r#"{"name":"Zoë Aas","age":"7","paid":"TRUE","seen":"2027-03-31T14:30:00","note":""}"#);
        for other in [
            r#"{"seen":"2027-03-31 14:30:00","paid":true,"age":7,"name":"Zo\u00eb Aas","note":null}"#,
            r#"{ "Name": " Zoe\u0308\u00a0 Aas", "AGE ": 7, "paid": "True", "seen": "2027-03-31T14:30:00" }"#,
        ] {
            assert!(row.is_some() && canonical(other) == row, "{other}");
        }
        assert_eq!(canonical(r#"{"a":[{"x":1,"y":2}]}"#), canonical(r#"{"a":[{"y":"2", "x":1}]}"#));
    }

    #[test]
    fn other_rows_differ() {
        let rows = [
            r#"{"from":"a","to":"b"}"#,
            r#"{"from":"b","to":"a"}"#,
            r#"{"from":"A","to":"b"}"#,
            r#"{"from":"ab"}"#,
            r#"{"from":["a","b"]}"#,
            r#"{"from":["b","a"]}"#,
            r#"{"from":"007"}"#,
            r#"{"from":7}"#,
            r#"{"from":9007199254740993}"#,
            r#"{"from":9007199254740992}"#,
            &format!(r#"{{"from":{}{}}}"#, "[".repeat(100_000), "]".repeat(100_000)),
        ];
        let forms = std::collections::BTreeSet::from_iter(rows.map(|row| canonical(row).unwrap()));
        assert_eq!(forms.len(), rows.len());
        assert_eq!([canonical("[1]"), canonical("a note")], [None, None]);
    }
}
