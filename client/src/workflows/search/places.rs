//! Where the ledger has its live contents.

use crate::{
    AccountId, Result,
    chain::{PAGE, View},
};
use cdedit_primitives::ledger::*;
use std::collections::BTreeSet;

/// A content that the ledger has as live.
#[derive(Clone, Copy)]
pub struct Location {
    pub content: ContentId,
    pub record: RecordId,
    pub version: Version,
    pub owner: AccountId,
    pub request: Option<RequestId>,
}

impl From<LiveRecord<AccountId>> for Location {
    fn from(LiveRecord { record, version, owner, content }: LiveRecord<AccountId>) -> Self {
        Self { content, record, version, owner, request: None }
    }
}

impl Location {
    pub fn of_record(
        (record, Record { state, version, owner, .. }): (RecordId, Record<AccountId>),
    ) -> Option<Self> {
        Some(Self { content: state.content()?, record, version, owner, request: None })
    }

    pub fn of_request((id, request): (RequestId, OwnerRequest<AccountId>)) -> Option<Self> {
        let OwnerRequest { owner, record, version, outcome, .. } = request;
        Some(Self { content: outcome.content(&owner)?, record, version, owner, request: Some(id) })
    }
}

/// Where those of the contents are that are live.
pub async fn live_among(view: &View, contents: &[ContentId]) -> Result<Vec<Location>> {
    let (mut records, mut places) = (BTreeSet::new(), Vec::new());
    for page in contents.chunks(PAGE as usize) {
        for info in view.contents(page).await?.into_iter().flatten().filter(|info| info.live) {
            match info.usage {
                ContentUse::Record { record, .. } => drop(records.insert(record)),
                ContentUse::Request(id) => {
                    places.extend(view.request(id).await?.and_then(|it| Location::of_request((id, it))))
                }
            }
        }
    }
    places.extend(view.records_among(&records).await?.into_iter().filter_map(Location::of_record));
    Ok(places)
}
