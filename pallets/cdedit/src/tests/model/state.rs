//! What the model knows. It is derived from the calls alone, and has no index, lock table or agenda.

use super::*;

pub type Predicted<T = ()> = Result<T, DispatchError>;

pub fn check(condition: bool, error: Error<Test>) -> Predicted {
    if condition { Ok(()) } else { Err(error.into()) }
}

pub fn item<T>(items: &[T], id: u64, error: Error<Test>) -> Predicted<&T> {
    items.get(id as usize).ok_or(error.into())
}

#[derive(Clone)]
pub struct Model {
    pub height: Height,
    pub periods: Periods,
    pub seals_mutable: bool,
    pub roles: BTreeMap<u64, Roles>,
    pub credentials: BTreeMap<u64, Credentials>,
    pub read_only: BTreeMap<u64, Attributes>,
    /// Those whose full key reads nothing.
    pub barred: BTreeSet<u64>,
    /// What each account has won or lost.
    pub gains: BTreeMap<u64, i128>,
    /// Every content id, and whether it is live.
    pub contents: BTreeMap<ContentId, bool>,
    pub record_of: BTreeMap<ContentId, RecordId>,
    pub records: Vec<ModelRecord>,
    pub lots: Vec<ModelLot>,
    pub blocks: Vec<ModelBlock>,
    pub tokens: Vec<ModelToken>,
    pub requests: Vec<ModelRequest>,
    pub reports: Vec<ModelReport>,
    pub holds_placed: HoldId,
}

#[derive(Clone)]
pub struct ModelRecord {
    pub owner: u64,
    pub digest: Digest,
    pub is_mutable: bool,
    pub readers: Option<Policy>,
    pub deposit: Balance,
    pub state: RecordState,
    pub block: Option<BlockIndex>,
    /// The edit that made each version, if one did.
    pub versions: Vec<Option<EditRef>>,
    pub erased_on: Option<RequestId>,
    pub retain_until: Option<Moment>,
    pub erased_when_due: bool,
    pub holds: BTreeSet<HoldId>,
    /// Whether it is a row that no call has named on its own.
    pub is_one_of_many: bool,
}

#[derive(Clone)]
pub struct ModelLot {
    pub records: std::ops::Range<RecordId>,
    pub contents: Vec<ContentId>,
    pub is_mutable: bool,
    pub until: Option<Moment>,
}

/// An edit: the token's `nth`.
#[derive(Clone, Copy, PartialEq)]
pub struct EditRef {
    pub token: TokenId,
    pub nth: u32,
}

#[derive(Clone)]
pub struct ModelBlock {
    pub is_mutable: bool,
    /// The token of each edit.
    pub edits: Vec<TokenId>,
}

#[derive(Clone)]
pub struct ModelToken {
    pub holder: u64,
    pub targets: Targets,
    pub edits: u32,
    pub claim: Option<RequestId>,
    pub is_erasure_only: bool,
    pub status: TokenStatus,
    pub deadline: Option<Height>,
    pub used: u32,
    pub held: Balance,
    pub promoted: bool,
}

#[derive(Clone)]
pub struct ModelRequest {
    pub record: RecordId,
    pub version: Version,
    pub outcome: Outcome,
    pub deadline: Height,
    pub ended: Option<Closure>,
}

#[derive(Clone)]
pub struct ModelReport {
    pub reporter: u64,
    pub made_by: EditRef,
    pub deadline: Height,
    pub status: ReportStatus,
}

impl ModelRecord {
    pub fn version(&self) -> Version {
        self.versions.len() as Version - 1
    }
}

impl Model {
    /// The mock's first state, as `run` leaves it.
    pub fn new() -> Self {
        Self {
            height: 1,
            periods: PERIODS,
            seals_mutable: true,
            roles: first_members().into_iter().collect(),
            credentials: MODIFIERS.map(|who| (who, credentials(FITTING))).into(),
            read_only: BTreeMap::new(),
            barred: BTreeSet::new(),
            gains: BTreeMap::new(),
            contents: BTreeMap::new(),
            record_of: BTreeMap::new(),
            records: Vec::new(),
            lots: Vec::new(),
            blocks: Vec::new(),
            tokens: Vec::new(),
            requests: Vec::new(),
            reports: Vec::new(),
            holds_placed: 0,
        }
    }

    pub fn assert_matches_ledger(&self, context: &str) {
        macro_rules! same {
            ($what:literal, $found:expr, $expected:expr) => {
                assert_eq!(Vec::from_iter($found), Vec::from_iter($expected), "{} differ after {context}", $what)
            };
        }
        let ids = |count: usize| Vec::from_iter(0..count as u64);
        same!(
            "records",
            Ledger::records(0, u32::MAX).into_iter().map(|(_, r)| (r.owner, r.digest, r.version, r.state, r.block)),
            self.records.iter().map(|row| (row.owner, row.digest, row.version(), row.state, row.block))
        );
        let erasure = |(id, row): (u64, &ModelRecord)| {
            self.erasure_of(id).map(Erasure::Requested).or(row.erased_on.map(Erasure::Fulfilled))
        };
        same!("erasures", Ledger::erasures(ids(self.records.len())), (0..).zip(&self.records).map(erasure));
        let flags = |it: RetentionStatus| (it.retain_until, [it.lapsed, it.due, it.erased_when_due, it.is_held()]);
        let all = ids(self.records.len());
        same!(
            "keeping",
            Ledger::keeping(all.clone()).into_iter().map(flags),
            all.iter().map(|id| self.keeping(*id))
        );
        same!(
            "holds",
            Ledger::holds_of(all.clone()),
            self.records.iter().map(|row| Vec::from_iter(row.holds.clone()))
        );
        same!("unsealed records", Ledger::unsealed(0, u32::MAX), self.records_in(None));
        same!("due records", due(), self.due());
        same!(
            "blocks",
            Ledger::blocks(0, u32::MAX).into_iter().map(|block| (block.chameleon.is_some(), block.version)),
            self.blocks.iter().map(|page| (page.is_mutable, page.edits.len() as Version))
        );
        let tokens = Ledger::tokens(0, u32::MAX).into_iter().zip(Ledger::erasure_only(ids(self.tokens.len())));
        same!(
            "tokens",
            tokens.map(|((_, token), is_erasure_only)| (
                token.status,
                token.deadline,
                token.used,
                token.held,
                is_erasure_only
            )),
            self.tokens.iter().map(|grant| (
                grant.status,
                grant.deadline,
                grant.used,
                grant.held,
                grant.is_erasure_only
            ))
        );
        same!(
            "requests",
            Ledger::request_states(0, u32::MAX).into_iter().map(|(_, request)| (request.record, request.status)),
            self.requests.iter().map(|asked| (asked.record, self.status_of(asked)))
        );
        same!(
            "reports",
            Ledger::reports(0, u32::MAX).into_iter().map(|(_, report)| report.status),
            self.reports.iter().map(|report| report.status)
        );
        same!(
            "members",
            self.roles.keys().map(|who| (Ledger::roles(who), held(*who))),
            self.roles.iter().map(|(who, roles)| (*roles, self.held(*who)))
        );
        same!("gains", (CA..=SINK).map(gain), (CA..=SINK).map(|who| self.gains.get(&who).copied().unwrap_or(0)));
        same!("contents", all_contents().into_iter().map(|(id, it)| (id, it.live)), self.contents.clone());
        // A row's first content is asked for by its record.
        let singles = self.contents.keys().filter(|id| !self.lots.iter().any(|lot| lot.contents.contains(id)));
        let private = Vec::from_iter(
            singles.copied().filter(|id| self.clearance(CA, self.record_of[id]) != Clearance::Public),
        );
        same!("envelopes", Envelopes::<Test>::iter_keys(), private.clone());
        let private_rows = self.lots.iter().flat_map(|lot| lot.records.clone());
        let private_rows = Vec::from_iter(private_rows.filter(|id| self.clearance(CA, *id) != Clearance::Public));
        for who in CA..=STRANGER {
            same!(
                "clearances",
                [
                    Ledger::clearances(Some(who), private.clone()),
                    Ledger::record_clearances(Some(who), private_rows.clone())
                ]
                .concat(),
                private
                    .iter()
                    .map(|id| &self.record_of[id])
                    .chain(&private_rows)
                    .map(|id| self.clearance(who, *id))
            );
        }
    }

    fn held(&self, who: u64) -> Held {
        let corrections = self.requests.iter().filter(|asked| {
            asked.ended.is_none()
                && asked.outcome != Outcome::Erase
                && self.records[asked.record as usize].owner == who
        });
        let reports =
            self.reports.iter().filter(|report| report.reporter == who && report.status == ReportStatus::Open);
        Held {
            storage: self.records.iter().filter(|row| row.owner == who).map(|row| row.deposit).sum(),
            tokens: self.tokens.iter().filter(|grant| grant.holder == who).map(|grant| grant.held).sum(),
            requests: corrections.count() as Balance * PRICES.request,
            reports: reports.count() as Balance * PRICES.report,
        }
    }
}
