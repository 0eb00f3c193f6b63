//! The primitives of CDEdit as a Wasm module. Only the npm package calls it.
//!
//! The chain's values cross the boundary as SCALE, hashes as hex, and whatever a person reads as JSON.

mod access;
mod audit;
mod author;
mod authority;
mod envelopes;
mod heap;
mod keys;
mod nodes;
mod receipts;
mod rules;
mod scheme;
mod search;
mod verify;

use cdedit_primitives::ledger::{Commitment, ContentId, Salt};
use codec::DecodeAll;
use rand_core::OsRng;
use wasm_bindgen::prelude::*;

type Account = [u8; 32];
type Result<T> = core::result::Result<T, JsError>;

fn decode<T: DecodeAll>(mut bytes: &[u8]) -> Result<T> {
    T::decode_all(&mut bytes).map_err(|_| {
        let name = core::any::type_name::<T>();
        JsError::new(&format!("the bytes are no {name}: use the release of this package that fits the chain"))
    })
}

fn json(value: &impl serde::Serialize) -> Result<String> {
    Ok(serde_json::to_string(value)?)
}

#[wasm_bindgen(js_name = randomSalt)]
pub fn random_salt() -> Vec<u8> {
    Salt::random(&mut OsRng).0.to_vec()
}

#[wasm_bindgen]
pub fn commitment(salt: &[u8], content: Vec<u8>) -> Result<String> {
    // Wasm memory is never handed back, so a copy left in it would outlive the content's erasure.
    let content = zeroize::Zeroizing::new(content);
    Ok(Commitment::new(&decode(salt)?, &content).to_string())
}

#[wasm_bindgen(js_name = contentId)]
pub fn content_id(author: &[u8], commitment: &str) -> Result<String> {
    Ok(ContentId::new(&decode::<Account>(author)?, &commitment.parse()?).to_string())
}
