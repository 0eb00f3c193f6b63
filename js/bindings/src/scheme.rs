//! The spec's algorithms that the package otherwise runs only within a replay, or leaves to the CA and the nodes.
//! Its test vectors reach them here.

use crate::{Account, Result, decode, json};
use cdedit_primitives::{
    curve::Plain,
    keyring::{Grant, KeyFile},
    ledger::*,
    pass::Pass,
    pch::{ChameleonHash, Context, Digest, Hashed, MasterSecret, Message, PublicParams},
    policy::{Access, Credentials, PolicyLimits},
    receipt::Address,
    service::{ServiceKey, ServiceSecret},
};
use codec::Encode;
use rand_core::OsRng;
use serde_json::json;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Scheme;

#[wasm_bindgen]
impl Scheme {
    pub fn account(address: &str) -> Result<Vec<u8>> {
        Ok(address.parse::<Address>().map_err(JsError::new)?.0.into())
    }

    /// The root and the hash of an immutable block.
    pub fn block(records: &[u8], index: u64, parent: &str, time: u64, height: u32) -> Result<String> {
        let records = decode::<Vec<(RecordId, Account, Digest)>>(records)?;
        let leaves = Vec::from_iter(records.iter().map(|(id, owner, digest)| Leaf::new(*id, owner, digest)));
        let header = Header { index, parent: parent.parse()?, tx_root: merkle_root(&leaves), time };
        json(&json!({"root": header.tx_root, "hash": BlockHash::new(height, &header.digest(None))}))
    }

    /// Checks both against the standard limits first.
    pub fn allows(access: &[u8], credentials: &[u8], max_repeats: u8) -> Result<bool> {
        let (access, credentials) = (decode::<Access>(access)?, decode::<Credentials>(credentials)?);
        access.check(&PolicyLimits::STANDARD, max_repeats)?;
        credentials.check(&PolicyLimits::STANDARD)?;
        Ok(access.allows(&credentials))
    }

    pub fn params(secret: &[u8]) -> Result<String> {
        Ok(MasterSecret::from_bytes(secret)?.public_params().to_string())
    }

    #[wasm_bindgen(js_name = keyFile)]
    pub fn key_file(
        secret: &[u8],
        chain: &str,
        holder: &[u8],
        credentials: &[u8],
        read_only: bool,
    ) -> Result<String> {
        let (secrets, held) = ([MasterSecret::from_bytes(secret)?], decode::<Credentials>(credentials)?);
        let grant = if read_only { Grant::ReadOnly(held.attributes) } else { Grant::Full(held) };
        let file = KeyFile::issue(chain.parse()?, &decode::<Account>(holder)?, &secrets, &grant, &mut OsRng)?;
        Ok(file.to_text().to_string())
    }

    /// Returns a new record's digest.
    #[wasm_bindgen(js_name = verifyNew)]
    pub fn verify_new(params: &[u8], hashed: &[u8], content: &str, chain: &str, owner: &[u8]) -> Result<String> {
        let (params, hashed) = (decode::<PublicParams>(params)?, decode::<Hashed>(hashed)?);
        params.check::<Plain>()?;
        let message = record_message(0, Some(content.parse()?));
        hashed.verify::<Plain>(&params, &PolicyLimits::STANDARD, &message, &context(chain, owner)?)?;
        Ok(hashed.chameleon.digest().to_string())
    }

    pub fn verify(
        key: &str,
        hash: &[u8],
        version: u32,
        statement: &[u8],
        opening: &str,
        chain: &str,
        editor: &[u8],
    ) -> Result<()> {
        let (hash, message) = (decode::<ChameleonHash>(hash)?, Message::new(version, statement));
        Ok(hash.verify::<Plain>(&key.parse()?, &message, &opening.parse()?, &context(chain, editor)?)?)
    }

    #[wasm_bindgen(js_name = signToken)]
    pub fn sign_token(secret: &[u8], token: &[u8]) -> Result<String> {
        let (secret, token) = (ServiceSecret::from_bytes(secret)?, decode::<Token<Account>>(token)?);
        json(&json!({"key": secret.key(), "signature": token.tk_gen(&secret, &mut OsRng)}))
    }

    #[wasm_bindgen(js_name = verifyToken)]
    pub fn verify_token(key: &str, token: &[u8], signature: &str) -> Result<()> {
        let (key, token) = (key.parse::<ServiceKey>()?, decode::<Token<Account>>(token)?);
        key.check::<Plain>()?;
        Ok(key.verify::<Plain>(&token.encode(), &signature.parse()?)?)
    }

    /// Returns the pass's account, which must be an Ed25519 key.
    #[wasm_bindgen(js_name = checkPass)]
    pub fn check_pass(pass: &str, purpose: &str, chain: &str, node: &str, now: u64) -> Result<Vec<u8>> {
        let terms = pass.parse::<Pass>()?.verify(|account, message, signature| {
            signature.try_into().is_ok_and(|bytes| NodeId(*account).has_signed(message, &NodeSignature(bytes)))
        })?;
        terms.check(purpose.parse()?, chain.parse()?, node.parse()?, now)?;
        Ok(terms.account.into())
    }
}

fn context(chain: &str, account: &[u8]) -> Result<Context> {
    Ok(Context::new(chain.parse()?, &decode::<Account>(account)?))
}
