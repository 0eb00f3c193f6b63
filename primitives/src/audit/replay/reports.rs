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
        let is_governed = self.is_governed();
        let token = self.tokens.get_mut(&id).ok_or(Flaw::TokenNotLive(id))?;
        token.reportable = token.reportable.checked_sub(1).ok_or(Flaw::Report(report))?;
        require(self.resolved.insert(report), Flaw::Report(report))?;

        let editor = token.token.terms.holder.clone();
        let rank = self.powers.roles(&editor).modifier;
        let before = rank.map(|rank| rank.level);
        let is_possible = match verdict {
            Verdict::Expel => level.is_none(),
            Verdict::Guilty if is_governed => level == before.and_then(Level::below),
            Verdict::Guilty => level.is_none_or(|level| level.above().is_some()),
            Verdict::Cleared if is_governed => {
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
        require(is_possible, Flaw::Verdict(report))?;
        self.powers.set_level(&editor, level);
        if verdict == Verdict::Cleared {
            return self.live_tokens_at(&editor, level).map(drop);
        }
        self.expect_revocations(&editor);
        Ok(())
    }
}
