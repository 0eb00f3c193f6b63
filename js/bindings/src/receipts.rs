//! Receipts, as they are gathered and as they are checked, and statements of a wipe.

use crate::{
    error::{Failure, Result},
    methods::{argument, promise, to_js},
    values::{Bytes, Hex, Parsed},
};
use cdedit_client::Gathered;
use cdedit_primitives::{
    ledger::NodeId,
    pch::ChainId,
    receipt::{MAX_FILE_BYTES, Reason, Receipt, ReceiptStatus, WipeStatement, Wording},
};
use js_sys::Promise;
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen(raw_module = "../dist/host.js")]
extern "C" {
    #[wasm_bindgen(js_name = readStart)]
    fn read_start(file: &JsValue, bytes: usize) -> Promise;
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct GatheredReceipt {
    #[serde(flatten)]
    standing: ReceiptStatus,
    /// The receipt, as the text of its file.
    file: String,
    silent: Vec<SilentNode>,
}

/// A listed node that has not signed.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct SilentNode {
    peer_id: String,
    /// Its own reason, if it was reached.
    #[tsify(type = "'behind' | 'differs' | 'holds' | 'failed' | null")]
    reason: Option<&'static str>,
    advice: String,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct VerifiedReceipt {
    #[serde(flatten)]
    standing: ReceiptStatus,
    /// Whether it is `trusted` and `complete`. Nothing less proves an erasure.
    ok: bool,
    /// Whether a node in `trust` has signed. If not, anybody could have written the file.
    trusted: bool,
    chain: Hex,
    /// The hash of its body.
    fingerprint: Hex,
    wording: Wording,
    /// The same as one self-contained, printable page.
    html: String,
}

impl GatheredReceipt {
    pub fn new(Gathered { receipt, refusals, .. }: Gathered) -> Result<Self> {
        let silent = receipt.question().into_iter().flat_map(|question| question.nodes).map(|node| {
            let reason = refusals.get(&node).copied();
            SilentNode {
                peer_id: node.to_string(),
                reason: reason.map(|it| it.word()),
                advice: format!("It {}.", Reason::explain(reason)),
            }
        });
        Ok(Self { silent: silent.collect(), standing: receipt.standing(), file: receipt.to_json()? })
    }

    pub fn is_complete(&self) -> bool {
        self.standing.complete
    }
}

#[wasm_bindgen(js_name = verifyReceipt, unchecked_return_type = "Promise<VerifiedReceipt>")]
pub fn verify_receipt(
    #[wasm_bindgen(unchecked_param_type = "ReceiptFile")] file: JsValue,
    #[wasm_bindgen(unchecked_param_type = "readonly string[]")] trust: JsValue,
) -> Promise {
    promise(Box::pin(async move {
        let trusted: Vec<Parsed<NodeId>> = argument("trust", "a list of peer ids", trust)?;
        let unsound = |fault| Failure::new("unverified", fault);
        let receipt = Receipt::from_json(&read(file).await?).map_err(unsound)?;
        let trusted = Vec::from_iter(trusted.into_iter().map(|node| node.0));
        let verified = receipt.verify(&trusted).map_err(unsound)?;
        to_js(&VerifiedReceipt {
            ok: verified.is_proof(),
            trusted: verified.is_trusted(),
            chain: receipt.body().chain.to_string(),
            fingerprint: receipt.body().hash().to_string(),
            wording: verified.wording(),
            html: verified.to_html(),
            standing: verified.standing,
        })
    }))
}

pub async fn read_wipe(file: JsValue, chain: ChainId) -> Result<WipeStatement> {
    let statement = WipeStatement::from_json(&read(file).await?)?;
    let foreign = || Failure::invalid("the statement is for another chain. Check the file, and the node's URL");
    (statement.chain == chain).then_some(statement).ok_or_else(foreign)
}

/// Stops one byte past the limit.
async fn read(file: JsValue) -> Result<Vec<u8>> {
    let start = JsFuture::from(read_start(&file, MAX_FILE_BYTES + 1)).await.unwrap_or_default();
    Ok(argument::<Bytes>("file", "ReceiptFile", start)?.0)
}
