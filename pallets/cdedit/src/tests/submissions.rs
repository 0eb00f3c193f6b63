use super::*;
use cdedit_primitives::pch::Batchable;
use frame_support::{dispatch::GetDispatchInfo, storage::with_storage_layer};

const LIMITS: Limits = Limits::STANDARD;

fn row(owner: u64, policy: Option<&str>, readers: Option<&str>, until: Option<Moment>) -> Submission {
    let readers: Option<Policy> = readers.map(|readers| readers.parse().unwrap());
    let commitment = readers.as_ref().map_or_else(|| commit(owner), |readers| enclose(owner, readers));
    let hashed = policy.map(|policy| hashed_commitment(owner, commitment, policy).1);
    Submission { until, ..submission(owner, commitment, hashed, readers) }
}

fn plain(owner: u64) -> Submission {
    row(owner, Some(POLICY), None, None)
}

/// Submits a row by itself, and sets its retention time with a second call.
fn submit_alone(row: Submission) -> DispatchResult {
    let (id, until) = (RecordCount::<Test>::get(), row.until);
    Ledger::submit(by(OWNER), list([Submission { until: None, ..row }]))?;
    Ledger::retain(by(OWNER), list([id]), until).map(drop).map_err(|failure| failure.error)
}

/// The state, events included, that `work` would leave.
fn state_after(work: impl FnOnce() -> DispatchResult) -> Vec<u8> {
    let mut root = Vec::new();
    let undone = with_storage_layer(|| {
        assert_ok!(work());
        root = sp_io::storage::root(sp_runtime::StateVersion::V1);
        Err::<(), _>(DispatchError::Unavailable)
    });
    assert_eq!(undone, Err(DispatchError::Unavailable));
    root
}

#[test]
fn a_batch_leaves_the_state_that_its_rows_would_one_by_one() {
    run(|| {
        let mut rows = Vec::new();
        for policy in [Some(POLICY), None] {
            for readers in [Some("nurse"), None] {
                rows.extend([Some(5_000), None].map(|until| row(OWNER, policy, readers, until)));
            }
        }
        rows.swap(1, 6);
        for batch in rows.chunks(LIMITS.batch_edits as usize) {
            let alone = state_after(|| batch.iter().cloned().try_for_each(submit_alone));
            assert_ne!(alone, state_after(|| Ok(())));
            assert_eq!(state_after(|| Ledger::submit(by(OWNER), list(batch.to_vec()))), alone);
            assert_ok!(Ledger::submit(by(OWNER), list(batch.to_vec())));
        }
        assert_ok!(erase(ONE_T, grant(ONE_T, records(&[3]), 1), 3));
    });
}

#[test]
fn each_record_is_announced_before_its_retention_time() {
    run(|| {
        let rows = [row(OWNER, Some(POLICY), Some("nurse"), Some(5_000)), row(OWNER, None, None, None)];
        let events = events_of(|| Ledger::submit(by(OWNER), list(rows)).unwrap());
        let submitted = |id| Event::RecordSubmitted {
            record: id,
            owner: OWNER,
            digest: record(id).digest,
            content: content_of(id),
        };
        assert_eq!(events, [submitted(0), Event::RetentionChanged { record: 0, until: Some(5_000) }, submitted(1)]);
    });
}

#[test]
fn a_list_beyond_its_bound_does_not_decode() {
    let immutable = Submission { commitment: Commitment([0; 32]), hash: None, readers: None, until: None };
    let decodes =
        |count: u32| Call::<Test>::decode(&mut &(10u8, vec![&immutable; count as usize]).encode()[..]).is_ok();
    assert_eq!([LIST_CAPACITY, LIST_CAPACITY + 1].map(decodes), [true, false]);
}

#[test]
fn one_bad_row_refuses_the_whole_batch() {
    run(|| {
        let good = plain(OWNER);
        let beside = |bad: Submission| vec![good.clone(), bad];
        let spoilt = |spoil: fn(&mut Batchable)| {
            let mut bad = plain(OWNER);
            spoil(bad.hash.as_mut().unwrap());
            beside(bad)
        };
        let too_wide = Vec::from_iter((0..=LIMITS.policy.leaves).map(|nth| format!("n{nth}"))).join(" or ");
        for (batch, error) in [
            (beside(good.clone()), ContentIdUsed),
            (beside(plain(OTHER_OWNER)), InvalidProof),
            (beside(Submission { commitment: commit(OWNER), ..plain(OWNER) }), InvalidOpening),
            (spoilt(|hash| hash.hashed.opening.0[40] ^= 1), InvalidProof),
            (spoilt(|hash| hash.hashed.chameleon.epoch = 1), WrongEpoch),
            (spoilt(|hash| hash.hashed.capsule.ciphertext.payload[0] ^= 1), MalformedCiphertext),
            (beside(row(OWNER, Some(&too_wide), None, None)), TooManyLeaves),
            (beside(row(OWNER, None, Some(&too_wide), None)), TooManyLeaves),
            (Vec::new(), NothingToDo),
        ] {
            refused(|| Ledger::submit(by(OWNER), list(batch.clone())), error);
        }
        refused(|| Ledger::submit(by(ONE_T), list([plain(ONE_T)])), NotOwner);

        let batch = vec![row(OWNER, None, None, None), row(OWNER, None, None, None)];
        assert_ok!(Balances::force_set_balance(RuntimeOrigin::root(), OWNER, 2 * PRICES.record));
        refused(|| Ledger::submit(by(OWNER), list(batch.clone())), InsufficientFunds);
    });
}

#[test]
fn a_batch_is_bounded_in_records_and_in_names_and_so_is_its_weight() {
    run(|| {
        let weight = |rows: &[Submission]| {
            Call::<Test>::submit { records: list(rows.to_vec()) }.get_dispatch_info().call_weight
        };
        let many = Vec::from_iter((0..=LIMITS.batch_edits).map(|_| row(OWNER, None, None, None)));
        refused(|| Ledger::submit(by(OWNER), list(many.clone())), BatchTooLarge);
        assert_eq!(weight(&many), weight(&many[1..]));
        assert_ok!(Ledger::submit(by(OWNER), list(many[1..].to_vec())));

        let widest = Vec::from_iter((0..LIMITS.policy.leaves).map(|nth| format!("n{nth}"))).join(" or ");
        let mut wide = Vec::from_iter((0..2).map(|_| row(OWNER, Some(&widest), Some(&widest), None)));
        let narrow = Vec::from_iter((0..2).map(|_| row(OWNER, Some("a"), Some("a"), None)));
        assert!(weight(&wide).ref_time() > weight(&narrow).ref_time());
        wide.push(row(OWNER, Some("a"), None, None));
        refused(|| Ledger::submit(by(OWNER), list(wide.clone())), BatchTooLarge);
        assert_ok!(Ledger::submit(by(OWNER), list(wide[..2].to_vec())));
    });
}

#[test]
fn capsules_are_read_by_the_page() {
    run(|| {
        let targets = [submit(OWNER), submit_immutable(OWNER), 7, 0].map(Target::Record);
        assert_eq!(Ledger::capsules(targets.into()), targets.map(Capsules::<Test>::get));
        assert_eq!(targets.map(Capsules::<Test>::contains_key), [true, false, false, true]);
    });
}
