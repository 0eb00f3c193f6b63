//! Checks of the whole ledger, from a node's history or from an export file.

use crate::{Account, Result, decode, json};
use cdedit_primitives::{
    audit,
    curve::Plain,
    export::{self, Absence, Absent, Fault, Summary},
    ledger::*,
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
        Ok(self.0.attach(target, &capsule).map_err(|flaw| Fault::of_capsule(target, flaw))?)
    }

    /// Takes the authority log's next entry, at its place in the history.
    #[wasm_bindgen(js_name = applyAuthority)]
    pub fn apply_authority(&mut self, entry: &[u8]) -> Result<()> {
        let index = self.0.authority_head().length;
        Ok(self.0.apply_authority::<Plain>(&decode(entry)?).map_err(|flaw| Fault::Authority { index, flaw })?)
    }

    /// Each id with its record.
    #[wasm_bindgen(js_name = liveContents)]
    pub fn live_contents(&self) -> Result<String> {
        json(&Vec::from_iter(self.0.live_contents()))
    }

    /// Whether a private record's content is an envelope for its readers.
    #[wasm_bindgen(js_name = couldHold)]
    pub fn could_hold(&self, id: &str, bytes: Vec<u8>) -> Result<bool> {
        let bytes = Zeroizing::new(bytes);
        Ok(self.0.could_hold(&id.parse()?, &bytes))
    }

    /// For the end of both logs.
    pub fn summary(&self) -> Result<String> {
        self.0.conclude().map_err(Fault::Unfinished)?;
        let ((records, blocks, edits), contents) = (self.0.counts(), self.0.live_contents().count() as u64);
        let summary = Summary { chain: self.0.chain(), history: self.0.head(), records, blocks, edits, contents };
        describe(summary, self.0.authority_head(), self.0.governed_since(), &[])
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
        let verified = core::mem::take(&mut self.0).report()?;
        describe(verified.summary, verified.authority, verified.governed_since, &verified.absent)
    }
}

fn describe(
    Summary { chain, history, records, blocks, edits, contents }: Summary,
    authority: AuthorityHead,
    governed_since: Option<EntryIndex>,
    absent: &[Absent],
) -> Result<String> {
    json(&json!({
        "chain": chain,
        "history": {"length": history.length, "hash": history.hash},
        "authority": {"length": authority.length, "hash": authority.hash},
        "governedSince": governed_since,
        "records": records,
        "blocks": blocks,
        "edits": edits,
        "contents": contents,
        "missingRecords": Vec::from_iter(absent.iter().map(|absent| absent.record)),
        "withheldRecords": Absent::records(absent, Absence::Withheld),
    }))
}
