//! Asking for tokens, and giving back those that an edit did not use.

mod need;

pub(super) use self::need::TokenNeed;

use super::{Client, precondition::Precondition};
use crate::{
    AccountId, EditError, Error, Result, RuleError,
    chain::{Call, Heads, Pending, Progress, Step, View},
    error::within_limit,
    patience::RACES,
    task::{lock, timeout},
};
use cdedit_primitives::ledger::*;
use std::collections::{BTreeMap, BTreeSet};

/// After how many blocks the user is told why a request is still waiting.
const SLOW_ANSWER: Height = 5;
/// After how many blocks of waiting a request's precondition is checked again.
const HELD_UP: Height = 2;
/// How many blocks another program of this account gets to finish with a target.
const OWN_LOCK_PATIENCE: Height = 20;

/// What a client knows of its account's tokens.
#[derive(Default)]
pub(super) struct OwnTokens {
    /// Those that work in progress has, each with whether it goes back if the work fails.
    in_use: BTreeMap<TokenId, bool>,
    /// Those that the user has asked for by themselves. Work may spend them, and never revokes them.
    kept: BTreeSet<TokenId>,
}

/// A request for a token.
enum Asked {
    /// Its number may change until its block is final.
    Sent(Box<Pending>),
    Earlier(TokenId),
}

impl Client {
    /// Requests a token for `edits` edits of `targets`, and waits until its issue is final. If it would wait behind
    /// an unused one of this account's for just that, as interrupted work leaves, it is that one.
    pub async fn request_token(&self, targets: Targets, edits: u32) -> Result<TokenId> {
        let need = self.token_need(targets, edits).await?;
        let token = self.obtain(&need, None, true).await?;
        let mut tokens = lock(&self.tokens);
        tokens.in_use.remove(&token);
        tokens.kept.insert(token);
        Ok(token)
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
        let in_use = Vec::from_iter(lock(&self.tokens).in_use.keys().copied());
        futures::future::join_all(in_use.into_iter().map(|token| self.release(token))).await;
    }

    async fn token_need(&self, targets: Targets, edits: u32) -> Result<TokenNeed> {
        let overview = self.chain.latest().await?.overview().await?;
        within_limit(
            "edits or targets of a token",
            edits.max(targets.count()) as usize,
            overview.limits.token_edits,
        )?;
        overview.service.ok_or(EditError::NoService)?;
        Ok(TokenNeed::new(targets, edits, None))
    }

    pub(super) async fn level(&self, view: &View) -> Result<Level> {
        let rank = view.member(&self.id()).await?.and_then(|member| member.roles.modifier);
        Ok(rank.ok_or(RuleError::NotModifier(self.id()))?.level)
    }

    /// Refuses what no token service could grant, before anything is held.
    pub(super) async fn check_need(
        &self,
        need: &TokenNeed,
        view: &View,
        overview: &Overview<AccountId>,
    ) -> Result<()> {
        let (level, needed) = (self.level(view).await?, need.targets.kind(need.edits));
        match need.given {
            Some(_) => Ok(()),
            None if level < needed => Err(RuleError::LevelTooLow { level, needed }.into()),
            None => overview.service.as_ref().map(drop).ok_or(Error::Edit(EditError::NoService)),
        }
    }

    /// A token that is live in the best block. Pass the work's result to [`Self::settle`].
    pub(super) async fn lease(&self, need: &TokenNeed) -> Result<TokenId> {
        if let Some(token) = need.given {
            return Ok(token);
        }
        loop {
            let own = self.own_token(need).await?;
            let is_borrowed = own.is_some_and(|token| lock(&self.tokens).in_use.get(&token) == Some(&false));
            match self.obtain(need, own, false).await {
                // It was requested for other work, so its end says nothing about this.
                Err(Error::Edit(EditError::TokenEnded { .. } | EditError::Rejected { .. })) if is_borrowed => {}
                answer => return answer,
            }
        }
    }

    /// Waits for the `own` token, or else for a new one. On failure it is released.
    async fn obtain(&self, need: &TokenNeed, own: Option<TokenId>, finality: bool) -> Result<TokenId> {
        let asked = match own {
            Some(token) => Asked::Earlier(token),
            None => {
                self.chain.ensure_wanted()?;
                self.chain.tell(Step::RequestingToken);
                Asked::Sent(Box::new(self.chain.preparatory().send(&self.account, need.call()).await?))
            }
        };
        let mut held = own;
        let answer = self.answer(asked, finality, need, &mut held);
        let answer = match need.patience {
            Some(patience) => timeout(patience, answer).await.unwrap_or(Err(EditError::NoAnswer(patience).into())),
            None => answer.await,
        };
        if let (Err(_), Some(token)) = (&answer, held) {
            self.release(token).await;
        }
        answer
    }

    /// Gives a leased token back if its work failed. `None` asks for another try with a new token.
    pub(super) async fn settle<T>(
        &self,
        need: &mut TokenNeed,
        token: TokenId,
        result: Result<T>,
    ) -> Option<Result<T>> {
        match &result {
            _ if need.given.is_some() => {}
            Ok(_) => drop(lock(&self.tokens).in_use.remove(&token)),
            // The outbox still needs the token.
            Err(Error::Interrupted { .. }) => {
                lock(&self.tokens).in_use.remove(&token);
                self.chain.observer().token_left(token);
            }
            Err(_) => self.release(token).await,
        }
        let Err(refusal @ Error::Refused(_)) = result else { return Some(result) };
        // What has changed says more than the refusal that it caused.
        if let (Precondition::Versions { .. }, Ok(view)) = (&need.precondition, self.chain.latest().await)
            && let Err(change @ Error::Edit(EditError::Changed { .. })) = need.precondition.check(&view, None).await
        {
            return Some(Err(change));
        }
        need.races += 1;
        // Another program of this account took the same token.
        let lost_a_race = need.given.is_none() && refusal.is_refusal("TokenSpent");
        (!lost_a_race || need.races > RACES).then_some(Err(refusal))
    }

    /// Ends the use of a token by work that has failed.
    async fn release(&self, token: TokenId) {
        if lock(&self.tokens).in_use.get(&token) == Some(&true) {
            self.give_back(token).await;
        }
        lock(&self.tokens).in_use.remove(&token);
    }

    /// Revokes a token if it is this account's and open. A failure is only told, since it follows another.
    pub(crate) async fn give_back(&self, token: TokenId) {
        let chain = self.chain.unobserved();
        let revoke = async {
            let state = chain.latest().await?.token(token).await?;
            if state.terms.holder == self.id() && matches!(state.status, TokenStatus::Waiting | TokenStatus::Live) {
                chain.execute(&self.account, Call::cdedit("revoke_token", token)).await?;
                log::info!("Revoked token {token}, which was not used up.");
            }
            Ok::<_, Error>(())
        };
        if let Some(error) = revoke.await.err().filter(|error| !error.is_refusal("TokenNotOpen")) {
            log::warn!("Token {token} may still lock its targets, until it is revoked. {error}");
            self.chain.observer().token_left(token);
        }
    }

    /// Whether other work of this client has the token.
    pub(super) fn is_in_use(&self, token: TokenId) -> bool {
        lock(&self.tokens).in_use.contains_key(&token)
    }

    /// Takes an open token of this account that allows the work, since a new request would only wait behind it. With
    /// `before`, it must be older than that one. It goes back on failure only if interrupted work seems to have left it.
    async fn take_up(&self, need: &TokenNeed, view: &View, before: Option<TokenId>) -> Result<Option<TokenId>> {
        let mut open = view.member(&self.id()).await?.map(|member| member.open_tokens).unwrap_or_default();
        open.retain(|token| before.is_none_or(|before| *token < before) && !self.is_in_use(*token));
        let erasure_only = view.erasure_only_among(&open).await?;
        for token in open {
            let (state, erasure_only) = (view.token(token).await?, erasure_only.contains(&token));
            let (is_exact, mut tokens) = (need.is_all_of(&state, erasure_only), lock(&self.tokens));
            // Who has a request on its way wants all of a token.
            if (is_exact || before.is_none() && need.is_allowed_by(&state, erasure_only))
                && !tokens.in_use.contains_key(&token)
            {
                let goes_back = is_exact && !tokens.kept.contains(&token);
                tokens.in_use.insert(token, goes_back);
                return Ok(Some(token));
            }
        }
        Ok(None)
    }

    /// A token of this account that locks a target.
    async fn own_lock(&self, need: &TokenNeed, view: &View) -> Result<Option<TokenId>> {
        let Some(lock) = view.blocker(&need.targets).await?.filter(|_| !need.erasure_only) else { return Ok(None) };
        Ok((view.token(lock).await?.terms.holder == self.id()).then_some(lock))
    }

    /// A token to [take up](Self::take_up), or `None` once no other of this account's is in the way.
    async fn own_token(&self, need: &TokenNeed) -> Result<Option<TokenId>> {
        let mut heads = self.chain.heads();
        let mut deadline = heads.best.height + OWN_LOCK_PATIENCE;
        loop {
            let view = self.chain.latest().await?;
            if let Some(token) = self.take_up(need, &view, None).await? {
                return Ok(Some(token));
            }
            let Some(own) = self.own_lock(need, &view).await? else { return Ok(None) };
            if self.is_in_use(own) {
                deadline = heads.best.height + OWN_LOCK_PATIENCE;
            } else if heads.best.height > deadline || lock(&self.tokens).kept.contains(&own) {
                return Err(EditError::OwnLock(own).into());
            }
            self.chain.ensure_wanted()?;
            heads = self.chain.heads_after(heads).await?;
            need.precondition.check(&self.chain.latest().await?, None).await?;
        }
    }

    /// Waits for the service's answer. A refusal is always awaited to finality, an issue only if `finality` says so.
    /// The wait ends once the need's precondition fails. `held` has the request's number, once that is known.
    async fn answer(
        &self,
        mut asked: Asked,
        mut finality: bool,
        need: &TokenNeed,
        held: &mut Option<TokenId>,
    ) -> Result<TokenId> {
        let (mut heads, mut explained, mut checked_at) = (self.chain.heads(), false, 0);
        let (is_leased, mut is_news) = (!finality, false);
        loop {
            let known = match self.request_state(&mut asked, heads, finality).await {
                Err(error) if error.is_block_gone() => None,
                known => known?,
            };
            if let Some((token, state)) = known {
                if *held != Some(token) {
                    let mut tokens = lock(&self.tokens);
                    // A fork can give the request another number.
                    match held.replace(token) {
                        Some(earlier) => drop(tokens.in_use.remove(&earlier)),
                        None => is_news = true,
                    }
                    tokens.in_use.insert(token, true);
                }
                if std::mem::take(&mut is_news) {
                    self.chain.tell(Step::AwaitingToken);
                }
                self.chain.ensure_wanted()?;
                let waited = heads.best.height.saturating_sub(state.requested_at);
                let is_held_up = state.status == TokenStatus::Waiting && waited >= HELD_UP;
                if is_held_up && std::mem::replace(&mut checked_at, heads.best.height) < heads.best.height {
                    let view = self.chain.latest().await?;
                    need.precondition.check(&view, Some(token)).await?;
                    // A killed program's request may still have been in the pool when this one looked for it.
                    if let Some(earlier) = self.take_up(need, &view, Some(token)).await? {
                        *held = Some(earlier);
                        self.release(token).await;
                        asked = Asked::Earlier(earlier);
                        continue;
                    }
                    if is_leased
                        && waited > OWN_LOCK_PATIENCE
                        && let Some(own) = self.own_lock(need, &view).await?
                        && !self.is_in_use(own)
                    {
                        return Err(EditError::OwnLock(own).into());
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
                    TokenStatus::Rejected(reason) => return Err(EditError::Rejected { token, reason }.into()),
                    status => return Err(EditError::TokenEnded { token, status }.into()),
                }
            }
            heads = self.chain.heads_after(heads).await?;
        }
    }

    /// The request's number and state, once the chosen end of the chain has it.
    async fn request_state(
        &self,
        asked: &mut Asked,
        heads: Heads,
        finality: bool,
    ) -> Result<Option<(TokenId, TokenState<AccountId>)>> {
        let token = match asked {
            Asked::Earlier(token) => Some(*token),
            Asked::Sent(pending) => match pending.progress(heads).await? {
                Progress::Final(inclusion) => Some(inclusion.success()?.event("TokenRequested")?),
                Progress::InBestChain(inclusion) if !finality => inclusion.event("TokenRequested").ok(),
                Progress::InBestChain(_) | Progress::Waiting => None,
            },
        };
        let Some(token) = token else { return Ok(None) };
        let head = if finality { heads.finalized } else { heads.best };
        Ok(self.chain.at(head.hash).tokens(token, 1).await?.pop())
    }

    async fn explain_wait(&self, token: TokenId, state: &TokenState<AccountId>) -> Result<()> {
        let view = self.chain.latest().await?;
        let heeds_locks = view.erasure_only_among(&[token]).await?.is_empty();
        match view.blocker(&state.terms.targets).await?.filter(|_| heeds_locks) {
            Some(blocker) => {
                log::info!("Token {token} waits until token {blocker}, which locks a target, has ended.")
            }
            None => log::info!(
                "Token {token} still waits for its answer. An earlier request may be ahead of it. If not, check that \
                 the token service runs, and is of this release."
            ),
        }
        Ok(())
    }
}
