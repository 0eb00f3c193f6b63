//! The list of nodes, whose peer ids the chain has as bare keys.

use crate::{Result, decode, json};
use cdedit_primitives::ledger::{Listing, Loss, NodeId, NodeName};
use serde_json::json;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_name = encodePeerId)]
pub fn encode_peer_id(peer_id: &str) -> Result<Vec<u8>> {
    Ok(peer_id.parse::<NodeId>()?.0.into())
}

/// The name's UTF-8.
#[wasm_bindgen(js_name = encodeNodeName)]
pub fn encode_node_name(name: &str) -> Result<Vec<u8>> {
    Ok(name.parse::<NodeName>()?.to_string().into())
}

/// `losses` are all that are on record.
#[wasm_bindgen(js_name = decodeListing)]
pub fn decode_listing(listing: &[u8], losses: &[u8]) -> Result<String> {
    let Listing { node, name, joined, left, wipe } = decode(listing)?;
    let wiped = wipe.map(|wipe| wipe.recorded);
    let lost = decode::<Vec<Loss>>(losses)?.into_iter().find(|loss| loss.node == node).map(|loss| loss.recorded);
    json(&json!({"peerId": node, "name": name, "joined": joined, "left": left, "wiped": wiped, "lost": lost}))
}
