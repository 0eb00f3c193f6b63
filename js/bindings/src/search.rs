//! Whether a content names a person, and what a search of many comes to.

use crate::{Result, json};
use cdedit_primitives::{
    search,
    workflows::search::{Obstacle, Tally},
};
use serde_json::json;
use wasm_bindgen::prelude::*;
use zeroize::Zeroizing;

#[wasm_bindgen]
pub struct Query(search::Query, Tally);

#[wasm_bindgen]
impl Query {
    #[wasm_bindgen(constructor)]
    pub fn new(text: String, field: Option<String>, part: bool) -> Result<Self> {
        let query = search::Query::new(&Zeroizing::new(text))?;
        let query = field.iter().try_fold(query, |query, name| query.in_field(name))?;
        Ok(Self(if part { query.in_part() } else { query }, Tally::default()))
    }

    /// The excerpt, if the content matches. `spot` is its record and any request, as JSON.
    pub fn search(&mut self, spot: &str, content: Vec<u8>) -> Result<Option<String>> {
        Ok(self.1.see(serde_json::from_str(spot)?, self.0.search(&Zeroizing::new(content))))
    }

    /// Counts a content that the node lacks, or else one that the account cannot open.
    pub fn pass(&mut self, spot: &str, is_missing: bool) -> Result<()> {
        self.1.pass(serde_json::from_str(spot)?, if is_missing { Obstacle::Missing } else { Obstacle::Restricted });
        Ok(())
    }

    pub fn tally(&self) -> Result<String> {
        let Self(query, tally) = self;
        let unsearched = tally.unsearched().into_iter();
        let unsearched =
            unsearched.map(|it| json!({"record": it.record, "request": it.request, "reason": it.obstacle.word()}));
        let (searched, has_field) = (tally.searched(), !tally.lacks_field(query.has_field()));
        json(&json!({"unsearched": Vec::from_iter(unsearched), "searched": searched, "hasField": has_field}))
    }
}
