//! Submitting and reading records.

use super::{Client, Storing, compute, current_params};
use crate::{
    AccountId, Chain, Error, Result, Source,
    chain::{ContentStatus, View},
};
use cdedit_primitives::{
    ledger::*,
    pch::{Digest, PublicParams},
    policy::Access,
};
use std::time::Duration;
use tokio::time::{Instant, sleep};

/// How long a reader waits for content that is on its way to the node.
const REPLICATION_GRACE: Duration = Duration::from_secs(3);

/// A record that is final and stored.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Submitted {
    /// Its id.
    pub record: RecordId,
    /// Its digest, which no edit will change.
    pub digest: Digest,
}

impl Client {
    /// Submits a record that those who satisfy `access` may edit. With `None` it is immutable.
    pub async fn submit(&self, content: Source, access: Option<Access>, storing: &Storing) -> Result<Submitted> {
        let view = self.chain.best().await?;
        let overview = view.overview().await?;
        let mut entry = self.start_entry("submit", &access, storing)?;
        let mutable = match access {
            Some(access) => Some((checked_params(&view, &overview, &access).await?, access)),
            None => None,
        };
        let commitment = entry.add(content.read(overview.limits.content_bytes)?)?;

        if let Some([ContentUse::Record { record, .. }]) = self.complete_entry(&mut entry, storing)?.as_deref() {
            return Ok(Submitted { record: *record, digest: view.record(*record).await?.digest });
        }
        let preparer = self.preparer();
        let prepare =
            move || preparer.submit(commitment, mutable.as_ref().map(|(params, access)| (params, access.clone())));
        let receipt = self.deliver(&mut entry, compute(prepare).await?).await?;
        entry.close()?;
        let (record, _owner, digest): (_, AccountId, _) = receipt.event("RecordSubmitted")?;
        Ok(Submitted { record, digest })
    }
}

async fn checked_params(view: &View, overview: &Overview<AccountId>, access: &Access) -> Result<PublicParams> {
    let params = current_params(view, overview).await?;
    access.check(&overview.limits.policy, params.max_repeats)?;
    Ok(params)
}

impl Chain {
    /// A record's final content, checked against the id that the chain has for it.
    pub async fn read(&self, record: RecordId) -> Result<Vec<u8>> {
        let deadline = Instant::now() + REPLICATION_GRACE;
        loop {
            let id = match self.finalized().await?.record(record).await?.state {
                RecordState::Live(id) => id,
                RecordState::Erased => return Err(Error::Erased(record)),
                RecordState::Removed => return Err(Error::Removed(record)),
            };
            match self.get_content(&id).await? {
                Ok(content) => return Ok(content.bytes),
                Err(ContentStatus::Syncing) => return Err(Error::Syncing),
                // An edit has just become final, or the content is still replicating.
                Err(_) if Instant::now() < deadline => sleep(Duration::from_millis(100)).await,
                Err(_) => return Err(Error::Missing(Target::Record(record).to_string())),
            }
        }
    }
}
