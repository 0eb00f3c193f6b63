//! Checks of the whole ledger, from a node's history or from an export file.

use crate::{Account, Result, decode, json};
use cdedit_primitives::{
    audit,
    curve::Plain,
    export::{self, Fault, Summary},
    ledger::Entry,
    pch::Capsule,
};
use serde_json::json;
use wasm_bindgen::prelude::*;
use zeroize::Zeroizing;

#[wasm_bindgen]
pub struct Replay(audit::Replay<Account>);

#[wasm_bindgen]
impl Replay {
    #[wasm_bindgen(constructor)]
    pub fn new(chain: &str) -> Result<Self> {
        Ok(Self(audit::Replay::new(chain.parse()?)))
    }

    /// Takes the next entry, with the capsule of the record or block that it made, as an `Option`.
    pub fn apply(&mut self, entry: &[u8], capsule: &[u8]) -> Result<()> {
        let (entry, capsule) = (decode::<Entry<Account>>(entry)?, decode::<Option<Capsule>>(capsule)?);
        let index = self.0.head().length;
        self.0.apply::<Plain>(&entry).map_err(|flaw| Fault::Entry { index, flaw })?;
        let Some(target) = entry.action.capsule() else { return Ok(()) };
        let capsule = capsule.ok_or(Fault::CapsuleMissing(target))?;
        let fits = self.0.chameleon(target).is_some_and(|hash| hash.matches(&capsule));
        Ok(fits.then_some(()).ok_or(Fault::Capsule(target))?)
    }

    #[wasm_bindgen(js_name = liveContents)]
    pub fn live_contents(&self) -> Vec<String> {
        self.0.live_contents().map(|(id, _)| id.to_string()).collect()
    }

    pub fn summary(&self) -> Result<String> {
        let ((records, blocks, edits), contents) = (self.0.counts(), self.0.live_contents().count() as u64);
        describe(Summary { chain: self.0.chain(), history: self.0.head(), records, blocks, edits, contents })
    }
}

#[wasm_bindgen]
#[derive(Default)]
pub struct ExportVerifier(export::Verifier<Account, Plain>);

#[wasm_bindgen]
impl ExportVerifier {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn feed(&mut self, bytes: Vec<u8>) -> Result<()> {
        Ok(self.0.feed(&Zeroizing::new(bytes))?)
    }

    pub fn finish(&mut self) -> Result<String> {
        describe(core::mem::take(&mut self.0).finish()?)
    }
}

fn describe(Summary { chain, history, records, blocks, edits, contents }: Summary) -> Result<String> {
    json(&json!({
        "chain": chain,
        "history": {"length": history.length, "hash": history.hash},
        "records": records,
        "blocks": blocks,
        "edits": edits,
        "contents": contents,
    }))
}
