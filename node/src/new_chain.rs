//! Makes a consortium's chain spec from public keys alone.

use crate::chain_spec::{self, Genesis};
use cdedit_runtime::{
    AccountId,
    genesis::{Validator, consortium},
};
use sc_network::config::MultiaddrWithPeerId;
use sc_service::ChainType;
use sp_core::{ed25519, sr25519};
use sp_keyring::{Ed25519Keyring, Sr25519Keyring};
use std::{collections::HashSet, fs::File, io::Write, path::PathBuf};

/// Write the chain spec of a new chain, from its validators' public keys and its CA's account.
#[derive(Debug, clap::Args)]
pub struct NewChain {
    /// The chain's id, which names its folder under each node's base path.
    #[arg(long, value_parser = chain_spec::parse_id)]
    id: String,

    /// The chain's name, as wallets show it [default: the id].
    #[arg(long)]
    name: Option<String>,

    /// The CA's account.
    #[arg(long, value_name = "ADDRESS", value_parser = parse_account)]
    ca: AccountId,

    /// A validator's account, and what `cdedit-node session-keys` printed for it. Give one for each.
    #[arg(long = "validator", value_name = "ADDRESS:KEYS", required = true, value_parser = parse_founder)]
    validators: Vec<Founder>,

    /// A node that every node dials when it starts. May be repeated.
    #[arg(long = "bootnode", value_name = "MULTIADDR")]
    bootnodes: Vec<MultiaddrWithPeerId>,

    /// The file to write, which must not exist.
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

#[derive(Clone, Debug)]
struct Founder {
    account: AccountId,
    aura: [u8; 32],
    grandpa: [u8; 32],
}

impl NewChain {
    pub fn run(&self) -> sc_cli::Result<()> {
        self.check_distinct()?;
        let validators: Vec<_> = self.validators.iter().map(Founder::validator).collect();
        let genesis = Genesis::Patch(consortium(&validators, self.ca.clone()));
        let mut spec = chain_spec::new(self.name.as_ref().unwrap_or(&self.id), &self.id, ChainType::Live, genesis)?;
        for node in &self.bootnodes {
            spec.add_boot_node(node.clone());
        }
        // Raw, so that the genesis hash does not depend on the release that reads the file.
        let json = spec.as_json(true)?;
        File::create_new(&self.out)
            .and_then(|mut file| file.write_all(json.as_bytes()))
            .map_err(|error| format!("cannot write {}: {error}; choose another --out", self.out.display()))?;
        eprintln!("Wrote {}. Give that same file to every node, as --chain.", self.out.display());
        Ok(())
    }

    fn check_distinct(&self) -> Result<(), String> {
        let mut seen = HashSet::new();
        for Founder { account, aura, grandpa } in &self.validators {
            if ![("account", account.as_ref()), ("aura", aura), ("grandpa", grandpa)]
                .iter()
                .all(|key| seen.insert(*key))
            {
                return Err(format!("validator {account} repeats another's account or keys: each needs its own"));
            }
        }
        Ok(())
    }
}

impl Founder {
    fn validator(&self) -> Validator {
        Validator {
            account: self.account.clone(),
            aura: sr25519::Public::from_raw(self.aura).into(),
            grandpa: ed25519::Public::from_raw(self.grandpa).into(),
        }
    }
}

fn parse_account(text: &str) -> Result<AccountId, String> {
    let account: AccountId =
        text.trim().parse().map_err(|_| "expected an address, as `cdedit account list` prints it")?;
    refuse_development_key(account.as_ref())?;
    Ok(account)
}

fn parse_founder(text: &str) -> Result<Founder, String> {
    let (account, keys) = text.split_once(':').ok_or("expected an address, a colon, and the session keys")?;
    let mut halves = [[0; 32]; 2];
    hex::decode_to_slice(keys.trim().trim_start_matches("0x"), halves.as_flattened_mut())
        .map_err(|_| "expected 128 hex digits after the colon, as `cdedit-node session-keys` prints them")?;
    halves.iter().try_for_each(refuse_development_key)?;
    let [aura, grandpa] = halves;
    Ok(Founder { account: parse_account(account)?, aura, grandpa })
}

fn refuse_development_key(key: &[u8; 32]) -> Result<(), String> {
    if Sr25519Keyring::from_raw_public(*key).is_some() || Ed25519Keyring::from_raw_public(*key).is_some() {
        return Err("that is a development key, whose secret everybody knows: make a new one".into());
    }
    Ok(())
}
