//! Lots. The model checks that their rows follow the rules of all records; these tests are of what is theirs alone.

use super::*;
use cdedit_primitives::ledger::Level;

/// Five sealed rows: the second is corrected, the next two are erased together, and the last is on hold.
pub fn lot_with_a_past() -> RecordId {
    let first = submit_lot(5);
    seal();
    assert_ok!(edit(MANY_B, grant(MANY_B, records(&[first + 1]), 1), first + 1));
    put_on_hold(first + 4);
    assert_ok!(erase_rows(MANY_B, grant(MANY_B, rows(&[(first, &[1, 2, 3, 4])]), 1)));
    first
}

fn erased(ids: std::ops::Range<RecordId>) -> Vec<RecordId> {
    ids.filter(|id| record(*id).state == RecordState::Erased).collect()
}

fn stored_keys() -> usize {
    std::iter::successors(sp_io::storage::next_key(&[]), |key| sp_io::storage::next_key(key)).count()
}

#[test]
fn rows_are_records_with_digests_that_no_edit_moves() {
    run(|| {
        submit(OWNER);
        let first = submit_lot(300);
        let (after, contents) = (submit(OWNER), Ledger::lot_contents(first));
        let digests = || Vec::from_iter((first..after).map(|id| record(id).digest));
        let (before, index) = (digests(), seal());
        assert_eq!((first, after, Ledger::leaves(index).len()), (1, 301, 302));
        assert_eq!(before.iter().collect::<std::collections::BTreeSet<_>>().len(), 300);
        assert!((first..after).map(content_of).eq(contents.iter().copied()));

        let sealed = block(index);
        assert_ok!(edit(ONE_T, grant(ONE_T, records(&[129]), 1), 129));
        assert_ok!(erase_rows(MANY_T, grant(MANY_T, rows(&[(first, &[0, 127, 299])]), 1)));
        assert_eq!((erased(0..302), digests(), block(index)), (vec![1, 128, 300], before, sealed));
        let dead = (0..).zip(contents).filter(|(_, id)| !is_live(*id)).map(|(position, _)| position);
        assert!(dead.eq([0, 127, 128, 299]));
    });
}

#[test]
fn nothing_is_written_for_each_row() {
    run(|| {
        let before = stored_keys();
        let first = submitted(LotSubmission { until: Some(1), ..lot(OWNER, 1024, Some(POLICY), None) });
        seal();
        let all = Vec::from_iter(0..1024);
        assert_ok!(erase_rows(MANY_T, grant_erasure_only(MANY_T, rows(&[(first, &all)]))));
        assert_eq!((erased(0..1024).len(), due()), (1024, vec![]));
        assert!(stored_keys() - before < 64, "{} new keys", stored_keys() - before);
    });
}

#[test]
fn a_lot_must_be_new_whole_and_its_senders() {
    run(|| {
        let good = lot(OWNER, 3, Some(POLICY), None);
        let submit = |who, lot| move || Ledger::submit_lot(by(who), lot);
        let with =
            |commitments: &[Commitment]| LotSubmission { commitments: list(commitments.to_vec()), ..good.clone() };
        let [a, b, c] = good.commitments[..] else { unreachable!() };
        refused(submit(STRANGER, good.clone()), NotOwner);
        refused(submit(OTHER_OWNER, good.clone()), InvalidProof);
        refused(submit(OWNER, with(&[])), NothingToDo);
        refused(submit(OWNER, with(&[a, b, a])), ContentIdUsed);
        for changed in [&[a, c, b][..], &[a, b]] {
            refused(submit(OWNER, with(changed)), InvalidOpening);
        }
        refused(submit(OWNER, LotSubmission { readers: "nurse".parse().ok(), ..good.clone() }), InvalidOpening);
        LedgerLimits::mutate(|limits| limits.block_records = 2);
        refused(submit(OWNER, good.clone()), LotTooLarge);
        LedgerLimits::set(Limits::STANDARD);

        let first = submitted(good.clone());
        assert_ok!(erase_rows(MANY_T, grant(MANY_T, rows(&[(first, &[0])]), 1)));
        // Else an erased content could be brought back.
        refused(submit(OWNER, LotSubmission { hash: None, ..good }), LotNonceUsed);
    });
}

#[test]
fn an_opening_serves_for_one_row_or_one_token() {
    run(|| {
        let first = submit_lot(3);
        let token = grant(MANY_T, records(&[first, first + 1]), 2);
        let moved = Edit { record: first + 1, ..next_edit(MANY_T, first, Outcome::Erase) };
        refused(|| Ledger::edit(by(MANY_T), token, list([moved])), InvalidOpening);

        let [one, other] = [(); 2].map(|()| grant(MANY_T, rows(&[(first, &[2])]), 1));
        refused(|| Ledger::erase_rows(by(MANY_T), other, row_openings(MANY_T, one)), InvalidOpening);
        refused(|| Ledger::erase_rows(by(MANY_T), one, row_openings(MANY_B, one)), InvalidOpening);
        refused(|| Ledger::erase_rows(by(MANY_T), token, row_openings(MANY_T, one)), TargetNotCovered);
        refused(|| erase(MANY_T, one, first + 2), TargetNotCovered);
        assert_ok!(erase_rows(MANY_T, one));
        refused(|| erase_rows(MANY_T, one), TokenSpent);
    });
}

#[test]
fn a_token_for_rows_names_mutable_lots_in_order_and_takes_a_deposit_for_each() {
    run(|| {
        let (first, second, single) = (submit_lot(3), submit_lot(2), submit(OWNER));
        let immutable = submitted(lot(OWNER, 2, None, None));
        let request = |who, targets, edits| move || Ledger::request_token(by(who), targets, edits);
        let both = rows(&[(first, &[0, 2]), (second, &[1])]);
        refused(request(ONE_T, rows(&[(first, &[0])]), 1), LevelTooLow);
        refused(request(MANY_T, both.clone(), 3), WrongEditCount);
        for malformed in [
            rows(&[(second, &[0]), (first, &[0])]),
            rows(&[(first, &[0]), (first, &[1])]),
            rows(&[(first, &[0]), (second, &[])]),
        ] {
            refused(request(MANY_T, malformed, 2), MalformedTargets);
        }
        for (lot, position) in [(first, 3), (first + 1, 0), (single, 0), (99, 0)] {
            refused(request(MANY_T, rows(&[(lot, &[position])]), 1), UnknownRows);
        }
        refused(request(MANY_T, rows(&[(immutable, &[0])]), 1), RecordImmutable);

        let id = grant(MANY_T, both, 2);
        assert_eq!((token(id).terms.kind, held(MANY_T).tokens), (Level::ManyRecords, 2 * PRICES.record_edit));
        refused(|| Ledger::erase_rows(by(MANY_T), id, list([row_openings(MANY_T, id)[0]])), WrongEditCount);
        assert_ok!(erase_rows(MANY_T, id));
        assert_eq!(erased(0..8), [0, 2, 4]);
    });
}

#[test]
fn a_row_that_is_held_locked_requested_or_retained_meanwhile_is_passed_over() {
    run(|| {
        let first = submit_lot(6);
        let token = grant(MANY_T, rows(&[(first, &[0, 1, 2, 3, 4])]), 1);
        put_on_hold(0);
        grant(ONE_T, records(&[1]), 1);
        ask_correction(2);
        retain_for(3, 100);
        let events = events_of(|| erase_rows(MANY_T, token).unwrap());
        let rows = Rows { lot: first, positions: [4].into_iter().collect() };
        assert_eq!((erased(0..6), &events[0]), (vec![4], &Event::RowsErased { rows, editor: MANY_T, token }));
    });
}

#[test]
fn a_locked_block_keeps_its_rows_unless_they_are_due() {
    run(|| {
        let first = submitted(LotSubmission { until: Some(3_000), ..lot(OWNER, 2, Some(POLICY), None) });
        grant(ONE_B, blocks(seal(), 1), 1);
        assert_ok!(erase_rows(MANY_T, grant(MANY_T, rows(&[(first, &[0])]), 1)));
        let when_due = grant_erasure_only(MANY_T, rows(&[(first, &[1])]));
        refused(|| erase_rows(MANY_T, when_due), ErasureNotRequested);
        pass(2);
        assert_eq!((erased(0..2), due()), (vec![], vec![0, 1]));
        assert_ok!(erase_rows(MANY_T, when_due));
        assert_eq!((erased(0..2), due(), held(MANY_T).tokens), (vec![1], vec![0], PRICES.record_edit));
        assert_ok!(Ledger::retain(by(OWNER), list([0]), None));
        assert_eq!((due(), Ledger::keeping(vec![1])[0].erased_when_due), (vec![], true));
    });
}

#[test]
fn the_owner_can_report_an_erasure_of_rows() {
    run(|| {
        let first = lot_with_a_past();
        refused(|| Ledger::report(by(OWNER), first, 1, ReportReason::Other), NotAnEdit);
        assert_ok!(Ledger::report(by(OWNER), first + 2, 1, ReportReason::Other));
        refused(|| Ledger::report(by(OWNER), first + 3, 1, ReportReason::Other), AlreadyReported);
        assert_ok!(Ledger::resolve(by(CA), 0, Verdict::Guilty));
        assert_eq!(gain(MANY_B), -(PRICES.record_edit as i128));
    });
}

#[test]
fn a_lot_is_sealed_whole_and_the_next_blocks_are_told_ahead() {
    run(|| {
        submit(OWNER);
        assert_eq!([600, 600, 400].map(submit_lot), [1, 601, 1201]);
        put_on_hold(700);
        let sizes = Vec::from_iter(Ledger::next_blocks(9).into_iter().map(|next| next.size));
        let whole = SealSize { records: 601, singles: 1, lots: 1 };
        assert_eq!(sizes, [whole, SealSize { records: 1000, singles: 1, lots: 2 }]);
        let seal_of = |size| move || Ledger::seal(by(SEALER), 0, size, sealing().unwrap().2);
        refused(seal_of(SealSize { records: 600, ..whole }), SealSplitsLot);
        refused(seal_of(SealSize { lots: 0, ..whole }), SealTooSmall);
        refused(seal_of(SealSize { singles: 0, ..whole }), SealTooSmall);
        let second = Ledger::next_blocks(2)[1].header;
        assert_eq!([seal(), seal()], [0, 1]);
        assert_eq!((block(1).header, record(700).block), (Header { parent: block(0).hash, ..second }, Some(1)));
    });
}
