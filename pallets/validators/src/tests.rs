use crate::{self as pallet_validators, Error, Set};
use frame_support::{assert_noop, assert_ok, derive_impl, traits::*};
use sp_runtime::{BuildStorage, DispatchError, testing::UintAuthorityId, traits::ConvertInto};

frame_support::construct_runtime! {
    pub enum Test {
        System: frame_system,
        Balances: pallet_balances,
        Validators: pallet_validators,
        Session: pallet_session,
    }
}

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
    type Block = frame_system::mocking::MockBlock<Test>;
    type AccountData = pallet_balances::AccountData<u64>;
}

#[derive_impl(pallet_balances::config_preludes::TestDefaultConfig)]
impl pallet_balances::Config for Test {
    type AccountStore = System;
}

type Sessions = pallet_session::PeriodicSessions<ConstU64<5>, ConstU64<0>>;

impl pallet_session::Config for Test {
    type RuntimeEvent = RuntimeEvent;
    type ValidatorId = u64;
    type ValidatorIdOf = ConvertInto;
    type ShouldEndSession = Validators;
    type NextSessionRotation = Sessions;
    type SessionManager = Validators;
    type SessionHandler = pallet_session::TestSessionHandler;
    type Keys = UintAuthorityId;
    type DisablingStrategy = ();
    type Currency = Balances;
    type KeyDeposit = ();
    type WeightInfo = ();
}

impl pallet_validators::Config for Test {
    type AdminOrigin = frame_system::EnsureRoot<u64>;
    type Sessions = Sessions;
    type MaxValidators = ConstU32<3>;
    type WeightInfo = pallet_validators::weights::SubstrateWeight<Test>;
}

/// Accounts 1 and 2 validate. 3 and 4 have keys too.
pub fn chain() -> sp_io::TestExternalities {
    let keys = |accounts: [u64; 2]| accounts.map(|who| (who, who, UintAuthorityId(who))).to_vec();
    let genesis = RuntimeGenesisConfig {
        validators: pallet_validators::GenesisConfig { validators: vec![1, 2].try_into().unwrap() },
        session: pallet_session::GenesisConfig { keys: keys([1, 2]), non_authority_keys: keys([3, 4]) },
        ..Default::default()
    };
    genesis.build_storage().unwrap().into()
}

fn validators_at(height: u64) -> Vec<u64> {
    System::run_to_block::<AllPalletsWithSystem>(height);
    Session::validators()
}

#[test]
fn a_change_takes_effect_in_the_session_after_next() {
    chain().execute_with(|| {
        assert_ok!(Validators::add(RuntimeOrigin::root(), 3));
        assert_ok!(Validators::remove(RuntimeOrigin::root(), 1));
        assert_eq!(validators_at(9), [1, 2]);
        assert_eq!(validators_at(10), [2, 3]);
        assert!(!pallet_session::QueuedChanged::<Test>::get(), "an unchanged set must not be announced again");
        assert_eq!(validators_at(30), [2, 3]);
    });
}

#[test]
fn a_change_of_session_leaves_nearly_all_of_its_block() {
    chain().execute_with(|| {
        validators_at(4);
        let weight = AllPalletsWithSystem::on_initialize(5);
        assert_eq!(Session::current_index(), 1);
        let block =
            <<Test as frame_system::Config>::BlockWeights as Get<frame_system::limits::BlockWeights>>::get();
        assert!(weight.ref_time() > 0 && weight.ref_time() < block.max_block.ref_time() / 50, "{weight}");
    });
}

#[test]
fn only_the_admin_changes_the_set() {
    chain().execute_with(|| {
        assert_noop!(Validators::add(RuntimeOrigin::signed(3), 3), DispatchError::BadOrigin);
        assert_noop!(Validators::remove(RuntimeOrigin::signed(1), 2), DispatchError::BadOrigin);
    });
}

#[test]
fn a_new_validator_needs_keys_and_room() {
    chain().execute_with(|| {
        assert_noop!(Validators::add(RuntimeOrigin::root(), 9), Error::<Test>::NoSessionKeys);
        assert_noop!(Validators::add(RuntimeOrigin::root(), 1), Error::<Test>::AlreadyValidator);
        assert_ok!(Validators::add(RuntimeOrigin::root(), 3));
        assert_noop!(Validators::add(RuntimeOrigin::root(), 4), Error::<Test>::TooManyValidators);
    });
}

#[test]
fn a_validator_with_keys_always_remains() {
    chain().execute_with(|| {
        assert_noop!(Validators::remove(RuntimeOrigin::root(), 3), Error::<Test>::NotValidator);
        assert_ok!(Session::purge_keys(RuntimeOrigin::signed(2)));
        assert_noop!(Validators::remove(RuntimeOrigin::root(), 1), Error::<Test>::LastValidator);
        assert_ok!(Validators::remove(RuntimeOrigin::root(), 2));
        assert_noop!(Validators::remove(RuntimeOrigin::root(), 1), Error::<Test>::LastValidator);
        assert_eq!(Set::<Test>::get(), vec![1]);
    });
}

/// The session's validators once a change has had time to arrive, and whether consensus was told of one.
fn settled() -> (Vec<u64>, bool) {
    let mut is_told = false;
    for _ in 0..3 {
        validators_at(System::block_number() + 5);
        is_told |= pallet_session::QueuedChanged::<Test>::get();
    }
    (Session::validators(), is_told)
}

#[test]
fn consensus_is_told_of_a_validator_that_has_lost_its_keys_wherever_it_stands() {
    for (keyless, other) in [(1, 2), (2, 1)] {
        chain().execute_with(|| {
            assert_ok!(Session::purge_keys(RuntimeOrigin::signed(keyless)));
            assert_eq!((settled(), Set::<Test>::get().into_inner()), ((vec![other], true), vec![other]));
            assert_eq!(settled(), (vec![other], false));
        });
    }
}

#[test]
fn consensus_is_never_given_an_empty_set_and_the_session_recovers_with_the_first_keys() {
    chain().execute_with(|| {
        assert_ok!(
            Session::purge_keys(RuntimeOrigin::signed(1)).and(Session::purge_keys(RuntimeOrigin::signed(2)))
        );
        assert_eq!(settled(), (vec![], false));
        for who in [1, 2] {
            pallet_session::NextKeys::<Test>::insert(who, UintAuthorityId(who));
        }
        assert_eq!(settled(), (vec![1, 2], true));
    });
}

#[test]
fn the_upgrade_mends_a_session_that_has_dropped_a_validator() {
    chain().execute_with(|| {
        pallet_session::QueuedKeys::<Test>::mutate(|queued| queued.truncate(1));
        assert_eq!(settled(), (vec![1], false));
        StorageVersion::new(1).put::<Validators>();
        <crate::migrations::MigrateToV2<Test> as OnRuntimeUpgrade>::on_runtime_upgrade();
        assert_eq!(
            (settled(), Validators::on_chain_storage_version()),
            ((vec![1, 2], true), StorageVersion::new(2))
        );
    });
}
