//! The file in which a modifier receives their attribute keys.

use crate::{
    pch::{AttributeKey, ChainId},
    policy::Credentials,
    secret::{Format, FormatError},
};
use alloc::{string::String, vec::Vec};
use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};
use zeroize::Zeroizing;

const FORMAT: Format = Format { magic: b"CDEDITkr", kind: "key file" };
const BEGIN: &str = "-----BEGIN CDEDIT ATTRIBUTE KEYS-----\n";
const END: &str = "-----END CDEDIT ATTRIBUTE KEYS-----\n";
const LINE_LENGTH: usize = 64;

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
    /// [envelope](crate::secret) under the magic `CDEDITkr`.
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
        let body = Zeroizing::new(STANDARD_NO_PAD.encode(self.to_bytes()));
        let mut text = Zeroizing::new(String::with_capacity(BEGIN.len() + 2 * body.len() + END.len()));
        text.push_str(BEGIN);
        for line in body.as_bytes().chunks(LINE_LENGTH) {
            text.extend(line.iter().copied().map(char::from).chain(['\n']));
        }
        text.push_str(END);
        text
    }

    /// Reads a key file, whatever an editor or a mail program did to its encoding, line ends, wrapping,
    /// spaces and dashes. Text around it and `>` quoting are ignored. Any other change is an error.
    pub fn from_text(file: &[u8]) -> Result<Self, FormatError> {
        let symbols = base64_symbols(file);
        let (_, rest) = split_at_marker(&symbols, BEGIN).ok_or(FormatError::WrongKind { expected: FORMAT.kind })?;
        let (body, _) = split_at_marker(rest, END).ok_or(FORMAT.damaged())?;
        let mut bytes = Zeroizing::new(Vec::new());
        STANDARD_NO_PAD.decode_vec(body, &mut bytes).map_err(|_| FORMAT.damaged())?;
        Self::from_bytes(&bytes).map_err(|error| match error {
            FormatError::WrongKind { .. } => FORMAT.damaged(),
            other => other,
        })
    }
}

/// The characters of base64's alphabet in a text that is UTF-16 or any superset of ASCII.
fn base64_symbols(file: &[u8]) -> Zeroizing<Vec<u8>> {
    let zeros_from = |start| file.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let is_symbol = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/".contains(byte);
    let mut symbols = Zeroizing::new(Vec::with_capacity(file.len()));
    // In UTF-16 the high byte of each ASCII character is zero.
    match (0..2).find(|&high| zeros_from(high) > file.len() / 4) {
        Some(high) => {
            let ascii = file.as_chunks::<2>().0.iter().filter(|unit| unit[high] == 0);
            symbols.extend(ascii.map(|unit| unit[1 - high]).filter(is_symbol));
        }
        None => symbols.extend(file.iter().copied().filter(is_symbol)),
    }
    symbols
}

/// What comes before and after the letters of a marker line.
fn split_at_marker<'a>(symbols: &'a [u8], marker: &str) -> Option<(&'a [u8], &'a [u8])> {
    let letters = base64_symbols(marker.as_bytes());
    let start = symbols.windows(letters.len()).position(|window| window == *letters)?;
    Some((&symbols[..start], &symbols[start + letters.len()..]))
}
