//! Verdicts, and what they do to an editor.

use super::*;

impl<A: Encode + Clone + PartialEq> Replay<A> {
    pub(super) fn resolve(
        &mut self,
        report: ReportId,
        id: TokenId,
        verdict: Verdict,
        level: Option<Level>,
    ) -> Checked {
        let has_authority_log = self.has_authority_log();
        let token = self.tokens.get_mut(&id).ok_or(ReplayError::TokenNotLive(id))?;
        token.reportable = token.reportable.checked_sub(1).ok_or(ReplayError::Report(report))?;
        require(self.resolved.insert(report), ReplayError::Report(report))?;

        let editor = token.token.terms.holder.clone();
        let rank = self.permissions.roles(&editor).modifier;
        let before = rank.map(|rank| rank.level);
        let is_possible = match verdict {
            Verdict::Expel => level.is_none(),
            Verdict::Guilty if has_authority_log => level == before.and_then(Level::below),
            Verdict::Guilty => level.is_none_or(|level| level.above().is_some()),
            Verdict::Cleared if has_authority_log => {
                let raised = rank.and_then(|rank| rank.level.above().filter(|level| *level <= rank.ceiling));
                let (may_rise, may_stay) = (token.promoted != Some(true), token.promoted != Some(false));
                let rises = raised.is_some() && level == raised;
                token.promoted = if rises { Some(true) } else { token.promoted };
                if rises { may_rise } else { level == before && (raised.is_none() || may_stay) }
            }
            Verdict::Cleared => {
                token.promoted = None;
                true
            }
        };
        require(is_possible, ReplayError::Verdict(report))?;
        self.permissions.set_level(&editor, level);
        if verdict == Verdict::Cleared {
            return self.live_tokens_at(&editor, level).map(drop);
        }
        self.expect_revocations(&editor);
        Ok(())
    }
}
