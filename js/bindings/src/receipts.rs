//! Receipts, as they are gathered and as they are checked, and statements of a wipe.

use crate::{
    error::{Failure, Result},
    methods::{argument, promise, to_js},
    values::{Bytes, Hex, Parsed, each},
};
use cdedit_client::Gathered;
use cdedit_primitives::{
    ledger::NodeId,
    pch::ChainId,
    receipt::{MAX_FILE_BYTES, Reason, Receipt, ReceiptStatus, Verified, WipeStatement, Wording},
};
use js_sys::Promise;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen(raw_module = "../dist/host.js")]
extern "C" {
    #[wasm_bindgen(js_name = readStart)]
    fn read_start(file: &JsValue, bytes: usize) -> Promise;
}

outputs! { it:
    GatheredReceipt((file, it): (String, Gathered)) {
        #[serde(flatten)]
        standing: ReceiptStatus = it.receipt.standing(),
        /// The receipt, as the text of its file.
        file: String = file,
        silent: Vec<SilentNode> = each(it.silent()),
    }

    /// A listed node that has not signed.
    SilentNode((node, reason): (NodeId, Option<Reason>)) {
        peer_id: String = node.to_string(),
        /// Its own reason, if it was reached.
        #[tsify(type = "'behind' | 'differs' | 'holds' | 'failed' | null")]
        reason: Option<Reason> = reason,
        advice: String = format!("It {}.", Reason::explain(reason)),
    }

    VerifiedReceipt((receipt, it): (&Receipt, Verified<'_>)) {
        /// Whether it is `trusted` and `complete`. Nothing less proves an erasure.
        ok: bool = it.is_proof(),
        /// Whether a node in `trust` has signed. If not, anybody could have written the file.
        trusted: bool = it.is_trusted(),
        chain: Hex = receipt.body().chain.to_string(),
        /// The hash of its body.
        fingerprint: Hex = receipt.body().hash().to_string(),
        wording: Wording = it.wording(),
        /// The same as one self-contained, printable page.
        html: String = it.to_html(),
        #[serde(flatten)]
        standing: ReceiptStatus,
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
        to_js(&VerifiedReceipt::from((&receipt, receipt.verify(&trusted).map_err(unsound)?)))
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
