use super::*;

/// The owner asks for a correction of a new record. Returns the record and the proposed content.
fn correction() -> (RecordId, Outcome, ContentId) {
    let (id, outcome) = (submit(OWNER), replace(OWNER));
    assert_ok!(request_edit(OWNER, id, 0, outcome));
    (id, outcome, outcome.content(&OWNER).unwrap())
}

#[test]
fn a_claim_allows_exactly_the_owners_outcome_and_their_content_passes_to_the_record() {
    run(|| {
        let (id, outcome, proposed) = correction();
        assert_eq!(
            (held(OWNER).requests, is_live(proposed), Ledger::open_request_states(None, 9).len()),
            (PRICES.request, true, 1)
        );
        let token = granted_claim(ONE_T, 0);
        let apply =
            |author, outcome| Ledger::edit(by(ONE_T), token, list([edit_of(ONE_T, author, id, 0, outcome)]));
        refused(|| apply(ONE_T, replace(ONE_T)), OutcomeNotPinned);
        refused(|| apply(OWNER, Outcome::Erase), OutcomeNotPinned);
        refused(|| apply(ONE_T, outcome), InvalidOpening);
        assert_ok!(apply(OWNER, outcome));

        assert_eq!((content_of(id), is_live(proposed), held(OWNER).requests), (proposed, true, 0));
        System::assert_has_event(Event::RequestClosed { request: 0, closure: Closure::Fulfilled }.into());
    });
}

#[test]
fn only_the_owner_asks_once_for_the_current_version_of_a_mutable_record() {
    run(|| {
        let ((id, outcome, _), other, immutable) = (correction(), submit(OWNER), submit_immutable(OWNER));
        let ask = |who, id, version, outcome| move || request_edit(who, id, version, outcome);
        refused(ask(OWNER, id, 0, replace(OWNER)), RequestPending);
        refused(ask(OTHER_OWNER, other, 0, Outcome::Erase), NotRecordOwner);
        refused(ask(OTHER_OWNER, other, 0, replace(OTHER_OWNER)), NotRecordOwner);
        refused(ask(OWNER, other, 1, replace(OWNER)), StaleVersion);
        refused(ask(OWNER, other, 0, outcome), ContentIdUsed);
        refused(ask(OWNER, immutable, 0, replace(OWNER)), RecordImmutable);
        refused(|| Ledger::withdraw_request(by(OTHER_OWNER), 0), NotRecordOwner);
        refused(|| Ledger::claim_request(by(OWNER), 0), NotModifier);
        refused(|| Ledger::claim_request(by(ONE_T), 1), UnknownRequest);
    });
}

#[test]
fn a_request_outlives_claims_that_come_to_nothing() {
    run(|| {
        let (_, _, proposed) = correction();
        assert_ok!(Ledger::reject_token(by(SERVICE), claim(MANY_T, 0), Rejection::PolicyNotSatisfied));
        granted_claim(ONE_T, 0);
        pass(PERIODS.token);
        assert!(is_live(proposed));
        granted_claim(ONE_B, 0);
    });
}

#[test]
fn a_request_that_ends_unfulfilled_takes_its_content_and_its_claims_with_it() {
    run(|| {
        let ends: [(Closure, fn(RequestId)); 3] = [
            (Closure::Withdrawn, |request| assert!(Ledger::withdraw_request(by(OWNER), request).is_ok())),
            (Closure::Rejected, |request| assert!(Ledger::reject_request(by(CA), request).is_ok())),
            (Closure::Expired, |_| pass(1)),
        ];
        for (request, (closure, end)) in (0..).zip(ends) {
            let (_, _, proposed) = correction();
            pass(PERIODS.request - 1);
            let (live, waiting) = (granted_claim(ONE_T, request), claim(MANY_T, request));
            end(request);
            System::assert_has_event(Event::RequestClosed { request, closure }.into());
            assert_eq!(
                (is_live(proposed), held(OWNER).requests, token(live).status),
                (false, 0, TokenStatus::Revoked)
            );
            refused(|| issue(token_for(waiting)), UnknownRequest);
            assert_eq!(status_of(request), closure.into());
        }
    });
}

#[test]
fn another_edit_or_a_removal_supersedes_a_request() {
    run(|| {
        let ((edited, _, first), (removed, _, second)) = (correction(), correction());
        let (index, unpinned) = (seal(), grant(MANY_T, records(&[edited]), 2));
        assert_ok!(edit(MANY_T, unpinned, edited));
        assert_ok!(edit(MANY_T, unpinned, edited));
        assert_ok!(remove(ONE_B, grant(ONE_B, blocks(index, 1), 1), index, &[removed]));
        assert_eq!((is_live(first), is_live(second), held(OWNER).requests), (false, false, 0));
        System::assert_has_event(Event::RequestClosed { request: 1, closure: Closure::Superseded }.into());
    });
}
