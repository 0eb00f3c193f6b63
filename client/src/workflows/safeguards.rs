//! Refuses what is most likely a slip, and cannot be undone. The chain would take each of these.

use super::Client;
use crate::{AccountId, Error, Result, SafeguardError, dates::Date, text::describe_access};
use cdedit_primitives::{
    ledger::*,
    policy::{Access, Policy},
};

/// The safeguards that a user has set aside.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// Store immutable records although the chain has no block policy, so that nothing can ever remove them.
    pub forever: bool,
    /// Store content without knowing that the right members can edit and read it.
    pub unchecked: bool,
    /// Set a retention time that has come already.
    pub due_now: bool,
    /// Give content to a record that was erased.
    pub refill: bool,
}

impl Overrides {
    pub(crate) fn check_removable(self, overview: &Overview<AccountId>) -> Result<()> {
        (self.forever || overview.block_policy.is_some())
            .then_some(())
            .ok_or(Error::Safeguard(SafeguardError::NeverErasable))
    }

    pub(super) fn check_not_due(self, until: Option<Moment>) -> Result<()> {
        let passed = until.filter(|until| !self.due_now && *until <= Date::now().moment());
        passed.map_or(Ok(()), |until| Err(SafeguardError::DueAtOnce(until).into()))
    }

    pub(super) fn check_not_erased(self, id: RecordId, record: &Record<AccountId>) -> Result<()> {
        (self.refill || record.state != RecordState::Erased)
            .then_some(())
            .ok_or(Error::Safeguard(SafeguardError::WouldRefill(id)))
    }
}

impl Client {
    /// The same client, without some of its safeguards.
    pub fn overriding(self, overrides: Overrides) -> Self {
        Self { overrides, ..self }
    }

    /// Refuses a policy that no modifier satisfies, and readers that no member does: neither can be changed later.
    /// On a development chain the keys often come after the records.
    pub(crate) async fn check_somebody_fits(
        &self,
        overview: &Overview<AccountId>,
        mut editors: Vec<&Access>,
        mut readers: Vec<&Policy>,
    ) -> Result<()> {
        if self.overrides.unchecked || overview.development || (editors.is_empty() && readers.is_empty()) {
            return Ok(());
        }
        let view = self.chain.latest().await?;
        let mut readings = if readers.is_empty() { Default::default() } else { view.all_readings().await? };
        let mut after = None;
        while !(editors.is_empty() && readers.is_empty()) {
            let members = view.members(after, crate::chain::PAGE).await?;
            let Some(last) = members.last() else { break };
            after = Some(last.account);
            for Member { account, roles, credentials, .. } in members {
                let (key, reading) = (credentials.as_ref(), readings.remove(&account).unwrap_or_default());
                editors.retain(|access| !key.is_some_and(|key| roles.modifier.is_some() && access.allows(key)));
                readers.retain(|policy| !reading.satisfies(key, policy));
            }
        }
        match (editors.first(), readers.first()) {
            (Some(Access { policy, identity }), _) => {
                Err(SafeguardError::NoEditor(describe_access(policy, identity.as_ref())).into())
            }
            (_, Some(readers)) => Err(SafeguardError::NoReader(readers.to_string()).into()),
            (None, None) => Ok(()),
        }
    }

    /// Refuses to replace the content of a private record before this account has been given its key for the newest
    /// epoch. Its readers then most likely have none either, and could read neither the old content nor the new.
    pub(super) fn check_has_newest_key(&self, overview: &Overview<AccountId>) -> Result<()> {
        let epoch = overview.epochs.saturating_sub(1);
        if epoch == 0 || self.overrides.unchecked {
            return Ok(());
        }
        let epochs = self.keystore.epochs(self.chain.id(), &self.id())?;
        let has_it = epochs.is_empty() || epochs.contains(&epoch);
        has_it.then_some(()).ok_or(Error::Safeguard(SafeguardError::KeysOutdated { account: self.id(), epoch }))
    }
}
