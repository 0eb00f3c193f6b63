//! A keyring pair or a wallet as the client's signer.

use super::{Api, message_of, settled};
use crate::{error::Result, keys::Keys, methods::argument, values::Address};
use async_trait::async_trait;
use cdedit_client::{AccountId, Transaction};
use js_sys::{Promise, Reflect, Uint8Array};
use rand_core::{OsRng, RngCore};
use send_wrapper::SendWrapper;
use sp_crypto_hashing::blake2_256;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "../dist/host.js")]
extern "C" {
    #[wasm_bindgen(js_name = signTransaction)]
    fn sign_transaction(
        api: &Api,
        account: &JsValue,
        call: Vec<u8>,
        nonce: f64,
        birth: u32,
        hash: &str,
        life: u32,
    ) -> Promise;

    #[wasm_bindgen(js_name = signMessage)]
    fn sign_message(account: &JsValue, message: Vec<u8>) -> Promise;

    /// `None` for a wallet, which gives nothing that is secret and the same each time.
    #[wasm_bindgen(js_name = deriveSecret)]
    fn derive_secret(account: &JsValue, purpose: &str) -> Option<Vec<u8>>;
}

pub struct Signer {
    id: AccountId,
    api: SendWrapper<Api>,
    account: SendWrapper<JsValue>,
    /// A wallet's secrets come from its attribute keys, or else last as long as this signer.
    keys: Keys,
    random: [u8; 32],
}

impl Signer {
    pub fn new(api: &Api, account: JsValue, keys: Keys) -> Result<Self> {
        let address = Reflect::get(&account, &"address".into()).unwrap_or_default();
        let (Address(id), mut random) =
            (argument("account", "a keyring pair, or { address, signer }", address)?, [0; 32]);
        OsRng.fill_bytes(&mut random);
        Ok(Self { id, api: SendWrapper::new(api.clone()), account: SendWrapper::new(account), keys, random })
    }
}

#[async_trait]
impl cdedit_client::Signer for Signer {
    fn id(&self) -> AccountId {
        self.id
    }

    async fn sign_transaction(&self, transaction: &Transaction) -> Result<Vec<u8>, String> {
        let Transaction { call, nonce, birth, .. } = transaction;
        let hash = format!("{:#x}", birth.hash);
        let signed = bytes(sign_transaction(
            &self.api,
            &self.account,
            call.clone(),
            *nonce as f64,
            birth.height,
            &hash,
            Transaction::LIFE,
        ));
        signed.await
    }

    async fn sign_message(&self, message: &[u8]) -> Result<Vec<u8>, String> {
        let signature = bytes(sign_message(&self.account, message.into()));
        signature.await
    }

    fn derive_secret(&self, purpose: &str) -> [u8; 32] {
        let derived = derive_secret(&self.account, purpose).and_then(|secret| secret.try_into().ok());
        derived.unwrap_or_else(|| {
            blake2_256(&[&self.keys.fingerprint().unwrap_or(self.random), purpose.as_bytes()].concat())
        })
    }
}

fn bytes(promise: Promise) -> impl Future<Output = Result<Vec<u8>, String>> + Send {
    let result = settled(promise);
    async { result.await.map(|bytes| Uint8Array::from(bytes).to_vec()).map_err(message_of) }
}
