//! The history, the authority log, and what an audit makes of them.

use super::*;
use cdedit_client::{AccountId, Audited};
use cdedit_primitives::{
    audit::{self, AuthorityCheck, Check as VersionCheck, Finding, StateCheck},
    ledger::{self, Action as Did, Closure, Fact as Logged, Level, Periods, Roles, Verdict},
};

output_kinds! {
    Action(Did<AccountId>) {
        Did::EpochStarted(params) => EpochStarted { epoch: u32 = params.epoch },
        Did::RecordSubmitted { record, owner, content, origin } => RecordSubmitted {
            record: u64, owner: Address, content: Hex = content.to_string(), mutable: bool = origin.is_some(),
        },
        Did::RecordEdited { record, warrant: ledger::EditAuthorization { editor, token, version, .. }, content, .. } =>
            RecordEdited { record: u64, content: Option<Hex> = hex(content), editor: Address, token: u64, version: u32 },
        Did::LotSubmitted(lot) => LotSubmitted {
            first: u64 = lot.first,
            owner: Address = lot.owner.into(),
            contents: Vec<Hex> = lot.contents.iter().map(ToString::to_string).collect(),
            mutable: bool = lot.origin.is_some(),
        },
        Did::RowsErased { rows, warrant: ledger::EditAuthorization { editor, token, version, .. } } =>
            RowsErased { records: Vec<u64> = rows.records().collect(), editor: Address, token: u64, version: u32 },
        Did::BlockSealed { sealer, header, records, origin } => BlockSealed {
            block: u64 = header.index, sealer: Address, records: u32, mutable: bool = origin.is_some(),
        },
        Did::BlockEdited { header, warrant, removed, inserted } => BlockEdited {
            block: u64 = header.index,
            removed: Vec<u64> = removed.iter().map(|(record, _)| *record).collect(),
            inserted: Vec<u64> = inserted.iter().map(|(record, _)| *record).collect(),
            editor: Address = warrant.editor.into(),
            token: u64 = warrant.token,
            version: u32 = warrant.version,
        },
        Did::TokenIssued(issue) => TokenIssued {
            token: u64 = issue.token.id,
            holder: Address = issue.token.terms.holder.into(),
            level: Level = issue.token.terms.kind,
        },
        Did::TokenRevoked(token) => TokenRevoked { token: u64 },
        Did::RequestMade { request, record, content } =>
            RequestMade { request: u64, record: u64, content: Option<Hex> = hex(content) },
        Did::RequestClosed { request, closure, .. } => RequestClosed { request: u64, closure: Closure },
        Did::ReportResolved { report, token, verdict, level } =>
            ReportResolved { report: u64, token: u64, verdict: Verdict, level: Option<Level> },
    }
}

output_kinds! {
    /// What the authority log records. Later releases may add kinds, which this one gives as `unknown`.
    Fact(Option<Logged<AccountId>>) {
        Some(Logged::Runtime { spec_version, code, .. }) => Runtime { spec_version: u32, code: Option<Hex> = hex(code) },
        Some(Logged::Rules(edition)) => Rules { edition: u32 },
        Some(Logged::Ca(account)) => Ca { account: Address },
        Some(Logged::Roles(account, roles)) => Roles { account: Address, roles: Roles },
        Some(Logged::Credentials(account, held)) =>
            Credentials { account: Address, credentials: Credentials = (*held).into() },
        Some(Logged::Service(ledger::Service { account, key })) => Service { account: Address, key: Hex = key.to_string() },
        Some(Logged::BlockPolicy(policy)) => BlockPolicy { policy: Option<String> = policy.map(|it| it.to_string()) },
        Some(Logged::Periods(periods)) => Periods { periods: Periods },
        Some(Logged::RequestMade { request, record }) => RequestMade { request: u64, record: u64 },
        Some(Logged::RequestClosed { request, record, closure }) =>
            RequestClosed { request: u64, record: u64, closure: Closure },
        Some(Logged::ErasureToken(token)) => ErasureToken { token: u64 },
        Some(Logged::Readers { record, readers }) => Readers { record: u64, readers: String = readers.to_string() },
        Some(Logged::Reading(account, reading)) => Reading { account: Address, reading: ReadRights },
        Some(Logged::NodeJoined(node, name)) =>
            NodeJoined { peer_id: String = node.to_string(), name: String = name.to_string() },
        Some(Logged::NodeLeft(node)) => NodeLeft { peer_id: String = node.to_string() },
        Some(Logged::NodeWiped(node, _)) => NodeWiped { peer_id: String = node.to_string() },
        Some(Logged::NodeLost(node)) => NodeLost { peer_id: String = node.to_string() },
        Some(Logged::Retention { record, until }) =>
            Retention { record: u64, until: Option<f64> = until.map(|until| until as f64) },
        Some(Logged::HoldPlaced { hold, record }) => Hold { record: u64, hold: u64 },
        Some(Logged::HoldReleased { hold, record }) => Release { record: u64, hold: u64 },
        Some(Logged::Hold(record)) => #[serde(rename = "hold")] UnnumberedHold { record: u64, hold: () = () },
        Some(Logged::Release(record)) => #[serde(rename = "release")] UnnumberedRelease { record: u64, hold: () = () },
        _ => Unknown {},
    }
}

outputs! { it:
    /// One step in the permanent history.
    Entry((index, it): (u64, ledger::Entry<AccountId>)) {
        index: u64 = index,
        height: u32,
        time: u64,
        #[serde(flatten)]
        #[tsify(type = "Action")]
        action: Action,
    }

    /// One step in the authority log.
    AuthorityEntry((index, it): (u64, ledger::AuthorityEntry)) {
        index: u64 = index,
        /// The history's length at that moment.
        history: u64,
        height: u32,
        time: u64,
        #[serde(flatten)]
        #[tsify(type = "Fact")]
        fact: Fact = it.fact().into(),
    }

    /// Who made each version of a target, when and under what token, and whether all that holds up.
    Audit(it: Audited) {
        ok: bool = it.ok(),
        /// The record that was checked, if the target is one.
        record: Option<LedgerRecord> = match it.account.target {
            ledger::Target::Record(id) => it.record.map(|record| (id, record).into()),
            ledger::Target::Block(_) => None,
        },
        /// The block that was checked, or the record's block.
        block: Option<AuditedBlock> = it.block.map(Into::into),
        /// Who may edit the target. Null if it is immutable.
        access: Option<Access> = it.access.map(Into::into),
        /// Whether what the node says of it now follows from its versions.
        findings: Vec<Finding<StateCheck>> = it.state,
        versions: Vec<AuditedVersion> = each(it.account.versions.into_iter().zip(it.authority).zip(it.entries)),
    }

    AuditedBlock((block, leaves): (ledger::Block, Vec<ledger::Leaf>)) {
        #[serde(flatten)]
        block: LedgerBlock = block.into(),
        records: Vec<u64> = leaves.iter().map(|leaf| leaf.record).collect(),
    }

    AuditedVersion(((it, authority), entry): VersionParts) {
        version: u32,
        entry: Entry = entry.into(),
        findings: Vec<Finding<VersionCheck>>,
        /// Empty for the first version, and for an edit from before the authority log.
        authority: Vec<Finding<AuthorityCheck>> = authority,
    }
}

type VersionParts =
    ((audit::AuditedVersion<AccountId>, Vec<Finding<AuthorityCheck>>), (u64, ledger::Entry<AccountId>));
