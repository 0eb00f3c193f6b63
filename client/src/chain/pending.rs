//! Sends a call and follows it to finality, through nonce races, dropped transactions and forks.
//!
//! A call takes effect at most once. It is signed again freely under its own nonce, since only one
//! transaction with that nonce can be in a chain, and under another only once a block has given its
//! nonce to something else: a final one if the pool accepted it, and the best one if the pool refused.
//! Inclusion is read from the blocks, not from the pool's reports.

use super::{
    Call, Chain, Event, Head, Heads, Hex, Step, blake2_256, blocks::Body, call::PALLET, node::params,
    pool::PoolAnswer, traces::Landed,
};
use crate::{
    Account, AccountId, CallError, Error, NodeError, Refusal, Result, Transaction,
    task::{lock, sleep},
};
use cdedit_primitives::ledger::Height;
use codec::Decode;
use primitive_types::H256;
use rand::Rng;
use std::{sync::Arc, time::Duration};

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
    /// The last transaction that was signed. It is offered again while the pool would take it, since a wallet asks
    /// its user for each signature.
    signed: Option<Signed>,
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
    outcome: Option<Inclusion>,
}

struct Signed {
    extrinsic: Vec<u8>,
    nonce: u64,
    birth: Head,
    spec_version: u32,
}

/// A call's place and result in a block.
#[derive(Clone)]
pub struct Inclusion {
    block: Head,
    outcome: Result<Vec<Event>, Refusal>,
}

/// How far a call has come.
pub(crate) enum Progress {
    Waiting,
    InBestChain(Inclusion),
    Final(Inclusion),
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
        self.send_under(account, call, None).await
    }

    /// Sends calls under consecutive nonces without waiting for any, so that a block can take many. A full
    /// pool can change their order.
    pub async fn send_all(&self, account: &Account, calls: impl IntoIterator<Item = Call>) -> Result<Vec<Pending>> {
        let (mut sent, committed) = (Vec::<Pending>::new(), self.committed());
        for call in calls {
            let (chain, guess) = sent.last().map_or((self, None), |last| (&committed, Some(last.nonce + 1)));
            sent.push(chain.send_under(account, call, guess).await?);
        }
        Ok(sent)
    }

    /// Sends a call, and returns once it has succeeded in a final block.
    pub async fn execute(&self, account: &Account, call: Call) -> Result<Inclusion> {
        self.send(account, call).await?.finalized().await?.success()
    }

    /// Hands the node a call that is valid on the best chain alone, and does not follow it. Only that gets
    /// into a block once finality has stalled for long.
    pub async fn offer_on_best(&self, account: &Account, call: Call) -> Result<()> {
        let nonce = self.pool_nonce(account.id()).await?;
        let height = self.heads().best.height.saturating_sub(POOL_LAG);
        let birth = Head { height, hash: self.request("chain_getBlockHash", [height]).await? };
        self.unsent(account, call).offer_since(birth, nonce).await.map(drop)
    }

    /// A `guess` at the first free nonce saves asking the node.
    async fn send_under(&self, account: &Account, call: Call, guess: Option<u64>) -> Result<Pending> {
        let mut pending = self.unsent(account, call);
        self.tell(Step::Signing);
        pending.take_nonce(guess).await?;
        self.tell(Step::Including);
        Ok(Pending { chain: self.committed(), ..pending })
    }

    fn unsent(&self, account: &Account, call: Call) -> Pending {
        let (chain, account, now) = (self.clone(), account.clone(), self.heads().finalized.height);
        let (nonce, signed, hashes, gap, outcome) = Default::default();
        Pending {
            chain,
            account,
            call,
            nonce,
            signed,
            hashes,
            searched: now,
            numbered_at: now,
            offered_at: now,
            gap,
            outcome,
        }
    }

    /// The first nonce that neither the best block nor the pool's ready transactions use.
    async fn pool_nonce(&self, account: AccountId) -> Result<u64> {
        self.request("system_accountNextIndex", [account]).await
    }

    /// Whether an upgrade, or a long sleep, came between a signature and the pool's check of it.
    async fn has_outlived(&self, Signed { birth, spec_version, .. }: &Signed) -> Result<bool> {
        let view = self.latest().await?;
        Ok(view.overview().await?.height + 1 >= birth.height + Transaction::LIFE
            || view.runtime_version().await?.spec_version != *spec_version)
    }
}

impl Pending {
    /// Waits until the best chain has the call. A fork may undo that: ask again for the latest.
    pub async fn included(&mut self) -> Result<Inclusion> {
        let mut heads = self.chain.heads();
        loop {
            if let Progress::InBestChain(inclusion) | Progress::Final(inclusion) = self.progress(heads).await? {
                return Ok(inclusion);
            }
            heads = self.chain.heads_after(heads).await?;
        }
    }

    /// Waits until a final block has the call, whether it succeeded there or not.
    pub async fn finalized(&mut self) -> Result<Inclusion> {
        self.included().await?;
        self.chain.tell(Step::Finalizing);
        let mut heads = self.chain.heads();
        loop {
            if let Progress::Final(inclusion) = self.progress(heads).await? {
                return Ok(inclusion);
            }
            heads = self.chain.heads_after(heads).await?;
        }
    }

    /// Looks for the call behind `heads`, and sends it again if it is lost.
    pub(crate) async fn progress(&mut self, heads: Heads) -> Result<Progress> {
        if self.outcome.is_none() {
            let found = self.find_final(heads.finalized).await;
            self.outcome = found
                .map_err(|error| if error.is_block_gone() { Error::Node(NodeError::OutcomeGone) } else { error })?;
        }
        if let Some(inclusion) = &self.outcome {
            self.chain.advance_checkpoint(heads.finalized).await;
            return Ok(Progress::Final(inclusion.clone()));
        }
        self.searched = self.searched.max(heads.finalized.height);
        let looked = match self.find(heads.best).await {
            Ok(Some(inclusion)) => return Ok(Progress::InBestChain(inclusion)),
            Ok(None) => self.revive(heads).await,
            Err(error) => Err(error),
        };
        match looked {
            // What the node has pruned is behind it, so newer heads are on their way.
            Err(error) if !error.is_block_gone() => Err(error),
            _ => Ok(Progress::Waiting),
        }
    }

    async fn find(&self, head: Head) -> Result<Option<Inclusion>> {
        let Some((body, position)) = self.locate(head).await? else { return Ok(None) };
        let events = body.events(&self.chain, position).await?;
        let outcome = match events.iter().find(|event| event.pallet == "System" && event.name == "ExtrinsicFailed")
        {
            Some(failure) => Err(self.chain.runtime(body.parent.hash).await?.refusal(&failure.fields)),
            None => Ok(events),
        };
        Ok(Some(Inclusion { block: body.head, outcome }))
    }

    /// The same behind a final block, where the state can stand in for events that are pruned.
    async fn find_final(&self, head: Head) -> Result<Option<Inclusion>> {
        match self.find(head).await {
            Err(Error::Node(NodeError::BlockGone)) => {}
            found => return found,
        }
        let Some((body, _)) = self.locate(head).await? else { return Ok(None) };
        let landed = Landed { call: &self.call, signer: self.account.id(), height: body.head.height };
        Ok(Some(Inclusion { block: body.head, outcome: self.chain.read_final(|view| landed.trace(view)).await? }))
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
            return self.take_nonce(None).await;
        }
        if heads.best.height < self.offered_at + PATIENCE {
            return Ok(());
        }
        self.offered_at = heads.best.height;
        let next = chain.pool_nonce(id).await?;
        if next <= self.nonce {
            self.offer(self.nonce).await?;
        }
        // Whoever took an earlier nonce has lost it and not come back. An empty batch uses it up.
        if self.gap == Some(next) {
            chain.unsent(&self.account, Call::batch(Vec::new())).offer(next).await?;
        }
        self.gap = (next < self.nonce).then_some(next);
        Ok(())
    }

    /// Offers the call under the first free nonce.
    async fn take_nonce(&mut self, mut guess: Option<u64>) -> Result<()> {
        let (chain, id) = (self.chain.clone(), self.account.id());
        let turn = lock(&chain.0.nonces).entry(id).or_default().clone();
        let mut next = turn.lock().await;
        let (mut lowest, mut races, mut pauses) = (*next, 0, 0);
        while races < NONCE_RACES && pauses < ROOM_PATIENCE {
            chain.ensure_wanted()?;
            let nonce = lowest.max(match guess.take() {
                Some(nonce) => nonce,
                None => chain.pool_nonce(id).await?,
            });
            (self.nonce, self.hashes, self.gap) = (nonce, Vec::new(), None);
            let offer = self.offer(nonce).await?;
            let pause = match offer {
                Offer::TryLater => {
                    pauses += 1;
                    match pauses {
                        1 => chain.tell(Step::AwaitingRoom),
                        ROOM_NOTICE => log::info!("Waiting for room in the node's transaction pool."),
                        _ => {}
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
                    *next = nonce + 1;
                    self.numbered_at = chain.heads().best.height;
                    self.offered_at = self.numbered_at;
                    return Ok(());
                }
            };
            sleep(pause).await;
        }
        Err(CallError::PoolFull.into())
    }

    async fn offer(&mut self, nonce: u64) -> Result<Offer> {
        let heads = self.chain.heads();
        self.chain.ensure_moving(heads).await?;
        self.offer_since(heads.finalized, nonce).await
    }

    async fn offer_since(&mut self, birth: Head, nonce: u64) -> Result<Offer> {
        let chain = &self.chain;
        chain.ensure_not_turned_back().await?;
        let runtime = chain.newest_runtime().await?;
        let signed = match self.signed.take().filter(|signed| signed.nonce == nonce) {
            Some(signed) => signed,
            None => {
                let transaction = chain.transaction(&runtime, &self.call, nonce, birth)?;
                let extrinsic =
                    self.account.0.sign_transaction(&transaction).await.map_err(CallError::NotSigned)?;
                Signed { extrinsic, nonce, birth, spec_version: runtime.version.spec_version }
            }
        };
        self.hashes.push(blake2_256(&signed.extrinsic));
        let request = params([Hex(&signed.extrinsic)]);
        let (answer, message) = match chain.0.node.request_once::<H256>("author_submitExtrinsic", &request).await {
            // Where the answer was lost, the pool may have it. If not, it is sent again like any lost one.
            Ok(_) | Err(Error::Node(NodeError::Disconnected { .. })) => (PoolAnswer::Known, String::new()),
            Err(error) => match &error {
                Error::Node(NodeError::Rpc { code, message, .. }) => {
                    PoolAnswer::of(*code, message).zip(Some(message.clone()))
                }
                _ => None,
            }
            .ok_or(error)?,
        };
        let offer = match answer {
            PoolAnswer::Known => Offer::Accepted,
            PoolAnswer::NonceTaken => Offer::NonceTaken,
            PoolAnswer::Full => Offer::TryLater,
            // The pool will not have this signature, so the next try makes another.
            PoolAnswer::Banned => return Ok(Offer::TryLater),
            PoolAnswer::Invalid if chain.has_outlived(&signed).await? => return Ok(Offer::TryLater),
            PoolAnswer::Invalid => {
                return Err(runtime.exclusion(&message).unwrap_or(Error::Call(CallError::NotAccepted(message))));
            }
            PoolAnswer::CannotPay => return Err(CallError::CannotPayFees(self.account.id()).into()),
            PoolAnswer::TooHeavy => return Err(CallError::TooHeavy.into()),
        };
        self.signed = Some(signed);
        Ok(offer)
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

impl Inclusion {
    /// This inclusion if the call succeeded, and the runtime's refusal if not.
    pub fn success(self) -> Result<Self> {
        match self.outcome {
            Err(refusal) => Err(Error::Refused(refusal)),
            Ok(_) => Ok(self),
        }
    }

    /// The Substrate block.
    pub fn block(&self) -> Head {
        self.block
    }

    /// The call's events from the CDEdit pallet.
    pub fn events(&self) -> impl Iterator<Item = &Event> {
        self.outcome.iter().flatten().filter(|event| event.pallet == PALLET)
    }

    /// The leading fields of each of them that has this name.
    pub fn each_event<T: Decode>(&self, name: &str) -> Result<Vec<T>> {
        let fields =
            |event: &Event| T::decode(&mut &event.fields[..]).map_err(|error| Error::incompatible(name, error));
        self.events().filter(|event| event.name == name).map(fields).collect()
    }

    /// The leading fields of the first of them that has this name.
    pub fn event<T: Decode>(&self, name: &str) -> Result<T> {
        self.each_event(name)?
            .into_iter()
            .next()
            .ok_or_else(|| Error::incompatible(name, "the call did not emit this event"))
    }
}
