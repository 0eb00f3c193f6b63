//! The trapdoors of a sweep, each recovered just before its token is asked for.

use super::{Candidate, SweepOptions};
use crate::{
    Error, Result,
    task::lock,
    workflows::{
        Client,
        keys::{Keys, Trapdoors},
    },
};
use cdedit_primitives::{ledger::*, pch::Trapdoor};
use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
};

/// Records that the account's key does not open, with why.
pub(super) type Unfit = Vec<(Vec<RecordId>, Error)>;

pub(super) struct Unlocker<'a> {
    client: &'a Client,
    /// Groups take turns with the keys, so that the first is on its way while the others are unlocked.
    keys: tokio::sync::Mutex<Arc<Keys>>,
    trapdoors: Mutex<Trapdoors>,
}

impl<'a> Unlocker<'a> {
    pub fn new(client: &'a Client) -> Result<Self> {
        Ok(Self { client, keys: client.keys()?.into(), trapdoors: Mutex::default() })
    }

    /// Recovers the trapdoors that are lacking for these records.
    pub async fn unlock(&self, records: &[Candidate], options: SweepOptions) -> Result<Unfit> {
        let keys = self.keys.lock().await;
        let mut lacking = BTreeMap::<_, Vec<_>>::new();
        for candidate in records.iter().filter(|it| !lock(&self.trapdoors).contains_key(&options.target(it))) {
            lacking.entry(options.target(candidate)).or_default().push(candidate.record);
        }
        let unlocked = self.client.unlock_each(&keys, &Vec::from_iter(lacking.keys().copied())).await?;
        let mut unfit = Vec::new();
        for ((target, records), trapdoor) in lacking.into_iter().zip(unlocked) {
            match trapdoor {
                Ok(trapdoor) => drop(lock(&self.trapdoors).insert(target, trapdoor)),
                Err(reason) => unfit.push((records, reason)),
            }
        }
        Ok(unfit)
    }

    /// The trapdoor of each record, or why there is none. They are not kept.
    pub async fn unlock_records(&self, records: impl Iterator<Item = RecordId>) -> Result<Vec<Result<Trapdoor>>> {
        let targets = Vec::from_iter(records.map(Target::Record));
        self.client.unlock_each(&*self.keys.lock().await, &targets).await
    }

    /// That of a target which has been unlocked.
    pub fn trapdoor(&self, target: Target) -> Trapdoor {
        lock(&self.trapdoors)[&target].clone()
    }

    /// Wipes the trapdoor of a record that is erased.
    pub fn forget(&self, record: RecordId) {
        lock(&self.trapdoors).remove(&Target::Record(record));
    }
}
