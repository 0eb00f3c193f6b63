//! How a record stands for an erasure.

use crate::{
    AccountId, Result,
    chain::{PAGE, View},
};
use cdedit_primitives::{ledger::*, pch::Digest};
use std::collections::{BTreeMap, BTreeSet};

/// What it takes to leave nothing of a record, in the order in which that is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ErasureStep {
    /// Nothing: it has no content, and no request waits.
    Gone,
    /// The CA's release.
    Held,
    /// An erasure-only token, since it is requested or due.
    Requested,
    /// An ordinary token.
    Free,
    /// An ordinary token, after this one.
    Contested(TokenId),
}

/// What a record's next step depends on, apart from tokens.
#[derive(Clone, Copy, Debug, Default)]
pub struct Facts {
    /// Whether it has a content.
    pub has_content: bool,
    /// If its owner's request waits, whether that is for erasure.
    pub asks_erasure: Option<bool>,
    /// Its retention and hold.
    pub retention: RetentionStatus,
}

impl Facts {
    /// Its next step, unless a token [contests](contest) it.
    pub fn next(&self) -> ErasureStep {
        match self.asks_erasure {
            None if !self.has_content => ErasureStep::Gone,
            _ if self.retention.is_held() => ErasureStep::Held,
            _ if self.retention.due => ErasureStep::Requested,
            Some(true) => ErasureStep::Requested,
            _ => ErasureStep::Free,
        }
    }
}

/// A record that is to be erased.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Candidate {
    /// The record.
    pub record: RecordId,
    /// Its digest.
    pub digest: Digest,
    /// Its version.
    pub version: Version,
    /// Its owner.
    pub owner: AccountId,
    /// Whether it has a content.
    pub has_content: bool,
    /// If not, it takes an edit of its block.
    pub is_mutable: bool,
    /// Its block, once it is sealed.
    pub block: Option<BlockIndex>,
    /// What it takes to leave nothing of it.
    pub next: ErasureStep,
}

/// What a sweep does with a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Triage {
    /// It needs an edit.
    Open,
    /// It is none of the sweep's business.
    PassedOver,
    /// It counts as done, once that is final.
    Gone,
    /// It is left, on hold.
    Held,
    /// It is left, with a content that nobody has looked at.
    Changed,
}

impl Candidate {
    /// Whether another token is in its way.
    pub fn is_contested(&self) -> bool {
        matches!(self.next, ErasureStep::Contested(_))
    }

    /// `seen` is its version when the work was given. With `only_unwanted` that is just for what is requested or due.
    pub fn triage(&self, seen: Version, only_unwanted: bool) -> Triage {
        match self.next {
            // An owner's request is for whichever version the record has.
            ErasureStep::Requested => Triage::Open,
            _ if only_unwanted => Triage::PassedOver,
            ErasureStep::Gone => Triage::Gone,
            ErasureStep::Held => Triage::Held,
            _ if self.has_content && self.version != seen => Triage::Changed,
            _ => Triage::Open,
        }
    }
}

/// Puts the free records that `token` is for, or whose block it is for, behind that token.
pub fn contest<'a>(records: impl IntoIterator<Item = &'a mut Candidate>, token: TokenId, targets: &Targets) {
    for candidate in records.into_iter().filter(|candidate| candidate.next == ErasureStep::Free) {
        let in_block = candidate.block.is_some_and(|block| targets.contains(Target::Block(block)));
        if in_block || targets.contains(Target::Record(candidate.record)) {
            candidate.next = ErasureStep::Contested(token);
        }
    }
}

/// Whether a request that waits contests its targets for the holder of the request `asked`. The service keeps them
/// from those behind it.
pub fn is_in_the_way(waiting: TokenId, is_erasure_only: bool, asked: Option<TokenId>) -> bool {
    asked != Some(waiting) && !is_erasure_only
}

/// How each record stands, for the holder of the request `asked`.
pub async fn survey(
    view: &View,
    ids: &BTreeSet<RecordId>,
    asked: Option<TokenId>,
) -> Result<BTreeMap<RecordId, Candidate>> {
    let records = view.records_among(ids).await?;
    let requests = view.all_requests().await?.into_iter().map(|(_, request)| (request.record, request.outcome));
    let requests = BTreeMap::from_iter(requests);
    let retention = view.retention_among(&Vec::from_iter(ids.iter().copied())).await?;
    let candidate = |(record, Record { owner, digest, version, state, hash, block, .. })| {
        let (has_content, is_mutable) = (state.content().is_some(), hash.is_some());
        let asks_erasure = requests.get(&record).map(|outcome| *outcome == Outcome::Erase);
        let next = Facts { has_content, asks_erasure, retention: retention[&record] }.next();
        (record, Candidate { record, digest, version, owner, has_content, is_mutable, block, next })
    };
    let mut all = BTreeMap::from_iter(records.into_iter().map(candidate));

    for page in Vec::from_iter(ids.iter().copied()).chunks(PAGE as usize) {
        // Each lock that is found takes at least one record out of the page.
        for _ in page {
            let free = page.iter().copied().filter(|id| all[id].next == ErasureStep::Free).collect();
            let Some(lock) = view.blocker(&Targets::Records(List::truncate_from(free))).await? else { break };
            let targets = view.token(lock).await?.terms.targets;
            contest(all.values_mut(), lock, &targets);
        }
    }
    let waiting = view.all_waiting_tokens().await?;
    let erasure_only = view.erasure_only_among(&Vec::from_iter(waiting.iter().map(|(id, _)| *id))).await?;
    for (token, TokenState { terms, .. }) in waiting {
        if is_in_the_way(token, erasure_only.contains(&token), asked) {
            contest(all.values_mut(), token, &terms.targets);
        }
    }
    Ok(all)
}
