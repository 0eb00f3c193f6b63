//! Gathers what the paper's Audit needs from the chain.

use super::compute;
use crate::{AccountId, Chain, Result};
use cdedit_primitives::{
    audit::{Accountability, Evidence, audit},
    curve::Native,
    ledger::*,
};
use std::collections::BTreeSet;

impl Chain {
    /// Checks every final version of a record or block again, here and not on the node.
    pub async fn audit(&self, target: Target) -> Result<Accountability<AccountId>> {
        let view = self.finalized().await?;
        let (chameleon, block) = match target {
            Target::Record(id) => view.record(id).await.map(|record| (record.hash, record.block))?,
            Target::Block(index) => (view.block(index).await?.chameleon, None),
        };
        let block = match block {
            Some(index) => Some(view.block(index).await?),
            None => None,
        };
        let versions: Vec<_> = view.all_versions(target).await?.into_iter().map(|(_, entry)| entry).collect();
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
        }
        let evidence = Evidence { chain: self.id(), target, versions, params, tokens, block };
        Ok(compute(move || audit::<Native, _>(&evidence)).await)
    }
}
