//! Erases whatever is due or requested, and fits its key.

use super::{
    Worker,
    metrics::{Metrics, Snapshot},
};
use crate::{
    Account, AccountId, Chain, Client, EditError, Error, Home, KeyError, Left, Result, RuleError,
    chain::{Heads, View},
    error::list_records,
    workflows::SweepOptions,
};
use cdedit_primitives::{ledger::*, policy::Credentials};
use std::{
    collections::{BTreeMap, BTreeSet},
    net::SocketAddr,
    time::Duration,
};

/// The most records in one round, after which it looks at the ledger anew.
const ROUND: usize = 1 << 18;
/// The most of them that are erased one by one, which takes far longer than for the rows of a lot.
const SINGLES: usize = 2048;
/// How long it waits for a token.
const PATIENCE: Duration = Duration::from_secs(30);
/// How many blocks pass before a record that failed is tried again. It doubles with each failure, up to the second.
const PAUSES: (Height, Height) = (5, 320);
/// After how many blocks a live erasure-only token of its account counts as abandoned.
const ABANDONED: Height = 10;

/// A modifier that runs by itself. It uses only erasure-only tokens, so the chain refuses whatever an owner has taken
/// back or the CA has put on hold meanwhile, and its deposits come back at once.
pub struct Eraser {
    account: Account,
    home: Home,
    metrics: Option<Metrics>,
    /// Its level and credentials, under which it has judged the records below.
    rights: Option<(Level, Credentials)>,
    /// The records whose policy that does not satisfy.
    unfit: BTreeSet<RecordId>,
    failed: BTreeMap<RecordId, Failure>,
    /// When it first saw each live erasure-only token of its account, between two rounds.
    idle_tokens: BTreeMap<TokenId, Height>,
}

struct Failure {
    pause: Height,
    retry_at: Height,
}

impl Eraser {
    /// An eraser with the attribute key that `home` has for `account`.
    pub fn new(account: Account, home: Home) -> Self {
        let (metrics, rights, unfit, failed, idle_tokens) = Default::default();
        Self { account, home, metrics, rights, unfit, failed, idle_tokens }
    }

    /// Serves its figures to Prometheus from now on.
    pub fn with_metrics(self, address: SocketAddr) -> Result<Self> {
        Ok(Self { metrics: Some(Metrics::serve(address)?), ..self })
    }

    /// Works for ever, reconnecting to the node at `url` whenever it must.
    pub async fn serve(self, url: &str) {
        super::serve(self, url).await;
    }

    /// Judges every record anew once the CA has changed its level or its key.
    fn take_rights(&mut self, member: Option<&Member<AccountId>>) -> Result<(Level, Credentials)> {
        let id = self.account.id();
        let level = member.and_then(|member| member.roles.modifier).ok_or(RuleError::NotModifier(id))?.level;
        let rights = (level, member.and_then(|member| member.credentials.clone()).ok_or(KeyError::NoKey(id))?);
        if self.rights.replace(rights.clone()).as_ref() != Some(&rights) {
            (self.unfit, self.failed) = Default::default();
        }
        Ok(rights)
    }

    /// Ends the tokens that a killed eraser has left, which hold deposits and take up the account's room.
    async fn end_idle_tokens(&mut self, client: &Client, view: &View, open: &[TokenId], now: Height) -> Result<()> {
        let earlier = std::mem::take(&mut self.idle_tokens);
        for token in view.erasure_only_among(open).await? {
            if view.token(token).await?.status == TokenStatus::Live {
                self.idle_tokens.insert(token, earlier.get(&token).copied().unwrap_or(now));
            }
        }
        let abandoned = self.idle_tokens.iter().filter(|(_, since)| **since + ABANDONED <= now);
        futures::future::join_all(Vec::from_iter(abandoned.map(|(token, _)| client.give_back(*token)))).await;
        Ok(())
    }

    /// Those of the records for which the token service would grant it a token. One other would spoil a whole batch.
    async fn fitting(
        &mut self,
        view: &View,
        ids: BTreeSet<RecordId>,
        (level, credentials): (Level, Credentials),
    ) -> Result<BTreeSet<RecordId>> {
        let requirements = view.erasure_requirements(&ids).await?.into_iter();
        let (fit, unfit): (Vec<_>, Vec<_>) = requirements.partition(|(_, it)| it.is_met_by(level, &credentials));
        let unfit = Vec::from_iter(unfit.into_iter().map(|(id, _)| id));
        if !unfit.is_empty() {
            log::warn!(
                "This eraser's key or level does not fit {}, which another must erase.",
                list_records(&unfit)
            );
        }
        self.unfit.extend(unfit);
        Ok(fit.into_iter().map(|(id, _)| id).collect())
    }

    /// Logs only a record's first failure.
    fn postpone(&mut self, left: Vec<Left>, now: Height) {
        let mut news = BTreeMap::<_, Vec<_>>::new();
        for Left { record, reason } in left {
            let earlier = self.failed.get(&record).map(|failure| failure.pause);
            // What stops all work is soon mended, and costs little to try again.
            let is_its_own =
                matches!(*reason, Error::Crypto(_) | Error::Refused(_) | Error::Edit(EditError::Rejected { .. }));
            let pause = earlier.filter(|_| is_its_own).map_or(PAUSES.0, |pause| PAUSES.1.min(2 * pause));
            self.failed.insert(record, Failure { pause, retry_at: now + pause });
            if earlier.is_none() {
                news.entry(reason.to_string()).or_default().push(record);
            }
        }
        for (reason, records) in news {
            log::warn!("The eraser will try {} again: {reason}.", list_records(&records));
        }
    }
}

/// Those of the `waiting` records that one round takes, at this level.
async fn round(view: &View, waiting: Vec<RecordId>, level: Option<Level>) -> Result<BTreeSet<RecordId>> {
    let mut round = BTreeSet::new();
    if level >= Some(Level::ManyRecords) {
        let lots = view.untouched_rows_among(&waiting.iter().copied().collect()).await?;
        round.extend(lots.iter().flat_map(Rows::records));
    }
    let singles = Vec::from_iter(waiting.into_iter().filter(|record| !round.contains(record)).take(SINGLES));
    round.extend(singles);
    Ok(round)
}

impl Worker for Eraser {
    const NAME: &'static str = "eraser";

    async fn step(&mut self, chain: &Chain, heads: Heads) -> Result<()> {
        // A chain that was turned back may have lost a hold, or a later retention time.
        self.home.watch(chain).await?;
        chain.ensure_not_turned_back().await?;
        let (view, height) = (chain.at(heads.best.hash), heads.best.height);
        let backlog = view.backlog().await?;
        let waiting =
            Vec::from_iter(backlog.requested.iter().copied().chain(backlog.due.iter().map(|due| due.record)));
        let all = BTreeSet::from_iter(waiting.iter().copied());
        self.unfit.retain(|record| all.contains(record));
        self.failed.retain(|record, _| all.contains(record));
        let member = view.member(&self.account.id()).await?;
        let rights = self.take_rights(member.as_ref());
        let stuck = if rights.is_ok() { self.unfit.len() + self.failed.len() } else { all.len() };
        self.metrics.iter().for_each(|metrics| metrics.report(&Snapshot { height, backlog: &backlog, stuck }));
        let is_next =
            |id: &RecordId| !self.unfit.contains(id) && self.failed.get(id).is_none_or(|it| it.retry_at <= height);
        let next = round(
            &view,
            waiting.into_iter().filter(is_next).take(ROUND).collect(),
            rights.as_ref().ok().map(|it| it.0),
        )
        .await?;
        let next = self.fitting(&view, next, rights?).await?;
        let client = self.home.client(chain, self.account.clone());
        self.end_idle_tokens(&client, &view, &member.map_or(Vec::new(), |it| it.open_tokens), height).await?;
        if next.is_empty() {
            return Ok(());
        }
        let options = SweepOptions { given: None, patience: Some(PATIENCE), only_unwanted: true };
        let swept = client.sweep(next, BTreeMap::new(), options).await?;
        let erased = Vec::from_iter(swept.done.iter().map(|edited| edited.record));
        if !erased.is_empty() {
            log::info!("Erased {}.", list_records(&erased));
            self.metrics.iter().for_each(|metrics| metrics.erased.inc_by(erased.len() as u64));
        }
        self.postpone(swept.left, chain.heads().best.height);
        Ok(())
    }

    fn disconnect(&mut self) {}
}
