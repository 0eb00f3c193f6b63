//! What a command saw of the ledger when it was given, which must still hold when its token comes.

use crate::{
    AccountId, Error, Result,
    chain::{PAGE, View},
};
use cdedit_primitives::ledger::*;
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
    Erasing { group: Vec<Surveyed>, postponed: Vec<RecordId> },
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
            Self::Erasing { group, postponed } => {
                let ids = group.iter().map(|surveyed| surveyed.record).chain(postponed.iter().copied()).collect();
                let now = survey(view, &ids, asked).await?;
                let is_contested = |id| matches!(now[id].way, Way::Contested(_));
                let is_intact = group.iter().all(|seen| {
                    let Surveyed { version, way, .. } = now[&seen.record];
                    let is_alike = is_contested(&seen.record) == is_contested(&group[0].record);
                    version == seen.version && ![Way::Requested, Way::Held].contains(&way) && is_alike
                });
                if is_intact && postponed.iter().all(is_contested) { Ok(()) } else { Err(Error::Overtaken) }
            }
        }
    }
}

/// Fails with the edit that replaced this version, if one has.
pub(super) async fn ensure_unchanged(view: &View, target: Target, seen: Version) -> Result<()> {
    let version = seen.saturating_add(1);
    let Some((_, Entry { action, .. })) = view.versions(target, version, 1).await?.pop() else { return Ok(()) };
    let how = match (&action, target) {
        (Action::RecordEdited { content: None, .. }, _) => "erased",
        (Action::BlockEdited { .. }, Target::Record(_)) => "removed",
        _ => "edited",
    };
    let by = action.warrant().ok_or_else(|| Error::incompatible(target, "no edit made its next version"))?.editor;
    Err(Error::Changed { target, version, how, by })
}

/// Refuses as the chain would, before a token's deposit is held for nothing.
pub(super) async fn ensure_none_held(view: &View, records: &[RecordId]) -> Result<()> {
    let held = view.keeping_among(records).await?.into_iter().find(|(_, keeping)| keeping.is_held());
    held.map_or(Ok(()), |(record, _)| Err(Error::OnHold(record)))
}

/// The same for records that are to get content.
async fn ensure_take_content(view: &View, records: &[RecordId]) -> Result<()> {
    for (record, keeping) in view.keeping_among(records).await? {
        match keeping {
            Keeping { lapsed: true, .. } => return Err(Error::Due(record)),
            Keeping { erased_when_due: true, .. } => return Err(Error::ErasedWhenDue(record)),
            _ => {}
        }
    }
    let erasures = view.erasures_among(records).await?;
    match records.iter().find_map(|record| Some((*record, *erasures.get(record)?))) {
        Some((record, Erasure::Requested(request))) => Err(Error::ErasureRequested { record, request }),
        Some((record, Erasure::Fulfilled(request))) => Err(Error::ErasedOnRequest { record, request }),
        None => Ok(()),
    }
}

/// Whether an erasure-only token would do for erasing or removing each of these records once.
pub(super) async fn are_all_requested(view: &View, records: &[RecordId]) -> Result<bool> {
    let (erasures, keeping) = (view.erasures_among(records).await?, view.keeping_among(records).await?);
    let is_unwanted = |(record, it): &(&RecordId, &Keeping)| {
        it.due || matches!(erasures.get(record), Some(Erasure::Requested(_)))
    };
    Ok(keeping.iter().filter(is_unwanted).count() == records.len())
}

/// What it takes to leave nothing of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Way {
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

/// A record that is to be erased.
#[derive(Clone, Copy, Debug)]
pub(super) struct Surveyed {
    pub record: RecordId,
    pub version: Version,
    pub owner: AccountId,
    pub has_content: bool,
    pub is_mutable: bool,
    pub block: Option<BlockIndex>,
    pub way: Way,
}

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
    let mut ways: BTreeMap<_, _> = (records.iter())
        .map(|(id, record)| match (requests.get(id), record.state.content()) {
            (None, None) => (*id, Way::Gone),
            _ if keeping[id].is_held() => (*id, Way::Held),
            _ if keeping[id].due => (*id, Way::Requested),
            (Some(Outcome::Erase), _) if is_upgraded => (*id, Way::Requested),
            _ => (*id, Way::Free),
        })
        .collect();

    let contest = |ways: &mut BTreeMap<RecordId, Way>, token, targets: &Targets| {
        for (id, way) in ways.iter_mut().filter(|(_, way)| **way == Way::Free) {
            let in_block = records[id].block.is_some_and(|block| targets.contains(Target::Block(block)));
            if in_block || targets.contains(Target::Record(*id)) {
                *way = Way::Contested(token);
            }
        }
    };
    for page in Vec::from_iter(ids.iter().copied()).chunks(PAGE as usize) {
        // Each lock that is found takes at least one record out of the page.
        for _ in page {
            let free = page.iter().copied().filter(|id| ways[id] == Way::Free).collect();
            let Some(lock) = view.blocker(&Targets::Records(List::truncate_from(free))).await? else { break };
            contest(&mut ways, lock, &view.token(lock).await?.terms.targets);
        }
    }
    // The service keeps the targets of a request that waits from those behind it.
    let waiting = view.all_waiting_tokens().await?;
    let erasure_only = view.erasure_only_among(waiting.iter().map(|(id, _)| *id)).await?;
    for (token, TokenState { terms, .. }) in waiting {
        if asked != Some(token) && !erasure_only.contains(&token) {
            contest(&mut ways, token, &terms.targets);
        }
    }
    let surveyed = |(record, Record { owner, version, state, hash, block, .. })| {
        let (has_content, is_mutable) = (state.content().is_some(), hash.is_some());
        (record, Surveyed { record, version, owner, has_content, is_mutable, block, way: ways[&record] })
    };
    Ok(records.into_iter().map(surveyed).collect())
}
