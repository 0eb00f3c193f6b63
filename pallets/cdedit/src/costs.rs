//! What a call is charged before it runs, put together from the benchmarked parts.
//!
//! A call pays in advance for every branch that its arguments cannot rule out, and gets back what
//! it did not use. Sizes are capped at their limit, so that an oversize call reaches its named error
//! instead of failing as too heavy.

use crate::*;

pub(crate) fn count<Item>(items: &[Item]) -> u32 {
    items.len().try_into().unwrap_or(u32::MAX)
}

fn leaves<T: Config>(hashed: &Hashed) -> u32 {
    names::<T>(&hashed.capsule.access.policy)
}

fn names<T: Config>(policy: &Policy) -> u32 {
    policy.leaves().min(T::Limits::get().policy.leaves)
}

/// Checking readers with this many names, and storing them for `records` records. Comparing costs no more.
fn readers<T: Config>(names: u32, records: u32) -> Weight {
    let each = T::WeightInfo::store_readers(names);
    T::WeightInfo::check_readers(names).saturating_add(each.saturating_mul(records.into()))
}

pub(crate) fn submit<T: Config>(submissions: &[Submission]) -> Weight {
    let most = BatchLoad::most(&T::Limits::get());
    let submissions = submissions.get(..most.records as usize).unwrap_or(submissions);
    let with = |has: fn(&&Submission) -> bool| submissions.iter().filter(has).count() as u32;
    submissions_of::<T>(SubmissionCounts {
        mutable: with(|it| it.hash.is_some()),
        immutable: with(|it| it.hash.is_none()),
        private: with(|it| it.readers.is_some()),
        retained: with(|it| it.until.is_some()),
        names: BatchLoad::of(submissions).names.min(most.names),
    })
}

/// How many of a call's submissions are of each kind, and how many names they have.
struct SubmissionCounts {
    mutable: u32,
    immutable: u32,
    private: u32,
    retained: u32,
    names: u32,
}

fn submissions_of<T: Config>(counts: SubmissionCounts) -> Weight {
    let if_any = |count, cost: fn(u32) -> Weight| if count > 0 { cost(count) } else { Weight::zero() };
    // Each name costs what it adds to a single submission, as an editor's or as a reader's, whichever is more.
    let of_editors = T::WeightInfo::submit_policy(counts.names).saturating_sub(T::WeightInfo::submit_policy(0));
    let of_readers = readers::<T>(counts.names, 1).saturating_sub(readers::<T>(0, 1));
    if_any(counts.mutable, T::WeightInfo::submit_mutable)
        .saturating_add(if_any(counts.immutable, T::WeightInfo::submit_immutable))
        .saturating_add(if_any(counts.private, |records| readers::<T>(0, records)))
        .saturating_add(if_any(counts.retained, T::WeightInfo::retain))
        .saturating_add(of_editors.max(of_readers))
}

pub(crate) fn submit_lot<T: Config>(lot: &LotSubmission) -> Weight {
    let rows = count(&lot.commitments).min(T::Limits::get().block_records);
    lot_of::<T>(rows, lot.hash.as_deref().map(leaves::<T>), lot.readers.as_ref().map(names::<T>))
}

/// `editors` and `readers` are how many names those have. Verifying a lot's hash takes what a seal's does.
fn lot_of<T: Config>(rows: u32, editors: Option<u32>, readers: Option<u32>) -> Weight {
    let terms = [editors.map(T::WeightInfo::seal_hash), readers.map(|names| self::readers::<T>(names, 1))];
    terms.into_iter().flatten().fold(T::WeightInfo::submit_lot(rows), Weight::saturating_add)
}

pub(crate) fn erase_rows<T: Config>(lots: u32) -> Weight {
    T::WeightInfo::erase_rows(lots).saturating_add(ending_erasure_token::<T>())
}

/// Work on records that weighs `cost` if they are single, and that writes out those which are rows.
pub(crate) fn on_rows<T: Config>(cost: impl Fn(u32) -> Weight, records: u32) -> Weight {
    cost(records).saturating_add(T::WeightInfo::write_out_row().saturating_mul(records.into()))
}

/// The same for work that only reads them.
fn reading_rows<T: Config>(cost: impl Fn(u32) -> Weight, records: u32) -> Weight {
    cost(records).saturating_add(T::WeightInfo::read_row().saturating_mul(records.into()))
}

pub(crate) fn batch<T: Config, Item>(items: &[Item]) -> u32 {
    count(items).min(T::Limits::get().batch_edits)
}

/// The weight of a release, in which each record may have a correction that a request for erasure replaces.
pub(crate) fn release<T: Config>(records: u32) -> Weight {
    let either_call = T::WeightInfo::release_records(records).max(T::WeightInfo::release_hold(records));
    request_edit::<T>(&NewContent::Erase).saturating_mul(records.into()).saturating_add(either_call)
}

pub(crate) fn targets<T: Config>(targets: &Targets) -> u32 {
    targets.count().min(T::Limits::get().token_edits)
}

pub(crate) fn ending_any_token<T: Config>() -> Weight {
    let widest = T::WeightInfo::revoke_token(T::Limits::get().token_edits);
    widest.max(T::WeightInfo::reject_token()).max(ending_erasure_token::<T>())
}

/// An erasure-only token frees no lock as it ends, and releases its deposit at once.
pub(crate) fn ending_erasure_token<T: Config>() -> Weight {
    T::WeightInfo::revoke_token(0).saturating_add(T::WeightInfo::release_deposit())
}

pub(crate) fn request_token<T: Config>(targets: u32) -> Weight {
    reading_rows::<T>(T::WeightInfo::request_token, targets)
}

pub(crate) fn request_erasure_token<T: Config>(targets: u32) -> Weight {
    reading_rows::<T>(T::WeightInfo::request_erasure_token, targets)
}

pub(crate) fn issue_token<T: Config>(targets: u32) -> Weight {
    on_rows::<T>(issuing::<T>, targets)
}

/// Issuing a token, less writing out the rows that it locks.
pub(crate) fn issuing<T: Config>(targets: u32) -> Weight {
    let either = |targets| T::WeightInfo::issue_token(targets).max(T::WeightInfo::issue_erasure_token(targets));
    reading_rows::<T>(either, targets)
}

/// A request for erasure may have a correction to close.
pub(crate) fn request_edit<T: Config>(outcome: &NewContent) -> Weight {
    let request = match outcome {
        NewContent::Erase => T::WeightInfo::request_edit_erasing().saturating_add(T::WeightInfo::close_request()),
        NewContent::Replace(_) | NewContent::Envelope(_) => T::WeightInfo::request_edit_correcting(),
    };
    request.saturating_add(T::WeightInfo::write_out_row())
}

/// The heaviest step of the index as it catches up.
pub(crate) fn index_item<T: Config>() -> Weight {
    T::WeightInfo::index_step().saturating_mul(2).saturating_add(T::WeightInfo::index_request())
}

/// Adds to `base` the weight of ending every token that one modifier can have open, and of changing what they read.
pub(crate) fn revoking_all<T: Config>(base: Weight) -> Weight {
    let tokens = ending_any_token::<T>().saturating_mul(T::Limits::get().open_tokens.into());
    tokens.saturating_add(T::WeightInfo::set_read_only_key().saturating_mul(2)).saturating_add(base)
}

pub(crate) fn edit<T: Config>(edits: &[Edit]) -> Weight {
    let edits = batch::<T, _>(edits);
    T::WeightInfo::edit(edits).saturating_add(around_edits::<T>(edits))
}

pub(crate) fn seal<T: Config>(size: SealSize, hashed: Option<&Hashed>) -> Weight {
    seal_of::<T>(size, hashed.map(leaves::<T>))
}

fn seal_of<T: Config>(SealSize { records, singles, lots }: SealSize, names: Option<u32>) -> Weight {
    let (records, lots) = (records.min(T::Limits::get().block_records), lots.min(sealing::MOST_LOTS));
    let of_lots =
        (lots > 0).then(|| T::WeightInfo::seal_lots(lots).saturating_add(T::WeightInfo::seal_rows(records)));
    let parts = [of_lots, names.map(T::WeightInfo::seal_hash)];
    parts.into_iter().flatten().fold(T::WeightInfo::seal(singles.min(records)), Weight::saturating_add)
}

pub(crate) fn edit_block<T: Config>(edit: &BlockEdit) -> Weight {
    let (removals, _) = changes::<T>(edit);
    block_changes::<T>(edit).saturating_add(around_edits::<T>(removals))
}

pub(crate) fn block_changes<T: Config>(edit: &BlockEdit) -> Weight {
    let (removals, insertions) = changes::<T>(edit);
    let privacy = match &edit.readers {
        Some(policy) => readers::<T>(names::<T>(policy), removals.saturating_add(insertions)),
        // Beside an insertion, each removed record is looked up among the private ones.
        None => T::DbWeight::get().reads(if insertions > 0 { removals.into() } else { 0 }),
    };
    let removing = T::WeightInfo::edit_block_removing(removals);
    let inheriting = if removals > 0 && insertions > 0 { inheriting::<T>(insertions) } else { Weight::zero() };
    removing
        .saturating_add(T::WeightInfo::edit_block_inserting(insertions))
        .saturating_add(privacy)
        .saturating_add(inheriting)
}

/// Each insertion stores a retention time, which takes less than `retain` does. The deposits go to the owner's account.
fn inheriting<T: Config>(insertions: u32) -> Weight {
    T::WeightInfo::retain(insertions).saturating_add(T::DbWeight::get().reads_writes(2, 2))
}

/// The heaviest step of the agenda.
pub(crate) fn agenda_item<T: Config>() -> Weight {
    let others =
        [T::WeightInfo::release_deposit(), T::WeightInfo::close_request(), T::WeightInfo::time_out_report()];
    others
        .into_iter()
        .fold(ending_any_token::<T>(), |worst, other| worst.max(other))
        .saturating_add(T::WeightInfo::agenda_step())
}

fn changes<T: Config>(edit: &BlockEdit) -> (u32, u32) {
    let limit = T::Limits::get().block_changes;
    let removals = count(&edit.remove).min(limit);
    (removals, count(&edit.insert).min(limit.saturating_sub(removals)))
}

/// A row that is written out already has its lot found twice, and marked once.
pub(crate) fn written_row<T: Config>() -> Weight {
    T::WeightInfo::find_lot().saturating_mul(2).saturating_add(T::DbWeight::get().writes(1))
}

/// Each changed record may be a row to write out, or else have an owner's request to close. The token may be spent.
fn around_edits<T: Config>(records: u32) -> Weight {
    let closing = T::WeightInfo::close_request().saturating_add(written_row::<T>());
    closing
        .max(T::WeightInfo::write_out_row())
        .saturating_mul(records.into())
        .saturating_add(ending_any_token::<T>())
}

/// Panics unless the limits fit the stored formats, and every worst case fits a block.
pub(crate) fn assert_worst_cases_fit<T: Config>() {
    use DispatchClass::{Normal, Operational};
    let limits = T::Limits::get();
    assert!(limits.fit_the_formats(), "a limit of {limits:?} is outside 1..={LIST_CAPACITY}");
    let (leaves, changes) = (limits.policy.leaves, limits.block_changes);
    let (removing, inserting) = (T::WeightInfo::edit_block_removing, T::WeightInfo::edit_block_inserting);
    let block_edit = |removals, insertions| {
        let replacing = readers::<T>(leaves, changes) + inheriting::<T>(insertions);
        removing(removals) + inserting(insertions) + around_edits::<T>(removals) + replacing
    };
    let BatchLoad { records, names } = BatchLoad::most(&limits);
    let fullest = SubmissionCounts { mutable: records, immutable: 1, private: records, retained: records, names };
    let worst_cases = [
        ("submit", Normal, submissions_of::<T>(fullest)),
        ("edit", Normal, T::WeightInfo::edit(limits.batch_edits) + around_edits::<T>(limits.batch_edits)),
        ("submit_lot", Normal, lot_of::<T>(limits.block_records, Some(leaves), Some(leaves))),
        ("erase_rows", Normal, erase_rows::<T>(limits.batch_edits)),
        (
            "seal",
            Normal,
            seal_of::<T>(SealSize { records: u32::MAX, singles: u32::MAX, lots: u32::MAX }, Some(leaves)),
        ),
        ("edit_block, removing", Normal, block_edit(changes, 1)),
        ("edit_block, inserting", Normal, block_edit(1, changes)),
        ("request_token", Normal, request_token::<T>(limits.token_edits)),
        ("request_erasure_token", Normal, request_erasure_token::<T>(limits.token_edits)),
        ("issue_token", Normal, issue_token::<T>(limits.token_edits)),
        ("revoke_token", Normal, ending_any_token::<T>()),
        ("retain", Normal, on_rows::<T>(T::WeightInfo::retain, limits.batch_edits)),
        ("hold_records", Operational, on_rows::<T>(T::WeightInfo::hold_records, limits.batch_edits)),
        ("extend_hold", Operational, on_rows::<T>(T::WeightInfo::extend_hold, limits.batch_edits)),
        ("release_records and release_hold", Operational, release::<T>(limits.batch_edits)),
        ("register", Operational, revoking_all::<T>(T::WeightInfo::register())),
        ("set_credentials", Operational, revoking_all::<T>(T::WeightInfo::set_credentials())),
        ("resolve", Operational, revoking_all::<T>(T::WeightInfo::resolve())),
    ];
    let block = T::BlockWeights::get();
    for (call, class, weight) in worst_cases {
        let room = block.get(class).max_extrinsic.unwrap_or(block.max_block);
        assert!(weight.all_lte(room), "`{call}` can weigh {weight}, and a block has room for {room}");
    }
    let (needed, budget) = (agenda_item::<T>() + T::WeightInfo::agenda_step(), T::AgendaWeight::get());
    assert!(needed.all_lte(budget), "one item of the agenda can weigh {needed}, above `AgendaWeight` of {budget}");
}
