//! Reads that take several calls of the runtime API, or that fail for what does not exist.

use super::{PAGE, View};
use crate::{AccountId, Error, InputError, NodeError, Result};
use cdedit_primitives::{
    ledger::*,
    pch::Capsule,
    policy::{Access, Policy},
    receipt::{Address, ErasureRecord},
};
use codec::{Decode, Encode};
use futures::{StreamExt, TryStreamExt, stream};
use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

/// How many small reads are under way at once.
const READS: usize = 8;
/// How many pages of a long read are asked for at once, so that the node's cores and its disk work side by side.
pub(crate) const PAGES_AT_ONCE: usize = 4;
/// The code of a reply that is over the node's `--rpc-max-response-size`.
const REPLY_TOO_LARGE: i32 = -32008;
/// How many policies or credentials are asked for at once, which can be tens of kilobytes each.
const SHORT_PAGE: usize = 64;

impl View {
    /// A page of members, in storage order.
    pub async fn members(&self, after: Option<AccountId>, limit: u32) -> Result<Vec<Member<AccountId>>> {
        let ask = |read: &[Member<AccountId>], count: usize| {
            (read.last().map(|member| member.account).or(after), count as u32).encode()
        };
        self.in_pieces("CdeditApi_members", limit.min(PAGE) as usize, ask).await
    }

    /// Who may edit each record, block or lot: `None` for one that is unknown, immutable or removed.
    pub async fn access(&self, targets: &Targets) -> Result<Vec<Option<Access>>> {
        let ask = |read: &[Option<Access>], count: usize| match targets {
            Targets::Records(ids) => {
                Targets::Records(List::truncate_from(ids[read.len()..][..count].into())).encode()
            }
            Targets::Blocks { first, .. } => {
                Targets::Blocks { first: first.saturating_add(read.len() as u64), count: count as u32 }.encode()
            }
            Targets::Rows(lots) => Targets::Rows(List::truncate_from(lots[read.len()..][..count].into())).encode(),
        };
        self.in_pieces("CdeditApi_access", targets.count().min(LIST_CAPACITY) as usize, ask).await
    }

    /// These records, which must exist.
    pub async fn records_among(&self, ids: &BTreeSet<RecordId>) -> Result<BTreeMap<RecordId, Record<AccountId>>> {
        let pages = Vec::from_iter(stretches(ids).into_iter().map(|(first, count)| self.records(first, count)));
        let (mut pages, mut found) = (stream::iter(pages).buffered(READS), BTreeMap::new());
        while let Some(page) = pages.try_next().await? {
            found.extend(page.into_iter().filter(|(id, _)| ids.contains(id)));
        }
        let unknown = ids.iter().find(|id| !found.contains_key(id));
        unknown.map_or(Ok(found), |id| Err(InputError::NotFound { kind: "record", id: *id }.into()))
    }

    /// One record, which must exist.
    pub async fn record(&self, id: RecordId) -> Result<Record<AccountId>> {
        only(self.records(id, 1).await?, id).ok_or(Error::Input(InputError::NotFound { kind: "record", id }))
    }

    /// One ledger block, which must exist.
    pub async fn block(&self, index: BlockIndex) -> Result<Block> {
        self.blocks(index, 1).await?.pop().ok_or(Error::Input(InputError::NotFound { kind: "block", id: index }))
    }

    /// One token, which must have been requested.
    pub async fn token(&self, id: TokenId) -> Result<TokenState<AccountId>> {
        only(self.tokens(id, 1).await?, id).ok_or(Error::Input(InputError::NotFound { kind: "token", id }))
    }

    /// One report, which must exist.
    pub async fn report(&self, id: ReportId) -> Result<Report<AccountId>> {
        only(self.reports(id, 1).await?, id).ok_or(Error::Input(InputError::NotFound { kind: "report", id }))
    }

    /// The token as it was signed, with the height of its issue. `None` if it never was issued.
    pub async fn issue(&self, token: &TokenState<AccountId>) -> Result<Option<(Issue<AccountId>, Height)>> {
        let Some(index) = token.issue else { return Ok(None) };
        Ok(match self.history(index, 1).await?.pop() {
            Some(Entry { height, action: Action::TokenIssued(issue), .. }) => Some((*issue, height)),
            _ => None,
        })
    }

    /// The entries that made all of a target's versions.
    pub async fn all_versions(&self, target: Target) -> Result<Vec<(EntryIndex, Entry<AccountId>)>> {
        all(|read| self.versions(target, read.len() as Version, PAGE)).await
    }

    /// All requests that await the token service, oldest first.
    pub async fn all_waiting_tokens(&self) -> Result<Vec<(TokenId, TokenState<AccountId>)>> {
        all_by_id(|after| self.waiting_tokens(after, PAGE)).await
    }

    /// All open requests of owners with their status, oldest first.
    pub async fn all_open_request_states(&self) -> Result<Vec<(RequestId, RequestState<AccountId>)>> {
        all_by_id(|after| self.open_request_states(after, PAGE)).await
    }

    /// The terms of all those requests.
    pub async fn all_requests(&self) -> Result<Vec<(RequestId, OwnerRequest<AccountId>)>> {
        Ok(self.all_open_request_states().await?.into_iter().filter_map(|(id, it)| Some((id, it.open?))).collect())
    }

    /// An owner's request, waiting or ended.
    pub async fn request_state(&self, id: RequestId) -> Result<RequestState<AccountId>> {
        if id >= self.overview().await?.requests {
            return Err(InputError::NotFound { kind: "request", id }.into());
        }
        only(self.request_states(id, 1).await?, id).ok_or(Error::Node(NodeError::StillIndexing))
    }

    /// An owner's request, which must be open.
    pub async fn open_request(&self, id: RequestId) -> Result<OwnerRequest<AccountId>> {
        match self.request(id).await? {
            Some(request) => Ok(request),
            None => {
                let status = only(self.request_states(id, 1).await?, id).map(|state| state.status);
                Err(InputError::RequestNotOpen { request: id, status }.into())
            }
        }
    }

    /// All members, in storage order.
    pub async fn all_members(&self) -> Result<Vec<Member<AccountId>>> {
        all(|read: &[Member<_>]| self.members(read.last().map(|member| member.account), PAGE)).await
    }

    /// What each member reads by who has, or had, a read-only key or a barred full one.
    pub async fn all_readings(&self) -> Result<BTreeMap<AccountId, ReadRights>> {
        let page = |read: &[(AccountId, _)]| self.readings(read.last().map(|(who, _)| *who), SHORT_PAGE as u32);
        Ok(all(page).await?.into_iter().collect())
    }

    /// Every stay of a node on the list of nodes, oldest first.
    pub async fn all_listings(&self) -> Result<Vec<Listing>> {
        all(|read| self.listings(read.len() as ListingIndex, PAGE)).await
    }

    /// All records that await a sealer, oldest first.
    pub async fn all_unsealed(&self) -> Result<Vec<RecordId>> {
        all(|read| self.unsealed(read.len() as u64, PAGE)).await
    }

    /// All records that are due, held ones too, from the one that has been so longest.
    pub async fn all_due(&self) -> Result<Vec<DueRecord>> {
        all(|read| self.due(read.last().copied(), PAGE)).await
    }

    /// All records on hold, each with since when.
    pub async fn all_held(&self) -> Result<Vec<(RecordId, Dated)>> {
        all_by_id(|after| self.holds(after, PAGE)).await
    }

    /// The records under one hold. It has none once it has ended.
    pub async fn all_held_by(&self, hold: HoldId) -> Result<BTreeSet<RecordId>> {
        Ok(all(|read| self.held_records(hold, read.last().copied(), PAGE)).await?.into_iter().collect())
    }

    /// All entries of the authority log about one subject, oldest first.
    pub async fn all_about(&self, subject: &Subject<AccountId>) -> Result<Vec<(AuthorityIndex, AuthorityEntry)>> {
        all_by_id(|after| self.authority_about(subject, after, PAGE)).await
    }

    /// What has been erased of each of these records, which all exist.
    pub async fn erasure_records(&self, records: &[RecordId]) -> Result<Vec<ErasureRecord<Address>>> {
        let mut all = Vec::with_capacity(records.len());
        while all.len() < records.len() {
            let page = self.fates(&records[all.len()..records.len().min(all.len() + PAGE as usize)]).await?;
            if page.is_empty() {
                return Err(NodeError::StillIndexing.into());
            }
            all.extend(page);
        }
        Ok(all)
    }

    /// The policy and ciphertext of a record or block, if it is mutable.
    pub async fn capsule(&self, target: Target) -> Result<Option<Capsule>> {
        Ok(self.capsules(&[target]).await?.pop().flatten())
    }

    /// The capsules of the first targets: as many as one reply has room for, and at least one if there is a target.
    pub async fn first_capsules(&self, targets: &[Target]) -> Result<Vec<Option<Capsule>>> {
        let mut page = &targets[..targets.len().min(PAGE as usize)];
        loop {
            match self.capsules(page).await {
                Ok(capsules) if (page.len().min(1)..=page.len()).contains(&capsules.len()) => return Ok(capsules),
                Ok(_) => return Err(Error::incompatible("capsules", "the answer is not for the targets")),
                Err(Error::Node(NodeError::Rpc { code: REPLY_TOO_LARGE, .. })) if page.len() > 1 => {
                    page = &page[..page.len().div_ceil(8)]
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// Those of the records that take no new content from a modifier, each with why.
    pub async fn erasures_among(&self, records: &[RecordId]) -> Result<BTreeMap<RecordId, Erasure>> {
        among(records, PAGE as usize, |page| self.erasures(page)).await.map(present)
    }

    /// Those of the records that are private, each with its readers.
    pub async fn readers_among(&self, records: &[RecordId]) -> Result<BTreeMap<RecordId, Policy>> {
        let mut asked = BTreeSet::from_iter(records.iter().copied());
        let lots = if asked.len() > SHORT_PAGE { self.lots_among(&asked).await? } else { Vec::new() };
        // The first of a lot's rows answers for the others.
        let rows = |(lot, positions): &(Lot<_>, _)| Rows { lot: lot.first, positions: *positions }.records();
        lots.iter().flat_map(|lot| rows(lot).skip(1)).for_each(|row| _ = asked.remove(&row));
        let mut found = among(&Vec::from_iter(asked), SHORT_PAGE, |page| self.readers(page)).await.map(present)?;
        for mut rows in lots.iter().map(rows) {
            if let Some(readers) = rows.next().and_then(|first| found.get(&first)).cloned() {
                found.extend(rows.map(|row| (row, readers.clone())));
            }
        }
        Ok(found)
    }

    /// Who may read a record beside its owner. `None` if it is public.
    pub async fn readers_of(&self, record: RecordId) -> Result<Option<Policy>> {
        Ok(self.readers(&[record]).await?.pop().flatten())
    }

    /// The retention time and the hold of each of the records.
    pub async fn retention_among(&self, records: &[RecordId]) -> Result<BTreeMap<RecordId, RetentionStatus>> {
        among(records, PAGE as usize, |page| self.keeping(page)).await
    }

    /// The same for one record.
    pub async fn retention_of(&self, record: RecordId) -> Result<RetentionStatus> {
        Ok(self.keeping(&[record]).await?.pop().unwrap_or_default())
    }

    /// The holds that each of the records is under.
    pub async fn holds_among(&self, records: &[RecordId]) -> Result<BTreeMap<RecordId, Vec<HoldId>>> {
        among(records, PAGE as usize, |page| self.holds_of(page)).await
    }

    /// Those of the tokens that are erasure-only.
    pub async fn erasure_only_among(&self, tokens: &[TokenId]) -> Result<BTreeSet<TokenId>> {
        let marks = among(tokens, PAGE as usize, |page| self.erasure_only(page)).await?;
        Ok(marks.into_iter().filter_map(|(token, is_so)| is_so.then_some(token)).collect())
    }

    /// Reads up to `wanted` items that may be too large for one reply. `ask` encodes the arguments for the
    /// next so many, given those so far.
    async fn in_pieces<T: Decode>(
        &self,
        function: &str,
        wanted: usize,
        ask: impl Fn(&[T], usize) -> Vec<u8>,
    ) -> Result<Vec<T>> {
        let (mut items, mut most) = (Vec::new(), SHORT_PAGE);
        while items.len() < wanted {
            let count = most.min(wanted - items.len());
            match self.call::<Vec<T>>(function, ask(&items, count)).await {
                Ok(piece) if piece.len() < count => return Ok(items.into_iter().chain(piece).collect()),
                Ok(piece) => items.extend(piece),
                Err(Error::Node(NodeError::Rpc { code: REPLY_TOO_LARGE, .. })) if count > 1 => most = count / 2,
                Err(error) => return Err(error),
            }
        }
        Ok(items)
    }
}

/// The pages of `range` to ask for next, each as its first index and its length, which is at most `size`.
pub(crate) fn pages_from(range: Range<u64>, size: u32) -> impl Iterator<Item = (u64, u32)> {
    let end = range.end;
    range
        .step_by(size as usize)
        .take(PAGES_AT_ONCE)
        .map(move |first| (first, (end - first).min(size.into()) as u32))
}

/// Pages, each as its first id and its length, that have all of the ids and few others.
fn stretches(ids: &BTreeSet<u64>) -> Vec<(u64, u32)> {
    /// Reading past this many records takes longer than a request of its own.
    const GAP: u64 = 16;
    let mut stretches = Vec::<(u64, u32)>::new();
    for id in ids.iter().copied() {
        match stretches.last_mut() {
            Some((first, count)) if id - *first < (u64::from(*count) + GAP).min(PAGE.into()) => {
                *count = (id - *first) as u32 + 1
            }
            _ => stretches.push((id, 1)),
        }
    }
    stretches
}

#[test]
fn near_ids_share_a_page_and_far_ones_do_not() {
    assert_eq!(stretches(&(0..600).collect()), [(0, 512), (512, 88)]);
    assert_eq!(stretches(&[3, 19, 36, 37, u64::MAX].into()), [(3, 17), (36, 2), (u64::MAX, 1)]);
}

/// The item of a one-item page, if it has the id that was asked for.
fn only<T>(mut page: Vec<(u64, T)>, id: u64) -> Option<T> {
    page.pop().filter(|(found, _)| *found == id).map(|(_, item)| item)
}

/// All of a listing, whose next page follows from what has been read.
async fn all<Item, Page: Future<Output = Result<Vec<Item>>>>(next: impl Fn(&[Item]) -> Page) -> Result<Vec<Item>> {
    let mut items = Vec::new();
    loop {
        let page = next(&items).await?;
        if page.is_empty() {
            return Ok(items);
        }
        items.extend(page);
    }
}

/// All of a listing whose pages each continue after an id, in the order of the ids.
async fn all_by_id<Item, Page: Future<Output = Result<Vec<(u64, Item)>>>>(
    page_after: impl Fn(Option<u64>) -> Page,
) -> Result<Vec<(u64, Item)>> {
    let mut items = all(|read: &[(u64, Item)]| page_after(read.last().map(|(id, _)| *id))).await?;
    items.sort_by_key(|(id, _)| *id);
    Ok(items)
}

/// The answer for each id, from a function that takes `size` of them at a time.
async fn among<'a, Item, Page: Future<Output = Result<Vec<Item>>>>(
    ids: &'a [u64],
    size: usize,
    ask: impl Fn(&'a [u64]) -> Page,
) -> Result<BTreeMap<u64, Item>> {
    let mut found = BTreeMap::new();
    for page in ids.chunks(size) {
        let answers = ask(page).await?;
        if answers.len() != page.len() {
            return Err(Error::incompatible("the runtime API", "an answer does not cover every id"));
        }
        found.extend(page.iter().copied().zip(answers));
    }
    Ok(found)
}

fn present<Item>(items: BTreeMap<u64, Option<Item>>) -> BTreeMap<u64, Item> {
    items.into_iter().filter_map(|(id, item)| Some((id, item?))).collect()
}
