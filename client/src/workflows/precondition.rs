//! What work saw of the ledger when it began, which must still hold when its token comes.

use super::erasure::{Candidate, still_stands, survey};
use crate::{EditError, Error, InputError, Result, RuleError, chain::View};
use cdedit_primitives::ledger::*;
use std::collections::BTreeMap;

/// The ground on which a token is asked for.
#[derive(Clone, Default)]
pub(crate) enum Precondition {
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
    Erasing { group: Vec<Candidate>, is_alone: bool, postponed: Vec<RecordId> },
}

impl Precondition {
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
                let ids = group.iter().map(|candidate| candidate.record).chain(postponed.iter().copied()).collect();
                let now = survey(view, &ids, asked).await?;
                let group = group.iter().map(|planned| (planned, &now[&planned.record]));
                let stands = still_stands(group, *is_alone, postponed.iter().map(|id| now[id].next));
                stands.then_some(()).ok_or(Error::Edit(EditError::Overtaken))
            }
        }
    }
}

/// The version that an edit replaces: the one that the user has `given`, or else the `current`.
pub(super) fn seen_version(target: Target, given: Option<Version>, current: Version) -> Result<Version> {
    match given {
        Some(version) if version > current => Err(InputError::NoSuchVersion { target, version }.into()),
        given => Ok(given.unwrap_or(current)),
    }
}

/// Fails with the edit that replaced this version, if one has.
pub(super) async fn ensure_unchanged(view: &View, target: Target, seen: Version) -> Result<()> {
    let version = seen.saturating_add(1);
    let Some((_, Entry { action, .. })) = view.versions(target, version, 1).await?.pop() else { return Ok(()) };
    let outcome = if let Target::Record(record) = target { action.outcome_for(record) } else { None };
    let how = match outcome {
        Some(RecordState::Erased) => "erased",
        Some(RecordState::Removed) => "removed",
        Some(RecordState::Live(_)) | None => "edited",
    };
    let by = action.warrant().ok_or_else(|| Error::incompatible(target, "no edit made its next version"))?.editor;
    Err(EditError::Changed { target, version, how, by }.into())
}

/// Refuses as the chain would, before a token's deposit is held for nothing.
pub(super) async fn ensure_none_held(view: &View, records: &[RecordId]) -> Result<()> {
    let held = view.retention_among(records).await?.into_iter().find(|(_, retention)| retention.is_held());
    held.map_or(Ok(()), |(record, _)| Err(RuleError::OnHold(record).into()))
}

/// The same for records that are to get content.
async fn ensure_take_content(view: &View, records: &[RecordId]) -> Result<()> {
    first_refusal(&statuses(view, records).await?).map_or(Ok(()), |refusal| Err(refusal.into()))
}

/// Whether an erasure-only token would do for erasing or removing each of these records once.
pub(super) async fn are_all_requested(view: &View, records: &[RecordId]) -> Result<bool> {
    Ok(are_unwanted(records.len(), &statuses(view, records).await?))
}

/// What keeps a record, or has it erased.
type Status = (RecordId, RetentionStatus, Option<Erasure>);

/// That of each distinct record.
async fn statuses(view: &View, records: &[RecordId]) -> Result<Vec<Status>> {
    let (erasures, retention) = futures::try_join!(view.erasures_among(records), view.retention_among(records))?;
    Ok(retention
        .into_iter()
        .map(|(record, retention)| (record, retention, erasures.get(&record).copied()))
        .collect())
}

/// Why one of the records takes no content from a modifier. Retention is named before a request.
fn first_refusal(records: &[Status]) -> Option<RuleError> {
    let of_retention = records.iter().find_map(|&(record, retention, _)| {
        retention
            .lapsed
            .then_some(RuleError::Due(record))
            .or(retention.erased_when_due.then_some(RuleError::ErasedWhenDue(record)))
    });
    of_retention.or(records.iter().find_map(|&(record, _, erasure)| match erasure? {
        Erasure::Requested(request) => Some(RuleError::ErasureRequested { record, request }),
        Erasure::Fulfilled(request) => Some(RuleError::ErasedOnRequest { record, request }),
    }))
}

/// Whether so many erasures are each of another of the records, which is requested or due.
fn are_unwanted(erasures: usize, records: &[Status]) -> bool {
    let is_unwanted =
        |(_, retention, erasure): &&Status| retention.due || matches!(erasure, Some(Erasure::Requested(_)));
    erasures > 0 && records.iter().filter(is_unwanted).count() == erasures
}

#[cfg(test)]
mod tests {
    use super::*;

    const REQUESTED: Option<Erasure> = Some(Erasure::Requested(7));
    const FULFILLED: Option<Erasure> = Some(Erasure::Fulfilled(7));

    #[test]
    fn retention_is_named_before_a_request() {
        use RuleError::*;
        let none = RetentionStatus::default();
        let (due, erased) = (
            RetentionStatus { lapsed: true, due: true, ..none },
            RetentionStatus { erased_when_due: true, ..none },
        );
        assert!(matches!(
            first_refusal(&[(0, none, None), (1, none, REQUESTED)]),
            Some(ErasureRequested { record: 1, request: 7 })
        ));
        assert!(matches!(
            first_refusal(&[(0, none, REQUESTED), (1, due, REQUESTED), (2, erased, None)]),
            Some(Due(1))
        ));
        assert!(matches!(first_refusal(&[(0, erased, None)]), Some(ErasedWhenDue(0))));
        assert!(matches!(first_refusal(&[(0, none, FULFILLED)]), Some(ErasedOnRequest { record: 0, request: 7 })));
    }

    #[test]
    fn an_erasure_only_token_erases_each_unwanted_record_once() {
        let none = RetentionStatus::default();
        let unwanted = [(0, RetentionStatus { lapsed: true, due: true, ..none }, None), (1, none, REQUESTED)];
        assert!(are_unwanted(2, &unwanted) && !are_unwanted(3, &unwanted) && !are_unwanted(0, &[]));
        assert!(!are_unwanted(1, &[(0, none, FULFILLED)]));
    }
}
