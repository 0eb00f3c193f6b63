//! Reads that take several calls of the runtime API's later versions, or that can do without them.

use super::{
    PAGE, View,
    view::{READS, REPLY_TOO_LARGE, all_by_id},
};
use crate::{AccountId, Error, Result};
use cdedit_primitives::{
    ledger::*,
    pch::Capsule,
    policy::Policy,
    receipt::{Address, Fate, Lapse},
};
use std::collections::{BTreeMap, BTreeSet};

/// `None` in place of the error of a chain whose runtime has not been upgraded.
pub(crate) fn if_upgraded<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::NeedsUpgrade(_)) => Ok(None),
        other => other.map(Some),
    }
}

impl View {
    /// The authority log's length and hash. It is empty on a chain that has not been upgraded.
    pub async fn authority(&self) -> Result<AuthorityHead> {
        Ok(if_upgraded(self.authority_head().await)?.unwrap_or_default())
    }

    /// Whether the chain keeps the authority log, and the rules that make a requested erasure happen.
    pub async fn is_upgraded(&self) -> Result<bool> {
        Ok(self.authority().await?.length > 0)
    }

    /// All entries of the authority log about one subject, oldest first.
    pub async fn all_about(&self, subject: &Subject<AccountId>) -> Result<Vec<(AuthorityIndex, AuthorityEntry)>> {
        all_by_id(|after| self.authority_about(subject, after, PAGE)).await
    }

    /// The capsules of the first targets: as many as one reply has room for, and at least one if there is a target.
    pub async fn first_capsules(&self, targets: &[Target]) -> Result<Vec<Option<Capsule>>> {
        let page = &targets[..targets.len().min(PAGE as usize)];
        match self.capsules(page).await {
            Ok(capsules) if (page.len().min(1)..=page.len()).contains(&capsules.len()) => Ok(capsules),
            Ok(_) => Err(Error::incompatible("capsules", "the answer is not for the targets")),
            Err(Error::NeedsUpgrade(_) | Error::Rpc { code: REPLY_TOO_LARGE, .. }) => {
                futures::future::try_join_all(page.iter().take(2 * READS).map(|it| self.capsule(*it))).await
            }
            Err(error) => Err(error),
        }
    }

    /// Those of the records that take no new content from a modifier, each with why.
    pub async fn erasures_among(&self, records: &[RecordId]) -> Result<BTreeMap<RecordId, Erasure>> {
        let mut found = BTreeMap::new();
        for page in records.chunks(PAGE as usize) {
            let erasures = if_upgraded(self.erasures(page).await)?.unwrap_or_default();
            found.extend(page.iter().zip(erasures).filter_map(|(record, erasure)| Some((*record, erasure?))));
        }
        Ok(found)
    }

    /// Those of the records that are private, each with its readers.
    pub async fn readers_among(&self, records: &[RecordId]) -> Result<BTreeMap<RecordId, Policy>> {
        let mut found = BTreeMap::new();
        for page in records.chunks(cdedit_primitives::rpc::SHORT_PAGE) {
            let readers = if_upgraded(self.readers(page).await)?.unwrap_or_default();
            found.extend(page.iter().zip(readers).filter_map(|(record, readers)| Some((*record, readers?))));
        }
        Ok(found)
    }

    /// Who may read a record beside its owner. `None` if it is public.
    pub async fn readers_of(&self, record: RecordId) -> Result<Option<Policy>> {
        Ok(self.readers_among(&[record]).await?.remove(&record))
    }

    /// What has been erased of each of these records, which all exist.
    pub async fn all_fates(&self, records: &[RecordId]) -> Result<Vec<Fate<Address>>> {
        let mut all = Vec::with_capacity(records.len());
        while all.len() < records.len() {
            let page = self.fates(&records[all.len()..records.len().min(all.len() + PAGE as usize)]).await?;
            if page.is_empty() {
                return Err(Error::StillIndexing);
            }
            all.extend(page);
        }
        Ok(all)
    }

    /// Which erasures of these records came of retention.
    pub async fn all_lapses(&self, records: &[RecordId]) -> Result<Vec<Lapse>> {
        let mut all = Vec::new();
        for page in records.chunks(PAGE as usize) {
            all.extend(if_upgraded(self.lapses(page).await)?.unwrap_or_default());
        }
        Ok(all)
    }

    /// The retention time and the hold of each of the records. Before the upgrade none has either.
    pub async fn keeping_among(&self, records: &[RecordId]) -> Result<BTreeMap<RecordId, Keeping>> {
        let mut found = BTreeMap::new();
        for page in records.chunks(PAGE as usize) {
            let known = if_upgraded(self.keeping(page).await)?.unwrap_or_default();
            found.extend(page.iter().copied().zip(known.into_iter().chain(std::iter::repeat(Keeping::default()))));
        }
        Ok(found)
    }

    /// The same for one record.
    pub async fn keeping_of(&self, record: RecordId) -> Result<Keeping> {
        Ok(self.keeping_among(&[record]).await?.remove(&record).unwrap_or_default())
    }

    /// What a member reads by. `None` on a chain that has no private records.
    pub async fn reading_of(&self, who: &AccountId) -> Result<Option<Reading>> {
        if_upgraded(self.reading(who).await)
    }

    /// Those of the tokens that are erasure-only.
    pub async fn erasure_only_among(&self, tokens: impl IntoIterator<Item = TokenId>) -> Result<BTreeSet<TokenId>> {
        let mut found = BTreeSet::new();
        for page in Vec::from_iter(tokens).chunks(PAGE as usize) {
            let marks = if_upgraded(self.erasure_only(page).await)?.unwrap_or_default();
            found.extend(page.iter().zip(marks).filter_map(|(token, is_so)| is_so.then_some(*token)));
        }
        Ok(found)
    }

    /// An owner's request, waiting or ended.
    pub async fn request_state(&self, id: RequestId) -> Result<RequestState<AccountId>> {
        if id >= self.overview().await?.requests {
            return Err(Error::NotFound { kind: "request", id });
        }
        match if_upgraded(self.request_states(id, 1).await)? {
            Some(mut page) => page.pop().map(|(_, state)| state).ok_or(Error::StillIndexing),
            None => {
                self.request(id).await?.map(waiting).ok_or(Error::NeedsUpgrade("showing a request that has ended"))
            }
        }
    }

    /// All open requests of owners with their status, oldest first.
    pub async fn all_open_request_states(&self) -> Result<Vec<(RequestId, RequestState<AccountId>)>> {
        match if_upgraded(all_by_id(|after| self.open_request_states(after, PAGE)).await)? {
            Some(all) => Ok(all),
            None => Ok(self.all_requests().await?.into_iter().map(|(id, open)| (id, waiting(open))).collect()),
        }
    }
}

/// Before the upgrade a request expires, and so is never overdue.
fn waiting(request: OwnerRequest<AccountId>) -> RequestState<AccountId> {
    let (owner, record, erasure) = (request.owner, request.record, request.outcome == Outcome::Erase);
    RequestState {
        owner,
        record,
        erasure,
        status: RequestStatus::Waiting,
        open: Some(request),
        made: None,
        ended: None,
    }
}
