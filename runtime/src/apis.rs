//! What the node and clients can ask of the runtime.

use crate::*;
use cdedit_primitives::{
    ledger::{self, *},
    pch::{Capsule, PublicParams},
    policy::{Access, Policy},
};
use frame_support::{genesis_builder_helper, weights::Weight};
use pallet_transaction_payment::{FeeDetails, RuntimeDispatchInfo};
use sp_consensus_aura::sr25519::AuthorityId as AuraId;
use sp_consensus_grandpa as grandpa;
use sp_core::{H256, OpaqueMetadata, crypto::KeyTypeId};
use sp_inherents::{CheckInherentsResult, InherentData};
use sp_runtime::{
    ApplyExtrinsicResult, ExtrinsicInclusionMode,
    traits::Block as BlockT,
    transaction_validity::{TransactionSource, TransactionValidity},
};
// The ledger has types of the same names.
use crate::{Balance, Block, Header};

pub(crate) const API_VERSIONS: sp_version::ApisVec = RUNTIME_API_VERSIONS;

#[cfg(feature = "runtime-benchmarks")]
frame_benchmarking::define_benchmarks!([pallet_cdedit, Cdedit] [pallet_nodes, Nodes] [pallet_validators, Validators]);

sp_api::impl_runtime_apis! {
    #[api_version(6)]
    impl pallet_cdedit::api::CdeditApi<Block, AccountId> for Runtime {
        fn overview() -> Overview<AccountId> { Cdedit::overview() }
        fn params(epoch: u32) -> Option<PublicParams> { Cdedit::params(epoch) }
        fn member(who: AccountId) -> Option<Member<AccountId>> { Cdedit::member(who) }
        fn members(after: Option<AccountId>, limit: u32) -> Vec<Member<AccountId>> {
            Cdedit::members(after, limit)
        }
        fn records(from: RecordId, limit: u32) -> Vec<(RecordId, Record<AccountId>)> {
            Cdedit::records(from, limit)
        }
        fn capsule(target: Target) -> Option<Capsule> { Cdedit::capsule(target) }
        fn access(targets: Targets) -> Vec<Option<Access>> { Cdedit::access(targets) }
        fn blocks(from: BlockIndex, limit: u32) -> Vec<ledger::Block> { Cdedit::blocks(from, limit) }
        fn leaves(block: BlockIndex) -> Vec<Leaf> { Cdedit::leaves(block) }
        fn next_block() -> Option<NextBlock> { Cdedit::next_block() }
        fn tokens(from: TokenId, limit: u32) -> Vec<(TokenId, TokenState<AccountId>)> {
            Cdedit::tokens(from, limit)
        }
        fn waiting_tokens(after: Option<TokenId>, limit: u32) -> Vec<(TokenId, TokenState<AccountId>)> {
            Cdedit::waiting_tokens(after, limit)
        }
        fn blocker(targets: Targets) -> Option<TokenId> { Cdedit::blocker(targets) }
        fn request(id: RequestId) -> Option<OwnerRequest<AccountId>> { Cdedit::request(id) }
        fn requests(after: Option<RequestId>, limit: u32) -> Vec<(RequestId, OwnerRequest<AccountId>)> {
            Cdedit::requests(after, limit)
        }
        fn reports(from: ReportId, limit: u32) -> Vec<(ReportId, Report<AccountId>)> {
            Cdedit::reports(from, limit)
        }
        fn history(from: EntryIndex, limit: u32) -> Vec<Entry<AccountId>> { Cdedit::history(from, limit) }
        fn history_hash(length: u64) -> Option<HistoryHash> { Cdedit::history_hash(length) }
        fn versions(target: Target, from: Version, limit: u32) -> Vec<(EntryIndex, Entry<AccountId>)> {
            Cdedit::versions(target, from, limit)
        }
        fn contents(ids: Vec<ContentId>) -> Vec<Option<ContentInfo>> { Cdedit::contents(ids) }
        fn content_changes(from: EntryIndex, limit: u32) -> ContentChanges { Cdedit::content_changes(from, limit) }
        fn request_states(from: RequestId, limit: u32) -> Vec<(RequestId, RequestState<AccountId>)> {
            Cdedit::request_states(from, limit)
        }
        fn open_request_states(after: Option<RequestId>, limit: u32) -> Vec<(RequestId, RequestState<AccountId>)> {
            Cdedit::open_request_states(after, limit)
        }
        fn erasures(records: Vec<RecordId>) -> Vec<Option<Erasure>> { Cdedit::erasures(records) }
        fn erasure_only(tokens: Vec<TokenId>) -> Vec<bool> { Cdedit::erasure_only(tokens) }
        fn authority_head() -> AuthorityHead { Cdedit::authority_head() }
        fn authority_hash(length: u64) -> Option<AuthorityHash> { Cdedit::authority_hash(length) }
        fn authority_log(from: AuthorityIndex, limit: u32) -> Vec<AuthorityEntry> {
            Cdedit::authority_log(from, limit)
        }
        fn authority_about(
            subject: Subject<AccountId>,
            after: Option<AuthorityIndex>,
            limit: u32,
        ) -> Vec<(AuthorityIndex, AuthorityEntry)> {
            Cdedit::authority_about(subject, after, limit)
        }
        fn readers(records: Vec<RecordId>) -> Vec<Option<Policy>> { Cdedit::readers(records) }
        fn reading(who: AccountId) -> Reading { Cdedit::reading(who) }
        fn is_member(who: AccountId) -> bool { Cdedit::is_member(&who) }
        fn clearances(who: Option<AccountId>, ids: Vec<ContentId>) -> Vec<Clearance> { Cdedit::clearances(who, ids) }
        fn fates(records: Vec<RecordId>) -> Vec<cdedit_primitives::receipt::Fate<AccountId>> { Cdedit::fates(records) }
        fn keeping(records: Vec<RecordId>) -> Vec<Keeping> { Cdedit::keeping(records) }
        fn due(after: Option<DueRecord>, limit: u32) -> Vec<DueRecord> { Cdedit::due(after, limit) }
        fn holds(after: Option<RecordId>, limit: u32) -> Vec<(RecordId, Dated)> { Cdedit::holds(after, limit) }
        fn lapses(records: Vec<RecordId>) -> Vec<cdedit_primitives::receipt::Lapse> { Cdedit::lapses(records) }
        fn capsules(targets: Vec<Target>) -> Vec<Option<Capsule>> { Cdedit::capsules(targets) }
        fn hold_count() -> HoldId { Cdedit::hold_count() }
        fn legal_hold(hold: HoldId) -> Option<Hold<AccountId>> { Cdedit::legal_hold(hold) }
        fn held_records(hold: HoldId, after: Option<RecordId>, limit: u32) -> Vec<RecordId> {
            Cdedit::held_records(hold, after, limit)
        }
        fn holds_of(records: Vec<RecordId>) -> Vec<Vec<HoldId>> { Cdedit::holds_of(records) }
        fn proposal_tally(records: Vec<RecordId>) -> Option<cdedit_primitives::receipt::ProposalTally> {
            Cdedit::proposal_tally(records)
        }
    }

    impl pallet_nodes::NodesApi<Block> for Runtime {
        fn present() -> Option<Vec<NodeId>> { Nodes::present() }
        fn listings(from: ListingIndex, limit: u32) -> Vec<Listing> { Nodes::listings(from, limit) }
    }

    impl pallet_nodes::LostNodesApi<Block> for Runtime {
        fn losses() -> Vec<Loss> { Nodes::losses() }
    }

    impl sp_api::Core<Block> for Runtime {
        fn version() -> sp_version::RuntimeVersion { VERSION }
        fn execute_block(block: <Block as BlockT>::LazyBlock) { Executive::execute_block(block) }
        fn initialize_block(header: &Header) -> ExtrinsicInclusionMode { Executive::initialize_block(header) }
    }

    impl sp_api::Metadata<Block> for Runtime {
        fn metadata() -> OpaqueMetadata { OpaqueMetadata::new(Runtime::metadata().into()) }
        fn metadata_at_version(version: u32) -> Option<OpaqueMetadata> { Runtime::metadata_at_version(version) }
        fn metadata_versions() -> Vec<u32> { Runtime::metadata_versions() }
    }

    impl sp_block_builder::BlockBuilder<Block> for Runtime {
        fn apply_extrinsic(extrinsic: UncheckedExtrinsic) -> ApplyExtrinsicResult {
            Executive::apply_extrinsic(extrinsic)
        }
        fn finalize_block() -> Header { Executive::finalize_block() }
        fn inherent_extrinsics(data: InherentData) -> Vec<UncheckedExtrinsic> { data.create_extrinsics() }
        fn check_inherents(block: <Block as BlockT>::LazyBlock, data: InherentData) -> CheckInherentsResult {
            data.check_extrinsics(&block)
        }
    }

    impl sp_transaction_pool::runtime_api::TaggedTransactionQueue<Block> for Runtime {
        fn validate_transaction(source: TransactionSource, tx: UncheckedExtrinsic, at: H256) -> TransactionValidity {
            Executive::validate_transaction(source, tx, at)
        }
    }

    impl sp_offchain::OffchainWorkerApi<Block> for Runtime {
        fn offchain_worker(header: &Header) { Executive::offchain_worker(header) }
    }

    impl sp_consensus_aura::AuraApi<Block, AuraId> for Runtime {
        fn slot_duration() -> sp_consensus_aura::SlotDuration {
            sp_consensus_aura::SlotDuration::from_millis(BLOCK_TIME)
        }
        fn authorities() -> Vec<AuraId> { pallet_aura::Authorities::<Runtime>::get().into_inner() }
    }

    impl sp_consensus_grandpa::GrandpaApi<Block> for Runtime {
        fn grandpa_authorities() -> grandpa::AuthorityList { Grandpa::grandpa_authorities() }
        fn current_set_id() -> grandpa::SetId { Grandpa::current_set_id() }
        fn submit_report_equivocation_unsigned_extrinsic(
            _equivocation: grandpa::EquivocationProof<H256, BlockNumber>,
            _owner: grandpa::OpaqueKeyOwnershipProof,
        ) -> Option<()> {
            None
        }
        fn generate_key_ownership_proof(
            _set: grandpa::SetId,
            _authority: grandpa::AuthorityId,
        ) -> Option<grandpa::OpaqueKeyOwnershipProof> {
            None
        }
    }

    impl sp_session::SessionKeys<Block> for Runtime {
        fn generate_session_keys(owner: Vec<u8>, seed: Option<Vec<u8>>) -> sp_session::OpaqueGeneratedSessionKeys {
            SessionKeys::generate(&owner, seed).into()
        }
        fn decode_session_keys(encoded: Vec<u8>) -> Option<Vec<(Vec<u8>, KeyTypeId)>> {
            SessionKeys::decode_into_raw_public_keys(&encoded)
        }
    }

    impl frame_system_rpc_runtime_api::AccountNonceApi<Block, AccountId, Nonce> for Runtime {
        fn account_nonce(account: AccountId) -> Nonce { System::account_nonce(account) }
    }

    impl pallet_transaction_payment_rpc_runtime_api::TransactionPaymentApi<Block, Balance> for Runtime {
        fn query_info(tx: UncheckedExtrinsic, len: u32) -> RuntimeDispatchInfo<Balance> {
            TransactionPayment::query_info(tx, len)
        }
        fn query_fee_details(tx: UncheckedExtrinsic, len: u32) -> FeeDetails<Balance> {
            TransactionPayment::query_fee_details(tx, len)
        }
        fn query_weight_to_fee(weight: Weight) -> Balance { TransactionPayment::weight_to_fee(weight) }
        fn query_length_to_fee(length: u32) -> Balance { TransactionPayment::length_to_fee(length) }
    }

    impl sp_genesis_builder::GenesisBuilder<Block> for Runtime {
        fn build_state(json: Vec<u8>) -> sp_genesis_builder::Result {
            genesis_builder_helper::build_state::<RuntimeGenesisConfig>(json)
        }
        fn get_preset(id: &Option<sp_genesis_builder::PresetId>) -> Option<Vec<u8>> {
            genesis_builder_helper::get_preset::<RuntimeGenesisConfig>(id, genesis::preset)
        }
        fn preset_names() -> Vec<sp_genesis_builder::PresetId> { genesis::preset_names() }
    }

    #[cfg(feature = "runtime-benchmarks")]
    impl frame_benchmarking::Benchmark<Block> for Runtime {
        fn benchmark_metadata(
            extra: bool,
        ) -> (Vec<frame_benchmarking::BenchmarkList>, Vec<frame_support::traits::StorageInfo>) {
            let mut list = Vec::new();
            list_benchmarks!(list, extra);
            (list, <AllPalletsWithSystem as frame_support::traits::StorageInfoTrait>::storage_info())
        }
        fn dispatch_benchmark(
            config: frame_benchmarking::BenchmarkConfig,
        ) -> Result<Vec<frame_benchmarking::BenchmarkBatch>, alloc::string::String> {
            use frame_support::traits::WhitelistedStorageKeys;
            let whitelist = AllPalletsWithSystem::whitelisted_storage_keys();
            let (mut batches, params) = (Vec::new(), (&config, &whitelist));
            add_benchmarks!(params, batches);
            Ok(batches)
        }
    }
}
