//! Implements the runtime API for a runtime, so that none has to repeat its functions.

/// Calls `sp_api::impl_runtime_apis!` with the runtime's own APIs and [`CdeditApi`](crate::api::CdeditApi).
///
/// A runtime can call that macro only once, so this one takes its place. Name the runtime, its block, its account id
/// and this pallet, and go on with the other APIs. `Vec` must be in scope. The crate's README has an example.
#[macro_export]
macro_rules! impl_runtime_apis_plus_cdedit {
    ($Runtime:ident, $Block:ident, $AccountId:ident, $Cdedit:ident; $($other_apis:tt)*) => {
        use $crate::api::types as cdedit;

        sp_api::impl_runtime_apis! {
            $($other_apis)*

            impl $crate::api::CdeditApi<$Block, $AccountId> for $Runtime {
                fn overview() -> cdedit::Overview<$AccountId> { $Cdedit::overview() }
                fn params(epoch: u32) -> Option<cdedit::PublicParams> { $Cdedit::params(epoch) }

                fn member(who: $AccountId) -> Option<cdedit::Member<$AccountId>> { $Cdedit::member(who) }
                fn members(after: Option<$AccountId>, limit: u32) -> Vec<cdedit::Member<$AccountId>> {
                    $Cdedit::members(after, limit)
                }
                fn is_member(who: $AccountId) -> bool { $Cdedit::is_member(&who) }
                fn reading(who: $AccountId) -> cdedit::ReadRights { $Cdedit::reading(who) }
                fn readings(after: Option<$AccountId>, limit: u32) -> Vec<($AccountId, cdedit::ReadRights)> {
                    $Cdedit::readings(after, limit)
                }

                fn records(
                    from: cdedit::RecordId,
                    limit: u32,
                ) -> Vec<(cdedit::RecordId, cdedit::Record<$AccountId>)> {
                    $Cdedit::records(from, limit)
                }
                fn capsules(targets: Vec<cdedit::Target>) -> Vec<Option<cdedit::Capsule>> {
                    $Cdedit::capsules(targets)
                }
                fn access(targets: cdedit::Targets) -> Vec<Option<cdedit::Access>> { $Cdedit::access(targets) }
                fn readers(records: Vec<cdedit::RecordId>) -> Vec<Option<cdedit::Policy>> {
                    $Cdedit::readers(records)
                }
                fn blocks(from: cdedit::BlockIndex, limit: u32) -> Vec<cdedit::Block> {
                    $Cdedit::blocks(from, limit)
                }
                fn leaves(block: cdedit::BlockIndex) -> Vec<cdedit::Leaf> { $Cdedit::leaves(block) }
                fn unsealed(skip: u64, limit: u32) -> Vec<cdedit::RecordId> { $Cdedit::unsealed(skip, limit) }
                fn next_block() -> Option<cdedit::NextBlock> { $Cdedit::next_block() }

                fn contents(ids: Vec<cdedit::ContentId>) -> Vec<Option<cdedit::ContentInfo>> {
                    $Cdedit::contents(ids)
                }
                fn content_changes(from: cdedit::EntryIndex, limit: u32) -> cdedit::ContentChanges {
                    $Cdedit::content_changes(from, limit)
                }
                fn clearances(who: Option<$AccountId>, ids: Vec<cdedit::ContentId>) -> Vec<cdedit::Clearance> {
                    $Cdedit::clearances(who, ids)
                }

                fn tokens(
                    from: cdedit::TokenId,
                    limit: u32,
                ) -> Vec<(cdedit::TokenId, cdedit::TokenState<$AccountId>)> {
                    $Cdedit::tokens(from, limit)
                }
                fn waiting_tokens(
                    after: Option<cdedit::TokenId>,
                    limit: u32,
                ) -> Vec<(cdedit::TokenId, cdedit::TokenState<$AccountId>)> {
                    $Cdedit::waiting_tokens(after, limit)
                }
                fn blocker(targets: cdedit::Targets) -> Option<cdedit::TokenId> { $Cdedit::blocker(targets) }
                fn erasure_only(tokens: Vec<cdedit::TokenId>) -> Vec<bool> { $Cdedit::erasure_only(tokens) }
                fn reports(
                    from: cdedit::ReportId,
                    limit: u32,
                ) -> Vec<(cdedit::ReportId, cdedit::Report<$AccountId>)> {
                    $Cdedit::reports(from, limit)
                }

                fn request(id: cdedit::RequestId) -> Option<cdedit::OwnerRequest<$AccountId>> {
                    $Cdedit::request(id)
                }
                fn request_states(
                    from: cdedit::RequestId,
                    limit: u32,
                ) -> Vec<(cdedit::RequestId, cdedit::RequestState<$AccountId>)> {
                    $Cdedit::request_states(from, limit)
                }
                fn open_request_states(
                    after: Option<cdedit::RequestId>,
                    limit: u32,
                ) -> Vec<(cdedit::RequestId, cdedit::RequestState<$AccountId>)> {
                    $Cdedit::open_request_states(after, limit)
                }
                fn erasures(records: Vec<cdedit::RecordId>) -> Vec<Option<cdedit::Erasure>> {
                    $Cdedit::erasures(records)
                }

                fn keeping(records: Vec<cdedit::RecordId>) -> Vec<cdedit::RetentionStatus> { $Cdedit::keeping(records) }
                fn due(after: Option<cdedit::DueRecord>, limit: u32) -> Vec<cdedit::DueRecord> {
                    $Cdedit::due(after, limit)
                }
                fn holds(after: Option<cdedit::RecordId>, limit: u32) -> Vec<(cdedit::RecordId, cdedit::Dated)> {
                    $Cdedit::holds(after, limit)
                }
                fn hold_count() -> cdedit::HoldId { $Cdedit::hold_count() }
                fn legal_hold(hold: cdedit::HoldId) -> Option<cdedit::Hold<$AccountId>> {
                    $Cdedit::legal_hold(hold)
                }
                fn held_records(
                    hold: cdedit::HoldId,
                    after: Option<cdedit::RecordId>,
                    limit: u32,
                ) -> Vec<cdedit::RecordId> {
                    $Cdedit::held_records(hold, after, limit)
                }
                fn holds_of(records: Vec<cdedit::RecordId>) -> Vec<Vec<cdedit::HoldId>> {
                    $Cdedit::holds_of(records)
                }

                fn history(from: cdedit::EntryIndex, limit: u32) -> Vec<cdedit::Entry<$AccountId>> {
                    $Cdedit::history(from, limit)
                }
                fn history_hash(length: u64) -> Option<cdedit::HistoryHash> { $Cdedit::history_hash(length) }
                fn versions(
                    target: cdedit::Target,
                    from: cdedit::Version,
                    limit: u32,
                ) -> Vec<(cdedit::EntryIndex, cdedit::Entry<$AccountId>)> {
                    $Cdedit::versions(target, from, limit)
                }
                fn authority_head() -> cdedit::AuthorityHead { $Cdedit::authority_head() }
                fn authority_hash(length: u64) -> Option<cdedit::AuthorityHash> { $Cdedit::authority_hash(length) }
                fn authority_log(from: cdedit::AuthorityIndex, limit: u32) -> Vec<cdedit::AuthorityEntry> {
                    $Cdedit::authority_log(from, limit)
                }
                fn authority_about(
                    subject: cdedit::Subject<$AccountId>,
                    after: Option<cdedit::AuthorityIndex>,
                    limit: u32,
                ) -> Vec<(cdedit::AuthorityIndex, cdedit::AuthorityEntry)> {
                    $Cdedit::authority_about(subject, after, limit)
                }

                fn fates(records: Vec<cdedit::RecordId>) -> Vec<cdedit::ErasureRecord<$AccountId>> {
                    $Cdedit::fates(records)
                }
                fn lapses(records: Vec<cdedit::RecordId>) -> Vec<cdedit::RetentionExpiry> { $Cdedit::lapses(records) }
                fn proposal_tally(records: Vec<cdedit::RecordId>) -> Option<cdedit::ProposalTally> {
                    $Cdedit::proposal_tally(records)
                }
            }
        }
    };
}
