//! Makes a validator's keys with no running node, and so with no unsafe RPC method.

use crate::chain_spec;
use cdedit_runtime::AccountId;
use sc_keystore::LocalKeystore;
use sc_service::BasePath;
use sp_core::{
    crypto::key_types::{AURA, GRANDPA},
    proof_of_possession::statement_of_ownership,
};
use sp_keystore::Keystore;
use std::{fs::DirBuilder, os::unix::fs::DirBuilderExt, path::PathBuf};

/// Make a validator's session keys, and print their public halves for `new-chain`.
///
/// The secrets go into the keystore under the base path. If it has keys already, they are printed.
#[derive(Debug, clap::Args)]
pub struct SessionKeys {
    /// The base path that the validator will run with.
    #[arg(long, short = 'd', value_name = "PATH")]
    base_path: PathBuf,

    /// The chain's id.
    #[arg(long, value_parser = chain_spec::parse_id)]
    id: String,

    /// The account of a validator that joins a running chain. Prints the arguments for its `cdedit validator set-keys`.
    #[arg(long, value_name = "ADDRESS", value_parser = parse_owner)]
    owner: Option<AccountId>,
}

impl SessionKeys {
    pub fn run(&self) -> sc_cli::Result<()> {
        let path = BasePath::new(&self.base_path).config_dir(&self.id).join("keystore");
        DirBuilder::new()
            .recursive(true)
            .mode(0o700)
            .create(&path)
            .map_err(|error| format!("cannot create the keystore {}: {error}", path.display()))?;
        let keystore = LocalKeystore::open(&path, None)?;
        let aura = only_key(keystore.sr25519_public_keys(AURA), || keystore.sr25519_generate_new(AURA, None))?;
        let grandpa =
            only_key(keystore.ed25519_public_keys(GRANDPA), || keystore.ed25519_generate_new(GRANDPA, None))?;
        let keys = format!("0x{}{}", hex::encode(aura), hex::encode(grandpa));
        let Some(owner) = &self.owner else {
            println!("{keys}");
            return Ok(());
        };
        let statement = statement_of_ownership(owner.as_ref());
        let signatures =
            (keystore.sr25519_sign(AURA, &aura, &statement), keystore.ed25519_sign(GRANDPA, &grandpa, &statement));
        let (Ok(Some(first)), Ok(Some(second))) = signatures else {
            return Err(
                format!("the keys in {} do not sign: check that this user can read them", path.display()).into()
            );
        };
        println!("--keys {keys} --proof 0x{}{}", hex::encode(first), hex::encode(second));
        Ok(())
    }
}

fn parse_owner(text: &str) -> Result<AccountId, &'static str> {
    text.trim().parse().map_err(|_| "expected an address, as `cdedit account list` prints it")
}

/// The one key that the keystore has, or a new one if it has none.
fn only_key<K: Copy>(keys: Vec<K>, generate: impl FnOnce() -> Result<K, sp_keystore::Error>) -> Result<K, String> {
    match keys[..] {
        [] => generate().map_err(|error| format!("cannot write to the keystore: {error}")),
        [key] => Ok(key),
        _ => Err("this keystore has several sets of session keys: use a new base path".into()),
    }
}
