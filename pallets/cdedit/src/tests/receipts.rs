//! What the ledger tells a receipt.

use super::*;
use cdedit_primitives::receipt::{Cause, ErasureRecord, NAMED_PROPOSALS, Refill, RetentionExpiry, Status};
use std::collections::BTreeSet;

pub fn fate(id: RecordId) -> ErasureRecord<u64> {
    Ledger::fates(vec![id]).remove(0)
}

/// An erasure's cause, editor and request, and the heights between which its content lived.
type Told = (Cause, Option<u64>, Option<RequestId>, [Height; 2]);

pub fn story(id: RecordId) -> Vec<Told> {
    let erasures = fate(id).erasures.into_iter();
    erasures
        .map(|it| {
            (
                it.cause,
                it.warrant.map(|by| by.editor),
                it.request.map(|asked| asked.id),
                [it.stored.height, it.erased.height],
            )
        })
        .collect()
}

/// Every dead content is in exactly one fate or tally, and a fate is live exactly if a content of its record is.
pub fn assert_fates_cover_the_contents() {
    if Unindexed::<Test>::exists() {
        return assert_eq!(Ledger::fates(vec![0]), []);
    }
    let (mut dead, mut live) = (Vec::new(), BTreeSet::new());
    for (content, info) in all_contents() {
        let record = match info.usage {
            ContentUse::Record { record, .. } => record,
            ContentUse::Request(request) => RequestTrails::<Test>::get(request).unwrap().record,
        };
        if info.live { live.extend([record]) } else { dead.push((record, content)) }
    }
    let fates = Vec::from_iter((0..RecordCount::<Test>::get()).map(fate));
    for RetentionExpiry { record, entry, due } in Ledger::lapses(Vec::from_iter(0..RecordCount::<Test>::get())) {
        let erased = fates[record as usize].erasures.iter().find(|it| it.entry == entry);
        assert!(erased.is_some_and(|it| it.request.is_none() && due <= it.erased.time), "a lapse is of no erasure");
    }
    let mut told =
        Vec::from_iter(fates.iter().flat_map(|fate| fate.erasures.iter().map(|it| (fate.record, it.content))));
    told.sort();
    dead.sort();
    assert_eq!(fates.iter().filter(|fate| fate.is_live()).map(|fate| fate.record).collect::<BTreeSet<_>>(), live);
    for ErasureRecord { record, .. } in fates {
        let untold = dead.extract_if(.., |it| it.0 == record && !told.contains(it)).count() as u64;
        assert_eq!(Ledger::proposal_tally(vec![record]).map_or(0, |tally| tally.count), untold);
    }
    assert_eq!(told, dead);
}

#[test]
fn each_content_has_its_cause_its_editor_its_request_and_its_life() {
    run(|| {
        let id = submit(OWNER);
        assert_eq!(story(id), []);
        pass(1);
        let (withdrawn, _) = ask_correction(id);
        assert_eq!(fate(id).waiting_correction, Some(Ledger::now()));
        pass(1);
        assert_ok!(Ledger::withdraw_request(by(OWNER), withdrawn));
        assert_ok!(edit(MANY_T, grant(MANY_T, records(&[id]), 1), id));
        let (fulfilled, outcome) = ask_correction(id);
        pass(1);
        let claim = granted_claim(ONE_T, fulfilled);
        assert_ok!(Ledger::edit(by(ONE_T), claim, list([edit_of(ONE_T, OWNER, id, 1, outcome)])));
        let (superseded, _) = ask_correction(id);
        let erasure = ask_erasure(id);
        assert_eq!((fate(id).status, fate(id).waiting_correction), (Status::Live, None));
        pass(1);
        assert_ok!(erase(ONE_T, granted_claim(ONE_T, erasure), id));

        let expected = [
            (Cause::DroppedProposal, None, Some(withdrawn), [2, 3]),
            (Cause::Correction, Some(MANY_T), None, [1, 3]),
            (Cause::Correction, Some(ONE_T), Some(fulfilled), [3, 4]),
            (Cause::DroppedProposal, None, Some(superseded), [4, 4]),
            (Cause::Erasure, Some(ONE_T), Some(erasure), [3, 5]),
        ];
        assert_eq!((story(id), fate(id).status, fate(id).refill), (expected.into(), Status::Erased, Refill::Owner));
    });
}

#[test]
fn an_erasure_that_nobody_asked_for_is_not_put_down_to_a_later_request() {
    run(|| {
        let id = submit(OWNER);
        assert_ok!(erase(ONE_T, grant(ONE_T, records(&[id]), 1), id));
        assert_eq!(fate(id).refill, Refill::Modifier);
        assert_ok!(erase(ONE_T, granted_claim(ONE_T, ask_erasure(id)), id));
        assert_eq!(
            (story(id), fate(id).refill),
            (vec![(Cause::Erasure, Some(ONE_T), None, [1, 1])], Refill::Owner)
        );
    });
}

#[test]
fn a_removal_names_the_request_of_a_record_of_either_kind() {
    run(|| {
        seal_blocks(2);
        assert_ok!(Ledger::withdraw_request(by(OWNER), ask_erasure(3)));
        let requests = [0, 1].map(ask_erasure);
        let token = grant(MANY_B, blocks(0, 2), 2);
        assert_ok!(remove(MANY_B, token, 0, &[0, 1]).and(remove(MANY_B, token, 1, &[3])));
        for (id, request) in [(0, Some(requests[0])), (1, Some(requests[1])), (3, None)] {
            assert_eq!(story(id), [(Cause::Removal, Some(MANY_B), request, [1, 1])]);
            assert_eq!((fate(id).status, fate(id).refill), (Status::Removed, Refill::Nobody));
        }
        assert_eq!(Ledger::fates(vec![2, 4, 0]).len(), 1, "the list ends at an unknown record");
    });
}

#[test]
fn an_owner_cannot_make_a_fate_grow_or_slow() {
    run(|| {
        let id = submit(OWNER);
        for _ in 0..50 {
            let (request, _) = ask_correction(id);
            pass(1);
            assert_ok!(Ledger::withdraw_request(by(OWNER), request));
            assert_ok!(Ledger::withdraw_request(by(OWNER), ask_erasure(id)));
        }
        let request = ask_erasure(id);
        assert_ok!(erase(ONE_T, granted_claim(ONE_T, request), id));

        let (named, tally) = (NAMED_PROPOSALS as usize, Ledger::proposal_tally(vec![id, 9]).unwrap());
        assert_eq!([story(id).len(), EndedRequests::<Test>::iter_prefix(id).count()], [named + 1; 2]);
        assert_eq!(story(id).pop(), Some((Cause::Erasure, Some(ONE_T), Some(request), [1, 51])));
        assert_eq!((tally.count, tally.stored.height, tally.erased.height), (42, 9, 51));
    });
}
