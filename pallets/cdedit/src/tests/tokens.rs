use super::*;

#[test]
fn a_level_gets_its_own_kind_of_token_and_the_lower_ones() {
    run(|| {
        seal_blocks(2);
        let kinds = [(records(&[0]), 1), (records(&[0]), 2), (blocks(0, 1), 1), (blocks(0, 2), 2)];
        for (level, holder) in MODIFIERS.into_iter().enumerate() {
            for (kind, (targets, edits)) in kinds.clone().into_iter().enumerate() {
                if kind > level {
                    refused(|| Ledger::request_token(by(holder), targets, edits), LevelTooLow);
                    continue;
                }
                let id = grant(holder, targets, edits);
                assert_eq!(
                    (token(id).terms.kind, token(id).held),
                    (Level::ALL[kind], [100, 200, 1_000, 2_000][kind])
                );
                assert_ok!(Ledger::revoke_token(by(holder), id));
            }
        }
        refused(|| Ledger::request_token(by(OWNER), records(&[0]), 1), NotModifier);
    });
}

#[test]
fn an_edit_needs_the_editors_own_live_token_for_that_record() {
    run(|| {
        let (id, other) = (submit(OWNER), submit(OWNER));
        refused(|| edit(ONE_T, 0, id), UnknownToken);
        let spent = request_token(ONE_T, records(&[id]), 1);
        refused(|| edit(ONE_T, spent, id), TokenNotIssued);
        assert_ok!(issue(token_for(spent)));
        refused(|| edit(MANY_T, spent, id), NotTokenHolder);
        refused(|| edit(ONE_T, spent, other), TargetNotCovered);
        assert_ok!(edit(ONE_T, spent, id));
        refused(|| edit(ONE_T, spent, id), TokenSpent);

        let revoked = grant(ONE_T, records(&[id]), 1);
        assert_ok!(Ledger::revoke_token(by(CA), revoked));
        refused(|| edit(ONE_T, revoked, id), TokenRevoked);

        let expired = grant(MANY_T, records(&[id]), 2);
        pass(PERIODS.token - 1);
        assert_ok!(edit(MANY_T, expired, id));
        pass(1);
        refused(|| edit(MANY_T, expired, id), TokenExpired);
    });
}

#[test]
fn the_level_is_checked_again_at_issue_and_at_every_edit() {
    run(|| {
        let (a, b) = (submit(OWNER), submit(OWNER));
        let (live, waiting) = (grant(MANY_T, records(&[a]), 2), request_token(MANY_T, records(&[b]), 2));
        // A demotion would revoke both, so go around it.
        Members::<Test>::insert(MANY_T, modifier(OneRecord));
        refused(|| edit(MANY_T, live, a), LevelTooLow);
        refused(|| issue(token_for(waiting)), LevelTooLow);
        Members::<Test>::insert(MANY_T, Roles::default());
        refused(|| edit(MANY_T, live, a), NotModifier);
        refused(|| issue(token_for(waiting)), NotModifier);
        Members::<Test>::insert(MANY_T, modifier(ManyRecords));
    });
}

#[test]
fn a_token_with_any_one_field_changed_is_refused() {
    run(|| {
        submit(OWNER);
        submit(OWNER);
        request_token(MANY_T, records(&[0]), 2);
        let honest = token_for(request_token(MANY_T, records(&[0]), 2));
        let signature = sign(&honest);
        let changes: [fn(&mut Token<u64>); 10] = [
            |token| token.chain = ChainId([1; 32]),
            |token| token.terms.holder = MANY_B,
            |token| token.terms.kind = OneRecord,
            |token| token.terms.edits += 1,
            |token| token.terms.targets = records(&[1]),
            |token| token.terms.pin = Some(Pin { request: 0, version: 0, outcome: Outcome::Erase }),
            |token| token.terms.deposit -= 1,
            |token| token.id = 0,
            |token| token.issued_at -= 1,
            |token| token.expires_at -= 1,
        ];
        for (nth, change) in changes.into_iter().enumerate() {
            let mut changed = honest.clone();
            change(&mut changed);
            refused(
                || Ledger::issue_token(by(SERVICE), Box::new(changed.clone()), signature),
                InvalidTokenSignature,
            );
            if nth < 7 {
                // Nor may the service itself depart from the request.
                refused(|| issue(changed), TokenMismatch);
            }
        }
        assert_ok!(Ledger::issue_token(by(SERVICE), Box::new(honest), signature));
    });
}

#[test]
fn only_the_service_answers_once_and_with_honest_dates() {
    run(|| {
        let id = request_token(ONE_T, records(&[submit(OWNER)]), 1);
        pass(2);
        let honest = token_for(id);
        refused(|| Ledger::issue_token(by(ONE_T), Box::new(honest.clone()), sign(&honest)), NotTokenService);
        refused(|| Ledger::reject_token(by(CA), id, Rejection::Blocked), NotTokenService);
        for (issued_at, expires_at) in [(0, 5), (4, 8), (2, 3), (3, 4 + PERIODS.token)] {
            refused(|| issue(Token { issued_at, expires_at, ..honest.clone() }), InvalidLifetime);
        }
        assert_eq!(issue(honest.clone()).unwrap().pays_fee, Pays::No);
        refused(|| issue(honest), TokenNotWaiting);
        refused(|| Ledger::reject_token(by(SERVICE), id, Rejection::Blocked), TokenNotWaiting);
    });
}

#[test]
fn a_malformed_or_oversize_request_is_refused_by_name() {
    run(|| {
        seal_blocks(2);
        let ask = |targets, edits| move || Ledger::request_token(by(MANY_B), targets, edits);
        for targets in [records(&[]), records(&[2, 0]), records(&[0, 0]), blocks(0, 0)] {
            refused(ask(targets, 1), MalformedTargets);
        }
        refused(ask(records(&[0]), 0), WrongEditCount);
        refused(ask(blocks(0, 2), 1), WrongEditCount);
        refused(ask(blocks(1, 2), 2), UnknownBlock);
        refused(ask(blocks(u64::MAX, 1), 1), UnknownBlock);
        refused(ask(records(&[0]), 257), TooManyEdits);
        refused(ask(blocks(0, u32::MAX), 1), TooManyEdits);
        (0..16).for_each(|_| assert!(ask(records(&[0]), 256)().is_ok()));
        refused(ask(records(&[0]), 1), TooManyOpenTokens);
    });
}

#[test]
fn a_request_that_is_rejected_cancelled_or_unanswered_is_refunded() {
    run(|| {
        let id = submit(OWNER);
        let ids = [(); 3].map(|()| request_token(ONE_T, records(&[id]), 1));
        assert_ok!(Ledger::reject_token(by(SERVICE), ids[0], Rejection::PolicyNotSatisfied));
        assert_ok!(Ledger::revoke_token(by(ONE_T), ids[1]));
        pass(PERIODS.answer - 1);
        assert_eq!(held(ONE_T).tokens, PRICES.record_edit);
        assert_eq!(Ledger::waiting_tokens(None, 10), [(ids[2], token(ids[2]))]);
        pass(1);
        let ends =
            [TokenStatus::Rejected(Rejection::PolicyNotSatisfied), TokenStatus::Cancelled, TokenStatus::Unanswered];
        assert_eq!(ids.map(|id| token(id).status), ends);
        assert_eq!((held(ONE_T).tokens, gain(ONE_T)), (0, 0));
    });
}

#[test]
fn a_deposit_is_released_unasked_after_the_challenge_period() {
    run(|| {
        let id = submit(OWNER);
        assert_ok!(edit(ONE_T, grant(ONE_T, records(&[id]), 1), id));
        pass(PERIODS.challenge - 1);
        assert_eq!(held(ONE_T).tokens, PRICES.record_edit);
        pass(1);
        assert_eq!((held(ONE_T).tokens, gain(ONE_T)), (0, 0));
        System::assert_has_event(Event::DepositReleased { token: 0, amount: PRICES.record_edit }.into());
    });
}

#[test]
fn a_lock_holds_until_its_token_is_spent_revoked_or_expired() {
    run(|| {
        let id = submit(OWNER);
        let ends: [&dyn Fn(TokenId); 3] = [
            &|token| assert!(edit(ONE_T, token, id).is_ok()),
            &|token| assert!(Ledger::revoke_token(by(SERVICE), token).is_ok()),
            &|_| pass(PERIODS.token),
        ];
        for end in ends {
            let first = grant(ONE_T, records(&[id]), 1);
            refused_while_locked(records(&[id]), first);
            end(first);
            assert_eq!(Ledger::blocker(records(&[id])), None);
        }
    });
}

#[track_caller]
fn refused_while_locked(targets: Targets, blocker: TokenId) {
    assert_eq!(Ledger::blocker(targets.clone()), Some(blocker));
    let id = request_token(MANY_B, targets, 1);
    refused(|| issue(token_for(id)), TargetLocked);
}

#[test]
fn a_blocks_lock_and_its_records_locks_exclude_each_other() {
    run(|| {
        seal_blocks(2);
        refused_while_locked(blocks(0, 1), grant(ONE_T, records(&[0]), 1));
        let on_block = grant(ONE_B, blocks(1, 1), 1);
        refused_while_locked(records(&[2]), on_block);
        refused_while_locked(blocks(1, 1), on_block);

        let unsealed = submit(OWNER);
        let on_record = grant(ONE_T, records(&[unsealed]), 1);
        let index = seal();
        refused_while_locked(blocks(index, 1), on_record);
        assert_ok!(edit(ONE_T, on_record, unsealed));
        grant(MANY_B, blocks(index, 1), 1);
    });
}

#[test]
fn nobody_else_revokes_and_nothing_is_revoked_twice() {
    run(|| {
        let id = grant(ONE_T, records(&[submit(OWNER)]), 1);
        refused(|| Ledger::revoke_token(by(OWNER), id), NotTokenHolder);
        assert_ok!(Ledger::revoke_token(by(ONE_T), id));
        refused(|| Ledger::revoke_token(by(CA), id), TokenNotOpen);
        assert_eq!(held(ONE_T).tokens, PRICES.record_edit, "revoking must not cut the challenge period short");
    });
}

#[test]
fn a_backlog_keeps_to_its_budget_and_extends_no_token() {
    run(|| {
        let ids = [(); 3].map(|()| grant(ONE_T, records(&[submit(OWNER)]), 1));
        pass(PERIODS.token - 1);
        AgendaWeight::set(costs::agenda_item::<Test>() + <Test as Config>::WeightInfo::agenda_step());
        pass(1);
        let overdue: Vec<_> = ids.into_iter().filter(|id| token(*id).status == TokenStatus::Live).collect();
        assert_eq!(overdue.len(), 2);
        refused(|| edit(ONE_T, overdue[0], overdue[0]), TokenExpired);

        assert_storage_noop!(assert_eq!(Ledger::on_idle(0, Weight::zero()), Weight::zero()));
        Ledger::on_idle(0, Weight::MAX);
        assert_eq!(ids.map(|id| token(id).status), [TokenStatus::Expired; 3]);
    });
}
