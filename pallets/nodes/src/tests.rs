use crate::{self as pallet_nodes, *};
use cdedit_primitives::ledger::NodeSignature;
use ed25519_zebra::{SigningKey, VerificationKeyBytes};
use frame_support::{assert_noop, assert_ok, derive_impl, parameter_types};
use sp_runtime::{BuildStorage, DispatchResult};

frame_support::construct_runtime! {
    pub enum Test {
        System: frame_system,
        Timestamp: pallet_timestamp,
        Nodes: pallet_nodes,
    }
}

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
    type Block = frame_system::mocking::MockBlock<Test>;
}

#[derive_impl(pallet_timestamp::config_preludes::TestDefaultConfig)]
impl pallet_timestamp::Config for Test {}

parameter_types! {
    pub static Told: Vec<(u8, bool)> = Vec::new();
    pub static Wipes: Vec<NodeId> = Vec::new();
    pub static Losses: Vec<NodeId> = Vec::new();
}

impl OnListChange for Told {
    fn joined(node: NodeId, _: &NodeName) {
        Self::mutate(|told| told.push((node.0[0], true)));
    }

    fn left(node: NodeId) {
        Self::mutate(|told| told.push((node.0[0], false)));
    }

    fn wiped(node: NodeId, _: Wipe) {
        Wipes::mutate(|wipes| wipes.push(node));
    }

    fn lost(node: NodeId) {
        Losses::mutate(|losses| losses.push(node));
    }
}

impl Config for Test {
    type AdminOrigin = frame_system::EnsureRoot<u64>;
    type Time = Timestamp;
    type OnChange = Told;
    type MaxNodes = ConstU32<3>;
    type WeightInfo = weights::SubstrateWeight<Test>;
}

pub fn chain() -> sp_io::TestExternalities {
    RuntimeGenesisConfig::default().build_storage().unwrap().into()
}

fn run(test: impl FnOnce()) {
    chain().execute_with(|| {
        test();
        assert_ok!(Nodes::do_try_state());
    });
}

fn add(node: u8, name: &str) -> DispatchResult {
    Nodes::add(RuntimeOrigin::root(), NodeId([node; 32]), name.parse().unwrap())
}

fn remove(node: u8) -> DispatchResult {
    Nodes::remove(RuntimeOrigin::root(), NodeId([node; 32]))
}

fn go_to(height: u32) -> Dated {
    System::set_block_number(height.into());
    pallet_timestamp::Now::<Test>::put(u64::from(height) * 1_000);
    Dated { height, time: Timestamp::get() }
}

#[test]
fn each_stay_is_kept_with_its_dates_and_a_list_that_was_used_is_never_empty_again() {
    run(|| {
        assert_eq!(Nodes::present(), None);
        let first = go_to(1);
        assert_ok!(add(1, "north"));
        let second = go_to(2);
        assert_ok!(remove(1));
        assert_eq!(Nodes::present(), Some(vec![]));
        assert_ok!(add(1, "north"));
        System::assert_last_event(Event::Joined { node: NodeId([1; 32]), listing: 1 }.into());

        assert_eq!(Nodes::present(), Some(vec![NodeId([1; 32])]));
        let dates =
            |from| Vec::from_iter(Nodes::listings(from, 9).into_iter().map(|stay| (stay.joined, stay.left)));
        assert_eq!([dates(0), dates(u64::MAX)], [vec![(first, Some(second)), (second, None)], vec![]]);
        assert_eq!(Told::get(), [(1, true), (1, false), (1, true)]);
    });
}

#[test]
fn only_the_admin_changes_the_list_and_no_node_or_name_is_on_it_twice() {
    run(|| {
        assert_ok!(add(1, "north"));
        let (stranger, node) = (RuntimeOrigin::signed(1), NodeId([1; 32]));
        assert_noop!(Nodes::add(stranger.clone(), NodeId([2; 32]), "a".parse().unwrap()), DispatchError::BadOrigin);
        assert_noop!(Nodes::remove(stranger, node), DispatchError::BadOrigin);
        assert_noop!(add(1, "south"), Error::<Test>::AlreadyListed);
        assert_noop!(add(2, "north"), Error::<Test>::NameTaken);
        assert_noop!(remove(2), Error::<Test>::NotListed);
        let hidden = NodeName::decode(&mut &"a\u{1b}b".encode()[..]).unwrap();
        assert_noop!(Nodes::add(RuntimeOrigin::root(), NodeId([2; 32]), hidden), Error::<Test>::MalformedName);
        assert_ok!(add(2, "south").and(add(3, "east")));
        assert_noop!(add(4, "west"), Error::<Test>::TooManyNodes);
    });
}

#[test]
fn a_wipe_takes_the_nodes_own_signature_for_this_chain_and_is_for_good() {
    let node = |seed| NodeId(VerificationKeyBytes::from(&SigningKey::from([seed; 32])).into());
    let wipe = |seed, chain| {
        let signature = SigningKey::from([seed; 32]).sign(&Wipe::message(chain, node(seed), 7));
        Wipe { time: 7, signature: NodeSignature(signature.into()) }
    };
    let (root, name) = (RuntimeOrigin::root, |name: &str| name.parse().unwrap());
    run(|| {
        let (chain, left) = (Nodes::chain(), go_to(1));
        assert_ok!(Nodes::add(root(), node(1), name("present")).and(Nodes::add(root(), node(2), name("gone"))));
        assert_ok!(Nodes::remove(root(), node(2)));
        let now = go_to(2);
        assert_noop!(
            Nodes::remove_wiped(RuntimeOrigin::signed(1), node(1), wipe(1, chain)),
            DispatchError::BadOrigin
        );
        assert_noop!(Nodes::remove_wiped(root(), node(3), wipe(3, chain)), Error::<Test>::NotListed);
        for forged in [wipe(2, chain), wipe(1, ChainId([1; 32])), Wipe { time: 8, ..wipe(1, chain) }] {
            assert_noop!(Nodes::remove_wiped(root(), node(1), forged), Error::<Test>::BadWipe);
        }
        for seed in [1, 2] {
            assert_ok!(Nodes::remove_wiped(root(), node(seed), wipe(seed, chain)));
            assert_noop!(Nodes::remove_wiped(root(), node(seed), wipe(seed, chain)), Error::<Test>::NodeWiped);
            assert_noop!(Nodes::add(root(), node(seed), name("back")), Error::<Test>::NodeWiped);
        }
        let dates =
            Vec::from_iter(Nodes::listings(0, 9).iter().map(|stay| (stay.left, stay.wipe.unwrap().recorded)));
        assert_eq!((dates, Wipes::get()), (vec![(Some(now), now), (Some(left), now)], vec![node(1), node(2)]));
    });
}

#[test]
fn a_lost_node_leaves_for_good() {
    let lose = |node| Nodes::remove_lost(RuntimeOrigin::root(), NodeId([node; 32]));
    run(|| {
        let left = go_to(1);
        assert_ok!(add(2, "present").and(add(1, "gone")).and(remove(1)));
        let recorded = go_to(2);
        assert_noop!(Nodes::remove_lost(RuntimeOrigin::signed(1), NodeId([2; 32])), DispatchError::BadOrigin);
        assert_noop!(lose(3), Error::<Test>::NotListed);
        for node in [2, 1] {
            assert_ok!(lose(node));
            assert_noop!(lose(node), Error::<Test>::NodeLost);
            assert_noop!(add(node, "back"), Error::<Test>::NodeLost);
        }
        assert_eq!(Nodes::losses(), [1, 2].map(|node| Loss { node: NodeId([node; 32]), recorded }));
        assert_eq!(
            Vec::from_iter(Nodes::listings(0, 9).iter().map(|stay| stay.left)),
            [Some(recorded), Some(left)]
        );
        assert_eq!((Nodes::present(), Losses::get().len()), (Some(vec![]), 2));
    });
}

#[test]
fn a_later_wipe_replaces_an_earlier_one_and_none_is_dated_ahead() {
    let key = SigningKey::from([1; 32]);
    let node = NodeId(VerificationKeyBytes::from(&key).into());
    let record = |time| {
        let signature = NodeSignature(key.sign(&Wipe::message(Nodes::chain(), node, time)).into());
        Nodes::remove_wiped(RuntimeOrigin::root(), node, Wipe { time, signature })
    };
    run(|| {
        let latest = go_to(1).time + CLOCK_SKEW;
        assert_ok!(Nodes::add(RuntimeOrigin::root(), node, "north".parse().unwrap()));
        assert_noop!(record(latest + 1), Error::<Test>::WipeInFuture);
        assert_ok!(record(7).and(Nodes::remove_lost(RuntimeOrigin::root(), node)));
        assert_noop!(record(6), Error::<Test>::NodeWiped);
        assert_ok!(record(latest));
        assert_eq!(Nodes::listings(0, 1)[0].wipe.unwrap().statement.time, latest);
    });
}
