//! The first state of the development chains, and of a consortium's own.

use crate::*;
use alloc::vec;
use cdedit_primitives::{
    dev,
    ledger::{Level, Periods, Rank, Roles, Service},
};
use frame_support::{BoundedVec, build_struct_json_patch};
use serde_json::Value;
use sp_genesis_builder::{DEV_RUNTIME_PRESET, LOCAL_TESTNET_RUNTIME_PRESET, PresetId};
use sp_keyring::{Ed25519Keyring, Sr25519Keyring};

/// What the CA starts with. It funds the members.
const CA_FUNDS: Balance = 1_000_000_000 * UNIT;
/// What each other account of the first state starts with.
const FUNDS: Balance = 1_000_000 * UNIT;

/// The sr25519 account of `//TokenService`.
const DEV_SERVICE: [u8; 32] =
    sp_core::hex2array!("9e02efce3f35cf6585ca17fc55e8d35c20b4e3a00d4c4e6e9cb143e056e5f16f");
/// The sr25519 account of `//Sealer`.
const DEV_SEALER: [u8; 32] =
    sp_core::hex2array!("7e02e5e5a94aca393e498d069e77d43cd8dc678f5dfb868c4a377578567da76d");

/// A validator of the first session.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Validator {
    /// The account that manages its keys.
    pub account: AccountId,
    /// Its key for authoring blocks.
    pub aura: sp_consensus_aura::sr25519::AuthorityId,
    /// Its key for finality.
    pub grandpa: sp_consensus_grandpa::AuthorityId,
}

/// The genesis patch of a chain with no development secrets. The CA also holds the sudo key.
pub fn consortium(validators: &[Validator], ca: AccountId) -> Value {
    patch(validators, ca.clone(), pallet_cdedit::GenesisConfig { ca: Some(ca), ..Default::default() })
}

pub(crate) fn preset_names() -> Vec<PresetId> {
    vec![DEV_RUNTIME_PRESET.into(), LOCAL_TESTNET_RUNTIME_PRESET.into()]
}

pub(crate) fn preset(id: &PresetId) -> Option<Vec<u8>> {
    let validator = |sr25519: Sr25519Keyring, ed25519: Ed25519Keyring| Validator {
        account: sr25519.to_account_id(),
        aura: sr25519.public().into(),
        grandpa: ed25519.public().into(),
    };
    let alice = validator(Sr25519Keyring::Alice, Ed25519Keyring::Alice);
    let validators = match id.as_str() {
        DEV_RUNTIME_PRESET => vec![alice],
        LOCAL_TESTNET_RUNTIME_PRESET => vec![alice, validator(Sr25519Keyring::Bob, Ed25519Keyring::Bob)],
        _ => return None,
    };
    serde_json::to_vec(&patch(&validators, Sr25519Keyring::Alice.into(), development_ledger())).ok()
}

fn development_ledger() -> pallet_cdedit::GenesisConfig<Runtime> {
    use Sr25519Keyring::*;
    const TEN_MINUTES: u32 = (10 * 60 * 1_000 / BLOCK_TIME) as u32;
    let modifier = |level| Roles { modifier: Some(Rank { level, ceiling: Level::ManyBlocks }), ..Roles::default() };
    pallet_cdedit::GenesisConfig {
        ca: Some(Alice.into()),
        development: true,
        params: Some(dev::params()),
        service: Some(Service { account: DEV_SERVICE.into(), key: dev::service_key() }),
        block_policy: "supervisor".parse().ok(),
        periods: Periods {
            answer: TEN_MINUTES,
            token: TEN_MINUTES,
            challenge: TEN_MINUTES,
            request: 6 * TEN_MINUTES,
            verdict: 6 * TEN_MINUTES,
        },
        members: vec![
            (Bob.into(), Roles { owner: true, ..Roles::default() }),
            (Charlie.into(), modifier(Level::OneRecord)),
            (Dave.into(), modifier(Level::ManyRecords)),
            (Eve.into(), modifier(Level::OneBlock)),
            (Ferdie.into(), modifier(Level::ManyBlocks)),
            (DEV_SEALER.into(), Roles { sealer: true, ..Roles::default() }),
        ],
    }
}

fn patch(validators: &[Validator], ca: AccountId, ledger: pallet_cdedit::GenesisConfig<Runtime>) -> Value {
    let accounts = || validators.iter().map(|validator| validator.account.clone());
    let members =
        ledger.members.iter().map(|(who, _)| who).chain(ledger.service.iter().map(|service| &service.account));
    let mut funds: alloc::collections::BTreeMap<_, _> =
        accounts().chain(members.cloned()).map(|who| (who, FUNDS)).collect();
    funds.insert(ca.clone(), CA_FUNDS);
    let keys = validators
        .iter()
        .cloned()
        .map(|Validator { account, aura, grandpa }| (account.clone(), account, SessionKeys { aura, grandpa }));
    build_struct_json_patch!(RuntimeGenesisConfig {
        balances: pallet_balances::GenesisConfig { balances: funds.into_iter().collect() },
        validators: pallet_validators::GenesisConfig {
            validators: BoundedVec::truncate_from(accounts().collect())
        },
        session: pallet_session::GenesisConfig { keys: keys.collect() },
        sudo: pallet_sudo::GenesisConfig { key: Some(ca) },
        cdedit: ledger,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use sp_core::{Pair, sr25519};

    #[test]
    fn the_services_accounts_are_those_of_their_names() {
        let account = |name| sr25519::Pair::from_string(name, None).unwrap().public().0;
        assert_eq!((account("//TokenService"), account("//Sealer")), (DEV_SERVICE, DEV_SEALER));
    }

    #[test]
    fn a_consortium_starts_with_no_development_secret() {
        let ledger = &consortium(&[], AccountId::new([7; 32]))["cdedit"];
        assert_eq!(ledger["development"], false);
        assert!(ledger["params"].is_null() && ledger["service"].is_null());
        assert_eq!(ledger["members"], serde_json::json!([]));
    }
}
