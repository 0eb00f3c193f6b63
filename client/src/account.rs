//! Accounts, and what signs for them.

use crate::chain::{Head, RuntimeVersion};
use async_trait::async_trait;
use cdedit_primitives::{ledger::Height, pch::ChainId};
use std::{fmt, sync::Arc};

/// An account's address. It prints as SS58.
pub type AccountId = subxt_utils_accountid32::AccountId32;

/// Reads an address in SS58, or as `0x` and 64 hex digits.
pub fn parse_address(text: &str) -> Option<AccountId> {
    match text.trim().strip_prefix("0x") {
        Some(digits) => <[u8; 32]>::try_from(hex::decode(digits).ok()?).ok().map(AccountId::from),
        // The base-58 decoder panics on some longer texts.
        None if text.trim().len() <= 64 => text.trim().parse().ok(),
        None => None,
    }
}

/// What holds an account's secret: this process, or a wallet. An error says why nothing was signed.
#[async_trait]
pub trait Signer: Send + Sync {
    /// The account.
    fn id(&self) -> AccountId;

    /// The signed extrinsic, as a block has it.
    async fn sign_transaction(&self, transaction: &Transaction) -> Result<Vec<u8>, String>;

    /// The signature of a pass.
    async fn sign_message(&self, message: &[u8]) -> Result<Vec<u8>, String>;

    /// Bytes that nobody else can work out, and that are the same each time. They key the hashes that the client stores.
    fn derive_secret(&self, purpose: &str) -> [u8; 32];
}

/// All that goes into a signed extrinsic.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transaction {
    /// The call, as the runtime encodes it.
    pub call: Vec<u8>,
    /// The account's nonce.
    pub nonce: u64,
    /// The block from which it is valid.
    pub birth: Head,
    /// The genesis hash.
    pub chain: ChainId,
    /// The runtime that it is for.
    pub runtime: RuntimeVersion,
    /// The names of that runtime's transaction extensions, in order.
    pub extensions: Vec<String>,
}

impl Transaction {
    /// For how many blocks after its birth a transaction is valid.
    pub const LIFE: Height = 256;
}

/// An account that can sign.
#[derive(Clone)]
pub struct Account(pub(crate) Arc<dyn Signer>);

impl Account {
    /// The account for which `signer` signs.
    pub fn new(signer: impl Signer + 'static) -> Self {
        Self(Arc::new(signer))
    }

    /// The account's address.
    pub fn id(&self) -> AccountId {
        self.0.id()
    }
}

impl From<Arc<dyn Signer>> for Account {
    fn from(signer: Arc<dyn Signer>) -> Self {
        Self(signer)
    }
}

impl fmt::Debug for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Account({})", self.id())
    }
}
