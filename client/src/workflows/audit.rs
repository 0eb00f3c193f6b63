//! Gathers what the paper's Audit needs from the chain.

use crate::{AccountId, Chain, Result, chain::View, task::compute};
use cdedit_primitives::{
    audit::{
        AuditReport, AuthorityCheck, AuthorityEvidence, Evidence, Finding, PresentState, StateCheck, audit,
        audit_authority,
    },
    curve::Native,
    ledger::*,
    policy::Access,
};
use std::collections::BTreeSet;

/// All that an audit finds of a record or block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Audited {
    /// What the history shows.
    pub account: AuditReport<AccountId>,
    /// What the authority log shows of each of its versions. An edit from before that log has no finding.
    pub authority: Vec<Vec<Finding<AuthorityCheck>>>,
    /// Each check of its present state, and whether that passed.
    pub state: Vec<Finding<StateCheck>>,
    /// The entry that made each version.
    pub entries: Vec<(EntryIndex, Entry<AccountId>)>,
    /// The record, if it is one.
    pub record: Option<Record<AccountId>>,
    /// The block, or the record's block, with its leaves.
    pub block: Option<(Block, Vec<Leaf>)>,
    /// Who may edit it, unless it is immutable.
    pub access: Option<Access>,
}

impl Audited {
    /// Whether every check passed.
    pub fn ok(&self) -> bool {
        self.account.ok()
            && self.state.iter().all(|found| found.passed)
            && self.authority.iter().flatten().all(|found| found.passed)
    }
}

impl Chain {
    /// Checks every final version of a record or block again, here and not on the node.
    pub async fn audit(&self, target: Target) -> Result<Audited> {
        self.read_final(|view| async move { self.audit_in(&view, target).await }).await
    }

    /// The same in one view.
    pub async fn audit_in(&self, view: &View, target: Target) -> Result<Audited> {
        let (record, index) = match target {
            Target::Record(id) => view.record(id).await.map(|record| (Some(record.clone()), record.block))?,
            Target::Block(index) => (None, Some(index)),
        };
        let sealed = match index {
            Some(index) => Some((view.block(index).await?, view.leaves(index).await?)),
            None => None,
        };
        let (entries, capsule, mut authority) =
            (view.all_versions(target).await?, view.capsule(target).await?, AuthorityEvidence::default());
        let versions: Vec<_>;
        (authority.versions, versions) = entries.iter().cloned().unzip();
        let block = sealed.as_ref().map(|(block, leaves)| (block, &leaves[..]));
        let present = PresentState { versions: &versions, capsule: capsule.as_ref(), block };
        let state = match (target, &record, block) {
            (Target::Record(id), Some(record), _) => present.check_record(id, record),
            (Target::Block(0), _, Some((block, leaves))) => present.check_block(block, leaves, BlockHash::NONE),
            (Target::Block(index), _, Some((block, leaves))) => {
                present.check_block(block, leaves, view.block(index - 1).await?.hash)
            }
            _ => unreachable!("the target has been read"),
        };
        let (chameleon, block) =
            (record.as_ref().and_then(|it| it.hash.clone()), block.map(|(block, _)| block.clone()));

        let hashes = [chameleon.as_ref(), block.as_ref().and_then(|block| block.chameleon.as_ref())];
        let epochs: BTreeSet<_> = hashes.into_iter().flatten().map(|hash| hash.epoch).collect();
        let used: BTreeSet<_> = versions.iter().filter_map(|entry| Some(entry.action.warrant()?.token)).collect();

        let (mut params, mut tokens) = (Vec::new(), Vec::new());
        for epoch in epochs {
            params.extend(view.params(epoch).await?);
        }
        for token in used {
            let state = view.token(token).await?;
            tokens.extend(view.issue(&state).await?.map(|(issue, _)| (issue, state.used)));
            authority.issues.extend(state.issue.map(|index| (token, index)));
        }
        let evidence = Evidence { chain: self.id(), target, versions, params, tokens, block };
        if !evidence.tokens.is_empty() {
            read_authority(view, &evidence, &mut authority).await?;
        }
        let check = move || Audited {
            account: audit::<Native, _>(&evidence),
            authority: audit_authority(&evidence, &authority),
            state,
            entries,
            record,
            block: sealed,
            access: capsule.map(|capsule| capsule.access),
        };
        Ok(compute(check).await)
    }
}

async fn read_authority(
    view: &View,
    evidence: &Evidence<AccountId>,
    authority: &mut AuthorityEvidence,
) -> Result<()> {
    authority.since = view.authority_log(0, 1).await?.pop().map(|first| first.history);
    let editors: BTreeSet<_> =
        evidence.versions.iter().filter_map(|entry| Some(entry.action.warrant()?.editor)).collect();
    for subject in editors.into_iter().map(Subject::Member).chain([Subject::Service]) {
        authority.log.extend(view.all_about(&subject).await?);
    }
    let block = evidence.block.as_ref().map(|block| Target::Block(block.header.index));
    for target in [evidence.target].into_iter().chain(block) {
        authority.capsules.extend(view.capsule(target).await?);
    }
    Ok(())
}
