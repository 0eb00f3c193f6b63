//! Keys every hash that an import leaves in the home, so that only the account can test a guess against one.

use super::canonical::canonical;
use crate::{Account, Home, outbox::Intent};
use cdedit_primitives::pch::ChainId;
use codec::Encode;
use std::path::{Path, PathBuf};

/// What a row is known by.
pub(super) type RowHash = [u8; 16];

/// An account's secret for its imports to one chain.
#[derive(Clone, Copy)]
pub(super) struct Secret(Intent);

/// Where a home keeps all that is about imports.
pub(super) fn directory(home: &Home) -> PathBuf {
    home.path().join("imports")
}

/// The first half of a hash.
pub(super) fn half(hash: Intent) -> [u8; 16] {
    let bytes = hash.encode();
    std::array::from_fn(|nth| bytes[nth])
}

impl Secret {
    pub fn new(account: &Account, chain: ChainId) -> Self {
        Self(Intent::default().and(&account.0.derive_secret("cdedit-import")).and(&chain.0))
    }

    /// The same for all ways to write one row. A text that is no JSON object is no row.
    pub fn row(&self, json: &str) -> Option<RowHash> {
        canonical(json).map(|row| self.hash("row", &row))
    }

    /// For a row that [`Self::row`] cannot parse.
    pub fn unparsed_row(&self, json: &str) -> RowHash {
        self.hash("unparsed row", json.as_bytes())
    }

    /// The file that has the hashes of the rows.
    pub fn rows_path(&self, home: &Home) -> PathBuf {
        directory(home).join(self.name("rows", "")).with_extension("rows")
    }

    /// The journal of the import that has this unkeyed name.
    pub fn journal_path(&self, home: &Home, import: &str) -> PathBuf {
        directory(home).join(self.name("journal", import)).with_extension("journal")
    }

    /// What stands for a file's path, which may name a person.
    pub fn source(&self, path: &Path) -> String {
        self.name("source", &path.to_string_lossy())
    }

    fn name(&self, purpose: &str, text: &str) -> String {
        hex::encode(self.hash(purpose, text.as_bytes()))
    }

    fn hash(&self, purpose: &str, bytes: &[u8]) -> [u8; 16] {
        half(self.0.and(purpose.as_bytes()).and(bytes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hash_is_frozen_and_takes_the_account_and_the_chain() {
        let hash = |who, chain| {
            let secret = Secret::new(&Account::from_secret(who).unwrap(), ChainId([chain; 32]));
            hex::encode(secret.row(r#"{"name":"Zoë","visits":[1,{"paid":true}]}"#).unwrap())
        };
        assert_eq!(hash("//Bob", 1), "67e228af8856c489c884f1abca7b28a7");
        assert!(hash("//Bob", 1) != hash("//Eve", 1) && hash("//Bob", 1) != hash("//Bob", 2));
    }
}
