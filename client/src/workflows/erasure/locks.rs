//! Waiting for locks, and not for ever.

use super::*;

impl Client {
    /// Ends this account's abandoned tokens, as a killed command leaves them. Leaves the rest once patience is over.
    pub(super) async fn outwait_locks(
        &self,
        job: &mut Sweep,
        locked: &[Surveyed],
        patience: Duration,
    ) -> Result<()> {
        let is_over = job.locked_since.get_or_insert_with(Instant::now).elapsed() >= patience;
        let mut by_token = BTreeMap::<_, Vec<_>>::new();
        for surveyed in locked {
            if let Way::Contested(token) = surveyed.way {
                by_token.entry(token).or_default().push(surveyed.record);
            }
        }
        for (token, records) in by_token {
            if !self.end_if_abandoned(token, &job.pending).await? && is_over {
                let holder = self.chain.best().await?.token(token).await?.terms.holder;
                records.into_iter().for_each(|record| job.leave([record], Error::Locked { record, token, holder }));
            }
        }
        Ok(())
    }

    /// Revokes a token of this account that locks nothing but what is to be erased. Returns whether it did.
    pub(super) async fn end_if_abandoned(&self, token: TokenId, pending: &BTreeSet<RecordId>) -> Result<bool> {
        let view = self.chain.best().await?;
        let Terms { holder, targets, .. } = view.token(token).await?.terms;
        let has_ended = holder == self.id()
            && is_only_for(&view, &targets, pending).await?
            && self.revoke_token(token).await.is_ok();
        if has_ended {
            log::info!("Revoked token {token}, which an earlier command had left.");
        }
        Ok(has_ended)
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
        Targets::Blocks { first, count } => {
            let is_removal = |record: &Record<_>| record.hash.is_none() && record.block == Some(*first);
            *count == 1 && view.records_among(records).await?.values().any(is_removal)
        }
    })
}
