//! Histories with valid signatures, openings and hashes that the pallet could not have written.
//!
//! Each goes around one rule, by changing the storage behind a call's back or by writing entries itself.

use super::*;
use cdedit_primitives::{
    audit::{Check, ReplayError},
    export::Fault,
    policy::Access,
    service::ServiceSecret,
};

/// The flaws that these formats show, on a ledger that starts with two blocks.
pub fn flaws<const N: usize>(formats: [u32; N], forge: impl FnOnce()) -> [Option<ReplayError>; N] {
    let flaw = |verdict: Result<_, Fault>| match verdict.err()? {
        Fault::Entry { flaw, .. }
        | Fault::Authority { flaw, .. }
        | Fault::Inadmissible(flaw)
        | Fault::Unfinished(flaw) => Some(flaw),
        other => panic!("a forgery gave: {other}"),
    };
    run_unchecked(|| {
        seal_blocks(2);
        pass(1);
        forge();
        formats.map(|format| flaw(examine(&export_file(format))))
    })
}

#[track_caller]
fn both_refuse(flaw: ReplayError, forge: impl FnOnce()) {
    assert_eq!(flaws([1, 3], forge), [Some(flaw.clone()), Some(flaw)]);
}

/// For a rule that only the authority log can show.
#[track_caller]
fn the_log_refuses(flaw: ReplayError, forge: impl FnOnce()) {
    assert_eq!(flaws([1, 3], forge), [None, Some(flaw)]);
}

fn write(action: Action<u64>) {
    Ledger::append(action);
}

pub fn write_issue(id: TokenId, targets: Targets, edits: u32, change: impl FnOnce(&mut Issue<u64>)) {
    let terms = Terms { holder: MANY_B, kind: targets.kind(edits), edits, targets, pin: None, deposit: 0 };
    let (issued_at, key) = (Ledger::height(), dev::service_key());
    let token = Token { chain: Ledger::chain(), id, terms, issued_at, expires_at: issued_at + 5 };
    let mut issue = Issue { signature: sign(&token), token, key, level: ManyBlocks };
    change(&mut issue);
    if issue.key == key {
        issue.signature = sign(&issue.token);
    }
    write(Action::TokenIssued(issue.into()));
}

fn write_closure(request: RequestId, closure: Closure) {
    assert_ok!(Ledger::close_request(request, closure));
}

pub fn unlock_all() {
    let _ = (RecordLocks::<Test>::clear(u32::MAX, None), BlockLocks::<Test>::clear(u32::MAX, None));
}

fn give_content(editor: u64, token: TokenId) {
    assert_ok!(match self::token(token).terms.targets {
        Targets::Records(ids) => edit(editor, token, ids[0]),
        Targets::Blocks { first, .. } => Ledger::edit_block(by(editor), token, block_edit(editor, first, &[], 1)),
        Targets::Rows(_) => unreachable!("such a token only erases"),
    });
}

#[test]
fn of_submissions_and_seals() {
    let retire = || {
        start_epoch();
        EpochCount::<Test>::put(1);
    };
    both_refuse(ReplayError::RetiredEpoch(Target::Record(4)), || {
        retire();
        submit(OWNER);
    });
    both_refuse(ReplayError::RetiredEpoch(Target::Block(2)), || {
        submit(OWNER);
        retire();
        seal();
    });
    let write_record = |policy: &str| {
        let content = ContentId::new(&OWNER, &commit(OWNER));
        let (message, mut params) = (record_message(0, Some(content)), dev::params());
        params.max_repeats = 9;
        let access = Access { policy: policy.parse().unwrap(), identity: None };
        let Hashed { chameleon: hash, capsule, proof, opening } =
            pch::hash(&params, access, &message, &context(OWNER), &mut rng()).unwrap();
        Capsules::<Test>::insert(Target::Record(4), capsule);
        write(Action::RecordSubmitted {
            record: 4,
            owner: OWNER,
            content,
            origin: Some(Origin { hash, proof, opening }.into()),
        });
    };
    both_refuse(ReplayError::MalformedCapsule(Target::Record(4)), || write_record("a and a and a and a and a"));
    the_log_refuses(ReplayError::MalformedCapsule(Target::Record(4)), || write_record(&"n".repeat(129)));
    the_log_refuses(ReplayError::Role("owner"), || {
        Members::<Test>::insert(STRANGER, Roles { owner: true, ..Roles::default() });
        submit(STRANGER);
    });
    the_log_refuses(ReplayError::Role("sealer"), || {
        Ledger::log(Fact::Roles(SEALER, Roles::default()));
        seal_blocks(1);
    });
    for policy in [None, "sealer".parse().ok()] {
        the_log_refuses(ReplayError::BlockPolicy(2), || {
            BlockPolicy::<Test>::set(policy);
            seal_blocks(1);
        });
    }
}

#[test]
fn of_a_tokens_terms_and_dates() {
    let of_token = |check| ReplayError::Token { token: 0, check };
    for (targets, edits, flaw) in [
        (records(&[]), 1, of_token(Check::Target)),
        (records(&[2, 0]), 2, of_token(Check::Target)),
        (records(&[0, 0]), 2, of_token(Check::Target)),
        (blocks(u64::MAX, 1), 1, of_token(Check::Target)),
        (records(&[0]), 0, of_token(Check::Count)),
        (blocks(0, 2), 3, of_token(Check::Count)),
        (records(&[1]), 1, ReplayError::NotEditable(Target::Record(1))),
        (records(&[9]), 1, ReplayError::NotEditable(Target::Record(9))),
        (blocks(1, 2), 2, ReplayError::NotEditable(Target::Block(2))),
        (records(&[0]), 1025, ReplayError::OverLimit("edits or targets for a token")),
    ] {
        both_refuse(flaw, || write_issue(0, targets, edits, |_| {}));
    }
    let simple = |change: fn(&mut Issue<u64>)| move || write_issue(0, records(&[0]), 1, change);
    both_refuse(of_token(Check::Expiry), simple(|issue| issue.token.issued_at += 1));
    both_refuse(of_token(Check::Expiry), simple(|issue| issue.token.issued_at = 0));
    both_refuse(of_token(Check::Expiry), simple(|issue| issue.token.expires_at = Ledger::height()));
    the_log_refuses(of_token(Check::Expiry), simple(|issue| issue.token.expires_at += PERIODS.token));
    the_log_refuses(of_token(Check::Level), simple(|issue| issue.token.terms.holder = ONE_T));
    the_log_refuses(ReplayError::OverLimit("edits or targets for a token"), || {
        write_issue(0, records(&[0]), 257, |_| {})
    });
    the_log_refuses(
        ReplayError::ServiceKey(0),
        simple(|issue| {
            let secret = ServiceSecret::generate(&mut rng());
            (issue.key, issue.signature) = (secret.key(), issue.token.tk_gen(&secret, &mut rng()));
        }),
    );
    the_log_refuses(ReplayError::OverLimit("live tokens for one holder"), || {
        for id in 0..17 {
            Ledger::log(Fact::ErasureToken(id));
            write_issue(id, records(&[0]), 1, |_| {});
        }
    });
    both_refuse(ReplayError::NotEditable(Target::Record(0)), || {
        assert_ok!(remove(ONE_B, grant(ONE_B, blocks(0, 1), 1), 0, &[0]));
        write_issue(1, records(&[0]), 1, |_| {});
    });
    both_refuse(ReplayError::TokenNotLive(0), || {
        assert_ok!(edit(ONE_T, grant(ONE_T, records(&[0]), 1), 0));
        write(Action::TokenRevoked(0));
    });
}

#[test]
fn of_locks() {
    let pairs = [
        (records(&[0]), records(&[0])),
        (records(&[0]), blocks(0, 1)),
        (blocks(0, 1), records(&[0])),
        (blocks(0, 1), blocks(0, 1)),
    ];
    for (first, second) in pairs {
        for order in [[0, 1], [1, 0]] {
            both_refuse(ReplayError::Locked { token: 1, by: 0 }, || {
                grant(MANY_B, first.clone(), 1);
                unlock_all();
                grant(MANY_B, second.clone(), 1);
                order.into_iter().for_each(|token| give_content(MANY_B, token));
            });
        }
    }
    // Without the log, a token that only erases may have been erasure-only.
    the_log_refuses(ReplayError::Locked { token: 1, by: 0 }, || {
        let first = grant(MANY_T, records(&[0]), 1);
        unlock_all();
        assert_ok!(erase(ONE_T, grant(ONE_T, records(&[0]), 1), 0));
        give_content(MANY_T, first);
    });
}

#[test]
fn of_edits() {
    both_refuse(ReplayError::Version { target: Target::Block(0), version: 3, check: Check::Count }, || {
        let token = grant(MANY_B, blocks(0, 2), 2);
        give_content(MANY_B, token);
        assert_ok!(remove(ONE_B, granted_claim(ONE_B, ask_erasure(1)), 0, &[1]));
        EarlierTokens::<Test>::remove(0, token);
        give_content(MANY_B, token);
    });
    both_refuse(ReplayError::EmptyEdit(0), || {
        let (token, opening) = (grant(ONE_B, blocks(0, 1), 1), block_edit(ONE_B, 0, &[], 0).opening);
        let warrant = EditAuthorization { editor: ONE_B, token, version: 1, opening };
        write(Action::BlockEdited {
            header: block(0).header,
            warrant,
            removed: List::new(),
            inserted: List::new(),
        });
    });
    the_log_refuses(ReplayError::OverLimit("changes in a block edit"), || {
        LedgerLimits::mutate(|limits| limits.block_changes += 1);
        assert_ok!(Ledger::edit_block(by(ONE_B), grant(ONE_B, blocks(0, 1), 1), block_edit(ONE_B, 0, &[], 129)));
        LedgerLimits::set(Limits::STANDARD);
    });
    // These two the pallet does write, if the token service fails in its duty.
    for (targets, target) in [(records(&[0]), Target::Record(0)), (blocks(0, 1), Target::Block(0))] {
        the_log_refuses(ReplayError::Credentials(target), || {
            assert_ok!(Ledger::set_credentials(by(CA), MANY_B, credentials("dpo")));
            give_content(MANY_B, grant(MANY_B, targets, 1));
        });
    }
}

#[test]
fn of_requests() {
    let closure = |closure| ReplayError::Closure { request: 0, closure };
    both_refuse(ReplayError::RequestPending(0), || {
        ask_correction(0);
        RequestOfRecord::<Test>::remove(0);
        ask_correction(0);
    });
    both_refuse(ReplayError::Request(0), || {
        ask_correction(0);
        write_closure(0, Closure::Rejected);
        RequestCount::<Test>::put(0);
        ask_correction(0);
    });
    for end in [Closure::Fulfilled, Closure::Superseded, Closure::Expired] {
        for outcome in [Outcome::Erase, replace(OWNER)] {
            both_refuse(closure(end), || {
                assert_ok!(request_edit(OWNER, 0, 0, outcome));
                write_closure(0, end);
            });
        }
    }
    for outcome in [Outcome::Erase, replace(OWNER)] {
        the_log_refuses(closure(Closure::Expired), || {
            assert_ok!(request_edit(OWNER, 0, 0, outcome));
            pass(if outcome == Outcome::Erase { PERIODS.request } else { 1 });
            write_closure(0, Closure::Expired);
        });
    }
    let edit_past_request = || {
        ask_correction(0);
        RequestOfRecord::<Test>::remove(0);
        assert_ok!(edit(ONE_T, grant(ONE_T, records(&[0]), 1), 0));
    };
    both_refuse(ReplayError::RequestOutlives(0), edit_past_request);
    both_refuse(ReplayError::RequestOutlives(0), || {
        edit_past_request();
        pass(1);
        write_closure(0, Closure::Superseded);
    });
    both_refuse(closure(Closure::Withdrawn), || {
        edit_past_request();
        write_closure(0, Closure::Withdrawn);
    });
    both_refuse(ReplayError::TokenOutlives(0), || {
        ask_correction(0);
        granted_claim(ONE_T, 0);
        unlock_all();
        write_closure(0, Closure::Withdrawn);
    });
    both_refuse(ReplayError::NotEditable(Target::Record(1)), || {
        write(Action::RequestMade { request: 0, record: 1, content: None })
    });
    the_log_refuses(ReplayError::Request(0), || Ledger::log(Fact::RequestMade { request: 0, record: 0 }));
    the_log_refuses(ReplayError::Role("owner"), || {
        Ledger::log(Fact::Roles(OWNER, Roles::default()));
        ask_correction(0);
    });
}

#[test]
fn of_claims() {
    let claimed = |targets: Targets, edits, change: fn(&mut Pin)| {
        move || {
            let mut pin = Pin { request: 0, version: 0, outcome: ask_correction(0).1 };
            change(&mut pin);
            write_issue(0, targets, edits, |issue| issue.token.terms.pin = Some(pin));
        }
    };
    both_refuse(ReplayError::Request(1), claimed(records(&[0]), 1, |pin| pin.request = 1));
    both_refuse(ReplayError::Request(0), claimed(records(&[0]), 1, |pin| pin.version = 1));
    both_refuse(ReplayError::Request(0), claimed(records(&[0]), 1, |pin| pin.outcome = Outcome::Erase));
    both_refuse(ReplayError::Request(0), claimed(records(&[2]), 1, |_| {}));
    for (targets, edits) in [(records(&[0]), 2), (blocks(0, 1), 1)] {
        both_refuse(ReplayError::Token { token: 0, check: Check::Outcome }, claimed(targets, edits, |_| {}));
    }
}

#[test]
fn of_erasures() {
    the_log_refuses(ReplayError::ErasureUndone(0), || {
        let request = ask_erasure(0);
        RequestOfRecord::<Test>::remove(0);
        assert_ok!(edit(ONE_T, grant(ONE_T, records(&[0]), 1), 0));
        write_closure(request, Closure::Superseded);
    });
    the_log_refuses(ReplayError::ErasureUndone(0), || {
        assert_ok!(erase(ONE_T, granted_claim(ONE_T, ask_erasure(0)), 0));
        ErasedBy::<Test>::remove(0);
        assert_ok!(edit(ONE_T, grant(ONE_T, records(&[0]), 1), 0));
    });
    the_log_refuses(ReplayError::ErasureOnly(0), || {
        let token = grant_erasure_only(ONE_T, records(&[0]));
        ErasureTokens::<Test>::remove(token);
        assert_ok!(erase(ONE_T, token, 0));
    });
    the_log_refuses(ReplayError::RemovalPending(0), || {
        ask_erasure(1);
        RemovalsWaiting::<Test>::remove(0);
        give_content(ONE_B, grant(ONE_B, blocks(0, 1), 1));
    });
    the_log_refuses(ReplayError::ErasureToken(0), || Ledger::log(Fact::ErasureToken(0)));
    the_log_refuses(ReplayError::ErasureToken(0), || {
        let pin = Pin { request: ask_erasure(0), version: 0, outcome: Outcome::Erase };
        write_issue(0, records(&[0]), 1, |issue| issue.token.terms.pin = Some(pin));
    });
}

#[test]
fn of_verdicts_and_standing() {
    let resolved = |report, verdict, level| write(Action::ReportResolved { report, token: 0, verdict, level });
    let edited = || give_content(MANY_T, grant(MANY_T, records(&[0]), 1));
    both_refuse(ReplayError::Report(0), || {
        grant(MANY_T, records(&[0]), 1);
        resolved(0, Verdict::Expel, None);
    });
    for second in [0, 1] {
        both_refuse(ReplayError::Report(second), || {
            edited();
            resolved(0, Verdict::Expel, None);
            resolved(second, Verdict::Expel, None);
        });
    }
    let judged = |verdict, level| {
        move || {
            edited();
            resolved(0, verdict, Some(level));
        }
    };
    both_refuse(ReplayError::Verdict(0), judged(Verdict::Expel, OneRecord));
    both_refuse(ReplayError::Verdict(0), judged(Verdict::Guilty, ManyBlocks));
    the_log_refuses(ReplayError::Verdict(0), judged(Verdict::Guilty, ManyRecords));
    the_log_refuses(ReplayError::Verdict(0), judged(Verdict::Cleared, ManyBlocks));
    both_refuse(ReplayError::TokenOutlives(1), || {
        edited();
        grant(MANY_T, records(&[0]), 1);
        resolved(0, Verdict::Guilty, Some(OneRecord));
    });
    let demoted = flaws([1, 3], || {
        grant(MANY_B, records(&[0]), 1);
        write_issue(1, records(&[2]), 1, |issue| issue.level = OneRecord);
    });
    assert_eq!(
        demoted,
        [Some(ReplayError::TokenOutlives(0)), Some(ReplayError::Token { token: 1, check: Check::Level })]
    );
    for fact in [Fact::Roles(MANY_T, modifier(OneRecord)), Fact::Credentials(MANY_T, credentials("dpo").into())] {
        the_log_refuses(ReplayError::TokenOutlives(0), || {
            grant(MANY_T, records(&[0]), 1);
            Ledger::log(fact);
        });
    }
    let above_ceiling = Roles { modifier: Some(Rank { level: OneBlock, ceiling: OneRecord }), ..Roles::default() };
    let settings = [
        Fact::Roles(ONE_T, above_ceiling),
        Fact::Credentials(STRANGER, credentials("dpo").into()),
        Fact::Periods(Periods { token: 0, ..PERIODS }),
    ];
    settings.into_iter().for_each(|fact| the_log_refuses(ReplayError::InvalidSetting, || Ledger::log(fact)));
}

#[test]
fn a_content_under_another_account_than_the_one_that_registered_it_is_refused() {
    run_unchecked(|| {
        let content = ContentId::new(&OTHER_OWNER, &commit(OTHER_OWNER));
        assert_ok!(Ledger::register_content(content, ContentUse::Record { record: 0, version: 0 }));
        write(Action::RecordSubmitted { record: 0, owner: OWNER, content, origin: None });
        assert!([1, 2].iter().all(|format| matches!(examine(&export_file(*format)), Err(Fault::ContentAuthor(_)))));
    });
}

#[test]
fn of_private_records_and_the_list_of_nodes() {
    let announce = |record, readers: &str| Ledger::log(Fact::Readers { record, readers: readers.parse().unwrap() });
    the_log_refuses(ReplayError::Readers(0), || announce(0, "a"));
    the_log_refuses(ReplayError::Readers(4), || announce(4, "a"));
    the_log_refuses(ReplayError::Readers(4), || {
        announce(4, "a and a and a and a and a");
        submit(OWNER);
    });
    the_log_refuses(ReplayError::Readers(4), || {
        announce(4, "a");
        ask_erasure(0);
        submit(OWNER);
    });
    the_log_refuses(ReplayError::Readers(5), || {
        let private = submit_private(OWNER, "a");
        seal();
        RecordReaders::<Test>::remove(private);
        let token = grant(MANY_B, blocks(2, 1), 1);
        assert_ok!(Ledger::edit_block(by(MANY_B), token, block_edit(MANY_B, 2, &[private], 1)));
    });
    let (node, name) = (NodeId([1; 32]), "north".parse().unwrap());
    the_log_refuses(ReplayError::InvalidSetting, || Ledger::log(Fact::Reading(STRANGER, ReadRights::default())));
    the_log_refuses(ReplayError::InvalidSetting, || Ledger::log_node_left(node));
    the_log_refuses(ReplayError::InvalidSetting, || Ledger::log_node_lost(node));
    the_log_refuses(ReplayError::InvalidSetting, || {
        Ledger::log_node_joined(node, &name);
        Ledger::log_node_left(node);
        Ledger::log_node_lost(node);
        Ledger::log_node_joined(node, &name);
    });
    the_log_refuses(ReplayError::InvalidSetting, || (0..2).for_each(|_| Ledger::log_node_joined(node, &name)));
    the_log_refuses(ReplayError::InvalidSetting, || {
        Ledger::log_node_joined(node, &name);
        Ledger::log_node_left(node);
        Ledger::log_node_wiped(node, Wipe { time: 0, signature: NodeSignature([1; 64]) });
    });
}

/// Each of these puts a fact on record that the pallet then does not heed.
#[test]
fn holds_and_retention_times_are_heeded() {
    let hold = |id| Ledger::log(Fact::HoldPlaced { hold: 0, record: id });
    let lapse = |record| Ledger::log(Fact::Retention { record, until: Some(0) });
    the_log_refuses(ReplayError::Held(0), || {
        hold(0);
        assert_ok!(erase(ONE_T, grant(ONE_T, records(&[0]), 1), 0));
    });
    the_log_refuses(ReplayError::Held(1), || {
        hold(1);
        assert_ok!(remove(ONE_B, grant(ONE_B, blocks(0, 1), 1), 0, &[1]));
    });
    the_log_refuses(ReplayError::Held(0), || {
        let (request, _) = ask_correction(0);
        hold(0);
        write_closure(request, Closure::Withdrawn);
    });
    the_log_refuses(ReplayError::Lapsed(0), || {
        lapse(0);
        give_content(ONE_T, grant(ONE_T, records(&[0]), 1));
    });
    the_log_refuses(ReplayError::Lapsed(0), || {
        lapse(0);
        ask_correction(0);
    });
    the_log_refuses(ReplayError::RemovalPending(0), || {
        lapse(1);
        give_content(ONE_B, grant(ONE_B, blocks(0, 1), 1));
    });
    the_log_refuses(ReplayError::ErasureOnly(0), || {
        retain_for(0, 1);
        RetainUntil::<Test>::insert(0, 0);
        assert_ok!(erase(ONE_T, grant_erasure_only(ONE_T, records(&[0])), 0));
    });
    the_log_refuses(ReplayError::Retention(0), || {
        retain_for(0, 0);
        let token = grant(MANY_T, records(&[0]), 2);
        assert_ok!(erase(MANY_T, token, 0));
        Ledger::log(Fact::Retention { record: 0, until: None });
    });
}

#[test]
fn holds_and_retention_times_are_logged_only_where_they_can_be() {
    let place = |hold, record| Ledger::log(Fact::HoldPlaced { hold, record });
    let end = |hold, record| Ledger::log(Fact::HoldReleased { hold, record });
    the_log_refuses(ReplayError::Hold(9), || place(0, 9));
    the_log_refuses(ReplayError::Hold(0), || place(1, 0));
    the_log_refuses(ReplayError::Hold(0), || end(0, 0));
    the_log_refuses(ReplayError::Hold(0), || (0..2).for_each(|_| place(0, 0)));
    the_log_refuses(ReplayError::Hold(0), || Ledger::log(Fact::Hold(0)));
    the_log_refuses(ReplayError::Hold(0), || {
        put_on_hold(0);
        Ledger::log(Fact::Release(0));
    });
    the_log_refuses(ReplayError::Hold(2), || {
        end(put_on_hold(0), 0);
        place(0, 2);
    });
    the_log_refuses(ReplayError::Hold(0), || {
        assert_ok!(erase(ONE_T, grant(ONE_T, records(&[0]), 1), 0));
        place(0, 0);
    });
    the_log_refuses(ReplayError::Held(0), || {
        (0..2).for_each(|hold| place(hold, 0));
        end(0, 0);
        assert_ok!(erase(ONE_T, grant(ONE_T, records(&[0]), 1), 0));
    });
    the_log_refuses(ReplayError::Retention(9), || Ledger::log(Fact::Retention { record: 9, until: Some(0) }));
    the_log_refuses(ReplayError::RequestOutlives(0), || {
        ask_correction(0);
        put_on_hold(0);
        ask_erasure(0);
        end(0, 0);
    });
    // A number that was used is not one that a hold has deferred.
    both_refuse(ReplayError::Request(1), || {
        let (request, _) = ask_correction(0);
        ask_erasure(2);
        write_closure(request, Closure::Superseded);
        write(Action::RequestMade { request: 1, record: 0, content: None });
    });
}

#[test]
fn a_replacement_inherits() {
    let replace = |ids: &[RecordId]| {
        assert_ok!(Ledger::edit_block(by(ONE_B), grant(ONE_B, blocks(0, 1), 1), block_edit(ONE_B, 0, ids, 1)));
    };
    the_log_refuses(ReplayError::Root(0), || {
        Records::<Test>::mutate_extant(1, |record| record.owner = ONE_B);
        replace(&[1]);
    });
    the_log_refuses(ReplayError::Inheritance(1), || {
        Ledger::log(Fact::Retention { record: 1, until: Some(Moment::MAX) });
        replace(&[0, 1]);
    });
    the_log_refuses(ReplayError::Lapsed(0), || {
        Ledger::log(Fact::Retention { record: 0, until: Some(0) });
        replace(&[0]);
    });
}
