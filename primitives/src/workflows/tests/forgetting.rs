use super::*;
use crate::workflows::forgetting::*;

#[test]
fn a_proposal_goes_with_its_record_if_that_matches_too() {
    assert_eq!(split(&[(1, Some(7)), (1, None), (2, Some(8)), (3, None)]), ([1, 3].into(), vec![2]));
}

#[test]
fn a_proposal_costs_no_record_its_own_content() {
    let others = Proposal { closure: None, is_held: false, has_content: true, is_own: false, is_ca: false };
    for (proposal, disposal) in [
        (others, Disposal::Leave),
        (Proposal { has_content: false, ..others }, Disposal::EraseRecord),
        (Proposal { is_ca: true, ..others }, Disposal::Reject),
        (Proposal { is_ca: true, is_own: true, ..others }, Disposal::Withdraw),
        (Proposal { is_held: true, is_own: true, ..others }, Disposal::Held),
        (Proposal { closure: Some(Closure::Expired), is_held: true, ..others }, Disposal::Gone),
        (Proposal { closure: Some(Closure::Fulfilled), is_own: true, ..others }, Disposal::EraseRecord),
    ] {
        assert_eq!(proposal.disposal(), disposal, "{proposal:?}");
    }
}

#[test]
fn only_an_own_record_that_is_as_it_was_found_is_requested() {
    let own = Leftover { is_own: true, has_changed: false, is_requested: false };
    assert_eq!(own.recourse(), Recourse::Request);
    assert_eq!(Leftover { is_requested: true, ..own }.recourse(), Recourse::Requested);
    assert_eq!(Leftover { is_requested: true, has_changed: true, ..own }.recourse(), Recourse::Changed);
    assert_eq!(Leftover { is_own: false, has_changed: true, ..own }.recourse(), Recourse::Leave);
}
