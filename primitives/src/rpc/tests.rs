use super::*;
use crate::{ledger::NodeStanding, text::describe_moment};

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

#[test]
fn a_stall_names_the_silent_and_the_next_step() {
    let validators = vec!["ann", "ben"];
    let mut stall = Stall { finalized: 7, best: 9, since: 86_461_999, seconds: 86_465, validators, ..Stall::default() };
    assert_eq!(
        stall.to_string(),
        "Finality has stalled since 1970-01-02T00:01:01Z (1day 1m 5s), at block 7 of 9: nothing is written or erased \
         meanwhile. No validator is silent, so check their logs and clocks."
    );
    stall.silent.push("ben");
    assert!(stall.to_string().contains("Silent are 1 of the 2 validators: ben. This node has no peer"));
    stall.peers = 1;
    assert!(stall.to_string().contains("validators: ben. Start them again"));
    assert_eq!(describe_moment(u64::MAX).to_string(), "9999-12-31T23:59:59Z");
}
