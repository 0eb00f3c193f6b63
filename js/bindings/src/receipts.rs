//! Receipts, as they are gathered and as they are checked, and statements of a wipe.

use crate::{Account, Result, decode, json};
use cdedit_primitives::{
    ledger::{NodeId, Overview},
    receipt::{self, Body, Fault, MAX_FILE_BYTES, ProposalTally, Reason, WipeStatement},
    workflows::receipts::end_round,
};
use codec::Decode;
use js_sys::Uint8Array;
use serde_json::json;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Receipt(receipt::Receipt);

#[wasm_bindgen]
impl Receipt {
    /// One that no node has signed, from the values of one final block.
    #[wasm_bindgen(constructor)]
    #[allow(clippy::too_many_arguments)]
    pub fn new(
        chain: &str,
        overview: &[u8],
        authority: &[u8],
        nodes: Vec<Uint8Array>,
        pages: Vec<Uint8Array>,
        lapses: Vec<Uint8Array>,
        losses: &[u8],
        tallies: Vec<Uint8Array>,
    ) -> Result<Self> {
        let Overview::<Account> { height, history, .. } = decode(overview)?;
        let nodes = nodes.iter().map(|stay| decode(&stay.to_vec())).collect::<Result<_>>()?;
        let (records, lapses) = (joined(&pages)?, joined(&lapses)?);
        let tallies = tallies.iter().map(|tally| decode(&tally.to_vec())).collect::<Result<Vec<_>>>()?;
        let (authority, losses, proposals) = (decode(authority)?, decode(losses)?, ProposalTally::sum(tallies));
        let body =
            Body { chain: chain.parse()?, height, history, authority, nodes, records, lapses, losses, proposals };
        Ok(Self(receipt::Receipt::new(body)?))
    }

    pub fn read(file: &[u8]) -> Result<Self> {
        Ok(Self(receipt::Receipt::from_json(file)?))
    }

    pub fn question(&self) -> Result<Option<String>> {
        self.0.question().as_ref().map(json).transpose()
    }

    /// Takes the nodes' answer, and returns the word for what follows.
    #[wasm_bindgen(js_name = endRound)]
    pub fn end_round(&mut self, answer: &str, is_time_up: bool) -> Result<String> {
        Ok(end_round(&mut self.0, &serde_json::from_str(answer)?, is_time_up).word().into())
    }

    pub fn renew(&mut self, later: Self) {
        self.0.renew(later.0);
    }

    pub fn standing(&self) -> Result<String> {
        json(&self.0.standing())
    }

    pub fn file(&self) -> Result<String> {
        Ok(self.0.to_json()?)
    }

    /// The standing, the wording and the page.
    pub fn verify(&self, trusted: Vec<String>) -> Result<String> {
        let trusted = trusted.iter().map(|node| Ok(node.parse()?)).collect::<Result<Vec<NodeId>>>()?;
        let (verified, body) = (self.0.verify(&trusted)?, self.0.body());
        let mut report = json!(verified.standing);
        (report["chain"], report["fingerprint"]) = (json!(body.chain), json!(body.hash()));
        (report["trusted"], report["ok"]) = (json!(verified.is_trusted()), json!(verified.is_proof()));
        (report["wording"], report["html"]) = (json!(verified.wording()), json!(verified.to_html()));
        json(&report)
    }
}

fn joined<Item: Decode + Clone>(pages: &[Uint8Array]) -> Result<Vec<Item>> {
    Ok(pages.iter().map(|page| decode(&page.to_vec())).collect::<Result<Vec<Vec<_>>>>()?.concat())
}

#[wasm_bindgen(js_name = maxReceiptBytes)]
pub fn max_receipt_bytes() -> usize {
    MAX_FILE_BYTES
}

#[wasm_bindgen(js_name = checkRecordCount)]
pub fn check_record_count(records: usize) -> Result<()> {
    Ok(Fault::check_count(records)?)
}

/// `None` stands for a node that was not reached.
#[wasm_bindgen(js_name = explainSilence)]
pub fn explain_silence(reason: Option<String>) -> Result<String> {
    Ok(Reason::explain(reason.map(|word| word.parse()).transpose()?).into())
}

#[wasm_bindgen(js_name = readWipe)]
pub fn read_wipe(file: &[u8]) -> Result<String> {
    let statement = WipeStatement::from_json(file)?;
    json(&json!({"chain": statement.chain, "peerId": statement.peer_id, "wipe": statement.wipe()}))
}
