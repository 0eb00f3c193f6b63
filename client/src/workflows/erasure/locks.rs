//! Waiting for locks, and not for ever.

use super::*;
use crate::{EditError, chain::Step};

impl Client {
    /// Ends this account's abandoned tokens, as a killed program leaves them. Leaves the rest once patience is over.
    pub(super) async fn outwait_locks(
        &self,
        job: &mut Sweep,
        locked: &[Candidate],
        patience: Duration,
    ) -> Result<()> {
        self.chain.ensure_wanted()?;
        self.chain.tell(Step::AwaitingToken);
        let is_over = job.locked_since.get_or_insert_with(Instant::now).elapsed() >= patience;
        let mut by_token = BTreeMap::<_, Vec<_>>::new();
        for candidate in locked {
            if let ErasureStep::Contested(token) = candidate.next {
                by_token.entry(token).or_default().push(candidate.record);
            }
        }
        for (token, records) in by_token {
            match self.end_if_abandoned(token, &job.pending).await {
                Ok(false) if is_over => {
                    let holder = self.chain.latest().await?.token(token).await?.terms.holder;
                    for record in records {
                        job.leave([record], EditError::Locked { record, token, holder }.into());
                    }
                }
                // A wallet's user who has declined is not asked again.
                Err(unsent @ Error::Call(_)) => job.leave(records, unsent),
                other => other.map(drop)?,
            }
        }
        Ok(())
    }

    /// Revokes a token of this account that locks nothing but what is to be erased. Returns whether it did.
    pub(super) async fn end_if_abandoned(&self, token: TokenId, pending: &BTreeSet<RecordId>) -> Result<bool> {
        let view = self.chain.latest().await?;
        let Terms { holder, targets, .. } = view.token(token).await?.terms;
        if holder != self.id() || self.is_in_use(token) || !is_only_for(&view, &targets, pending).await? {
            return Ok(false);
        }
        match self.revoke_token(token).await {
            Ok(()) => log::info!("Revoked token {token}, which earlier work had left."),
            Err(unsent @ Error::Call(_)) => {
                self.chain.observer().token_left(token);
                return Err(unsent);
            }
            Err(_) => return Ok(false),
        }
        Ok(true)
    }
}

/// Whether a token is for nothing but these records, and others that have no content.
async fn is_only_for(view: &View, targets: &Targets, records: &BTreeSet<RecordId>) -> Result<bool> {
    Ok(match targets {
        Targets::Records(ids) => {
            let others =
                view.records_among(&ids.iter().filter(|id| !records.contains(id)).copied().collect()).await?;
            others.values().all(|record| record.state.content().is_none())
        }
        // Such a token locks nothing.
        Targets::Rows(_) => false,
        Targets::Blocks { first, count } => {
            let is_removal = |record: &Record<_>| record.hash.is_none() && record.block == Some(*first);
            *count == 1 && view.records_among(records).await?.values().any(is_removal)
        }
    })
}
