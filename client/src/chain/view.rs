//! Reads the ledger in one block, through the runtime API.

use super::{Base64, Chain, End, Hex, RuntimeVersion};
use crate::{AccountId, Error, NodeError, Result};
use cdedit_primitives::{
    ledger::*,
    pch::{Capsule, PublicParams},
    policy::Policy,
    receipt::{Address, ErasureRecord, ProposalTally, RetentionExpiry},
};
use codec::{Decode, DecodeAll, Encode};
use futures::future::BoxFuture;
use primitive_types::H256;
use serde::{Serialize, de::DeserializeOwned};
use sp_crypto_hashing::{blake2_128, twox_128};

/// The most items that one read returns or looks up.
pub const PAGE: u32 = cdedit_primitives::rpc::PAGE;
/// The same for the reads that are made for lots.
pub(crate) const LONG_PAGE: u32 = cdedit_primitives::rpc::LONG_PAGE;
/// How often one piece of work may fall behind the node's pruning, as it does when the process sleeps.
const PRUNINGS: usize = 16;

/// The ledger in one Substrate block. Nodes prune old state within minutes, so keep none for long.
#[derive(Clone)]
pub struct View {
    chain: Chain,
    at: H256,
    /// The end to which a read moves on, if the node has pruned that block.
    follows: Option<End>,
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
    /// The ledger in a block whose state the node still has.
    pub fn at(&self, at: H256) -> View {
        View { chain: self.clone(), at, follows: None }
    }

    /// The ledger in the newest block, which a fork may yet replace.
    pub async fn best(&self) -> Result<View> {
        Ok(self.at(self.hash_at(End::Best).await?))
    }

    /// The ledger in the newest final block.
    pub async fn finalized(&self) -> Result<View> {
        Ok(self.at(self.hash_at(End::Finalized).await?))
    }

    /// As [`Self::best`], for work that must outlast a sleep: its reads move on to a newer block once this one is pruned.
    pub async fn latest(&self) -> Result<View> {
        Ok(View { follows: Some(End::Best), ..self.best().await? })
    }

    /// The same for [`Self::finalized`].
    pub async fn latest_final(&self) -> Result<View> {
        Ok(View { follows: Some(End::Finalized), ..self.finalized().await? })
    }

    /// Reads in the newest final block, and all over in a newer one if the node prunes that meanwhile.
    pub(crate) async fn read_final<T, F: Future<Output = Result<T>>>(&self, read: impl Fn(View) -> F) -> Result<T> {
        for _ in 0..PRUNINGS {
            match read(self.finalized().await?).await {
                Err(Error::Node(NodeError::BlockGone)) => {}
                result => return result,
            }
        }
        Err(NodeError::BlockGone.into())
    }
}

/// Declares methods that pass their arguments to the runtime API's function of the same name.
macro_rules! runtime_api {
    ($api:literal: $($(#[$doc:meta])* fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty;)+) => {$(
        $(#[$doc])*
        pub async fn $name(&self $(, $argument: $type)*) -> Result<$output> {
            self.call(concat!($api, "_", stringify!($name)), ($($argument,)*).encode()).await
        }
    )+};
}

impl View {
    runtime_api! { "CdeditApi":
        /// The ledger at a glance.
        fn overview() -> Overview<AccountId>;
        /// The public parameters of an epoch.
        fn params(epoch: u32) -> Option<PublicParams>;
        /// One member.
        fn member(who: &AccountId) -> Option<Member<AccountId>>;
        /// A page of records.
        fn records(from: RecordId, limit: u32) -> Vec<(RecordId, Record<AccountId>)>;
        /// Those of up to 1,024 records from `from` on that have a content.
        fn live_records(from: RecordId, limit: u32) -> Vec<LiveRecord<AccountId>>;
        /// A page of the lots that have the record `from`, or a later one.
        fn lots(from: RecordId, limit: u32) -> Vec<Lot<AccountId>>;
        /// A page of ledger blocks.
        fn blocks(from: BlockIndex, limit: u32) -> Vec<Block>;
        /// The records that a ledger block has now.
        fn leaves(block: BlockIndex) -> Vec<Leaf>;
        /// The blocks to seal next, in order.
        fn next_blocks(limit: u32) -> Vec<NextBlock>;
        /// A page of tokens and requests for tokens.
        fn tokens(from: TokenId, limit: u32) -> Vec<(TokenId, TokenState<AccountId>)>;
        /// A page of the requests that await the token service, in storage order.
        fn waiting_tokens(after: Option<TokenId>, limit: u32) -> Vec<(TokenId, TokenState<AccountId>)>;
        /// A live token whose locks exclude a token for these targets.
        fn blocker(targets: &Targets) -> Option<TokenId>;
        /// One open request of an owner.
        fn request(id: RequestId) -> Option<OwnerRequest<AccountId>>;
        /// A page of reports.
        fn reports(from: ReportId, limit: u32) -> Vec<(ReportId, Report<AccountId>)>;
        /// A page of the history, which may be cut short.
        fn history(from: EntryIndex, limit: u32) -> Vec<Entry<AccountId>>;
        /// The history's hash when it had this length.
        fn history_hash(length: u64) -> Option<HistoryHash>;
        /// A page of the entries that made a target's versions.
        fn versions(target: Target, from: Version, limit: u32) -> Vec<(EntryIndex, Entry<AccountId>)>;
        /// The content ids that a page of the history made live or dead.
        fn content_changes(from: EntryIndex, limit: u32) -> ContentChanges;
        /// A page of owners' requests, whatever their status.
        fn request_states(from: RequestId, limit: u32) -> Vec<(RequestId, RequestState<AccountId>)>;
        /// A page of owners' open requests with their status, in storage order.
        fn open_request_states(after: Option<RequestId>, limit: u32) -> Vec<(RequestId, RequestState<AccountId>)>;
        /// Why each of up to a page of records takes no new content from a modifier, if it does not.
        fn erasures(records: &[RecordId]) -> Vec<Option<Erasure>>;
        /// Whether each of up to a page of tokens is erasure-only.
        fn erasure_only(tokens: &[TokenId]) -> Vec<bool>;
        /// The authority log's length and hash.
        fn authority_head() -> AuthorityHead;
        /// The authority log's hash when it had this length.
        fn authority_hash(length: u64) -> Option<AuthorityHash>;
        /// A page of the authority log, which may be cut short.
        fn authority_log(from: AuthorityIndex, limit: u32) -> Vec<AuthorityEntry>;
        /// Such a page of its entries about one subject, newest first.
        fn authority_about(subject: &Subject<AccountId>, after: Option<AuthorityIndex>, limit: u32)
            -> Vec<(AuthorityIndex, AuthorityEntry)>;
        /// Who may read each of a few records beside its owner: `None` for a public one.
        fn readers(records: &[RecordId]) -> Vec<Option<Policy>>;
        /// What a member reads by, beside the credentials of their full key.
        fn reading(who: &AccountId) -> ReadRights;
        /// What has been erased of the first of up to a page of records. It is empty while the chain is indexing.
        fn fates(records: &[RecordId]) -> Vec<ErasureRecord<Address>>;
        /// The retention time and the hold of each of up to a page of records.
        fn keeping(records: &[RecordId]) -> Vec<RetentionStatus>;
        /// A page of the records that are due, held ones too, from the one that has been so longest.
        fn due(after: Option<DueRecord>, limit: u32) -> Vec<DueRecord>;
        /// A page of the records on hold, each with since when, in storage order.
        fn holds(after: Option<RecordId>, limit: u32) -> Vec<(RecordId, Dated)>;
        /// Which erasures of up to a page of records came of retention.
        fn lapses(records: &[RecordId]) -> Vec<RetentionExpiry>;
        /// The holds that each of up to a page of records is under.
        fn holds_of(records: &[RecordId]) -> Vec<Vec<HoldId>>;
        /// A page of the records under one hold, in storage order.
        fn held_records(hold: HoldId, after: Option<RecordId>, limit: u32) -> Vec<RecordId>;
        /// How many holds have been placed.
        fn hold_count() -> HoldId;
        /// How many dropped proposals of up to a page of records a receipt only counts.
        fn proposal_tally(records: &[RecordId]) -> Option<ProposalTally>;
        /// The capsules of the first of up to a page of targets.
        fn capsules(targets: &[Target]) -> Vec<Option<Capsule>>;
        /// One legal hold that has not ended.
        fn legal_hold(hold: HoldId) -> Option<Hold<AccountId>>;
        /// A page of the records that await a sealer, oldest first.
        fn unsealed(skip: u64, limit: u32) -> Vec<RecordId>;
        /// A page of the members who have, or had, a read-only key or a barred full one, in storage order.
        fn readings(after: Option<AccountId>, limit: u32) -> Vec<(AccountId, ReadRights)>;
        /// Whether a node may give the contents of each of up to a page of records to this account.
        fn record_clearances(who: Option<AccountId>, records: &[RecordId]) -> Vec<Clearance>;
    }

    runtime_api! { "NodesApi":
        /// A page of the stays of nodes on the list, oldest first.
        fn listings(from: ListingIndex, limit: u32) -> Vec<Listing>;
        /// The nodes whose keys are on record as lost.
        fn losses() -> Vec<Loss>;
    }

    /// What the chain knows of up to 1,024 content ids: `None` for an unknown one. The node answers, since only it has an
    /// index of the rows of lots.
    pub async fn contents(&self, ids: &[ContentId]) -> Result<Vec<Option<ContentInfo>>> {
        let Base64(known): Base64<Vec<_>> = self.ask("cdedit_contentInfo", |at| (Base64(ids), at)).await?;
        let is_whole = known.len() == ids.len();
        is_whole
            .then_some(known)
            .ok_or_else(|| Error::incompatible("contents", "the answer does not cover every id"))
    }

    /// An account's balance.
    pub async fn funds(&self, who: &AccountId) -> Result<Funds> {
        // The nonce and three reference counts come first.
        let key = (blake2_128(&who.0), who).encode();
        let account: Option<([u32; 4], Funds)> = self.value("System", "Account", &key).await?;
        Ok(account.map(|(_, funds)| funds).unwrap_or_default())
    }

    /// The validators that the CA has chosen. A change takes effect within two sessions.
    pub async fn chosen_validators(&self) -> Result<Vec<AccountId>> {
        Ok(self.value("Validators", "Set", &[]).await?.unwrap_or_default())
    }

    /// The validators of the present session.
    pub async fn active_validators(&self) -> Result<Vec<AccountId>> {
        Ok(self.value("Session", "Validators", &[]).await?.unwrap_or_default())
    }

    /// The account that can upgrade the runtime, and so change any rule.
    pub async fn sudo_key(&self) -> Result<Option<AccountId>> {
        self.value("Sudo", "Key", &[]).await
    }

    /// The hash of the runtime that any account may apply.
    pub async fn authorized_upgrade(&self) -> Result<Option<CodeHash>> {
        self.value("System", "AuthorizedUpgrade", &[]).await
    }

    /// The runtime that makes the next block.
    pub async fn runtime_version(&self) -> Result<RuntimeVersion> {
        self.ask("state_getRuntimeVersion", |at| [at]).await
    }

    pub(super) async fn nonce(&self, who: &AccountId) -> Result<u64> {
        self.call::<u32>("AccountNonceApi_account_nonce", who.encode()).await.map(u64::from)
    }

    /// A storage value in SCALE. `key` is that of a map's entry, hashed as the map does.
    pub(super) async fn storage(&self, pallet: &str, entry: &str, key: &[u8]) -> Result<Option<Vec<u8>>> {
        let key = [&twox_128(pallet.as_bytes())[..], &twox_128(entry.as_bytes()), key].concat();
        let value: Option<Hex> = self.ask("state_getStorage", |at| (Hex(&key), at)).await?;
        Ok(value.map(|value| value.0))
    }

    /// The leading fields of a storage value.
    pub(crate) async fn value<T: Decode>(&self, pallet: &str, entry: &str, key: &[u8]) -> Result<Option<T>> {
        let value = self.storage(pallet, entry, key).await?.map(|value| T::decode(&mut &value[..]));
        value.transpose().map_err(|error| Error::incompatible(entry, error))
    }

    pub(super) async fn call<T: Decode>(&self, function: &str, arguments: Vec<u8>) -> Result<T> {
        let output = self.call_encoded(function, arguments).await?;
        T::decode_all(&mut &output[..]).map_err(|error| Error::incompatible(function, error))
    }

    /// Not generic, so that a Wasm module has it once.
    fn call_encoded<'a>(&'a self, function: &'a str, arguments: Vec<u8>) -> BoxFuture<'a, Result<Vec<u8>>> {
        Box::pin(async move { Ok(self.ask::<Hex, _>("state_call", |at| (function, Hex(&arguments), at)).await?.0) })
    }

    async fn ask<T: DeserializeOwned, Params: Serialize>(
        &self,
        method: &'static str,
        params: impl Fn(H256) -> Params,
    ) -> Result<T> {
        let (mut at, mut prunings) = (self.at, 0..PRUNINGS);
        loop {
            match (self.chain.request(method, params(at)).await, self.follows) {
                (Err(Error::Node(NodeError::BlockGone)), Some(end)) if prunings.next().is_some() => {
                    at = self.chain.hash_at(end).await?
                }
                (answer, _) => return answer,
            }
        }
    }
}
