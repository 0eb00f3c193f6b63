//! Histories with lots that the pallet could not have written.

use super::{forgeries::*, *};
use cdedit_primitives::audit::{Check, ReplayError};

/// The first record of the lot that each forgery finds, after the records of two blocks.
const LOT: RecordId = 4;

#[track_caller]
fn is_refused(flaw: ReplayError, forge: impl FnOnce()) {
    let after_a_lot = || {
        submit_lot(3);
        forge();
    };
    assert_eq!(flaws([3], after_a_lot), [Some(flaw)]);
}

/// Writes the lot again at the next free id.
fn write_lot(change: impl FnOnce(&mut SubmittedLot<u64>)) {
    let Action::LotSubmitted(mut lot) = Ledger::entry(Ledger::lots(0, 1)[0].entry).unwrap().action else {
        unreachable!()
    };
    (lot.first, lot.nonce, lot.origin) = (RecordCount::<Test>::get(), LotNonce([7; 16]), None);
    change(&mut lot);
    Ledger::append(Action::LotSubmitted(lot));
}

/// Writes an erasure of these rows, with the opening that the token calls for.
fn write_erasure(token: TokenId, positions: &[Position], version: Version) {
    let warrant = EditAuthorization { editor: MANY_T, token, version, opening: row_openings(MANY_T, token)[0] };
    Ledger::append(Action::RowsErased { rows: rows(&[(LOT, positions)]).rows()[0], warrant });
}

fn token_for_rows(positions: &[Position]) -> TokenId {
    grant(MANY_T, rows(&[(LOT, positions)]), 1)
}

fn fresh_contents(count: u32) -> List<ContentId> {
    list((0..count).map(|nth| ContentId::new(&nth, &Commitment([9; 32]))))
}

#[test]
fn of_submissions() {
    is_refused(ReplayError::Lot(7), || write_lot(|lot| lot.contents.clear()));
    is_refused(ReplayError::Lot(7), || {
        let again = lot(OWNER, 1, None, None);
        let Action::LotSubmitted(earlier) = Ledger::entry(Ledger::lots(0, 1)[0].entry).unwrap().action else {
            unreachable!()
        };
        LotOfAuthor::<Test>::remove(earlier.nonce.author(&OWNER).unwrap());
        submitted(LotSubmission { nonce: earlier.nonce, ..again });
    });
    is_refused(ReplayError::Role("owner"), || {
        write_lot(|lot| (lot.owner, lot.contents) = (STRANGER, fresh_contents(2)))
    });
    let twice = fresh_contents(1)[0];
    is_refused(ReplayError::ContentReused(twice), || write_lot(|lot| lot.contents = list([twice; 2])));
    let [reused] = flaws([3], || {
        submit_lot(3);
        write_lot(|_| {});
    });
    assert!(matches!(reused, Some(ReplayError::ContentReused(_))), "{reused:?}");
}

#[test]
fn of_tokens_for_rows() {
    let of_token = |check| ReplayError::Token { token: 0, check };
    for (targets, edits, flaw) in [
        (rows(&[(LOT, &[3])]), 1, ReplayError::NotEditable(Target::Record(LOT))),
        (rows(&[(0, &[0])]), 1, ReplayError::NotEditable(Target::Record(0))),
        (rows(&[(LOT, &[])]), 1, of_token(Check::Target)),
        (rows(&[(LOT, &[0]), (LOT, &[1])]), 2, of_token(Check::Target)),
        (rows(&[(LOT, &[0])]), 2, of_token(Check::Count)),
    ] {
        is_refused(flaw, || write_issue(0, targets, edits, |_| {}));
    }
}

#[test]
fn of_erasures() {
    let of_edit = |check| ReplayError::Version { target: Target::Record(LOT), version: 1, check };
    is_refused(of_edit(Check::Target), || write_erasure(token_for_rows(&[0]), &[0, 1], 1));
    is_refused(ReplayError::Held(LOT + 1), || {
        put_on_hold(LOT + 1);
        write_erasure(token_for_rows(&[1]), &[1], 1);
    });
    let corrected = || assert!(edit(ONE_T, grant(ONE_T, records(&[LOT + 1]), 1), LOT + 1).is_ok());
    let erased = || erase_rows(MANY_T, token_for_rows(&[1])).unwrap();
    for touch in [corrected, erased, || _ = ask_correction(LOT + 1)] {
        is_refused(ReplayError::Touched(LOT + 1), || {
            touch();
            write_erasure(token_for_rows(&[1]), &[1], 1);
        });
    }
    for of_block in [false, true] {
        is_refused(ReplayError::Locked { token: 1, by: 0 }, || {
            let block = seal();
            grant(MANY_B, if of_block { blocks(block, 1) } else { records(&[LOT]) }, 1);
            write_erasure(token_for_rows(&[0]), &[0], 1);
        });
    }
    is_refused(ReplayError::Credentials(Target::Record(LOT)), || {
        assert_ok!(Ledger::set_credentials(by(CA), MANY_T, credentials("dpo")));
        assert_ok!(erase_rows(MANY_T, token_for_rows(&[0])));
    });
    is_refused(of_edit(Check::Count), || {
        let token = token_for_rows(&[0, 1]);
        write_erasure(token, &[0], 1);
        write_erasure(token, &[1], 1);
    });
    is_refused(ReplayError::ErasureOnly(0), || {
        write_erasure(grant_erasure_only(MANY_T, rows(&[(LOT, &[0])])), &[0], 1)
    });
    let out_of_turn = ReplayError::Version { target: Target::Record(LOT), version: 2, check: Check::Sequence };
    is_refused(out_of_turn, || write_erasure(token_for_rows(&[0]), &[0], 2));
}

#[test]
fn of_a_seal_that_splits_a_lot() {
    is_refused(ReplayError::Root(2), || {
        assert_ok!(Ledger::set_block_policy(by(CA), None));
        let leaves = Vec::from_iter((LOT..LOT + 2).map(|id| Leaf::new(id, &OWNER, &record(id).digest)));
        let header = Header { tx_root: merkle_root(&leaves), ..Ledger::next_blocks(1)[0].header };
        Ledger::append(Action::BlockSealed { sealer: SEALER, header, records: 2, origin: None });
    });
}
