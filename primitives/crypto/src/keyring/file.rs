//! A key file: a block of attribute keys, a block of reading keys, or both.

use super::{
    armor::Armor,
    editing::{self, Keyring},
    reading_key::ReadingKey,
};
use crate::{
    fame::{Holder, SecretKey},
    pch::{self, ChainId, MasterSecret},
    policy::{Attributes, Credentials},
    secret::{Format, FormatError},
};
use alloc::{string::String, vec::Vec};
use codec::Encode;
use rand_core::{CryptoRng, RngCore};
use zeroize::Zeroizing;

const ARMOR: Armor = Armor {
    format: Format { magic: b"CDEDITrk", kind: "key file" },
    begin: "-----BEGIN CDEDIT READING KEYS-----\n",
    end: "-----END CDEDIT READING KEYS-----\n",
};

/// What the CA grants with a key file. Either kind reads its holder's own records.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Grant {
    /// To edit and to read by these credentials.
    Full(Credentials),
    /// To read by these attributes, and to edit nothing.
    ReadOnly(Attributes),
}

/// All that one file gives one member on one chain.
#[derive(Clone, Debug)]
pub struct KeyFile {
    chain: ChainId,
    holder: Vec<u8>,
    editing: Option<Keyring>,
    /// The reading keys, by ascending epoch. Beside attribute keys they have only the account's part. An older file
    /// has none.
    reading: Vec<ReadingKey>,
}

impl KeyFile {
    /// Keys for `holder`, in the epoch of each secret.
    pub fn issue(
        chain: ChainId,
        holder: &impl Encode,
        secrets: &[MasterSecret],
        grant: &Grant,
        rng: &mut (impl RngCore + CryptoRng),
    ) -> Result<Self, pch::Error> {
        let holder = holder.encode();
        let (editing, attributes) = match grant {
            Grant::Full(credentials) => {
                let keys = secrets.iter().map(|secret| pch::key_gen(secret, credentials, rng));
                let keys = keys.collect::<Result<Vec<_>, _>>()?;
                (Some(Keyring::new(chain, holder.clone(), keys)), Attributes::default())
            }
            Grant::ReadOnly(attributes) => (None, attributes.clone()),
        };
        let reading = secrets.iter().map(|secret| ReadingKey::generate(secret, &holder, attributes.clone(), rng));
        let mut reading = reading.collect::<Result<Vec<_>, _>>()?;
        reading.sort_by_key(ReadingKey::epoch);
        reading.dedup_by_key(|key| key.epoch());
        Ok(Self { chain, holder, editing, reading })
    }

    /// The chain whose CA issued the keys.
    pub fn chain(&self) -> ChainId {
        self.chain
    }

    /// The SCALE-encoded account to which they were issued.
    pub fn holder(&self) -> &[u8] {
        &self.holder
    }

    /// The keys that edit. `None` in a read-only file.
    pub fn editing(&self) -> Option<&Keyring> {
        self.editing.as_ref()
    }

    /// Whether it opens the private records that its holder owns, whatever their readers.
    pub fn reads_own_records(&self) -> bool {
        !self.reading.is_empty()
    }

    /// The epochs that it covers, in order.
    pub fn epochs(&self) -> Vec<u32> {
        match &self.editing {
            Some(keyring) => keyring.keys().iter().map(pch::AttributeKey::epoch).collect(),
            None => self.reading.iter().map(ReadingKey::epoch).collect(),
        }
    }

    /// The attributes and identity of its latest key.
    pub fn credentials(&self) -> Option<Credentials> {
        let read_only = |key: &ReadingKey| Credentials { attributes: key.attributes().clone(), identity: None };
        self.editing.as_ref().map_or_else(|| self.reading.last().map(read_only), |keys| keys.credentials().cloned())
    }

    /// The file's text: the block of attribute keys if there is one, and then the block of reading keys.
    pub fn to_text(&self) -> Zeroizing<String> {
        let reading =
            self.reads_own_records().then(|| ARMOR.format.write(&(self.chain, &self.holder, &self.reading)));
        let blocks = [self.editing.as_ref().map(Keyring::to_text), reading.map(|bytes| ARMOR.wrap(&bytes))];
        let blocks = blocks.each_ref().map(|block| block.as_ref().map_or("", |text| text.as_str()));
        Zeroizing::new(blocks.concat())
    }

    /// Reads a key file of either kind, as leniently as [`Keyring::from_text`].
    pub fn from_text(file: &[u8]) -> Result<Self, FormatError> {
        let editing = optional_block(Keyring::from_text(file))?;
        let reading =
            optional_block(ARMOR.unwrap(file, |bytes| ARMOR.format.read::<(ChainId, Vec<u8>, Vec<_>)>(bytes)))?;
        let (chain, holder, reading): (_, _, Vec<ReadingKey>) = match (reading, &editing) {
            (Some(block), _) => block,
            (None, Some(keyring)) => (keyring.chain(), keyring.holder().into(), Vec::new()),
            (None, None) => return Err(FormatError::WrongKind { expected: ARMOR.format.kind }),
        };
        let is_whole = reading.is_sorted_by(|earlier, later| earlier.epoch() < later.epoch())
            && reading.iter().map(|key| key.held_by(&holder)).all(|(key, holder)| key.fits(holder))
            && editing.as_ref().is_none_or(|keyring| (keyring.chain(), keyring.holder()) == (chain, &holder))
            // A block whose first line is spoilt must not pass for one that was never there.
            && (editing.is_some(), !reading.is_empty()) == (editing::ARMOR.ends_in(file), ARMOR.ends_in(file));
        is_whole.then_some(Self { chain, holder, editing, reading }).ok_or(ARMOR.format.damaged())
    }

    /// Its FAME keys for one epoch.
    pub(crate) fn keys_for(&self, epoch: u32) -> impl Iterator<Item = (&SecretKey, Holder<'_>)> {
        let editing = self.editing.as_ref().and_then(|keyring| keyring.key(epoch)).map(pch::AttributeKey::held);
        let reading = self.reading.iter().find(|key| key.epoch() == epoch).map(|key| key.held_by(&self.holder));
        reading.into_iter().chain(editing)
    }
}

fn optional_block<T>(block: Result<T, FormatError>) -> Result<Option<T>, FormatError> {
    match block {
        Err(FormatError::WrongKind { .. }) => Ok(None),
        other => other.map(Some),
    }
}
