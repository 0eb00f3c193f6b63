//! Takes an entry from the outbox to the chain and the node's store.

use super::Entry;
use crate::{
    Account, Chain, Error, Home, Result,
    chain::{Call, ContentStatus, PAGE, Pending, Receipt, View},
};
use cdedit_primitives::ledger::{ContentId, ContentUse, Height};
use futures::{StreamExt, TryStreamExt, stream};
use std::time::Duration;
use tokio::time::{Instant, sleep};

/// How long a node gets to take, replicate or erase content once its block is final.
const STORE_PATIENCE: Duration = Duration::from_secs(60);
/// How long a leftover entry may hold up the command that finishes it, for want of replicas.
const LEFTOVER_PATIENCE: Duration = Duration::from_secs(3);
const POLL: Duration = Duration::from_millis(50);
/// Uploads in flight for one entry.
const UPLOADS: usize = 4;

/// An entry's call that the node has accepted.
pub(crate) struct Delivery<'a> {
    chain: &'a Chain,
    pending: Pending,
}

/// Sends an entry's call. On an error other than [`Error::Interrupted`] nothing was stored, and the
/// entry is as if it had never been sent.
pub(crate) async fn deliver<'a>(
    chain: &'a Chain,
    account: &Account,
    entry: &mut Entry,
    call: Call,
) -> Result<Delivery<'a>> {
    // A call without content leaves nothing to finish.
    if !entry.ids().is_empty() {
        entry.set_call(call.clone())?;
    }
    match chain.send(account, call).await {
        Ok(pending) => Ok(Delivery { chain, pending }),
        Err(
            error @ (Error::CannotPayFees(_)
            | Error::TooHeavy
            | Error::NotAccepted(_)
            | Error::Inadmissible
            | Error::Refused(_)),
        ) => Err(unsent(entry, error)),
        Err(error) => Err(interrupted(entry, error)),
    }
}

impl Delivery<'_> {
    /// Returns once the call is final and the contents are stored. Errors are as for [`deliver`].
    pub async fn stored(mut self, entry: &mut Entry) -> Result<Receipt> {
        match self.follow(entry).await {
            Err(error @ Error::Refused(_)) => Err(unsent(entry, error)),
            result => result.map_err(|error| interrupted(entry, error)),
        }
    }

    async fn follow(&mut self, entry: &Entry) -> Result<Receipt> {
        if self.pending.included().await?.success().is_ok() {
            upload(self.chain, entry, 0..entry.ids().len()).await?;
        }
        let receipt = self.pending.finalized().await?.success()?;
        store(self.chain, entry, STORE_PATIENCE).await?;
        Ok(receipt)
    }
}

fn unsent(entry: &mut Entry, error: Error) -> Error {
    entry.call = None;
    error
}

fn interrupted(entry: &Entry, error: Error) -> Error {
    if entry.ids().is_empty() { error } else { Error::Interrupted { entry: entry.name(), cause: Box::new(error) } }
}

/// Finishes an entry that another process left at any point after saving its call.
pub(super) async fn resume(chain: &Chain, home: &Home, entry: Entry) -> Result<Vec<ContentUse>> {
    let ids = entry.ids();
    let mut heads = chain.heads();
    let uses = loop {
        if let Some(uses) = uses(&chain.finalized().await?, &ids).await? {
            break uses;
        }
        if let (None, Some(call)) = (uses(&chain.best().await?, &ids).await?, &entry.call) {
            // The call may erase what the content replaces, so the node must be one that takes it.
            chain.ensure_takes_uploads(entry.has_envelopes).await?;
            let account = home.account_at(&entry.heading.author, chain).await?;
            // The first transaction may still be in a pool. Then this one is refused, and the ids are known.
            match chain.execute(&account, call.clone()).await {
                Err(refusal @ Error::Refused(_)) if uses(&chain.best().await?, &ids).await?.is_none() => {
                    return entry.discard().and(Err(refusal));
                }
                Ok(_) | Err(Error::Refused(_)) => {}
                Err(error) => return Err(error),
            }
            continue;
        }
        heads = chain.heads_after(heads).await?;
    };
    store(chain, &entry, LEFTOVER_PATIENCE).await?;
    entry.close()?;
    Ok(uses)
}

/// What each content is for, if the chain knows them all.
async fn uses(view: &View, ids: &[ContentId]) -> Result<Option<Vec<ContentUse>>> {
    let mut known = Vec::new();
    for page in ids.chunks(PAGE as usize) {
        known.extend(view.contents(page).await?);
    }
    Ok(known.into_iter().map(|info| Some(info?.usage)).collect())
}

async fn upload(chain: &Chain, entry: &Entry, positions: impl Iterator<Item = usize>) -> Result<()> {
    // The node may be another than the one that the entry was made for.
    if entry.has_envelopes {
        chain.gate_status().await?.ok_or(Error::NoGate)?;
    }
    let put = |nth| async move {
        let _room = chain.upload_room(entry.size(nth)).await;
        chain.put_content(&entry.content(nth)?).await.map(drop)
    };
    stream::iter(positions).map(put).buffer_unordered(UPLOADS).try_collect().await
}

/// Waits until each content is on enough nodes, unless an edit has erased it meanwhile.
async fn store(chain: &Chain, entry: &Entry, patience: Duration) -> Result<()> {
    let (ids, wanted, deadline) = (entry.ids(), entry.heading.replicas, Instant::now() + patience);
    loop {
        let statuses = chain.content_status(&ids).await?;
        let lacking: Vec<_> = (0..ids.len())
            .filter(|nth| !matches!(statuses[*nth], ContentStatus::Present | ContentStatus::Erased))
            .collect();
        let shortfall = if !lacking.is_empty() {
            upload(chain, entry, lacking.into_iter()).await?;
            Error::NotStored
        } else if wanted > 1 {
            let live: Vec<_> =
                (0..ids.len()).filter(|nth| statuses[*nth] == ContentStatus::Present).map(|nth| ids[nth]).collect();
            match chain.count_replicas(&live).await?.into_iter().min() {
                Some(found) if found < wanted => Error::TooFewReplicas { found, wanted },
                _ => return Ok(()),
            }
        } else {
            return Ok(());
        };
        if Instant::now() > deadline {
            return Err(shortfall);
        }
        sleep(4 * POLL).await;
    }
}

/// Waits until the node has deleted every content that the blocks up to this final one made dead.
pub(crate) async fn await_erasure(chain: &Chain, height: Height) -> Result<()> {
    let deadline = Instant::now() + STORE_PATIENCE;
    while chain.store_status().await?.reconciled < Some(height) {
        if Instant::now() > deadline {
            return Err(Error::NotYetErased);
        }
        sleep(POLL).await;
    }
    Ok(())
}
