//! Recovering trapdoors with the account's attribute keys.

use super::Client;
use crate::{
    ContentError, EditError, Error, KeyError, Result, RuleError,
    chain::{PAGE, Step, View},
    task::{compute_each, lock},
    text::describe_access,
};
use cdedit_primitives::{
    keyring::Keyring,
    ledger::*,
    pch::{self, Capsule, ChameleonHash, PublicParams, Trapdoor},
    policy::Credentials,
};
use std::{
    collections::{BTreeMap, btree_map::Entry},
    sync::{Arc, Mutex, OnceLock},
};

pub(super) type Trapdoors = BTreeMap<Target, Trapdoor>;

/// An account's keys, read once for a piece of work.
pub(super) struct Keys {
    current: Keyring,
    /// Read only for an epoch that `current` lacks, as it does once the CA has lost that epoch's secret.
    archived: OnceLock<Vec<Keyring>>,
}

/// All that the chain has to give for one trapdoor.
struct Locked {
    chameleon: ChameleonHash,
    capsule: Capsule,
    params: Arc<PublicParams>,
}

impl Client {
    /// The trapdoor of a record or block, from this account's key.
    pub async fn unlock(&self, target: Target) -> Result<Trapdoor> {
        self.unlock_all(vec![target]).await?.remove(&target).ok_or(Error::Edit(EditError::Immutable(target)))
    }

    pub(super) async fn unlock_all(&self, targets: Vec<Target>) -> Result<Trapdoors> {
        let kept = self.trapdoors.clone().unwrap_or_default();
        let lacking = Vec::from_iter(targets.iter().copied().filter(|target| !lock(&kept).contains_key(target)));
        let unlocked =
            if lacking.is_empty() { Vec::new() } else { self.unlock_each(&self.keys()?, &lacking).await? };
        let mut kept = lock(&kept);
        for (target, trapdoor) in lacking.into_iter().zip(unlocked) {
            kept.insert(target, trapdoor?);
        }
        // They may have been wiped meanwhile.
        targets.into_iter().map(|target| Ok((target, kept.get(&target).ok_or(KeyError::Wiped)?.clone()))).collect()
    }

    pub(super) fn keys(&self) -> Result<Arc<Keys>> {
        Ok(Arc::new(Keys {
            current: self.keystore.keyring(self.chain.id(), &self.id())?,
            archived: OnceLock::new(),
        }))
    }

    /// Each target's trapdoor, or why this account gets none.
    pub(super) async fn unlock_each(&self, keys: &Arc<Keys>, targets: &[Target]) -> Result<Vec<Result<Trapdoor>>> {
        let mut unlocked = Vec::with_capacity(targets.len());
        self.chain.tell(Step::Unlocking);
        while let rest @ [_, ..] = &targets[unlocked.len()..] {
            let page = first_locked(&self.chain.latest().await?, &rest[..rest.len().min(PAGE as usize)]).await?;
            if page.iter().flat_map(|(_, it)| it).any(|it| keys.current.key(it.chameleon.epoch).is_none()) {
                keys.archived.get_or_init(|| self.keystore.archived_keyrings(self.chain.id(), &self.id()));
            }
            // The rows of a lot share a trapdoor, which is recovered once.
            let hashes = page.iter().flat_map(|(_, locked)| locked).map(|locked| locked.chameleon.capsule_hash);
            let (keys, recovered) =
                (keys.clone(), BTreeMap::from_iter(hashes.map(|hash| (hash, Mutex::new(None)))));
            let unlock = move |(target, locked): (_, Result<Locked>)| {
                let locked = locked?;
                let known = &recovered[&locked.chameleon.capsule_hash];
                let same = lock(known).clone().filter(|it: &Trapdoor| it.digest() == locked.chameleon.digest());
                same.map_or_else(|| keys.unlock(target, locked).inspect(|it| *lock(known) = Some(it.clone())), Ok)
            };
            unlocked.extend(compute_each(page, unlock).await);
        }
        Ok(unlocked)
    }
}

impl Keys {
    fn unlock(&self, target: Target, Locked { chameleon, capsule, params }: Locked) -> Result<Trapdoor> {
        let (mut keyrings, epoch) =
            ([&self.current].into_iter().chain(self.archived.get().into_iter().flatten()), params.epoch);
        let key =
            keyrings.find_map(|keyring| keyring.key(epoch)).ok_or(KeyError::NoKeyForEpoch { target, epoch })?;
        if !capsule.access.allows(key.credentials()) {
            let Credentials { attributes, identity } = key.credentials();
            let has = describe_access(attributes, identity.as_ref());
            let needs = describe_access(&capsule.access.policy, capsule.access.identity.as_ref());
            return Err(KeyError::NotSatisfied { target, has, needs }.into());
        }
        Ok(pch::unlock(&params, key, &chameleon, &capsule)?)
    }
}

/// Reads as many of the targets, which must exist, as one reply has capsules for.
async fn first_locked(view: &View, targets: &[Target]) -> Result<Vec<(Target, Result<Locked>)>> {
    let capsules = view.first_capsules(targets).await?;
    let ids = targets[..capsules.len()].iter().filter_map(|target| match target {
        Target::Record(id) => Some(*id),
        Target::Block(_) => None,
    });
    let records = view.records_among(&ids.collect()).await?;
    let (mut epochs, mut page) = (BTreeMap::new(), Vec::new());
    for (target, capsule) in targets.iter().copied().zip(capsules) {
        let chameleon = match target {
            Target::Record(id) if records[&id].state == RecordState::Removed => {
                Err(ContentError::Removed(id).into())
            }
            Target::Record(id) => Ok(records[&id].hash.clone()),
            Target::Block(index) => Ok(view.block(index).await?.chameleon),
        };
        let locked = match chameleon.and_then(|it| it.zip(capsule).ok_or(Error::Edit(EditError::Immutable(target))))
        {
            Ok((chameleon, capsule)) => {
                if let Entry::Vacant(unread) = epochs.entry(chameleon.epoch) {
                    unread.insert(Arc::new(view.params(chameleon.epoch).await?.ok_or(RuleError::NoEpoch)?));
                }
                Ok(Locked { params: epochs[&chameleon.epoch].clone(), chameleon, capsule })
            }
            Err(error) => Err(error),
        };
        page.push((target, locked));
    }
    Ok(page)
}
