//! What a command saw of the ledger when it was given, which must still hold when its token comes.

use crate::{
    AccountId, Error, Result,
    chain::{PAGE, View},
};
use cdedit_primitives::{
    ledger::*,
    workflows::{
        erasure::{self, Facts, Way},
        premise::{self, Bar},
    },
};
use std::collections::{BTreeMap, BTreeSet};

/// The ground on which a token is asked for.
#[derive(Clone, Default)]
pub(super) enum Premise {
    /// Whatever happens, the token is wanted.
    #[default]
    None,
    /// These versions are replaced, and no others.
    Versions {
        seen: BTreeMap<Target, Version>,
        /// The records that get content.
        filled: Vec<RecordId>,
    },
    /// `group` is erased together, while the `postponed` records are in the way of other tokens.
    Erasing { group: Vec<Surveyed>, is_alone: bool, postponed: Vec<RecordId> },
}

impl Premise {
    /// Fails with what has changed. `asked` is the request that was made on this ground, if there is one yet.
    pub async fn check(&self, view: &View, asked: Option<TokenId>) -> Result<()> {
        match self {
            Self::None => Ok(()),
            Self::Versions { seen, filled } => {
                for (target, version) in seen {
                    ensure_unchanged(view, *target, *version).await?;
                }
                let records = seen.keys().filter_map(|target| match target {
                    Target::Record(id) => Some(*id),
                    Target::Block(_) => None,
                });
                ensure_none_held(view, &Vec::from_iter(records)).await?;
                ensure_take_content(view, filled).await
            }
            Self::Erasing { group, is_alone, postponed } => {
                let ids = group.iter().map(|surveyed| surveyed.record).chain(postponed.iter().copied()).collect();
                let now = survey(view, &ids, asked).await?;
                let group = group.iter().map(|planned| (planned, &now[&planned.record]));
                let stands = erasure::still_stands(group, *is_alone, postponed.iter().map(|id| now[id].way));
                stands.then_some(()).ok_or(Error::Overtaken)
            }
        }
    }
}

/// Fails with the edit that replaced this version, if one has.
pub(super) async fn ensure_unchanged(view: &View, target: Target, seen: Version) -> Result<()> {
    let version = seen.saturating_add(1);
    let Some((_, Entry { action, .. })) = view.versions(target, version, 1).await?.pop() else { return Ok(()) };
    let how = premise::describe_change(&action, target);
    let by = action.warrant().ok_or_else(|| Error::incompatible(target, "no edit made its next version"))?.editor;
    Err(Error::Changed { target, version, how, by })
}

/// Refuses as the chain would, before a token's deposit is held for nothing.
pub(super) async fn ensure_none_held(view: &View, records: &[RecordId]) -> Result<()> {
    let held = view.keeping_among(records).await?.into_iter().find(|(_, keeping)| keeping.is_held());
    held.map_or(Ok(()), |(record, _)| Err(Error::OnHold(record)))
}

/// The same for records that are to get content.
pub(super) async fn ensure_take_content(view: &View, records: &[RecordId]) -> Result<()> {
    match Bar::first(standing(view, records).await?) {
        Some((record, Bar::Due)) => Err(Error::Due(record)),
        Some((record, Bar::ErasedWhenDue)) => Err(Error::ErasedWhenDue(record)),
        Some((record, Bar::Requested(request))) => Err(Error::ErasureRequested { record, request }),
        Some((record, Bar::ErasedOnRequest(request))) => Err(Error::ErasedOnRequest { record, request }),
        None => Ok(()),
    }
}

/// Whether an erasure-only token would do for erasing or removing each of these records once.
pub(super) async fn are_all_requested(view: &View, records: &[RecordId]) -> Result<bool> {
    Ok(premise::are_all_requested(records.len(), standing(view, records).await?))
}

/// What keeps each distinct record, or has it erased.
async fn standing(view: &View, records: &[RecordId]) -> Result<Vec<(RecordId, Keeping, Option<Erasure>)>> {
    let (erasures, keeping) = (view.erasures_among(records).await?, view.keeping_among(records).await?);
    Ok(keeping.into_iter().map(|(record, keeping)| (record, keeping, erasures.get(&record).copied())).collect())
}

pub(super) type Surveyed = erasure::Surveyed<AccountId>;

/// How each record stands, for the holder of the request `asked`.
pub(super) async fn survey(
    view: &View,
    ids: &BTreeSet<RecordId>,
    asked: Option<TokenId>,
) -> Result<BTreeMap<RecordId, Surveyed>> {
    let records = view.records_among(ids).await?;
    let requests = view.all_requests().await?.into_iter().map(|(_, request)| (request.record, request.outcome));
    let (requests, is_upgraded): (BTreeMap<_, _>, _) = (requests.collect(), view.is_upgraded().await?);
    let keeping = view.keeping_among(&Vec::from_iter(ids.iter().copied())).await?;
    let surveyed = |(record, Record { owner, version, state, hash, block, .. })| {
        let (has_content, is_mutable) = (state.content().is_some(), hash.is_some());
        let asks_erasure = requests.get(&record).map(|outcome| *outcome == Outcome::Erase);
        let way = Facts { has_content, asks_erasure, keeping: keeping[&record], is_upgraded }.way();
        (record, Surveyed { record, version, owner, has_content, is_mutable, block, way })
    };
    let mut all = BTreeMap::from_iter(records.into_iter().map(surveyed));

    for page in Vec::from_iter(ids.iter().copied()).chunks(PAGE as usize) {
        // Each lock that is found takes at least one record out of the page.
        for _ in page {
            let free = page.iter().copied().filter(|id| all[id].way == Way::Free).collect();
            let Some(lock) = view.blocker(&Targets::Records(List::truncate_from(free))).await? else { break };
            let targets = view.token(lock).await?.terms.targets;
            erasure::contest(all.values_mut(), lock, &targets);
        }
    }
    let waiting = view.all_waiting_tokens().await?;
    let erasure_only = view.erasure_only_among(waiting.iter().map(|(id, _)| *id)).await?;
    for (token, TokenState { terms, .. }) in waiting {
        if erasure::is_in_the_way(token, erasure_only.contains(&token), asked) {
            erasure::contest(all.values_mut(), token, &terms.targets);
        }
    }
    Ok(all)
}
