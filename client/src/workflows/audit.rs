//! Gathers what the paper's Audit needs from the chain.

use super::compute;
use crate::{AccountId, Chain, Result, chain::View};
use cdedit_primitives::{
    audit::{Accountability, AuthorityFinding, Evidence, Grounds, audit, audit_authority},
    curve::Native,
    ledger::*,
};
use std::collections::BTreeSet;

/// All that an audit finds of a record or block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Audited {
    /// What the history shows.
    pub account: Accountability<AccountId>,
    /// What the authority log shows of each of its versions. An edit from before that log has no finding.
    pub authority: Vec<Vec<AuthorityFinding>>,
}

impl Audited {
    /// Whether every check passed.
    pub fn ok(&self) -> bool {
        self.account.ok() && self.authority.iter().flatten().all(|found| found.passed)
    }
}

impl Chain {
    /// Checks every final version of a record or block again, here and not on the node.
    pub async fn audit(&self, target: Target) -> Result<Accountability<AccountId>> {
        Ok(self.audit_fully(target).await?.account)
    }

    /// As [`Self::audit`], and checks each edit's token service and attributes against the authority log.
    pub async fn audit_fully(&self, target: Target) -> Result<Audited> {
        let view = self.finalized().await?;
        let (chameleon, block) = match target {
            Target::Record(id) => view.record(id).await.map(|record| (record.hash, record.block))?,
            Target::Block(index) => (view.block(index).await?.chameleon, None),
        };
        let block = match block {
            Some(index) => Some(view.block(index).await?),
            None => None,
        };
        let mut grounds = Grounds::default();
        let versions: Vec<_>;
        (grounds.versions, versions) = view.all_versions(target).await?.into_iter().unzip();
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
            grounds.issues.extend(state.issue.map(|index| (token, index)));
        }
        let evidence = Evidence { chain: self.id(), target, versions, params, tokens, block };
        if !evidence.tokens.is_empty() && view.is_upgraded().await? {
            read_authority(&view, &evidence, &mut grounds).await?;
        }
        let check = move || Audited {
            account: audit::<Native, _>(&evidence),
            authority: audit_authority(&evidence, &grounds),
        };
        Ok(compute(check).await)
    }
}

async fn read_authority(view: &View, evidence: &Evidence<AccountId>, grounds: &mut Grounds) -> Result<()> {
    grounds.since = view.authority_log(0, 1).await?.pop().map(|first| first.history);
    let editors: BTreeSet<_> =
        evidence.versions.iter().filter_map(|entry| Some(entry.action.warrant()?.editor)).collect();
    for subject in editors.into_iter().map(Subject::Member).chain([Subject::Service]) {
        grounds.log.extend(view.all_about(&subject).await?);
    }
    let block = evidence.block.as_ref().map(|block| Target::Block(block.header.index));
    for target in [evidence.target].into_iter().chain(block) {
        grounds.capsules.extend(view.capsule(target).await?);
    }
    Ok(())
}
