//! The ledger's state.

use super::*;
use cdedit_client::{AccountId, chain};
use cdedit_primitives::ledger;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

#[derive(Serialize, Deserialize, Tsify)]
pub struct HistoryHead {
    pub length: u64,
    pub hash: Hex,
}

/// When something happened.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Dated {
    height: u32,
    time: u64,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Overview {
    height: u32,
    /// Whether the chain accepts the publicly known development secrets.
    development: bool,
    ca: Option<Address>,
    service: Option<Address>,
    block_policy: Option<String>,
    epochs: u32,
    records: u64,
    unsealed: u64,
    blocks: u64,
    tokens: u64,
    requests: u64,
    reports: u64,
    history: HistoryHead,
    limits: Limits,
    /// In Substrate blocks.
    #[tsify(type = "Record<'answer' | 'token' | 'challenge' | 'request' | 'verdict', number>")]
    periods: ledger::Periods,
    prices: Prices,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Limits {
    content_bytes: u32,
    token_edits: u32,
    block_records: u32,
    batch_edits: u32,
    block_changes: u32,
    open_tokens: u32,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Prices {
    record: u128,
    byte: u128,
    record_edit: u128,
    block_edit: u128,
    request: u128,
    report: u128,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct LedgerRecord {
    id: u64,
    owner: Address,
    /// What its block commits to. It never changes.
    digest: Hex,
    /// The epoch of its chameleon hash, or null if it is immutable.
    epoch: Option<u32>,
    version: u32,
    #[tsify(type = "RecordStatus")]
    status: &'static str,
    /// The id of its content, while it is live.
    content: Option<Hex>,
    /// Null until it is sealed.
    block: Option<u64>,
    time: u64,
    deposit: u128,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct LedgerBlock {
    index: u64,
    /// It never changes.
    hash: Hex,
    parent: Hex,
    tx_root: Hex,
    /// The epoch of its chameleon hash, or null if it is immutable.
    epoch: Option<u32>,
    version: u32,
    time: u64,
    sealed_at: u32,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Member {
    account: Address,
    #[serde(flatten)]
    roles: Roles,
    credentials: Option<Credentials>,
    open_tokens: Vec<u64>,
    held: Held,
}

/// What is held from a member.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Held {
    storage: u128,
    tokens: u128,
    requests: u128,
    reports: u128,
}

/// What a member reads by, beside the credentials of their full key.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct ReadRights {
    /// The attributes of their read-only key, if they have one.
    #[tsify(type = "string[] | null")]
    read_only: Option<Names>,
    /// Whether their full key has stopped reading, since they were unregistered or expelled.
    full_key_barred: bool,
}

/// One stay of a node on the list of those that get content.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Listing {
    peer_id: String,
    name: String,
    joined: Dated,
    left: Option<Dated>,
    /// When its wipe was put on record. It can then never rejoin.
    wiped: Option<Dated>,
    /// When the loss of its key was put on record. It can then never rejoin either.
    lost: Option<Dated>,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Token {
    id: u64,
    holder: Address,
    #[tsify(type = "Level")]
    kind: &'static str,
    targets: Targets,
    edits: u32,
    used: u32,
    /// The owner's request whose edit is the only one that it allows.
    request: Option<u64>,
    #[tsify(type = "TokenStatus")]
    status: &'static str,
    #[tsify(type = "Rejection | null")]
    rejection: Option<&'static str>,
    requested_at: u32,
    /// The history entry of its issue.
    issue: Option<u64>,
    /// The height that ends its present stage: the wait for an answer, its life, or its challenge period.
    deadline: Option<u32>,
    deposit: u128,
    /// How much of the deposit is still held.
    held: u128,
    open_reports: u32,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct OwnerRequest {
    id: u64,
    owner: Address,
    record: u64,
    /// The version to replace.
    version: u32,
    /// Null for an erasure.
    proposal: Option<Proposal>,
    deposit: u128,
    /// The height at which a correction expires, and an erasure becomes overdue.
    expires_at: u32,
}

/// A proposed content's commitment and id.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Proposal {
    commitment: Hex,
    content: Hex,
}

/// An owner's request, waiting or ended.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct RequestState {
    id: u64,
    owner: Address,
    record: u64,
    /// Whether it is for erasure, and not for a correction.
    erasure: bool,
    #[tsify(type = "RequestStatus")]
    status: &'static str,
    /// All its terms, for as long as it can be fulfilled.
    open: Option<OwnerRequest>,
    /// Null while the chain indexes its history after an upgrade.
    made: Option<Dated>,
    ended: Option<Dated>,
}

/// Why a record takes no new content from a modifier: its erasure is requested, or was made on request.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Erasure {
    #[tsify(type = "'requested' | 'fulfilled'")]
    status: &'static str,
    request: u64,
}

/// What keeps a record, or has it erased.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct RetentionStatus {
    /// The time that its owner has set.
    retain_until: Option<f64>,
    /// Whether that time has come, so that it takes no new content.
    lapsed: bool,
    /// Whether it has lapsed, and still has a content or a waiting request.
    due: bool,
    /// Whether it has had no content since it was erased for being due.
    erased_when_due: bool,
    /// Since when it has been on legal hold without a break, if it is.
    held_since: Option<Dated>,
}

/// A record that is due, with its retention time.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct DueRecord {
    pub record: u64,
    pub since: u64,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct HeldRecord {
    pub record: u64,
    pub since: Dated,
}

/// A legal hold that has not ended.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Hold {
    pub hold: u64,
    pub since: Dated,
    /// Null for root, and for a hold from before holds had numbers.
    pub placed_by: Option<Address>,
    /// How many records it has.
    pub records: u64,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Report {
    id: u64,
    reporter: Address,
    editor: Address,
    record: u64,
    version: u32,
    token: u64,
    #[tsify(type = "ReportReason")]
    reason: &'static str,
    bond: u128,
    expires_at: u32,
    #[tsify(type = "'open' | 'timed-out' | Verdict")]
    status: &'static str,
}

/// Finality that stands still, as one node sees it.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Stall {
    /// The last final block.
    finalized: u32,
    best: u32,
    /// When the last final block was made.
    since: u64,
    /// How long ago that was, by the node's clock.
    seconds: u64,
    /// The validators whose votes count.
    validators: Vec<Address>,
    /// Those of them that the node hears nothing from.
    silent: Vec<Address>,
    /// With none, it may be the node that is cut off.
    peers: u32,
}

/// Content with all that is needed to store it, and to check it against its id.
#[derive(Serialize, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Content {
    id: Hex,
    commitment: Hex,
    author: Address,
    #[tsify(type = "Uint8Array")]
    salt: Bytes,
    /// Of a private record, the envelope.
    #[tsify(type = "Uint8Array")]
    bytes: Bytes,
    /// Set on those of a prepared call that has an envelope.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(type = "true", optional)]
    pub is_envelope: Option<bool>,
}

impl Content {
    pub fn checked(self) -> crate::error::Result<ledger::Content<AccountId>> {
        let unfit = || {
            crate::error::Failure::invalid("a content is not the one that its id names. Give it as it was prepared")
        };
        let salt = ledger::Salt(self.salt.0.try_into().map_err(|_| unfit())?);
        let content = ledger::Content { author: self.author.0, salt, bytes: self.bytes.0 };
        (content.id().to_string() == self.id).then_some(content).ok_or_else(unfit)
    }
}

impl From<ledger::Content<AccountId>> for Content {
    fn from(ledger::Content { author, salt, bytes }: ledger::Content<AccountId>) -> Self {
        let commitment = ledger::Commitment::new(&salt, &bytes);
        let (id, commitment) = (ledger::ContentId::new(&author, &commitment).to_string(), commitment.to_string());
        Self {
            id,
            commitment,
            author: Address(author),
            salt: Bytes(salt.0.into()),
            bytes: Bytes(bytes),
            is_envelope: None,
        }
    }
}

impl From<ledger::Dated> for Dated {
    fn from(ledger::Dated { height, time }: ledger::Dated) -> Self {
        Self { height, time }
    }
}

impl From<ledger::HistoryHead> for HistoryHead {
    fn from(head: ledger::HistoryHead) -> Self {
        Self { length: head.length, hash: head.hash.to_string() }
    }
}

impl From<ledger::AuthorityHead> for HistoryHead {
    fn from(head: ledger::AuthorityHead) -> Self {
        Self { length: head.length, hash: head.hash.to_string() }
    }
}

impl From<ledger::Overview<AccountId>> for Overview {
    fn from(it: ledger::Overview<AccountId>) -> Self {
        let ledger::Overview {
            height,
            development,
            epochs,
            records,
            unsealed,
            blocks,
            tokens,
            requests,
            reports,
            ..
        } = it;
        let ledger::Limits {
            content_bytes,
            token_edits,
            block_records,
            batch_edits,
            block_changes,
            open_tokens,
            ..
        } = it.limits;
        let ledger::Prices { record, byte, record_edit, block_edit, request, report } = it.prices;
        Self {
            height,
            development,
            ca: it.ca.map(Address),
            service: it.service.map(|service| Address(service.account)),
            block_policy: it.block_policy.map(|policy| policy.to_string()),
            epochs,
            records,
            unsealed,
            blocks,
            tokens,
            requests,
            reports,
            history: it.history.into(),
            limits: Limits { content_bytes, token_edits, block_records, batch_edits, block_changes, open_tokens },
            periods: it.periods,
            prices: Prices { record, byte, record_edit, block_edit, request, report },
        }
    }
}

impl From<(u64, ledger::Record<AccountId>)> for LedgerRecord {
    fn from((id, record): (u64, ledger::Record<AccountId>)) -> Self {
        let ledger::Record { owner, digest, hash, version, state, block, time, deposit } = record;
        let (owner, digest, epoch) = (Address(owner), digest.to_string(), hash.map(|hash| hash.epoch));
        let (status, content) = (state.word(), state.content().map(|id| id.to_string()));
        Self { id, owner, digest, epoch, version, status, content, block, time, deposit }
    }
}

impl From<ledger::Block> for LedgerBlock {
    fn from(ledger::Block { header, hash, chameleon, sealed_at, version, .. }: ledger::Block) -> Self {
        let (hash, parent, tx_root) = (hash.to_string(), header.parent.to_string(), header.tx_root.to_string());
        let (index, time, epoch) = (header.index, header.time, chameleon.map(|hash| hash.epoch));
        Self { index, hash, parent, tx_root, epoch, version, time, sealed_at }
    }
}

impl From<ledger::Member<AccountId>> for Member {
    fn from(ledger::Member { account, roles, credentials, open_tokens, held }: ledger::Member<AccountId>) -> Self {
        let held =
            Held { storage: held.storage, tokens: held.tokens, requests: held.requests, reports: held.reports };
        Self {
            account: Address(account),
            roles: roles.into(),
            credentials: credentials.map(Into::into),
            open_tokens,
            held,
        }
    }
}

impl From<ledger::ReadRights> for ReadRights {
    fn from(reading: ledger::ReadRights) -> Self {
        Self { read_only: reading.read_only.map(Names), full_key_barred: reading.full_key_barred }
    }
}

impl Listing {
    pub fn new(
        ledger::Listing { node, name, joined, left, wipe }: ledger::Listing,
        losses: &[ledger::Loss],
    ) -> Self {
        let lost = losses.iter().find(|loss| loss.node == node).map(|loss| loss.recorded.into());
        let (joined, left, wiped) = (joined.into(), left.map(Into::into), wipe.map(|wipe| wipe.recorded.into()));
        Self { peer_id: node.to_string(), name: name.to_string(), joined, left, wiped, lost }
    }
}

impl From<(u64, ledger::TokenState<AccountId>)> for Token {
    fn from((id, state): (u64, ledger::TokenState<AccountId>)) -> Self {
        let ledger::TokenState { terms, status, requested_at, issue, deadline, used, held, open_reports, .. } =
            state;
        Self {
            id,
            holder: Address(terms.holder),
            kind: terms.kind.word(),
            targets: terms.targets.into(),
            edits: terms.edits,
            used,
            request: terms.pin.map(|pin| pin.request),
            status: status.word(),
            rejection: if let ledger::TokenStatus::Rejected(reason) = status { Some(reason.word()) } else { None },
            requested_at,
            issue,
            deadline,
            deposit: terms.deposit,
            held,
            open_reports,
        }
    }
}

impl From<(u64, ledger::OwnerRequest<AccountId>)> for OwnerRequest {
    fn from((id, request): (u64, ledger::OwnerRequest<AccountId>)) -> Self {
        let ledger::OwnerRequest { owner, record, version, outcome, deposit, expires_at } = request;
        let proposal = match outcome {
            ledger::Outcome::Replace(it) => Some(Proposal {
                commitment: it.to_string(),
                content: ledger::ContentId::new(&owner, &it).to_string(),
            }),
            ledger::Outcome::Erase => None,
        };
        Self { id, owner: Address(owner), record, version, proposal, deposit, expires_at }
    }
}

impl From<(u64, ledger::RequestState<AccountId>)> for RequestState {
    fn from((id, state): (u64, ledger::RequestState<AccountId>)) -> Self {
        let ledger::RequestState { owner, record, erasure, status, open, made, ended } = state;
        let (open, made, ended) = (open.map(|open| (id, open).into()), made.map(Into::into), ended.map(Into::into));
        Self { id, owner: Address(owner), record, erasure, status: status.word(), open, made, ended }
    }
}

impl From<ledger::Erasure> for Erasure {
    fn from(erasure: ledger::Erasure) -> Self {
        match erasure {
            ledger::Erasure::Requested(request) => Self { status: "requested", request },
            ledger::Erasure::Fulfilled(request) => Self { status: "fulfilled", request },
        }
    }
}

impl From<ledger::RetentionStatus> for RetentionStatus {
    fn from(
        ledger::RetentionStatus { retain_until, lapsed, due, erased_when_due, held_since }: ledger::RetentionStatus,
    ) -> Self {
        // An owner can set a time that is too large for an exact number.
        let (retain_until, held_since) = (retain_until.map(|until| until as f64), held_since.map(Into::into));
        Self { retain_until, lapsed, due, erased_when_due, held_since }
    }
}

impl From<(u64, ledger::Report<AccountId>)> for Report {
    fn from((id, report): (u64, ledger::Report<AccountId>)) -> Self {
        let ledger::Report { reporter, editor, record, version, token, reason, bond, expires_at, status } = report;
        let status = match status {
            ledger::ReportStatus::Open => "open",
            ledger::ReportStatus::TimedOut => "timed-out",
            ledger::ReportStatus::Resolved(verdict) => verdict.word(),
        };
        let (reporter, editor, reason) = (Address(reporter), Address(editor), reason.word());
        Self { id, reporter, editor, record, version, token, reason, bond, expires_at, status }
    }
}

impl From<chain::Stall> for Stall {
    fn from(chain::Stall { finalized, best, since, seconds, validators, silent, peers, .. }: chain::Stall) -> Self {
        Self { finalized, best, since, seconds, validators: each(validators), silent: each(silent), peers }
    }
}
