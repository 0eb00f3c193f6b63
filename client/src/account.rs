//! Accounts that sign.

use crate::{AccountId, Error, Result};
use rand::{RngCore, rngs::OsRng};
use std::{fmt, sync::Arc};
use subxt_signer::{DeriveJunction, ExposeSecret, SecretUri, bip39::Mnemonic, sr25519::Keypair};
use zeroize::Zeroizing;

/// An sr25519 account with its secret.
#[derive(Clone)]
pub struct Account(Arc<Keypair>);

impl Account {
    /// The account behind a recovery phrase, a `0x` seed or a URI such as `phrase//path`.
    pub fn from_secret(secret: &str) -> Result<Self> {
        // The cause is dropped, since it may quote the secret.
        let uri: SecretUri = secret.trim().parse().map_err(|_| Error::BadAccountSecret)?;
        // The parser takes an empty text for the development phrase.
        if secret.trim().is_empty() || uri.phrase.expose_secret().is_empty() {
            return Err(Error::BadAccountSecret);
        }
        Keypair::from_uri(&uri).map(|keypair| Self(Arc::new(keypair))).map_err(|_| Error::BadAccountSecret)
    }

    /// A fresh recovery phrase of 24 words.
    pub fn generate_secret() -> Zeroizing<String> {
        let mut entropy = Zeroizing::new([0; 32]);
        OsRng.fill_bytes(&mut *entropy);
        Zeroizing::new(Mnemonic::from_entropy(&*entropy).expect("BIP-39 takes 256 bits").to_string())
    }

    /// The account's address.
    pub fn id(&self) -> AccountId {
        AccountId::from(self.0.public_key().0)
    }

    /// Bytes that only the holder of the secret can work out, and that are the same each time.
    pub(crate) fn derived_secret(&self, purpose: &str) -> [u8; 32] {
        self.0.derive([DeriveJunction::hard(purpose)]).public_key().0
    }

    pub(crate) fn keypair(&self) -> &Keypair {
        &self.0
    }
}

impl fmt::Debug for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Account({})", self.id())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse_address;

    const ALICE: &str = "5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY";

    #[test]
    fn addresses_read_in_both_forms() {
        let alice = Account::from_secret("//Alice\r\n").unwrap().id();
        assert_eq!(alice.to_string(), ALICE);
        assert_eq!(parse_address(ALICE), Some(alice));
        assert_eq!(parse_address(&format!("0x{}", hex::encode(alice.0))), Some(alice));
        for text in ["", "alice", "0x12", &ALICE.replace('Q', "R"), &"1".repeat(64), &"1".repeat(200), "é"] {
            assert_eq!(parse_address(text), None, "{text}");
        }
    }

    #[test]
    fn generated_phrases_make_distinct_accounts() {
        let [first, second] = [(); 2].map(|()| Account::from_secret(&Account::generate_secret()).unwrap().id());
        assert_ne!(first, second);
    }

    #[test]
    fn a_text_that_is_no_secret_makes_no_account() {
        for text in ["", " \n", "open sesame", "0x1234"] {
            assert!(Account::from_secret(text).is_err(), "{text}");
        }
    }
}
