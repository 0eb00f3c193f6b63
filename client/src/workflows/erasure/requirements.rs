//! What a modifier must have to be granted the token that erases a record.

use crate::{
    Result,
    chain::{PAGE, View},
};
use cdedit_primitives::{
    ledger::*,
    policy::{Access, Credentials},
};
use std::collections::{BTreeMap, BTreeSet};

/// The level and the key that erase one record.
pub struct Requirement {
    pub level: Level,
    /// `None` if no key does.
    pub access: Option<Access>,
}

impl Requirement {
    pub fn is_met_by(&self, level: Level, credentials: &Credentials) -> bool {
        level >= self.level && self.access.as_ref().is_some_and(|access| access.allows(credentials))
    }
}

impl View {
    /// An immutable record is removed under its block's policy, so one that waits for the sealer is left out.
    pub(crate) async fn erasure_requirements(
        &self,
        ids: &BTreeSet<RecordId>,
    ) -> Result<BTreeMap<RecordId, Requirement>> {
        let (mut mutable, mut in_blocks) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        for (id, record) in self.records_among(ids).await? {
            match (record.hash, record.block) {
                (Some(_), _) => mutable.push(id),
                (None, Some(block)) => in_blocks.entry(block).or_default().push(id),
                (None, None) => {}
            }
        }
        let mut all = BTreeMap::new();
        for page in mutable.chunks(PAGE as usize) {
            let accesses = self.access(&Targets::Records(List::truncate_from(page.into()))).await?;
            all.extend(
                page.iter()
                    .zip(accesses)
                    .map(|(id, access)| (*id, Requirement { level: Level::OneRecord, access })),
            );
        }
        for (first, records) in in_blocks {
            let access = self.access(&Targets::Blocks { first, count: 1 }).await?.pop().flatten();
            all.extend(
                records.into_iter().map(|id| (id, Requirement { level: Level::OneBlock, access: access.clone() })),
            );
        }
        Ok(all)
    }
}
