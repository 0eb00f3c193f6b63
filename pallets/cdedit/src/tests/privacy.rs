//! Private records, and whom the gate lets read them.

use super::*;
use Clearance::{Denied, Granted, Public, Unknown};

const READERS: &str = "nurse and ward-7";

fn policy(text: &str) -> Policy {
    text.parse().unwrap()
}

fn set_read_only(who: u64, attributes: &str) {
    assert_ok!(Ledger::set_read_only_key(by(CA), who, Some(attributes.parse().unwrap())));
}

fn clearance(who: u64, id: RecordId) -> Clearance {
    Ledger::clearances(Some(who), vec![content_of(id)])[0]
}

/// A modifier whose full key and read-only key each satisfy the readers.
fn reading_modifier(who: u64) {
    assert_ok!(Ledger::set_credentials(by(CA), who, credentials("dpo,eu,supervisor,nurse,ward-7")));
    set_read_only(who, "nurse,ward-7");
}

#[test]
fn the_owner_and_those_with_one_key_that_fits_are_cleared() {
    run(|| {
        let (public, private) = (submit(OWNER), submit_private(OWNER, READERS));
        assert_eq!(Ledger::readers(vec![public, private, 9]), [None, Some(policy(READERS)), None]);
        let ids = vec![content_of(public), content_of(private), ContentId([0; 32])];
        assert_eq!(Ledger::clearances(None, ids), [Public, Denied, Unknown]);

        assert_ok!(Ledger::set_credentials(by(CA), ONE_T, credentials("nurse,ward-7")));
        assert_ok!(Ledger::set_credentials(by(CA), MANY_T, credentials("nurse")));
        set_read_only(MANY_T, "ward-7");
        assert!(!Ledger::is_member(STRANGER));
        set_read_only(STRANGER, "nurse,ward-7");
        assert!(Ledger::is_member(STRANGER) && !Ledger::takes_part(&STRANGER));
        let all = [OWNER, ONE_T, STRANGER, MANY_T, MANY_B, OTHER_OWNER, CA].map(|who| clearance(who, private));
        assert_eq!(all, [Granted, Granted, Granted, Denied, Denied, Denied, Denied]);

        assert_ok!(Ledger::set_credentials(by(CA), ONE_T, credentials("nurse,ward-8")));
        assert_ok!(Ledger::set_read_only_key(by(CA), STRANGER, None));
        assert_eq!([ONE_T, STRANGER].map(|who| clearance(who, private)), [Denied, Denied]);
    });
}

#[test]
fn a_read_only_key_is_the_cas_to_record_and_touches_no_token() {
    run(|| {
        let token = grant(ONE_T, records(&[submit(OWNER)]), 1);
        set_read_only(ONE_T, "nurse");
        assert_eq!(self::token(token).status, TokenStatus::Live);
        assert_eq!(Ledger::member(ONE_T).unwrap().credentials, Some(credentials(FITTING)));
        assert_noop!(Ledger::set_read_only_key(by(ONE_T), ONE_T, None), DispatchError::BadOrigin);
        refused(|| Ledger::set_read_only_key(by(CA), STRANGER, None), NotMember);
        let long = Some("n".repeat(129).parse().unwrap());
        refused(|| Ledger::set_read_only_key(by(CA), STRANGER, long), NameTooLong);
    });
}

#[test]
fn the_stored_readings_are_listed_by_the_page() {
    run(|| {
        assert_eq!(Ledger::readings(None, 9), []);
        set_read_only(STRANGER, "nurse");
        assert_ok!(Ledger::register(by(CA), ONE_T, Roles::default()));
        let first = Ledger::readings(None, 1);
        let mut all = [Ledger::readings(Some(first[0].0), 9), first].concat();
        all.sort_by_key(|(who, _)| *who);
        let barred = ReadRights { read_only: None, full_key_barred: true };
        assert_eq!(
            all,
            [(ONE_T, barred), (STRANGER, ReadRights { read_only: "nurse".parse().ok(), full_key_barred: false })]
        );
    });
}

#[test]
fn a_full_unregistering_ends_all_reading_until_the_ca_grants_it_again() {
    run(|| {
        let id = submit_private(OWNER, READERS);
        reading_modifier(ONE_T);
        let (modifier, owner) = (Ledger::roles(&ONE_T), Roles { owner: true, ..Roles::default() });
        let register = |who, roles| {
            assert_ok!(Ledger::register(by(CA), who, roles));
            clearance(who, id)
        };
        assert_eq!([owner, Roles::default(), owner].map(|roles| register(ONE_T, roles)), [Granted, Denied, Denied]);
        assert_eq!(register(ONE_T, modifier), Granted);
        assert_eq!(Ledger::reading(ONE_T), ReadRights::default(), "the read-only key stays ended");

        register(ONE_T, Roles::default());
        register(ONE_T, owner);
        assert_ok!(Ledger::set_credentials(by(CA), ONE_T, Ledger::member(ONE_T).unwrap().credentials.unwrap()));
        assert_eq!(clearance(ONE_T, id), Granted);
        assert_eq!([Roles::default(), owner].map(|roles| register(OWNER, roles)), [Denied, Granted]);
    });
}

#[test]
fn a_verdict_that_puts_a_modifier_out_ends_their_reading_though_they_are_an_owner() {
    for (who, verdict, after) in [
        (MANY_T, Verdict::Expel, Denied),
        (ONE_T, Verdict::Guilty, Denied),
        (MANY_T, Verdict::Guilty, Granted),
        (ONE_T, Verdict::Cleared, Granted),
    ] {
        run(|| {
            assert_ok!(Ledger::register(by(CA), who, Roles { owner: true, ..Ledger::roles(&who) }));
            reading_modifier(who);
            let (edited, theirs, own) = (submit(OWNER), submit_private(OWNER, READERS), submit_private(who, "x"));
            assert_ok!(edit(who, grant(who, records(&[edited]), 1), edited));
            assert_ok!(Ledger::report(by(OWNER), edited, 1, ReportReason::Other));
            assert_ok!(Ledger::resolve(by(CA), 0, verdict));
            assert_eq!([theirs, own].map(|id| clearance(who, id)), [after, Granted], "{verdict} for {who}");
        });
    }
}

#[test]
fn those_who_were_out_before_the_upgrade_do_not_read_after_it() {
    use frame_support::traits::StorageVersion;
    run(|| {
        let (owner, id) = (Roles { owner: true, ..Roles::default() }, submit(OWNER));
        assert_ok!(Ledger::register(by(CA), MANY_T, Roles { owner: true, ..Ledger::roles(&MANY_T) }));
        assert_ok!(edit(MANY_T, grant(MANY_T, records(&[id]), 1), id));
        assert_ok!(Ledger::report(by(OWNER), id, 1, ReportReason::Other));
        assert_ok!(Ledger::resolve(by(CA), 0, Verdict::Expel));
        assert_ok!(Ledger::register(by(CA), ONE_T, Roles::default()));
        assert_ok!(Ledger::register(by(CA), ONE_B, owner));
        let _ = MemberReading::<Test>::clear(u32::MAX, None);
        StorageVersion::new(2).put::<Ledger>();
        upgrade_runtime();

        assert_ok!(Ledger::register(by(CA), ONE_T, owner));
        let id = submit_private(OWNER, "dpo");
        assert_eq!(
            [MANY_T, ONE_T, ONE_B, MANY_B].map(|who| clearance(who, id)),
            [Denied, Denied, Granted, Granted]
        );
    });
}

#[test]
fn readers_are_checked_like_a_policy_and_paid_for() {
    run(|| {
        let submit = |who, readers: &str| submit_one(who, commit(who), None, Some(policy(readers)));
        refused(|| submit(ONE_T, "a"), NotOwner);
        refused(|| submit(OWNER, "a and a and a and a and a"), TooManyRepeats);
        refused(|| submit(OWNER, &"n".repeat(129)), NameTooLong);
        assert_ok!(submit_one(OWNER, enclose(OWNER, &policy(READERS)), None, Some(policy(READERS))));
        assert_eq!(record(0).deposit, PRICES.record + 2 * policy(READERS).encoded_size() as Balance * PRICES.byte);
    });
}

#[test]
fn a_private_record_takes_only_an_envelope_and_a_public_one_takes_none() {
    run(|| {
        let ids @ [public, private] = [submit(OWNER), submit_private(OWNER, READERS)];
        let token = grant(MANY_T, records(&ids), 9);
        let edit_as = |kind: fn(Commitment) -> NewContent, id| {
            let commitment = commit(MANY_T);
            let edit = Edit { outcome: kind(commitment), ..next_edit(MANY_T, id, Outcome::Replace(commitment)) };
            Ledger::edit(by(MANY_T), token, list([edit]))
        };
        refused(|| edit_as(NewContent::Replace, private), RecordPrivate);
        refused(|| edit_as(NewContent::Envelope, public), RecordPublic);
        refused(|| Ledger::request_edit(by(OWNER), private, 0, NewContent::Replace(commit(OWNER))), RecordPrivate);
        refused(|| Ledger::request_edit(by(OWNER), public, 0, NewContent::Envelope(commit(OWNER))), RecordPublic);

        let sealed = Outcome::Replace(enclose(MANY_T, &policy(READERS)));
        let edits = vec![next_edit(MANY_T, public, replace(MANY_T)), next_edit(MANY_T, private, sealed)];
        assert_ok!(Ledger::edit(by(MANY_T), token, list(edits)));
        assert_eq!([clearance(MANY_T, public), clearance(MANY_T, private)], [Public, Denied]);
        assert_eq!(clearance(OWNER, private), Granted);

        assert_ok!(erase(MANY_T, token, private));
        refused(|| edit_as(NewContent::Replace, private), RecordPrivate);
    });
}

#[test]
fn the_edit_that_fulfils_a_request_must_also_say_whether_it_brings_an_envelope() {
    run(|| {
        let (clear, envelope) = (commit(OWNER), enclose(OWNER, &policy(READERS)));
        for (id, right, wrong, error) in [
            (submit(OWNER), NewContent::Replace(clear), NewContent::Envelope(clear), RecordPublic),
            (
                submit_private(OWNER, READERS),
                NewContent::Envelope(envelope),
                NewContent::Replace(envelope),
                RecordPrivate,
            ),
        ] {
            assert_ok!(Ledger::request_edit(by(OWNER), id, 0, right));
            let token = granted_claim(ONE_T, RequestCount::<Test>::get() - 1);
            let fulfil = |outcome| {
                Ledger::edit(
                    by(ONE_T),
                    token,
                    list([Edit { outcome, ..edit_of(ONE_T, OWNER, id, 0, right.into()) }]),
                )
            };
            refused(|| fulfil(wrong), error);
            assert_ok!(fulfil(right));
        }
    });
}

#[test]
fn a_proposal_is_private_while_it_waits_once_it_is_made_and_after_it_has_ended() {
    run(|| {
        let id = submit_private(OWNER, READERS);
        let propose = || {
            let commitment = enclose(OWNER, &policy(READERS));
            assert_ok!(Ledger::request_edit(by(OWNER), id, 0, NewContent::Envelope(commitment)));
            commitment
        };
        let of = |commitment| {
            [OWNER, ONE_T].map(|who| Ledger::clearances(Some(who), vec![ContentId::new(&OWNER, &commitment)])[0])
        };
        let withdrawn = propose();
        assert_eq!(of(withdrawn), [Granted, Denied]);
        // Nodes go on serving it until the withdrawal is final.
        assert_ok!(Ledger::withdraw_request(by(OWNER), 0));
        let made = propose();
        let fulfilment = edit_of(ONE_T, OWNER, id, 0, Outcome::Replace(made));
        assert_ok!(Ledger::edit(by(ONE_T), granted_claim(ONE_T, 1), list([fulfilment])));
        assert_eq!([of(withdrawn), of(made)], [[Granted, Denied]; 2]);
    });
}

#[test]
fn what_is_inserted_beside_a_private_removal_has_its_readers() {
    run(|| {
        let [first, second, other] = [READERS, READERS, "x"].map(|readers| submit_private(OWNER, readers));
        let public = submit(OWNER);
        seal();
        let token = grant(MANY_B, blocks(0, 1), 1);
        let privately = |remove: &[RecordId], readers: &str| {
            let insert = vec![enclose(MANY_B, &policy(readers)), enclose(MANY_B, &policy(readers))];
            let edit = BlockEdit { readers: Some(policy(readers)), ..block_edit_with(MANY_B, 0, remove, insert) };
            Ledger::edit_block(by(MANY_B), token, edit)
        };
        refused(
            || Ledger::edit_block(by(MANY_B), token, block_edit(MANY_B, 0, &[public, first], 1)),
            RecordPrivate,
        );
        refused(|| privately(&[first], "nurse"), ReadersDiffer);
        refused(|| privately(&[first, other], READERS), ReadersDiffer);
        assert_ok!(privately(&[first, second, public], READERS));
        assert_eq!(Ledger::readers(vec![4, 5]), [Some(policy(READERS)), Some(policy(READERS))]);
        assert_eq!([OWNER, MANY_B].map(|who| clearance(who, 5)), [Granted, Denied]);
        assert_ok!(remove(MANY_B, grant(MANY_B, blocks(0, 1), 1), 0, &[other]));
    });
}

#[test]
fn an_export_with_clear_text_for_a_private_record_does_not_verify() {
    run_unchecked(|| {
        assert_ok!(submit_one(OWNER, commit(OWNER), None, Some(policy(READERS))));
        assert!(matches!(examine(&export_file(2)), Err(cdedit_primitives::export::Fault::NoEnvelope(_))));
    });
}
