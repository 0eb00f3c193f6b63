//! The CDEdit runtime: Aura and GRANDPA, balances and fees, and the ledger.
#![cfg_attr(not(feature = "std"), no_std)]
#![recursion_limit = "256"]

extern crate alloc;

#[cfg(feature = "std")]
include!(concat!(env!("OUT_DIR"), "/wasm_binary.rs"));

mod admission;
mod apis;
mod config;
pub mod genesis;
#[cfg(test)]
mod tests;

pub use admission::CheckAdmission;
pub use apis::*;

use alloc::{borrow::Cow, vec::Vec};
use sp_runtime::{MultiAddress, MultiSignature, generic, traits::BlakeTwo256};

/// An account.
pub type AccountId = sp_runtime::AccountId32;
/// An amount, in the smallest unit.
pub type Balance = u128;
/// How many extrinsics an account has signed.
pub type Nonce = u32;
/// A Substrate block's number.
pub type BlockNumber = u32;
/// A Substrate block's header.
pub type Header = generic::Header<BlockNumber, BlakeTwo256>;
/// A Substrate block.
pub type Block = generic::Block<Header, UncheckedExtrinsic>;
/// An extrinsic as it is sent.
pub type UncheckedExtrinsic =
    generic::UncheckedExtrinsic<MultiAddress<AccountId, ()>, RuntimeCall, MultiSignature, TxExtension>;

/// What is checked of every transaction before it can enter a block.
pub type TxExtension = (
    frame_system::CheckNonZeroSender<Runtime>,
    frame_system::CheckSpecVersion<Runtime>,
    frame_system::CheckTxVersion<Runtime>,
    frame_system::CheckGenesis<Runtime>,
    frame_system::CheckMortality<Runtime>,
    frame_system::CheckNonce<Runtime>,
    frame_system::CheckWeight<Runtime>,
    CheckAdmission,
    pallet_transaction_payment::ChargeTransactionPayment<Runtime>,
    frame_metadata_hash_extension::CheckMetadataHash<Runtime>,
    frame_system::WeightReclaim<Runtime>,
);

type Executive =
    frame_executive::Executive<Runtime, Block, frame_system::ChainContext<Runtime>, Runtime, AllPalletsWithSystem>;

/// The types of a node, which need not understand extrinsics.
pub mod opaque {
    /// A Substrate block with its extrinsics as bytes.
    pub type Block = sp_runtime::generic::Block<super::Header, sp_runtime::OpaqueExtrinsic>;
}

/// The currency's symbol.
pub const TOKEN_SYMBOL: &str = "CDE";
/// The currency's decimal places.
pub const TOKEN_DECIMALS: u32 = 12;
/// One CDE.
pub const UNIT: Balance = 10u128.pow(TOKEN_DECIMALS);
/// Milliseconds from one Substrate block to the next.
pub const BLOCK_TIME: u64 = 1_000;

/// The runtime's name and versions.
#[sp_version::runtime_version]
pub const VERSION: sp_version::RuntimeVersion = sp_version::RuntimeVersion {
    spec_name: Cow::Borrowed("cdedit"),
    impl_name: Cow::Borrowed("cdedit"),
    authoring_version: 1,
    spec_version: 10,
    impl_version: 1,
    apis: apis::API_VERSIONS,
    transaction_version: 3,
    system_version: 1,
};

sp_runtime::impl_opaque_keys! {
    /// A validator's keys for authoring and for finality.
    pub struct SessionKeys {
        pub aura: Aura,
        pub grandpa: Grandpa,
    }
}

#[frame_support::runtime]
mod runtime {
    #[runtime::runtime]
    #[runtime::derive(
        RuntimeCall,
        RuntimeEvent,
        RuntimeError,
        RuntimeOrigin,
        RuntimeFreezeReason,
        RuntimeHoldReason,
        RuntimeTask,
        RuntimeViewFunction
    )]
    pub struct Runtime;

    #[runtime::pallet_index(0)]
    pub type System = frame_system;
    #[runtime::pallet_index(1)]
    pub type Timestamp = pallet_timestamp;
    #[runtime::pallet_index(2)]
    pub type Balances = pallet_balances;
    #[runtime::pallet_index(3)]
    pub type TransactionPayment = pallet_transaction_payment;

    // Genesis is built in this order: the session pallet asks `Validators`, and tells the next two.
    #[runtime::pallet_index(10)]
    pub type Validators = pallet_validators;
    #[runtime::pallet_index(11)]
    pub type Session = pallet_session;
    #[runtime::pallet_index(12)]
    pub type Aura = pallet_aura;
    #[runtime::pallet_index(13)]
    pub type Grandpa = pallet_grandpa;

    #[runtime::pallet_index(20)]
    pub type Sudo = pallet_sudo;
    #[runtime::pallet_index(21)]
    pub type Utility = pallet_utility;
    #[runtime::pallet_index(22)]
    pub type Multisig = pallet_multisig;

    #[runtime::pallet_index(30)]
    pub type Cdedit = pallet_cdedit;
    #[runtime::pallet_index(31)]
    pub type Nodes = pallet_nodes;
}
