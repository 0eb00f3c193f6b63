//! Attribute keys, and the trapdoors that they unlock. Neither leaves the module.

use crate::{Result, access, decode, json};
use cdedit_primitives::{dev, keyring::Keyring, pch};
use rand_core::OsRng;
use serde_json::json;
use wasm_bindgen::prelude::*;
use zeroize::Zeroizing;

#[wasm_bindgen]
pub struct Keys(Keyring);

#[wasm_bindgen]
pub struct Trapdoor(pub(crate) pch::Trapdoor);

#[wasm_bindgen]
impl Keys {
    pub fn read(file: Vec<u8>) -> Result<Self> {
        Ok(Self(Keyring::from_text(&Zeroizing::new(file))?))
    }

    /// A key from the master secret of development chains, which everyone knows.
    pub fn development(
        chain: &str,
        holder: Vec<u8>,
        attributes: Vec<String>,
        identity: Option<String>,
    ) -> Result<Self> {
        let key = pch::key_gen(&dev::setup().1, &access::credentials(attributes, identity)?, &mut OsRng)?;
        Ok(Self(Keyring::new(chain.parse()?, holder, [key])))
    }

    /// All that is not secret.
    pub fn describe(&self) -> Result<String> {
        json(&json!({
            "chain": self.0.chain(),
            "holder": format!("0x{}", hex::encode(self.0.holder())),
            "epochs": self.0.keys().iter().map(pch::AttributeKey::epoch).collect::<Vec<_>>(),
            "credentials": self.0.credentials().cloned().unwrap_or_default(),
        }))
    }

    pub fn unlock(&self, params: &[u8], chameleon: &[u8], capsule: &[u8]) -> Result<Trapdoor> {
        let chameleon: pch::ChameleonHash = decode(chameleon)?;
        let Some(key) = self.0.key(chameleon.epoch) else {
            let epoch = chameleon.epoch;
            return Err(JsError::new(&format!(
                "the key file has no key for epoch {epoch}: ask the CA for a new one"
            )));
        };
        Ok(Trapdoor(pch::unlock(&decode(params)?, key, &chameleon, &decode(capsule)?)?))
    }
}
