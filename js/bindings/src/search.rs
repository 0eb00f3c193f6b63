//! Whether a content names a person.

use crate::{Result, json};
use cdedit_primitives::search::{self, Sighting};
use serde_json::json;
use wasm_bindgen::prelude::*;
use zeroize::Zeroizing;

#[wasm_bindgen]
pub struct Query(search::Query);

#[wasm_bindgen]
impl Query {
    #[wasm_bindgen(constructor)]
    pub fn new(text: String, field: Option<String>, part: bool) -> Result<Self> {
        let query = search::Query::new(&Zeroizing::new(text))?;
        let query = field.iter().try_fold(query, |query, name| query.in_field(name))?;
        Ok(Self(if part { query.in_part() } else { query }))
    }

    pub fn search(&self, content: Vec<u8>) -> Result<String> {
        json(&match self.0.search(&Zeroizing::new(content)) {
            Sighting::Found { excerpt } => json!({"kind": "found", "excerpt": excerpt}),
            Sighting::Absent => json!({"kind": "absent"}),
            Sighting::NoField => json!({"kind": "no-field"}),
            Sighting::Compressed => json!({"kind": "compressed"}),
        })
    }
}
