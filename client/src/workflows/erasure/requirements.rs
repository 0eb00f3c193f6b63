//! What a modifier must have to be granted the token that erases a record.

use crate::{
    Result,
    chain::{PAGE, View},
};
use cdedit_primitives::{
    ledger::*,
    policy::{Access, Credentials},
};
use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

/// The level and the key that erase one record.
pub struct Requirement {
    pub level: Level,
    /// `None` if no key does.
    pub access: Option<Arc<Access>>,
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
        // Each of these records or blocks answers for the records that are listed with it.
        let (mut mutable, mut in_blocks, mut others) = (Vec::new(), BTreeMap::<_, Vec<_>>::new(), ids.clone());
        for rows in self.untouched_rows_among(ids).await? {
            let rows = Vec::from_iter(rows.records());
            rows.iter().for_each(|row| _ = others.remove(row));
            mutable.extend(rows.first().copied().map(|first| (first, rows)));
        }
        for (id, record) in self.records_among(&others).await? {
            match (record.hash, record.block) {
                (Some(_), _) => mutable.push((id, vec![id])),
                (None, Some(block)) => in_blocks.entry(block).or_default().push(id),
                (None, None) => {}
            }
        }
        let mut all = BTreeMap::new();
        let mut require = |records: &[RecordId], level, access: Option<Access>| {
            let access = access.map(Arc::new);
            all.extend(records.iter().map(|id| (*id, Requirement { level, access: access.clone() })));
        };
        for page in mutable.chunks(PAGE as usize) {
            let targets = Targets::Records(List::truncate_from(page.iter().map(|(id, _)| *id).collect()));
            for ((_, records), access) in page.iter().zip(self.access(&targets).await?) {
                require(records, Level::OneRecord, access);
            }
        }
        for (first, records) in in_blocks {
            require(
                &records,
                Level::OneBlock,
                self.access(&Targets::Blocks { first, count: 1 }).await?.pop().flatten(),
            );
        }
        Ok(all)
    }
}
