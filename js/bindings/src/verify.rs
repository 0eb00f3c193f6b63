//! Checks of the whole ledger, from a node or from an export.

use crate::{
    error::{Failure, Result},
    methods::to_js,
    values::{Hex, HistoryHead, Parsed},
};
use cdedit_client::{AccountId, Verification};
use cdedit_primitives::{
    curve::Native,
    export::{Absence, Absent, Verifier},
    ledger::{self, AuthorityHead},
    pch::ChainId,
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

/// What a sound ledger holds. It stands if `compare` on a node that you trust finds no difference.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Summary {
    chain: Hex,
    history: HistoryHead,
    /// The authority log. It is empty in an export of format 1.
    authority: HistoryHead,
    /// The first entry of the history that was checked against that log, or null without one.
    governed_since: Option<u64>,
    records: u64,
    blocks: u64,
    edits: u64,
    /// How many live contents were checked.
    contents: u64,
    /// The records with a live content that could not be checked.
    missing_records: Vec<u64>,
    /// Those of them whose content the node had, and kept behind its gate.
    withheld_records: Vec<u64>,
}

/// What a comparison needs of a summary.
#[derive(Deserialize)]
pub struct Verified {
    chain: Parsed<ChainId>,
    history: HistoryHead,
    authority: HistoryHead,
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
        let verified = verification.map_err(|fault| Failure::new("unverified", fault))?;
        let missing_records =
            Vec::from_iter(BTreeSet::from_iter(verified.absent.iter().map(|absent| absent.record)));
        let withheld_records = Vec::from_iter(Absent::records(&verified.absent, Absence::Withheld));
        if !allow_missing && !missing_records.is_empty() {
            let (reason, cure) = match withheld_records == missing_records {
                true => ("withheld", "as one of its readers"),
                false => ("missing", "from another node"),
            };
            let records = Vec::from_iter(missing_records.iter().map(u64::to_string)).join(", ");
            let message = format!(
                "all else holds, but live content is {reason}, of record(s) {records}. Get it {cure}, or pass allowMissing"
            );
            return Err(Failure::new("unverified", message).because(Some(reason)));
        }
        let summary = verified.summary;
        Ok(Self {
            chain: summary.chain.to_string(),
            history: summary.history.into(),
            authority: verified.authority.into(),
            governed_since: verified.governed_since,
            records: summary.records,
            blocks: summary.blocks,
            edits: summary.edits,
            contents: summary.contents,
            missing_records,
            withheld_records,
        })
    }
}

impl Verified {
    pub fn logs(self) -> Result<(ChainId, ledger::HistoryHead, Option<AuthorityHead>)> {
        let Self { chain, history, authority } = self;
        let history =
            ledger::HistoryHead { length: history.length, hash: history.hash.parse().map_err(Failure::invalid)? };
        let authority =
            AuthorityHead { length: authority.length, hash: authority.hash.parse().map_err(Failure::invalid)? };
        Ok((chain.0, history, (authority.length > 0).then_some(authority)))
    }
}
