//! What forgetting would do, for an officer who has yet to agree to it.

use super::choices::{self, Leftover, LeftoverAction, ProposalAction};
use crate::{
    Client, Match, Result,
    workflows::erasure::{Requirement, Triage, survey},
};
use cdedit_primitives::ledger::*;
use serde::Serialize;
use std::{collections::BTreeMap, sync::Arc};

/// What [`Client::forget`] would do about one record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Plan {
    /// It is erased.
    Erase,
    /// Only its proposed correction is.
    Drop,
    /// Its erasure is requested from a modifier.
    Request,
    /// The same, and the request waits for the release of a hold.
    RequestHeld,
    /// It is left, since it is on hold.
    Held,
    /// It is left, since it has changed after the search.
    Changed,
    /// It is left, since only another's proposed correction matches.
    Proposed,
    /// It is left, since the account's level or key does not fit.
    Unfit,
}

impl Client {
    /// What [`Self::forget`] would do about each record, but for locks and the token service's answer.
    pub async fn preview_forgetting(&self, matches: &[Match]) -> Result<BTreeMap<RecordId, Plan>> {
        let view = self.chain.latest().await?;
        let ((mut records, proposals), mut plans) = (choices::split(matches), BTreeMap::new());
        for (_, record, disposal) in self.disposals(&view, proposals).await? {
            match disposal? {
                ProposalAction::EraseRecord => drop(records.insert(record)),
                ProposalAction::Held => drop(plans.insert(record, Plan::Held)),
                ProposalAction::Leave => drop(plans.insert(record, Plan::Proposed)),
                ProposalAction::Gone | ProposalAction::EndRequest(_) => drop(plans.insert(record, Plan::Drop)),
            }
        }
        let seen = BTreeMap::from_iter(matches.iter().map(|found| (found.record, found.version)));
        let (member, requirements) = (view.member(&self.id()).await?, view.erasure_requirements(&records).await?);
        let unsealed = Requirement {
            level: Level::OneBlock,
            access: view.overview().await?.block_policy.map(|policy| Arc::new(policy.into())),
        };
        let keyring = self.keystore.keyring(self.chain.id(), &self.id()).ok();
        // The key must open the record, and the token service goes by what the CA has recorded.
        let fits = |record| {
            let (member, needed) = (member.as_ref()?, requirements.get(&record).unwrap_or(&unsealed));
            let (level, both) =
                (member.roles.modifier?.level, [keyring.as_ref()?.credentials()?, member.credentials.as_ref()?]);
            Some(both.into_iter().all(|credentials| needed.is_met_by(level, credentials)))
        };
        for (record, now) in survey(&view, &records, None).await? {
            let (is_own, has_changed) = (now.owner == self.id(), now.version != seen[&record]);
            let unerased =
                |left, requested| match (Leftover { is_own, has_changed, is_requested: false }).recourse() {
                    LeftoverAction::Leave => left,
                    LeftoverAction::Changed => Plan::Changed,
                    LeftoverAction::Request | LeftoverAction::Requested => requested,
                };
            let plan = match now.triage(seen[&record], false) {
                Triage::Open if fits(record) != Some(true) => unerased(Plan::Unfit, Plan::Request),
                Triage::Held => unerased(Plan::Held, Plan::RequestHeld),
                Triage::Changed => Plan::Changed,
                Triage::Open | Triage::Gone | Triage::PassedOver => Plan::Erase,
            };
            plans.insert(record, plan);
        }
        Ok(plans)
    }
}
