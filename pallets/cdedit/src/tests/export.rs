//! What the pallet keeps is enough for an auditor, who notices any change to it.

use super::*;
use cdedit_primitives::{
    audit::{AuthorityCheck, AuthorityEvidence, Check, Evidence, ReplayError, audit, audit_authority},
    curve::Native,
    export::{Absence, Absent, ExtendedFrame, Fault, Frame, Summary, Verified},
};

/// A ledger with an entry of every kind.
pub fn eventful_ledger() {
    seal_blocks(2);
    let token = grant(MANY_T, records(&[0]), 3);
    pass(1);
    assert_ok!(edit(MANY_T, token, 0));
    assert_ok!(edit(MANY_T, token, 0));
    assert_ok!(Ledger::report(by(OWNER), 0, 1, ReportReason::Other));
    assert_ok!(Ledger::resolve(by(CA), 0, Verdict::Guilty));
    let outcome = replace(OWNER);
    assert_ok!(request_edit(OWNER, 0, 2, outcome));
    assert_ok!(Ledger::claim_request(by(ONE_T), 0));
    assert_ok!(issue(token_for(1)));
    assert_ok!(Ledger::edit(by(ONE_T), 1, list([edit_of(ONE_T, OWNER, 0, 2, outcome)])));
    assert_ok!(Ledger::edit_block(by(ONE_B), grant(ONE_B, blocks(0, 1), 1), block_edit(ONE_B, 0, &[0], 1)));
}

/// As [`eventful_ledger`], and with each kind of fact that only the authority log has.
pub fn ledger_with_erasures() {
    eventful_ledger();
    assert_ok!(erase(ONE_T, granted_claim(ONE_T, ask_erasure(2)), 2));
    assert_ok!(remove(ONE_B, granted_claim(ONE_B, ask_erasure(3)), 1, &[3]));
    ask_erasure(1);
    STORE.with_borrow_mut(|store| store.remove(&content_of(1)));
}

pub fn verify(bytes: &[u8]) -> Result<Summary, Fault> {
    examine(bytes)?.complete()
}

/// What a forger would do: change the entries, and work out the history hash that goes with them.
fn forged(change: impl Fn(&mut Entry<u64>)) -> ReplayError {
    let (mut frames, mut head) = (export_frames(1), HistoryHead::default());
    for bytes in &mut frames {
        match Frame::decode(&mut &bytes[4..]).unwrap() {
            Frame::Entry(mut entry) => {
                change(&mut entry);
                head.push(&entry);
                *bytes = Frame::Entry(entry).to_bytes();
            }
            Frame::End(..) => *bytes = Frame::<u64>::end(Ledger::chain(), head).to_bytes(),
            _ => {}
        }
    }
    match verify(&file_of(1, &frames)) {
        Err(Fault::Entry { flaw, .. }) => flaw,
        other => panic!("a forgery gave {other:?}"),
    }
}

#[test]
fn a_sound_export_gives_the_pallets_history_hash() {
    run(|| {
        eventful_ledger();
        let history = Head::<Test>::get();
        let expected = Summary { chain: Ledger::chain(), history, records: 5, blocks: 2, edits: 4, contents: 4 };
        assert_eq!([1, 2].map(|format| verify(&export_file(format))), [Ok(expected), Ok(expected)]);
        let Verified { authority, governed_since, .. } = examine(&export_file(2)).unwrap();
        assert_eq!((Some(authority.hash), governed_since), (Ledger::authority_hash(authority.length), Some(1)));
        assert_eq!(Ledger::history_hash(history.length), Some(history.hash));
        assert_eq!(Ledger::history_hash(history.length + 1), None);
    });
}

#[test]
fn an_export_with_a_byte_changed_or_cut_short_fails() {
    run(|| {
        ledger_with_erasures();
        for format in [1, 2] {
            let sound = export_file(format);
            // A stride below 32 reaches every hash, point and signature. `CDEDIT_STRIDE=1` tries every byte.
            let stride = std::env::var("CDEDIT_STRIDE").map_or(31, |stride| stride.parse().unwrap());
            for at in (0..sound.len()).step_by(stride) {
                let mut changed = sound.clone();
                changed[at] ^= 1;
                assert!(examine(&changed).is_err(), "byte {at} of format {format} went unnoticed");
            }
            let mut cut = file_of(format, &[]).len();
            for frame in export_frames(format) {
                assert_eq!(examine(&sound[..cut]), Err(Fault::Truncated(cut as u64)));
                cut += frame.len();
            }
            assert_eq!(examine(&sound[..cut - 1]), Err(Fault::Truncated(cut as u64 - 1)));
            assert_eq!(examine(&[&sound[..], &[0]].concat()), Err(Fault::Trailing(cut as u64)));
            assert!(matches!(examine(&file_of(3 - format, &export_frames(format))), Err(Fault::Malformed(_))));
        }
        assert_eq!(examine(b"id,name\n"), Err(Fault::NotAnExport));
        assert_eq!(examine(&file_of(4, &[])), Err(Fault::UnknownVersion(4)));
    });
}

#[test]
fn an_export_with_a_frame_left_out_or_doubled_fails() {
    run(|| {
        ledger_with_erasures();
        for format in [1, 2] {
            let sound = export_frames(format);
            let fails = |frames: Vec<_>| {
                examine(&file_of(format, &frames)).map_or(true, |read| format == 1 && read.absent.len() == 2)
            };
            for at in 0..sound.len() {
                assert!(fails([&sound[..at], &sound[at + 1..]].concat()), "frame {at} was not missed");
                assert!(fails([&sound[..=at], &sound[at..]].concat()), "frame {at} was taken twice");
            }
        }
    });
}

#[test]
fn every_content_that_an_export_lacks_is_named_once_all_else_is_checked() {
    run(|| {
        seal_blocks(2);
        let proposal = replace(OWNER);
        assert_ok!(request_edit(OWNER, 2, 0, proposal));
        for id in [content_of(0), content_of(3), proposal.content(&OWNER).unwrap()] {
            STORE.with_borrow_mut(|store| store.remove(&id));
        }
        for file in [1, 2].map(export_file) {
            let verified = examine(&file).unwrap();
            assert_eq!(
                (Absent::records(&verified.absent, Absence::Missing), verified.summary.contents),
                ([0, 2, 3].into(), 2)
            );
            assert!(matches!(verified.complete(), Err(Fault::ContentMissing { count: 3, .. })));
        }

        let mut frames = export_frames(2);
        let withheld: std::collections::BTreeMap<_, _> = examine(&export_file(2))
            .unwrap()
            .absent
            .iter()
            .map(|absent| (absent.content, Absence::Withheld))
            .collect();
        let end = frames.pop().unwrap();
        frames.truncate(frames.len() - 3);
        frames.extend(withheld.iter().map(|(id, absence)| ExtendedFrame::Absent(*id, *absence).to_bytes()));
        assert_eq!(examine(&file_of(2, &[&frames[..], &[end]].concat())), Err(Fault::HistoryHash));
        frames.push(
            ExtendedFrame::end_of(2, Ledger::chain(), Head::<Test>::get(), Ledger::authority_head(), &withheld)
                .to_bytes(),
        );
        assert_eq!(
            Absent::records(&examine(&file_of(2, &frames)).unwrap().absent, Absence::Withheld),
            [0, 2, 3].into()
        );
    });
}

#[test]
fn an_export_must_not_keep_erased_content() {
    run(|| {
        let id = submit(OWNER);
        let old = content_of(id);
        assert_ok!(edit(ONE_T, grant(ONE_T, records(&[id]), 1), id));
        let mut frames = export_frames(1);
        frames.insert(2, Frame::Content(STORE.with_borrow(|store| store[&old].clone())).to_bytes());
        assert_eq!(verify(&file_of(1, &frames)), Err(Fault::ContentErased(old)));
    });
}

#[test]
fn a_forgery_with_a_matching_history_hash_is_named() {
    run(|| {
        eventful_ledger();
        let first_edit = |check| ReplayError::Version { target: Target::Record(0), version: 1, check };
        let reissued = |change: fn(&mut Token<u64>)| {
            forged(|entry| {
                if let Action::TokenIssued(issue) = &mut entry.action {
                    change(&mut issue.token);
                    issue.signature = sign(&issue.token);
                }
            })
        };
        assert_eq!(reissued(|token| token.terms.holder = MANY_B), first_edit(Check::Holder));
        assert_eq!(reissued(|token| token.terms.targets = records(&[2])), first_edit(Check::Target));
        assert_eq!(reissued(|token| token.expires_at = 2), first_edit(Check::Expiry));
        assert_eq!(
            reissued(|token| token.terms.kind = OneRecord),
            ReplayError::Token { token: 0, check: Check::Level }
        );
        let of_version = |version, check| ReplayError::Version { target: Target::Record(0), version, check };
        assert_eq!(
            reissued(|token| (token.terms.edits, token.terms.kind) = (1, OneRecord)),
            of_version(2, Check::Count)
        );
        let other_outcome =
            reissued(|token| token.terms.pin.iter_mut().for_each(|pin| pin.outcome = Outcome::Erase));
        assert_eq!(other_outcome, ReplayError::Request(0));

        macro_rules! with {
            ($action:pat => $change:expr) => {
                forged(|entry| {
                    if let $action = &mut entry.action {
                        $change
                    }
                })
            };
        }
        assert_eq!(
            with!(Action::TokenIssued(issue) => issue.token.expires_at += 1),
            ReplayError::Token { token: 0, check: Check::Signature }
        );
        assert_eq!(
            with!(Action::TokenIssued(issue) => issue.level = OneRecord),
            ReplayError::Token { token: 0, check: Check::Level }
        );
        assert_eq!(
            with!(Action::RecordSubmitted { owner, .. } => *owner = STRANGER),
            of_version(0, Check::Trapdoor)
        );
        assert_eq!(with!(Action::RecordEdited { content, .. } => *content = None), first_edit(Check::Opening));
        assert_eq!(with!(Action::RecordEdited { erased, .. } => *erased = None), ReplayError::WrongErasure(0));
        assert_eq!(with!(Action::RecordEdited { warrant, .. } => warrant.token = 0), ReplayError::TokenNotLive(0));
        assert_eq!(
            with!(Action::BlockSealed { header, .. } => header.parent = BlockHash::NONE),
            ReplayError::Link(1)
        );
        assert_eq!(with!(Action::BlockSealed { records, .. } => *records = 1), ReplayError::Root(0));
        assert_eq!(with!(Action::BlockEdited { removed, .. } => removed.clear()), ReplayError::Root(0));
        assert_eq!(
            with!(Action::RequestClosed { closure, .. } => *closure = Closure::Expired),
            ReplayError::Request(0)
        );
    });
}

fn evidence(target: Target) -> Evidence<u64> {
    let issue_of = |state: TokenState<u64>| match Ledger::entry(state.issue?)?.action {
        Action::TokenIssued(issue) => Some((*issue, state.used)),
        _ => None,
    };
    Evidence {
        chain: Ledger::chain(),
        target,
        versions: Ledger::versions(target, 0, 99).into_iter().map(|(_, entry)| entry).collect(),
        params: vec![dev::params()],
        tokens: Tokens::<Test>::iter_values().filter_map(issue_of).collect(),
        block: Some(block(0)),
    }
}

fn failed_checks(evidence: &Evidence<u64>) -> Vec<(Version, Check)> {
    let lines = audit::<Native, _>(evidence).versions.into_iter();
    lines
        .flat_map(|line| {
            line.findings.into_iter().filter(|found| !found.passed).map(move |found| (line.version, found.check))
        })
        .collect()
}

#[test]
fn an_accountability_record_says_who_made_each_version_and_what_fails() {
    run(|| {
        eventful_ledger();
        for target in [Target::Record(0), Target::Record(1), Target::Record(4), Target::Block(0), Target::Block(1)]
        {
            assert!(audit::<Native, _>(&evidence(target)).ok(), "{target}");
        }
        let sound = evidence(Target::Record(0));
        let lines = audit::<Native, _>(&sound).versions;
        let who: Vec<_> =
            lines.iter().map(|line| (line.author.unwrap(), line.token, line.findings.len())).collect();
        assert_eq!(
            who,
            [
                (OWNER, None, 3),
                (MANY_T, Some(0), 8),
                (MANY_T, Some(0), 8),
                (ONE_T, Some(1), 9),
                (ONE_B, Some(2), 8)
            ]
        );

        let mut overused = sound.clone();
        overused.tokens.iter_mut().filter(|(issue, _)| issue.token.id == 2).for_each(|(_, used)| *used = 2);
        assert_eq!(failed_checks(&overused), [(4, Check::Count)]);
        assert_eq!(failed_checks(&Evidence { block: None, ..sound.clone() }), [(4, Check::Opening)]);
        let mut shortened = sound;
        shortened.versions.remove(2);
        assert_eq!(failed_checks(&shortened), [(2, Check::Sequence)]);
        assert!(!audit::<Native, _>(&evidence(Target::Record(9))).ok());
    });
}

#[test]
fn an_audit_checks_the_service_key_and_the_attributes_as_they_then_were() {
    run_unchecked(|| {
        seal_blocks(1);
        let secret = cdedit_primitives::service::ServiceSecret::generate(&mut rng());
        let named = |key| assert!(Ledger::set_service(by(CA), Service { account: SERVICE, key }).is_ok());
        let token = grant(MANY_T, records(&[0]), 1);
        named(secret.key());
        assert_ok!(edit(MANY_T, token, 0));
        assert_ok!(Ledger::set_credentials(by(CA), MANY_T, credentials("dpo")));
        TokenService::<Test>::put(Service { account: SERVICE, key: dev::service_key() });
        assert_ok!(edit(MANY_T, grant(MANY_T, records(&[0]), 1), 0));
        named(dev::service_key());
        assert_ok!(remove(ONE_B, grant(ONE_B, blocks(0, 1), 1), 0, &[0]));

        let mut grounds = AuthorityEvidence::default();
        grounds.versions = Ledger::versions(Target::Record(0), 0, 9).into_iter().map(|(index, _)| index).collect();
        grounds.issues = Ledger::tokens(0, 9).into_iter().map(|(id, state)| (id, state.issue.unwrap())).collect();
        grounds.capsules = Capsules::<Test>::iter_values().collect();
        for subject in [Subject::Service, Subject::Member(MANY_T), Subject::Member(ONE_B)] {
            let newest = Ledger::authority_about(subject.clone(), None, 1);
            grounds.log.extend(Ledger::authority_about(subject, Some(newest[0].0), 9).into_iter().chain(newest));
        }
        let mut results = |since| {
            grounds.since = since;
            let lines = audit_authority(&evidence(Target::Record(0)), &grounds).into_iter();
            Vec::from_iter(lines.map(|line| Vec::from_iter(line.iter().map(|found| (found.check, found.passed)))))
        };
        let both = |passed| vec![(AuthorityCheck::Service, passed), (AuthorityCheck::Credentials, passed)];
        assert_eq!(results(Some(0)), [vec![], both(true), both(false), both(true)]);
        let last_issue = Tokens::<Test>::get(2).unwrap().issue;
        assert_eq!(results(last_issue), [vec![], vec![], vec![], both(true)]);
        assert!(results(None).iter().all(Vec::is_empty));
    });
}
