use super::*;
use cdedit_primitives::service::ServiceSecret;
use sp_runtime::traits::Dispatchable;

#[test]
fn the_cas_calls_are_refused_to_everyone_else_and_to_a_former_ca() {
    run(|| {
        assert_ok!(Ledger::set_ca(by(CA), STRANGER));
        let calls = [
            Call::set_ca { who: CA },
            Call::start_epoch { params: Box::new(dev::params()) },
            Call::set_service { service: Service { account: CA, key: dev::service_key() } },
            Call::set_block_policy { policy: None },
            Call::set_periods { periods: PERIODS },
            Call::register { who: CA, roles: modifier(ManyBlocks) },
            Call::set_credentials { who: ONE_T, credentials: credentials("dpo") },
            Call::reject_request { request: 0 },
            Call::resolve { report: 0, verdict: Verdict::Cleared },
        ];
        for call in calls.map(RuntimeCall::Ledger) {
            for origin in [by(CA), by(SERVICE), RuntimeOrigin::none()] {
                assert_noop!(call.clone().dispatch(origin), DispatchError::BadOrigin);
            }
        }
        assert_ok!(Ledger::set_block_policy(by(STRANGER), None));
    });
}

#[test]
fn records_and_blocks_of_an_older_epoch_stay_editable() {
    run(|| {
        seal_blocks(1);
        start_epoch();
        let new = submit(OWNER);
        assert_eq!([0, new].map(|id| record(id).hash.unwrap().epoch), [0, 1]);
        let token = grant(MANY_T, records(&[0, new]), 2);
        assert_ok!(edit(MANY_T, token, 0));
        assert_ok!(edit(MANY_T, token, new));
        assert_ok!(remove(ONE_B, grant(ONE_B, blocks(0, 1), 1), 0, &[1]));
    });
}

#[test]
fn an_epoch_must_be_the_next_one_and_able_to_seal_blocks() {
    run(|| {
        let start = |epoch, repeats| {
            Ledger::start_epoch(by(CA), Box::new(pch::setup(epoch, repeats, &mut rng()).unwrap().0))
        };
        refused(|| start(0, 4), WrongEpoch);
        refused(|| start(2, 4), WrongEpoch);
        assert_ok!(Ledger::set_block_policy(by(CA), Some("(a and b) or (a and c)".parse().unwrap())));
        refused(|| start(1, 1), TooManyRepeats);
        assert_ok!(start(1, 2));
    });
}

#[test]
fn a_key_that_is_no_point_is_refused() {
    run(|| {
        fn garbage<Key: Decode>() -> Key {
            Key::decode(&mut &[1; 96][..]).unwrap()
        }
        let mut params = dev::params();
        (params.epoch, params.trapdoor_key) = (1, garbage());
        refused(|| Ledger::start_epoch(by(CA), Box::new(params)), MalformedPoint);
        refused(|| Ledger::set_service(by(CA), Service { account: SERVICE, key: garbage() }), MalformedPoint);
    });
}

#[test]
fn only_a_development_chain_takes_the_public_secrets() {
    sp_io::TestExternalities::default().execute_with(|| {
        Ca::<Test>::put(CA);
        refused(|| Ledger::start_epoch(by(CA), Box::new(dev::params())), DevelopmentSecret);
        refused(
            || Ledger::set_service(by(CA), Service { account: SERVICE, key: dev::service_key() }),
            DevelopmentSecret,
        );
        refused(|| Ledger::set_block_policy(by(CA), Some(POLICY.parse().unwrap())), NoEpoch);
        start_epoch();
    });
}

#[test]
fn a_new_service_key_signs_new_tokens_and_leaves_issued_ones_valid() {
    run(|| {
        let (a, b) = (submit(OWNER), submit(OWNER));
        let (issued, waiting) = (grant(ONE_T, records(&[a]), 1), token_for(request_token(ONE_T, records(&[b]), 1)));
        let secret = ServiceSecret::generate(&mut rng());
        assert_ok!(Ledger::set_service(by(CA), Service { account: SERVICE, key: secret.key() }));
        refused(|| issue(waiting.clone()), InvalidTokenSignature);
        let signature = waiting.tk_gen(&secret, &mut rng());
        assert_ok!(Ledger::issue_token(by(SERVICE), Box::new(waiting), signature));
        assert_ok!(edit(ONE_T, issued, a));
    });
}

#[test]
fn new_periods_leave_running_deadlines_alone() {
    run(|| {
        let old = request_token(ONE_T, records(&[submit(OWNER)]), 1);
        refused(|| Ledger::set_periods(by(CA), Periods { challenge: 0, ..PERIODS }), ZeroPeriod);
        assert_ok!(Ledger::set_periods(by(CA), Periods { answer: 1, ..PERIODS }));
        let new = request_token(ONE_T, records(&[0]), 1);
        pass(1);
        assert_eq!((token(old).status, token(new).status), (TokenStatus::Waiting, TokenStatus::Unanswered));
    });
}

#[test]
#[should_panic(expected = "`submit` can weigh")]
fn the_integrity_test_refuses_a_limit_that_no_block_could_hold() {
    LedgerLimits::mutate(|limits| limits.batch_edits = 100_000);
    costs::assert_worst_cases_fit::<Test>();
}

#[test]
fn call_indices_never_change() {
    let scale_info::TypeDef::Variant(calls) = <Call<Test> as TypeInfo>::type_info().type_def else {
        unreachable!()
    };
    let calls: Vec<_> = calls.variants.iter().map(|call| format!("{} {}", call.index, call.name)).collect();
    assert_eq!(
        calls.join(", "),
        "0 set_ca, 1 start_epoch, 2 set_service, 3 set_block_policy, 4 set_periods, 5 register, 6 set_credentials, \
         7 set_read_only_key, 10 submit, 11 submit_lot, 12 edit, 13 erase_rows, 20 seal, 21 edit_block, \
         30 request_token, 31 issue_token, \
         32 reject_token, 33 revoke_token, 34 request_erasure_token, 40 request_edit, 41 withdraw_request, \
         42 reject_request, 43 claim_request, 50 report, 51 resolve, 60 retain, 61 hold_records, 62 release_records, \
         63 extend_hold, 64 release_hold"
    );
}
