use crate::*;
use cdedit_primitives::ledger::Fact;
use codec::Encode;
use frame_support::traits::{GetStorageVersion, StorageVersion};
use sp_api::RuntimeApiInfo;
use sp_consensus_aura::AURA_ENGINE_ID;
use sp_core::H256;
use sp_keyring::{Ed25519Keyring, Sr25519Keyring};
use sp_runtime::{BuildStorage, Digest, DigestItem, traits::Header as _};

#[test]
fn an_upgrade_migrates_every_storage_version_and_then_logs_the_runtime() {
    for version in 1..=4 {
        sp_io::TestExternalities::from(RuntimeGenesisConfig::default().build_storage().unwrap()).execute_with(
            || {
                StorageVersion::new(version).put::<Cdedit>();
                StorageVersion::new(1).put::<Validators>();
                let logged = Cdedit::authority_head().length;
                Executive::execute_on_runtime_upgrade();

                assert_eq!(Cdedit::on_chain_storage_version(), Cdedit::in_code_storage_version());
                assert_eq!(Validators::on_chain_storage_version(), Validators::in_code_storage_version());
                let last = Cdedit::authority_log(logged, u32::MAX).pop().unwrap().fact::<AccountId>();
                assert!(
                    matches!(last, Some(Fact::Runtime { spec_version, .. }) if spec_version == VERSION.spec_version)
                );
            },
        );
    }
}

#[test]
fn an_idle_chain_keeps_the_size_of_its_state_once_it_has_all_recent_block_hashes() {
    let (alice, mut genesis) = (Sr25519Keyring::Alice, RuntimeGenesisConfig::default());
    let keys = SessionKeys { aura: alice.public().into(), grandpa: Ed25519Keyring::Alice.public().into() };
    genesis.balances.balances = vec![(alice.into(), UNIT)];
    genesis.validators.validators = vec![alice.into()].try_into().unwrap();
    genesis.session.keys = vec![(alice.into(), alice.into(), keys)];
    let mut chain = sp_io::TestExternalities::from(genesis.build_storage().unwrap());
    chain.execute_with(|| {
        (0..4096).for_each(|height| frame_system::BlockHash::<Runtime>::insert(height, H256::zero()));
        System::set_block_number(4096);
    });
    let mut bytes_after = |blocks| {
        for _ in 0..blocks {
            chain.commit_all().unwrap();
            chain.execute_with(make_empty_block);
        }
        chain.execute_with(|| {
            let keys = std::iter::successors(sp_io::storage::next_key(&[]), |key| sp_io::storage::next_key(key));
            keys.map(|key| key.len() + sp_io::storage::get(&key).unwrap().len()).sum::<usize>()
        })
    };
    assert_eq!(bytes_after(100), bytes_after(200));
}

fn make_empty_block() {
    let height = System::block_number() + 1;
    let digest = Digest { logs: vec![DigestItem::PreRuntime(AURA_ENGINE_ID, u64::from(height).encode())] };
    Executive::initialize_block(&Header::new(height, H256::zero(), H256::zero(), H256::zero(), digest));
    let time = pallet_timestamp::Call::set { now: u64::from(height) * BLOCK_TIME };
    Executive::apply_extrinsic(UncheckedExtrinsic::new_bare(time.into())).unwrap().unwrap();
    Executive::finalize_block();
}

/// Nodes and clients decide by these numbers what they may ask.
#[test]
fn the_runtime_announces_the_versions_of_its_apis() {
    let ledger = <dyn pallet_cdedit::api::CdeditApi<Block, AccountId>>::ID;
    let nodes = <dyn pallet_nodes::NodesApi<Block>>::ID;
    assert_eq!([ledger, nodes].map(|id| VERSION.api_version(&id)), [Some(8), Some(1)]);
}
