//! Refuses what is most likely a slip, and cannot be undone. The chain would take each of these.

use super::Client;
use crate::{
    AccountId, Error, Result,
    chain::{PAGE, View},
    dates::Date,
    text::describe_access,
};
use cdedit_primitives::{
    ledger::*,
    policy::{Access, Policy},
};
use futures::{StreamExt, TryStreamExt, stream};

/// How many members are asked about at once.
const READS: usize = 8;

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
    pub(super) fn check_removable(self, overview: &Overview<AccountId>) -> Result<()> {
        (self.forever || overview.block_policy.is_some()).then_some(()).ok_or(Error::NeverErasable)
    }

    pub(super) fn check_not_due(self, until: Option<Moment>) -> Result<()> {
        let passed = until.filter(|until| !self.due_now && *until <= Date::now().moment());
        passed.map_or(Ok(()), |until| Err(Error::DueAtOnce(until)))
    }

    pub(super) fn check_not_erased(self, id: RecordId, record: &Record<AccountId>) -> Result<()> {
        (self.refill || record.state != RecordState::Erased).then_some(()).ok_or(Error::WouldRefill(id))
    }
}

impl Client {
    /// The same client, without some of its safeguards.
    pub fn overriding(self, overrides: Overrides) -> Self {
        Self { overrides, ..self }
    }

    /// Refuses a policy that no modifier satisfies, and readers that no member does: neither can be changed later.
    /// On a development chain the keys often come after the records.
    pub(super) async fn check_somebody_fits<'a>(
        &self,
        editors: impl IntoIterator<Item = &'a Access>,
        readers: impl IntoIterator<Item = &'a Policy>,
    ) -> Result<()> {
        let view = self.chain.best().await?;
        let (mut editors, mut readers) = (Vec::from_iter(editors), Vec::from_iter(readers));
        if self.overrides.unchecked || view.overview().await?.development {
            return Ok(());
        }
        let mut after = None;
        while !(editors.is_empty() && readers.is_empty()) {
            let members = view.members(after, PAGE).await?;
            let Some(last) = members.last() else { break };
            after = Some(last.account);
            // A modifier's key is never barred from reading.
            for key in members.iter().filter(|it| it.roles.modifier.is_some()).flat_map(|it| &it.credentials) {
                editors.retain(|access| !access.allows(key));
                readers.retain(|policy| !policy.is_satisfied_by(&key.attributes));
            }
            drop_satisfied(&view, &members, &mut readers).await?;
        }
        match (editors.first(), readers.first()) {
            (Some(Access { policy, identity }), _) => {
                Err(Error::NoEditor(describe_access(policy, identity.as_ref())))
            }
            (_, Some(readers)) => Err(Error::NoReader(readers.to_string())),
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
        let keys = self.home.key_files(self.chain.id(), &self.id())?;
        let has_it = keys.is_empty() || keys.iter().any(|file| file.epochs().contains(&epoch));
        has_it.then_some(()).ok_or(Error::KeysOutdated { account: self.id(), epoch })
    }
}

/// Leaves those of the `readers` that none of these members satisfies.
async fn drop_satisfied(view: &View, members: &[Member<AccountId>], readers: &mut Vec<&Policy>) -> Result<()> {
    let reads = Vec::from_iter(members.iter().map(|member| view.reading(&member.account)));
    let mut readings = stream::iter(reads).buffered(READS);
    for member in members {
        if readers.is_empty() {
            break;
        }
        let reading = readings.try_next().await?.unwrap_or_default();
        readers.retain(|policy| !reading.satisfies(member.credentials.as_ref(), policy));
    }
    Ok(())
}
