use super::*;
use crate::workflows::{premise::*, retention::records_per_call, tokens::*};

#[test]
fn retention_is_named_before_a_request() {
    let (none, requested) = (Keeping::default(), Some(Erasure::Requested(7)));
    let erased = Keeping { erased_when_due: true, ..none };
    assert_eq!(Bar::first([(0, none, None), (1, none, requested)]), Some((1, Bar::Requested(7))));
    assert_eq!(Bar::first([(0, none, requested), (1, due(), requested), (2, erased, None)]), Some((1, Bar::Due)));
    assert_eq!(Bar::of(&erased, None), Some(Bar::ErasedWhenDue));
    assert_eq!(Bar::of(&none, Some(Erasure::Fulfilled(7))), Some(Bar::ErasedOnRequest(7)));
}

#[test]
fn an_erasure_only_token_erases_each_unwanted_record_once() {
    let unwanted = [(0, due(), None), (1, Keeping::default(), Some(Erasure::Requested(7)))];
    assert!(are_all_requested(2, unwanted));
    assert!(!are_all_requested(3, unwanted) && !are_all_requested(0, []));
    assert!(!are_all_requested(1, [(0, Keeping::default(), Some(Erasure::Fulfilled(7)))]));
}

#[test]
fn insertions_get_the_readers_of_what_is_removed() {
    assert_eq!(readers_of_insertions(None, [(1, "nurse"), (2, "nurse")]), Ok(Some("nurse")));
    assert_eq!(readers_of_insertions(None, [(1, "nurse"), (2, "clerk")]), Err(2));
    assert_eq!(readers_of_insertions(Some("clerk"), [(1, "nurse")]), Err(1));
    assert_eq!(readers_of_insertions(Some("clerk"), []), Ok(Some("clerk")));
}

#[test]
fn an_own_token_allows_more_than_it_was_asked_for() {
    let (one, both, block) = (records(&[1]), records(&[1, 2]), Targets::Blocks { first: 1, count: 1 });
    let scope = Scope { targets: &both, edits: 2, request: None, erasure_only: false };
    let (own, part) = (Own { scope, used: 0, is_live: true }, Scope { targets: &one, edits: 1, ..scope });
    assert!(own.is_left_over_from(&scope) && !own.is_left_over_from(&part));
    assert!(!Own { used: 1, ..own }.is_left_over_from(&scope));
    assert!(Own { used: 1, ..own }.allows(&part) && !Own { used: 2, ..own }.allows(&part));
    assert!(!own.allows(&Scope { targets: &block, ..part }) && !own.allows(&Scope { request: Some(7), ..part }));

    let erasure = Scope { erasure_only: true, ..part };
    assert!(own.allows(&erasure) && !Own { is_live: false, ..own }.allows(&erasure));
    assert!(!Own { scope: erasure, ..own }.allows(&part));
}

#[test]
fn an_owner_without_a_role_retains_one_record_a_call() {
    let roles = [None, Some(Roles::default()), Some(Roles { sealer: true, ..Roles::default() })];
    assert_eq!(roles.map(|roles| records_per_call(roles, 64)), [1, 1, 64]);
}
