//! LineNotices a JSON object that holds many rows. As one record, nobody in it could be erased alone.

use crate::{LineNotice, ReadError, Row, kind::Kind, notice::LineNotices, row::members};
use serde_json::value::RawValue;

/// How many objects deep a list of rows is looked for.
const DEPTH: usize = 4;
/// Where services put the rows of a page.
const PAGE_KEYS: [&str; 6] = ["data", "results", "records", "rows", "value", "hits"];

/// `is_alone` says that the file has no other row.
pub fn check(row: &Row, is_alone: bool, notices: &mut LineNotices) -> Result<(), ReadError> {
    let line = row.line;
    if !is_alone && !row.json.contains("[{") && !row.json.contains('@') {
        return Ok(());
    }
    let keys = members(&row.json).unwrap_or_default();
    if keys.keys().any(|key| Kind::of(key) == Kind::Email) {
        return Err(ReadError::NotOneRow { line, shape: "e-mail addresses for keys" });
    }
    match longest_list(&row.json, DEPTH) {
        Some((length, path)) if keys.len() == 1 && (is_alone || length > 1) || is_alone && length > 1 => {
            return Err(ReadError::NestedRows { line, path });
        }
        Some((_, path)) if PAGE_KEYS.contains(&path.as_str()) => notices.add(LineNotice::NestedRows, line),
        _ => {}
    }
    let shape = is_alone.then(|| other_shape(&row.json, DEPTH)).flatten();
    shape.map_or(Ok(()), |shape| Err(ReadError::NotOneRow { line, shape }))
}

/// The length and the path of the longest array of objects.
fn longest_list(object: &str, depth: usize) -> Option<(usize, String)> {
    let list = |(key, value): (String, &RawValue)| match value.get() {
        list if list.starts_with("[{") => Some((items(list)?.len(), key)),
        inner => longest_list(inner, depth.checked_sub(1)?).map(|(length, path)| (length, format!("{key}.{path}"))),
    };
    members(object)?.into_iter().filter_map(list).max_by_key(|(length, _)| *length)
}

/// How an object holds rows, if it does so in another way than as an array of objects.
fn other_shape(object: &str, depth: usize) -> Option<&'static str> {
    let values: Vec<_> = members(object)?.into_values().map(RawValue::get).collect();
    let keys_of = |value: &str| members(value).map(|members| members.into_keys().collect::<Vec<_>>());
    let first_keys = keys_of(values.first()?).unwrap_or_default();
    let is_like_the_first =
        |value: &&str| keys_of(value).is_some_and(|keys| keys.iter().any(|key| first_keys.contains(key)));
    let is_list = |value: &&str| items(value).is_some_and(|items| items.len() > 1);
    if values.len() > 1 && values.iter().all(is_like_the_first) {
        Some("a key for each row or column")
    } else if depth == DEPTH && values.iter().all(is_list) {
        Some("a list for each column")
    } else if depth == DEPTH && values.iter().any(|value| value.starts_with("[[") && is_list(value)) {
        Some("rows that are arrays")
    } else {
        values.iter().find_map(|value| other_shape(value, depth.checked_sub(1)?))
    }
}

fn items(array: &str) -> Option<Vec<&RawValue>> {
    serde_json::from_str(array).ok()
}
