use super::*;
use crate::{
    pch::ChainId,
    receipt::Status,
    workflows::{comparison::*, filter::RecordFilter},
};

#[test]
fn a_filter_takes_its_start_and_not_its_end() {
    let (owner, status) = (Some("ann"), Some(Status::Live));
    let filter = RecordFilter { owner, status, since: Some(10), before: Some(20), due: true, on_hold: false };
    assert_eq!([9, 10, 19, 20].map(|time| filter.admits(&"ann", "live", time)), [false, true, true, false]);
    assert!(!filter.admits(&"ben", "live", 10) && !filter.admits(&"ann", "erased", 10));
    assert!(filter.admits_keeping(&Keeping { due: true, ..held() }) && !filter.admits_keeping(&held()));
}

#[test]
fn an_authority_log_that_is_cut_short_differs() {
    let (chain, history) = (ChainId([1; 32]), HistoryHead { length: 5, hash: HistoryHash([2; 32]) });
    let authority = AuthorityHead { length: 3, hash: AuthorityHash([3; 32]) };
    let same = Counterpart {
        chain,
        history: Some(history.hash),
        is_upgraded: true,
        authority: Some(authority.hash),
        next_fact: Some(5),
    };
    for (node, difference) in [
        (same, None),
        (Counterpart { next_fact: Some(4), ..same }, Some(Difference::Authority)),
        (Counterpart { authority: None, ..same }, Some(Difference::Authority)),
        (Counterpart { is_upgraded: false, ..same }, Some(Difference::NoAuthority)),
        (Counterpart { history: None, ..same }, Some(Difference::ShorterHistory)),
        (Counterpart { history: Some(HistoryHash([0; 32])), ..same }, Some(Difference::History)),
        (Counterpart { chain: ChainId([0; 32]), history: None, ..same }, Some(Difference::Chain)),
    ] {
        assert_eq!(node.difference(chain, history, Some(authority)), difference, "{node:?}");
    }
    assert_eq!(Counterpart { next_fact: Some(0), ..same }.difference(chain, history, None), None);
}
