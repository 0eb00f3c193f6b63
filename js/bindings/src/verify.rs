//! Checks of the whole ledger, from a node or from an export.

use crate::{
    error::{Failure, Result},
    methods::to_js,
    values::{Hex, Parsed, each},
};
use cdedit_client::{AccountId, Verification};
use cdedit_primitives::{
    curve::Native,
    export::{self, Absence, Absent, Verifier},
    ledger::{AuthorityHead, HistoryHead},
    pch::ChainId,
};
use serde::Deserialize;
use std::collections::BTreeSet;
use wasm_bindgen::prelude::*;

outputs! { it:
    /// What a sound ledger holds. It stands if `compare` on a node that you trust finds no difference.
    Summary(it: export::Verified) {
        chain: Hex = it.summary.chain.to_string(),
        history: HistoryHead = it.summary.history,
        /// The authority log. It is empty in an export of format 1.
        #[tsify(type = "HistoryHead")]
        authority: AuthorityHead,
        /// The first entry of the history that was checked against that log, or null without one.
        governed_since: Option<u64>,
        records: u64 = it.summary.records,
        blocks: u64 = it.summary.blocks,
        edits: u64 = it.summary.edits,
        /// How many live contents were checked.
        contents: u64 = it.summary.contents,
        /// The records with a live content that could not be checked.
        missing_records: Vec<u64> = each(BTreeSet::from_iter(it.absent.iter().map(|absent| absent.record))),
        /// Those of them whose content the node had, and kept behind its gate.
        withheld_records: Vec<u64> = each(Absent::records(&it.absent, Absence::Withheld)),
    }
}

/// What a comparison needs of a summary.
#[derive(Deserialize)]
pub struct Verified {
    pub chain: Parsed<ChainId>,
    pub history: HistoryHead,
    pub authority: AuthorityHead,
}

/// Checks an export as it is fed. See `verifyExport`.
#[wasm_bindgen]
#[derive(Default)]
pub struct ExportVerifier(Verifier<AccountId, Native>);

#[wasm_bindgen]
impl ExportVerifier {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn feed(&mut self, bytes: &[u8]) -> Result<()> {
        self.0.feed(bytes).map_err(|fault| Failure::new("unverified", fault))
    }

    #[wasm_bindgen(unchecked_return_type = "Summary")]
    pub fn finish(&mut self, allow_missing: bool) -> Result<JsValue> {
        to_js(&Summary::new(std::mem::take(&mut self.0).report(), allow_missing)?)
    }
}

impl Summary {
    pub fn new(verification: Verification, allow_missing: bool) -> Result<Self> {
        let summary = Self::from(verification.map_err(|fault| Failure::new("unverified", fault))?);
        if allow_missing || summary.missing_records.is_empty() {
            return Ok(summary);
        }
        let (reason, cure) = match summary.withheld_records == summary.missing_records {
            true => ("withheld", "as one of its readers"),
            false => ("missing", "from another node"),
        };
        let records = Vec::from_iter(summary.missing_records.iter().map(u64::to_string)).join(", ");
        let message = format!(
            "all else holds, but live content is {reason}, of record(s) {records}. Get it {cure}, or pass allowMissing"
        );
        Err(Failure::new("unverified", message).because(Some(reason)))
    }
}
