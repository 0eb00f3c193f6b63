//! The ledger's state.

use super::*;
use cdedit_client::{AccountId, chain};
use cdedit_primitives::ledger::{self, Level, Periods, Rejection, ReportReason, RequestStatus, Roles};

outputs! { it:
    /// When something happened.
    Dated(it: ledger::Dated) { height: u32, time: u64 }

    Overview(it: ledger::Overview<AccountId>) {
        height: u32,
        /// Whether the chain accepts the publicly known development secrets.
        development: bool,
        ca: Option<Address> = it.ca.map(Address),
        service: Option<Address> = it.service.map(|service| service.account.into()),
        block_policy: Option<String> = it.block_policy.map(|policy| policy.to_string()),
        epochs: u32,
        records: u64,
        unsealed: u64,
        blocks: u64,
        tokens: u64,
        requests: u64,
        reports: u64,
        history: ledger::HistoryHead,
        limits: Limits,
        periods: Periods,
        prices: Prices,
    }

    Limits(it: ledger::Limits) {
        content_bytes: u32, token_edits: u32, block_records: u32, batch_edits: u32, block_changes: u32, open_tokens: u32,
    }

    Prices(it: ledger::Prices) { record: u128, byte: u128, record_edit: u128, block_edit: u128, request: u128, report: u128 }

    LedgerRecord((id, it): (u64, ledger::Record<AccountId>)) {
        id: u64 = id,
        owner: Address,
        /// What its block commits to. It never changes.
        digest: Hex = it.digest.to_string(),
        /// The epoch of its chameleon hash, or null if it is immutable.
        epoch: Option<u32> = it.hash.map(|hash| hash.epoch),
        version: u32,
        #[tsify(type = "RecordStatus")]
        status: &'static str = it.state.word(),
        /// The id of its content, while it is live.
        content: Option<Hex> = hex(it.state.content()),
        /// Null until it is sealed.
        block: Option<u64>,
        time: u64,
        deposit: u128,
    }

    LedgerBlock(it: ledger::Block) {
        index: u64 = it.header.index,
        /// It never changes.
        hash: Hex = it.hash.to_string(),
        parent: Hex = it.header.parent.to_string(),
        tx_root: Hex = it.header.tx_root.to_string(),
        /// The epoch of its chameleon hash, or null if it is immutable.
        epoch: Option<u32> = it.chameleon.map(|hash| hash.epoch),
        version: u32,
        time: u64 = it.header.time,
        sealed_at: u32,
    }

    Member(it: ledger::Member<AccountId>) {
        account: Address,
        #[serde(flatten)]
        roles: Roles,
        credentials: Option<Credentials> = it.credentials.map(Into::into),
        open_tokens: Vec<u64>,
        held: Held,
    }

    /// What is held from a member.
    Held(it: ledger::Held) { storage: u128, tokens: u128, requests: u128, reports: u128 }

    /// What a member reads by, beside the credentials of their full key.
    ReadRights(it: ledger::ReadRights) {
        /// The attributes of their read-only key, if they have one.
        #[tsify(type = "string[] | null")]
        read_only: Option<Names> = it.read_only.map(Names),
        /// Whether their full key has stopped reading, since they were unregistered or expelled.
        full_key_barred: bool,
    }

    /// One stay of a node on the list of those that get content.
    Listing((it, losses): (ledger::Listing, &[ledger::Loss])) {
        peer_id: String = it.node.to_string(),
        name: String = it.name.to_string(),
        joined: Dated,
        left: Option<Dated> = it.left.map(Into::into),
        /// When its wipe was put on record. It can then never rejoin.
        wiped: Option<Dated> = it.wipe.map(|wipe| wipe.recorded.into()),
        /// When the loss of its key was put on record. It can then never rejoin either.
        lost: Option<Dated> = losses.iter().find(|loss| loss.node == it.node).map(|loss| loss.recorded.into()),
    }

    Token((id, it): (u64, ledger::TokenState<AccountId>)) {
        id: u64 = id,
        holder: Address = it.terms.holder.into(),
        kind: Level = it.terms.kind,
        targets: Targets = it.terms.targets.into(),
        edits: u32 = it.terms.edits,
        used: u32,
        /// The owner's request whose edit is the only one that it allows.
        request: Option<u64> = it.terms.pin.map(|pin| pin.request),
        #[tsify(type = "TokenStatus")]
        status: &'static str = it.status.word(),
        rejection: Option<Rejection> = it.status.rejection(),
        requested_at: u32,
        /// The history entry of its issue.
        issue: Option<u64>,
        /// The height that ends its present stage: the wait for an answer, its life, or its challenge period.
        deadline: Option<u32>,
        deposit: u128 = it.terms.deposit,
        /// How much of the deposit is still held.
        held: u128,
        open_reports: u32,
    }

    OwnerRequest((id, it): (u64, ledger::OwnerRequest<AccountId>)) {
        id: u64 = id,
        owner: Address,
        record: u64,
        /// The version to replace.
        version: u32,
        /// Null for an erasure.
        proposal: Option<Proposal> = match it.outcome {
            ledger::Outcome::Replace(commitment) => Some((it.owner, commitment).into()),
            ledger::Outcome::Erase => None,
        },
        deposit: u128,
        /// The height at which a correction expires, and an erasure becomes overdue.
        expires_at: u32,
    }

    /// A proposed content's commitment and id.
    Proposal((owner, commitment): (AccountId, ledger::Commitment)) {
        commitment: Hex = commitment.to_string(),
        content: Hex = ledger::ContentId::new(&owner, &commitment).to_string(),
    }

    /// An owner's request, waiting or ended.
    RequestState((id, it): (u64, ledger::RequestState<AccountId>)) {
        id: u64 = id,
        owner: Address,
        record: u64,
        /// Whether it is for erasure, and not for a correction.
        erasure: bool,
        status: RequestStatus,
        /// All its terms, for as long as it can be fulfilled.
        open: Option<OwnerRequest> = it.open.map(|open| (id, open).into()),
        /// Null while the chain indexes its history after an upgrade.
        made: Option<Dated> = it.made.map(Into::into),
        ended: Option<Dated> = it.ended.map(Into::into),
    }

    /// Why a record takes no new content from a modifier: its erasure is requested, or was made on request.
    Erasure(it: ledger::Erasure) {
        #[tsify(type = "'requested' | 'fulfilled'")]
        status: &'static str = if matches!(it, ledger::Erasure::Requested(_)) { "requested" } else { "fulfilled" },
        request: u64 = match it { ledger::Erasure::Requested(id) | ledger::Erasure::Fulfilled(id) => id },
    }

    /// What keeps a record, or has it erased.
    RetentionStatus(it: ledger::RetentionStatus) {
        /// The time that its owner has set. It can be too large for an exact number.
        retain_until: Option<f64> = it.retain_until.map(|until| until as f64),
        /// Whether that time has come, so that it takes no new content.
        lapsed: bool,
        /// Whether it has lapsed, and still has a content or a waiting request.
        due: bool,
        /// Whether it has had no content since it was erased for being due.
        erased_when_due: bool,
        /// Since when it has been on legal hold without a break, if it is.
        held_since: Option<Dated> = it.held_since.map(Into::into),
    }

    /// A record that is due, with its retention time.
    DueRecord(it: ledger::DueRecord) { record: u64, since: u64 }

    HeldRecord((record, since): (u64, ledger::Dated)) { record: u64 = record, since: Dated = since.into() }

    /// A legal hold that has not ended.
    Hold((hold, it): (u64, ledger::Hold<AccountId>)) {
        hold: u64 = hold,
        since: Dated,
        /// Null for root, and for a hold from before holds had numbers.
        placed_by: Option<Address> = it.placed_by.map(Address),
        /// How many records it has.
        records: u64,
    }

    Report((id, it): (u64, ledger::Report<AccountId>)) {
        id: u64 = id,
        reporter: Address,
        editor: Address,
        record: u64,
        version: u32,
        token: u64,
        reason: ReportReason,
        bond: u128,
        expires_at: u32,
        #[tsify(type = "'open' | 'timed-out' | Verdict")]
        status: &'static str = it.status.word(),
    }

    /// Finality that stands still, as one node sees it.
    Stall(it: chain::Stall) {
        /// The last final block.
        finalized: u32,
        best: u32,
        /// When the last final block was made.
        since: u64,
        /// How long ago that was, by the node's clock.
        seconds: u64,
        /// The validators whose votes count.
        validators: Vec<Address> = each(it.validators),
        /// Those of them that the node hears nothing from.
        silent: Vec<Address> = each(it.silent),
        /// With none, it may be the node that is cut off.
        peers: u32,
    }
}
