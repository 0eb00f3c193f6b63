use crate::*;
use cdedit_primitives::ledger::Fact;
use frame_support::traits::{GetStorageVersion, StorageVersion};
use sp_api::RuntimeApiInfo;
use sp_runtime::BuildStorage;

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

/// Nodes and clients decide by these numbers what they may ask.
#[test]
fn the_runtime_announces_the_versions_of_its_apis() {
    let ledger = <dyn pallet_cdedit::api::CdeditApi<Block, AccountId>>::ID;
    let nodes = <dyn pallet_nodes::NodesApi<Block>>::ID;
    assert_eq!([ledger, nodes].map(|id| VERSION.api_version(&id)), [Some(8), Some(1)]);
}
