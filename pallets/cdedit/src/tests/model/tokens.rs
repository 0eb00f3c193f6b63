//! The model's rules for tokens.

use super::*;
use TokenStatus::*;

impl ModelToken {
    pub fn is_open(&self) -> bool {
        matches!(self.status, Waiting | Live)
    }
}

impl Model {
    pub fn request_token(
        &mut self,
        holder: u64,
        targets: Targets,
        edits: u32,
        claim: Option<RequestId>,
        is_erasure_only: bool,
    ) -> Predicted {
        let (is_single, of_blocks) =
            (targets.count() == 1 && edits == 1, matches!(targets, Targets::Blocks { .. }));
        check(targets.count() > 0, MalformedTargets)?;
        let of_rows = !targets.rows().is_empty();
        check(if of_blocks || of_rows { edits == targets.count() } else { edits > 0 }, WrongEditCount)?;
        let kind = Level::ALL[2 * usize::from(of_blocks) + usize::from(!is_single || of_rows)];
        check(kind <= self.level(holder).ok_or(Error::<Test>::NotModifier)?, LevelTooLow)?;
        targets.iter().try_for_each(|target| self.editable(target))?;
        targets.rows().iter().try_for_each(|rows| self.lot_with(rows).map(drop))?;
        check(!targets.iter().any(|it| matches!(it, Target::Record(id) if self.is_held(id))), RecordOnHold)?;
        let open = self.tokens.iter().filter(|grant| grant.holder == holder && grant.is_open());
        check(open.count() < Limits::STANDARD.open_tokens as usize, TooManyOpenTokens)?;
        let price = if of_blocks { PRICES.block_edit } else { PRICES.record_edit };
        let (held, deadline) =
            (price * Balance::from(edits.max(targets.count())), Some(self.height + self.periods.answer));
        let (status, used, promoted) = (Waiting, 0, false);
        self.tokens.push(ModelToken {
            holder,
            targets,
            edits,
            claim,
            is_erasure_only,
            status,
            deadline,
            used,
            held,
            promoted,
        });
        Ok(())
    }

    pub fn issue(&mut self, who: u64, token: &Token<u64>, is_genuine: bool) -> Predicted {
        check(who == SERVICE, NotTokenService)?;
        check(is_genuine, InvalidTokenSignature)?;
        let grant = self.waiting(token.id)?;
        check((1..=self.periods.token).contains(&(token.expires_at - self.height)), InvalidLifetime)?;
        grant.targets.iter().try_for_each(|target| self.editable(target))?;
        grant.claim.iter().try_for_each(|request| self.open_request(*request).map(drop))?;
        check(
            grant.is_erasure_only || !self.tokens.iter().any(|other| self.excludes(other, &grant.targets)),
            TargetLocked,
        )?;
        let grant = &mut self.tokens[token.id as usize];
        (grant.status, grant.deadline) = (Live, Some(token.expires_at));
        Ok(())
    }

    fn excludes(&self, holder: &ModelToken, targets: &Targets) -> bool {
        let is_within = |inner, outer| match (inner, outer) {
            (Target::Record(id), Target::Block(index)) => self.records[id as usize].block == Some(index),
            _ => inner == outer,
        };
        let meets = |held| targets.iter().any(|wanted| is_within(held, wanted) || is_within(wanted, held));
        holder.status == Live && !holder.is_erasure_only && holder.targets.iter().any(meets)
    }

    pub fn reject(&mut self, who: u64, id: TokenId, reason: Rejection) -> Predicted {
        check(who == SERVICE, NotTokenService)?;
        self.waiting(id)?;
        self.end(id, Rejected(reason));
        Ok(())
    }

    pub fn revoke_as(&mut self, who: u64, id: TokenId) -> Predicted {
        let grant = item(&self.tokens, id, UnknownToken)?;
        check([CA, SERVICE, grant.holder].contains(&who), NotTokenHolder)?;
        check(grant.is_open(), TokenNotOpen)?;
        self.revoke_where(|other, _| other == id);
        Ok(())
    }

    pub fn revoke_all(&mut self, holder: u64) {
        self.revoke_where(|_, grant| grant.holder == holder);
    }

    pub fn revoke_where(&mut self, is_meant: impl Fn(TokenId, &ModelToken) -> bool) {
        for id in 0..self.tokens.len() as u64 {
            let grant = &self.tokens[id as usize];
            if grant.is_open() && is_meant(id, grant) {
                self.end(id, if grant.status == Live { Revoked } else { Cancelled });
            }
        }
    }

    /// The token, if `editor` may make so many edits under it.
    pub fn usable(&self, id: TokenId, editor: u64, edits: u32) -> Predicted<ModelToken> {
        let grant = item(&self.tokens, id, UnknownToken)?;
        check(grant.holder == editor, NotTokenHolder)?;
        for (status, error) in [(Expired, TokenExpired), (Spent, TokenSpent), (Revoked, TokenRevoked)] {
            check(grant.status != status, error)?;
        }
        check(grant.status == Live, TokenNotIssued)?;
        check(grant.used + edits <= grant.edits, TooFewEditsLeft)?;
        Ok(grant.clone())
    }

    /// Counts one edit.
    pub fn spend(&mut self, token: TokenId) -> EditRef {
        let grant = &mut self.tokens[token as usize];
        grant.used += 1;
        let made_by = EditRef { token, nth: grant.used };
        if grant.used == grant.edits {
            self.end(token, Spent);
        }
        made_by
    }

    pub fn pass_token_deadlines(&mut self) {
        for id in 0..self.tokens.len() {
            match self.tokens[id].status {
                _ if self.tokens[id].deadline != Some(self.height) => {}
                Waiting => self.end(id as u64, Unanswered),
                Live => self.end(id as u64, Expired),
                _ => self.tokens[id].deadline = None,
            }
        }
        self.refund();
    }

    /// Frees each deposit that no deadline and no report holds back.
    pub fn refund(&mut self) {
        for (id, grant) in
            (0..).zip(&mut self.tokens).filter(|(_, grant)| grant.deadline.is_none() && grant.held > 0)
        {
            if !self.reports.iter().any(|report| report.made_by.token == id && report.status == ReportStatus::Open)
            {
                grant.held = 0;
            }
        }
    }

    fn end(&mut self, id: TokenId, status: TokenStatus) {
        let grant = &mut self.tokens[id as usize];
        let can_be_challenged = grant.status == Live && !grant.is_erasure_only;
        (grant.status, grant.deadline) =
            (status, can_be_challenged.then_some(self.height + self.periods.challenge));
        self.refund();
    }

    fn waiting(&self, id: TokenId) -> Predicted<&ModelToken> {
        let grant = item(&self.tokens, id, UnknownToken)?;
        check(grant.status == Waiting, TokenNotWaiting).map(|()| grant)
    }
}
