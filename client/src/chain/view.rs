//! Reads the ledger in one block, through the runtime API.

use super::{Chain, Hex, RuntimeVersion};
use crate::{AccountId, Error, Result};
use cdedit_primitives::{
    ledger::*,
    pch::{Capsule, PublicParams},
    policy::{Access, Policy},
    receipt::{Address, Fate, Lapse, ProposalTally},
    rpc::SHORT_PAGE,
};
use codec::{Decode, DecodeAll, Encode};
use futures::{StreamExt, TryStreamExt, stream};
use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};
use subxt::{rpcs::client::rpc_params, utils::H256};

/// The most items that one read returns or looks up.
pub const PAGE: u32 = cdedit_primitives::rpc::PAGE;
/// How many small reads are under way at once.
pub(super) const READS: usize = 8;
/// How many pages of a long read are asked for at once, so that the node's cores and its disk work side by side.
pub(crate) const PAGES_AT_ONCE: usize = 4;
/// How often one piece of work may fall behind the node's pruning, as it does when the process sleeps.
pub(crate) const PRUNINGS: usize = 16;
/// The code of a reply that is over the node's `--rpc-max-response-size`.
pub(super) const REPLY_TOO_LARGE: i32 = -32008;

/// The ledger in one Substrate block. Nodes prune old state within minutes, so keep none for long.
#[derive(Clone)]
pub struct View {
    chain: Chain,
    at: H256,
}

/// An account's money.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Decode)]
#[non_exhaustive]
pub struct Funds {
    /// What it can spend.
    pub free: Balance,
    /// What is held from it, as deposits and bonds.
    pub held: Balance,
}

impl Chain {
    pub(crate) fn view(&self, at: H256) -> View {
        View { chain: self.clone(), at }
    }

    /// Reads in the newest final block, and again in a newer one if the node prunes that meanwhile.
    pub(crate) async fn read_final<T, F: Future<Output = Result<T>>>(&self, read: impl Fn(View) -> F) -> Result<T> {
        for _ in 0..PRUNINGS {
            match read(self.finalized().await?).await {
                Err(Error::BlockGone) => {}
                result => return result,
            }
        }
        Err(Error::BlockGone)
    }
}

/// Declares methods that pass their arguments to the runtime API's function of the same name. For a function
/// that the first runtime lacks, `needs` says what fails there.
macro_rules! runtime_api {
    ($($(#[$doc:meta])* fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty $(, needs $what:literal)?;)+) => {$(
        $(#[$doc])*
        pub async fn $name(&self $(, $argument: $type)*) -> Result<$output> {
            let output = self.call_if_there(concat!("CdeditApi_", stringify!($name)), ($($argument,)*).encode()).await?;
            output.ok_or_else(|| None$(.or(Some(Error::NeedsUpgrade($what))))?.unwrap_or(lacks(stringify!($name))))
        }
    )+};
}

fn lacks(function: &str) -> Error {
    Error::incompatible(function, "the runtime has no such function")
}

impl View {
    runtime_api! {
        /// The ledger at a glance.
        fn overview() -> Overview<AccountId>;
        /// The public parameters of an epoch.
        fn params(epoch: u32) -> Option<PublicParams>;
        /// One member.
        fn member(who: &AccountId) -> Option<Member<AccountId>>;
        /// A page of records.
        fn records(from: RecordId, limit: u32) -> Vec<(RecordId, Record<AccountId>)>;
        /// The policy and ciphertext of a mutable record or block.
        fn capsule(target: Target) -> Option<Capsule>;
        /// A page of ledger blocks.
        fn blocks(from: BlockIndex, limit: u32) -> Vec<Block>;
        /// The records that a ledger block has now.
        fn leaves(block: BlockIndex) -> Vec<Leaf>;
        /// The block to seal next, if any record is unsealed.
        fn next_block() -> Option<NextBlock>;
        /// A page of tokens and requests for tokens.
        fn tokens(from: TokenId, limit: u32) -> Vec<(TokenId, TokenState<AccountId>)>;
        /// A page of the requests that await the token service, in storage order.
        fn waiting_tokens(after: Option<TokenId>, limit: u32) -> Vec<(TokenId, TokenState<AccountId>)>;
        /// A live token whose locks exclude a token for these targets.
        fn blocker(targets: &Targets) -> Option<TokenId>;
        /// One open request of an owner.
        fn request(id: RequestId) -> Option<OwnerRequest<AccountId>>;
        /// A page of owners' open requests, in storage order.
        fn requests(after: Option<RequestId>, limit: u32) -> Vec<(RequestId, OwnerRequest<AccountId>)>;
        /// A page of reports.
        fn reports(from: ReportId, limit: u32) -> Vec<(ReportId, Report<AccountId>)>;
        /// A page of the history.
        fn history(from: EntryIndex, limit: u32) -> Vec<Entry<AccountId>>;
        /// The history's hash when it had this length.
        fn history_hash(length: u64) -> Option<HistoryHash>;
        /// A page of the entries that made a target's versions.
        fn versions(target: Target, from: Version, limit: u32) -> Vec<(EntryIndex, Entry<AccountId>)>;
        /// What the chain knows of up to a page of content ids: `None` for an unknown one.
        fn contents(ids: &[ContentId]) -> Vec<Option<ContentInfo>>;
        /// The content ids that a page of the history made live or dead.
        fn content_changes(from: EntryIndex, limit: u32) -> ContentChanges;
        /// A page of owners' requests, whatever their status.
        fn request_states(from: RequestId, limit: u32) -> Vec<(RequestId, RequestState<AccountId>)>,
            needs "listing the requests that have ended";
        /// A page of owners' open requests with their status, in storage order.
        fn open_request_states(after: Option<RequestId>, limit: u32) -> Vec<(RequestId, RequestState<AccountId>)>,
            needs "a request's status";
        /// Why each of up to a page of records takes no new content from a modifier, if it does not.
        fn erasures(records: &[RecordId]) -> Vec<Option<Erasure>>, needs "protecting a requested erasure";
        /// Whether each of up to a page of tokens is erasure-only.
        fn erasure_only(tokens: &[TokenId]) -> Vec<bool>, needs "an erasure-only token";
        /// The authority log's length and hash.
        fn authority_head() -> AuthorityHead, needs "the authority log";
        /// The authority log's hash when it had this length.
        fn authority_hash(length: u64) -> Option<AuthorityHash>, needs "the authority log";
        /// A page of the authority log, which may be cut short.
        fn authority_log(from: AuthorityIndex, limit: u32) -> Vec<AuthorityEntry>, needs "the authority log";
        /// Such a page of its entries about one subject, newest first.
        fn authority_about(subject: &Subject<AccountId>, after: Option<AuthorityIndex>, limit: u32)
            -> Vec<(AuthorityIndex, AuthorityEntry)>, needs "the authority log";
        /// Who may read each of a few records beside its owner: `None` for a public one.
        fn readers(records: &[RecordId]) -> Vec<Option<Policy>>, needs "a private record";
        /// What a member reads by, beside the credentials of their full key.
        fn reading(who: &AccountId) -> Reading, needs "a read-only key";
        /// What has been erased of the first of up to a page of records. It is empty while the chain is indexing.
        fn fates(records: &[RecordId]) -> Vec<Fate<Address>>, needs "a receipt";
        /// The retention time and the hold of each of up to a page of records.
        fn keeping(records: &[RecordId]) -> Vec<Keeping>, needs "retention, or a legal hold,";
        /// A page of the records that are due, held ones too, from the one that has been so longest.
        fn due(after: Option<DueRecord>, limit: u32) -> Vec<DueRecord>, needs "retention";
        /// A page of the records on hold, each with since when, in storage order.
        fn holds(after: Option<RecordId>, limit: u32) -> Vec<(RecordId, Dated)>, needs "a legal hold";
        /// Which erasures of up to a page of records came of retention.
        fn lapses(records: &[RecordId]) -> Vec<Lapse>, needs "retention";
        /// The holds that each of up to a page of records is under.
        fn holds_of(records: &[RecordId]) -> Vec<Vec<HoldId>>, needs "a legal hold";
        /// A page of the records under one hold, in storage order.
        fn held_records(hold: HoldId, after: Option<RecordId>, limit: u32) -> Vec<RecordId>, needs "a legal hold";
        /// How many holds have been placed.
        fn hold_count() -> HoldId, needs "a legal hold";
        /// How many dropped proposals of up to a page of records a receipt only counts.
        fn proposal_tally(records: &[RecordId]) -> Option<ProposalTally>, needs "counting dropped proposals";
        /// The capsules of the first of up to a page of targets.
        fn capsules(targets: &[Target]) -> Vec<Option<Capsule>>, needs "reading many capsules at once";
    }

    /// Every stay of a node on the list of nodes, oldest first.
    pub async fn all_listings(&self) -> Result<Vec<Listing>> {
        let mut all = Vec::new();
        loop {
            let page = self.call_if_there("NodesApi_listings", (all.len() as ListingIndex, PAGE).encode()).await?;
            let page: Vec<_> = page.ok_or(Error::NeedsUpgrade("the list of nodes"))?;
            if page.is_empty() {
                return Ok(all);
            }
            all.extend(page);
        }
    }

    /// The nodes whose keys are on record as lost.
    pub async fn losses(&self) -> Result<Vec<Loss>> {
        self.call_if_there("LostNodesApi_losses", Vec::new())
            .await?
            .ok_or(Error::NeedsUpgrade("recording a lost node"))
    }

    /// A page of members, in storage order.
    pub async fn members(&self, after: Option<AccountId>, limit: u32) -> Result<Vec<Member<AccountId>>> {
        let ask = |read: &[Member<AccountId>], count: usize| {
            (read.last().map(|member| member.account).or(after), count as u32).encode()
        };
        self.in_pieces("CdeditApi_members", limit.min(PAGE) as usize, ask).await
    }

    /// Who may edit each target: `None` for one that is unknown, immutable or removed.
    pub async fn access(&self, targets: &Targets) -> Result<Vec<Option<Access>>> {
        let ask = |read: &[Option<Access>], count: usize| match targets {
            Targets::Records(ids) => {
                Targets::Records(List::truncate_from(ids[read.len()..][..count].into())).encode()
            }
            Targets::Blocks { first, .. } => {
                Targets::Blocks { first: first.saturating_add(read.len() as u64), count: count as u32 }.encode()
            }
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
        unknown.map_or(Ok(found), |id| Err(Error::NotFound { kind: "record", id: *id }))
    }

    /// One record, which must exist.
    pub async fn record(&self, id: RecordId) -> Result<Record<AccountId>> {
        only(self.records(id, 1).await?, id).ok_or(Error::NotFound { kind: "record", id })
    }

    /// One ledger block, which must exist.
    pub async fn block(&self, index: BlockIndex) -> Result<Block> {
        self.blocks(index, 1).await?.pop().ok_or(Error::NotFound { kind: "block", id: index })
    }

    /// One token, which must have been requested.
    pub async fn token(&self, id: TokenId) -> Result<TokenState<AccountId>> {
        only(self.tokens(id, 1).await?, id).ok_or(Error::NotFound { kind: "token", id })
    }

    /// One report, which must exist.
    pub async fn report(&self, id: ReportId) -> Result<Report<AccountId>> {
        only(self.reports(id, 1).await?, id).ok_or(Error::NotFound { kind: "report", id })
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
        let mut all = Vec::new();
        loop {
            let page = self.versions(target, all.len() as Version, PAGE).await?;
            if page.is_empty() {
                return Ok(all);
            }
            all.extend(page);
        }
    }

    /// All requests that await the token service, oldest first.
    pub async fn all_waiting_tokens(&self) -> Result<Vec<(TokenId, TokenState<AccountId>)>> {
        all_by_id(|after| self.waiting_tokens(after, PAGE)).await
    }

    /// All open requests of owners, oldest first.
    pub async fn all_requests(&self) -> Result<Vec<(RequestId, OwnerRequest<AccountId>)>> {
        all_by_id(|after| self.requests(after, PAGE)).await
    }

    /// An account's balance.
    pub async fn funds(&self, who: &AccountId) -> Result<Funds> {
        // The nonce and three reference counts come first.
        let account: Option<([u32; 4], Funds)> = self.value("System", "Account", (*who,)).await?;
        Ok(account.map(|(_, funds)| funds).unwrap_or_default())
    }

    /// The validators that the CA has chosen. A change takes effect within two sessions.
    pub async fn chosen_validators(&self) -> Result<Vec<AccountId>> {
        Ok(self.value("Validators", "Set", ()).await?.unwrap_or_default())
    }

    /// The validators of the present session.
    pub async fn active_validators(&self) -> Result<Vec<AccountId>> {
        Ok(self.value("Session", "Validators", ()).await?.unwrap_or_default())
    }

    /// The account that can upgrade the runtime, and so change any rule.
    pub async fn sudo_key(&self) -> Result<Option<AccountId>> {
        self.value("Sudo", "Key", ()).await
    }

    /// The hash of the runtime that any account may apply.
    pub async fn authorized_upgrade(&self) -> Result<Option<CodeHash>> {
        self.value("System", "AuthorizedUpgrade", ()).await
    }

    /// The runtime that makes the next block.
    pub async fn runtime_version(&self) -> Result<RuntimeVersion> {
        self.chain.runtime_version(self.at).await
    }

    pub(super) async fn nonce(&self, who: &AccountId) -> Result<u64> {
        self.call::<u32>("AccountNonceApi_account_nonce", who.encode()).await.map(u64::from)
    }

    pub(super) async fn storage(&self, key: &[u8]) -> Result<Option<Vec<u8>>> {
        let value: Option<Hex> = self.chain.request("state_getStorage", rpc_params![Hex(key), self.at]).await?;
        Ok(value.map(|value| value.0))
    }

    /// The leading fields of a storage value.
    pub(super) async fn value<T: Decode>(
        &self,
        pallet: &str,
        entry: &str,
        keys: impl subxt::ext::frame_decode::storage::IntoEncodableValues,
    ) -> Result<Option<T>> {
        let key = self.chain.runtime(self.at).await?.storage_key(pallet, entry, keys)?;
        let value = self.storage(&key).await?.map(|value| T::decode(&mut &value[..]));
        value.transpose().map_err(|error| Error::incompatible(entry, error))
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
                Err(Error::Rpc { code: REPLY_TOO_LARGE, .. }) if count > 1 => most = count / 2,
                Err(error) => return Err(error),
            }
        }
        Ok(items)
    }

    async fn call<T: Decode>(&self, function: &str, arguments: Vec<u8>) -> Result<T> {
        self.call_if_there(function, arguments).await?.ok_or_else(|| lacks(function))
    }

    async fn call_if_there<T: Decode>(&self, function: &str, arguments: Vec<u8>) -> Result<Option<T>> {
        match self.chain.request::<Hex>("state_call", rpc_params![function, Hex(arguments), self.at]).await {
            Ok(output) => {
                T::decode_all(&mut &output.0[..]).map(Some).map_err(|error| Error::incompatible(function, error))
            }
            Err(Error::Rpc { message, .. }) if message.contains(function) && message.contains("not found") => {
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }
}

/// The pages of `range` to ask for next, each as its first index and its length.
pub(crate) fn pages_from(range: Range<u64>) -> impl Iterator<Item = (u64, u32)> {
    let end = range.end;
    range
        .step_by(PAGE as usize)
        .take(PAGES_AT_ONCE)
        .map(move |first| (first, (end - first).min(PAGE.into()) as u32))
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

/// All of a listing whose pages each continue after an id, in the order of the ids.
pub(super) async fn all_by_id<Item, Page: Future<Output = Result<Vec<(u64, Item)>>>>(
    page_after: impl Fn(Option<u64>) -> Page,
) -> Result<Vec<(u64, Item)>> {
    let mut all = Vec::<(u64, Item)>::new();
    loop {
        let page = page_after(all.last().map(|(id, _)| *id)).await?;
        if page.is_empty() {
            all.sort_by_key(|(id, _)| *id);
            return Ok(all);
        }
        all.extend(page);
    }
}
