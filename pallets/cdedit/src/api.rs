//! The runtime API through which nodes and clients read the ledger.
//!
//! Its functions are listed once. That list declares the API, and implements it for a runtime by the pallet's
//! functions of the same names.

use alloc::vec::Vec;
use codec::Codec;
use types as cdedit;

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

/// Calls the macro `$then` with `$context` and the API's functions.
#[doc(hidden)]
#[macro_export]
macro_rules! with_api_functions {
    ($($then:ident)::+, $AccountId:ident, $context:tt) => {
        $($then)::+! {
            $context
            /// The ledger at a glance.
            fn overview() -> cdedit::Overview<$AccountId>;
            /// The public parameters of an epoch.
            fn params(epoch: u32) -> Option<cdedit::PublicParams>;

            /// One member.
            fn member(who: $AccountId) -> Option<cdedit::Member<$AccountId>>;
            /// A page of members.
            fn members(after: Option<$AccountId>, limit: u32) -> Vec<cdedit::Member<$AccountId>>;
            /// Whether an account has a role or a read-only key, or is the CA or the token service.
            fn is_member(who: $AccountId) -> bool;
            /// What a member reads by, beside the credentials of their full key.
            fn reading(who: $AccountId) -> cdedit::ReadRights;
            /// A page of the stored readings. A member who has none stored has the default.
            fn readings(after: Option<$AccountId>, limit: u32) -> Vec<($AccountId, cdedit::ReadRights)>;

            /// A page of records.
            fn records(from: cdedit::RecordId, limit: u32) -> Vec<(cdedit::RecordId, cdedit::Record<$AccountId>)>;
            /// Those of up to 1,024 records from `from` on that have a content.
            fn live_records(from: cdedit::RecordId, limit: u32) -> Vec<cdedit::LiveRecord<$AccountId>>;
            /// A page of the lots that have the record `from`, or a later one.
            fn lots(from: cdedit::RecordId, limit: u32) -> Vec<cdedit::Lot<$AccountId>>;
            /// The lot whose content ids are formed under each author, if there is one.
            fn lots_of_authors(authors: Vec<$AccountId>) -> Vec<Option<cdedit::Lot<$AccountId>>>;
            /// The content ids that the lot of this record was submitted with, in order.
            fn lot_contents(lot: cdedit::RecordId) -> Vec<cdedit::ContentId>;
            /// The policy and ciphertext of each mutable record or block. The list is cut short once it has a megabyte.
            fn capsules(targets: Vec<cdedit::Target>) -> Vec<Option<cdedit::Capsule>>;
            /// Who may edit each record, block or lot: `None` for one that is unknown, immutable or removed.
            fn access(targets: cdedit::Targets) -> Vec<Option<cdedit::Access>>;
            /// Who may read each record beside its owner: `None` for one that is public or unknown.
            fn readers(records: Vec<cdedit::RecordId>) -> Vec<Option<cdedit::Policy>>;
            /// A page of ledger blocks.
            fn blocks(from: cdedit::BlockIndex, limit: u32) -> Vec<cdedit::Block>;
            /// The records that a ledger block has now.
            fn leaves(block: cdedit::BlockIndex) -> Vec<cdedit::Leaf>;
            /// A page of the records that await a sealer, oldest first, without the first `skip`.
            fn unsealed(skip: u64, limit: u32) -> Vec<cdedit::RecordId>;
            /// The blocks to seal next, in order. There are at most 32.
            fn next_blocks(limit: u32) -> Vec<cdedit::NextBlock>;

            /// What the chain knows of each id: `None` for an unknown one, and for one that a lot was submitted with.
            fn contents(ids: Vec<cdedit::ContentId>) -> Vec<Option<cdedit::ContentInfo>>;
            /// The ids that a page of the history made live or dead.
            fn content_changes(from: cdedit::EntryIndex, limit: u32) -> cdedit::ContentChanges;
            /// Whether a node may give each content to this account, or to someone who names none.
            fn clearances(who: Option<$AccountId>, ids: Vec<cdedit::ContentId>) -> Vec<cdedit::Clearance>;
            /// The same for all contents of each record. It also covers those that `contents` does not know.
            fn record_clearances(who: Option<$AccountId>, records: Vec<cdedit::RecordId>) -> Vec<cdedit::Clearance>;

            /// A page of tokens and requests for tokens, whatever their status.
            fn tokens(from: cdedit::TokenId, limit: u32) -> Vec<(cdedit::TokenId, cdedit::TokenState<$AccountId>)>;
            /// A page of the requests that await the token service.
            fn waiting_tokens(after: Option<cdedit::TokenId>, limit: u32)
                -> Vec<(cdedit::TokenId, cdedit::TokenState<$AccountId>)>;
            /// A live token whose locks exclude a token for these targets.
            fn blocker(targets: cdedit::Targets) -> Option<cdedit::TokenId>;
            /// Whether each token, or request for one, is erasure-only.
            fn erasure_only(tokens: Vec<cdedit::TokenId>) -> Vec<bool>;
            /// A page of reports, whatever their status.
            fn reports(from: cdedit::ReportId, limit: u32) -> Vec<(cdedit::ReportId, cdedit::Report<$AccountId>)>;

            /// One open request of an owner.
            fn request(id: cdedit::RequestId) -> Option<cdedit::OwnerRequest<$AccountId>>;
            /// A page of owners' requests, whatever their status. While the history is being indexed, it stops at the
            /// first ended request that the index lacks.
            fn request_states(from: cdedit::RequestId, limit: u32)
                -> Vec<(cdedit::RequestId, cdedit::RequestState<$AccountId>)>;
            /// A page of owners' open requests, with their status. It is complete also while the history is being indexed.
            fn open_request_states(after: Option<cdedit::RequestId>, limit: u32)
                -> Vec<(cdedit::RequestId, cdedit::RequestState<$AccountId>)>;
            /// Why each record takes no new content from a modifier, if it does not.
            fn erasures(records: Vec<cdedit::RecordId>) -> Vec<Option<cdedit::Erasure>>;

            /// The retention time and the hold of each record.
            fn keeping(records: Vec<cdedit::RecordId>) -> Vec<cdedit::RetentionStatus>;
            /// A page of the records that are due, held ones too, from the one that has been so longest.
            fn due(after: Option<cdedit::DueRecord>, limit: u32) -> Vec<cdedit::DueRecord>;
            /// A page of the records on hold, each with since when.
            fn holds(after: Option<cdedit::RecordId>, limit: u32) -> Vec<(cdedit::RecordId, cdedit::Dated)>;
            /// How many legal holds have been placed, which is the number of the next.
            fn hold_count() -> cdedit::HoldId;
            /// One legal hold that has not ended.
            fn legal_hold(hold: cdedit::HoldId) -> Option<cdedit::Hold<$AccountId>>;
            /// A page of the records of one hold.
            fn held_records(hold: cdedit::HoldId, after: Option<cdedit::RecordId>, limit: u32) -> Vec<cdedit::RecordId>;
            /// The holds that each record is under, in order.
            fn holds_of(records: Vec<cdedit::RecordId>) -> Vec<Vec<cdedit::HoldId>>;

            /// A page of the history. It is cut short once it has a megabyte.
            fn history(from: cdedit::EntryIndex, limit: u32) -> Vec<cdedit::Entry<$AccountId>>;
            /// The history's hash when it had this length.
            fn history_hash(length: u64) -> Option<cdedit::HistoryHash>;
            /// A page of the entries that made a target's versions, starting at version `from`.
            fn versions(target: cdedit::Target, from: cdedit::Version, limit: u32)
                -> Vec<(cdedit::EntryIndex, cdedit::Entry<$AccountId>)>;
            /// The authority log's length and hash.
            fn authority_head() -> cdedit::AuthorityHead;
            /// The authority log's hash when it had this length.
            fn authority_hash(length: u64) -> Option<cdedit::AuthorityHash>;
            /// A page of the authority log. It is cut short once it has a megabyte.
            fn authority_log(from: cdedit::AuthorityIndex, limit: u32) -> Vec<cdedit::AuthorityEntry>;
            /// A page of the authority log's entries about one subject, newest first. It continues after the entry `after`.
            fn authority_about(subject: cdedit::Subject<$AccountId>, after: Option<cdedit::AuthorityIndex>, limit: u32)
                -> Vec<(cdedit::AuthorityIndex, cdedit::AuthorityEntry)>;

            /// What has been erased of each record. The list is cut short at an unknown one and once it has a megabyte,
            /// and is empty while the history is being indexed.
            fn fates(records: Vec<cdedit::RecordId>) -> Vec<cdedit::ErasureRecord<$AccountId>>;
            /// Which erasures of these records came of retention.
            fn lapses(records: Vec<cdedit::RecordId>) -> Vec<cdedit::RetentionExpiry>;
            /// The dropped proposals of these records that their `fates` leave out.
            fn proposal_tally(records: Vec<cdedit::RecordId>) -> Option<cdedit::ProposalTally>;
        }
    };
}

macro_rules! declare {
    ([$AccountId:ident] $($functions:tt)+) => {
        sp_api::decl_runtime_apis! {
            /// Reads the ledger. A listing with `from` is in order of id. One with `after` is in storage
            /// order, and continues after the last key of the page before.
            #[api_version(8)]
            pub trait CdeditApi<$AccountId> where $AccountId: Codec {
                $($functions)+
            }
        }
    };
}

with_api_functions!(declare, AccountId, [AccountId]);

/// Calls `sp_api::impl_runtime_apis!` with the runtime's own APIs and [`CdeditApi`].
///
/// A runtime can call that macro only once, so this one takes its place. Name the runtime, its block, its account id
/// and this pallet, and go on with the other APIs. `Vec` must be in scope. The crate's README has an example.
#[macro_export]
macro_rules! impl_runtime_apis_plus_cdedit {
    ($Runtime:ident, $Block:ident, $AccountId:ident, $Cdedit:ident; $($other_apis:tt)*) => {
        use $crate::{api::types as cdedit, impl_runtime_apis_plus_cdedit as with_cdedit_functions};

        $crate::with_api_functions!(with_cdedit_functions, $AccountId, [$Runtime $Block $AccountId $Cdedit $($other_apis)*]);
    };
    (
        [$Runtime:ident $Block:ident $AccountId:ident $Cdedit:ident $($other_apis:tt)*]
        $($(#[$doc:meta])* fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty;)+
    ) => {
        sp_api::impl_runtime_apis! {
            $($other_apis)*

            impl $crate::api::CdeditApi<$Block, $AccountId> for $Runtime {$(
                fn $name($($argument: $type),*) -> $output {
                    $Cdedit::$name($($argument),*)
                }
            )+}
        }
    };
}
