//! The runtime API through which nodes and clients read the ledger.

mod implementation;

use alloc::vec::Vec;
use codec::Codec;
use types::*;

/// The types in the API's signatures, under one path that a macro can name.
#[doc(hidden)]
pub mod types {
    pub use cdedit_primitives::{
        ledger::*,
        pch::{Capsule, PublicParams},
        policy::{Access, Policy},
        receipt::{ErasureRecord, ProposalTally, RetentionExpiry},
    };
}

/// The most items that one call returns or looks up. A listing is over when a page is empty.
pub const PAGE: u32 = cdedit_primitives::rpc::PAGE;

sp_api::decl_runtime_apis! {
    /// Reads the ledger. A listing with `from` is in order of id. One with `after` is in storage
    /// order, and continues after the last key of the page before.
    #[api_version(7)]
    pub trait CdeditApi<AccountId> where AccountId: Codec {
        /// The ledger at a glance.
        fn overview() -> Overview<AccountId>;
        /// The public parameters of an epoch.
        fn params(epoch: u32) -> Option<PublicParams>;

        /// One member.
        fn member(who: AccountId) -> Option<Member<AccountId>>;
        /// A page of members.
        fn members(after: Option<AccountId>, limit: u32) -> Vec<Member<AccountId>>;
        /// Whether an account has a role or a read-only key, or is the CA or the token service.
        fn is_member(who: AccountId) -> bool;
        /// What a member reads by, beside the credentials of their full key.
        fn reading(who: AccountId) -> ReadRights;
        /// A page of the stored readings. A member who has none stored has the default.
        fn readings(after: Option<AccountId>, limit: u32) -> Vec<(AccountId, ReadRights)>;

        /// A page of records.
        fn records(from: RecordId, limit: u32) -> Vec<(RecordId, Record<AccountId>)>;
        /// The policy and ciphertext of each mutable record or block. The list is cut short once it has a megabyte.
        fn capsules(targets: Vec<Target>) -> Vec<Option<Capsule>>;
        /// Who may edit each target: `None` for one that is unknown, immutable or removed.
        fn access(targets: Targets) -> Vec<Option<Access>>;
        /// Who may read each record beside its owner: `None` for one that is public or unknown.
        fn readers(records: Vec<RecordId>) -> Vec<Option<Policy>>;
        /// A page of ledger blocks.
        fn blocks(from: BlockIndex, limit: u32) -> Vec<types::Block>;
        /// The records that a ledger block has now.
        fn leaves(block: BlockIndex) -> Vec<Leaf>;
        /// A page of the records that await a sealer, oldest first, without the first `skip`.
        fn unsealed(skip: u64, limit: u32) -> Vec<RecordId>;
        /// The block to seal next, if any record is unsealed.
        fn next_block() -> Option<NextBlock>;

        /// What the chain knows of each id: `None` for an unknown one.
        fn contents(ids: Vec<ContentId>) -> Vec<Option<ContentInfo>>;
        /// The ids that a page of the history made live or dead.
        fn content_changes(from: EntryIndex, limit: u32) -> ContentChanges;
        /// Whether a node may give each content to this account, or to someone who names none.
        fn clearances(who: Option<AccountId>, ids: Vec<ContentId>) -> Vec<Clearance>;

        /// A page of tokens and requests for tokens, whatever their status.
        fn tokens(from: TokenId, limit: u32) -> Vec<(TokenId, TokenState<AccountId>)>;
        /// A page of the requests that await the token service.
        fn waiting_tokens(after: Option<TokenId>, limit: u32) -> Vec<(TokenId, TokenState<AccountId>)>;
        /// A live token whose locks exclude a token for these targets.
        fn blocker(targets: Targets) -> Option<TokenId>;
        /// Whether each token, or request for one, is erasure-only.
        fn erasure_only(tokens: Vec<TokenId>) -> Vec<bool>;
        /// A page of reports, whatever their status.
        fn reports(from: ReportId, limit: u32) -> Vec<(ReportId, Report<AccountId>)>;

        /// One open request of an owner.
        fn request(id: RequestId) -> Option<OwnerRequest<AccountId>>;
        /// A page of owners' requests, whatever their status. While the history is being indexed, it stops at the
        /// first ended request that the index lacks.
        fn request_states(from: RequestId, limit: u32) -> Vec<(RequestId, RequestState<AccountId>)>;
        /// A page of owners' open requests, with their status. It is complete also while the history is being indexed.
        fn open_request_states(after: Option<RequestId>, limit: u32) -> Vec<(RequestId, RequestState<AccountId>)>;
        /// Why each record takes no new content from a modifier, if it does not.
        fn erasures(records: Vec<RecordId>) -> Vec<Option<Erasure>>;

        /// The retention time and the hold of each record.
        fn keeping(records: Vec<RecordId>) -> Vec<RetentionStatus>;
        /// A page of the records that are due, held ones too, from the one that has been so longest.
        fn due(after: Option<DueRecord>, limit: u32) -> Vec<DueRecord>;
        /// A page of the records on hold, each with since when.
        fn holds(after: Option<RecordId>, limit: u32) -> Vec<(RecordId, Dated)>;
        /// How many legal holds have been placed, which is the number of the next.
        fn hold_count() -> HoldId;
        /// One legal hold that has not ended.
        fn legal_hold(hold: HoldId) -> Option<Hold<AccountId>>;
        /// A page of the records of one hold.
        fn held_records(hold: HoldId, after: Option<RecordId>, limit: u32) -> Vec<RecordId>;
        /// The holds that each record is under, in order.
        fn holds_of(records: Vec<RecordId>) -> Vec<Vec<HoldId>>;

        /// A page of the history.
        fn history(from: EntryIndex, limit: u32) -> Vec<Entry<AccountId>>;
        /// The history's hash when it had this length.
        fn history_hash(length: u64) -> Option<HistoryHash>;
        /// A page of the entries that made a target's versions, starting at version `from`.
        fn versions(target: Target, from: Version, limit: u32) -> Vec<(EntryIndex, Entry<AccountId>)>;
        /// The authority log's length and hash.
        fn authority_head() -> AuthorityHead;
        /// The authority log's hash when it had this length.
        fn authority_hash(length: u64) -> Option<AuthorityHash>;
        /// A page of the authority log. It is cut short once it has a megabyte.
        fn authority_log(from: AuthorityIndex, limit: u32) -> Vec<AuthorityEntry>;
        /// A page of the authority log's entries about one subject, newest first. It continues after the entry `after`.
        fn authority_about(
            subject: Subject<AccountId>,
            after: Option<AuthorityIndex>,
            limit: u32,
        ) -> Vec<(AuthorityIndex, AuthorityEntry)>;

        /// What has been erased of each record. The list is cut short at an unknown one and once it has a megabyte,
        /// and is empty while the history is being indexed.
        fn fates(records: Vec<RecordId>) -> Vec<ErasureRecord<AccountId>>;
        /// Which erasures of these records came of retention.
        fn lapses(records: Vec<RecordId>) -> Vec<RetentionExpiry>;
        /// The dropped proposals of these records that their `fates` leave out.
        fn proposal_tally(records: Vec<RecordId>) -> Option<ProposalTally>;
    }
}
