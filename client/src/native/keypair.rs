//! Accounts whose sr25519 secret this process has.

use crate::{Account, AccountId, Error, HomeError, Result, Signer, Transaction};
use async_trait::async_trait;
use codec::{Compact, Encode};
use rand::{RngCore, rngs::OsRng};
use sp_crypto_hashing::blake2_256;
use subxt_signer::{DeriveJunction, ExposeSecret, SecretUri, bip39::Mnemonic, sr25519::Keypair};
use zeroize::Zeroizing;

/// The first byte of a signed extrinsic of version 4.
const SIGNED: u8 = 0x84;
/// `MultiAddress::Id` and `MultiSignature::Sr25519`.
const BY_ID: u8 = 0;
const SR25519: u8 = 1;
/// A longer payload is hashed before it is signed.
const MAX_PAYLOAD_BYTES: usize = 256;

impl Account {
    /// The account behind a recovery phrase, a `0x` seed or a URI such as `phrase//path`.
    pub fn from_secret(secret: &str) -> Result<Self> {
        // The cause is dropped, since it may quote the secret.
        let uri: SecretUri = secret.trim().parse().map_err(|_| HomeError::BadAccountSecret)?;
        // The parser takes an empty text for the development phrase.
        if secret.trim().is_empty() || uri.phrase.expose_secret().is_empty() {
            return Err(HomeError::BadAccountSecret.into());
        }
        Keypair::from_uri(&uri).map(Self::new).map_err(|_| Error::Home(HomeError::BadAccountSecret))
    }

    /// A fresh recovery phrase of 24 words.
    pub fn generate_secret() -> Zeroizing<String> {
        let mut entropy = Zeroizing::new([0; 32]);
        OsRng.fill_bytes(&mut *entropy);
        Zeroizing::new(Mnemonic::from_entropy(&*entropy).expect("BIP-39 takes 256 bits").to_string())
    }
}

#[async_trait]
impl Signer for Keypair {
    fn id(&self) -> AccountId {
        self.public_key().0.into()
    }

    async fn sign_transaction(&self, transaction: &Transaction) -> Result<Vec<u8>, String> {
        let (sent, implied) = extensions(transaction);
        let payload = [&transaction.call[..], &sent, &implied].concat();
        let signature =
            if payload.len() > MAX_PAYLOAD_BYTES { self.sign(&blake2_256(&payload)) } else { self.sign(&payload) };
        Ok([(SIGNED, BY_ID, self.id(), SR25519, signature.0).encode(), sent, transaction.call.clone()]
            .concat()
            .encode())
    }

    async fn sign_message(&self, message: &[u8]) -> Result<Vec<u8>, String> {
        Ok(self.sign(message).0.into())
    }

    fn derive_secret(&self, purpose: &str) -> [u8; 32] {
        self.derive([DeriveJunction::hard(purpose)]).public_key().0
    }
}

/// What the runtime's transaction extensions carry, and what the signature covers of them beyond that.
fn extensions(transaction: &Transaction) -> (Vec<u8>, Vec<u8>) {
    let Transaction { nonce, birth, chain, runtime, .. } = transaction;
    // `Era::Mortal` has the logarithm of its period, less one, in four bits, and its phase in the rest.
    let era = (Transaction::LIFE.ilog2() - 1) as u16 | ((birth.height % Transaction::LIFE) as u16) << 4;
    let extension = |name: &String| match name.as_str() {
        "CheckSpecVersion" => (Vec::new(), runtime.spec_version.encode()),
        "CheckTxVersion" => (Vec::new(), runtime.transaction_version.encode()),
        "CheckGenesis" => (Vec::new(), chain.encode()),
        "CheckMortality" => (era.encode(), birth.hash.encode()),
        "CheckNonce" => (Compact(*nonce).encode(), Vec::new()),
        // No tip, and no hash of the metadata.
        "ChargeTransactionPayment" => (vec![0], Vec::new()),
        "CheckMetadataHash" => (vec![0], vec![0]),
        _ => Default::default(),
    };
    let (sent, implied): (Vec<_>, Vec<_>) = transaction.extensions.iter().map(extension).unzip();
    (sent.concat(), implied.concat())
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
            assert!(matches!(Account::from_secret(text), Err(Error::Home(HomeError::BadAccountSecret))), "{text}");
        }
    }
}
