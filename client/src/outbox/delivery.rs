//! Takes an entry from the outbox to the chain and the node's store.

use super::{Entry, migration};
use crate::{
    Account, AccountId, Chain, ContentError, Error, Keystore, NodeError, Result,
    chain::{Call, ContentStatus, Inclusion, LONG_PAGE, Pending, Step, UPLOADS, View},
    patience::STORE as STORE_PATIENCE,
    task::{Instant, sleep},
};
use cdedit_primitives::{
    ledger::{Content, ContentId, ContentUse, Height},
    rpc::{BUNDLE_BYTES, PIECE_BYTES},
};
use futures::{StreamExt, TryStreamExt, stream};
use std::time::Duration;

/// How long a leftover entry may hold up the work that finishes it, for want of replicas.
const LEFTOVER_PATIENCE: Duration = Duration::from_secs(3);
const LONGEST_ROUND: Duration = Duration::from_secs(2);
const POLL: Duration = Duration::from_millis(50);

/// An entry's call that the node has accepted.
pub(crate) struct Delivery {
    chain: Chain,
    pending: Pending,
}

/// Sends an entry's call. On an error other than [`Error::Interrupted`] nothing was stored, and the
/// entry is as if it had never been sent.
pub(crate) async fn deliver(chain: &Chain, account: &Account, entry: &mut Entry, call: Call) -> Result<Delivery> {
    chain.ensure_moving(chain.heads()).await?;
    // A call without content leaves nothing to finish.
    if !entry.ids().is_empty() {
        entry.set_call(call.clone()).await?;
    }
    match chain.send(account, call).await {
        Ok(pending) => Ok(Delivery { chain: chain.committed(), pending }),
        Err(
            error @ (Error::Call(_)
            | Error::Node(NodeError::TurnedBack { .. })
            | Error::Refused(_)
            | Error::Cancelled),
        ) => Err(unsent(entry, error)),
        Err(error) => Err(interrupted(entry, error)),
    }
}

impl Delivery {
    /// Returns once the call is final and the contents are stored. Errors are as for [`deliver`].
    pub async fn stored(mut self, entry: &mut Entry) -> Result<Inclusion> {
        match self.follow(entry).await {
            Err(refusal @ Error::Refused(_)) => Err(unsent(entry, refusal)),
            result => result.map_err(|error| interrupted(entry, error)),
        }
    }

    async fn follow(&mut self, entry: &Entry) -> Result<Inclusion> {
        if self.pending.included().await?.success().is_ok() {
            upload(&self.chain, entry, 0..entry.ids().len()).await?;
        }
        let inclusion = self.pending.finalized().await?.success()?;
        store(&self.chain, entry, STORE_PATIENCE).await?;
        Ok(inclusion)
    }
}

impl Chain {
    /// Uploads a content whose call is in a block, and waits until enough nodes have it. One that an edit has erased
    /// meanwhile needs no storing, and is no error.
    pub async fn store(&self, Content { author, salt, bytes }: Content<AccountId>) -> Result<()> {
        let mut entry = Entry::in_memory(self.id(), author)?;
        entry.add_salted(salt, bytes, false)?;
        store(self, &entry, STORE_PATIENCE).await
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
pub(super) async fn resume(chain: &Chain, accounts: &dyn Keystore, entry: Entry) -> Result<Vec<ContentUse>> {
    match complete(chain, accounts, &entry).await {
        Ok(uses) => entry.close().await.map(|()| uses),
        Err(refusal @ Error::Refused(_)) => entry.close().await.and(Err(refusal)),
        Err(error) => Err(error),
    }
}

/// Does what the chain's state says is left to do. After [`Error::Refused`] the contents never will be stored.
async fn complete(chain: &Chain, accounts: &dyn Keystore, entry: &Entry) -> Result<Vec<ContentUse>> {
    let ids = entry.ids();
    let mut heads = chain.heads();
    let uses = loop {
        if let Some(uses) = uses(&chain.latest_final().await?, &ids).await? {
            break uses;
        }
        if let (None, Some(call)) = (uses(&chain.best().await?, &ids).await?, &entry.call) {
            // The call may erase what the content replaces, so the node must be one that takes it.
            chain.ensure_takes_uploads(entry.has_envelopes).await?;
            let account = accounts.account_at(&entry.heading.author, chain).await?;
            let call = match entry.version {
                3.. => call.clone(),
                _ => migration::merged(&chain.latest().await?, account.id(), call).await?,
            };
            // The first transaction may still be in a pool. Then this one is refused, and the ids are known.
            match chain.execute(&account, call).await {
                Err(refusal @ Error::Refused(_)) if uses(&chain.best().await?, &ids).await?.is_none() => {
                    return Err(refusal);
                }
                Ok(_) | Err(Error::Refused(_)) => {}
                Err(error) => return Err(error),
            }
            continue;
        }
        heads = chain.heads_after(heads).await?;
    };
    store(chain, entry, LEFTOVER_PATIENCE).await?;
    Ok(uses)
}

/// What each content is for, if the chain knows them all.
async fn uses(view: &View, ids: &[ContentId]) -> Result<Option<Vec<ContentUse>>> {
    let mut known = Vec::new();
    for page in ids.chunks(LONG_PAGE as usize) {
        known.extend(view.contents(page).await?);
    }
    Ok(known.into_iter().map(|info| Some(info?.usage)).collect())
}

async fn upload(chain: &Chain, entry: &Entry, positions: impl Iterator<Item = usize>) -> Result<()> {
    // Small contents share a request.
    let mut parcels = Vec::<(Vec<usize>, usize)>::new();
    for (nth, (size, added)) in positions.map(|nth| (nth, entry.size(nth))) {
        let is_small = |nth: usize| entry.size(nth).0 <= PIECE_BYTES;
        match parcels.last_mut() {
            Some((parcel, bytes))
                if is_small(nth)
                    && is_small(parcel[0])
                    && *bytes + added <= BUNDLE_BYTES
                    && parcel.len() < LONG_PAGE as usize =>
            {
                parcel.push(nth);
                *bytes += added;
            }
            _ => parcels.push((vec![nth], size)),
        }
    }
    let put = |(parcel, bytes): (Vec<usize>, usize)| async move {
        let _room = chain.upload_room(bytes).await;
        chain.put_contents(&entry.contents_at(&parcel)?).await.map(drop)
    };
    stream::iter(parcels).map(put).buffer_unordered(UPLOADS).try_collect().await
}

/// Waits until each content is on enough nodes, unless an edit has erased it meanwhile.
async fn store(chain: &Chain, entry: &Entry, patience: Duration) -> Result<()> {
    let ids = entry.ids();
    if ids.is_empty() {
        return Ok(());
    }
    let (wanted, mut idle) = (replicas_wanted(chain, entry).await?, Idle::default());
    // Each step of a content starts the patience anew.
    let mut least_to_do = (usize::MAX, usize::MAX);
    loop {
        let statuses = chain.content_status(&ids).await?;
        let those =
            |is_so: fn(ContentStatus) -> bool| Vec::from_iter((0..ids.len()).filter(|nth| is_so(statuses[*nth])));
        let lacking = those(|status| !matches!(status, ContentStatus::Present | ContentStatus::Erased));
        let (to_do, shortfall) = if !lacking.is_empty() {
            upload(chain, entry, lacking.iter().copied()).await?;
            ((lacking.len(), usize::MAX), Error::Content(ContentError::NotStored))
        } else if wanted > 1 {
            let live =
                Vec::from_iter(those(|status| status == ContentStatus::Present).into_iter().map(|nth| ids[nth]));
            let short =
                Vec::from_iter(chain.count_replicas(&live).await?.into_iter().filter(|found| *found < wanted));
            let Some(&found) = short.iter().min() else { return Ok(()) };
            // Its turn may come after a slow transfer. A leftover must not hold up its finisher for that long.
            if patience == STORE_PATIENCE && !chain.store_status().await?.sending.is_empty() {
                idle = Idle::default();
            }
            ((0, short.len()), Error::Content(ContentError::TooFewReplicas { found, wanted }))
        } else {
            return Ok(());
        };
        if to_do < least_to_do {
            (least_to_do, idle) = (to_do, Idle::default());
        }
        if idle.pause(2 * POLL).await > patience {
            return Err(shortfall);
        }
    }
}

/// What the entry's author asked for, or else as many as it takes to outlive the loss of one node.
async fn replicas_wanted(chain: &Chain, entry: &Entry) -> Result<u32> {
    if entry.heading.replicas > 0 {
        return Ok(entry.heading.replicas);
    }
    Ok(chain.latest_final().await?.all_listings().await?.iter().filter(|stay| stay.left.is_none()).take(2).count()
        as u32)
}

/// Waits until the node has deleted every content that the blocks up to this final one made dead.
pub(crate) async fn await_erasure(chain: &Chain, height: Height) -> Result<()> {
    let (chain, mut idle) = (chain.committed(), Idle::default());
    chain.tell(Step::Erasing);
    while chain.store_status().await?.reconciled < Some(height) {
        if idle.pause(POLL).await > STORE_PATIENCE {
            return Err(ContentError::NotYetErased.into());
        }
    }
    Ok(())
}

/// The time spent waiting in vain. No round counts for long, since it may have been a slow upload or a sleep.
struct Idle {
    total: Duration,
    last_round: Instant,
}

impl Default for Idle {
    fn default() -> Self {
        Self { total: Duration::ZERO, last_round: Instant::now() }
    }
}

impl Idle {
    async fn pause(&mut self, time: Duration) -> Duration {
        sleep(time).await;
        self.total += std::mem::replace(&mut self.last_round, Instant::now()).elapsed().min(LONGEST_ROUND);
        self.total
    }
}
