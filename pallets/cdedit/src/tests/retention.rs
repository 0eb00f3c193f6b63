use super::{receipts::fate, *};
use cdedit_primitives::receipt::{Refill, RetentionExpiry};

fn keeping(id: RecordId) -> RetentionStatus {
    Ledger::keeping(vec![id])[0]
}

#[test]
fn only_the_owner_sets_a_retention_time_and_each_change_is_on_record() {
    run(|| {
        let (own, other) = (submit(OWNER), submit(OTHER_OWNER));
        let retain = |who, ids: &[RecordId], until| Ledger::retain(by(who), list(ids.to_vec()), until);
        for who in [CA, OTHER_OWNER, MANY_B, SERVICE] {
            refused(|| retain(who, &[own], Some(1)), NotRecordOwner);
        }
        refused(|| retain(OWNER, &[own, other], Some(1)), NotRecordOwner);
        refused(|| retain(OWNER, &[9], Some(1)), UnknownRecord);
        refused(|| retain(OWNER, &[], Some(1)), NothingToDo);
        refused(|| retain(OWNER, &[own; 65], Some(1)), BatchTooLarge);

        assert_ok!(Ledger::register(by(CA), OWNER, Roles::default()));
        let events = events_of(|| {
            for until in [Some(9_000), Some(9_000), Some(Moment::MAX), None] {
                assert_ok!(retain(OWNER, &[own], until));
                assert_eq!(keeping(own).retain_until, until);
            }
        });
        assert_eq!(
            events,
            [Some(9_000), Some(Moment::MAX), None].map(|until| Event::RetentionChanged { record: own, until })
        );
        let facts = Ledger::authority_about(Subject::Record(own), None, 9)
            .into_iter()
            .map(|(_, entry)| entry.fact::<u64>());
        let expected =
            [None, Some(Moment::MAX), Some(9_000)].map(|until| Some(Fact::Retention { record: own, until }));
        assert_eq!(Vec::from_iter(facts), expected);
    });
}

#[test]
fn records_fall_due_by_the_clock_and_are_listed_in_that_order() {
    run(|| {
        let (commitment, hashed) = hashed_content(OWNER, POLICY);
        let retained = Submission { until: Some(300_000), ..submission(OWNER, commitment, Some(hashed), None) };
        assert_ok!(Ledger::submit(by(OWNER), list([retained])));
        let [soon, never] = [(); 2].map(|()| submit(OWNER));
        let until = retain_for(soon, 2);
        retain_for(never, 1_000);
        pallet_timestamp::Now::<Test>::put(until - 1);
        assert!(due().is_empty());
        pallet_timestamp::Now::<Test>::put(until);
        assert_eq!(due(), [soon]);
        pallet_timestamp::Now::<Test>::put(300_000);
        assert_eq!((due(), Ledger::height()), (vec![soon, 0], 1));
        assert_eq!(Ledger::due(Ledger::due(None, 1).pop(), 9), [DueRecord { since: 300_000, record: 0 }]);
    });
}

#[test]
fn a_due_record_takes_no_content_by_any_way() {
    run(|| {
        let [id, other] = [(); 2].map(|()| submit(OWNER));
        let token = grant(MANY_T, records(&[id]), 2);
        let (request, outcome) = ask_correction(other);
        let claim = granted_claim(ONE_T, request);
        for id in [id, other] {
            retain_for(id, 1);
        }
        pass(1);
        refused(|| edit(MANY_T, token, id), RecordDue);
        refused(|| request_edit(OWNER, id, 0, replace(OWNER)), RecordDue);
        refused(|| Ledger::edit(by(ONE_T), claim, list([edit_of(ONE_T, OWNER, other, 0, outcome)])), RecordDue);
        refused(|| Ledger::claim_request(by(MANY_B), request), RecordDue);

        assert_ok!(erase(MANY_B, grant_erasure_only(MANY_B, records(&[other])), other));
        assert_eq!(
            (status_of(request), is_live(outcome.content(&OWNER).unwrap())),
            (RequestStatus::Superseded, false)
        );
        retain_for(id, 5);
        assert_ok!(edit(MANY_T, token, id));
    });
}

#[test]
fn an_erasure_only_token_erases_just_what_is_due_at_the_edit() {
    run(|| {
        let [id, extended, early] = [(); 3].map(|()| submit(OWNER));
        let until = retain_for(id, 1);
        retain_for(extended, 1);
        retain_for(early, 2);
        grant(ONE_T, records(&[id]), 1);
        pass(1);
        let token = grant_erasure_only(MANY_T, records(&[id, extended, early]));
        retain_for(extended, 100);
        refused(|| erase(MANY_T, token, extended), ErasureNotRequested);
        refused(|| erase(MANY_T, token, early), ErasureNotRequested);
        assert_ok!(erase(MANY_T, token, id));
        refused(|| erase(MANY_T, token, id), ErasureNotRequested);
        assert_ok!(Ledger::revoke_token(by(MANY_T), token));
        assert_eq!((held(MANY_T).tokens, due()), (0, vec![]));
        assert_eq!(
            Ledger::lapses(vec![id, extended]),
            [RetentionExpiry { record: id, entry: fate(id).erasures[0].entry, due: until }]
        );
    });
}

#[test]
fn what_was_erased_when_due_stays_erased() {
    run(|| {
        let id = submit(OWNER);
        let token = grant(MANY_T, records(&[id]), 4);
        retain_for(id, 0);
        assert_ok!(erase(MANY_T, token, id));
        refused(|| Ledger::retain(by(OWNER), list([id]), None), RecordErased);
        assert_ok!(erase(MANY_T, token, id));
        refused(|| edit(MANY_T, token, id), RecordDue);
        assert_eq!((fate(id).refill, keeping(id).erased_when_due), (Refill::Nobody, true));
        refused(|| request_edit(OWNER, id, 2, replace(OWNER)), RecordDue);
    });
}

#[test]
fn an_erased_record_is_due_only_for_its_proposed_content() {
    run(|| {
        let id = submit(OWNER);
        retain_for(id, 1);
        assert_ok!(erase(ONE_T, grant(ONE_T, records(&[id]), 1), id));
        let (request, _) = ask_correction(id);
        pass(1);
        assert_eq!(due(), [id]);
        assert_ok!(Ledger::withdraw_request(by(OWNER), request));
        assert_eq!((due(), Ledger::lapses(vec![id])), (vec![], vec![]));
    });
}

#[test]
fn a_due_immutable_record_has_its_block_take_only_removals() {
    run(|| {
        let (other, id) = (submit(OWNER), submit_immutable(OWNER));
        retain_for(id, 1);
        let index = seal();
        let ordinary = grant(MANY_B, blocks(index, 1), 1);
        let erasure_only = grant_erasure_only(ONE_B, blocks(index, 1));
        refused(|| remove(ONE_B, erasure_only, index, &[id]), ErasureNotRequested);
        pass(1);
        refused(|| remove(MANY_B, ordinary, index, &[other]), RemovalRequested);
        assert_ok!(remove(ONE_B, erasure_only, index, &[id]));
        assert_ok!(remove(MANY_B, ordinary, index, &[other]));
        assert_eq!((due(), Ledger::lapses(vec![other, id]).len()), (vec![], 1));
        refused(|| Ledger::retain(by(OWNER), list([id]), None), RecordRemoved);
    });
}

#[test]
fn what_nothing_can_erase_takes_no_retention_time() {
    run(|| {
        assert_ok!(Ledger::set_block_policy(by(CA), None));
        let id = submit_immutable(OWNER);
        retain_for(id, 1);
        seal();
        refused(|| Ledger::retain(by(OWNER), list([id]), Some(0)), BlockImmutable);
        assert_ok!(Ledger::retain(by(OWNER), list([id]), None));
    });
}

#[test]
fn each_removal_from_a_block_keeps_its_own_retention_time() {
    run(|| {
        let ids = [(); 2].map(|()| submit_immutable(OWNER));
        seal();
        for id in ids {
            let due = retain_for(id, 1);
            pass(1);
            assert_ok!(remove(ONE_B, grant_erasure_only(ONE_B, blocks(0, 1)), 0, &[id]));
            assert_eq!(
                Ledger::lapses(vec![id]),
                [RetentionExpiry { record: id, entry: fate(id).erasures[0].entry, due }]
            );
        }
    });
}
