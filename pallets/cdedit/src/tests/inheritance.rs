//! What the records that a block edit inserts take over from those that it removes.

use super::*;

fn replace_in_block(remove: &[RecordId], insertions: usize) -> impl FnOnce() -> DispatchResultWithPostInfo {
    let edit = block_edit(MANY_B, 0, remove, insertions);
    let open = Ledger::member(MANY_B).unwrap().open_tokens.pop();
    let token = open.unwrap_or_else(|| grant(MANY_B, blocks(0, 1), 1));
    move || Ledger::edit_block(by(MANY_B), token, edit)
}

fn terms(id: RecordId) -> (u64, Option<Moment>) {
    (record(id).owner, Ledger::keeping(vec![id])[0].retain_until)
}

#[test]
fn a_replacement_keeps_the_owner_and_the_retention_time_at_the_editors_cost() {
    run(|| {
        let id = submit_immutable(OWNER);
        let until = retain_for(id, 2);
        seal();
        assert_ok!(replace_in_block(&[id], 2)());
        System::assert_has_event(Event::RetentionChanged { record: 2, until: Some(until) }.into());
        assert_eq!([1, 2].map(terms), [(OWNER, Some(until)); 2]);
        assert_eq!([gain(MANY_B), gain(OWNER)], [-2, 2].map(|records| records * PRICES.record as i128));

        refused(|| request_erasure(MANY_B, 1), NotRecordOwner);
        assert_ok!(remove(ONE_B, granted_claim(ONE_B, ask_erasure(1)), 0, &[1]));
        pass(2);
        assert_eq!(due(), [2]);
        assert_ok!(remove(ONE_B, grant_erasure_only(ONE_B, blocks(0, 1)), 0, &[2]));
    });
}

#[test]
fn what_replaces_nothing_is_the_editors() {
    run(|| {
        retain_for(submit_immutable(OWNER), 2);
        seal();
        assert_ok!(replace_in_block(&[], 1)());
        assert_eq!(terms(1), (MANY_B, None));
    });
}

#[test]
fn records_that_disagree_are_removed_together_only_if_nothing_is_inserted() {
    run(|| {
        let ids @ [plain, retained, longer, foreign] = [OWNER, OWNER, OWNER, OTHER_OWNER].map(submit_immutable);
        retain_for(retained, 5);
        retain_for(longer, 6);
        seal();
        refused(replace_in_block(&[plain, foreign], 1), OwnersDiffer);
        refused(replace_in_block(&[plain, retained], 1), RetentionsDiffer);
        refused(replace_in_block(&[retained, longer], 2), RetentionsDiffer);
        assert_ok!(replace_in_block(&ids, 0)());
    });
}

#[test]
fn a_record_that_is_to_be_erased_gets_no_replacement() {
    run(|| {
        let [requested, lapsed] = [OWNER; 2].map(submit);
        seal();
        ask_erasure(requested);
        retain_for(lapsed, 0);
        refused(replace_in_block(&[requested], 1), ErasureRequested);
        refused(replace_in_block(&[lapsed], 1), RecordDue);
    });
}
