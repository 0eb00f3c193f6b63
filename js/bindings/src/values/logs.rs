//! The history, the authority log, and what an audit makes of them.

use super::*;
use cdedit_client::{AccountId, Audited};
use cdedit_primitives::ledger;
use serde::Serialize;
use tsify::Tsify;

/// One step in the permanent history.
#[derive(Serialize, Tsify)]
pub struct Entry {
    index: u64,
    height: u32,
    time: u64,
    #[serde(flatten)]
    #[tsify(type = "Action")]
    action: Action,
}

#[derive(Serialize, Tsify)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[tsify(missing_as_null)]
pub enum Action {
    EpochStarted {
        epoch: u32,
    },
    RecordSubmitted {
        record: u64,
        owner: Address,
        content: Hex,
        mutable: bool,
    },
    RecordEdited {
        record: u64,
        content: Option<Hex>,
        editor: Address,
        token: u64,
        version: u32,
    },
    BlockSealed {
        block: u64,
        sealer: Address,
        records: u32,
        mutable: bool,
    },
    BlockEdited {
        block: u64,
        removed: Vec<u64>,
        inserted: Vec<u64>,
        editor: Address,
        token: u64,
        version: u32,
    },
    TokenIssued {
        token: u64,
        holder: Address,
        #[tsify(type = "Level")]
        level: &'static str,
    },
    TokenRevoked {
        token: u64,
    },
    RequestMade {
        request: u64,
        record: u64,
        content: Option<Hex>,
    },
    RequestClosed {
        request: u64,
        #[tsify(type = "Closure")]
        closure: &'static str,
    },
    ReportResolved {
        report: u64,
        token: u64,
        #[tsify(type = "Verdict")]
        verdict: &'static str,
        #[tsify(type = "Level | null")]
        level: Option<&'static str>,
    },
}

/// One step in the authority log.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct AuthorityEntry {
    index: u64,
    /// The history's length at that moment.
    history: u64,
    height: u32,
    time: u64,
    #[serde(flatten)]
    #[tsify(type = "Fact")]
    fact: Fact,
}

/// What the authority log records. Later releases may add kinds, which this one gives as `unknown`.
#[derive(Serialize, Tsify)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[tsify(missing_as_null)]
pub enum Fact {
    #[serde(rename_all = "camelCase")]
    Runtime {
        spec_version: u32,
        code: Option<Hex>,
    },
    Ca {
        account: Address,
    },
    Roles {
        account: Address,
        roles: Roles,
    },
    Credentials {
        account: Address,
        credentials: Credentials,
    },
    Service {
        account: Address,
        key: Hex,
    },
    BlockPolicy {
        policy: Option<String>,
    },
    Periods {
        #[tsify(type = "Overview['periods']")]
        periods: ledger::Periods,
    },
    RequestMade {
        request: u64,
        record: u64,
    },
    RequestClosed {
        request: u64,
        record: u64,
        #[tsify(type = "Closure")]
        closure: &'static str,
    },
    ErasureToken {
        token: u64,
    },
    Readers {
        record: u64,
        readers: String,
    },
    Reading {
        account: Address,
        reading: ReadRights,
    },
    #[serde(rename_all = "camelCase")]
    NodeJoined {
        peer_id: String,
        name: String,
    },
    #[serde(rename_all = "camelCase")]
    NodeLeft {
        peer_id: String,
    },
    #[serde(rename_all = "camelCase")]
    NodeWiped {
        peer_id: String,
    },
    #[serde(rename_all = "camelCase")]
    NodeLost {
        peer_id: String,
    },
    Retention {
        record: u64,
        until: Option<f64>,
    },
    Hold {
        record: u64,
        hold: Option<u64>,
    },
    Release {
        record: u64,
        hold: Option<u64>,
    },
    Unknown,
}

/// Who made each version of a target, when and under what token, and whether all that holds up.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct Audit {
    ok: bool,
    /// The record that was checked, if the target is one.
    record: Option<LedgerRecord>,
    /// The block that was checked, or the record's block.
    block: Option<AuditedBlock>,
    /// Who may edit the target. Null if it is immutable.
    access: Option<Access>,
    /// Whether what the node says of it now follows from its versions.
    #[tsify(type = "Finding<StateCheck>[]")]
    findings: Vec<Finding<&'static str>>,
    versions: Vec<AuditedVersion>,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct AuditedBlock {
    #[serde(flatten)]
    block: LedgerBlock,
    records: Vec<u64>,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct AuditedVersion {
    version: u32,
    entry: Entry,
    #[tsify(type = "Finding<VersionCheck>[]")]
    findings: Vec<Finding<&'static str>>,
    /// Empty for the first version, and for an edit from before the authority log.
    #[tsify(type = "Finding<AuthorityCheck>[]")]
    authority: Vec<Finding<&'static str>>,
}

#[derive(Serialize, Tsify)]
pub struct Finding<Check> {
    check: Check,
    passed: bool,
}

impl From<(u64, ledger::Entry<AccountId>)> for Entry {
    fn from((index, ledger::Entry { height, time, action }): (u64, ledger::Entry<AccountId>)) -> Self {
        use ledger::{Action::*, EditAuthorization};
        let hex = |content: Option<ledger::ContentId>| content.map(|id| id.to_string());
        let action = match action {
            EpochStarted(params) => Action::EpochStarted { epoch: params.epoch },
            RecordSubmitted { record, owner, content, origin } => Action::RecordSubmitted {
                record,
                owner: owner.into(),
                content: content.to_string(),
                mutable: origin.is_some(),
            },
            RecordEdited { record, warrant: EditAuthorization { editor, token, version, .. }, content, .. } => {
                Action::RecordEdited { record, content: hex(content), editor: editor.into(), token, version }
            }
            BlockSealed { sealer, header, records, origin } => Action::BlockSealed {
                block: header.index,
                sealer: sealer.into(),
                records,
                mutable: origin.is_some(),
            },
            BlockEdited {
                header,
                warrant: EditAuthorization { editor, token, version, .. },
                removed,
                inserted,
            } => {
                let (removed, inserted) =
                    (removed.iter().map(|it| it.0).collect(), inserted.iter().map(|it| it.0).collect());
                Action::BlockEdited {
                    block: header.index,
                    removed,
                    inserted,
                    editor: editor.into(),
                    token,
                    version,
                }
            }
            TokenIssued(issue) => {
                let ledger::Token { id, terms, .. } = issue.token;
                Action::TokenIssued { token: id, holder: terms.holder.into(), level: terms.kind.word() }
            }
            TokenRevoked(token) => Action::TokenRevoked { token },
            RequestMade { request, record, content } => {
                Action::RequestMade { request, record, content: hex(content) }
            }
            RequestClosed { request, closure, .. } => Action::RequestClosed { request, closure: closure.word() },
            ReportResolved { report, token, verdict, level } => Action::ReportResolved {
                report,
                token,
                verdict: verdict.word(),
                level: level.map(|level| level.word()),
            },
        };
        Self { index, height, time, action }
    }
}

impl From<(u64, ledger::AuthorityEntry)> for AuthorityEntry {
    fn from((index, entry): (u64, ledger::AuthorityEntry)) -> Self {
        let fact = entry.fact().map_or(Fact::Unknown, Fact::from);
        Self { index, history: entry.history, height: entry.height, time: entry.time, fact }
    }
}

impl From<ledger::Fact<AccountId>> for Fact {
    fn from(fact: ledger::Fact<AccountId>) -> Self {
        use ledger::Fact as Logged;
        match fact {
            Logged::Runtime { spec_version, code, .. } => {
                Self::Runtime { spec_version, code: code.map(|it| it.to_string()) }
            }
            Logged::Ca(who) => Self::Ca { account: who.into() },
            Logged::Roles(who, roles) => Self::Roles { account: who.into(), roles: roles.into() },
            Logged::Credentials(who, held) => {
                Self::Credentials { account: who.into(), credentials: (*held).into() }
            }
            Logged::Service(service) => {
                Self::Service { account: service.account.into(), key: service.key.to_string() }
            }
            Logged::BlockPolicy(policy) => Self::BlockPolicy { policy: policy.map(|policy| policy.to_string()) },
            Logged::Periods(periods) => Self::Periods { periods },
            Logged::RequestMade { request, record } => Self::RequestMade { request, record },
            Logged::RequestClosed { request, record, closure } => {
                Self::RequestClosed { request, record, closure: closure.word() }
            }
            Logged::ErasureToken(token) => Self::ErasureToken { token },
            Logged::Readers { record, readers } => Self::Readers { record, readers: readers.to_string() },
            Logged::Reading(who, reading) => Self::Reading { account: who.into(), reading: reading.into() },
            Logged::NodeJoined(node, name) => {
                Self::NodeJoined { peer_id: node.to_string(), name: name.to_string() }
            }
            Logged::NodeLeft(node) => Self::NodeLeft { peer_id: node.to_string() },
            Logged::NodeWiped(node, _) => Self::NodeWiped { peer_id: node.to_string() },
            Logged::NodeLost(node) => Self::NodeLost { peer_id: node.to_string() },
            Logged::Retention { record, until } => {
                Self::Retention { record, until: until.map(|until| until as f64) }
            }
            Logged::Hold(record) => Self::Hold { record, hold: None },
            Logged::Release(record) => Self::Release { record, hold: None },
            Logged::HoldPlaced { hold, record } => Self::Hold { record, hold: Some(hold) },
            Logged::HoldReleased { hold, record } => Self::Release { record, hold: Some(hold) },
            _ => Self::Unknown,
        }
    }
}

impl From<Audited> for Audit {
    fn from(audited: Audited) -> Self {
        let ok = audited.ok();
        let Audited { account, authority, state, entries, record, block, access, .. } = audited;
        let (ledger::Target::Record(id) | ledger::Target::Block(id)) = account.target;
        let versions =
            account.versions.into_iter().zip(authority).zip(entries).map(|((line, authority), entry)| {
                AuditedVersion {
                    version: line.version,
                    entry: entry.into(),
                    findings: line
                        .findings
                        .iter()
                        .map(|it| Finding { check: it.check.word(), passed: it.passed })
                        .collect(),
                    authority: authority
                        .iter()
                        .map(|it| Finding { check: it.check.word(), passed: it.passed })
                        .collect(),
                }
            });
        let listed = |(block, leaves): (ledger::Block, Vec<ledger::Leaf>)| AuditedBlock {
            block: block.into(),
            records: leaves.iter().map(|leaf| leaf.record).collect(),
        };
        Self {
            ok,
            record: record.map(|record| (id, record).into()),
            block: block.map(listed),
            access: access.map(Into::into),
            findings: state.into_iter().map(|(check, passed)| Finding { check: check.word(), passed }).collect(),
            versions: versions.collect(),
        }
    }
}
