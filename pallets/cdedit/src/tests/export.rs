//! What the pallet keeps is enough for an auditor, who notices any change to it.

use super::*;
use cdedit_primitives::{
    audit::{Check, Evidence, Flaw, audit},
    curve::Native,
    export::{self, Fault, Frame, Summary, Verifier},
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
    assert_ok!(Ledger::request_edit(by(OWNER), 0, 2, outcome));
    assert_ok!(Ledger::claim_request(by(ONE_T), 0));
    assert_ok!(issue(token_for(1)));
    assert_ok!(Ledger::edit(by(ONE_T), 1, vec![edit_of(ONE_T, OWNER, 0, 2, outcome)]));
    assert_ok!(Ledger::edit_block(by(ONE_B), grant(ONE_B, blocks(0, 1), 1), block_edit(ONE_B, 0, &[0], 1)));
}

pub fn frames() -> Vec<Frame<u64>> {
    let entries = (0..).map_while(Ledger::entry).map(Frame::Entry);
    let capsules = Capsules::<Test>::iter().map(|(target, capsule)| Frame::Capsule(target, capsule.into()));
    let live = Contents::<Test>::iter().filter(|(_, info)| info.live);
    let contents = live.map(|(id, _)| Frame::Content(STORE.with_borrow(|store| store[&id].clone())));
    entries.chain(capsules).chain(contents).chain([Frame::end(Ledger::chain(), Head::<Test>::get())]).collect()
}

pub fn file(frames: &[Frame<u64>]) -> Vec<u8> {
    export::preamble(Ledger::chain()).into_iter().chain(frames.iter().flat_map(Frame::to_bytes)).collect()
}

pub fn verify(bytes: &[u8]) -> Result<Summary, Fault> {
    let mut verifier = Verifier::<u64, Native>::default();
    bytes.chunks(97).try_for_each(|piece| verifier.feed(piece))?;
    verifier.finish()
}

/// What a forger would do: change the entries, and work out the history hash that goes with them.
fn forged(change: impl Fn(&mut Entry<u64>)) -> Flaw {
    let (mut frames, mut head) = (frames(), HistoryHead::default());
    for frame in &mut frames {
        match frame {
            Frame::Entry(entry) => {
                change(entry);
                head.push(entry);
            }
            Frame::End(..) => *frame = Frame::end(Ledger::chain(), head),
            _ => {}
        }
    }
    match verify(&file(&frames)) {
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
        assert_eq!(verify(&file(&frames())), Ok(expected));
        assert_eq!(Ledger::history_hash(history.length), Some(history.hash));
        assert_eq!(Ledger::history_hash(history.length + 1), None);
    });
}

#[test]
fn an_export_with_a_byte_changed_or_cut_short_fails() {
    run(|| {
        eventful_ledger();
        let sound = file(&frames());
        // A stride below 32 reaches every hash, point and signature. `CDEDIT_STRIDE=1` tries every byte.
        let stride = std::env::var("CDEDIT_STRIDE").map_or(31, |stride| stride.parse().unwrap());
        for at in (0..sound.len()).step_by(stride) {
            let mut changed = sound.clone();
            changed[at] ^= 1;
            assert!(verify(&changed).is_err(), "byte {at} went unnoticed");
        }
        let mut cut = export::preamble(Ledger::chain()).len();
        for frame in frames() {
            assert_eq!(verify(&sound[..cut]), Err(Fault::Truncated(cut as u64)));
            cut += frame.to_bytes().len();
        }
        assert_eq!(verify(&sound[..cut - 1]), Err(Fault::Truncated(cut as u64 - 1)));
        assert_eq!(verify(&[&sound[..], &[0]].concat()), Err(Fault::Trailing(cut as u64)));
        assert_eq!(verify(b"id,name\n"), Err(Fault::NotAnExport));
        assert_eq!(verify(&[&sound[..8], &[2], &sound[9..]].concat()), Err(Fault::UnknownVersion(2)));
    });
}

#[test]
fn an_export_with_a_frame_left_out_or_doubled_fails() {
    run(|| {
        eventful_ledger();
        let sound = frames();
        for at in 0..sound.len() {
            assert!(
                verify(&file(&[&sound[..at], &sound[at + 1..]].concat())).is_err(),
                "frame {at} was not missed"
            );
            assert!(verify(&file(&[&sound[..=at], &sound[at..]].concat())).is_err(), "frame {at} was taken twice");
        }
    });
}

#[test]
fn an_export_must_not_keep_erased_content() {
    run(|| {
        let id = submit(OWNER);
        let old = content_of(id);
        assert_ok!(edit(ONE_T, grant(ONE_T, records(&[id]), 1), id));
        let mut frames = frames();
        frames.insert(2, Frame::Content(STORE.with_borrow(|store| store[&old].clone())));
        assert_eq!(verify(&file(&frames)), Err(Fault::ContentErased(old)));
    });
}

#[test]
fn a_forgery_with_a_matching_history_hash_is_named() {
    run(|| {
        eventful_ledger();
        let first_edit = |check| Flaw::Version { target: Target::Record(0), version: 1, check };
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
        assert_eq!(reissued(|token| token.terms.kind = OneRecord), Flaw::Token { token: 0, check: Check::Level });
        let of_version = |version, check| Flaw::Version { target: Target::Record(0), version, check };
        assert_eq!(
            reissued(|token| (token.terms.edits, token.terms.kind) = (1, OneRecord)),
            of_version(2, Check::Count)
        );
        let other_outcome =
            reissued(|token| token.terms.pin.iter_mut().for_each(|pin| pin.outcome = Outcome::Erase));
        assert_eq!(other_outcome, of_version(3, Check::Outcome));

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
            Flaw::Token { token: 0, check: Check::Signature }
        );
        assert_eq!(
            with!(Action::TokenIssued(issue) => issue.level = OneRecord),
            Flaw::Token { token: 0, check: Check::Level }
        );
        assert_eq!(
            with!(Action::RecordSubmitted { owner, .. } => *owner = STRANGER),
            of_version(0, Check::Trapdoor)
        );
        assert_eq!(with!(Action::RecordEdited { content, .. } => *content = None), first_edit(Check::Opening));
        assert_eq!(with!(Action::RecordEdited { erased, .. } => *erased = None), Flaw::WrongErasure(0));
        assert_eq!(with!(Action::RecordEdited { warrant, .. } => warrant.token = 0), Flaw::TokenNotLive(0));
        assert_eq!(with!(Action::BlockSealed { header, .. } => header.parent = BlockHash::NONE), Flaw::Link(1));
        assert_eq!(with!(Action::BlockSealed { records, .. } => *records = 1), Flaw::Root(0));
        assert_eq!(with!(Action::BlockEdited { removed, .. } => removed.clear()), Flaw::Root(0));
        assert_eq!(with!(Action::RequestClosed { closure, .. } => *closure = Closure::Expired), Flaw::Request(0));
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
