//! Attribute keys. Their secrets never leave the module.

use crate::{
    error::{Failure, Result},
    ledger::{Accounts, Ledger},
    methods::{argument, to_js},
    values::{Address, Credentials, Shared},
};
use async_trait::async_trait;
use cdedit_client::{Account, AccountId, Chain, KeyError, Keystore, SharedOpener};
use cdedit_primitives::{
    envelope::Opener,
    keyring::{KeyFile, Keyring},
    pch::ChainId,
    policy,
};
use std::sync::{Arc, Mutex, MutexGuard};
use wasm_bindgen::prelude::*;

/// One member's key file for one chain. The secrets stay in Wasm memory.
#[wasm_bindgen]
#[derive(Clone)]
pub struct AttributeKeys(Arc<Loaded>);

struct Loaded {
    chain: ChainId,
    holder: Vec<u8>,
    epochs: Vec<u32>,
    credentials: policy::Credentials,
    is_read_only: bool,
    /// `None` once they are wiped.
    file: Mutex<Option<KeyFile>>,
    opener: SharedOpener,
}

/// The keys of a client or a reader. The first is the one that edits.
#[derive(Clone)]
pub struct Keys {
    loaded: Arc<Mutex<Vec<AttributeKeys>>>,
    accounts: Accounts,
}

#[wasm_bindgen]
impl AttributeKeys {
    /// Takes a key file that has no passphrase. See `AttributeKeys.read`.
    #[wasm_bindgen(constructor)]
    pub fn new(file: &[u8]) -> Result<Self> {
        KeyFile::from_text(file).map(Self::from).map_err(|error| Failure::new("bad-key", error))
    }

    /// The genesis hash of the chain whose CA issued them.
    #[wasm_bindgen(getter, unchecked_return_type = "Hex")]
    pub fn chain(&self) -> String {
        self.0.chain.to_string()
    }

    /// The account id to which they were issued.
    #[wasm_bindgen(getter, unchecked_return_type = "Hex")]
    pub fn holder(&self) -> String {
        format!("0x{}", hex::encode(&self.0.holder))
    }

    #[wasm_bindgen(getter, unchecked_return_type = "number[]")]
    pub fn epochs(&self) -> Result<JsValue> {
        to_js(&self.0.epochs)
    }

    #[wasm_bindgen(getter, unchecked_return_type = "Credentials")]
    pub fn credentials(&self) -> Result<JsValue> {
        to_js(&Credentials::from(self.0.credentials.clone()))
    }

    /// Whether they only read private records.
    #[wasm_bindgen(getter = readOnly)]
    pub fn read_only(&self) -> bool {
        self.0.is_read_only
    }

    /// Fails unless they were issued to this account on this chain.
    #[wasm_bindgen(js_name = requireFor)]
    pub fn require_for(
        &self,
        ledger: &Ledger,
        #[wasm_bindgen(unchecked_param_type = "Address")] address: JsValue,
    ) -> Result<()> {
        let Address(holder) = argument("address", "an address", address)?;
        Ok(self.ensure_usable(ledger.chain.id(), &holder)?)
    }

    /// Overwrites the secrets. The keys are of no use afterwards.
    pub fn wipe(&self) {
        (*lock(&self.0.file), *lock(&self.0.opener)) = (None, Opener::new(Vec::new()));
    }

    #[wasm_bindgen(skip_typescript)]
    pub fn share(&self) -> Self {
        self.clone()
    }
}

impl AttributeKeys {
    fn ensure_usable(&self, chain: ChainId, holder: &AccountId) -> Result<(), KeyError> {
        match <[u8; 32]>::try_from(&self.0.holder[..]).map(AccountId::from) {
            _ if lock(&self.0.file).is_none() => Err(KeyError::Wiped),
            _ if self.0.chain != chain => Err(KeyError::ForeignKey("on another chain".into())),
            Ok(own) if own == *holder => Ok(()),
            Ok(other) => Err(KeyError::ForeignKey(format!("to {other}"))),
            Err(_) => Err(KeyError::ForeignKey("to another account".into())),
        }
    }
}

impl From<KeyFile> for AttributeKeys {
    fn from(file: KeyFile) -> Self {
        Self(Arc::new(Loaded {
            chain: file.chain(),
            holder: file.holder().into(),
            epochs: file.epochs().into_iter().collect(),
            credentials: file.credentials().unwrap_or_default(),
            is_read_only: file.editing().is_none(),
            opener: Arc::new(Opener::new(vec![file.clone()]).into()),
            file: Some(file).into(),
        }))
    }
}

impl Keys {
    pub fn new(ledger: &Ledger) -> Self {
        Self::of(ledger.accounts.clone())
    }

    pub fn of(accounts: Accounts) -> Self {
        Self { loaded: Arc::default(), accounts }
    }

    /// Takes these in place of the earlier ones. Any may be undefined.
    pub fn load(&self, keys: impl IntoIterator<Item = JsValue>) -> Result<()> {
        let mut loaded = Vec::new();
        for keys in keys {
            loaded.extend(argument::<Option<Shared<AttributeKeys>>>("keys", "AttributeKeys", keys)?.map(|it| it.0));
        }
        *lock(&self.loaded) = loaded;
        Ok(())
    }

    /// A hash that takes the first key to make.
    pub fn fingerprint(&self) -> Option<[u8; 32]> {
        Some(sp_crypto_hashing::blake2_256(
            lock(&lock(&self.loaded).first()?.0.file).as_ref()?.to_text().as_bytes(),
        ))
    }

    fn usable(&self, chain: ChainId, holder: &AccountId) -> Result<Vec<AttributeKeys>, KeyError> {
        let loaded = lock(&self.loaded).clone();
        loaded.iter().try_for_each(|keys| keys.ensure_usable(chain, holder)).map(|()| loaded)
    }
}

#[async_trait]
impl Keystore for Keys {
    fn keyring(&self, chain: ChainId, holder: &AccountId) -> cdedit_client::Result<Keyring> {
        let keys = lock(&self.loaded).first().cloned().ok_or(KeyError::NoKey(*holder))?;
        keys.ensure_usable(chain, holder)?;
        let keyring = lock(&keys.0.file).as_ref().and_then(KeyFile::editing).cloned();
        Ok(keyring.ok_or(KeyError::ReadOnlyKey(*holder))?)
    }

    fn openers(&self, chain: ChainId, holder: &AccountId) -> cdedit_client::Result<Vec<SharedOpener>> {
        Ok(self.usable(chain, holder)?.iter().map(|keys| keys.0.opener.clone()).collect())
    }

    fn epochs(&self, chain: ChainId, holder: &AccountId) -> cdedit_client::Result<Vec<u32>> {
        Ok(self.usable(chain, holder)?.iter().flat_map(|keys| keys.0.epochs.clone()).collect())
    }

    async fn account_at(&self, id: &AccountId, _: &Chain) -> cdedit_client::Result<Account> {
        Ok(self.accounts.find(id).ok_or(KeyError::NoAccountSecret(id.to_string()))?)
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("a panic ends the module")
}
