//! A chain of runtime 1 takes the present rules.

use super::*;
use frame_support::traits::StorageVersion;

/// A request for erasure as runtime 1 made it: with a deposit, and on the agenda.
fn ask_as_before(id: RecordId) -> RequestId {
    let request = ask_erasure(id);
    assert_ok!(Ledger::hold(HoldReason::Request, &OWNER, PRICES.request));
    Requests::<Test>::mutate_extant(request, |open| open.deposit = PRICES.request);
    Ledger::schedule_after(PERIODS.request, Due::Request(request));
    request
}

/// An edit as runtime 1 made it, which ended a request for erasure whatever its outcome.
fn supersede(request: RequestId, id: RecordId, outcome: Outcome) {
    RequestOfRecord::<Test>::remove(id);
    assert_ok!(Ledger::edit(by(ONE_T), grant(ONE_T, records(&[id]), 1), list([next_edit(ONE_T, id, outcome)])));
    assert_ok!(Ledger::close_request(request, Closure::Superseded));
}

/// Takes away all that runtime 1 did not store, and upgrades.
fn upgrade() {
    let _ = (AuthorityLog::<Test>::clear(u32::MAX, None), LastFactAbout::<Test>::clear(u32::MAX, None));
    let _ = (RequestTrails::<Test>::clear(u32::MAX, None), ErasedBy::<Test>::clear(u32::MAX, None));
    let _ = (ErasureTokens::<Test>::clear(u32::MAX, None), EndedRequests::<Test>::clear(u32::MAX, None));
    let _ = DroppedProposals::<Test>::clear(u32::MAX, None);
    AuthorityLogHead::<Test>::kill();
    StorageVersion::new(1).put::<Ledger>();
    upgrade_runtime();
}

#[test]
fn the_authority_log_starts_with_the_state_and_notes_each_later_upgrade() {
    run(|| {
        seal_blocks(1);
        upgrade();
        let facts =
            |from| Vec::from_iter(Ledger::authority_log(from, 99).iter().map(|entry| entry.fact::<u64>().unwrap()));
        let first = facts(0);
        for fact in [Fact::Ca(CA), Fact::Periods(PERIODS), Fact::Credentials(ONE_T, credentials(FITTING).into())] {
            assert!(first.contains(&fact), "{fact:?}");
        }
        assert_eq!(first.len(), 4 + first_members().len() + MODIFIERS.len() + 2);
        assert!(Ledger::authority_log(0, 99).iter().all(|entry| entry.history == Head::<Test>::get().length));

        sp_io::storage::set(b":code", b"");
        upgrade_runtime();
        let code = "0e5751c026e543b2e8ab2eb06099daa1d1e5df47778f7787faab45cdf12fe3a8".parse().ok();
        let runtime = Fact::Runtime { spec_version: 0, code, limits: Limits::STANDARD };
        assert_eq!(facts(first.len() as u64), [Fact::Rules(EDITION), runtime]);
    });
}

#[test]
fn requests_and_claims_that_wait_at_the_upgrade_get_the_new_rules() {
    run(|| {
        let id = submit(OWNER);
        let (request, lock) = (ask_as_before(id), grant(MANY_T, records(&[id]), 2));
        let claim = claim(ONE_T, request);
        upgrade();
        refused(|| edit(MANY_T, lock, id), ErasureRequested);
        assert_ok!(issue(token_for(claim)));
        assert_eq!(Ledger::erasure_only(vec![lock, claim]), [false, true]);
        pass(1);
        assert_eq!(held(OWNER).requests, 0);
        pass(PERIODS.request);
        assert_eq!(status_of(request), RequestStatus::Overdue);
    });
}

#[test]
fn all_open_requests_are_listed_while_the_history_is_being_indexed() {
    run(|| {
        let [ended, erased, corrected, held] = [OWNER; 4].map(submit);
        assert_ok!(Ledger::withdraw_request(by(OWNER), ask_correction(ended).0));
        let open = [ask_as_before(erased), ask_correction(corrected).0, ask_correction(held).0];
        upgrade();
        put_on_hold(held);
        assert!(Unindexed::<Test>::exists());

        let pages = std::iter::successors(Ledger::open_request_states(None, 1).pop(), |(last, _)| {
            Ledger::open_request_states(Some(*last), 1).pop()
        });
        let mut listed =
            Vec::from_iter(pages.map(|(id, state)| (id, state.status, state.open == Ledger::request(id))));
        listed.sort();
        use RequestStatus::{OnHold, Waiting};
        assert_eq!(listed, [(open[0], Waiting, true), (open[1], Waiting, true), (open[2], OnHold, true)]);
    });
}

#[test]
fn a_deadline_that_comes_before_the_index_ends_no_erasure() {
    run(|| {
        let request = ask_as_before(submit(OWNER));
        pass(PERIODS.request - 1);
        upgrade();
        pass(1);
        assert_eq!((status_of(request), held(OWNER).requests), (RequestStatus::Overdue, 0));
    });
}

#[test]
fn erasures_from_before_the_upgrade_are_protected_also_while_the_index_catches_up() {
    run(|| {
        let ids @ [erased, corrected, unasked, late] = [OWNER; 4].map(submit);
        supersede(ask_as_before(erased), erased, Outcome::Erase);
        supersede(ask_as_before(corrected), corrected, replace(ONE_T));
        ask_as_before(late);
        let token = grant(MANY_T, records(&ids), 9);
        [erased, corrected, unasked].into_iter().for_each(|id| assert!(erase(MANY_T, token, id).is_ok()));
        upgrade();

        assert_ok!(erase(MANY_T, token, late));
        let one_step = costs::index_item::<Test>() + <Test as frame_system::Config>::DbWeight::get().reads(1);
        let mut blocks = 0;
        while Unindexed::<Test>::exists() {
            refused(|| edit(MANY_T, token, erased), UpgradeInProgress);
            assert_ok!(Ledger::do_try_state());
            Ledger::catch_up_index(&mut WeightMeter::with_limit(one_step));
            blocks += 1;
        }
        assert!(blocks > 10, "the index must keep to its budget");
        use RequestStatus::{Fulfilled, Superseded};
        assert_eq!([0, 1, 2].map(status_of), [Superseded, Superseded, Fulfilled]);
        let requests =
            |id| Vec::from_iter(super::receipts::story(id).into_iter().map(|(_, _, request, _)| request));
        assert_eq!(ids.map(requests), [vec![Some(0)], vec![None, None], vec![None], vec![Some(2)]]);
        refused(|| edit(MANY_T, token, erased), ErasedOnRequest);
        refused(|| edit(MANY_T, token, late), ErasedOnRequest);
        assert_ok!(edit(MANY_T, token, corrected));
        assert_ok!(edit(MANY_T, token, unasked));
    });
}
