//! Envelopes, and the passes for which nodes give them out.

use crate::{Account, Result, decode};
use cdedit_primitives::{
    envelope::{self, Envelope},
    ledger::Limits,
    pass::PassTerms,
    pch::PublicParams,
    policy::Policy,
};
use codec::Encode;
use rand_core::OsRng;
use wasm_bindgen::prelude::*;
use zeroize::Zeroizing;

#[wasm_bindgen]
pub struct Audience(pub(crate) envelope::Audience);

#[wasm_bindgen]
impl Audience {
    #[wasm_bindgen(constructor)]
    pub fn new(chain: &str, owner: &[u8], readers: &str) -> Result<Self> {
        Ok(Self(envelope::Audience::new(chain.parse()?, &decode::<Account>(owner)?, readers.parse()?)))
    }

    pub fn suits(&self, params: &[u8]) -> Result<bool> {
        Ok(self.0.suits(&decode(params)?))
    }
}

#[wasm_bindgen]
pub struct EnvelopeKey(envelope::EnvelopeKey);

#[wasm_bindgen]
impl EnvelopeKey {
    #[wasm_bindgen(constructor)]
    pub fn new(params: &[u8], audience: &Audience) -> Result<Self> {
        Ok(Self(envelope::EnvelopeKey::generate(&decode(params)?, &audience.0, &mut OsRng)?))
    }

    pub fn seal(&self, author: &[u8], content: Vec<u8>) -> Result<Vec<u8>> {
        let content = Zeroizing::new(content);
        Ok(self.0.seal(&decode::<Account>(author)?, &content, &mut OsRng)?)
    }
}

/// The `readers` argument of a call, checked as the chain would.
#[wasm_bindgen(js_name = encodeReaders)]
pub fn encode_readers(params: &[u8], limits: &[u8], readers: &str) -> Result<Vec<u8>> {
    let readers: Policy = readers.parse()?;
    readers.check(&decode::<Limits>(limits)?.policy, decode::<PublicParams>(params)?.max_repeats)?;
    Ok(readers.encode())
}

#[wasm_bindgen(js_name = envelopeEpoch)]
pub fn envelope_epoch(envelope: &[u8]) -> Result<u32> {
    Ok(Envelope::parse(envelope)?.epoch())
}

/// A pass, before it is signed.
#[wasm_bindgen]
pub struct Terms(PassTerms);

#[wasm_bindgen]
impl Terms {
    #[wasm_bindgen(constructor)]
    pub fn new(purpose: &str, account: &[u8], chain: &str, node: &str, now: u64) -> Result<Self> {
        Ok(Self(PassTerms::new(purpose.parse()?, decode(account)?, chain.parse()?, node.parse()?, now)))
    }

    pub fn message(&self) -> Vec<u8> {
        self.0.message()
    }

    #[wasm_bindgen(js_name = renewAt)]
    pub fn renew_at(&self) -> u64 {
        self.0.renew_at()
    }

    pub fn signed(&self, signature: Vec<u8>) -> String {
        self.0.signed(signature).to_text()
    }
}
