//! Asking for tokens, and giving back those that an edit did not use.

use super::{Client, lock, premise::Premise};
use crate::{
    AccountId, Error, Result,
    chain::{Call, Heads, Pending, Progress, View},
    error::within_limit,
};
use cdedit_primitives::{
    ledger::*,
    workflows::{
        patience::RACES,
        tokens::{Own, SPENT, Scope},
    },
};
use std::time::Duration;

/// After how many blocks the user is told why a request is still waiting.
const SLOW_ANSWER: Height = 5;
/// After how many blocks of waiting a request's premise is checked again.
const HELD_UP: Height = 2;
/// How many blocks another command of this account gets to finish with a target.
const OWN_LOCK_PATIENCE: Height = 20;

/// The token that a piece of work needs.
pub(super) struct Need {
    pub targets: Targets,
    pub edits: u32,
    /// The owner's request that the work fulfils.
    pub request: Option<RequestId>,
    /// A token that the user brought. Without one, a token is leased for the work.
    pub given: Option<TokenId>,
    /// Whether the work only erases what was requested, and so need wait for no lock.
    pub erasure_only: bool,
    pub premise: Premise,
    /// How long to wait for the token. `None` is as long as the chain does.
    pub patience: Option<Duration>,
    races: u32,
}

impl Need {
    pub fn new(targets: Targets, edits: u32, given: Option<TokenId>) -> Self {
        let (request, erasure_only, premise, patience, races) = Default::default();
        Self { targets, edits, request, given, erasure_only, premise, patience, races }
    }

    /// Records are listed once each, in order.
    pub fn for_records(records: impl Iterator<Item = RecordId>, given: Option<TokenId>) -> Self {
        let mut records: Vec<_> = records.collect();
        let edits = records.len() as u32;
        records.sort_unstable();
        records.dedup();
        Self::new(Targets::Records(List::truncate_from(records)), edits, given)
    }

    fn call(&self) -> Call {
        match self.request {
            Some(request) => Call::cdedit("claim_request", request),
            None if self.erasure_only => Call::cdedit("request_erasure_token", &self.targets),
            None => Call::cdedit("request_token", (&self.targets, self.edits)),
        }
    }

    fn is_met_by(&self, state: &TokenState<AccountId>, erasure_only: bool) -> bool {
        let Terms { targets, edits, pin, .. } = &state.terms;
        let scope = Scope { targets, edits: *edits, request: pin.map(|pin| pin.request), erasure_only };
        let Self { ref targets, edits, request, erasure_only, .. } = *self;
        let own = Own { scope, used: state.used, is_live: state.status == TokenStatus::Live };
        own.is_left_over_from(&Scope { targets, edits, request, erasure_only })
    }
}

/// A request for a token.
enum Asked {
    /// Its number may change until its block is final.
    Sent(Box<Pending>),
    Earlier(TokenId),
}

impl Client {
    /// Requests a token for `edits` edits of `targets`, and waits until its issue is final. If this account has an
    /// unused one for just that, as an interrupted command leaves, it is that one.
    pub async fn request_token(&self, targets: Targets, edits: u32) -> Result<TokenId> {
        let need = self.token_need(targets, edits).await?;
        let asked = self.ask(&need, self.left_over(&need, &self.chain.best().await?, None).await?).await?;
        self.answer(asked, true, &need, |_| {}).await
    }

    /// Requests a token, and returns once the request is final, without its answer.
    pub async fn queue_token_request(&self, targets: Targets, edits: u32) -> Result<TokenId> {
        self.execute(self.token_need(targets, edits).await?.call()).await?.event("TokenRequested")
    }

    /// Ends a live token, or a request for one. For its holder, the CA and the token service.
    pub async fn revoke_token(&self, token: TokenId) -> Result<()> {
        self.execute(Call::cdedit("revoke_token", token)).await.map(drop)
    }

    /// Revokes the tokens of edits that were dropped before they ended, so that they lock nothing.
    pub async fn release_tokens(&self) {
        let leased = lock(&self.leased).clone();
        futures::future::join_all(leased.into_iter().map(|token| self.give_back(token))).await;
    }

    async fn token_need(&self, targets: Targets, edits: u32) -> Result<Need> {
        let overview = self.chain.best().await?.overview().await?;
        within_limit(
            "edits or targets of a token",
            edits.max(targets.count()) as usize,
            overview.limits.token_edits,
        )?;
        overview.service.ok_or(Error::NoService)?;
        Ok(Need::new(targets, edits, None))
    }

    async fn ask(&self, need: &Need, earlier: Option<TokenId>) -> Result<Asked> {
        Ok(match earlier {
            Some(token) => Asked::Earlier(token),
            None => Asked::Sent(Box::new(self.chain.send(&self.account, need.call()).await?)),
        })
    }

    pub(super) async fn level(&self, view: &View) -> Result<Level> {
        let rank = view.member(&self.id()).await?.and_then(|member| member.roles.modifier);
        Ok(rank.ok_or(Error::NotModifier(self.id()))?.level)
    }

    /// Refuses what no token service could grant, before anything is held.
    pub(super) async fn check_need(&self, need: &Need, view: &View, overview: &Overview<AccountId>) -> Result<()> {
        let (level, needed) = (self.level(view).await?, need.targets.kind(need.edits));
        match need.given {
            Some(_) => Ok(()),
            None if level < needed => Err(Error::LevelTooLow { level, needed }),
            None => overview.service.as_ref().map(drop).ok_or(Error::NoService),
        }
    }

    /// A token that is live in the best block. Pass the work's result to [`Self::settle`].
    pub(super) async fn lease(&self, need: &Need) -> Result<TokenId> {
        if let Premise::Versions { .. } = need.premise {
            need.premise.check(&self.chain.best().await?, None).await?;
        }
        if let Some(token) = need.given {
            return Ok(token);
        }
        let asked = self.ask(need, self.earlier_token(need).await?).await?;
        let mut noted = None;
        let note = |token| {
            let mut leased = lock(&self.leased);
            noted.replace(token).map(|earlier| leased.remove(&earlier));
            leased.insert(token);
        };
        let answer = self.answer(asked, false, need, note);
        let answer = match need.patience {
            Some(patience) => {
                tokio::time::timeout(patience, answer).await.unwrap_or(Err(Error::NoAnswer(patience)))
            }
            None => answer.await,
        };
        if let (Err(_), Some(token)) = (&answer, noted) {
            self.give_back(token).await;
        }
        answer
    }

    /// Gives a leased token back if its work failed. `None` asks for another try with a new token.
    pub(super) async fn settle<T>(&self, need: &mut Need, token: TokenId, result: Result<T>) -> Option<Result<T>> {
        match &result {
            _ if need.given.is_some() => {}
            // The outbox still needs the token.
            Ok(_) | Err(Error::Interrupted { .. }) => drop(lock(&self.leased).remove(&token)),
            Err(_) => self.give_back(token).await,
        }
        let Err(refusal @ Error::Refused(_)) = result else { return Some(result) };
        // What has changed says more than the refusal that it caused.
        if let (Premise::Versions { .. }, Ok(view)) = (&need.premise, self.chain.best().await)
            && let Err(change @ Error::Changed { .. }) = need.premise.check(&view, None).await
        {
            return Some(Err(change));
        }
        need.races += 1;
        // Another process of this account took the same token.
        let lost_a_race = need.given.is_none() && refusal.is_refusal(SPENT);
        (!lost_a_race || need.races > RACES).then_some(Err(refusal))
    }

    pub(crate) async fn give_back(&self, token: TokenId) {
        let revoke = async {
            let state = self.chain.best().await?.token(token).await?;
            if state.terms.holder == self.id() && matches!(state.status, TokenStatus::Waiting | TokenStatus::Live) {
                self.revoke_token(token).await?;
                log::info!("Revoked token {token}, which was not used up.");
            }
            Ok::<_, Error>(())
        };
        match revoke.await {
            Err(error) if !error.is_refusal("TokenNotOpen") => {
                log::warn!(
                    "Token {token} may still lock its targets; `cdedit token revoke {token}` ends it. {error}"
                );
            }
            _ => {}
        }
        lock(&self.leased).remove(&token);
    }

    /// An unused token of this account for exactly this need, such as an interrupted command leaves. A new request
    /// would only wait behind it. With `before`, it must be older than that one.
    async fn left_over(&self, need: &Need, view: &View, before: Option<TokenId>) -> Result<Option<TokenId>> {
        let mut open = view.member(&self.id()).await?.map(|member| member.open_tokens).unwrap_or_default();
        open.retain(|token| before.is_none_or(|before| *token < before));
        let erasure_only = view.erasure_only_among(open.clone()).await?;
        for token in open {
            if need.is_met_by(&view.token(token).await?, erasure_only.contains(&token)) {
                return Ok(Some(token));
            }
        }
        Ok(None)
    }

    /// A token of this account that locks a target.
    async fn own_lock(&self, need: &Need, view: &View) -> Result<Option<TokenId>> {
        let Some(lock) = view.blocker(&need.targets).await?.filter(|_| !need.erasure_only) else { return Ok(None) };
        Ok((view.token(lock).await?.terms.holder == self.id()).then_some(lock))
    }

    /// A [left-over](Self::left_over) token, or `None` once no other of this account's is in the way.
    async fn earlier_token(&self, need: &Need) -> Result<Option<TokenId>> {
        let mut heads = self.chain.heads();
        let deadline = heads.best.height + OWN_LOCK_PATIENCE;
        loop {
            let view = self.chain.best().await?;
            if let Some(token) = self.left_over(need, &view, None).await? {
                return Ok(Some(token));
            }
            match self.own_lock(need, &view).await? {
                None => return Ok(None),
                Some(own) if heads.best.height > deadline => return Err(Error::OwnLock(own)),
                Some(_) => heads = self.chain.heads_after(heads).await?,
            }
            need.premise.check(&self.chain.best().await?, None).await?;
        }
    }

    /// Waits for the service's answer. A refusal is always awaited to finality, an issue only if `finality` says so.
    /// The wait ends once the need's premise fails. `numbered` learns the request's number.
    async fn answer(
        &self,
        mut asked: Asked,
        mut finality: bool,
        need: &Need,
        mut numbered: impl FnMut(TokenId),
    ) -> Result<TokenId> {
        let (mut heads, mut explained, mut checked_at) = (self.chain.heads(), false, 0);
        let is_leased = !finality;
        loop {
            let standing = match self.standing(&mut asked, heads, finality).await {
                Err(error) if error.is_block_gone() => None,
                standing => standing?,
            };
            if let Some((token, state)) = standing {
                numbered(token);
                let waited = heads.best.height.saturating_sub(state.requested_at);
                let is_held_up = state.status == TokenStatus::Waiting && waited >= HELD_UP;
                if is_held_up && std::mem::replace(&mut checked_at, heads.best.height) < heads.best.height {
                    let view = self.chain.best().await?;
                    need.premise.check(&view, Some(token)).await?;
                    // A killed command's request may still have been in the pool when this one looked for it.
                    if let Some(earlier) = self.left_over(need, &view, Some(token)).await? {
                        self.give_back(token).await;
                        asked = Asked::Earlier(earlier);
                        continue;
                    }
                    if is_leased
                        && waited > OWN_LOCK_PATIENCE
                        && let Some(own) = self.own_lock(need, &view).await?
                        && !lock(&self.leased).contains(&own)
                    {
                        return Err(Error::OwnLock(own));
                    }
                }
                match state.status {
                    // A spent token went to another process of this account, which the edit will find.
                    TokenStatus::Live | TokenStatus::Spent => return Ok(token),
                    TokenStatus::Waiting if explained || waited < SLOW_ANSWER => {}
                    TokenStatus::Waiting => {
                        explained = true;
                        self.explain_wait(token, &state).await?;
                    }
                    _ if !finality => finality = true,
                    TokenStatus::Rejected(reason) => return Err(Error::Rejected { token, reason }),
                    status => return Err(Error::TokenEnded { token, status }),
                }
            }
            heads = self.chain.heads_after(heads).await?;
        }
    }

    /// The request's number and state, once the chosen end of the chain has it.
    async fn standing(
        &self,
        asked: &mut Asked,
        heads: Heads,
        finality: bool,
    ) -> Result<Option<(TokenId, TokenState<AccountId>)>> {
        let token = match asked {
            Asked::Earlier(token) => Some(*token),
            Asked::Sent(pending) => match pending.progress(heads).await? {
                Progress::Final(receipt) => Some(receipt.success()?.event("TokenRequested")?),
                Progress::InBestChain(receipt) if !finality => receipt.event("TokenRequested").ok(),
                Progress::InBestChain(_) | Progress::Waiting => None,
            },
        };
        let Some(token) = token else { return Ok(None) };
        let head = if finality { heads.finalized } else { heads.best };
        Ok(self.chain.view(head.hash).tokens(token, 1).await?.pop())
    }

    async fn explain_wait(&self, token: TokenId, state: &TokenState<AccountId>) -> Result<()> {
        let view = self.chain.best().await?;
        let heeds_locks = view.erasure_only_among([token]).await?.is_empty();
        match view.blocker(&state.terms.targets).await?.filter(|_| heeds_locks) {
            Some(blocker) => {
                log::info!("Token {token} waits until token {blocker}, which locks a target, has ended.")
            }
            None => log::info!(
                "Token {token} still waits for its answer. An earlier request may be ahead of it. If not, check that \
                 `cdedit pts serve` runs, and is of this release."
            ),
        }
        Ok(())
    }
}
