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
            eventful_ledger();
            std::fs::write(&path, current()).unwrap();
        });
    }
    std::fs::read(path).unwrap()
}

#[test]
fn an_export_of_version_1_verifies() {
    let summary = verify(&frozen("export-1.bin", || file(&frames()))).unwrap();
    assert_eq!((summary.records, summary.blocks, summary.edits, summary.contents), (5, 2, 4, 4));
}

#[test]
fn a_state_of_version_1_is_whole_and_can_be_edited() {
    let whole_state = || {
        // Something of each kind that can be open.
        assert_ok!(Ledger::set_credentials(by(CA), ONE_T, credentials("dpo,eu")));
        assert_ok!(Ledger::request_edit(by(OWNER), 2, 0, replace(OWNER)));
        assert_ok!(Ledger::report(by(OWNER), 0, 4, ReportReason::Other));
        grant(ONE_T, records(&[2]), 1);
        grant(MANY_B, blocks(0, 1), 1);
        request_token(ONE_T, records(&[submit(OWNER)]), 1);
        let keys = std::iter::successors(sp_io::storage::next_key(&[]), |key| sp_io::storage::next_key(key));
        keys.map(|key| (sp_io::storage::get(&key).unwrap().to_vec(), key)).collect::<Vec<_>>().encode()
    };
    let state = Vec::<(Vec<u8>, Vec<u8>)>::decode(&mut &frozen("state-1.bin", whole_state)[..]).unwrap();
    run(|| {
        let _ = sp_io::storage::clear_prefix(&[], None);
        state.iter().for_each(|(value, key)| sp_io::storage::set(key, value));
        assert_eq!(Ledger::on_chain_storage_version(), Ledger::in_code_storage_version());
        assert_ok!(Ledger::do_try_state());
        let Overview { records, unsealed, blocks, tokens, requests, reports, periods, .. } = Ledger::overview();
        assert_eq!((records, unsealed, blocks, tokens, requests, reports, periods), (6, 1, 2, 6, 2, 2, PERIODS));
        assert_eq!(Ledger::member(ONE_T).unwrap().credentials, Some(credentials("dpo,eu")));

        // The tests' randomness starts afresh, so any content that it gave here would be an old one.
        assert_ok!(Ledger::edit(by(ONE_T), 3, vec![next_edit(ONE_T, 2, Outcome::Erase)]));
        assert_ok!(remove(MANY_B, 4, 0, &[1]));
        assert_ok!(issue(token_for(5)));
        assert_ok!(Ledger::resolve(by(CA), 1, Verdict::Cleared));
        seal();
    });
}
