//! Reading once for each lot what its rows share.

use super::View;
use crate::{AccountId, Result};
use cdedit_primitives::ledger::*;
use std::collections::BTreeSet;

/// How many lots are asked for at once. Each is under a kilobyte.
const LOTS: usize = 64;

impl View {
    /// The lots that have any of these records, in order, each with the positions of those records.
    pub async fn lots_among(&self, ids: &BTreeSet<RecordId>) -> Result<Vec<(Lot<AccountId>, Positions)>> {
        let (mut found, mut from) = (Vec::new(), 0);
        while let Some(&next) = ids.range(from..).next() {
            let wanted = ids.range(from..).take(LOTS).count();
            let page = self.lots(next, wanted as u32).await?;
            from = page.get(wanted - 1).map_or(RecordId::MAX, Lot::end);
            for lot in page {
                let positions =
                    Positions::from_iter(ids.range(lot.first..lot.end()).filter_map(|id| lot.position(*id)));
                found.extend((!positions.is_empty()).then_some((lot, positions)));
            }
            if from <= next || from == RecordId::MAX {
                break;
            }
        }
        Ok(found)
    }

    /// Those of the records that can be erased together, by lot: the untouched rows of mutable lots.
    pub(crate) async fn untouched_rows_among(&self, ids: &BTreeSet<RecordId>) -> Result<Vec<Rows>> {
        let mutable = self.lots_among(ids).await?.into_iter().filter(|(lot, _)| lot.hash.is_some());
        let rows = mutable.map(|(lot, positions)| Rows { lot: lot.first, positions: positions & lot.untouched() });
        Ok(rows.filter(|rows| !rows.positions.is_empty()).collect())
    }

    /// Whether a node may give a content to this account.
    pub async fn may_read(&self, who: AccountId, content: ContentId) -> Result<bool> {
        let record = match self.contents(&[content]).await?[0].map(|info| info.usage) {
            None => return Ok(false),
            Some(ContentUse::Record { record, .. }) => record,
            Some(ContentUse::Request(request)) => self.request_state(request).await?.record,
        };
        Ok(matches!(
            self.record_clearances(Some(who), &[record]).await?[..],
            [Clearance::Public | Clearance::Granted]
        ))
    }
}
