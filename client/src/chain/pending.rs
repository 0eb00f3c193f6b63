//! Sends a call and follows it to finality, through nonce races, dropped transactions and forks.
//!
//! A call takes effect at most once. It is signed again freely under its own nonce, since only one
//! transaction with that nonce can be in a chain, and under another only once a block has given its
//! nonce to something else: a final one if the pool accepted it, and the best one if the pool refused.
//! Inclusion is read from the blocks, not from the pool's reports.

use super::{
    Call, Chain, Hex, View, blake2_256,
    blocks::Body,
    call::PALLET,
    heads::{Head, Header, Heads},
    runtime::{Event, MORTALITY},
};
use crate::{Account, AccountId, Error, Refusal, Result};
use cdedit_primitives::{ledger::Height, rpc::PoolAnswer};
use codec::Decode;
use rand::Rng;
use std::{sync::Arc, time::Duration};
use subxt::{rpcs::client::rpc_params, utils::H256};

/// How many blocks may pass without a transaction before the pool is asked about it.
const PATIENCE: Height = 4;
/// How far the pool may trail the best block. It refuses a signature that counts from a block it has yet to see.
const POOL_LAG: Height = 16;
/// How often a sender tries for a nonce that others keep taking.
const NONCE_RACES: u32 = 200;
/// How long a sender pauses while the pool is full, after how many pauses it says so, and after how many it gives up.
const ROOM_PAUSE: Duration = Duration::from_millis(500);
const ROOM_NOTICE: u32 = 20;
const ROOM_PATIENCE: u32 = 1200;
/// Over how many milliseconds those who lost a nonce spread their next tries.
const SPREAD_MS: u64 = 250;

/// A call that a node has accepted.
pub struct Pending {
    chain: Chain,
    account: Account,
    call: Call,
    nonce: u64,
    /// The hash of each transaction that was signed with this nonce.
    hashes: Vec<H256>,
    /// No final block up to this height has the call.
    searched: Height,
    /// The best height when it got its nonce.
    numbered_at: Height,
    /// The best height when the pool last had it.
    offered_at: Height,
    /// An earlier nonce that the pool lacked when it was last asked.
    gap: Option<u64>,
    /// Kept once it is final, since the node soon prunes that block's events.
    outcome: Option<Receipt>,
}

/// A call's place and result in a block.
#[derive(Clone)]
pub struct Receipt {
    view: View,
    height: Height,
    events: Vec<Event>,
    refusal: Option<Refusal>,
}

/// How far a call has come.
pub(crate) enum Progress {
    Waiting,
    InBestChain(Receipt),
    Final(Receipt),
}

/// The pool's answer to a transaction that is valid in itself.
enum Offer {
    Accepted,
    NonceTaken,
    TryLater,
}

impl Chain {
    /// Signs a call and hands it to the node.
    pub async fn send(&self, account: &Account, call: Call) -> Result<Pending> {
        let mut pending = self.unsent(account, call);
        pending.take_nonce().await?;
        Ok(pending)
    }

    /// Sends calls under consecutive nonces without waiting for any, so that a block can take many. A full
    /// pool can change their order.
    pub async fn send_all(&self, account: &Account, calls: impl IntoIterator<Item = Call>) -> Result<Vec<Pending>> {
        let mut sent = Vec::<Pending>::new();
        for call in calls {
            let mut pending = self.unsent(account, call);
            pending.take_nonce_from(sent.last().map(|last| last.nonce + 1)).await?;
            sent.push(pending);
        }
        Ok(sent)
    }

    /// Sends a call, and returns once it has succeeded in a final block.
    pub async fn execute(&self, account: &Account, call: Call) -> Result<Receipt> {
        self.send(account, call).await?.finalized().await?.success()
    }

    fn unsent(&self, account: &Account, call: Call) -> Pending {
        let (chain, account) = (self.clone(), account.clone());
        let searched = self.heads().finalized.height;
        let (nonce, hashes, gap, outcome) = Default::default();
        Pending {
            chain,
            account,
            call,
            nonce,
            hashes,
            searched,
            numbered_at: searched,
            offered_at: searched,
            gap,
            outcome,
        }
    }

    /// The first nonce that neither the best block nor the pool's ready transactions use.
    async fn pool_nonce(&self, account: AccountId) -> Result<u64> {
        self.request("system_accountNextIndex", rpc_params![account]).await
    }

    async fn offer(&self, account: &Account, call: &Call, nonce: u64) -> Result<(H256, Offer)> {
        self.offer_since(self.heads().ensure_moving()?.finalized, account, call, nonce).await
    }

    /// Hands the node a call that is valid on the best chain alone, and does not follow it. Only that gets
    /// into a block once finality has stalled for long.
    pub(super) async fn offer_on_best(&self, account: &Account, call: &Call) -> Result<()> {
        let nonce = self.pool_nonce(account.id()).await?;
        let height = self.heads().best.height.saturating_sub(POOL_LAG);
        let birth = Head { height, hash: self.request("chain_getBlockHash", rpc_params![height]).await? };
        self.offer_since(birth, account, call, nonce).await.map(drop)
    }

    async fn offer_since(&self, birth: Head, account: &Account, call: &Call, nonce: u64) -> Result<(H256, Offer)> {
        self.ensure_not_turned_back().await?;
        let runtime = self.newest_runtime().await?;
        let extrinsic = runtime.sign(call, account, nonce, birth)?;
        let submitted = self.0.node.request_once::<H256>("author_submitExtrinsic", rpc_params![Hex(&extrinsic)]);
        let (answer, message) = match submitted.await {
            // Where the answer was lost, the pool may have it. If not, it is sent again like any lost one.
            Ok(_) => (PoolAnswer::Known, String::new()),
            Err(error) => match &error {
                Error::Rpc { code, message, .. } => PoolAnswer::of(*code, message).zip(Some(message.clone())),
                _ => None,
            }
            .ok_or(error)?,
        };
        let offer = match answer {
            PoolAnswer::Known => Offer::Accepted,
            PoolAnswer::NonceTaken => Offer::NonceTaken,
            PoolAnswer::Full | PoolAnswer::Banned => Offer::TryLater,
            PoolAnswer::CannotPay => return Err(Error::CannotPayFees(account.id())),
            PoolAnswer::TooHeavy => return Err(Error::TooHeavy),
            PoolAnswer::Invalid if self.has_outlived(birth, runtime.spec_version()).await? => Offer::TryLater,
            PoolAnswer::Invalid => return Err(runtime.exclusion(&message).unwrap_or(Error::NotAccepted(message))),
        };
        Ok((blake2_256(&extrinsic), offer))
    }

    /// Whether an upgrade, or a long sleep, came between a signature and the pool's check of it.
    async fn has_outlived(&self, birth: Head, spec_version: u32) -> Result<bool> {
        let best: Header = self.request("chain_getHeader", rpc_params![]).await?;
        Ok(best.number + 1 >= u64::from(birth.height) + MORTALITY
            || self.best().await?.runtime_version().await?.spec_version != spec_version)
    }
}

impl Pending {
    /// Waits until the best chain has the call. A fork may undo that: ask again for the latest.
    pub async fn included(&mut self) -> Result<Receipt> {
        let mut heads = self.chain.heads();
        loop {
            if let Progress::InBestChain(receipt) | Progress::Final(receipt) = self.progress(heads).await? {
                return Ok(receipt);
            }
            heads = self.chain.heads_after(heads).await?;
        }
    }

    /// Waits until a final block has the call, whether it succeeded there or not.
    pub async fn finalized(&mut self) -> Result<Receipt> {
        let mut heads = self.chain.heads();
        loop {
            if let Progress::Final(receipt) = self.progress(heads).await? {
                return Ok(receipt);
            }
            heads = self.chain.heads_after(heads).await?;
        }
    }

    /// Looks for the call behind `heads`, and sends it again if it is lost.
    pub(crate) async fn progress(&mut self, heads: Heads) -> Result<Progress> {
        if self.outcome.is_none() {
            let found = self.find(heads.finalized).await;
            self.outcome = found.map_err(|error| if error.is_block_gone() { Error::OutcomeGone } else { error })?;
        }
        if let Some(receipt) = &self.outcome {
            self.chain.advance_checkpoint(heads.finalized);
            return Ok(Progress::Final(receipt.clone()));
        }
        self.searched = self.searched.max(heads.finalized.height);
        let looked = match self.find(heads.best).await {
            Ok(Some(receipt)) => return Ok(Progress::InBestChain(receipt)),
            Ok(None) => self.revive(heads).await,
            Err(error) => Err(error),
        };
        match looked {
            // What the node has pruned is behind it, so newer heads are on their way.
            Err(error) if !error.is_block_gone() => Err(error),
            _ => Ok(Progress::Waiting),
        }
    }

    async fn find(&self, head: Head) -> Result<Option<Receipt>> {
        let Some((body, position)) = self.locate(head).await? else { return Ok(None) };
        let events = body.events(&self.chain, position).await?;
        let refusal = match events.iter().find(|event| event.pallet == "System" && event.name == "ExtrinsicFailed")
        {
            Some(failure) => Some(self.chain.runtime(body.parent.hash).await?.refusal(&failure.fields)?),
            None => None,
        };
        Ok(Some(Receipt { view: self.chain.view(body.head.hash), height: body.head.height, events, refusal }))
    }

    /// The block behind `head` that has the call, and its position there.
    async fn locate(&self, mut head: Head) -> Result<Option<(Arc<Body>, u32)>> {
        while head.height > self.searched {
            let body = self.chain.body(head).await?;
            if let Some(&position) = self.hashes.iter().find_map(|hash| body.extrinsics.get(hash)) {
                return Ok(Some((body, position)));
            }
            head = body.parent;
        }
        Ok(None)
    }

    async fn revive(&mut self, heads: Heads) -> Result<()> {
        let (chain, id) = (self.chain.clone(), self.account.id());
        if heads.finalized.height > self.numbered_at
            && chain.body(heads.finalized).await?.nonce(&chain, id).await? > self.nonce
        {
            return self.take_nonce().await;
        }
        if heads.best.height < self.offered_at + PATIENCE {
            return Ok(());
        }
        self.offered_at = heads.best.height;
        let next = chain.pool_nonce(id).await?;
        if next <= self.nonce {
            let (hash, _) = chain.offer(&self.account, &self.call, self.nonce).await?;
            self.hashes.push(hash);
        }
        // Whoever took an earlier nonce has lost it and not come back. An empty batch uses it up.
        if self.gap == Some(next) {
            chain.offer(&self.account, &Call::batch(Vec::new()), next).await?;
        }
        self.gap = (next < self.nonce).then_some(next);
        Ok(())
    }

    async fn take_nonce(&mut self) -> Result<()> {
        self.take_nonce_from(None).await
    }

    /// Offers the call under the first free nonce. A `guess` at it saves asking the node.
    async fn take_nonce_from(&mut self, mut guess: Option<u64>) -> Result<()> {
        let (chain, id) = (self.chain.clone(), self.account.id());
        let mut nonces = chain.0.nonces.lock().await;
        let mut lowest = nonces.get(&id).copied().unwrap_or(0);
        let (mut races, mut pauses) = (0, 0);
        while races < NONCE_RACES && pauses < ROOM_PATIENCE {
            let nonce = lowest.max(match guess.take() {
                Some(nonce) => nonce,
                None => chain.pool_nonce(id).await?,
            });
            let (hash, offer) = chain.offer(&self.account, &self.call, nonce).await?;
            (self.nonce, self.hashes, self.gap) = (nonce, vec![hash], None);
            let pause = match offer {
                Offer::TryLater => {
                    pauses += 1;
                    if pauses == ROOM_NOTICE {
                        log::info!("Waiting for room in the node's transaction pool.");
                    }
                    // A full pool may have dropped this account's earlier calls, and keeps none that follows a gap.
                    // So this one takes the first free nonce, and they get others.
                    lowest = 0;
                    ROOM_PAUSE
                }
                Offer::NonceTaken if !self.wins_its_nonce().await? => {
                    (lowest, races) = (nonce + 1, races + 1);
                    Duration::from_millis(rand::thread_rng().gen_range(0..SPREAD_MS))
                }
                Offer::Accepted | Offer::NonceTaken => {
                    nonces.insert(id, nonce + 1);
                    self.numbered_at = chain.heads().best.height;
                    self.offered_at = self.numbered_at;
                    return Ok(());
                }
            };
            tokio::time::sleep(pause).await;
        }
        Err(Error::NotAccepted("its transaction pool stays too busy".into()))
    }

    /// Whether a transaction that was refused for a rival lands all the same. The pool keeps a view for
    /// each block, and one that it was still building may have preferred this transaction.
    async fn wins_its_nonce(&self) -> Result<bool> {
        let mut heads = self.chain.heads();
        let last = heads.best.height + PATIENCE;
        loop {
            let winner = async {
                let next = self.chain.body(heads.best).await?.nonce(&self.chain, self.account.id()).await?;
                if next <= self.nonce && heads.best.height < last {
                    return Ok(None);
                }
                self.locate(heads.best).await.map(|own| Some(own.is_some()))
            };
            match winner.await {
                Ok(Some(is_own)) => return Ok(is_own),
                Err(error) if !error.is_block_gone() => return Err(error),
                _ => heads = self.chain.heads_after(heads).await?,
            }
        }
    }
}

impl Receipt {
    /// This receipt if the call succeeded, and the runtime's refusal if not.
    pub fn success(self) -> Result<Self> {
        match self.refusal {
            Some(refusal) => Err(Error::Refused(refusal)),
            None => Ok(self),
        }
    }

    /// The height of the block.
    pub fn height(&self) -> Height {
        self.height
    }

    /// The ledger as that block left it.
    pub fn view(&self) -> &View {
        &self.view
    }

    /// The leading fields of the call's first event of this name from the CDEdit pallet.
    pub fn event<T: Decode>(&self, name: &str) -> Result<T> {
        let event = self.events.iter().find(|event| event.pallet == PALLET && event.name == name);
        let event = event.ok_or_else(|| Error::incompatible(name, "the call did not emit this event"))?;
        T::decode(&mut &event.fields[..]).map_err(|error| Error::incompatible(name, error))
    }
}
