//! The reads behind [`api::CdeditApi`], one for each of its functions and under the same name.

use crate::{api::PAGE, rows::Reader, *};
use alloc::collections::BTreeSet;
use cdedit_primitives::{
    ledger::Member,
    policy::Access,
    receipt::{ErasureRecord, RetentionExpiry},
    rpc::LONG_PAGE,
};
use frame_support::storage::IterableStorageMap;

/// The most blocks that a sealer is told of at once, and the number of ids at which a page of changes ends.
const NEXT_BLOCKS: u32 = 32;
const CHANGED_IDS: usize = 16 * LONG_PAGE as usize;

/// Consecutive items from `from`, as far as they go.
fn in_order<Item>(from: u64, limit: u32, mut get: impl FnMut(u64) -> Option<Item>) -> Vec<(u64, Item)> {
    (from..from.saturating_add(limit.min(PAGE).into())).map_while(|id| Some((id, get(id)?))).collect()
}

/// The keys that follow `after` in the map's own order.
fn keys_after<Map, Key, Value>(after: Option<Key>, limit: u32) -> impl Iterator<Item = Key>
where
    Map: IterableStorageMap<Key, Value>,
    Key: codec::FullCodec,
    Value: codec::FullCodec,
{
    let keys = after.map_or_else(Map::iter_keys, |key| Map::iter_keys_from(Map::hashed_key_for(key)));
    keys.take(limit.min(PAGE) as usize)
}

/// The items of the keys that follow `after` in the map's own order.
fn in_storage_order<Map, Key, Value, Item>(
    after: Option<Key>,
    limit: u32,
    get: impl Fn(Key) -> Option<Item>,
) -> Vec<Item>
where
    Map: IterableStorageMap<Key, Value>,
    Key: codec::FullCodec,
    Value: codec::FullCodec,
{
    keys_after::<Map, _, _>(after, limit).filter_map(get).collect()
}

/// The first items, as far as the one that brings them to a megabyte. Any RPC reply has room for that.
fn within_reply<Item: Encode>(items: impl Iterator<Item = Item>, limit: u32) -> Vec<Item> {
    let fits = |bytes: &mut usize, item: Item| {
        (core::mem::replace(bytes, bytes.saturating_add(item.encoded_size())) < 1 << 20).then_some(item)
    };
    items.take(limit.min(PAGE) as usize).scan(0, fits).collect()
}

#[allow(missing_docs)]
impl<T: Config> Pallet<T> {
    pub fn overview() -> Overview<T::AccountId> {
        Overview {
            height: Self::height(),
            development: Development::<T>::get(),
            ca: Ca::<T>::get(),
            service: TokenService::<T>::get(),
            block_policy: BlockPolicy::<T>::get(),
            epochs: EpochCount::<T>::get(),
            records: RecordCount::<T>::get(),
            unsealed: Self::unsealed_count(),
            blocks: BlockCount::<T>::get(),
            tokens: TokenCount::<T>::get(),
            requests: RequestCount::<T>::get(),
            reports: ReportCount::<T>::get(),
            history: Head::<T>::get(),
            limits: T::Limits::get(),
            periods: CurrentPeriods::<T>::get(),
            prices: T::Prices::get(),
        }
    }

    pub fn params(epoch: u32) -> Option<PublicParams> {
        Epochs::<T>::get(epoch)
    }

    pub fn member(account: T::AccountId) -> Option<Member<T::AccountId>> {
        Some(Member {
            roles: Members::<T>::get(&account)?,
            credentials: MemberCredentials::<T>::get(&account),
            open_tokens: OpenTokens::<T>::get(&account).into_inner(),
            held: Held {
                storage: Self::on_hold(HoldReason::Storage, &account),
                tokens: Self::on_hold(HoldReason::Token, &account),
                requests: Self::on_hold(HoldReason::Request, &account),
                reports: Self::on_hold(HoldReason::Report, &account),
            },
            account,
        })
    }

    pub fn members(after: Option<T::AccountId>, limit: u32) -> Vec<Member<T::AccountId>> {
        in_storage_order::<Members<T>, _, _, _>(after, limit, Self::member)
    }

    pub fn records(from: RecordId, limit: u32) -> Vec<(RecordId, Record<T::AccountId>)> {
        let mut reader = Reader::<T>::new();
        in_order(from, limit, |id| reader.record(id))
    }

    pub fn live_records(from: RecordId, limit: u32) -> Vec<LiveRecord<T::AccountId>> {
        let mut reader = Reader::<T>::new();
        let live = |record| match reader.unwritten_row(record).map(|row| (row.is_ended(), row.lot.owner.clone())) {
            Some((true, _)) => None,
            Some((false, owner)) => {
                Some(LiveRecord { record, version: 0, owner, content: reader.first_content(record)? })
            }
            None => {
                let Record { version, owner, state, .. } = Records::<T>::get(record)?;
                Some(LiveRecord { record, version, owner, content: state.content()? })
            }
        };
        (from..from.saturating_add(limit.min(LONG_PAGE).into())).filter_map(live).collect()
    }

    pub fn lots(from: RecordId, limit: u32) -> Vec<Lot<T::AccountId>> {
        Self::lots_from(from).take(limit.min(PAGE) as usize).collect()
    }

    pub fn lots_of_authors(authors: Vec<T::AccountId>) -> Vec<Option<Lot<T::AccountId>>> {
        authors.into_iter().take(PAGE as usize).map(|it| Lots::<T>::get(LotOfAuthor::<T>::get(it)?)).collect()
    }

    pub fn lot_contents(lot: RecordId) -> Vec<ContentId> {
        let mut reader = Reader::<T>::new();
        let rows = reader.row(lot).map_or(0..0, |row| row.lot.first..row.lot.end());
        rows.map_while(|id| reader.first_content(id)).collect()
    }

    pub fn access(targets: Targets) -> Vec<Option<Access>> {
        let mut reader = Reader::<T>::new();
        let single = |target| match target {
            Target::Record(id) if reader.record(id)?.state == RecordState::Removed => None,
            _ => Some(Self::capsule(&mut reader, target)?.access),
        };
        let lot = |rows| Some(Capsules::<T>::get(Target::Record(Self::editable_lot(rows).ok()?.first))?.access);
        targets.iter().map(single).chain(targets.rows().iter().map(lot)).take(PAGE as usize).collect()
    }

    pub fn blocks(from: BlockIndex, limit: u32) -> Vec<Block> {
        in_order(from, limit, Blocks::<T>::get).into_iter().map(|(_, block)| block).collect()
    }

    pub fn leaves(block: BlockIndex) -> Vec<Leaf> {
        Leaves::<T>::get(block).into_inner()
    }

    pub fn unsealed(skip: u64, limit: u32) -> Vec<RecordId> {
        let (start, _) = UnsealedSpan::<T>::get();
        Self::queue_from(start.saturating_add(skip)).take(limit.min(PAGE) as usize).collect()
    }

    pub fn next_blocks(limit: u32) -> Vec<NextBlock> {
        let (records, (mut position, _)) = (T::Limits::get().block_records, UnsealedSpan::<T>::get());
        let next = |index| {
            let draft = Self::draft(index, position, SealSize { records, singles: records, lots: records }).ok()?;
            position = position.saturating_add(draft.size.records.into());
            (draft.size.records > 0).then_some(NextBlock { size: draft.size, header: draft.header })
        };
        (BlockCount::<T>::get()..BlockIndex::MAX).map_while(next).take(limit.min(NEXT_BLOCKS) as usize).collect()
    }

    pub fn tokens(from: TokenId, limit: u32) -> Vec<(TokenId, TokenState<T::AccountId>)> {
        in_order(from, limit, Tokens::<T>::get)
    }

    pub fn waiting_tokens(after: Option<TokenId>, limit: u32) -> Vec<(TokenId, TokenState<T::AccountId>)> {
        in_storage_order::<WaitingTokens<T>, _, _, _>(after, limit, |id| Some((id, Tokens::<T>::get(id)?)))
    }

    pub fn blocker(targets: Targets) -> Option<TokenId> {
        targets.iter().take(LIST_CAPACITY as usize).find_map(Self::locked_by)
    }

    pub fn request(id: RequestId) -> Option<OwnerRequest<T::AccountId>> {
        Self::open_request(id).ok()
    }

    pub fn reports(from: ReportId, limit: u32) -> Vec<(ReportId, Report<T::AccountId>)> {
        in_order(from, limit, Reports::<T>::get)
    }

    pub fn history(from: EntryIndex, limit: u32) -> Vec<Entry<T::AccountId>> {
        within_reply((from..EntryIndex::MAX).map_while(Self::entry), limit)
    }

    pub fn history_hash(length: u64) -> Option<HistoryHash> {
        match length.checked_sub(1) {
            Some(last) => Some(History::<T>::get(last)?.1),
            None => Some(HistoryHead::default().hash),
        }
    }

    pub fn versions(target: Target, from: Version, limit: u32) -> Vec<(EntryIndex, Entry<T::AccountId>)> {
        (from..from.saturating_add(limit.min(PAGE))).map_while(|version| Self::version(target, version)).collect()
    }

    pub fn contents(ids: Vec<ContentId>) -> Vec<Option<ContentInfo>> {
        ids.into_iter().take(PAGE as usize).map(Contents::<T>::get).collect()
    }

    pub fn content_changes(from: EntryIndex, limit: u32) -> ContentChanges {
        let (mut ids, mut next) = (Vec::new(), from);
        while let Some(entry) = Self::entry(next).filter(|_| next - from < limit.min(PAGE).into())
            && ids.len() < CHANGED_IDS
        {
            ids.extend(Self::changed_contents(entry.action));
            next = next.saturating_add(1);
        }
        ContentChanges { ids, next, end: Head::<T>::get().length }
    }

    pub fn request_states(from: RequestId, limit: u32) -> Vec<(RequestId, RequestState<T::AccountId>)> {
        in_order(from, limit, Self::request_state)
    }

    pub fn open_request_states(
        after: Option<RequestId>,
        limit: u32,
    ) -> Vec<(RequestId, RequestState<T::AccountId>)> {
        in_storage_order::<Requests<T>, _, _, _>(after, limit, |id| Some((id, Self::request_state(id)?)))
    }

    pub fn erasures(records: Vec<RecordId>) -> Vec<Option<Erasure>> {
        let erasure = |record| {
            let requested = Self::erasure_request(record).map(Erasure::Requested);
            requested.or_else(|| ErasedBy::<T>::get(record).map(Erasure::Fulfilled))
        };
        records.into_iter().take(PAGE as usize).map(erasure).collect()
    }

    pub fn erasure_only(tokens: Vec<TokenId>) -> Vec<bool> {
        let is_so = |id| Tokens::<T>::get(id).is_some_and(|state| Self::is_erasure_only(id, &state));
        tokens.into_iter().take(PAGE as usize).map(is_so).collect()
    }

    pub fn authority_head() -> AuthorityHead {
        AuthorityLogHead::<T>::get()
    }

    pub fn authority_hash(length: u64) -> Option<AuthorityHash> {
        match length.checked_sub(1) {
            Some(last) => Some(AuthorityLog::<T>::get(last)?.hash),
            None => Some(AuthorityHead::default().hash),
        }
    }

    pub fn authority_log(from: AuthorityIndex, limit: u32) -> Vec<AuthorityEntry> {
        within_reply((from..u64::MAX).map_while(AuthorityLog::<T>::get).map(|logged| logged.entry), limit)
    }

    pub fn authority_about(
        subject: Subject<T::AccountId>,
        after: Option<AuthorityIndex>,
        limit: u32,
    ) -> Vec<(AuthorityIndex, AuthorityEntry)> {
        let mut next = match after {
            Some(index) => AuthorityLog::<T>::get(index).and_then(|logged| logged.previous),
            None => LastFactAbout::<T>::get(subject),
        };
        let step = || {
            let Logged { entry, previous, .. } = AuthorityLog::<T>::get(next?)?;
            Some((core::mem::replace(&mut next, previous)?, entry))
        };
        within_reply(core::iter::from_fn(step), limit)
    }

    pub fn readers(records: Vec<RecordId>) -> Vec<Option<Policy>> {
        let mut reader = Reader::<T>::new();
        records.into_iter().take(PAGE as usize).map(|id| RecordReaders::<T>::get(reader.filed_under(id))).collect()
    }

    pub fn reading(who: T::AccountId) -> ReadRights {
        MemberReading::<T>::get(who)
    }

    pub fn readings(after: Option<T::AccountId>, limit: u32) -> Vec<(T::AccountId, ReadRights)> {
        let stored = |who: T::AccountId| Some((who.clone(), MemberReading::<T>::get(who)));
        in_storage_order::<MemberReading<T>, _, _, _>(after, limit, stored)
    }

    pub fn clearances(who: Option<T::AccountId>, ids: Vec<ContentId>) -> Vec<Clearance> {
        ids.into_iter().take(PAGE as usize).map(Self::record_behind).map(Self::clearance_for(who)).collect()
    }

    pub fn record_clearances(who: Option<T::AccountId>, records: Vec<RecordId>) -> Vec<Clearance> {
        records.into_iter().take(PAGE as usize).map(Some).map(Self::clearance_for(who)).collect()
    }

    pub fn fates(records: Vec<RecordId>) -> Vec<ErasureRecord<T::AccountId>> {
        let limit = if Unindexed::<T>::exists() { 0 } else { PAGE };
        let mut reader = Reader::<T>::new();
        within_reply(records.into_iter().map_while(|id| Self::erasure_record(&mut reader, id)), limit)
    }

    pub fn keeping(records: Vec<RecordId>) -> Vec<RetentionStatus> {
        let mut reader = Reader::<T>::new();
        records.into_iter().take(PAGE as usize).map(|id| Self::retention_status(&mut reader, id)).collect()
    }

    pub fn due(after: Option<DueRecord>, limit: u32) -> Vec<DueRecord> {
        let (now, retained) = (Self::time(), keys_after::<Retained<T>, _, _>(after.map(DueKey::from), limit));
        let (singles, limit) =
            (retained.map(DueRecord::from).take_while(|it| it.since <= now), limit.min(PAGE) as usize);
        let mut due = Vec::from_iter(singles.chain(Self::due_rows(after).take(limit)));
        due.sort();
        due.truncate(limit);
        due
    }

    pub fn holds(after: Option<RecordId>, limit: u32) -> Vec<(RecordId, Dated)> {
        in_storage_order::<LegalHolds<T>, _, _, _>(after, limit, |id| Some((id, LegalHolds::<T>::get(id)?.since)))
    }

    pub fn lapses(records: Vec<RecordId>) -> Vec<RetentionExpiry> {
        let (mut reader, mut lapses) = (Reader::<T>::new(), Vec::new());
        for record in records.into_iter().take(PAGE as usize) {
            let together = reader.row(record).and_then(|row| Some((1, row.erased_for()?)));
            let lapse =
                |(version, due)| Some(RetentionExpiry { record, entry: reader.version(record, version)?, due });
            lapses.extend(Lapses::<T>::iter_prefix(record).chain(together).filter_map(lapse));
        }
        lapses.sort();
        lapses
    }

    pub fn capsules(targets: Vec<Target>) -> Vec<Option<Capsule>> {
        let mut reader = Reader::<T>::new();
        within_reply(targets.into_iter().map(|target| Self::capsule(&mut reader, target)), PAGE)
    }

    pub fn hold_count() -> HoldId {
        HoldCount::<T>::get()
    }

    pub fn legal_hold(hold: HoldId) -> Option<Hold<T::AccountId>> {
        OpenHolds::<T>::get(hold)
    }

    pub fn held_records(hold: HoldId, after: Option<RecordId>, limit: u32) -> Vec<RecordId> {
        let records = match after {
            Some(last) => {
                RecordsOfHold::<T>::iter_key_prefix_from(hold, RecordsOfHold::<T>::hashed_key_for(hold, last))
            }
            None => RecordsOfHold::<T>::iter_key_prefix(hold),
        };
        records.take(limit.min(PAGE) as usize).collect()
    }

    pub fn holds_of(records: Vec<RecordId>) -> Vec<Vec<HoldId>> {
        let of = |record| Vec::from_iter(BTreeSet::from_iter(HoldsOfRecord::<T>::iter_key_prefix(record)));
        records.into_iter().take(PAGE as usize).map(of).collect()
    }

    pub fn proposal_tally(records: Vec<RecordId>) -> Option<ProposalTally> {
        ProposalTally::sum(records.into_iter().take(PAGE as usize).map(|id| DroppedProposals::<T>::get(id).1))
    }

    /// An open request needs no index. For one that has ended, this gives `None` until the index has reached it.
    fn request_state(id: RequestId) -> Option<RequestState<T::AccountId>> {
        let trail = RequestTrails::<T>::get(id);
        let made = trail.as_ref().map(|trail| trail.made);
        if let Some(request) = Requests::<T>::get(id) {
            let (status, erasure) = (Self::status_of(&request), request.outcome == Outcome::Erase);
            let (owner, record) = (request.owner.clone(), request.record);
            let open = Some(request).filter(|_| status != RequestStatus::Expired);
            return Some(RequestState { owner, record, erasure, status, open, made, ended: None });
        }
        let RequestSummary { record, erasure, ended, .. } = trail?;
        let ((closure, at), owner) = (ended?, Records::<T>::get(record)?.owner);
        Some(RequestState { owner, record, erasure, status: closure.into(), open: None, made, ended: Some(at) })
    }

    fn capsule(reader: &mut Reader<T>, target: Target) -> Option<Capsule> {
        Capsules::<T>::get(if let Target::Record(id) = target {
            Target::Record(reader.filed_under(id))
        } else {
            target
        })
    }

    fn unsealed_count() -> u64 {
        let (start, end) = UnsealedSpan::<T>::get();
        end.saturating_sub(start)
    }
}
