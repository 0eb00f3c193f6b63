//! Reading content, and the passes that private content takes.

use crate::{
    error::Result,
    host::Signer,
    keys::Keys,
    ledger::{Ledger, answer},
    methods::argument,
    options::Options,
    search::{self, Texts},
    values::*,
};
use cdedit_client::{Account, AccountId, Chain, search::labels::Labels};
use cdedit_primitives::{ledger::ContentId, pass::Purpose};
use std::sync::Arc;
use wasm_bindgen::prelude::*;

/// Signs the passes with which one account asks a node for content. Each holds for a few minutes.
#[wasm_bindgen]
#[derive(Clone)]
pub struct Passes {
    pub(crate) chain: Chain,
    pub(crate) account: AccountId,
}

/// Reads records and proposals. Private ones take an account's passes, and any one of its keys that fits.
#[wasm_bindgen]
#[derive(Clone)]
pub struct Reader {
    pub(crate) chain: Chain,
    pub(crate) keys: Keys,
}

outputs! { it:
    /// A content, with what was stored beside its bytes.
    Labelled((it, bytes): (Labels, Vec<u8>)) {
        #[tsify(type = "Uint8Array")]
        bytes: Bytes = Bytes(bytes),
        file_name: Option<String> = it.file_name.clone(),
        /// Whom it is about.
        about: Vec<String> = it.about.clone(),
    }
}

#[wasm_bindgen]
impl Passes {
    #[wasm_bindgen(constructor)]
    pub fn new(
        ledger: &Ledger,
        #[wasm_bindgen(unchecked_param_type = "Account")] account: JsValue,
    ) -> Result<Self> {
        let account = Account::new(Signer::new(&ledger.api, account, Keys::new(ledger))?);
        Ok(Self { account: account.id(), chain: ledger.chain.presenting(account) })
    }

    #[wasm_bindgen(getter, unchecked_return_type = "Address")]
    pub fn address(&self) -> String {
        self.account.to_string()
    }

    /// Whether a read can do without a new signature, for which a wallet would ask its user.
    #[wasm_bindgen(getter = isHeld)]
    pub fn is_held(&self) -> bool {
        self.chain.current_pass(Purpose::Read).is_some()
    }

    #[wasm_bindgen(skip_typescript)]
    pub fn share(&self) -> Self {
        self.clone()
    }
}

methods! { Passes as this:
    /// Signs a new pass. Callers that come meanwhile share it.
    fn renew() -> "Promise<void>" { this.chain.sign_pass(Purpose::Read).await.map(nothing)? }
}

#[wasm_bindgen]
impl Reader {
    #[wasm_bindgen(constructor)]
    pub fn new(
        ledger: &Ledger,
        #[wasm_bindgen(unchecked_optional_param_type = "Passes")] passes: JsValue,
        #[wasm_bindgen(unchecked_optional_param_type = "readonly AttributeKeys[]")] keys: JsValue,
    ) -> Result<Self> {
        let passes = argument::<Option<Shared<Passes>>>("passes", "Passes", passes)?;
        let reader =
            Self { chain: passes.map_or(ledger.chain.clone(), |passes| passes.0.chain), keys: Keys::new(ledger) };
        reader
            .keys
            .load(argument::<Option<Vec<Js>>>("keys", "a list", keys)?.into_iter().flatten().map(|keys| keys.0))?;
        Ok(reader)
    }
}

impl Reader {
    pub fn observed(&self, options: &Options) -> cdedit_client::Reader {
        cdedit_client::Reader::with_keys(&self.chain.observed_by(options.observer()), Arc::new(self.keys.clone()))
    }

    fn plain(&self) -> cdedit_client::Reader {
        cdedit_client::Reader::with_keys(&self.chain, Arc::new(self.keys.clone()))
    }
}

methods! { Reader as this:
    /// A record's final content, checked against the id that the chain has for it.
    fn read(record: u64 = "number") -> "Promise<Uint8Array>" { Bytes(this.plain().read(record).await?) }

    /// The same with its labels.
    fn readLabelled(record: u64 = "number") -> "Promise<Labelled>" { Labelled::from(this.plain().read_labelled(record).await?) }

    /// The content that an open request proposes. Null if it asks for erasure.
    fn proposal(request: u64 = "number") -> "Promise<Uint8Array | null>" {
        this.plain().proposal(request).await?.map(|(_, bytes)| Bytes(bytes))
    }

    /// One content that a record has, had or is asked to have, without waiting for it.
    fn get(record: u64 = "number", id: Parsed<ContentId> = "Hex") -> "Promise<Opened>" {
        answer(this.plain().get(record, id.0).await?.map(Labelled::from))
    }

    /// Searches all live and proposed content that is final, and that it may read, for one person's names, addresses and
    /// numbers. They reach no node.
    fn find(texts: Texts = "string | readonly string[]"; options: Options = "FindOptions") -> "Promise<Findings>" {
        search::find(&this, texts, options.unwrap_or_default()).await?
    }
}
