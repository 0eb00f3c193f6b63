//! Where the client gets attribute keys, and the accounts that it finishes work for.

use crate::{Account, AccountId, Chain, Result};
use async_trait::async_trait;
use cdedit_primitives::{envelope::Opener, keyring::Keyring, pch::ChainId};
use std::sync::{Arc, Mutex};

/// Reading keys, with the capsules that they have decrypted.
pub type SharedOpener = Arc<Mutex<Opener>>;

/// A home, or the keys that a page has loaded. It is asked only when a key is needed, so it may prompt its user.
#[async_trait]
pub trait Keystore: Send + Sync {
    /// The keys with which `holder` edits.
    fn keyring(&self, chain: ChainId, holder: &AccountId) -> Result<Keyring>;

    /// The keys with which `holder` reads. None if there are none.
    fn openers(&self, chain: ChainId, holder: &AccountId) -> Result<Vec<SharedOpener>>;

    /// The epochs that any of those covers.
    fn epochs(&self, chain: ChainId, holder: &AccountId) -> Result<Vec<u32>>;

    /// The account at this address, if it can sign here.
    async fn account_at(&self, id: &AccountId, chain: &Chain) -> Result<Account>;

    /// Keys that newer ones have replaced, newest first. They may cover an epoch whose secret the CA has since lost.
    fn archived_keyrings(&self, _chain: ChainId, _holder: &AccountId) -> Vec<Keyring> {
        Vec::new()
    }

    /// The same for reading.
    fn archived_openers(&self, _chain: ChainId, _holder: &AccountId) -> Vec<SharedOpener> {
        Vec::new()
    }

    /// False if `holder` surely could not read back a private record of this epoch. It never prompts.
    fn may_read_own_records(&self, _chain: ChainId, _holder: &AccountId, _epoch: u32) -> bool {
        true
    }
}
