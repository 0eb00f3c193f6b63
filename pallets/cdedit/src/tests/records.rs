use super::*;

#[test]
fn an_edit_changes_the_content_and_moves_no_hash() {
    run(|| {
        let id = submit(OWNER);
        let index = seal();
        let (before, sealed, old) = (record(id), block(index), content_of(id));
        let token = grant(ONE_T, records(&[id]), 1);
        assert_ok!(edit(ONE_T, token, id));

        let new = content_of(id);
        assert_eq!(record(id), Record { version: 1, state: RecordState::Live(new), ..before });
        assert_eq!(block(index), sealed);
        assert_eq!((is_live(old), is_live(new)), (false, true));
        let event = Event::RecordEdited { record: id, version: 1, editor: ONE_T, token, content: Some(new) };
        System::assert_has_event(event.into());
        assert_eq!(Ledger::content_changes(0, 100).ids, [(old, false), (new, true), (old, false)]);
    });
}

#[test]
fn an_erased_record_can_be_edited_again() {
    run(|| {
        let id = submit(OWNER);
        let old = content_of(id);
        let token = grant(MANY_T, records(&[id]), 2);
        assert_ok!(Ledger::edit(by(MANY_T), token, list([next_edit(MANY_T, id, Outcome::Erase)])));
        assert_eq!((record(id).state, is_live(old)), (RecordState::Erased, false));
        assert_ok!(edit(MANY_T, token, id));
        assert!(is_live(content_of(id)));
        assert_eq!(Ledger::versions(Target::Record(id), 0, 10).len(), 3);
    });
}

#[test]
fn a_submission_holds_a_deposit_that_grows_with_its_ciphertext() {
    run(|| {
        submit_immutable(OWNER);
        assert_eq!(held(OWNER).storage, PRICES.record);
        let id = submit(OTHER_OWNER);
        let bytes = Capsules::<Test>::get(Target::Record(id)).unwrap().encoded_size() as Balance;
        assert_eq!(held(OTHER_OWNER).storage, PRICES.record + bytes * PRICES.byte);

        assert_ok!(Balances::force_set_balance(RuntimeOrigin::root(), OWNER, PRICES.record));
        refused(|| submit_one(OWNER, commit(OWNER), None, None), InsufficientFunds);
    });
}

#[test]
fn only_owners_submit() {
    run(|| {
        for who in [STRANGER, ONE_T] {
            let (commitment, hashed) = hashed_content(who, POLICY);
            refused(|| submit_one(who, commitment, Some(hashed), None), NotOwner);
            refused(|| submit_one(who, commitment, None, None), NotOwner);
        }
    });
}

#[test]
fn a_submission_is_bound_to_its_owner_content_policy_and_epoch() {
    run(|| {
        let (commitment, hashed) = hashed_content(OWNER, POLICY);
        let submit = |owner, commitment, hashed| move || submit_one(owner, commitment, Some(hashed), None);
        refused(submit(OTHER_OWNER, commitment, hashed.clone()), InvalidProof);
        refused(submit(OWNER, commit(OWNER), hashed.clone()), InvalidOpening);
        let mut relabelled = hashed.clone();
        relabelled.capsule.access.policy = "dpo or eu or uk".parse().unwrap();
        refused(submit(OWNER, commitment, relabelled), MalformedCiphertext);
        start_epoch();
        refused(submit(OWNER, commitment, hashed), WrongEpoch);
    });
}

#[test]
fn a_policy_works_at_each_limit_and_is_refused_by_name_beyond_it() {
    run(|| {
        let wide = |leaves| (0..leaves).map(|nth| format!("a{nth}")).collect::<Vec<_>>().join(" or ");
        let limits = Limits::STANDARD.policy;
        let long = |bytes| "n".repeat(bytes as usize);
        for (within, beyond, error) in [
            (wide(limits.leaves), wide(limits.leaves + 1), TooManyLeaves),
            (long(limits.name_bytes), long(limits.name_bytes + 1), NameTooLong),
            (["a"; 4].join(" and "), ["a"; 5].join(" and "), TooManyRepeats),
        ] {
            let (commitment, mut hashed) = hashed_content(OWNER, &within);
            assert_ok!(submit_one(OWNER, commitment, Some(hashed.clone()), None));
            hashed.capsule.access.policy = beyond.parse().unwrap();
            refused(|| submit_one(OWNER, commit(OWNER), Some(hashed), None), error);
        }
        LedgerLimits::mutate(|limits| limits.policy.depth = 1);
        let (commitment, hashed) = hashed_content(OWNER, POLICY);
        refused(|| submit_one(OWNER, commitment, Some(hashed), None), PolicyTooDeep);
    });
}

#[test]
fn a_copied_commitment_neither_blocks_its_author_nor_keeps_their_content_alive() {
    run(|| {
        let (commitment, hashed) = hashed_content(OWNER, POLICY);
        assert_ok!(submit_one(OTHER_OWNER, commitment, None, None));
        assert_ok!(submit_one(OWNER, commitment, Some(hashed), None));
        let (copy, original) = (content_of(0), content_of(1));
        assert_ok!(edit(ONE_T, grant(ONE_T, records(&[1]), 1), 1));
        assert_eq!((is_live(copy), is_live(original)), (true, false));
        refused(|| submit_one(OWNER, commitment, None, None), ContentIdUsed);
    });
}

#[test]
fn an_immutable_or_unknown_record_gets_no_token_and_no_edit() {
    run(|| {
        let (mutable, immutable) = (submit(OWNER), submit_immutable(OWNER));
        refused(|| Ledger::request_token(by(ONE_T), records(&[immutable]), 1), RecordImmutable);
        refused(|| Ledger::request_token(by(ONE_T), records(&[9]), 1), UnknownRecord);
        let token = grant(ONE_T, records(&[mutable]), 1);
        refused(|| edit(ONE_T, token, immutable), RecordImmutable);
    });
}

#[test]
fn a_stale_version_and_a_replayed_opening_are_refused() {
    run(|| {
        let id = submit(OWNER);
        let token = grant(MANY_T, records(&[id]), 3);
        let first = next_edit(MANY_T, id, Outcome::Erase);
        assert_ok!(Ledger::edit(by(MANY_T), token, list([first.clone()])));
        refused(|| Ledger::edit(by(MANY_T), token, list([first.clone()])), StaleVersion);
        refused(|| Ledger::edit(by(MANY_T), token, list([Edit { replaces: 1, ..first.clone() }])), OpeningReplayed);
        assert_ok!(edit(MANY_T, token, id));
        refused(|| Ledger::edit(by(MANY_T), token, list([Edit { replaces: 2, ..first }])), InvalidOpening);
    });
}

#[test]
fn an_opening_is_bound_to_its_account_record_chain_and_content() {
    run(|| {
        let (id, other) = (submit(OWNER), submit(OWNER));
        let token = grant(ONE_T, records(&[id]), 1);
        let honest = next_edit(ONE_T, id, replace(ONE_T));
        let message = record_message(1, Outcome::from(honest.outcome).content(&ONE_T));
        for opening in [
            open(Target::Record(id), &message, &context(MANY_T)),
            open(Target::Record(other), &message, &context(ONE_T)),
            open(Target::Record(id), &message, &Context::new(ChainId([1; 32]), &ONE_T)),
            open(Target::Record(id), &record_message(1, None), &context(ONE_T)),
            pch::Opening([0xff; 64]),
        ] {
            refused(|| Ledger::edit(by(ONE_T), token, list([Edit { opening, ..honest.clone() }])), InvalidOpening);
        }
        assert_ok!(Ledger::edit(by(ONE_T), token, list([honest])));
    });
}

#[test]
fn an_owner_with_a_token_cannot_roll_back_to_version_0() {
    run(|| {
        let (commitment, hashed) = hashed_content(OWNER, POLICY);
        assert_ok!(submit_one(OWNER, commitment, Some(hashed.clone()), None));
        assert_ok!(edit(ONE_T, grant(ONE_T, records(&[0]), 1), 0));
        assert_ok!(Ledger::register(by(CA), OWNER, Roles { owner: true, ..modifier(OneRecord) }));
        let token = grant(OWNER, records(&[0]), 1);

        // What the owner can open without a key is version 0's message.
        let outcome = Outcome::Replace(commitment);
        let rollback = Edit { record: 0, replaces: 1, outcome: new_content(0, outcome), opening: hashed.opening };
        refused(|| Ledger::edit(by(OWNER), token, list([rollback])), InvalidOpening);
        // Not even a key brings a dead id back.
        refused(|| Ledger::edit(by(OWNER), token, list([next_edit(OWNER, 0, outcome)])), ContentIdUsed);
    });
}

#[test]
fn a_batch_applies_whole_or_not_at_all() {
    run(|| {
        let (a, b) = (submit(OWNER), submit(OWNER));
        let token = grant(MANY_T, records(&[a, b]), 3);
        let step = |id, replaces| edit_of(MANY_T, MANY_T, id, replaces, replace(MANY_T));
        let batch = |edits: Vec<Edit>| move || Ledger::edit(by(MANY_T), token, list(edits));
        refused(batch(vec![]), NothingToDo);
        refused(batch(vec![step(a, 0), step(b, 1)]), StaleVersion);
        refused(batch(vec![step(a, 0), step(a, 1), step(a, 2), step(b, 0)]), TooFewEditsLeft);
        assert_ok!(batch(vec![step(a, 0), step(b, 0), step(a, 1)])());
        assert_eq!((record(a).version, record(b).version), (2, 1));
    });
}

#[test]
fn a_batch_works_at_its_limit_and_no_further() {
    run(|| {
        let (id, limit) = (submit(OWNER), Limits::STANDARD.batch_edits);
        let token = grant(MANY_T, records(&[id]), limit + 1);
        let mut edits: Vec<_> =
            (0..=limit).map(|version| edit_of(MANY_T, MANY_T, id, version, Outcome::Erase)).collect();
        refused(|| Ledger::edit(by(MANY_T), token, list(edits.clone())), BatchTooLarge);
        edits.pop();
        let charged = costs::edit::<Test>(&edits);
        assert!(
            Ledger::edit(by(MANY_T), token, list(edits)).unwrap().actual_weight.unwrap().ref_time()
                < charged.ref_time()
        );
    });
}
