use super::{receipts::story, *};
use RequestStatus::*;
use sp_runtime::DispatchError::BadOrigin;

#[test]
fn only_the_ca_holds_and_releases() {
    run(|| {
        seal_blocks(1);
        assert_noop!(Ledger::hold_records(by(OWNER), list([0])), BadOrigin);
        refused(|| Ledger::hold_records(by(CA), list([0, 9])), UnknownRecord);
        assert_storage_noop!(release(0));
        let hold = put_on_hold(0);
        let since = Ledger::now();
        pass(1);
        assert_storage_noop!(assert_ok!(Ledger::extend_hold(by(CA), hold, list([0]))));
        assert_eq!(Ledger::legal_hold(hold), Some(Hold { placed_by: Some(CA), since, records: 1 }));
        assert_noop!(Ledger::extend_hold(by(OWNER), hold, list([1])), BadOrigin);
        assert_noop!(Ledger::release_hold(by(OWNER), hold, list([0])), BadOrigin);
        assert_eq!(Ledger::holds(None, 9), [(0, since)]);
        assert_noop!(Ledger::release_records(by(OWNER), list([0])), BadOrigin);

        assert_ok!(remove(ONE_B, grant(ONE_B, blocks(0, 1), 1), 0, &[1]));
        refused(|| Ledger::hold_records(by(CA), list([1])), RecordRemoved);
        release(0);
        assert_eq!(Ledger::holds(None, 9), []);
    });
}

#[test]
fn a_hold_stops_every_edit_under_tokens_from_before_it() {
    run(|| {
        seal_blocks(2);
        let requests = [0, 3].map(ask_erasure);
        let [claim, removal] = requests.map(|request| granted_claim(ONE_B, request));
        let (ordinary, of_block) = (grant(MANY_T, records(&[2]), 2), grant(MANY_B, blocks(0, 1), 1));
        assert_ok!(Ledger::hold_records(by(CA), list([0, 1, 2, 3])));
        refused(|| edit(MANY_T, ordinary, 2), RecordOnHold);
        refused(|| erase(MANY_T, ordinary, 2), RecordOnHold);
        refused(|| erase(ONE_B, claim, 0), RecordOnHold);
        refused(|| remove(ONE_B, removal, 1, &[3]), RecordOnHold);
        for id in [0, 1] {
            refused(|| remove(MANY_B, of_block, 0, &[id]), RecordOnHold);
        }
        refused(|| Ledger::request_token(by(ONE_T), records(&[2]), 1), RecordOnHold);
        for request in requests {
            refused(|| Ledger::claim_request(by(MANY_B), request), RecordOnHold);
        }

        assert_ok!(Ledger::release_records(by(CA), list([0, 1, 2, 3])));
        assert_ok!(edit(MANY_T, ordinary, 2));
        assert_ok!(erase(ONE_B, claim, 0));
        assert_ok!(remove(ONE_B, removal, 1, &[3]));
        assert_ok!(remove(MANY_B, of_block, 0, &[1]));
    });
}

#[test]
fn a_held_removal_leaves_the_rest_of_its_block_free() {
    let causes: [fn(RecordId); 2] = [|id| _ = ask_erasure(id), |id| _ = retain_for(id, 0)];
    for cause in causes {
        run(|| {
            let ([first, second], id) = ([(); 2].map(|()| submit(OWNER)), submit_immutable(OWNER));
            cause(id);
            put_on_hold(id);
            seal();
            assert_ok!(remove(ONE_B, grant(ONE_B, blocks(0, 1), 1), 0, &[first]));
            release(id);
            let token = grant(ONE_B, blocks(0, 1), 1);
            refused(|| remove(ONE_B, token, 0, &[second]), RemovalRequested);
            put_on_hold(id);
            assert_ok!(remove(ONE_B, token, 0, &[second]));
        });
    }
}

#[test]
fn a_hold_keeps_a_proposed_content_and_its_period_starts_anew() {
    run(|| {
        let [earlier, later] = [(); 2].map(|()| submit(OWNER));
        let first = ask_correction(earlier);
        assert_ok!(Ledger::hold_records(by(CA), list([earlier, later])));
        let second = ask_correction(later);
        pass(2 * PERIODS.request);
        for (request, outcome) in [first, second] {
            assert_eq!((status_of(request), is_live(outcome.content(&OWNER).unwrap())), (OnHold, true));
            refused(|| Ledger::withdraw_request(by(OWNER), request), RecordOnHold);
            refused(|| Ledger::reject_request(by(CA), request), RecordOnHold);
        }
        assert_ok!(Ledger::release_records(by(CA), list([earlier, later])));
        pass(PERIODS.request - 1);
        assert_eq!([first.0, second.0].map(status_of), [Waiting; 2]);
        let edits = vec![edit_of(ONE_T, OWNER, earlier, 0, first.1)];
        assert_ok!(Ledger::edit(by(ONE_T), granted_claim(ONE_T, first.0), list(edits)));
        pass(1);
        assert_eq!([first.0, second.0].map(status_of), [Fulfilled, Expired]);
    });
}

#[test]
fn a_request_for_erasure_waits_behind_a_held_correction_and_replaces_it_at_the_release() {
    run(|| {
        let [id, other] = [(); 2].map(|()| submit(OWNER));
        let (correction, outcome) = ask_correction(id);
        let claim = granted_claim(ONE_T, correction);
        put_on_hold(id);
        let withdrawn = ask_erasure(id);
        assert_ok!(Ledger::withdraw_request(by(OWNER), withdrawn));
        let (erasure, made) = (ask_erasure(id), Ledger::now());
        refused(|| request_erasure(OWNER, id), RequestPending);
        // A later request enters the history first.
        ask_erasure(other);
        pass(2);
        assert_eq!([correction, withdrawn, erasure].map(status_of), [OnHold, Withdrawn, OnHold]);
        assert!(is_live(outcome.content(&OWNER).unwrap()));
        assert_ok!(Ledger::do_try_state());

        release(id);
        assert_eq!((status_of(correction), token(claim).status), (Superseded, TokenStatus::Revoked));
        assert_ok!(erase(MANY_T, granted_claim(MANY_T, erasure), id));
        let state = Ledger::request_states(erasure, 1).remove(0).1;
        assert_eq!((state.status, state.made), (Fulfilled, Some(made)));
        assert_eq!(Vec::from_iter(story(id).into_iter().map(|told| told.2)), [Some(correction), Some(erasure)]);
    });
}

#[test]
fn requests_and_retention_wait_for_the_release() {
    run(|| {
        let [requested, retained] = [(); 2].map(|()| submit(OWNER));
        retain_for(retained, 1);
        let token = grant_erasure_only(MANY_T, records(&[requested, retained]));
        assert_ok!(Ledger::hold_records(by(CA), list([requested, retained])));
        let request = ask_erasure(requested);
        pass(1);
        refused(|| erase(MANY_T, token, retained), RecordOnHold);
        pass(PERIODS.request);
        assert_eq!((status_of(request), due()), (OnHold, vec![retained]));
        assert_ok!(Ledger::release_records(by(CA), list([requested, retained])));
        assert_eq!(status_of(request), Overdue);
        assert_ok!(erase(MANY_T, grant_erasure_only(MANY_T, records(&[retained])), retained));
    });
}

#[test]
fn a_record_is_free_when_its_last_hold_ends() {
    run(|| {
        let [shared, single] = [OWNER; 2].map(submit);
        let token = grant_erasure_only(MANY_T, records(&[shared, single]));
        let placing = events_of(|| _ = Ledger::hold_records(by(CA), list([shared, single, shared])).unwrap());
        let held = |record| Event::RecordHeld { record, hold: 0 };
        assert_eq!(placing, [Event::HoldPlaced { hold: 0 }, held(shared), held(single)]);
        let second = put_on_hold(shared);
        for id in [shared, single] {
            retain_for(id, 0);
        }
        assert_eq!(Ledger::holds_of(vec![shared, single, 9]), [vec![0, second], vec![0], vec![]]);
        refused(|| Ledger::release_records(by(CA), list([single, shared])), HoldAmbiguous);
        refused(|| Ledger::release_hold(by(CA), second, list([single])), NotUnderHold);

        let releasing = events_of(|| Ledger::release_hold(by(CA), 0, list([shared, single])).unwrap());
        let released = |record, still_held| Event::RecordReleased { record, hold: 0, still_held };
        assert_eq!(releasing, [released(shared, true), released(single, false), Event::HoldEnded { hold: 0 }]);
        assert_ok!(erase(MANY_T, token, single));
        refused(|| erase(MANY_T, token, shared), RecordOnHold);
        for gone in [0, 9] {
            refused(|| Ledger::release_hold(by(CA), gone, list([shared])), UnknownHold);
            refused(|| Ledger::extend_hold(by(CA), gone, list([shared])), UnknownHold);
        }
        release(shared);
        assert_ok!(erase(MANY_T, token, shared));
    });
}

#[test]
fn a_request_that_waits_behind_two_holds_waits_for_both() {
    run(|| {
        let id = submit(OWNER);
        let (correction, _) = ask_correction(id);
        let first = put_on_hold(id);
        ask_erasure(id);
        put_on_hold(id);
        assert_ok!(Ledger::release_hold(by(CA), first, list([id])));
        assert_eq!(status_of(correction), OnHold);
        release(id);
        assert_eq!(status_of(correction), Superseded);
    });
}

#[test]
fn one_hold_takes_more_records_than_one_call() {
    run(|| {
        let ids = Vec::from_iter((0..70).map(|_| submit_immutable(OWNER)));
        refused(|| Ledger::hold_records(by(CA), list(ids.clone())), BatchTooLarge);
        assert_ok!(Ledger::hold_records(by(CA), list(ids[..64].to_vec())).and(Ledger::extend_hold(
            by(CA),
            0,
            list(ids[64..].to_vec())
        )));
        let first = Ledger::held_records(0, None, 50);
        let mut all = [Ledger::held_records(0, first.last().copied(), 50), first].concat();
        all.sort();
        assert_eq!((all, Ledger::hold_count(), Ledger::legal_hold(0).unwrap().records), (ids, 1, 70));
    });
}

#[test]
fn what_is_erased_takes_no_hold_and_no_retention_time() {
    run(|| {
        let [id, other] = [OWNER; 2].map(submit);
        retain_for(id, 9);
        assert_ok!(erase(ONE_T, grant(ONE_T, records(&[id]), 1), id));
        let hold = put_on_hold(other);
        let request = ask_erasure(id);
        refused(|| Ledger::hold_records(by(CA), list([other, id])), RecordErased);
        refused(|| Ledger::extend_hold(by(CA), hold, list([id])), RecordErased);
        for until in [None, Some(Moment::MAX)] {
            refused(|| Ledger::retain(by(OWNER), list([id]), until), RecordErased);
        }
        // A proposed content is something to keep.
        assert_ok!(Ledger::withdraw_request(by(OWNER), request));
        ask_correction(id);
        assert_ok!(Ledger::extend_hold(by(CA), hold, list([id])).and(Ledger::retain(by(OWNER), list([id]), None)));
    });
}
