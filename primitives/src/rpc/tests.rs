use super::*;
use crate::ledger::NodeStanding;

#[test]
fn only_a_lack_of_room_is_waited_out() {
    for (code, message, answer) in [
        (1016, "Immediately Dropped", Some(PoolAnswer::Full)),
        (1012, "Transaction is temporarily banned", Some(PoolAnswer::Banned)),
        (1013, "Transaction Already Imported", Some(PoolAnswer::Known)),
        (1014, "Priority is too low: (1 vs 1)", Some(PoolAnswer::NonceTaken)),
        (1010, "Invalid Transaction: Transaction is outdated", Some(PoolAnswer::NonceTaken)),
        (1010, "Inability to pay some fees (e.g. account balance too low)", Some(PoolAnswer::CannotPay)),
        (1010, "Transaction would exhaust the block limits", Some(PoolAnswer::TooHeavy)),
        (1010, "Transaction has a bad signature", Some(PoolAnswer::Invalid)),
        (-32603, "outdated", None),
    ] {
        assert_eq!(PoolAnswer::of(code, message), answer, "{message}");
    }
}

#[test]
fn an_exclusion_is_read_whatever_a_library_puts_around_it() {
    assert_eq!(Exclusion::of("Invalid Transaction: Custom error: 12"), Some(Exclusion::Refusal(12)));
    assert_eq!(Exclusion::of("1010: Invalid Transaction: Custom error: 3: more"), Some(Exclusion::Refusal(3)));
    assert_eq!(Exclusion::of("Invalid signing address"), Some(Exclusion::BadOrigin));
    assert_eq!(Exclusion::of("Transaction call is not expected"), Some(Exclusion::Inadmissible));
    assert_eq!(["Custom error: 256", "Custom error: ", "bad signature"].map(Exclusion::of), [None; 3]);
}

#[test]
fn pruned_state_is_told_from_other_failures() {
    let pruned = ["Api called for an unknown Block: 0x01", "UnknownBlock: no header", "State already discarded"];
    assert_eq!(pruned.map(is_pruned), [true; 3]);
    assert_eq!(["Execution failed: unknown method", "The content is unknown", ""].map(is_pruned), [false; 3]);
}

#[test]
fn a_node_cannot_keep_a_download_going() {
    assert!(has_more_pieces(10, 9, 1));
    assert!(!has_more_pieces(10, 10, 1));
    assert!(!has_more_pieces(10, 9, 0));
    assert!(!has_more_pieces(1 << 30, PIECE_BYTES, PIECE_BYTES));
}

#[test]
fn an_envelope_goes_only_where_it_is_guarded_and_copied() {
    let standings = [None, Some(NodeStanding::Unlisted), Some(NodeStanding::NoList), Some(NodeStanding::Listed)];
    let bars = |of_envelopes, has_peers| standings.map(|standing| UploadBar::of(standing, of_envelopes, has_peers));
    let (no_gate, unlisted) = (Some(UploadBar::NoGate), Some(UploadBar::Unlisted));
    assert_eq!(bars(false, true), [None, unlisted, None, None]);
    assert_eq!(bars(true, false), [no_gate, unlisted, None, None]);
    assert_eq!(bars(true, true), [no_gate, unlisted, Some(UploadBar::NoList), None]);
}
