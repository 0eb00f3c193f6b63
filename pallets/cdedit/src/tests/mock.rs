//! The mock runtime and its first state.

use crate::{self as pallet_cdedit, migrations::*};
use cdedit_primitives::{dev, ledger::*};
use frame_support::{derive_impl, parameter_types, traits::tokens::imbalance::ResolveTo, weights::Weight};
use sp_runtime::{BuildStorage, Perbill};

pub const CA: u64 = 1;
pub const OWNER: u64 = 2;
pub const OTHER_OWNER: u64 = 3;
/// Modifiers of levels `1T`, `nT`, `1B` and `nB`.
pub const MODIFIERS: [u64; 4] = [ONE_T, MANY_T, ONE_B, MANY_B];
pub const ONE_T: u64 = 4;
pub const MANY_T: u64 = 5;
pub const ONE_B: u64 = 6;
pub const MANY_B: u64 = 7;
pub const SERVICE: u64 = 8;
pub const SEALER: u64 = 9;
pub const STRANGER: u64 = 10;
pub const SINK: u64 = 11;

pub const FUNDS: Balance = 100_000_000;
pub const PERIODS: Periods = Periods { answer: 5, token: 10, challenge: 20, request: 30, verdict: 40 };
pub const PRICES: Prices =
    Prices { record: 10, byte: 1, record_edit: 100, block_edit: 1_000, request: 7, report: 50 };

frame_support::construct_runtime! {
    pub enum Test {
        System: frame_system,
        Timestamp: pallet_timestamp,
        Balances: pallet_balances,
        Ledger: pallet_cdedit,
    }
}

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
    type Block = frame_system::mocking::MockBlock<Test>;
    type AccountData = pallet_balances::AccountData<Balance>;
    type DbWeight = frame_support::weights::constants::ParityDbWeight;
    type SingleBlockMigrations = (MigrateToV2<Test>, MigrateToV3<Test>, MigrateToV4<Test>);
}

#[derive_impl(pallet_timestamp::config_preludes::TestDefaultConfig)]
impl pallet_timestamp::Config for Test {}

#[derive_impl(pallet_balances::config_preludes::TestDefaultConfig)]
impl pallet_balances::Config for Test {
    type Balance = Balance;
    type ExistentialDeposit = frame_support::traits::ConstU128<1>;
    type AccountStore = System;
}

parameter_types! {
    pub static LedgerLimits: Limits = Limits::STANDARD;
    pub static AgendaWeight: Weight = Weight::from_parts(200_000_000_000, u64::MAX / 2);
    pub const LedgerPrices: Prices = PRICES;
    pub const ReporterShare: Perbill = Perbill::from_percent(30);
    pub const Sink: u64 = SINK;
}

impl pallet_cdedit::Config for Test {
    type RuntimeHoldReason = RuntimeHoldReason;
    type Currency = Balances;
    type CaOrigin = pallet_cdedit::EnsureCa<Test>;
    type Forfeits = ResolveTo<Sink, Balances>;
    type Time = Timestamp;
    type Curve = cdedit_primitives::curve::Native;
    type Limits = LedgerLimits;
    type Prices = LedgerPrices;
    type ReporterShare = ReporterShare;
    type AgendaWeight = AgendaWeight;
    type WeightInfo = pallet_cdedit::weights::SubstrateWeight<Test>;
}

pub fn modifier(level: Level) -> Roles {
    Roles { modifier: Some(Rank { level, ceiling: Level::ManyBlocks }), ..Roles::default() }
}

pub fn first_members() -> Vec<(u64, Roles)> {
    let owner = Roles { owner: true, ..Roles::default() };
    let others = [(OWNER, owner), (OTHER_OWNER, owner), (SEALER, Roles { sealer: true, ..Roles::default() })];
    others.into_iter().chain(MODIFIERS.into_iter().zip(Level::ALL.iter().copied().map(modifier))).collect()
}

pub fn chain() -> sp_io::TestExternalities {
    let genesis = RuntimeGenesisConfig {
        balances: pallet_balances::GenesisConfig {
            balances: (CA..=SINK).map(|who| (who, FUNDS)).collect(),
            ..Default::default()
        },
        ledger: pallet_cdedit::GenesisConfig {
            ca: Some(CA),
            development: true,
            params: Some(dev::params()),
            service: Some(Service { account: SERVICE, key: dev::service_key() }),
            block_policy: Some("supervisor".parse().unwrap()),
            periods: PERIODS,
            members: first_members(),
        },
        ..Default::default()
    };
    genesis.build_storage().unwrap().into()
}
