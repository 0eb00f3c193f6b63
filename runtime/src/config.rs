//! How each pallet is set up.

use crate::*;
use cdedit_primitives::ledger::{Limits, NodeId, NodeName, Prices, Wipe};
use frame_support::{
    derive_impl,
    dispatch::DispatchClass,
    parameter_types,
    traits::{ConstBool, ConstU8, ConstU16, ConstU32, ConstU64, ConstU128, EitherOfDiverse, VariantCountOf},
    weights::{
        ConstantMultiplier, Weight,
        constants::{ParityDbWeight, WEIGHT_REF_TIME_PER_MILLIS},
    },
};
use frame_system::limits::{BlockLength, BlockWeights};
use sp_runtime::{Perbill, traits::ConvertInto};

const MILLI: Balance = UNIT / 1_000;
/// Aura gives an author two thirds of the slot.
const BLOCK_WEIGHT: Weight = Weight::from_parts(BLOCK_TIME * 2 / 3 * WEIGHT_REF_TIME_PER_MILLIS, u64::MAX);
const NORMAL_SHARE: Perbill = Perbill::from_percent(75);
const BLOCK_BYTES: u32 = 5 * 1024 * 1024;

/// The CA's own account, or root, which can replace an account that is lost.
type CaOrigin = EitherOfDiverse<pallet_cdedit::EnsureCa<Runtime>, frame_system::EnsureRoot<AccountId>>;
type MaxValidators = ConstU32<64>;
type Sessions = pallet_session::PeriodicSessions<ConstU32<10>, ConstU32<0>>;

/// Every step stays listed, so that a chain upgrades from any earlier runtime at once. Each runs only on its own
/// storage version.
pub type Migrations = (
    pallet_validators::migrations::MigrateToV2<Runtime>,
    pallet_cdedit::migrations::MigrateToV2<Runtime>,
    pallet_cdedit::migrations::MigrateToV3<Runtime>,
    pallet_cdedit::migrations::MigrateToV4<Runtime>,
);

parameter_types! {
    pub const Version: sp_version::RuntimeVersion = VERSION;
    pub Weights: BlockWeights = BlockWeights::with_sensible_defaults(BLOCK_WEIGHT, NORMAL_SHARE);
    pub Length: BlockLength = BlockLength::builder()
        .max_length(BLOCK_BYTES)
        .modify_max_length_for_class(DispatchClass::Normal, |bytes| *bytes = NORMAL_SHARE * BLOCK_BYTES)
        .build();

    pub const LedgerLimits: Limits = Limits::STANDARD;
    pub const LedgerPrices: Prices = Prices {
        record: 10 * MILLI,
        byte: MILLI / 100,
        record_edit: 10 * UNIT,
        block_edit: 100 * UNIT,
        request: UNIT,
        report: 5 * UNIT,
    };
    pub const ReporterShare: Perbill = Perbill::from_percent(50);
    pub AgendaWeight: Weight = Perbill::from_percent(10) * BLOCK_WEIGHT;
}

#[derive_impl(frame_system::config_preludes::SolochainDefaultConfig)]
impl frame_system::Config for Runtime {
    type Block = Block;
    type Version = Version;
    type SingleBlockMigrations = Migrations;
    type BlockWeights = Weights;
    type BlockLength = Length;
    type DbWeight = ParityDbWeight;
    type AccountData = pallet_balances::AccountData<Balance>;
    type BlockHashCount = ConstU32<4096>;
    type SS58Prefix = ConstU16<42>;
    type SystemWeightInfo = frame_system::weights::SubstrateWeight<Self>;
    type ExtensionsWeightInfo = frame_system::SubstrateExtensionsWeight<Self>;
}

impl pallet_timestamp::Config for Runtime {
    type Moment = u64;
    type OnTimestampSet = Aura;
    type MinimumPeriod = ConstU64<{ BLOCK_TIME / 2 }>;
    type WeightInfo = pallet_timestamp::weights::SubstrateWeight<Self>;
}

impl pallet_balances::Config for Runtime {
    type RuntimeEvent = RuntimeEvent;
    type RuntimeHoldReason = RuntimeHoldReason;
    type RuntimeFreezeReason = RuntimeFreezeReason;
    type Balance = Balance;
    type AccountStore = System;
    type ExistentialDeposit = ConstU128<MILLI>;
    type DustRemoval = ();
    type ReserveIdentifier = ();
    type FreezeIdentifier = RuntimeFreezeReason;
    type MaxLocks = ConstU32<0>;
    type MaxReserves = ConstU32<0>;
    type MaxFreezes = VariantCountOf<RuntimeFreezeReason>;
    type DoneSlashHandler = ();
    type WeightInfo = pallet_balances::weights::SubstrateWeight<Self>;
}

/// Fees are burnt. They only make flooding costly: a full block costs about half a CDE.
impl pallet_transaction_payment::Config for Runtime {
    type RuntimeEvent = RuntimeEvent;
    type OnChargeTransaction = pallet_transaction_payment::FungibleAdapter<Balances, ()>;
    type WeightToFee = ConstantMultiplier<Balance, ConstU128<1>>;
    type LengthToFee = ConstantMultiplier<Balance, ConstU128<100_000>>;
    type FeeMultiplierUpdate = ();
    type OperationalFeeMultiplier = ConstU8<5>;
    type WeightInfo = pallet_transaction_payment::weights::SubstrateWeight<Self>;
}

impl pallet_validators::Config for Runtime {
    type AdminOrigin = CaOrigin;
    type Sessions = Sessions;
    type MaxValidators = MaxValidators;
    type WeightInfo = pallet_validators::weights::SubstrateWeight<Self>;
}

impl pallet_session::Config for Runtime {
    type RuntimeEvent = RuntimeEvent;
    type ValidatorId = AccountId;
    type ValidatorIdOf = ConvertInto;
    type Keys = SessionKeys;
    type SessionManager = Validators;
    type SessionHandler = (Aura, Grandpa);
    type ShouldEndSession = Validators;
    type NextSessionRotation = Sessions;
    type DisablingStrategy = ();
    type Currency = Balances;
    type KeyDeposit = ConstU128<{ 100 * MILLI }>;
    type WeightInfo = pallet_session::weights::SubstrateWeight<Self>;
}

impl pallet_aura::Config for Runtime {
    type AuthorityId = sp_consensus_aura::sr25519::AuthorityId;
    type MaxAuthorities = MaxValidators;
    type SlotDuration = ConstU64<BLOCK_TIME>;
    type AllowMultipleBlocksPerSlot = ConstBool<false>;
    type DisabledValidators = ();
}

/// Nothing is staked, so there is nothing to slash: the CA removes a validator that equivocates.
impl pallet_grandpa::Config for Runtime {
    type RuntimeEvent = RuntimeEvent;
    type MaxAuthorities = MaxValidators;
    type MaxNominators = ConstU32<0>;
    type MaxSetIdSessionEntries = ConstU64<0>;
    type KeyOwnerProof = sp_core::Void;
    type EquivocationReportSystem = ();
    type WeightInfo = ();
}

impl pallet_sudo::Config for Runtime {
    type RuntimeEvent = RuntimeEvent;
    type RuntimeCall = RuntimeCall;
    type WeightInfo = pallet_sudo::weights::SubstrateWeight<Self>;
}

impl pallet_utility::Config for Runtime {
    type RuntimeEvent = RuntimeEvent;
    type RuntimeCall = RuntimeCall;
    type PalletsOrigin = OriginCaller;
    type WeightInfo = pallet_utility::weights::SubstrateWeight<Self>;
}

impl pallet_multisig::Config for Runtime {
    type RuntimeEvent = RuntimeEvent;
    type RuntimeCall = RuntimeCall;
    type Currency = Balances;
    type DepositBase = ConstU128<{ 100 * MILLI }>;
    type DepositFactor = ConstU128<MILLI>;
    type MaxSignatories = ConstU32<64>;
    type BlockNumberProvider = System;
    type WeightInfo = pallet_multisig::weights::SubstrateWeight<Self>;
}

impl pallet_cdedit::Config for Runtime {
    type RuntimeHoldReason = RuntimeHoldReason;
    type Currency = Balances;
    type CaOrigin = CaOrigin;
    // Burnt, so that the CA gains nothing from a verdict.
    type Forfeits = ();
    type Time = Timestamp;
    type Curve = cdedit_primitives::curve::Host;
    type Limits = LedgerLimits;
    type Prices = LedgerPrices;
    type ReporterShare = ReporterShare;
    type AgendaWeight = AgendaWeight;
    type WeightInfo = pallet_cdedit::weights::SubstrateWeight<Self>;
}

impl pallet_nodes::Config for Runtime {
    type AdminOrigin = CaOrigin;
    type Time = Timestamp;
    type OnChange = IntoAuthorityLog;
    type MaxNodes = ConstU32<256>;
    type WeightInfo = pallet_nodes::weights::SubstrateWeight<Self>;
}

/// Gives each change of the list of nodes its place in the ledger's history.
pub struct IntoAuthorityLog;

impl pallet_nodes::OnListChange for IntoAuthorityLog {
    fn joined(node: NodeId, name: &NodeName) {
        Cdedit::log_node_joined(node, name);
    }

    fn left(node: NodeId) {
        Cdedit::log_node_left(node);
    }

    fn wiped(node: NodeId, wipe: Wipe) {
        Cdedit::log_node_wiped(node, wipe);
    }

    fn lost(node: NodeId) {
        Cdedit::log_node_lost(node);
    }
}
