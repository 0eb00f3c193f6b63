//! A requested erasure happens, and lasts.

use super::*;

#[test]
fn neither_a_correction_nor_the_deadline_ends_a_request_for_erasure() {
    run(|| {
        let id = submit(OWNER);
        let token = grant(MANY_T, records(&[id]), 2);
        let request = ask_erasure(id);
        refused(|| edit(MANY_T, token, id), ErasureRequested);
        pass(PERIODS.request - 1);
        assert_eq!(status_of(request), RequestStatus::Waiting);
        pass(1);
        assert_eq!(status_of(request), RequestStatus::Overdue);
        pass(10 * PERIODS.request);
        assert_ok!(erase(ONE_T, granted_claim(ONE_T, request), id));
        assert_eq!(status_of(request), RequestStatus::Fulfilled);
    });
}

#[test]
fn it_holds_nothing_names_no_version_and_replaces_a_correction() {
    run(|| {
        let (id, correction) = (submit(OWNER), replace(OWNER));
        assert_ok!(edit(ONE_T, grant(ONE_T, records(&[id]), 1), id));
        assert_ok!(request_edit(OWNER, id, 1, correction));
        let claim = granted_claim(ONE_T, 0);
        assert_ok!(request_edit(OWNER, id, 0, Outcome::Erase));

        assert_eq!((status_of(0), token(claim).status), (RequestStatus::Superseded, TokenStatus::Revoked));
        assert_eq!((is_live(correction.content(&OWNER).unwrap()), held(OWNER).requests), (false, 0));
        assert_eq!(Ledger::request(1).map(|request| (request.version, request.deposit)), Some((1, 0)));
        refused(|| request_erasure(OWNER, id), RequestPending);
        refused(|| request_edit(OWNER, id, 1, replace(OWNER)), RequestPending);
    });
}

#[test]
fn an_owner_with_no_role_and_no_funds_asks_for_erasure_and_for_no_correction() {
    run(|| {
        let id = submit(OWNER);
        assert_ok!(Ledger::register(by(CA), OWNER, Roles::default()));
        refused(|| request_edit(OWNER, id, 0, replace(OWNER)), NotOwner);
        assert_ok!(Balances::force_set_balance(RuntimeOrigin::root(), OWNER, 1));
        refused(|| request_erasure(OTHER_OWNER, id), NotRecordOwner);
        ask_erasure(id);
    });
}

#[test]
fn any_erasure_or_removal_fulfils_it() {
    run(|| {
        let (erased, removed) = (submit(OWNER), submit(OWNER));
        let (index, requests) = (seal(), [erased, removed].map(ask_erasure));
        assert_ok!(erase(ONE_T, grant(ONE_T, records(&[erased]), 1), erased));
        assert_ok!(remove(ONE_B, grant(ONE_B, blocks(index, 1), 1), index, &[removed]));
        assert_eq!(requests.map(status_of), [RequestStatus::Fulfilled; 2]);
        assert_eq!(held(ONE_T).tokens, PRICES.record_edit, "an ordinary token keeps its challenge period");
    });
}

#[test]
fn only_its_owner_has_a_record_filled_after_its_requested_erasure() {
    run(|| {
        let id = submit(OWNER);
        let (token, request) = (grant(MANY_T, records(&[id]), 9), ask_erasure(id));
        let erase_and_fill = [Outcome::Erase, replace(MANY_T)].into_iter().zip(0..);
        let edits = list(erase_and_fill.map(|(outcome, version)| edit_of(MANY_T, MANY_T, id, version, outcome)));
        refused(|| Ledger::edit(by(MANY_T), token, edits), ErasedOnRequest);
        for _ in 0..2 {
            assert_ok!(erase(MANY_T, token, id));
            refused(|| edit(MANY_T, token, id), ErasedOnRequest);
        }
        assert_eq!(Ledger::erasures(vec![id, 9]), [Some(Erasure::Fulfilled(request)), None]);
        assert_ok!(Ledger::revoke_token(by(MANY_T), token));

        let outcome = replace(OWNER);
        assert_ok!(request_edit(OWNER, id, 2, outcome));
        assert_ok!(Ledger::edit(by(ONE_T), granted_claim(ONE_T, 1), list([edit_of(ONE_T, OWNER, id, 2, outcome)])));
        let token = grant(MANY_T, records(&[id]), 2);
        assert_ok!(erase(MANY_T, token, id));
        assert_ok!(edit(MANY_T, token, id));
    });
}

#[test]
fn an_erasure_only_token_takes_no_lock_heeds_none_and_revokes_nothing() {
    run(|| {
        seal_blocks(2);
        let requests = [0, 2].map(ask_erasure);
        let idle =
            [grant(MANY_B, records(&[0]), 1), grant(MANY_B, blocks(1, 1), 1), granted_claim(MANY_B, requests[0])];
        for (id, request) in [0, 2].into_iter().zip(requests) {
            assert_ok!(erase(ONE_T, granted_claim(ONE_T, request), id));
        }
        assert_eq!(idle.map(|id| token(id).status), [TokenStatus::Live; 3]);
        assert_eq!(Ledger::blocker(records(&[0])), Some(idle[0]));

        let id = submit(OWNER);
        granted_claim(ONE_T, ask_erasure(id));
        assert_eq!(Ledger::blocker(records(&[id])), None);
    });
}

#[test]
fn it_can_only_erase_what_is_requested_at_the_moment_of_the_edit() {
    run(|| {
        seal_blocks(1);
        let [of_record, of_block] =
            [records(&[0]), blocks(0, 1)].map(|targets| grant_erasure_only(MANY_B, targets));
        let block_edit = |ids: &[RecordId], insertions| {
            Ledger::edit_block(by(MANY_B), of_block, block_edit(MANY_B, 0, ids, insertions))
        };
        assert_ok!(Ledger::withdraw_request(by(OWNER), ask_erasure(0)));
        refused(|| erase(MANY_B, of_record, 0), ErasureNotRequested);
        refused(|| block_edit(&[0], 0), ErasureNotRequested);

        ask_erasure(0);
        refused(|| edit(MANY_B, of_record, 0), ErasureNotRequested);
        refused(|| block_edit(&[0], 1), ErasureNotRequested);
        refused(|| block_edit(&[0, 1], 0), ErasureNotRequested);
        assert_ok!(block_edit(&[0], 0));
    });
}

#[test]
fn its_deposit_comes_back_as_it_ends_and_its_edits_cannot_be_reported() {
    run(|| {
        let ids = [submit(OWNER), submit(OWNER)];
        ask_erasure(ids[0]);
        let ends: [&dyn Fn(TokenId); 2] =
            [&|token| assert!(Ledger::revoke_token(by(CA), token).is_ok()), &|_| pass(PERIODS.token)];
        for end in ends {
            let token = grant_erasure_only(MANY_T, records(&ids));
            assert_eq!(held(MANY_T).tokens, 2 * PRICES.record_edit);
            if record(ids[0]).version == 0 {
                assert_ok!(erase(MANY_T, token, ids[0]));
            }
            refused(|| Ledger::report(by(OWNER), ids[0], 1, ReportReason::Other), EditWasRequested);
            end(token);
            assert_eq!((held(MANY_T).tokens, gain(MANY_T)), (0, 0));
        }
    });
}

#[test]
fn an_immutable_record_is_removed_once_it_is_sealed_and_its_block_waits_for_that() {
    run(|| {
        let (ids, history) = ([OWNER; 3].map(submit_immutable), Head::<Test>::get());
        let (early, content) = (ask_erasure(ids[0]), content_of(ids[0]));
        assert_eq!(Head::<Test>::get(), history, "only the authority log has the request of an immutable record");
        refused(|| Ledger::claim_request(by(ONE_B), early), RecordUnsealed);
        let index = seal();
        let (late, rival) = (ask_erasure(ids[1]), grant(MANY_B, blocks(index, 1), 1));
        let rivals_edit = |ids: &[RecordId], insertions| {
            Ledger::edit_block(by(MANY_B), rival, block_edit(MANY_B, index, ids, insertions))
        };
        refused(|| Ledger::claim_request(by(MANY_T), early), LevelTooLow);

        for (id, request) in ids.into_iter().zip([early, late]) {
            refused(|| rivals_edit(&ids[2..], 0), RemovalRequested);
            refused(|| rivals_edit(&[id], 1), RemovalRequested);
            assert_ok!(remove(ONE_B, granted_claim(ONE_B, request), index, &[id]));
            assert_eq!(status_of(request), RequestStatus::Fulfilled);
        }
        assert_eq!((is_live(content), held(ONE_B).tokens), (false, 0));
        assert_ok!(rivals_edit(&[], 1));
    });
}

#[test]
fn nothing_reaches_an_immutable_record_in_an_immutable_block() {
    run(|| {
        assert_ok!(Ledger::set_block_policy(by(CA), None));
        let ids = [OWNER; 2].map(submit_immutable);
        let stranded = ask_erasure(ids[0]);
        seal();
        refused(|| request_erasure(OWNER, ids[1]), BlockImmutable);
        refused(|| Ledger::claim_request(by(ONE_B), stranded), BlockImmutable);
        pass(PERIODS.request);
        assert_eq!(status_of(stranded), RequestStatus::Overdue);
        assert_ok!(Ledger::reject_request(by(CA), stranded));
    });
}

#[test]
fn an_erasure_in_between_gives_a_block_token_no_second_edit() {
    run(|| {
        seal_blocks(2);
        let token = grant(MANY_B, blocks(0, 2), 2);
        assert_ok!(remove(MANY_B, token, 0, &[0]));
        assert_ok!(remove(ONE_B, granted_claim(ONE_B, ask_erasure(1)), 0, &[1]));
        refused(|| Ledger::edit_block(by(MANY_B), token, block_edit(MANY_B, 0, &[], 1)), BlockAlreadyEdited);
    });
}
