//! Replays the entries of the authority log.

use super::*;
use cdedit_crypto::policy::PolicyLimits;
use codec::Decode;

impl<A: Encode + Decode + Clone + PartialEq> Replay<A> {
    /// Checks the authority log's next entry and applies it. Its place is before the entry of the history
    /// that it names. After an error the replay is of no further use.
    pub fn apply_authority<C: Curve>(&mut self, entry: &AuthorityEntry) -> Result<(), ReplayError> {
        let fact = entry.fact::<A>().ok_or(ReplayError::UnknownFact)?;
        require(entry.history == self.head.length, ReplayError::OutOfPlace)?;
        self.advance_clock(entry.height, entry.time)?;
        require(self.is_valid_setting::<C>(&fact), ReplayError::InvalidSetting)?;
        match &fact {
            Fact::Rules(edition) => {
                require(*edition <= EDITION, ReplayError::UnknownFact)?;
                if !self.has_revised_rules() && *edition >= REVISED_RULES {
                    self.number_holds();
                }
                self.edition = *edition;
            }
            Fact::Runtime { limits, .. } => {
                self.governed_since.get_or_insert(entry.history);
                if !self.limits.contains(limits) {
                    self.limits.push(*limits);
                }
            }
            Fact::RequestMade { .. }
            | Fact::RequestClosed { .. }
            | Fact::ErasureToken(_)
            | Fact::Readers { .. }
            | Fact::Retention { .. }
            | Fact::Hold(_)
            | Fact::Release(_)
            | Fact::HoldPlaced { .. }
            | Fact::HoldReleased { .. }
                if !self.has_authority_log() =>
            {
                return Err(ReplayError::LogNotStarted);
            }
            Fact::RequestMade { request, record } => {
                self.require_call_complete()?;
                match self.is_mutable(*record) {
                    true => self.defer_request(*request, *record)?,
                    false => self.request_removal(*request, *record)?,
                }
            }
            Fact::RequestClosed { request, record, closure } if self.is_mutable(*record) => {
                self.close_deferred(*request, *record, *closure)?
            }
            Fact::RequestClosed { request, record, closure } => {
                let matched = self
                    .take_expected(|expected| matches!(expected, ExpectedEntry::Closure(id, _) if id == *request));
                require(
                    self.close_request(*request, *closure, None, matched)? == *record,
                    ReplayError::Request(*request),
                )?;
            }
            Fact::Retention { record, until } => self.retain(*record, *until)?,
            Fact::Hold(record) => self.hold(None, *record)?,
            Fact::Release(record) => self.release(None, *record)?,
            Fact::HoldPlaced { hold, record } => self.hold(Some(*hold), *record)?,
            Fact::HoldReleased { hold, record } => self.release(Some(*hold), *record)?,
            Fact::ErasureToken(token) => {
                self.require_call_complete()?;
                self.expected.push(ExpectedEntry::Issue(*token));
            }
            Fact::Readers { record, readers } => self.announce_readers(*record, readers)?,
            Fact::NodeJoined(node, name) => self.node_joined(*node, name)?,
            Fact::NodeLeft(node) => self.node_left(*node)?,
            Fact::NodeWiped(node, wipe) => self.node_wiped(*node, wipe)?,
            Fact::NodeLost(node) => self.node_lost(*node)?,
            Fact::Roles(who, roles) => {
                let level = roles.modifier.map(|rank| rank.level);
                if !self.has_authority_log() {
                    self.live_tokens_at(who, level)?;
                } else if level < self.permissions.level(who) {
                    self.expect_revocations(who);
                }
            }
            Fact::Credentials(who, _) if self.has_authority_log() => self.expect_revocations(who),
            _ => {}
        }
        self.permissions.apply(fact);
        self.authority.push(entry);
        Ok(())
    }

    /// Whether the chain would have accepted the values that this fact sets.
    fn is_valid_setting<C: Curve>(&self, fact: &Fact<A>) -> bool {
        let capacity = &PolicyLimits::CAPACITY;
        match fact {
            Fact::Rules(edition) => *edition >= self.edition,
            Fact::Runtime { limits, .. } => limits.fit_the_formats(),
            Fact::Roles(_, roles) => roles.modifier.is_none_or(|rank| rank.level <= rank.ceiling),
            Fact::Credentials(who, credentials) => {
                self.permissions.is_member(who) && credentials.check(capacity).is_ok()
            }
            Fact::Reading(who, reading) => {
                self.permissions.is_member(who) && reading.read_only.iter().all(|held| held.check(capacity).is_ok())
            }
            Fact::Service(service) => service.key.check::<C>().is_ok(),
            Fact::BlockPolicy(Some(policy)) => {
                self.params.last().is_some_and(|params| policy.check(capacity, params.max_repeats).is_ok())
            }
            Fact::Periods(periods) => periods.are_positive(),
            _ => true,
        }
    }
}

impl<A: Encode + Clone + PartialEq> Replay<A> {
    pub(super) fn require_role(&self, who: &A, role: &'static str, has: fn(Roles) -> bool) -> Checked {
        require(!self.has_authority_log() || has(self.permissions.roles(who)), ReplayError::Role(role))
    }
}
