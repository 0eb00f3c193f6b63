use super::*;

const DEPOSIT: i128 = PRICES.record_edit as i128;
const BOND: i128 = PRICES.report as i128;

fn report(who: u64, id: RecordId, version: Version) -> DispatchResult {
    Ledger::report(by(who), id, version, ReportReason::Unjustified)
}

/// `editor` edits a new record under a one-time token, and its owner reports that.
fn reported_edit(editor: u64) -> ReportId {
    let id = submit(OWNER);
    assert_ok!(edit(editor, grant(editor, records(&[id]), 1), id));
    assert_ok!(report(OWNER, id, 1));
    ReportCount::<Test>::get() - 1
}

#[test]
fn guilty_demotes_revokes_and_shares_out_the_deposit() {
    run(|| {
        let report = reported_edit(ONE_B);
        let (live, waiting) = (grant(ONE_B, records(&[0]), 1), request_token(ONE_B, records(&[0]), 1));
        assert_ok!(Ledger::resolve(by(CA), report, Verdict::Guilty));
        assert_eq!(Ledger::level(&ONE_B), Some(ManyRecords));
        assert_eq!((token(live).status, token(waiting).status), (TokenStatus::Revoked, TokenStatus::Cancelled));
        assert_eq!((gain(ONE_B), gain(OWNER), gain(SINK), held(OWNER).reports), (-DEPOSIT, 30, 70, 0));
        refused(|| Ledger::resolve(by(CA), report, Verdict::Cleared), ReportClosed);
        refused(|| Ledger::resolve(by(CA), report + 1, Verdict::Cleared), UnknownReport);
    });
}

#[test]
fn a_modifier_who_is_out_cannot_edit_with_the_keys_they_have() {
    for (editor, verdict) in [(ONE_T, Verdict::Guilty), (MANY_B, Verdict::Expel)] {
        run(|| {
            let report = reported_edit(editor);
            let token = grant(editor, records(&[0]), 1);
            assert_ok!(Ledger::resolve(by(CA), report, verdict));
            assert_eq!((Ledger::level(&editor), gain(editor), gain(OWNER)), (None, -DEPOSIT, 30));
            refused(|| edit(editor, token, 0), TokenRevoked);
            refused(|| Ledger::request_token(by(editor), records(&[0]), 1), NotModifier);
        });
    }
}

#[test]
fn cleared_promotes_up_to_the_ceiling_and_forfeits_the_bond() {
    run(|| {
        let capped = Some(Rank { level: OneRecord, ceiling: ManyRecords });
        assert_ok!(Ledger::register(by(CA), ONE_T, Roles { modifier: capped, ..Roles::default() }));
        for cleared in 1..=2 {
            assert_ok!(Ledger::resolve(by(CA), reported_edit(ONE_T), Verdict::Cleared));
            assert_eq!(
                (Ledger::level(&ONE_T), gain(OWNER), gain(SINK)),
                (Some(ManyRecords), -cleared * BOND, cleared * BOND)
            );
        }
        pass(PERIODS.challenge);
        assert_eq!((held(ONE_T).tokens, gain(ONE_T)), (0, 0));
    });
}

#[test]
fn a_token_earns_one_promotion_and_loses_one_deposit() {
    run(|| {
        let id = submit(OWNER);
        let token = grant(MANY_T, records(&[id]), 4);
        for version in 1..=4 {
            assert_ok!(edit(MANY_T, token, id));
            assert_ok!(report(OWNER, id, version));
        }
        let verdicts = [Verdict::Cleared, Verdict::Cleared, Verdict::Guilty, Verdict::Guilty];
        for ((report, verdict), level) in (0..).zip(verdicts).zip([OneBlock, OneBlock, ManyRecords, OneRecord]) {
            assert_ok!(Ledger::resolve(by(CA), report, verdict));
            assert_eq!(Ledger::level(&MANY_T), Some(level));
        }
        assert_eq!(gain(MANY_T), -4 * DEPOSIT);
    });
}

#[test]
fn being_cleared_does_not_bring_back_a_modifier_who_is_out() {
    run(|| {
        let (first, second) = (reported_edit(MANY_T), reported_edit(MANY_T));
        assert_ok!(Ledger::resolve(by(CA), first, Verdict::Expel));
        assert_ok!(Ledger::resolve(by(CA), second, Verdict::Cleared));
        assert_eq!(Ledger::level(&MANY_T), None);
    });
}

#[test]
fn a_report_keeps_the_deposit_held_until_it_times_out() {
    run(|| {
        let id = reported_edit(ONE_T);
        pass(PERIODS.verdict - 1);
        assert_eq!((held(ONE_T).tokens, held(OWNER).reports), (PRICES.record_edit, PRICES.report));
        pass(1);
        assert_eq!(Ledger::reports(id, 1)[0].1.status, ReportStatus::TimedOut);
        assert_eq!((held(ONE_T).tokens, held(OWNER).reports, gain(ONE_T), gain(OWNER)), (0, 0, 0, 0));
        refused(|| Ledger::resolve(by(CA), id, Verdict::Guilty), ReportClosed);
    });
}

#[test]
fn only_the_owner_reports_an_edit_once_and_in_time() {
    run(|| {
        let id = submit(OWNER);
        let token = grant(MANY_T, records(&[id]), 2);
        assert_ok!(edit(MANY_T, token, id));
        assert_ok!(edit(MANY_T, token, id));
        refused(|| report(OTHER_OWNER, id, 1), NotRecordOwner);
        refused(|| report(OWNER, id, 0), NotAnEdit);
        refused(|| report(OWNER, id, 3), NotAnEdit);
        pass(PERIODS.challenge - 1);
        assert_ok!(report(OWNER, id, 1));
        refused(|| report(OWNER, id, 1), AlreadyReported);
        pass(1);
        refused(|| report(OWNER, id, 2), ChallengeOver);
    });
}

#[test]
fn each_owner_whose_record_a_block_edit_removed_reports_it_once() {
    run(|| {
        let ids = [OWNER, OWNER, OTHER_OWNER].map(submit_immutable);
        let index = seal();
        assert_ok!(Ledger::edit_block(
            by(ONE_B),
            grant(ONE_B, blocks(index, 1), 1),
            block_edit(ONE_B, index, &ids, 0)
        ));
        assert_ok!(report(OWNER, 0, 1));
        refused(|| report(OWNER, 1, 1), AlreadyReported);
        assert_ok!(report(OTHER_OWNER, 2, 1));
        assert_ok!(Ledger::edit_block(
            by(MANY_B),
            grant(MANY_B, blocks(index, 1), 1),
            block_edit(MANY_B, index, &[], 1)
        ));
        refused(|| report(MANY_B, 3, 0), OwnEdit);
    });
}
