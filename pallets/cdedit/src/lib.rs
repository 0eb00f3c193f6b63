//! Records and blocks that can be corrected or erased without moving a hash.
//!
//! The pallet holds commitments and chameleon hashes, never content: that lives in a store beside
//! the chain, which follows [`Contents`] and [`Lots`]. An edit needs an opening made with a fitting attribute
//! key, a live token backed by a deposit, and a credibility level high enough for that token. Every
//! step is appended to a permanent [`History`] or [`AuthorityLog`], from which the whole ledger can be checked.
//!
//! This file declares the interface. The rules are in one module for each subject, and reads go
//! through [`api::CdeditApi`]. The crate's README shows how to add the pallet to a runtime.
#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod agenda;
pub mod api;
mod audit;
mod authority;
#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
mod blocks;
mod contents;
mod costs;
mod erasure;
mod funds;
mod history;
mod holds;
mod index;
mod inheritance;
#[cfg(any(test, feature = "try-runtime"))]
mod invariants;
mod locks;
mod lots;
mod members;
pub mod migrations;
mod privacy;
mod queries;
mod receipts;
mod records;
mod requests;
mod retention;
mod rows;
mod sealing;
mod settings;
mod submissions;
#[cfg(test)]
mod tests;
mod tokens;
pub mod weights;

pub use agenda::Due;
pub use authority::Logged;
pub use holds::LegalHold;
pub use index::RequestSummary;
pub use lots::LotKey;
pub use pallet::*;
pub use retention::DueKey;
pub use settings::EnsureCa;
pub use weights::WeightInfo;

use alloc::{boxed::Box, vec::Vec};
use cdedit_primitives::{
    curve::Curve,
    ledger::*,
    pch::{Capsule, Digest, Hashed, Opening, PublicParams},
    policy::{Attributes, Credentials, Policy},
    receipt::ProposalTally,
    service::TokenSignature,
};
use frame_support::{
    pallet_prelude::*,
    traits::{OnUnbalanced, Time, fungible},
    weights::WeightMeter,
};
use frame_system::pallet_prelude::*;
use sp_runtime::Perbill;

/// Funds that were taken from an account and must go somewhere.
pub type CreditOf<T> = fungible::Credit<<T as frame_system::Config>::AccountId, <T as Config>::Currency>;

/// Builds and runs the README's runtime as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[frame_support::pallet]
pub mod pallet {
    use super::*;

    const STORAGE_VERSION: StorageVersion = StorageVersion::new(4);

    #[pallet::pallet]
    #[pallet::storage_version(STORAGE_VERSION)]
    pub struct Pallet<T>(_);

    #[pallet::config]
    pub trait Config: frame_system::Config {
        /// The runtime's reasons for holding funds.
        type RuntimeHoldReason: From<HoldReason>;
        /// The currency of deposits and bonds.
        type Currency: fungible::Mutate<Self::AccountId>
            + fungible::MutateHold<Self::AccountId, Reason = Self::RuntimeHoldReason>
            + fungible::BalancedHold<Self::AccountId>;
        /// The certificate authority. [`EnsureCa`] accepts the account in [`Ca`].
        type CaOrigin: EnsureOrigin<Self::RuntimeOrigin>;
        /// Takes forfeited bonds, and what a reporter does not get of a slashed deposit.
        type Forfeits: OnUnbalanced<CreditOf<Self>>;
        /// The clock, in milliseconds since the Unix epoch.
        type Time: Time;
        /// The curve arithmetic: `Host` where nodes have the SDK's BLS12-381 host functions, else
        /// `Plain`.
        type Curve: Curve;
        /// The weights of this pallet's calls and scheduled work.
        type WeightInfo: WeightInfo;
        /// The sizes beyond which calls are refused.
        #[pallet::constant]
        type Limits: Get<Limits>;
        /// The deposits and bonds.
        #[pallet::constant]
        type Prices: Get<Prices>;
        /// The reporter's share of a slashed deposit.
        #[pallet::constant]
        type ReporterShare: Get<Perbill>;
        /// The weight that each block sets aside for expiries and refunds. They also use what is
        /// left at its end.
        #[pallet::constant]
        type AgendaWeight: Get<Weight>;
    }

    /// Why the ledger holds an account's funds.
    #[pallet::composite_enum]
    pub enum HoldReason {
        /// The storage of a record.
        Storage,
        /// A token's deposit.
        Token,
        /// The deposit of an owner's request for a correction.
        Request,
        /// A report's bond.
        Report,
    }

    /// The account of the certificate authority.
    #[pallet::storage]
    pub type Ca<T: Config> = StorageValue<_, T::AccountId>;
    /// Whether this chain accepts the publicly known development secrets.
    #[pallet::storage]
    pub type Development<T> = StorageValue<_, bool, ValueQuery>;
    /// The token service's account and key.
    #[pallet::storage]
    pub type TokenService<T: Config> = StorageValue<_, Service<T::AccountId>>;
    /// The policy of new ledger blocks. Without one they are sealed immutable.
    #[pallet::storage]
    pub type BlockPolicy<T> = StorageValue<_, Policy>;
    /// How long tokens, requests, challenges and reports last.
    #[pallet::storage]
    pub type CurrentPeriods<T> = StorageValue<_, Periods, ValueQuery>;
    /// How many epochs have started.
    #[pallet::storage]
    pub type EpochCount<T> = StorageValue<_, u32, ValueQuery>;
    /// The public parameters of each epoch.
    #[pallet::storage]
    pub type Epochs<T> = StorageMap<_, Twox64Concat, u32, PublicParams>;

    /// What each member may do.
    #[pallet::storage]
    pub type Members<T: Config> = StorageMap<_, Blake2_128Concat, T::AccountId, Roles>;
    /// The attributes and identity of the key that each member was last issued.
    #[pallet::storage]
    pub type MemberCredentials<T: Config> = StorageMap<_, Blake2_128Concat, T::AccountId, Credentials>;
    /// Each member's read-only key, and whether their full key still reads.
    #[pallet::storage]
    pub type MemberReading<T: Config> = StorageMap<_, Blake2_128Concat, T::AccountId, ReadRights, ValueQuery>;

    /// How many records there are.
    #[pallet::storage]
    pub type RecordCount<T> = StorageValue<_, RecordId, ValueQuery>;
    /// Each record as it stands, apart from the rows of lots that are not written out.
    #[pallet::storage]
    pub type Records<T: Config> = StorageMap<_, Twox64Concat, RecordId, Record<T::AccountId>>;
    /// The policy and ciphertext of each mutable record and block, and under its first record those of a lot. No edit
    /// reads them.
    #[pallet::storage]
    pub type Capsules<T> = StorageMap<_, Twox64Concat, Target, Capsule>;
    /// Every content id ever used but those that lots were submitted with, and whether nodes must keep or erase its content.
    #[pallet::storage]
    pub type Contents<T> = StorageMap<_, Identity, ContentId, ContentInfo>;
    /// Who may read each private record beside its owner, and under its first record who may read a lot.
    #[pallet::storage]
    pub type RecordReaders<T> = StorageMap<_, Twox64Concat, RecordId, Policy>;
    /// Every id in `Contents` that was ever of a private record or proposed for one, with that record.
    #[pallet::storage]
    pub type Envelopes<T> = StorageMap<_, Identity, ContentId, RecordId>;

    /// Each lot as it stands. The keys need no hashing, since their 8 bytes bound the trie's depth.
    #[pallet::storage]
    pub type Lots<T: Config> = StorageMap<_, Identity, LotKey, Lot<T::AccountId>>;
    /// The lot whose content ids are formed under each author.
    #[pallet::storage]
    pub type LotOfAuthor<T: Config> = StorageMap<_, Blake2_128Concat, T::AccountId, LotKey>;
    /// The content ids that each lot was submitted with, a page at a time, under the page's first record.
    #[pallet::storage]
    pub type RowContents<T> = StorageMap<_, Twox64Concat, RecordId, rows::ContentPage>;
    /// For each row of a lot, the history entry that erased it together with others, or 0.
    #[pallet::storage]
    pub type RowErasures<T> = StorageMap<_, Twox64Concat, RecordId, List<EntryIndex>, ValueQuery>;

    /// The first position in `Unsealed`, and the one after its last.
    #[pallet::storage]
    pub type UnsealedSpan<T> = StorageValue<_, (u64, u64), ValueQuery>;
    /// The queue of records that await a sealer. A lot takes a position for each row, and only its first is stored.
    #[pallet::storage]
    pub type Unsealed<T> = StorageMap<_, Twox64Concat, u64, RecordId>;
    /// How many ledger blocks there are.
    #[pallet::storage]
    pub type BlockCount<T> = StorageValue<_, BlockIndex, ValueQuery>;
    /// Each ledger block as it stands.
    #[pallet::storage]
    pub type Blocks<T> = StorageMap<_, Twox64Concat, BlockIndex, Block>;
    /// The records in each ledger block.
    #[pallet::storage]
    pub type Leaves<T> = StorageMap<_, Twox64Concat, BlockIndex, List<Leaf>, ValueQuery>;
    /// The tokens that edited a ledger block before its latest edit.
    #[pallet::storage]
    pub type EarlierTokens<T> = StorageDoubleMap<_, Twox64Concat, BlockIndex, Twox64Concat, TokenId, ()>;

    /// How many tokens have been requested.
    #[pallet::storage]
    pub type TokenCount<T> = StorageValue<_, TokenId, ValueQuery>;
    /// Each token, or request for one, as it stands.
    #[pallet::storage]
    pub type Tokens<T: Config> = StorageMap<_, Twox64Concat, TokenId, TokenState<T::AccountId>>;
    /// The requests that await the token service.
    #[pallet::storage]
    pub type WaitingTokens<T> = StorageMap<_, Twox64Concat, TokenId, ()>;
    /// Each modifier's waiting and live tokens.
    #[pallet::storage]
    pub type OpenTokens<T: Config> = StorageMap<_, Blake2_128Concat, T::AccountId, List<TokenId>, ValueQuery>;
    /// The tokens that can only erase or remove what was requested, and that neither take nor heed a lock.
    #[pallet::storage]
    pub type ErasureTokens<T> = StorageMap<_, Twox64Concat, TokenId, ()>;
    /// The token that locks a record, filed under the record's block.
    #[pallet::storage]
    pub type RecordLocks<T> =
        StorageDoubleMap<_, Twox64Concat, Option<BlockIndex>, Twox64Concat, RecordId, TokenId>;
    /// The token that locks a ledger block.
    #[pallet::storage]
    pub type BlockLocks<T> = StorageMap<_, Twox64Concat, BlockIndex, TokenId>;

    /// How many requests owners have made.
    #[pallet::storage]
    pub type RequestCount<T> = StorageValue<_, RequestId, ValueQuery>;
    /// Owners' open requests.
    #[pallet::storage]
    pub type Requests<T: Config> = StorageMap<_, Twox64Concat, RequestId, OwnerRequest<T::AccountId>>;
    /// The open request of each record that has one.
    #[pallet::storage]
    pub type RequestOfRecord<T> = StorageMap<_, Twox64Concat, RecordId, RequestId>;
    /// When each request was made, and how it ended.
    #[pallet::storage]
    pub type RequestTrails<T> = StorageMap<_, Twox64Concat, RequestId, RequestSummary>;
    /// The ended requests of each mutable record that a receipt names, with the entry that closed each.
    #[pallet::storage]
    pub type EndedRequests<T> = StorageDoubleMap<_, Twox64Concat, RecordId, Twox64Concat, RequestId, EntryIndex>;
    /// How many of each record's dropped proposals are in `EndedRequests`, and the tally of the rest.
    #[pallet::storage]
    pub type DroppedProposals<T> = StorageMap<_, Twox64Concat, RecordId, (u32, Option<ProposalTally>), ValueQuery>;
    /// The request on which a record was erased, while it has had no content since.
    #[pallet::storage]
    pub type ErasedBy<T> = StorageMap<_, Twox64Concat, RecordId, RequestId>;
    /// How many of a ledger block's immutable records have a request waiting and are not on hold, if any.
    #[pallet::storage]
    pub type RemovalsWaiting<T> = StorageMap<_, Twox64Concat, BlockIndex, u32>;

    /// The retention time of each record that has one.
    #[pallet::storage]
    pub type RetainUntil<T> = StorageMap<_, Twox64Concat, RecordId, Moment>;
    /// The records with a retention time that have a content or a waiting request, earliest first. The keys need no
    /// hashing, since their 16 bytes bound the trie's depth.
    #[pallet::storage]
    pub type Retained<T> = StorageMap<_, Identity, DueKey, ()>;
    /// The records of `Retained` that are immutable and not on hold, under their ledger block.
    #[pallet::storage]
    pub type RetainedInBlock<T> = StorageDoubleMap<_, Twox64Concat, BlockIndex, Identity, DueKey, ()>;
    /// The lots with a retention time that have an untouched row, earliest first, each under its last record.
    #[pallet::storage]
    pub type RetainedLots<T> = StorageMap<_, Identity, DueKey, ()>;
    /// Those of them that are immutable, under their ledger block.
    #[pallet::storage]
    pub type RetainedLotsInBlock<T> = StorageDoubleMap<_, Twox64Concat, BlockIndex, Identity, DueKey, ()>;
    /// The records that were erased for being due, while they have had no content since.
    #[pallet::storage]
    pub type ErasedWhenDue<T> = StorageMap<_, Twox64Concat, RecordId, ()>;
    /// The retention time behind each version that erased a content for being due.
    #[pallet::storage]
    pub type Lapses<T> = StorageDoubleMap<_, Twox64Concat, RecordId, Twox64Concat, Version, Moment>;
    /// The records that are under at least one legal hold.
    #[pallet::storage]
    pub type LegalHolds<T> = StorageMap<_, Twox64Concat, RecordId, LegalHold>;
    /// How many legal holds have been placed.
    #[pallet::storage]
    pub type HoldCount<T> = StorageValue<_, HoldId, ValueQuery>;
    /// The legal holds that have not ended.
    #[pallet::storage]
    pub type OpenHolds<T: Config> = StorageMap<_, Twox64Concat, HoldId, Hold<T::AccountId>>;
    /// The records of each hold.
    #[pallet::storage]
    pub type RecordsOfHold<T> = StorageDoubleMap<_, Twox64Concat, HoldId, Twox64Concat, RecordId, ()>;
    /// The holds of each record.
    #[pallet::storage]
    pub type HoldsOfRecord<T> = StorageDoubleMap<_, Twox64Concat, RecordId, Twox64Concat, HoldId, ()>;

    /// How many reports have been made.
    #[pallet::storage]
    pub type ReportCount<T> = StorageValue<_, ReportId, ValueQuery>;
    /// Each report as it stands.
    #[pallet::storage]
    pub type Reports<T: Config> = StorageMap<_, Twox64Concat, ReportId, Report<T::AccountId>>;
    /// The report that an owner made of an edit, by the edit's history entry.
    #[pallet::storage]
    pub type ReportOfEdit<T: Config> =
        StorageDoubleMap<_, Twox64Concat, EntryIndex, Blake2_128Concat, T::AccountId, ReportId>;

    /// The history's length and running hash.
    #[pallet::storage]
    pub type Head<T> = StorageValue<_, HistoryHead, ValueQuery>;
    /// The permanent history: each entry, with the running hash up to it.
    #[pallet::storage]
    pub type History<T: Config> = StorageMap<_, Twox64Concat, EntryIndex, (Entry<T::AccountId>, HistoryHash)>;
    /// The history entry that made each version of a record or block, apart from those that a lot tells.
    #[pallet::storage]
    pub type Versions<T> = StorageDoubleMap<_, Twox64Concat, Target, Twox64Concat, Version, EntryIndex>;
    /// The first entry that the index of requests does not cover, while it catches up after an upgrade.
    #[pallet::storage]
    pub type Unindexed<T> = StorageValue<_, EntryIndex>;

    /// The authority log's length and running hash.
    #[pallet::storage]
    pub type AuthorityLogHead<T> = StorageValue<_, AuthorityHead, ValueQuery>;
    /// The permanent log of who was allowed what, and of all else that the history has no entry for.
    #[pallet::storage]
    pub type AuthorityLog<T> = StorageMap<_, Twox64Concat, AuthorityIndex, Logged>;
    /// The authority log's latest entry about each subject.
    #[pallet::storage]
    pub type LastFactAbout<T: Config> = StorageMap<_, Blake2_128Concat, Subject<T::AccountId>, AuthorityIndex>;

    /// What falls due at each height.
    #[pallet::storage]
    pub type Agenda<T> = StorageDoubleMap<_, Twox64Concat, Height, Twox64Concat, Due, ()>;
    /// The lowest height whose agenda may have work left.
    #[pallet::storage]
    pub type AgendaCursor<T> = StorageValue<_, Height>;

    #[pallet::genesis_config]
    #[derive(frame_support::DefaultNoBound)]
    pub struct GenesisConfig<T: Config> {
        /// The account of the certificate authority.
        pub ca: Option<T::AccountId>,
        /// Whether the chain accepts the publicly known development secrets.
        pub development: bool,
        /// The public parameters of epoch 0.
        pub params: Option<PublicParams>,
        /// The token service.
        pub service: Option<Service<T::AccountId>>,
        /// The policy of ledger blocks. It needs `params`.
        pub block_policy: Option<Policy>,
        /// How long things last.
        pub periods: Periods,
        /// The first members.
        pub members: Vec<(T::AccountId, Roles)>,
    }

    #[pallet::genesis_build]
    impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
        fn build(&self) {
            Pallet::<T>::build_genesis(self).expect("the chain spec's CDEdit section must be valid");
        }
    }

    #[pallet::event]
    #[pallet::generate_deposit(pub(crate) fn deposit_event)]
    pub enum Event<T: Config> {
        /// Another account became the certificate authority.
        CaChanged { who: T::AccountId },
        /// The CA published new public parameters. New records use them.
        EpochStarted { epoch: u32 },
        /// The token service's account or key was set.
        ServiceChanged { account: T::AccountId },
        /// The policy of new ledger blocks was set or cleared.
        BlockPolicyChanged,
        /// The periods were set. Deadlines that are already running keep their height.
        PeriodsChanged { periods: Periods },
        /// A member was registered, or their roles or level changed.
        RolesChanged { who: T::AccountId, roles: Roles },
        /// The CA recorded other attributes or another identity for a member.
        CredentialsChanged { who: T::AccountId },
        /// A record was submitted, or inserted by a block edit.
        RecordSubmitted { record: RecordId, owner: T::AccountId, digest: Digest, content: ContentId },
        /// A record got new content, or was erased if `content` is empty.
        RecordEdited {
            record: RecordId,
            version: Version,
            editor: T::AccountId,
            token: TokenId,
            content: Option<ContentId>,
        },
        /// A block edit took a record out of its block and erased its content.
        RecordRemoved { record: RecordId, version: Version, block: BlockIndex },
        /// Records were sealed into a ledger block.
        BlockSealed { block: BlockIndex, block_hash: BlockHash, records: u32 },
        /// A ledger block's records changed. Its hash did not.
        BlockEdited { block: BlockIndex, version: Version, editor: T::AccountId, token: TokenId },
        /// A modifier asked for a token, and its deposit is held.
        TokenRequested { token: TokenId, holder: T::AccountId, kind: Level, deposit: Balance },
        /// The token service issued a token. Unless it is erasure-only, it now locks its targets.
        TokenIssued { token: TokenId, holder: T::AccountId, expires_at: Height },
        /// A token, or the request for one, ended as `status` says.
        TokenEnded { token: TokenId, status: TokenStatus },
        /// A token's deposit went back to its holder.
        DepositReleased { token: TokenId, amount: Balance },
        /// A token's deposit was slashed, and `reward` of it went to the reporter.
        DepositSlashed { token: TokenId, amount: Balance, reward: Balance },
        /// An owner asked for a record to be corrected or erased.
        RequestMade { request: RequestId, record: RecordId, owner: T::AccountId },
        /// An owner's request ended, and any deposit went back.
        RequestClosed { request: RequestId, closure: Closure },
        /// An owner reported an edit.
        Reported { report: ReportId, record: RecordId, version: Version, token: TokenId },
        /// The CA answered a report.
        ReportResolved { report: ReportId, verdict: Verdict },
        /// The CA did not answer a report in time, and its bond went back.
        ReportTimedOut { report: ReportId },
        /// The CA placed a new legal hold.
        HoldPlaced { hold: HoldId },
        /// The last record was taken out of a legal hold.
        HoldEnded { hold: HoldId },
        /// A record was put under a legal hold.
        RecordHeld { record: RecordId, hold: HoldId },
        /// A record was taken out of a legal hold. `still_held` says that it is under another.
        RecordReleased { record: RecordId, hold: HoldId, still_held: bool },
        /// A record's retention time was set, moved or inherited, or was cleared if `until` is empty.
        RetentionChanged { record: RecordId, until: Option<Moment> },
        /// A lot was submitted. Its rows are the `count` records from `first` on.
        LotSubmitted { first: RecordId, count: u32, owner: T::AccountId },
        /// Rows of a lot were erased together. They may be fewer than the token names, or none.
        RowsErased { rows: Rows, editor: T::AccountId, token: TokenId },
    }

    #[pallet::error]
    pub enum Error<T> {
        /// The account is not a member. Ask the CA to register it.
        NotMember,
        /// The account may not submit records. Ask the CA to register it as an owner.
        NotOwner,
        /// The account is not a modifier, or is out. Ask the CA to register it as a modifier.
        NotModifier,
        /// The account may not seal blocks. Ask the CA to register it as a sealer.
        NotSealer,
        /// Only the token service's account may answer requests. Sign with that account.
        NotTokenService,
        /// The level is above the ceiling. Lower the level or raise the ceiling.
        LevelAboveCeiling,
        /// The modifier's level is too low for this kind of token. Ask for a lower kind.
        LevelTooLow,
        /// The account cannot cover the deposit. Add funds, or wait for a deposit to be released.
        InsufficientFunds,

        /// The chain has no public parameters yet. The CA must start the first epoch.
        NoEpoch,
        /// The call was made for another epoch. Read the current parameters and make it again.
        WrongEpoch,
        /// Everyone knows the secret of this key, so only a development chain takes it. Make a new one.
        DevelopmentSecret,
        /// A period is zero. Give each at least one block.
        ZeroPeriod,
        /// The policy has more leaves than the limit. Shorten it.
        TooManyLeaves,
        /// The policy is nested deeper than the limit. Flatten it.
        PolicyTooDeep,
        /// An attribute's name is longer than the limit. Shorten it.
        NameTooLong,
        /// The policy repeats an attribute more often than this epoch allows. Factor it out.
        TooManyRepeats,
        /// The key has more attributes than the limit. Issue it with fewer.
        TooManyAttributes,
        /// The policy or the attributes are not in their parsed, normalized form. Build them with a CDEdit library.
        MalformedPolicy,
        /// A key or hash holds a value that is not a point of the group. Build it with a CDEdit library.
        MalformedPoint,
        /// The ciphertext does not fit its policy or its hash. Build the call again.
        MalformedCiphertext,
        /// The proof of the trapdoor was made for another account, chain or hash. Build the call again.
        InvalidProof,
        /// The opening is not for this target, version, content, account and chain. Make a new one with a fitting key.
        InvalidOpening,
        /// The opening is that of the current version. Make a new one for the next version.
        OpeningReplayed,

        /// There is no such record. Check its id.
        UnknownRecord,
        /// The record is immutable. Only a block edit can remove it.
        RecordImmutable,
        /// A block edit removed the record for good. Submit a new one.
        RecordRemoved,
        /// Another edit came first. Read the current version and try again.
        StaleVersion,
        /// This content id has been used before. Commit to the content with a fresh salt.
        ContentIdUsed,
        /// The call changes nothing. Give at least one record, edit, removal or insertion.
        NothingToDo,
        /// The call has more edits, records or names than the limit for one extrinsic. Split it.
        BatchTooLarge,

        /// There is no such ledger block. Check its index, or wait for the sealer.
        UnknownBlock,
        /// The block was sealed without a block policy and cannot be edited. Edit its mutable records instead.
        BlockImmutable,
        /// Another block was sealed first. Read the next block and seal that.
        StaleSeal,
        /// The seal takes no record, or more than are waiting. Read the next block and seal that.
        NothingToSeal,
        /// The block would have more records than the limit. Take or insert fewer.
        BlockTooLarge,
        /// The seal is not under the current block policy. Read the policy and seal again.
        WrongBlockPolicy,
        /// The block edit has more removals and insertions than the limit. Split it.
        TooManyChanges,
        /// A record to remove is not in this block, or is listed twice. Check the block's records.
        RecordNotInBlock,
        /// A new record took the id meant for an inserted one. Make the block edit again.
        RecordIdTaken,
        /// The token has edited this block already. Request another.
        BlockAlreadyEdited,

        /// There is no such token. Request one first.
        UnknownToken,
        /// The token belongs to another account. Request your own.
        NotTokenHolder,
        /// The token service has not issued this token. Wait for its answer, or request another.
        TokenNotIssued,
        /// All of the token's edits have been made. Request another.
        TokenSpent,
        /// The token has expired. Request another.
        TokenExpired,
        /// The token was revoked. Request another.
        TokenRevoked,
        /// The token has fewer edits left than the call makes. Make fewer, or request another.
        TooFewEditsLeft,
        /// The token is for other records or blocks. Request one for this target.
        TargetNotCovered,
        /// The token allows only the edit that the owner asked for. Make exactly that edit.
        OutcomeNotPinned,
        /// The targets are empty, or the records or lots are not in ascending order. List each once, in order.
        MalformedTargets,
        /// A token allows at least one edit, and exactly one for each of its blocks or lots. Change their number.
        WrongEditCount,
        /// The token would have more edits or targets than the limit. Request several.
        TooManyEdits,
        /// The modifier has as many waiting and live tokens as the limit allows. Use or revoke one.
        TooManyOpenTokens,
        /// The request for this token has been answered, or has ended. Read its status.
        TokenNotWaiting,
        /// The token has ended already, so there is nothing to revoke. Read its status.
        TokenNotOpen,
        /// The token service's key did not sign exactly this token. Sign it with the current key.
        InvalidTokenSignature,
        /// The token differs from its request, or is for another chain. Sign the terms as they were requested.
        TokenMismatch,
        /// The token is dated wrongly, has expired, or would live longer than the chain allows. Sign it again.
        InvalidLifetime,
        /// Another token locks a target. Wait until that one ends.
        TargetLocked,

        /// There is no such open request. It may have been fulfilled, withdrawn or have expired: read the list.
        UnknownRequest,
        /// Only the record's owner may do this. Sign with that account.
        NotRecordOwner,
        /// The record has an open request already. Withdraw that one first.
        RequestPending,

        /// No edit made this version of the record. Read its history.
        NotAnEdit,
        /// An editor cannot report their own edit. Tell the CA instead.
        OwnEdit,
        /// The owner has reported this edit already. Read that report.
        AlreadyReported,
        /// The challenge period of the edit's token is over. Tell the CA instead.
        ChallengeOver,
        /// There is no such report. Check its id.
        UnknownReport,
        /// The report has been answered, or has timed out. Read its status.
        ReportClosed,

        /// The record's owner has asked for its erasure, so it takes no new content. Fulfil that request instead.
        ErasureRequested,
        /// The record was erased at its owner's request, or when it was due. Only a correction that the owner asks for can fill it again.
        ErasedOnRequest,
        /// The token can only erase or remove records whose erasure is requested or due. Request an ordinary one.
        ErasureNotRequested,
        /// The removal of a record in this block is requested or due. Remove that record first.
        RemovalRequested,
        /// The record is immutable and in no block yet. Wait for the sealer.
        RecordUnsealed,
        /// The edit was made under an erasure-only token, at the owner's own request. Tell the CA instead.
        EditWasRequested,
        /// The chain is still reading which erasures were requested before its upgrade. Try again in a minute.
        UpgradeInProgress,

        /// The record is private, so it takes no clear text. Send an envelope for its readers.
        RecordPrivate,
        /// The record has no readers, so it takes no envelope. Send its content as it is.
        RecordPublic,
        /// Records that are inserted beside the removal of a private one must have its readers. Split the block edit.
        ReadersDiffer,

        /// The record's retention time has come, so it takes no new content. Its owner can move that time until it is erased.
        RecordDue,
        /// The record is on legal hold, which also keeps its proposed content. Wait until the CA releases it.
        RecordOnHold,
        /// The record is erased already, so nothing of it is left to keep. Leave it out.
        RecordErased,
        /// There is no such hold, or it has ended. Read the record's holds.
        UnknownHold,
        /// The record is not under this hold. Read the record's holds.
        NotUnderHold,
        /// The record is under several holds. Name the one to release.
        HoldAmbiguous,
        /// What a block edit inserts gets the owner of what it removes, and those records have several. Split the edit.
        OwnersDiffer,
        /// What a block edit inserts gets the retention time of what it removes, and those differ. Split the edit.
        RetentionsDiffer,

        /// The owner has submitted a lot with this nonce already. Draw a new one.
        LotNonceUsed,
        /// The lot has more rows than a ledger block takes. Split it.
        LotTooLarge,
        /// This chain's accounts cannot be made from a hash, so it takes no lot. Submit single records.
        LotsUnsupported,
        /// No lot starts at this record, or it lacks one of the rows. Read the lots.
        UnknownRows,
        /// The seal ends within a lot. Read the next block and seal that.
        SealSplitsLot,
        /// The block has more lots or single records than the seal allows for. Read the next block and seal that.
        SealTooSmall,
    }

    #[pallet::hooks]
    impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
        fn on_initialize(_: BlockNumberFor<T>) -> Weight {
            Self::do_upkeep(T::AgendaWeight::get())
        }

        fn on_idle(_: BlockNumberFor<T>, remaining: Weight) -> Weight {
            Self::do_upkeep(remaining)
        }

        /// Logs each new runtime. FRAME runs this after the [`migrations`] that the runtime lists.
        fn on_runtime_upgrade() -> Weight {
            Self::log_runtime();
            T::WeightInfo::log_runtime()
        }

        fn integrity_test() {
            costs::assert_worst_cases_fit::<T>();
        }

        #[cfg(feature = "try-runtime")]
        fn try_state(_: BlockNumberFor<T>) -> Result<(), sp_runtime::TryRuntimeError> {
            Self::do_try_state()
        }
    }

    #[pallet::call(weight = <T as Config>::WeightInfo)]
    impl<T: Config> Pallet<T> {
        /// Hand the role of certificate authority to another account. For the CA.
        #[pallet::call_index(0)]
        pub fn set_ca(origin: OriginFor<T>, who: T::AccountId) -> DispatchResult {
            T::CaOrigin::ensure_origin(origin)?;
            Self::do_set_ca(who);
            Ok(())
        }

        /// Publish the public parameters of the next epoch. Older records keep theirs. For the CA.
        #[pallet::call_index(1)]
        pub fn start_epoch(origin: OriginFor<T>, params: Box<PublicParams>) -> DispatchResult {
            T::CaOrigin::ensure_origin(origin)?;
            Self::do_start_epoch(params)
        }

        /// Set the token service's account and key. Tokens already issued stay valid. For the CA.
        #[pallet::call_index(2)]
        pub fn set_service(origin: OriginFor<T>, service: Service<T::AccountId>) -> DispatchResult {
            T::CaOrigin::ensure_origin(origin)?;
            Self::do_set_service(service)
        }

        /// Set the policy of new ledger blocks, or clear it to seal them immutable. For the CA.
        #[pallet::call_index(3)]
        pub fn set_block_policy(origin: OriginFor<T>, policy: Option<Policy>) -> DispatchResult {
            T::CaOrigin::ensure_origin(origin)?;
            Self::do_set_block_policy(policy)
        }

        /// Set how long tokens, requests, challenges and reports last. For the CA.
        #[pallet::call_index(4)]
        pub fn set_periods(origin: OriginFor<T>, periods: Periods) -> DispatchResult {
            T::CaOrigin::ensure_origin(origin)?;
            Self::do_set_periods(periods)
        }

        /// Register a member, or replace their roles. A demotion revokes their tokens, and with no role
        /// left they read no private record. For the CA.
        #[pallet::call_index(5)]
        #[pallet::weight((costs::revoking_all::<T>(T::WeightInfo::register()), DispatchClass::Operational))]
        pub fn register(origin: OriginFor<T>, who: T::AccountId, roles: Roles) -> DispatchResultWithPostInfo {
            T::CaOrigin::ensure_origin(origin)?;
            Ok(Some(Self::do_register(&who, roles)?.saturating_add(T::WeightInfo::register())).into())
        }

        /// Record the attributes and identity of the key issued to a member. Any change revokes
        /// their tokens. For the CA.
        #[pallet::call_index(6)]
        #[pallet::weight((costs::revoking_all::<T>(T::WeightInfo::set_credentials()), DispatchClass::Operational))]
        pub fn set_credentials(
            origin: OriginFor<T>,
            who: T::AccountId,
            credentials: Credentials,
        ) -> DispatchResultWithPostInfo {
            T::CaOrigin::ensure_origin(origin)?;
            Self::do_set_credentials(who, credentials)
        }

        /// Record the attributes of a member's read-only key, or that they have none. An account that was
        /// no member becomes one. For the CA.
        #[pallet::call_index(7)]
        #[pallet::weight((T::WeightInfo::set_read_only_key(), DispatchClass::Operational))]
        pub fn set_read_only_key(
            origin: OriginFor<T>,
            who: T::AccountId,
            attributes: Option<Attributes>,
        ) -> DispatchResult {
            T::CaOrigin::ensure_origin(origin)?;
            Self::do_set_read_only_key(who, attributes)
        }

        /// Submit records, with consecutive ids: all of them, or none. Upload their contents to a node once
        /// this is in a block. For owners.
        #[pallet::call_index(10)]
        #[pallet::weight(costs::submit::<T>(records))]
        pub fn submit(origin: OriginFor<T>, records: List<Submission>) -> DispatchResult {
            Self::do_submit(ensure_signed(origin)?, records)
        }

        /// Submit records that share one chameleon hash, readers and retention time, with consecutive ids. Upload their
        /// contents to a node once this is in a block. For owners.
        #[pallet::call_index(11)]
        #[pallet::weight(costs::submit_lot::<T>(lot))]
        pub fn submit_lot(origin: OriginFor<T>, lot: LotSubmission) -> DispatchResult {
            Self::do_submit_lot(ensure_signed(origin)?, lot)
        }

        /// Correct or erase records under one token: all of the edits, or none. For its holder.
        #[pallet::call_index(12)]
        #[pallet::weight(costs::edit::<T>(edits))]
        pub fn edit(origin: OriginFor<T>, token: TokenId, edits: List<Edit>) -> DispatchResultWithPostInfo {
            Self::do_edit(ensure_signed(origin)?, token, edits)
        }

        /// Spend a token for rows, with an opening for each of its lots. It erases the rows that are untouched, unless their
        /// block is locked, and passes over the others. For its holder.
        #[pallet::call_index(13)]
        #[pallet::weight(costs::erase_rows::<T>(costs::batch::<T, _>(openings)))]
        pub fn erase_rows(origin: OriginFor<T>, token: TokenId, openings: List<Opening>) -> DispatchResult {
            Self::do_erase_rows(ensure_signed(origin)?, token, &openings)
        }

        /// Seal the oldest unsealed records into ledger block `index`. `hashed` is the header's chameleon
        /// hash under the block policy, if there is one. For sealers, free of charge.
        #[pallet::call_index(20)]
        #[pallet::weight(costs::seal::<T>(*size, hashed.as_deref()))]
        pub fn seal(
            origin: OriginFor<T>,
            index: BlockIndex,
            size: SealSize,
            hashed: Option<Box<Hashed>>,
        ) -> DispatchResultWithPostInfo {
            let weight = Self::do_seal(ensure_signed(origin)?, index, size, hashed.map(|hashed| *hashed))?;
            Ok((Some(weight), Pays::No).into())
        }

        /// Remove records from a ledger block and insert new ones, which get the owner and the retention time of
        /// the removed. For the holder of a block token.
        #[pallet::call_index(21)]
        #[pallet::weight(costs::edit_block::<T>(edit))]
        pub fn edit_block(origin: OriginFor<T>, token: TokenId, edit: BlockEdit) -> DispatchResultWithPostInfo {
            Self::do_edit_block(ensure_signed(origin)?, token, edit)
        }

        /// Ask the token service for a token that allows `edits` edits of `targets`, and put up its
        /// deposit. For modifiers.
        #[pallet::call_index(30)]
        #[pallet::weight(costs::request_token::<T>(costs::targets::<T>(targets)))]
        pub fn request_token(origin: OriginFor<T>, targets: Targets, edits: u32) -> DispatchResult {
            Self::do_request_token(ensure_signed(origin)?, targets, edits, None).map(drop)
        }

        /// Answer a request with a signed token. For the token service, free of charge.
        #[pallet::call_index(31)]
        #[pallet::weight(costs::issue_token::<T>(costs::targets::<T>(&token.terms.targets)))]
        pub fn issue_token(
            origin: OriginFor<T>,
            token: Box<Token<T::AccountId>>,
            signature: TokenSignature,
        ) -> DispatchResultWithPostInfo {
            let weight = Self::do_issue_token(Self::ensure_service(origin)?, *token, signature)?;
            Ok((Some(weight), Pays::No).into())
        }

        /// Refuse a request for a token, and return its deposit. For the token service, free of charge.
        #[pallet::call_index(32)]
        pub fn reject_token(origin: OriginFor<T>, token: TokenId, reason: Rejection) -> DispatchResultWithPostInfo {
            Self::ensure_service(origin)?;
            Self::do_reject_token(token, reason)?;
            Ok(Pays::No.into())
        }

        /// End a live token and free its targets, or cancel a waiting request. For the CA, the token
        /// service and the holder.
        #[pallet::call_index(33)]
        #[pallet::weight(costs::ending_any_token::<T>())]
        pub fn revoke_token(origin: OriginFor<T>, token: TokenId) -> DispatchResultWithPostInfo {
            Self::do_revoke_token(origin, token)
        }

        /// Ask for an erasure-only token, with one edit for each of `targets`. It waits for no lock, and
        /// its deposit comes back as it ends. For modifiers.
        #[pallet::call_index(34)]
        #[pallet::weight(costs::request_erasure_token::<T>(costs::targets::<T>(targets)))]
        pub fn request_erasure_token(origin: OriginFor<T>, targets: Targets) -> DispatchResult {
            Self::do_request_erasure_token(ensure_signed(origin)?, targets, None)
        }

        /// Ask that a modifier correct this version of your mutable record. Upload the proposed content to a node
        /// once this is in a block. `Erase` asks for the erasure of whichever version the record has, or for its
        /// removal if it is immutable. For the record's owner.
        #[pallet::call_index(40)]
        #[pallet::weight(costs::request_edit::<T>(outcome))]
        pub fn request_edit(
            origin: OriginFor<T>,
            record: RecordId,
            version: Version,
            outcome: NewContent,
        ) -> DispatchResult {
            Self::do_request_edit(ensure_signed(origin)?, record, version, outcome)
        }

        /// Take back your request. For the record's owner.
        #[pallet::call_index(41)]
        #[pallet::weight(T::WeightInfo::close_request())]
        pub fn withdraw_request(origin: OriginFor<T>, request: RequestId) -> DispatchResult {
            Self::do_withdraw_request(ensure_signed(origin)?, request)
        }

        /// Refuse an owner's request. For the CA.
        #[pallet::call_index(42)]
        #[pallet::weight(T::WeightInfo::close_request())]
        pub fn reject_request(origin: OriginFor<T>, request: RequestId) -> DispatchResult {
            T::CaOrigin::ensure_origin(origin)?;
            Self::close_request(request, Closure::Rejected)
        }

        /// Ask for a one-time token that allows exactly what an owner requested. For an erasure it is
        /// erasure-only. For modifiers.
        #[pallet::call_index(43)]
        pub fn claim_request(origin: OriginFor<T>, request: RequestId) -> DispatchResult {
            Self::do_claim_request(ensure_signed(origin)?, request)
        }

        /// Report the edit that made this version of your record, and put up a bond. For the
        /// record's owner.
        #[pallet::call_index(50)]
        #[pallet::weight(T::WeightInfo::report().saturating_add(T::WeightInfo::read_row()))]
        pub fn report(
            origin: OriginFor<T>,
            record: RecordId,
            version: Version,
            reason: ReportReason,
        ) -> DispatchResult {
            Self::do_report(ensure_signed(origin)?, record, version, reason)
        }

        /// Answer a report, which moves the editor's level and the money. For the CA.
        #[pallet::call_index(51)]
        #[pallet::weight((costs::revoking_all::<T>(T::WeightInfo::resolve()), DispatchClass::Operational))]
        pub fn resolve(origin: OriginFor<T>, report: ReportId, verdict: Verdict) -> DispatchResultWithPostInfo {
            T::CaOrigin::ensure_origin(origin)?;
            Self::do_resolve(report, verdict)
        }

        /// Set, move or clear the time after which your records are due for erasure, in milliseconds since 1970.
        /// For their owner.
        #[pallet::call_index(60)]
        #[pallet::weight(costs::on_rows::<T>(T::WeightInfo::retain, costs::batch::<T, _>(records)))]
        pub fn retain(
            origin: OriginFor<T>,
            records: List<RecordId>,
            until: Option<Moment>,
        ) -> DispatchResultWithPostInfo {
            let owner = ensure_signed(origin)?;
            Self::change_each(&records, T::WeightInfo::retain, |record| Self::do_retain(&owner, record, until))
        }

        /// Put records under a new legal hold, which stops every edit and removal of them. For the CA.
        #[pallet::call_index(61)]
        #[pallet::weight((
            costs::on_rows::<T>(T::WeightInfo::hold_records, costs::batch::<T, _>(records)),
            DispatchClass::Operational,
        ))]
        pub fn hold_records(origin: OriginFor<T>, records: List<RecordId>) -> DispatchResultWithPostInfo {
            T::CaOrigin::ensure_origin(origin.clone())?;
            Self::do_place_hold(ensure_signed(origin).ok(), &records)
        }

        /// Take each record out of its only legal hold, so that requests and retention go on. For the CA.
        #[pallet::call_index(62)]
        #[pallet::weight((costs::release::<T>(costs::batch::<T, _>(records)), DispatchClass::Operational))]
        pub fn release_records(origin: OriginFor<T>, records: List<RecordId>) -> DispatchResult {
            T::CaOrigin::ensure_origin(origin)?;
            Self::for_each_record(&records, Self::release_only_hold)
        }

        /// Put more records under a legal hold that has not ended. For the CA.
        #[pallet::call_index(63)]
        #[pallet::weight((
            costs::on_rows::<T>(T::WeightInfo::extend_hold, costs::batch::<T, _>(records)),
            DispatchClass::Operational,
        ))]
        pub fn extend_hold(
            origin: OriginFor<T>,
            hold: HoldId,
            records: List<RecordId>,
        ) -> DispatchResultWithPostInfo {
            T::CaOrigin::ensure_origin(origin)?;
            Self::change_each(&records, T::WeightInfo::extend_hold, |record| Self::do_hold(hold, record))
        }

        /// Take records out of one legal hold, which ends with its last. A record is free once it is under
        /// none. For the CA.
        #[pallet::call_index(64)]
        #[pallet::weight((costs::release::<T>(costs::batch::<T, _>(records)), DispatchClass::Operational))]
        pub fn release_hold(origin: OriginFor<T>, hold: HoldId, records: List<RecordId>) -> DispatchResult {
            T::CaOrigin::ensure_origin(origin)?;
            Self::for_each_record(&records, |record| Self::do_release(hold, record))
        }
    }
}
