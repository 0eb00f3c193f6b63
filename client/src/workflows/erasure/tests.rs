use super::{failure::*, grouping::*, survey::*};
use cdedit_primitives::ledger::*;

fn held() -> RetentionStatus {
    RetentionStatus { held_since: Some(Dated { height: 1, time: 1 }), ..RetentionStatus::default() }
}

fn due() -> RetentionStatus {
    RetentionStatus { lapsed: true, due: true, ..RetentionStatus::default() }
}

fn records(ids: &[RecordId]) -> Targets {
    Targets::Records(List::truncate_from(ids.into()))
}

fn mutable(record: RecordId, next: ErasureStep) -> Candidate {
    Candidate {
        record,
        version: 0,
        digest: cdedit_primitives::pch::Digest([0; 32]),
        owner: [record as u8 % 2; 32].into(),
        has_content: true,
        is_mutable: true,
        block: Some(0),
        next,
    }
}

fn immutable(record: RecordId, block: BlockIndex, next: ErasureStep) -> Candidate {
    Candidate { is_mutable: false, block: Some(block), ..mutable(record, next) }
}

const GROUPING: Grouping =
    Grouping { per_token: 2, per_block: Some(2), at_once: 9, is_given: false, by_owner: false };

fn plan(grouping: Grouping, open: &[Candidate]) -> (Vec<Vec<RecordId>>, Vec<RecordId>) {
    let Round { groups, postponed } = grouping.plan(open.into());
    (groups.iter().map(|group| group.iter().map(|it| it.record).collect()).collect(), postponed)
}

#[test]
fn a_record_is_gone_only_without_a_content_and_a_request() {
    let live = Facts { has_content: true, ..Facts::default() };
    for (facts, next) in [
        (Facts { has_content: false, retention: held(), ..live }, ErasureStep::Gone),
        (Facts { has_content: false, asks_erasure: Some(false), ..live }, ErasureStep::Free),
        (Facts { asks_erasure: Some(true), ..live }, ErasureStep::Requested),
        (Facts { asks_erasure: Some(true), retention: held(), ..live }, ErasureStep::Held),
        (Facts { retention: due(), ..live }, ErasureStep::Requested),
    ] {
        assert_eq!(facts.next(), next, "{facts:?}");
    }
}

#[test]
fn the_first_token_for_a_free_record_or_its_block_is_in_its_way() {
    let mut all = [
        mutable(0, ErasureStep::Free),
        mutable(1, ErasureStep::Requested),
        immutable(2, 4, ErasureStep::Free),
        immutable(3, 5, ErasureStep::Free),
    ];
    contest(&mut all, 7, &records(&[0, 1]));
    contest(&mut all, 8, &Targets::Blocks { first: 0, count: 5 });
    assert_eq!(
        all.map(|it| it.next),
        [ErasureStep::Contested(7), ErasureStep::Requested, ErasureStep::Contested(8), ErasureStep::Free]
    );
    assert!(is_in_the_way(7, false, Some(8)) && !is_in_the_way(7, true, None) && !is_in_the_way(7, false, Some(7)));
}

#[test]
fn content_that_nobody_has_seen_is_erased_only_on_request() {
    let later = |next| Candidate { version: 1, ..mutable(0, next) };
    assert_eq!(later(ErasureStep::Free).triage(0, false), Triage::Changed);
    assert_eq!(Candidate { has_content: false, ..later(ErasureStep::Free) }.triage(0, false), Triage::Open);
    assert_eq!(later(ErasureStep::Requested).triage(0, true), Triage::Open);
    assert_eq!(later(ErasureStep::Free).triage(1, true), Triage::PassedOver);
}

#[test]
fn a_round_has_the_requested_first_and_the_contested_only_alone() {
    let ways = [
        ErasureStep::Contested(7),
        ErasureStep::Free,
        ErasureStep::Free,
        ErasureStep::Free,
        ErasureStep::Requested,
        ErasureStep::Contested(8),
    ];
    let open = Vec::from_iter((0..).zip(ways).map(|(record, next)| mutable(record, next)));
    assert_eq!(plan(GROUPING, &open), (vec![vec![4], vec![1, 2], vec![3]], vec![]));
    assert_eq!(plan(Grouping { by_owner: true, ..GROUPING }, &open).0, [vec![4], vec![2], vec![1, 3]]);
    assert_eq!(plan(Grouping { is_given: true, per_token: 9, ..GROUPING }, &open).0, [[4, 1, 2, 3, 0, 5]]);
    assert_eq!(plan(Grouping { at_once: 1, ..GROUPING }, &[open[5], open[0]]), (vec![vec![0]], vec![5]));
}

#[test]
fn a_block_takes_one_edit_a_round() {
    let open =
        [(0, 1), (1, 1), (2, 1), (3, 2)].map(|(record, block)| immutable(record, block, ErasureStep::Contested(7)));
    assert_eq!(plan(GROUPING, &open), (vec![vec![0, 1], vec![3]], vec![2]));
    assert_eq!(plan(Grouping { per_block: None, ..GROUPING }, &open).0, [[0, 1], [2, 3]]);
}

#[test]
fn a_group_gives_way_only_to_a_round_that_would_do_more() {
    let (free, locked) = (ErasureStep::Free, ErasureStep::Contested(7));
    let planned = [mutable(0, locked), mutable(1, locked)];
    let stands = |now: [ErasureStep; 2], other: ErasureStep| {
        still_stands(planned.iter().zip(&now.map(|next| mutable(0, next))), false, [other])
    };
    assert!(stands([locked, ErasureStep::Contested(8)], locked));
    assert!(!stands([locked; 2], free));
    assert!(!stands([locked, free], locked));
    assert!(!stands([ErasureStep::Requested; 2], locked) && !stands([ErasureStep::Held; 2], locked));
    // Its own lock has ended, so its token is about to come.
    assert!(stands([free; 2], locked) && stands([free; 2], free));
    assert!(!still_stands([(&planned[0], &Candidate { version: 1, ..planned[0] })], true, []));

    let overtaken = [(&mutable(0, free), &planned[0])];
    assert!(still_stands(overtaken, true, []) && !still_stands(overtaken, false, []));
}

#[test]
fn the_size_of_tokens_finds_the_limit_and_follows_it_down() {
    let mut size = TokenSize::new(Some(Level::ManyRecords), 1024);
    for limit in [100, 7, 1] {
        for _ in 0..12 {
            match size.get() {
                asked if asked <= limit => size.grant(asked),
                asked => assert!(size.refuse(asked)),
            }
        }
        assert_eq!(size.get(), limit);
    }
    assert!(!size.refuse(1));
    assert_eq!(TokenSize::new(Some(Level::OneRecord), 1024).get(), 1);
}

#[test]
fn a_sweep_stops_only_for_what_would_stop_every_group() {
    for (reason, failure) in [
        ("StaleVersion", Failure::LostRace),
        (Rejection::TargetRemoved.word(), Failure::LostRace),
        (Rejection::TooManyEdits.word(), Failure::TooLarge),
        (Rejection::PolicyNotSatisfied.word(), Failure::OfGroup),
        (TokenStatus::Revoked.word(), Failure::OfGroup),
        ("BlockAlreadyEdited", Failure::OfGroup),
        (Rejection::RateLimited.word(), Failure::OfAll),
        (Rejection::Blocked.word(), Failure::OfAll),
        (TokenStatus::Unanswered.word(), Failure::OfAll),
    ] {
        assert_eq!(Failure::of(reason, false), failure, "{reason}");
    }
    for end in [TokenStatus::Revoked, TokenStatus::Cancelled, TokenStatus::Expired] {
        assert_eq!(Failure::of(end.word(), true), Failure::LostRace);
    }
}
