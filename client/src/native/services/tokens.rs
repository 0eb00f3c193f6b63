//! Answers requests for tokens.

use super::{Rules, SHORTEST_TOKEN_LIFE, Worker, has_landed};
use crate::{
    Account, AccountId, Chain, Error, Home, HomeError, NodeError, Result, RuleError,
    chain::{Call, Heads, PAGE, Pending, View},
};
use cdedit_primitives::{dev, ledger::*, service::ServiceSecret};
use rand::rngs::OsRng;
use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
};

/// The paper's privilege token service.
///
/// It is what stops an owner and a modifier who pool their secrets: a token goes only to a modifier
/// whose recorded credentials satisfy every target's policy.
pub struct TokenService {
    account: Account,
    home: Option<Home>,
    secret: Option<ServiceSecret>,
    rules: Rules,
    rules_file: Option<(PathBuf, Option<String>)>,
    /// The answers that no block has yet.
    answering: BTreeMap<TokenId, Answer>,
    /// The requests that could not be judged in the last round, so that each is logged once.
    troubled: BTreeSet<TokenId>,
    /// Who got which token at what height, as far back as a rate looks. Read from the chain when needed.
    issued: Option<BTreeMap<TokenId, (AccountId, Height)>>,
}

struct Answer {
    what: String,
    pending: Pending,
    /// What the token will lock.
    locks: BTreeSet<Target>,
}

/// A waiting request, with its author as the chain knows them.
struct Request {
    id: TokenId,
    terms: Terms<AccountId>,
    member: Option<Member<AccountId>>,
    is_erasure_only: bool,
}

/// What to send for a request.
struct Decision {
    what: String,
    call: Call,
    locks: BTreeSet<Target>,
}

impl Request {
    fn level(&self) -> Option<Level> {
        Some(self.member.as_ref()?.roles.modifier?.level)
    }
}

impl TokenService {
    /// A service with no rules that knows only the development chains' key.
    pub fn new(account: Account) -> Self {
        let (home, secret, rules, rules_file, answering, troubled, issued) = Default::default();
        Self { account, home, secret, rules, rules_file, answering, troubled, issued }
    }

    /// Takes from `home` the secret of whichever key the chain names, also after the CA replaces it.
    pub fn with_home(self, home: Home) -> Self {
        Self { home: Some(home), ..self }
    }

    /// Applies these rules.
    pub fn with_rules(self, rules: Rules) -> Self {
        Self { rules, ..self }
    }

    /// Reads the rules from this file before each round of answers. While it is faulty, the last good
    /// rules stay in force.
    pub fn watching(self, rules_file: PathBuf) -> Self {
        Self { rules_file: Some((rules_file, None)), ..self }
    }

    /// Works for ever, reconnecting to the node at `url` whenever it must.
    pub async fn serve(self, url: &str) {
        super::serve(self, url).await;
    }

    fn secret(&mut self, overview: &Overview<AccountId>) -> Result<ServiceSecret> {
        let id = self.account.id();
        let service =
            overview.service.as_ref().filter(|service| service.account == id).ok_or(RuleError::NotService(id))?;
        if self.secret.as_ref().is_none_or(|secret| secret.key() != service.key) {
            let saved = self.home.as_ref().map(|home| home.service_secret(&service.key)).transpose()?.flatten();
            self.secret = saved
                .or_else(|| (overview.development && service.key == dev::service_key()).then(dev::service_secret));
        }
        self.secret.clone().ok_or(Error::Home(HomeError::NoServiceSecret))
    }

    fn reload_rules(&mut self) {
        let (Some((path, last_error)), Some(home)) = (&mut self.rules_file, &self.home) else { return };
        match Rules::read(path, home).map_err(|error| error.to_string()) {
            Ok(rules) if rules == self.rules => *last_error = None,
            Ok(rules) => {
                log::info!("The rules have changed.");
                (self.rules, self.issued, *last_error) = (rules, None, None);
            }
            Err(error) if last_error.as_ref() == Some(&error) => {}
            Err(error) => log::warn!("The earlier rules stay in force: {}.", last_error.insert(error)),
        }
    }

    /// The requests that have no answer on its way: the erasure-only ones, and then the rest, each by level and age.
    async fn queue(&self, view: &View) -> Result<Vec<Request>> {
        let mut waiting = view.all_waiting_tokens().await?;
        waiting.retain(|(id, _)| !self.answering.contains_key(id));
        let erasure_only = view.erasure_only_among(&Vec::from_iter(waiting.iter().map(|(id, _)| *id))).await?;
        let mut queue = Vec::new();
        for (id, TokenState { terms, .. }) in waiting {
            let is_erasure_only = erasure_only.contains(&id);
            queue.push(Request { id, member: view.member(&terms.holder).await?, terms, is_erasure_only });
        }
        queue.sort_by_key(|request| (Reverse((request.is_erasure_only, request.level())), request.id));
        Ok(queue)
    }

    /// `None` if the request must wait. `taken` has the targets of the requests before it, and gets its own.
    async fn decide(
        &mut self,
        (chain, view, overview): (&Chain, &View, &Overview<AccountId>),
        secret: &ServiceSecret,
        request: Request,
        taken: &mut BTreeSet<Target>,
    ) -> Result<Option<Decision>> {
        let (id, holder, now) = (request.id, request.terms.holder, overview.height);
        // An issue that the chain refused does not count against the rate.
        self.issued.as_mut().map(|issued| issued.remove(&id));
        if let Some(reason) = self.objection(view, &request, now).await? {
            let what = format!("Rejecting token {id} for {holder} ({reason})");
            return Ok(Some(Decision {
                what,
                call: Call::cdedit("reject_token", (id, reason)),
                locks: BTreeSet::new(),
            }));
        }
        let mut locks = BTreeSet::new();
        if !request.is_erasure_only {
            locks = locked_by(view, &request.terms.targets).await?;
            let is_free = taken.is_disjoint(&locks) && view.blocker(&request.terms.targets).await?.is_none();
            // A request that must wait keeps its place: nothing behind it takes its targets.
            taken.extend(&locks);
            if !is_free {
                return Ok(None);
            }
        }
        let what = format!("Issuing {} token {id} to {holder}", request.terms.kind);
        let lifetime =
            self.rules.lifetime.unwrap_or(Height::MAX).max(SHORTEST_TOKEN_LIFE).min(overview.periods.token);
        let expires_at = now.saturating_add(lifetime);
        let token = Token { chain: chain.id(), id, terms: request.terms, issued_at: now, expires_at };
        let call = Call::cdedit("issue_token", (&token, token.tk_gen(secret, &mut OsRng)));
        self.issued.as_mut().map(|issued| issued.insert(id, (holder, now)));
        Ok(Some(Decision { what, call, locks }))
    }

    async fn objection(&self, view: &View, request: &Request, now: Height) -> Result<Option<Rejection>> {
        let Terms { holder, edits, targets, pin, .. } = &request.terms;
        let credentials = request.member.as_ref().and_then(|member| member.credentials.as_ref());
        let accesses = view.access(targets).await?;
        let request_closed = match pin {
            Some(pin) => view.request(pin.request).await?.is_none(),
            None => false,
        };
        let allowed = accesses.len() == targets.count() as usize
            && credentials
                .is_some_and(|credentials| accesses.iter().flatten().all(|access| access.allows(credentials)));
        let over_rate = request.level().and_then(|level| self.rules.rates.get(&level)).is_some_and(|rate| {
            let recent = |(to, at): &&(AccountId, Height)| to == holder && at.saturating_add(rate.per) > now;
            self.issued.iter().flat_map(BTreeMap::values).filter(recent).count() >= rate.tokens as usize
        });
        let objections = [
            (self.rules.blocked.contains(holder), Rejection::Blocked),
            (accesses.contains(&None), Rejection::TargetRemoved),
            (request_closed, Rejection::RequestClosed),
            (!allowed, Rejection::PolicyNotSatisfied),
            (self.rules.max_edits.is_some_and(|most| targets.reach().max(*edits) > most), Rejection::TooManyEdits),
            (over_rate, Rejection::RateLimited),
        ];
        Ok(objections.into_iter().find_map(|(holds, reason)| holds.then_some(reason)))
    }

    /// Brings [`Self::issued`] up to date, so that a restart resets no rate.
    async fn recall_issues(&mut self, view: &View, overview: &Overview<AccountId>) -> Result<()> {
        let Some(window) = self.rules.rates.values().map(|rate| rate.per).max() else { return Ok(()) };
        let since = overview.height.saturating_sub(window);
        if let Some(issued) = &mut self.issued {
            issued.retain(|_, (_, at)| *at >= since);
            return Ok(());
        }
        let (mut issued, mut end) = (BTreeMap::new(), overview.tokens);
        while end > 0 {
            let start = end.saturating_sub(PAGE.into());
            let page = view.tokens(start, (end - start) as u32).await?;
            end = start;
            for (id, state) in page {
                if state.requested_at.saturating_add(overview.periods.answer) < since {
                    end = 0;
                } else if let Some((_, height)) = view.issue(&state).await? {
                    issued.insert(id, (state.terms.holder, height));
                }
            }
        }
        self.issued = Some(issued);
        Ok(())
    }
}

impl Worker for TokenService {
    const NAME: &'static str = "token service";

    async fn step(&mut self, chain: &Chain, heads: Heads) -> Result<()> {
        for (id, mut answer) in std::mem::take(&mut self.answering) {
            if !has_landed(&mut answer.pending, heads, &answer.what).await? {
                self.answering.insert(id, answer);
            }
        }
        let view = chain.at(heads.best.hash);
        let overview = view.overview().await?;
        let (secret, queue) = (self.secret(&overview)?, self.queue(&view).await?);
        if queue.is_empty() {
            return Ok(());
        }
        self.reload_rules();
        self.recall_issues(&view, &overview).await?;

        let mut taken: BTreeSet<_> = self.answering.values().flat_map(|answer| &answer.locks).copied().collect();
        let logged = std::mem::take(&mut self.troubled);
        for request in queue {
            let id = request.id;
            match self.decide((chain, &view, &overview), &secret, request, &mut taken).await {
                Ok(Some(Decision { what, call, locks })) => {
                    self.answering
                        .insert(id, Answer { what, pending: chain.send(&self.account, call).await?, locks });
                }
                Ok(None) => {}
                // A request that the node cannot read out must not keep the others waiting.
                Err(error @ Error::Node(NodeError::Rpc { .. })) => {
                    if self.troubled.insert(id) && !logged.contains(&id) {
                        log::warn!("Token {id} cannot be judged, and is passed over: {error}.");
                    }
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    fn disconnect(&mut self) {
        self.answering.clear();
        self.issued = None;
    }
}

/// The targets, and the records in any blocks among them.
async fn locked_by(view: &View, targets: &Targets) -> Result<BTreeSet<Target>> {
    let mut locks: BTreeSet<_> = targets.iter().collect();
    for target in locks.clone() {
        if let Target::Block(index) = target {
            locks.extend(view.leaves(index).await?.into_iter().map(|leaf| Target::Record(leaf.record)));
        }
    }
    Ok(locks)
}
