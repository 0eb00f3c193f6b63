//! The paper's Audit: checking edits after the fact, from public data alone.
//!
//! [`audit`] gives the accountability record of one record or block, and [`audit_authority`] adds what
//! the authority log shows. [`Replay`] checks a whole history, and judges an edit by the same [`Check`]s.

mod authority;
mod checks;
mod content_table;
mod permissions;
mod replay;
mod state;

pub use authority::{AuthorityCheck, AuthorityEvidence, audit_authority};
pub use checks::{Check, Finding};
pub use content_table::ContentTable;
pub use replay::{Replay, ReplayError};
pub use state::{PresentState, StateCheck};

use alloc::vec::Vec;
use cdedit_crypto::{
    curve::Curve,
    pch::{ChainId, ChameleonHash, PublicParams},
};
use cdedit_ledger::types::*;
use checks::{Change, EditUnderAudit, Found};
use codec::{Decode, Encode};
use permissions::Permissions;

/// What [`audit`] needs to read from the chain.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Evidence<A> {
    /// The chain that it was read from.
    pub chain: ChainId,
    /// The record or block under audit.
    pub target: Target,
    /// The entry of each of its versions, from version 0.
    pub versions: Vec<Entry<A>>,
    /// The parameters of the epochs that it and its block use.
    pub params: Vec<PublicParams>,
    /// Each token that those entries name, with the number of edits made under it on any target.
    pub tokens: Vec<(Issue<A>, u32)>,
    /// A record's block, if a block edit inserted or removed the record.
    pub block: Option<Block>,
}

/// Who made each version of a target, when and under what token, and whether that holds up.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct AuditReport<A> {
    /// The record or block.
    pub target: Target,
    /// Its versions, from 0.
    pub versions: Vec<AuditedVersion<A>>,
}

/// One line of an accountability record.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct AuditedVersion<A> {
    /// The version.
    pub version: Version,
    /// The Substrate block in which it was made.
    pub height: Height,
    /// That block's time.
    pub time: Moment,
    /// Its owner, sealer or editor. `None` if the entry is about something else.
    pub author: Option<A>,
    /// The token that it was made under, if an edit made it.
    pub token: Option<TokenId>,
    /// Each check and its result.
    pub findings: Vec<Finding>,
}

impl<A> AuditReport<A> {
    /// Whether there is a version, and every check of every version passed.
    pub fn ok(&self) -> bool {
        !self.versions.is_empty() && self.versions.iter().flat_map(|line| &line.findings).all(|found| found.passed)
    }
}

/// The paper's Audit: verifies each version's opening and token again, and checks the edit against
/// the token's terms. Evidence that is missing fails the check that needs it.
pub fn audit<C: Curve, A: Encode + Clone + PartialEq>(evidence: &Evidence<A>) -> AuditReport<A> {
    let versions = (0..).zip(&evidence.versions).map(|(version, entry)| {
        let warrant = entry.action.warrant();
        let in_sequence = Check::Sequence.found(makes(&entry.action, evidence.target, version));
        AuditedVersion {
            version,
            height: entry.height,
            time: entry.time,
            author: entry.action.author().cloned(),
            token: warrant.map(|warrant| warrant.token),
            findings: [in_sequence].into_iter().chain(evidence.findings::<C>(entry)).collect(),
        }
    });
    AuditReport { target: evidence.target, versions: versions.collect() }
}

/// Whether `action` makes this version of `target`.
fn makes<A>(action: &Action<A>, target: Target, version: Version) -> bool {
    match (action, target) {
        (Action::RecordSubmitted { record, .. }, Target::Record(id)) => (*record, version) == (id, 0),
        (Action::RecordEdited { record, warrant, .. }, Target::Record(id)) => {
            (*record, warrant.version) == (id, version)
        }
        (Action::LotSubmitted(lot), Target::Record(id)) => lot.row(id).is_some() && version == 0,
        (Action::RowsErased { rows, warrant }, Target::Record(id)) => {
            rows.contains(id) && (warrant.version, version) == (1, 1)
        }
        (Action::BlockSealed { header, .. }, Target::Block(index)) => (header.index, version) == (index, 0),
        (Action::BlockEdited { header, warrant, .. }, Target::Block(index)) => {
            (header.index, warrant.version) == (index, version)
        }
        (Action::BlockEdited { inserted, .. }, Target::Record(id)) if version == 0 => {
            inserted.iter().any(|(record, _)| *record == id)
        }
        (Action::BlockEdited { removed, .. }, Target::Record(id)) => {
            removed.iter().any(|(record, _)| *record == id)
        }
        _ => false,
    }
}

impl<A> Evidence<A> {
    fn issue(&self, token: TokenId) -> Option<&(Issue<A>, u32)> {
        self.tokens.iter().find(|(issue, _)| issue.token.id == token)
    }

    /// The chameleon hash that an edit among the versions must open.
    fn edited_hash(&self, edit: &Action<A>) -> Option<&ChameleonHash> {
        match (edit, &self.versions.first()?.action) {
            (Action::RecordEdited { .. }, Action::RecordSubmitted { origin, .. })
            | (Action::BlockEdited { .. }, Action::BlockSealed { origin, .. }) => Some(&origin.as_ref()?.hash),
            (Action::RecordEdited { .. } | Action::RowsErased { .. }, Action::LotSubmitted(lot)) => {
                Some(&lot.origin.as_ref()?.hash)
            }
            (Action::BlockEdited { .. }, _) => self.block.as_ref()?.chameleon.as_ref(),
            _ => None,
        }
    }
}

impl<A: Encode + PartialEq> Evidence<A> {
    fn findings<C: Curve>(&self, entry: &Entry<A>) -> Vec<Finding> {
        let first = self.versions.first().map(|entry| &entry.action);
        let (warrant, change) = match (&entry.action, first) {
            (Action::RecordSubmitted { owner, content, origin: Some(origin), .. }, _) => {
                let message = record_message(0, Some(*content));
                return checks::of_origin::<C>(self.chain, &self.params, origin, &message, owner);
            }
            (Action::BlockSealed { sealer, header, origin: Some(origin), .. }, _) => {
                return checks::of_origin::<C>(self.chain, &self.params, origin, &header.message(0), sealer);
            }
            (Action::LotSubmitted(lot), _) => {
                let check =
                    |origin| checks::of_origin::<C>(self.chain, &self.params, origin, &lot.message(), &lot.owner);
                return lot.origin.as_deref().map(check).unwrap_or_default();
            }
            (&Action::RecordEdited { record, ref warrant, content, .. }, Some(first))
                if let Some((owner, digest)) = first.author().zip(state::submitted_digest(first, record)) =>
            {
                (warrant, Change::Record { record, digest, owner, content })
            }
            (Action::RowsErased { rows, warrant }, Some(Action::LotSubmitted(lot))) if rows.lot == lot.first => {
                (warrant, Change::rows(rows, self.issue(warrant.token).map(|(issue, _)| &issue.token)))
            }
            (Action::BlockEdited { header, warrant, .. }, _) => (warrant, Change::Block(header)),
            (Action::RecordEdited { .. } | Action::RowsErased { .. }, _) => {
                return alloc::vec![Check::Opening.found(false)];
            }
            _ => return Vec::new(),
        };
        let seen = self.versions.iter().filter_map(|entry| entry.action.warrant());
        let seen = seen.filter(|other| other.token == warrant.token).count() as u32;
        let (issued, hash) = (self.issue(warrant.token), self.edited_hash(&entry.action));
        let edit = EditUnderAudit { warrant, change, height: entry.height };
        let mut findings = alloc::vec![edit.check_opening::<C>(self.chain, &self.params, hash)];
        match issued {
            Some((issue, used)) => {
                findings.extend(checks::of_issue::<C, A>(self.chain, issue));
                findings.extend(edit.check_terms(&issue.token, seen.max(*used)));
            }
            None => findings.push(Check::Signature.found(false)),
        }
        findings
    }
}
