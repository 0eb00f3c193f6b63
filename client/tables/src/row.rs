//! A row, as it is stored.

use crate::names::loose_name;
use cdedit_primitives::text::is_odd_space;
use serde_json::value::RawValue;
use std::collections::BTreeMap;

/// One row.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The line, from 1, on which it starts.
    pub line: u64,
    /// The row as a JSON object with no white space. A table's cells are strings, in column order.
    pub json: String,
    /// The same under the header's own spelling of the names, if that has a no-break space or an unseen mark.
    pub json_as_written: Option<String>,
}

impl Row {
    pub(super) fn new(line: u64, json: String) -> Self {
        Self { line, json, json_as_written: None }
    }

    /// The text in a column. Letter case and the kind of space matter only where two names differ by nothing else.
    pub fn text(&self, column: &str) -> Option<String> {
        let cells = members(&self.json)?;
        let named = |form: fn(&str) -> String| {
            let wanted = form(column);
            cells.iter().find(|(name, _)| form(name) == wanted).map(|(_, cell)| cell)
        };
        let cell = cells.get(column).or_else(|| named(|name| name.trim().to_lowercase()));
        serde_json::from_str(cell.or_else(|| named(loose_name))?.get()).ok()
    }

    pub(super) fn has_odd_space_in_a_key(&self) -> bool {
        (!self.json.is_ascii() || self.json.contains("\\u"))
            && members(&self.json).is_some_and(|members| members.keys().any(|key| key.contains(is_odd_space)))
    }
}

/// The keys and values of a JSON object.
pub fn members(json: &str) -> Option<BTreeMap<String, &RawValue>> {
    serde_json::from_str(json).ok()
}

/// How much source text one row may take before it is given up, with room for quotes and padding.
pub fn source_limit(max_row_bytes: usize) -> usize {
    max_row_bytes.saturating_mul(2).saturating_add(1 << 16)
}
