//! What must hold of the storage after every call and hook.

use crate::{rows::Reader, *};
use alloc::collections::{BTreeMap, BTreeSet};
use sp_runtime::TryRuntimeError;

type Checked = Result<(), TryRuntimeError>;

impl<T: Config> Pallet<T> {
    /// Checks every invariant. It reads all of the pallet's storage.
    pub fn do_try_state() -> Checked {
        Self::held_funds_match_deposits()?;
        Self::locks_match_live_tokens()?;
        Self::tokens_keep_to_their_terms()?;
        Self::lots_match_their_rows()?;
        Self::blocks_form_a_chain()?;
        Self::live_contents_are_in_use()?;
        Self::private_records_have_only_envelopes()?;
        Self::erasures_hold()?;
        Self::retention_is_filed()?;
        Self::holds_are_filed()?;
        Self::agenda_matches_deadlines()?;
        Self::history_hashes_link()?;
        Self::authority_hashes_link()
    }

    fn held_funds_match_deposits() -> Checked {
        let mut owed = BTreeMap::<T::AccountId, Held>::new();
        for (_, record) in Self::all_records() {
            owed.entry(record.owner).or_default().storage += record.deposit;
        }
        for token in Tokens::<T>::iter_values() {
            owed.entry(token.terms.holder).or_default().tokens += token.held;
        }
        for request in Requests::<T>::iter_values() {
            owed.entry(request.owner).or_default().requests += request.deposit;
        }
        for report in Self::open_reports().values() {
            owed.entry(report.reporter.clone()).or_default().reports += report.bond;
        }
        for member in Members::<T>::iter_keys().filter_map(Self::member) {
            ensure!(
                member.held == owed.remove(&member.account).unwrap_or_default(),
                "held funds differ from deposits"
            );
        }
        ensure!(owed.is_empty(), "a deposit belongs to no member");
        Ok(())
    }

    fn locks_match_live_tokens() -> Checked {
        let mut expected = BTreeMap::new();
        let live = Tokens::<T>::iter().filter(|(_, token)| token.status == TokenStatus::Live);
        for (id, token) in live.filter(|(id, _)| !ErasureTokens::<T>::contains_key(id)) {
            for target in token.terms.targets.iter() {
                ensure!(expected.insert(target, id).is_none(), "two live tokens have one target");
            }
        }
        let mut stored: BTreeMap<_, _> =
            BlockLocks::<T>::iter().map(|(index, id)| (Target::Block(index), id)).collect();
        for (block, record, id) in RecordLocks::<T>::iter() {
            ensure!(Records::<T>::get(record).is_some_and(|record| record.block == block), "a lock is misfiled");
            ensure!(!block.is_some_and(BlockLocks::<T>::contains_key), "a record and its block are both locked");
            stored.insert(Target::Record(record), id);
        }
        ensure!(stored == expected, "locks differ from the live tokens' targets");
        Ok(())
    }

    fn tokens_keep_to_their_terms() -> Checked {
        let mut edits = BTreeMap::<TokenId, u32>::new();
        for warrant in History::<T>::iter_values().filter_map(|(entry, _)| entry.action.warrant().cloned()) {
            *edits.entry(warrant.token).or_default() += 1;
        }
        let reports = Self::open_reports();
        for (id, token) in Tokens::<T>::iter() {
            let TokenState { terms, status, used, .. } = &token;
            ensure!(*used == edits.remove(&id).unwrap_or(0), "a token's count differs from the history");
            ensure!(*used <= terms.edits, "a token has exceeded its edits");
            ensure!((*used == terms.edits) == (*status == TokenStatus::Spent), "a token is spent early or late");
            ensure!(
                WaitingTokens::<T>::contains_key(id) == (*status == TokenStatus::Waiting),
                "the queue is wrong"
            );
            let open = matches!(status, TokenStatus::Waiting | TokenStatus::Live);
            ensure!(OpenTokens::<T>::get(&terms.holder).contains(&id) == open, "a holder's open tokens are wrong");
            ensure!(!open || Self::ensure_level(&terms.holder, terms.kind).is_ok(), "a token outlived its level");
            let reported = reports.values().filter(|report| report.token == id).count();
            ensure!(token.open_reports as usize == reported, "a token's count of reports is wrong");
            ensure!(token.held == 0 || token.deadline.is_some() || reported > 0, "a deposit is held for no reason");
            ensure!(open || token.held == 0 || !ErasureTokens::<T>::contains_key(id), "an erasure keeps a deposit");
        }
        ensure!(edits.is_empty(), "an edit was made under no token");
        Ok(())
    }

    fn lots_match_their_rows() -> Checked {
        let (mut reader, mut retained, mut in_blocks) = (Reader::<T>::new(), BTreeSet::new(), BTreeSet::new());
        for (key, lot) in Lots::<T>::iter() {
            ensure!(LotOfAuthor::<T>::get(&lot.author) == Some(key), "a lot is not filed under its author");
            ensure!(
                lot.contents == LotHash::new(&Self::lot_contents(lot.first)),
                "a lot's content ids have changed"
            );
            for (id, position) in (lot.first..).zip(0..lot.count) {
                let (record, first) = reader.record(id).zip(reader.first_content(id)).ok_or("a row is missing")?;
                let is_written_out = lot.written_out.contains(position);
                ensure!(Records::<T>::contains_key(id) == is_written_out, "a row is stored unbeknown to its lot");
                ensure!(
                    lot.ended.contains(position) == (record.version > 0),
                    "a row's first content lives too long"
                );
                ensure!(!Contents::<T>::contains_key(first), "a row's first content is known twice");
                ensure!(reader.version(id, record.version).is_some(), "no entry made a row's version");
                let is_bound = Self::is_held(id)
                    || RequestOfRecord::<T>::contains_key(id)
                    || RecordLocks::<T>::contains_key(lot.block, id);
                ensure!(is_written_out || !is_bound, "a row that is held, requested or locked is not written out");
            }
            if let Some(since) = lot.retain_until.filter(|_| !lot.untouched().is_empty()) {
                let key = DueKey::from(DueRecord { since, record: lots::last_of(&lot) });
                retained.insert(key);
                in_blocks.extend(lot.block.filter(|_| lot.hash.is_none()).map(|block| (block, key)));
            }
        }
        ensure!(retained.into_iter().eq(RetainedLots::<T>::iter_keys()), "the retained lots are misfiled");
        ensure!(in_blocks == RetainedLotsInBlock::<T>::iter_keys().collect(), "a block's retained lots are wrong");
        Ok(())
    }

    fn blocks_form_a_chain() -> Checked {
        let (start, _) = UnsealedSpan::<T>::get();
        let mut places: BTreeMap<_, _> = Self::queue_from(start).map(|id| (id, None)).collect();
        let mut reader = Reader::<T>::new();
        let mut parent = BlockHash::NONE;
        for index in 0..BlockCount::<T>::get() {
            let Block { header, hash, chameleon, sealed_at, .. } =
                Blocks::<T>::get(index).ok_or("a block is missing")?;
            let leaves = Leaves::<T>::get(index);
            ensure!((header.index, header.parent) == (index, parent), "a block's link is broken");
            ensure!(header.tx_root == merkle_root(&leaves), "a block's root differs from its leaves");
            ensure!(hash.is_of(&header.digest(chameleon.as_ref()), sealed_at), "a block's hash moved");
            for leaf in leaves {
                let record = reader.record(leaf.record).ok_or("a leaf has no record")?;
                ensure!(leaf == Leaf::new(leaf.record, &record.owner, &record.digest), "a record's digest moved");
                ensure!(places.insert(leaf.record, Some(index)).is_none(), "a record has two places");
            }
            parent = hash;
        }
        let present = Self::all_records().filter(|(_, record)| record.state != RecordState::Removed);
        ensure!(places == present.map(|(id, record)| (id, record.block)).collect(), "a record is out of place");
        Ok(())
    }

    fn live_contents_are_in_use() -> Checked {
        let mut in_use = BTreeMap::new();
        for (id, record) in Self::records_with_own_content() {
            let usage = ContentUse::Record { record: id, version: record.version };
            in_use.extend(record.state.content().map(|content| (content, usage)));
        }
        for (id, request) in Requests::<T>::iter() {
            let current = Records::<T>::get(request.record).map(|record| record.version);
            ensure!(current == Some(request.version), "a request outlived its version");
            ensure!(
                [RequestOfRecord::<T>::get(request.record), Self::deferred_request(request.record)]
                    .contains(&Some(id)),
                "a request is not filed under its record"
            );
            in_use
                .extend(request.outcome.content(&request.owner).map(|content| (content, ContentUse::Request(id))));
        }
        let live = Contents::<T>::iter().filter(|(_, info)| info.live).map(|(id, info)| (id, info.usage));
        ensure!(in_use == live.collect(), "the live content ids are not those in use");
        Ok(())
    }

    fn private_records_have_only_envelopes() -> Checked {
        let current =
            Self::records_with_own_content().filter_map(|(id, record)| Some((record.state.content()?, id)));
        let proposed =
            Requests::<T>::iter_values().filter_map(|it| Some((it.outcome.content(&it.owner)?, it.record)));
        for (content, record) in current.chain(proposed) {
            let expected = Self::is_private(record).then_some(record);
            ensure!(Envelopes::<T>::get(content) == expected, "a content is more or less private than its record");
        }
        ensure!(MemberReading::<T>::iter_keys().all(Members::<T>::contains_key), "a reader is no member");
        Ok(())
    }

    fn erasures_hold() -> Checked {
        let is_indexed = !Unindexed::<T>::exists();
        let mut removals = BTreeMap::<BlockIndex, u32>::new();
        for request in Requests::<T>::iter_values().filter(|request| request.outcome == Outcome::Erase) {
            ensure!(request.deposit == 0 || !is_indexed, "a request for erasure holds a deposit");
            if let Some(Record { hash: None, block: Some(block), .. }) = Records::<T>::get(request.record)
                && !Self::is_held(request.record)
            {
                *removals.entry(block).or_default() += 1;
            }
        }
        ensure!(removals == RemovalsWaiting::<T>::iter().collect(), "a block's count of removals is wrong");
        if !is_indexed {
            return Ok(());
        }
        let mut erased =
            ErasedBy::<T>::iter_keys().chain(ErasedWhenDue::<T>::iter_keys()).filter_map(Records::<T>::get);
        ensure!(erased.all(|record| record.state.content().is_none()), "a requested erasure was undone");
        for id in 0..RequestCount::<T>::get() {
            let trail = RequestTrails::<T>::get(id).ok_or("a request has no trail")?;
            ensure!(trail.ended.is_none() == Requests::<T>::contains_key(id), "a request's trail is wrong");
        }
        Ok(())
    }

    fn retention_is_filed() -> Checked {
        let (mut retained, mut in_blocks) = (BTreeSet::new(), BTreeSet::new());
        for (record, since) in RetainUntil::<T>::iter().filter(|(id, _)| Self::has_content_or_request(*id)) {
            let key = DueKey::from(DueRecord { since, record });
            retained.insert(key);
            if let Some(Record { hash: None, block: Some(block), .. }) = Records::<T>::get(record) {
                in_blocks.extend((!Self::is_held(record)).then_some((block, key)));
            }
        }
        ensure!(retained.into_iter().eq(Retained::<T>::iter_keys()), "the retained records are misfiled");
        ensure!(in_blocks == RetainedInBlock::<T>::iter_keys().collect(), "a block's retained records are wrong");
        for (record, LegalHold { deferred, .. }) in LegalHolds::<T>::iter() {
            ensure!(Self::present_record(record).is_ok(), "a record on hold is gone");
            let waits = |id| Requests::<T>::contains_key(id) && Self::correction(record).is_some();
            ensure!(deferred.is_none_or(waits), "a request is deferred for nothing");
        }
        Ok(())
    }

    fn holds_are_filed() -> Checked {
        let pairs = BTreeSet::from_iter(RecordsOfHold::<T>::iter_keys());
        let reverse = HoldsOfRecord::<T>::iter_keys().map(|(record, hold)| (hold, record));
        ensure!(pairs == reverse.collect(), "the holds of records differ from the records of holds");
        let held = BTreeSet::from_iter(pairs.iter().map(|(_, record)| *record));
        ensure!(held == LegalHolds::<T>::iter_keys().collect(), "the frozen records are not those under a hold");
        let mut sizes = BTreeMap::<HoldId, u64>::new();
        pairs.iter().for_each(|(hold, _)| *sizes.entry(*hold).or_default() += 1);
        ensure!(sizes.keys().all(|hold| *hold < HoldCount::<T>::get()), "a hold has a number that was not given");
        let stored = OpenHolds::<T>::iter().map(|(id, hold)| (id, hold.records));
        ensure!(sizes == stored.collect(), "a hold's count of records is wrong");
        Ok(())
    }

    fn agenda_matches_deadlines() -> Checked {
        let tokens = Tokens::<T>::iter().filter_map(|(id, token)| Some((token.deadline?, Due::Token(id))));
        // A request for erasure from storage version 1 may stay on the agenda until the index reaches it.
        let is_scheduled = |(id, request): &(RequestId, OwnerRequest<_>)| {
            (request.outcome != Outcome::Erase && !Self::is_held(request.record))
                || (Unindexed::<T>::exists() && Agenda::<T>::contains_key(request.expires_at, Due::Request(*id)))
        };
        let requests = Requests::<T>::iter().filter(is_scheduled);
        let requests = requests.map(|(id, request)| (request.expires_at, Due::Request(id)));
        let reports = Self::open_reports().into_iter().map(|(id, report)| (report.expires_at, Due::Report(id)));
        let agenda: BTreeSet<_> = Agenda::<T>::iter_keys().collect();
        ensure!(agenda == tokens.chain(requests).chain(reports).collect(), "the agenda differs from the deadlines");
        let cursor = AgendaCursor::<T>::get().unwrap_or(0);
        ensure!(agenda.first().is_none_or(|(height, _)| cursor <= *height), "the agenda has passed over work");
        Ok(())
    }

    fn history_hashes_link() -> Checked {
        let mut head = HistoryHead::default();
        while let Some((entry, hash)) = History::<T>::get(head.length) {
            head.push(&entry);
            ensure!(head.hash == hash, "the history's running hash is broken");
        }
        ensure!(head == Head::<T>::get(), "the history's head is wrong");
        Ok(())
    }

    fn authority_hashes_link() -> Checked {
        let (mut head, mut last) = (AuthorityHead::default(), BTreeMap::new());
        while let Some(Logged { entry, hash, previous }) = AuthorityLog::<T>::get(head.length) {
            let subject = entry.fact::<T::AccountId>().ok_or("a fact is malformed")?.subject();
            let before = subject.and_then(|subject| last.insert(subject.encode(), head.length));
            head.push(&entry);
            ensure!((head.hash, before) == (hash, previous), "the authority log's links are broken");
        }
        ensure!(head == AuthorityLogHead::<T>::get(), "the authority log's head is wrong");
        let stored = LastFactAbout::<T>::iter().map(|(subject, index)| (subject.encode(), index));
        ensure!(last == stored.collect(), "a subject's latest fact is wrong");
        Ok(())
    }

    fn all_records() -> impl Iterator<Item = (RecordId, Record<T::AccountId>)> {
        let mut reader = Reader::<T>::new();
        (0..RecordCount::<T>::get()).filter_map(move |id| Some((id, reader.record(id)?)))
    }

    /// All records but the rows that have the content which their lot was submitted with.
    fn records_with_own_content() -> impl Iterator<Item = (RecordId, Record<T::AccountId>)> {
        Records::<T>::iter().filter(|(id, record)| record.version > 0 || Self::lot_of(*id).is_none())
    }

    fn open_reports() -> BTreeMap<ReportId, Report<T::AccountId>> {
        Reports::<T>::iter().filter(|(_, report)| report.status == ReportStatus::Open).collect()
    }
}
