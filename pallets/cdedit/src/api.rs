//! The runtime API through which nodes and clients read the ledger.

use alloc::vec::Vec;
use cdedit_primitives::{
    ledger::{self, *},
    pch::{Capsule, PublicParams},
    policy::{Access, Policy},
    receipt::{Fate, Lapse, ProposalTally},
};
use codec::Codec;

/// The most items that one call returns or looks up. A listing is over when a page is empty.
pub const PAGE: u32 = cdedit_primitives::rpc::PAGE;

sp_api::decl_runtime_apis! {
    /// Reads the ledger. A listing with `from` is in order of id. One with `after` is in storage
    /// order, and continues after the last key of the page before.
    pub trait CdeditApi<AccountId> where AccountId: Codec {
        /// The ledger at a glance.
        fn overview() -> Overview<AccountId>;
        /// The public parameters of an epoch.
        fn params(epoch: u32) -> Option<PublicParams>;
        /// One member.
        fn member(who: AccountId) -> Option<Member<AccountId>>;
        /// A page of members.
        fn members(after: Option<AccountId>, limit: u32) -> Vec<Member<AccountId>>;
        /// A page of records.
        fn records(from: RecordId, limit: u32) -> Vec<(RecordId, Record<AccountId>)>;
        /// The policy and ciphertext of a mutable record or block.
        fn capsule(target: Target) -> Option<Capsule>;
        /// Who may edit each target: `None` for one that is unknown, immutable or removed.
        fn access(targets: Targets) -> Vec<Option<Access>>;
        /// A page of ledger blocks.
        fn blocks(from: BlockIndex, limit: u32) -> Vec<ledger::Block>;
        /// The records that a ledger block has now.
        fn leaves(block: BlockIndex) -> Vec<Leaf>;
        /// The block to seal next, if any record is unsealed.
        fn next_block() -> Option<NextBlock>;
        /// A page of tokens and requests for tokens, whatever their status.
        fn tokens(from: TokenId, limit: u32) -> Vec<(TokenId, TokenState<AccountId>)>;
        /// A page of the requests that await the token service.
        fn waiting_tokens(after: Option<TokenId>, limit: u32) -> Vec<(TokenId, TokenState<AccountId>)>;
        /// A live token whose locks exclude a token for these targets.
        fn blocker(targets: Targets) -> Option<TokenId>;
        /// One open request of an owner.
        fn request(id: RequestId) -> Option<OwnerRequest<AccountId>>;
        /// A page of owners' open requests.
        fn requests(after: Option<RequestId>, limit: u32) -> Vec<(RequestId, OwnerRequest<AccountId>)>;
        /// A page of reports, whatever their status.
        fn reports(from: ReportId, limit: u32) -> Vec<(ReportId, Report<AccountId>)>;
        /// A page of the history.
        fn history(from: EntryIndex, limit: u32) -> Vec<Entry<AccountId>>;
        /// The history's hash when it had this length.
        fn history_hash(length: u64) -> Option<HistoryHash>;
        /// A page of the entries that made a target's versions, starting at version `from`.
        fn versions(target: Target, from: Version, limit: u32) -> Vec<(EntryIndex, Entry<AccountId>)>;
        /// What the chain knows of each id: `None` for an unknown one.
        fn contents(ids: Vec<ContentId>) -> Vec<Option<ContentInfo>>;
        /// The ids that a page of the history made live or dead.
        fn content_changes(from: EntryIndex, limit: u32) -> ContentChanges;

        /// A page of owners' requests, whatever their status.
        #[api_version(2)]
        fn request_states(from: RequestId, limit: u32) -> Vec<(RequestId, RequestState<AccountId>)>;
        /// A page of owners' open requests, with their status.
        #[api_version(2)]
        fn open_request_states(after: Option<RequestId>, limit: u32) -> Vec<(RequestId, RequestState<AccountId>)>;
        /// Why each record takes no new content from a modifier, if it does not.
        #[api_version(2)]
        fn erasures(records: Vec<RecordId>) -> Vec<Option<Erasure>>;
        /// Whether each token, or request for one, is erasure-only.
        #[api_version(2)]
        fn erasure_only(tokens: Vec<TokenId>) -> Vec<bool>;
        /// The authority log's length and hash.
        #[api_version(2)]
        fn authority_head() -> AuthorityHead;
        /// The authority log's hash when it had this length.
        #[api_version(2)]
        fn authority_hash(length: u64) -> Option<AuthorityHash>;
        /// A page of the authority log. It is cut short once it has a megabyte.
        #[api_version(2)]
        fn authority_log(from: AuthorityIndex, limit: u32) -> Vec<AuthorityEntry>;
        /// Such a page of the entries about one subject, newest first, that continues after the entry `after`.
        #[api_version(2)]
        fn authority_about(
            subject: Subject<AccountId>,
            after: Option<AuthorityIndex>,
            limit: u32,
        ) -> Vec<(AuthorityIndex, AuthorityEntry)>;

        /// Who may read each record beside its owner: `None` for one that is public or unknown.
        #[api_version(3)]
        fn readers(records: Vec<RecordId>) -> Vec<Option<Policy>>;
        /// What a member reads by, beside the credentials of their full key.
        #[api_version(3)]
        fn reading(who: AccountId) -> Reading;
        /// Whether an account has a role or a read-only key, or is the CA or the token service.
        #[api_version(3)]
        fn is_member(who: AccountId) -> bool;
        /// Whether a node may give each content to this account, or to someone who names none.
        #[api_version(3)]
        fn clearances(who: Option<AccountId>, ids: Vec<ContentId>) -> Vec<Clearance>;
        /// What has been erased of each record. The list is cut short at an unknown one and once it has a megabyte,
        /// and is empty while the history is being indexed.
        #[api_version(3)]
        fn fates(records: Vec<RecordId>) -> Vec<Fate<AccountId>>;

        /// The retention time and the hold of each record.
        #[api_version(4)]
        fn keeping(records: Vec<RecordId>) -> Vec<Keeping>;
        /// A page of the records that are due, held ones too, from the one that has been so longest.
        #[api_version(4)]
        fn due(after: Option<DueRecord>, limit: u32) -> Vec<DueRecord>;
        /// A page of the records on hold, each with since when.
        #[api_version(4)]
        fn holds(after: Option<RecordId>, limit: u32) -> Vec<(RecordId, Dated)>;
        /// Which erasures of these records came of retention.
        #[api_version(4)]
        fn lapses(records: Vec<RecordId>) -> Vec<Lapse>;

        /// What `capsule` gives for each target. The list is cut short once it has a megabyte.
        #[api_version(5)]
        fn capsules(targets: Vec<Target>) -> Vec<Option<Capsule>>;

        /// How many legal holds have been placed, which is the number of the next.
        #[api_version(6)]
        fn hold_count() -> HoldId;
        /// One legal hold that has not ended.
        #[api_version(6)]
        fn legal_hold(hold: HoldId) -> Option<Hold<AccountId>>;
        /// A page of the records of one hold.
        #[api_version(6)]
        fn held_records(hold: HoldId, after: Option<RecordId>, limit: u32) -> Vec<RecordId>;
        /// The holds that each record is under, in order.
        #[api_version(6)]
        fn holds_of(records: Vec<RecordId>) -> Vec<Vec<HoldId>>;
        /// The dropped proposals of these records that their `fates` leave out.
        #[api_version(6)]
        fn proposal_tally(records: Vec<RecordId>) -> Option<ProposalTally>;
    }
}
