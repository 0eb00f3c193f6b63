//! The model's rules for roles, settings, reports and verdicts.

use super::*;

impl Model {
    pub fn roles_of(&self, who: u64) -> Roles {
        self.roles.get(&who).copied().unwrap_or_default()
    }

    pub fn level(&self, who: u64) -> Option<Level> {
        self.roles_of(who).modifier.map(|rank| rank.level)
    }

    pub fn register(&mut self, who: u64, roles: Roles) -> Predicted {
        check(roles.modifier.is_none_or(|rank| rank.level <= rank.ceiling), LevelAboveCeiling)?;
        let before = self.level(who);
        self.roles.insert(who, roles);
        if self.level(who) < before {
            self.revoke_all(who);
        }
        if roles == Roles::default() {
            self.end_reading(who);
        } else if before.is_none() && roles.modifier.is_some() {
            self.barred.remove(&who);
        }
        Ok(())
    }

    pub fn set_credentials(&mut self, who: u64, credentials: Credentials) -> Predicted {
        check(self.roles.contains_key(&who), NotMember)?;
        self.barred.remove(&who);
        if self.credentials.insert(who, credentials.clone()) != Some(credentials) {
            self.revoke_all(who);
        }
        Ok(())
    }

    pub fn set_periods(&mut self, periods: Periods) -> Predicted {
        let Periods { answer, token, challenge, request, verdict } = periods;
        check(answer.min(token).min(challenge).min(request).min(verdict) > 0, ZeroPeriod)?;
        self.periods = periods;
        Ok(())
    }

    pub fn report(&mut self, reporter: u64, record: RecordId, version: Version) -> Predicted {
        let row = item(&self.records, record, UnknownRecord)?;
        check(row.owner == reporter, NotRecordOwner)?;
        let made_by = item(&row.versions, version.into(), NotAnEdit)?.ok_or(Error::<Test>::NotAnEdit)?;
        let grant = &self.tokens[made_by.token as usize];
        check(grant.holder != reporter, OwnEdit)?;
        check(!grant.is_erasure_only, EditWasRequested)?;
        check(
            !self.reports.iter().any(|earlier| (earlier.reporter, earlier.made_by) == (reporter, made_by)),
            AlreadyReported,
        )?;
        check(grant.deadline.is_some(), ChallengeOver)?;
        let deadline = self.height + self.periods.verdict;
        self.reports.push(ModelReport { reporter, made_by, deadline, status: ReportStatus::Open });
        Ok(())
    }

    pub fn resolve(&mut self, id: ReportId, verdict: Verdict) -> Predicted {
        let ModelReport { reporter, made_by, status, .. } = *item(&self.reports, id, UnknownReport)?;
        check(status == ReportStatus::Open, ReportClosed)?;
        self.reports[id as usize].status = ReportStatus::Resolved(verdict);
        let editor = self.tokens[made_by.token as usize].holder;
        let (mut roles, grant) = (self.roles_of(editor), &mut self.tokens[made_by.token as usize]);
        let moved = |rank: Rank, by: isize| {
            let level = *Level::ALL.get((rank.level as usize).checked_add_signed(by)?)?;
            (level <= rank.ceiling).then_some(Rank { level, ..rank })
        };
        let payments = if verdict == Verdict::Cleared {
            if let Some(raised) = roles.modifier.and_then(|rank| moved(rank, 1)).filter(|_| !grant.promoted) {
                (roles.modifier, grant.promoted) = (Some(raised), true);
            }
            [(reporter, -(PRICES.report as i128)), (SINK, PRICES.report as i128), (editor, 0)]
        } else {
            roles.modifier = roles.modifier.and_then(|rank| moved(rank, -1)).filter(|_| verdict == Verdict::Guilty);
            let deposit = std::mem::take(&mut grant.held) as i128;
            [(reporter, deposit * 3 / 10), (SINK, deposit * 7 / 10), (editor, -deposit)]
        };
        for (who, amount) in payments {
            *self.gains.entry(who).or_default() += amount;
        }
        self.refund();
        if verdict == Verdict::Expel || (self.level(editor).is_some() && roles.modifier.is_none()) {
            self.end_reading(editor);
        }
        if roles == self.roles_of(editor) { Ok(()) } else { self.register(editor, roles) }
    }

    pub fn time_out_reports(&mut self) {
        for report in &mut self.reports {
            if report.status == ReportStatus::Open && report.deadline == self.height {
                report.status = ReportStatus::TimedOut;
            }
        }
        self.refund();
    }
}
