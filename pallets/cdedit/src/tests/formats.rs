//! What was stored in each released format still opens.
//!
//! The files in `frozen/` never change. A new format version adds its own, written by running
//! these tests with `CDEDIT_FREEZE=1`, and the older state must then pass through the migration.

use super::{export::*, *};

/// The frozen file of this name, which is written first if that is asked for and it is new.
fn frozen(name: &str, current: impl FnOnce() -> Vec<u8>) -> Vec<u8> {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src/tests/frozen").join(name);
    if std::env::var_os("CDEDIT_FREEZE").is_some() && !path.exists() {
        run(|| {
            ledger_with_erasures();
            std::fs::write(&path, current()).unwrap();
        });
    }
    std::fs::read(path).unwrap()
}

/// Replaces all of the storage.
fn load(state: &[u8]) {
    while let Some(key) = sp_io::storage::next_key(&[]) {
        sp_io::storage::clear(&key);
    }
    let pairs = Vec::<(Vec<u8>, Vec<u8>)>::decode(&mut &state[..]).unwrap();
    pairs.iter().for_each(|(value, key)| sp_io::storage::set(key, value));
}

fn whole_state() -> Vec<u8> {
    let keys = std::iter::successors(sp_io::storage::next_key(&[]), |key| sp_io::storage::next_key(key));
    keys.map(|key| (sp_io::storage::get(&key).unwrap().to_vec(), key)).collect::<Vec<_>>().encode()
}

#[test]
fn an_export_of_version_1_verifies() {
    let summary = verify(include_bytes!("frozen/export-1.bin")).unwrap();
    assert_eq!((summary.records, summary.blocks, summary.edits, summary.contents), (5, 2, 4, 4));
}

#[test]
fn an_export_of_version_2_verifies() {
    let verified = examine(&frozen("export-2.bin", || export_file(2))).unwrap();
    assert_eq!((verified.summary.edits, verified.authority.length, verified.absent[0].record), (6, 22, 1));
}

#[test]
fn an_export_of_version_3_verifies_with_its_lot() {
    let file = frozen("export-3.bin", || {
        super::lots::lot_with_a_past();
        export_file(3)
    });
    let summary = examine(&file).unwrap().summary;
    assert_eq!((summary.records, summary.edits), (10, 9));
}

#[test]
fn a_state_of_version_1_is_whole_after_the_upgrade_and_can_be_edited() {
    run(|| {
        load(include_bytes!("frozen/state-1.bin"));
        // This state's tokens were issued without a look at attributes, which the replay now checks.
        for who in [ONE_T, MANY_B] {
            MemberCredentials::<Test>::mutate(who, |had| *had = had.take().or(Some(credentials(FITTING))));
        }
        upgrade_runtime();
        assert_eq!(Ledger::on_chain_storage_version(), Ledger::in_code_storage_version());
        assert_ok!(Ledger::do_try_state());
        let Overview { records, unsealed, blocks, tokens, requests, reports, periods, .. } = Ledger::overview();
        assert_eq!((records, unsealed, blocks, tokens, requests, reports, periods), (6, 1, 2, 6, 2, 2, PERIODS));
        assert_eq!(Ledger::member(ONE_T).unwrap().credentials, Some(credentials("dpo,eu")));
        pass(1);
        assert_eq!([0, 1].map(status_of), [RequestStatus::Fulfilled, RequestStatus::Waiting]);

        // The tests' randomness starts afresh, so any content that it gave here would be an old one.
        assert_ok!(erase(ONE_T, 3, 2));
        assert_ok!(remove(MANY_B, 4, 0, &[1]));
        assert_ok!(issue(token_for(5)));
        assert_ok!(Ledger::resolve(by(CA), 1, Verdict::Cleared));
        seal();
    });
}

#[test]
fn a_state_of_version_2_is_whole_after_the_upgrade_and_can_be_edited() {
    run(|| {
        load(include_bytes!("frozen/state-2.bin"));
        upgrade_runtime();
        assert_eq!(Ledger::on_chain_storage_version(), Ledger::in_code_storage_version());
        assert_eq!(Ledger::erasures(vec![1, 2]), [Some(Erasure::Requested(3)), Some(Erasure::Fulfilled(1))]);
        assert_ok!(remove(ONE_B, granted_claim(ONE_B, 3), 0, &[1]));
        pass(1);
        assert_eq!([1, 2].map(|id| super::receipts::story(id).pop().unwrap().2), [Some(3), Some(1)]);
    });
}

#[test]
fn a_state_of_version_3_is_whole_and_keeps_its_readers() {
    run(|| {
        load(include_bytes!("frozen/state-3.bin"));
        upgrade_runtime();
        assert_eq!(Ledger::on_chain_storage_version(), Ledger::in_code_storage_version());
        let private = vec![content_of(RecordCount::<Test>::get() - 1)];
        let clearances = [STRANGER, ONE_T].map(|who| Ledger::clearances(Some(who), private.clone())[0]);
        assert_eq!(clearances, [Clearance::Granted, Clearance::Denied]);
    });
}

/// Runtime 5 wrote this state. Record 5 was replaced by 10, and 8 erased. The holds of 8 and 7 came with one call, that
/// of 6 later. An erasure waits behind the correction of 7, and 9 had a hold and twelve dropped proposals.
#[test]
fn a_state_of_version_3_gets_numbered_holds_and_a_tally_and_still_verifies() {
    run(|| {
        load(include_bytes!("frozen/state-3-holds.bin"));
        let held = [6, 7, 8].map(|id| LegalHolds::<Test>::get(id).unwrap());
        upgrade_runtime();
        pass(1);
        assert_ok!(Ledger::do_try_state());
        assert_eq!(Ledger::holds_of(vec![6, 7, 8, 9]), [vec![0], vec![1], vec![2], vec![]]);
        let expected = held.map(|it| Some(Hold { placed_by: None, since: it.since, records: 1 }));
        assert_eq!([0, 1, 2].map(Ledger::legal_hold), expected);
        assert_eq!((super::receipts::story(9).len(), Ledger::proposal_tally(vec![9]).unwrap().count), (8, 4));
        assert_eq!(record(10).owner, MANY_B);

        assert_eq!(put_on_hold(7), 3);
        refused(|| Ledger::release_records(by(CA), list([7])), HoldAmbiguous);
        assert_ok!(Ledger::release_hold(by(CA), 1, list([7])).and(Ledger::release_records(by(CA), list([7, 8]))));
        assert_ok!(erase(ONE_T, granted_claim(ONE_T, held[1].deferred.unwrap()), 7));
    });
}

#[test]
fn a_state_of_version_4_is_whole_and_keeps_its_holds() {
    let state = frozen("state-4.bin", || {
        let id = submit(OWNER);
        assert_ok!(Ledger::withdraw_request(by(OWNER), ask_correction(id).0));
        assert_eq!([put_on_hold(id), put_on_hold(id)], [0, 1]);
        whole_state()
    });
    run(|| {
        load(&state);
        assert_eq!(Ledger::on_chain_storage_version(), Ledger::in_code_storage_version());
        assert_eq!(Ledger::holds_of(vec![RecordCount::<Test>::get() - 1]), [[0, 1]]);
    });
}

#[test]
fn a_state_of_version_4_keeps_its_lot() {
    let state = frozen("state-4-lots.bin", || {
        super::lots::lot_with_a_past();
        whole_state()
    });
    run(|| {
        load(&state);
        let first = Ledger::lots(0, 1)[0].first;
        assert_eq!(Vec::from_iter((first..first + 5).map(|id| record(id).version)), [0, 1, 1, 1, 0]);
        assert_ok!(erase_rows(MANY_B, grant(MANY_B, rows(&[(first, &[0])]), 1)));
    });
}
