//! Attribute keys, and the trapdoors that they unlock. Neither leaves the module.

use crate::{Account, Result, access, decode, envelopes::Audience, json};
use cdedit_primitives::{
    dev,
    envelope::{self, Opener},
    keyring::{Grant, KeyFile},
    pch,
};
use js_sys::Uint8Array;
use rand_core::OsRng;
use serde_json::json;
use wasm_bindgen::prelude::*;
use zeroize::Zeroizing;

#[wasm_bindgen]
pub struct Keys {
    file: KeyFile,
    opener: Opener,
}

impl From<KeyFile> for Keys {
    fn from(file: KeyFile) -> Self {
        Self { opener: Opener::new(vec![file.clone()]), file }
    }
}

#[wasm_bindgen]
pub struct Trapdoor(pub(crate) pch::Trapdoor);

#[wasm_bindgen]
impl Keys {
    pub fn read(file: Vec<u8>) -> Result<Self> {
        Ok(KeyFile::from_text(&Zeroizing::new(file))?.into())
    }

    /// A key from the master secret of development chains, which everyone knows.
    pub fn development(
        chain: &str,
        holder: Vec<u8>,
        attributes: Vec<String>,
        identity: Option<String>,
        read_only: bool,
    ) -> Result<Self> {
        let credentials = access::credentials(attributes, identity)?;
        let grant = if read_only { Grant::ReadOnly(credentials.attributes) } else { Grant::Full(credentials) };
        Ok(KeyFile::issue(chain.parse()?, &decode::<Account>(&holder)?, &[dev::setup().1], &grant, &mut OsRng)?
            .into())
    }

    /// All that is not secret.
    pub fn describe(&self) -> Result<String> {
        json(&json!({
            "chain": self.file.chain(),
            "holder": format!("0x{}", hex::encode(self.file.holder())),
            "epochs": self.file.epochs(),
            "credentials": self.file.credentials().unwrap_or_default(),
            "readOnly": self.file.editing().is_none(),
        }))
    }

    /// `None` if no key of the file is a reader's, for that epoch.
    pub fn open(
        &mut self,
        params: &[u8],
        audience: &Audience,
        author: &[u8],
        envelope: &[u8],
    ) -> Result<Option<Uint8Array>> {
        match self.opener.open(&decode(params)?, &audience.0, &decode::<Account>(author)?, envelope) {
            // A `Vec` would be freed as it is, and Wasm memory is never handed back.
            Ok(content) => Ok(Some(Zeroizing::new(content)[..].into())),
            Err(envelope::Error::NotAReader | envelope::Error::NoKeyForEpoch(_)) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    pub fn unlock(&self, params: &[u8], chameleon: &[u8], capsule: &[u8]) -> Result<Trapdoor> {
        let chameleon: pch::ChameleonHash = decode(chameleon)?;
        let Some(key) = self.file.editing().and_then(|keyring| keyring.key(chameleon.epoch)) else {
            let epoch = chameleon.epoch;
            return Err(JsError::new(&format!(
                "the key file has no key for epoch {epoch}: ask the CA for a new one"
            )));
        };
        Ok(Trapdoor(pch::unlock(&decode(params)?, key, &chameleon, &decode(capsule)?)?))
    }
}
