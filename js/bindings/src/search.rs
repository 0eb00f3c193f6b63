//! Whether a content names a person, what a search of many comes to, and a content's labels.

use crate::{Result, json};
use cdedit_search::{Document, Tally, Verdict, labels::Labels};
use serde_json::json;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Query(cdedit_search::Query, Tally);

#[wasm_bindgen]
impl Query {
    #[wasm_bindgen(constructor)]
    pub fn new(texts: Vec<String>, field: Option<String>, part: bool) -> Result<Self> {
        let query = field.iter().try_fold(cdedit_search::Query::new(texts)?, |query, name| query.in_field(name))?;
        Ok(Self(if part { query.in_part() } else { query }, Tally::default()))
    }

    /// The verdict as JSON, unless the content is clear.
    pub fn search(&mut self, content: &[u8]) -> Result<Option<String>> {
        let verdict = match self.1.count(self.0.judge(&Document::read(content))) {
            Verdict::Match { excerpt } => json!({"excerpt": excerpt}),
            Verdict::Possible { excerpt, doubt } => json!({"excerpt": excerpt, "doubt": doubt.word()}),
            Verdict::Unsearched(obstacle) => json!({"reason": obstacle.reason()}),
            Verdict::Clear => return Ok(None),
        };
        json(&verdict).map(Some)
    }

    pub fn tally(&self) -> Result<String> {
        let Self(query, tally) = self;
        json(&json!({"searched": tally.searched(), "hasField": tally.has_field() || !query.has_field()}))
    }
}

/// The content that has a user's bytes, and no labels.
#[wasm_bindgen(js_name = asContent)]
pub fn as_content(bytes: &[u8]) -> Vec<u8> {
    Labels::default().attach(bytes)
}

/// Where a content's labels end, and the user's bytes start.
#[wasm_bindgen(js_name = labelsEnd)]
pub fn labels_end(content: &[u8]) -> Result<usize> {
    Ok(content.len() - Labels::split(content)?.1.len())
}
