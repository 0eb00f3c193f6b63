//! Recovering trapdoors with the account's attribute keys.

use super::{Client, compute};
use crate::{Error, Result, text::describe_access};
use cdedit_primitives::{
    keyring::Keyring,
    ledger::*,
    pch::{self, Trapdoor},
    policy::Credentials,
};
use futures::{StreamExt, stream};
use std::{collections::BTreeMap, sync::Arc};
use tokio::sync::OnceCell;

/// How many targets are unlocked at once.
const UNLOCKS: usize = 4;

pub(super) type Trapdoors = BTreeMap<Target, Trapdoor>;

struct Keys {
    current: Keyring,
    /// Read only for an epoch that `current` lacks, as it does once the CA has lost that epoch's secret.
    archived: OnceCell<Vec<Keyring>>,
}

impl Client {
    /// The trapdoor of a record or block, from this account's key in the home.
    pub async fn unlock(&self, target: Target) -> Result<Trapdoor> {
        self.unlock_with(self.keys()?, target).await
    }

    pub(super) async fn unlock_all(&self, targets: Vec<Target>) -> Result<Trapdoors> {
        self.unlock_each(targets).await?.into_iter().map(|(target, trapdoor)| Ok((target, trapdoor?))).collect()
    }

    pub(super) async fn unlock_each(&self, targets: Vec<Target>) -> Result<Vec<(Target, Result<Trapdoor>)>> {
        let keys = self.keys()?;
        let unlock = |target| {
            let keys = keys.clone();
            async move { (target, self.unlock_with(keys, target).await) }
        };
        Ok(stream::iter(targets).map(unlock).buffered(UNLOCKS).collect().await)
    }

    fn keys(&self) -> Result<Arc<Keys>> {
        Ok(Arc::new(Keys { current: self.home.keyring(self.chain.id(), &self.id())?, archived: OnceCell::new() }))
    }

    async fn unlock_with(&self, keys: Arc<Keys>, target: Target) -> Result<Trapdoor> {
        let view = self.chain.best().await?;
        let chameleon = match target {
            Target::Record(id) => match view.record(id).await? {
                Record { state: RecordState::Removed, .. } => return Err(Error::Removed(id)),
                record => record.hash,
            },
            Target::Block(index) => view.block(index).await?.chameleon,
        };
        let (chameleon, capsule) = chameleon.zip(view.capsule(target).await?).ok_or(Error::Immutable(target))?;
        let (epoch, params) = (chameleon.epoch, view.params(chameleon.epoch).await?.ok_or(Error::NoEpoch)?);
        if keys.current.key(epoch).is_none() {
            keys.archived.get_or_init(|| async { self.home.archived_keyrings(self.chain.id(), &self.id()) }).await;
        }
        compute(move || {
            let mut keyrings = [&keys.current].into_iter().chain(keys.archived.get().into_iter().flatten());
            let key =
                keyrings.find_map(|keyring| keyring.key(epoch)).ok_or(Error::NoKeyForEpoch { target, epoch })?;
            if !capsule.access.allows(key.credentials()) {
                let Credentials { attributes, identity } = key.credentials();
                let has = describe_access(attributes, identity.as_ref());
                let needs = describe_access(&capsule.access.policy, capsule.access.identity.as_ref());
                return Err(Error::NotSatisfied { target, has, needs });
            }
            Ok(pch::unlock(&params, key, &chameleon, &capsule)?)
        })
        .await
    }
}
