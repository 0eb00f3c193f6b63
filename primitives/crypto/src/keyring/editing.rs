//! The block of a key file that holds the keys that edit.

use super::armor::Armor;
use crate::{
    pch::{AttributeKey, ChainId},
    policy::Credentials,
    secret::{Format, FormatError},
};
use alloc::{string::String, vec::Vec};
use zeroize::Zeroizing;

const FORMAT: Format = Format { magic: b"CDEDITkr", kind: "key file" };
pub(super) const ARMOR: Armor = Armor {
    format: FORMAT,
    begin: "-----BEGIN CDEDIT ATTRIBUTE KEYS-----\n",
    end: "-----END CDEDIT ATTRIBUTE KEYS-----\n",
};

/// One modifier's attribute keys on one chain, at most one for each epoch.
#[derive(Clone, Debug)]
pub struct Keyring {
    chain: ChainId,
    holder: Vec<u8>,
    keys: Vec<AttributeKey>,
}

impl Keyring {
    /// The keys of `holder`, a SCALE-encoded account. Of two keys for one epoch the later is kept.
    pub fn new(chain: ChainId, holder: impl Into<Vec<u8>>, keys: impl IntoIterator<Item = AttributeKey>) -> Self {
        let mut keyring = Self { chain, holder: holder.into(), keys: Vec::new() };
        keys.into_iter().for_each(|key| drop(keyring.insert(key)));
        keyring
    }

    /// Adds a key, and returns the one that it replaces.
    pub fn insert(&mut self, key: AttributeKey) -> Option<AttributeKey> {
        match self.keys.binary_search_by_key(&key.epoch(), AttributeKey::epoch) {
            Ok(index) => Some(core::mem::replace(&mut self.keys[index], key)),
            Err(index) => {
                self.keys.insert(index, key);
                None
            }
        }
    }

    /// The chain whose CA issued the keys.
    pub fn chain(&self) -> ChainId {
        self.chain
    }

    /// The SCALE-encoded account to which they were issued.
    pub fn holder(&self) -> &[u8] {
        &self.holder
    }

    /// The keys, by ascending epoch.
    pub fn keys(&self) -> &[AttributeKey] {
        &self.keys
    }

    /// The key for records of `epoch`.
    pub fn key(&self, epoch: u32) -> Option<&AttributeKey> {
        self.keys.iter().find(|key| key.epoch() == epoch)
    }

    /// The attributes and identity of the latest key.
    pub fn credentials(&self) -> Option<&Credentials> {
        self.keys.last().map(AttributeKey::credentials)
    }

    /// The binary form: the chain, the holder and a list of [`AttributeKey::to_bytes`], in the
    /// [container](crate::secret) under the magic `CDEDITkr`.
    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        let keys: Vec<_> = self.keys.iter().map(AttributeKey::to_bytes).collect();
        FORMAT.write(&(self.chain, &self.holder, keys.iter().map(|key| key.as_slice()).collect::<Vec<_>>()))
    }

    /// Reads what [`Self::to_bytes`] wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FormatError> {
        let (chain, holder, keys): (ChainId, Vec<u8>, Vec<Vec<u8>>) = FORMAT.read(bytes)?;
        let keys = Zeroizing::new(keys);
        let keys = keys.iter().map(|key| AttributeKey::from_bytes(key)).collect::<Result<Vec<_>, _>>()?;
        let ascending = keys.is_sorted_by(|earlier, later| earlier.epoch() < later.epoch());
        ascending.then_some(Self { chain, holder, keys }).ok_or(FORMAT.damaged())
    }

    /// The file's text: the binary form in base64, between a `BEGIN` and an `END` line.
    pub fn to_text(&self) -> Zeroizing<String> {
        ARMOR.wrap(&self.to_bytes())
    }

    /// Reads a key file, whatever an editor or a mail program did to its encoding, line ends, wrapping,
    /// spaces and dashes. Text around it and `>` quoting are ignored. Any other change is an error.
    pub fn from_text(file: &[u8]) -> Result<Self, FormatError> {
        ARMOR.unwrap(file, Self::from_bytes)
    }
}
