//! A token's issue, its use and its end.

use super::*;
use crate::audit::checks::{self, Change, EditUnderAudit};

pub(super) struct ReplayedToken<A> {
    pub token: Token<A>,
    /// The holder's level at its issue.
    level: Level,
    /// The entry of its issue, and that entry's height.
    pub issued: (EntryIndex, Height),
    /// The entry that spent or revoked it.
    pub ended: Option<EntryIndex>,
    is_revoked: bool,
    is_erasure_only: bool,
    /// Whether it is known to hold locks.
    pub locks: bool,
    used: u32,
    /// How many more verdicts its edits can draw.
    pub reportable: u32,
    /// Whether a verdict on it has raised its holder's level. `None` if the history does not show that.
    pub promoted: Option<bool>,
}

impl<A> ReplayedToken<A> {
    pub fn is_live_at(&self, height: Height) -> bool {
        self.ended.is_none() && height < self.token.expires_at
    }
}

impl<A: Encode + Clone + PartialEq> Replay<A> {
    pub(super) fn issue<C: Curve>(&mut self, issue: &Issue<A>, is_erasure_only: bool) -> Checked {
        let Token { id, ref terms, .. } = issue.token;
        let flaw = |check| ReplayError::Token { token: id, check };
        all_pass(checks::of_issue::<C, A>(self.chain, issue), flaw)?;
        require(!self.tokens.contains_key(&id), flaw(Check::Sequence))?;
        self.check_terms(id, terms)?;
        require(self.is_timely(&issue.token), flaw(Check::Expiry))?;

        // A token for an owner's request is erasure-only if and only if that request is for an erasure.
        let claims_erasure = terms.pin.map(|pin| pin.outcome == Outcome::Erase);
        if self.has_authority_log() {
            require(self.permissions.names_service_key(&issue.key), ReplayError::ServiceKey(id))?;
            require(self.permissions.level(&terms.holder) == Some(issue.level), flaw(Check::Level))?;
            let is_marked_rightly = claims_erasure.is_none_or(|erasure| erasure == is_erasure_only)
                && (!is_erasure_only || terms.edits == terms.targets.count());
            require(is_marked_rightly, ReplayError::ErasureToken(id))?;
        }
        let mut live = self.live_tokens_at(&terms.holder, Some(issue.level))?;
        live.push(id);
        self.within_limit("live tokens for one holder", live.len(), |limits| limits.open_tokens)?;
        self.tokens_by_holder.insert(terms.holder.encode(), live);

        let token = ReplayedToken {
            token: issue.token.clone(),
            level: issue.level,
            issued: (self.head.length, self.height()),
            ended: None,
            is_revoked: false,
            is_erasure_only,
            locks: false,
            used: 0,
            reportable: 0,
            promoted: Some(false),
        };
        self.tokens.insert(id, token);
        let is_known_to_lock = claims_erasure == Some(false) || (self.has_authority_log() && !is_erasure_only);
        if is_known_to_lock { self.lock(id) } else { Ok(()) }
    }

    fn check_terms(&self, id: TokenId, Terms { edits, targets, pin, .. }: &Terms<A>) -> Checked {
        let flaw = |check| ReplayError::Token { token: id, check };
        let size = targets.count().max(*edits) as usize;
        self.within_limit("edits or targets for a token", size, |limits| limits.token_edits)?;
        let (is_listed, is_counted) = match targets {
            Targets::Records(ids) => (ids.is_sorted_by(|a, b| a < b), *edits > 0),
            Targets::Blocks { first, count } => (first.checked_add((*count).into()).is_some(), edits == count),
            Targets::Rows(lots) => {
                self.within_limit("lots for a token", lots.len(), |limits| limits.batch_edits)?;
                let is_listed =
                    lots.is_sorted_by(|a, b| a.lot < b.lot) && lots.iter().all(|it| !it.positions.is_empty());
                (is_listed, *edits == targets.count())
            }
        };
        require(is_listed && targets.count() > 0, flaw(Check::Target))?;
        require(is_counted, flaw(Check::Count))?;
        targets.iter().try_for_each(|target| self.editable(target))?;
        targets.rows().iter().try_for_each(|rows| self.editable_lot(rows).map(drop))?;
        match (pin, targets.iter().next()) {
            (None, _) => Ok(()),
            (Some(pin), Some(Target::Record(record))) if size == 1 => self.check_claim(pin, record),
            (Some(_), _) => Err(flaw(Check::Outcome)),
        }
    }

    /// Whether the token was signed after its targets and its request existed, is issued before it expires, and
    /// lasts no longer than the chain allows.
    fn is_timely(&self, Token { terms, issued_at, expires_at, .. }: &Token<A>) -> bool {
        let made_at = |target| match target {
            Target::Record(id) => self.find_record(id).map(|record| record.made_at),
            Target::Block(index) => nth(&self.blocks, index).map(|block| block.sealed_at),
        };
        let claimed = terms.pin.and_then(|pin| Some(self.requests.get(&pin.request)?.made_at));
        let targets = terms.targets.iter().chain(terms.targets.rows().iter().map(|rows| Target::Record(rows.lot)));
        targets.filter_map(made_at).chain(claimed).all(|height| height <= *issued_at)
            && (*issued_at..*expires_at).contains(&self.height())
            && self.permissions.periods.is_none_or(|periods| expires_at - issued_at <= periods.token)
    }

    /// Revokes a token. It may have expired already, since the chain can be late in ending expired tokens.
    pub(super) fn revoke(&mut self, id: TokenId) -> Checked {
        let token =
            self.tokens.get_mut(&id).filter(|token| token.ended.is_none()).ok_or(ReplayError::TokenNotLive(id))?;
        (token.ended, token.is_revoked) = (Some(self.head.length), true);
        Ok(())
    }

    /// Checks an edit of `target`, now at version `current`, and counts it against its token.
    pub(super) fn authorize<C: Curve>(
        &mut self,
        target: Target,
        current: Version,
        warrant: &EditAuthorization<A>,
        change: Change<A>,
    ) -> Checked<Option<Pin>> {
        let flaw = |check| ReplayError::Version { target, version: warrant.version, check };
        require(current.checked_add(1) == Some(warrant.version), flaw(Check::Sequence))?;
        let edit = EditUnderAudit { warrant, change, height: self.height() };
        all_pass([edit.check_opening::<C>(self.chain, &self.params, self.chameleon(target))], flaw)?;
        let held = self.tokens.get_mut(&warrant.token).filter(|token| !token.is_revoked);
        let held = held.ok_or(ReplayError::TokenNotLive(warrant.token))?;
        held.used = held.used.saturating_add(1);
        all_pass(edit.check_terms(&held.token, held.used), flaw)?;
        held.ended = (held.used == held.token.terms.edits).then_some(self.head.length);
        let pin = held.token.terms.pin;
        self.edits += 1;
        let fits = self.access(target).is_some_and(|access| self.permissions.satisfies(&warrant.editor, access));
        require(fits || !self.has_authority_log(), ReplayError::Credentials(target))?;
        Ok(pin)
    }

    /// Records what an edit of `records` shows about its token: whether the token holds locks, and how many owners
    /// can report it. An erasure-only token must have erased what was requested or due.
    pub(super) fn record_token_use(
        &mut self,
        EditAuthorization { editor, token: id, .. }: &EditAuthorization<A>,
        records: &[RecordId],
        gives_content: bool,
        is_requested_erasure: bool,
    ) -> Checked {
        let owners = records.iter().filter_map(|id| self.find_record(*id)).map(|record| record.owner.clone());
        let reporters: BTreeSet<_> = owners.filter(|owner| owner != editor).map(|owner| owner.encode()).collect();
        let token = self.tokens.get_mut(id).ok_or(ReplayError::TokenNotLive(*id))?;
        if token.is_erasure_only {
            return require(is_requested_erasure, ReplayError::ErasureOnly(*id));
        }
        token.reportable = token.reportable.saturating_add(reporters.len() as u32);
        if gives_content && !token.locks { self.lock(*id) } else { Ok(()) }
    }

    pub(super) fn is_erasure_only(&self, token: TokenId) -> bool {
        self.tokens.get(&token).is_some_and(|token| token.is_erasure_only)
    }

    pub(super) fn live_tokens(&self, holder: &A) -> Vec<TokenId> {
        let held = self.tokens_by_holder.get(&holder.encode()).into_iter().flatten().copied();
        held.filter(|id| self.tokens.get(id).is_some_and(|token| token.is_live_at(self.height()))).collect()
    }

    /// The live tokens of a holder who is known to be at `level`. It fails if one was issued at a higher level,
    /// since the demotion would have revoked it.
    pub(super) fn live_tokens_at(&self, holder: &A, level: Option<Level>) -> Checked<Vec<TokenId>> {
        let live = self.live_tokens(holder);
        match live.iter().find(|id| self.tokens.get(id).is_some_and(|token| Some(token.level) > level)) {
            Some(stale) => Err(ReplayError::TokenOutlives(*stale)),
            None => Ok(live),
        }
    }

    /// Expects the revocation of each of the holder's live tokens, because their level or credentials have changed.
    pub(super) fn expect_revocations(&mut self, holder: &A) {
        self.expected.extend(self.live_tokens(holder).into_iter().map(ExpectedEntry::Revocation));
    }
}
