//! The pallet against a reference model, under random calls from honest, idle and hostile members.
//!
//! The model keeps its own state and predicts each call's result. After each step the ledger must agree
//! with it, and an honest modifier must be able to erase what is requested or due. Each history must verify.
//!
//! `CDEDIT_MODEL_STEPS=100000` runs longer, and `CDEDIT_MODEL_SEED` starts from another seed.

mod actors;
mod edits;
mod liveness;
mod lots;
mod members;
mod privacy;
mod requests;
mod retention;
mod state;
mod tokens;

use self::{actors::Actors, state::*};
use super::*;
use frame_support::{dispatch::GetDispatchInfo, traits::GetCallName};
use sp_runtime::traits::Dispatchable;
use std::collections::{BTreeMap, BTreeSet};

/// A new chain after this many steps keeps the comparison quick.
const EPISODE: u64 = 250;
/// The invariants read all of the storage, so they are checked only this often.
const INVARIANTS_EVERY: u64 = 25;

/// A call, with what the model cannot work out for itself.
#[derive(Debug)]
struct Step {
    who: u64,
    call: Call<Test>,
    /// Whether its signature or openings are valid.
    is_genuine: bool,
}

impl Step {
    /// The call's name, and which of its forms this is, so that a run can show that it has tried each.
    fn kind(&self) -> &'static str {
        match &self.call {
            Call::submit { records } => match &records[..] {
                [Submission { until: Some(_), .. }] => "submit, retained",
                [Submission { readers: Some(_), .. }] => "submit, private",
                [Submission { hash: None, .. }] => "submit, immutable",
                [_] => "submit",
                _ => "submit, several",
            },
            Call::submit_lot { lot: LotSubmission { readers: Some(_), .. } } => "submit_lot, private",
            Call::submit_lot { lot: LotSubmission { hash: None, .. } } => "submit_lot, immutable",
            Call::edit { edits, .. } if edits.iter().any(|it| matches!(it.outcome, NewContent::Envelope(_))) => {
                "edit, private"
            }
            Call::edit_block { edit: BlockEdit { readers: Some(_), .. }, .. } => "edit_block, private",
            Call::request_edit { outcome: NewContent::Envelope(_), .. } => "request_edit, private",
            Call::request_edit { outcome: NewContent::Erase, .. } => "request_edit, erasing",
            call => call.get_call_name(),
        }
    }

    fn dispatch(&self) -> DispatchResultWithPostInfo {
        RuntimeCall::Ledger(self.call.clone()).dispatch(by(self.who))
    }
}

impl Model {
    /// The state after the step, or its error.
    fn predict(&self, Step { who, call, is_genuine }: &Step) -> Result<Self, DispatchError> {
        let (mut next, who) = (self.clone(), *who);
        let as_ca = || if who == CA { Ok(()) } else { Err(DispatchError::BadOrigin) };
        match call.clone() {
            Call::register { who, roles } => as_ca().and_then(|()| next.register(who, roles)),
            Call::set_credentials { who, credentials } => {
                as_ca().and_then(|()| next.set_credentials(who, credentials))
            }
            Call::set_block_policy { policy } => as_ca().map(|()| next.seals_mutable = policy.is_some()),
            Call::set_periods { periods } => as_ca().and_then(|()| next.set_periods(periods)),
            Call::submit { records } => next.submit(who, &records, *is_genuine),
            Call::set_read_only_key { who, attributes } => {
                as_ca().and_then(|()| next.set_read_only_key(who, attributes))
            }
            Call::submit_lot { lot } => next.submit_lot(who, &lot, *is_genuine),
            Call::erase_rows { token, openings } => next.erase_rows(who, token, openings.len(), *is_genuine),
            Call::seal { index, size, hashed } => next.seal(who, index, size, hashed.is_some()),
            Call::edit { token, edits } => next.edit(who, token, &edits, *is_genuine),
            Call::edit_block { token, edit } => next.edit_block(who, token, &edit, *is_genuine),
            Call::request_token { targets, edits } => next.request_token(who, targets, edits, None, false),
            Call::request_erasure_token { targets } => {
                next.request_token(who, targets.clone(), targets.count(), None, true)
            }
            Call::issue_token { token, .. } => next.issue(who, &token, *is_genuine),
            Call::reject_token { token, reason } => next.reject(who, token, reason),
            Call::revoke_token { token } => next.revoke_as(who, token),
            Call::request_edit { record, version, outcome } => next.request_edit(who, record, version, outcome),
            Call::withdraw_request { request } => next.withdraw(who, request),
            Call::reject_request { request } => as_ca().and_then(|()| next.close(request, Closure::Rejected)),
            Call::claim_request { request } => next.claim(who, request),
            Call::report { record, version, .. } => next.report(who, record, version),
            Call::resolve { report, verdict } => as_ca().and_then(|()| next.resolve(report, verdict)),
            Call::retain { records, until } => next.for_each(&records, |next, id| next.retain(who, id, until)),
            Call::hold_records { records } => as_ca().and_then(|()| next.place_hold(&records)),
            Call::extend_hold { hold, records } => {
                as_ca().and_then(|()| next.for_each(&records, |next, id| next.extend_hold(hold, id)))
            }
            Call::release_hold { hold, records } => {
                as_ca().and_then(|()| next.for_each(&records, |next, id| next.release_hold(hold, id)))
            }
            Call::release_records { records } => as_ca().and_then(|()| next.for_each(&records, Self::release)),
            other => unreachable!("{other:?} is never drawn"),
        }?;
        next.single_out(call);
        Ok(next)
    }

    /// One block later.
    fn tick(&mut self) {
        self.height += 1;
        self.expire_corrections();
        self.pass_token_deadlines();
        self.time_out_reports();
    }
}

/// How often each call had each result.
type Tally = BTreeMap<(&'static str, &'static str), u64>;

fn episode(seed: u64, tally: &mut Tally) {
    let (mut actors, mut model) = (Actors::new(seed), Model::new());
    for nth in 0..EPISODE {
        let step = actors.step(&model);
        let (predicted, result) = (model.predict(&step), step.dispatch());
        let (expected, found) = (
            predicted.as_ref().map(drop).map_err(|error| *error),
            result.map(drop).map_err(|failure| failure.error),
        );
        assert_eq!(found, expected, "seed {seed}, step {nth}: {step:?}");
        *tally.entry((step.kind(), found.err().map_or("ok", Into::into))).or_default() += 1;
        if let Ok(done) = result {
            let charged = step.call.get_dispatch_info().call_weight;
            assert!(done.actual_weight.is_none_or(|used| used.all_lte(charged)), "{step:?} was undercharged");
        }
        model = predicted.unwrap_or(model);
        let blocks = actors.pause();
        pass(blocks);
        (0..blocks).for_each(|_| model.tick());
        if result.is_ok() || blocks > 0 {
            model.assert_matches_ledger(&format!("seed {seed}, step {nth}: {step:?}"));
            let proved = liveness::fulfil_one(&model, &mut actors);
            *tally.entry(("an honest erasure", "ok")).or_default() += u64::from(proved);
        }
        if nth % INVARIANTS_EVERY == 0 {
            assert_eq!(Ledger::do_try_state(), Ok(()), "seed {seed}, step {nth}");
        }
    }
}

#[test]
fn random_calls_have_the_results_that_the_model_predicts() {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let (steps, first_seed): (u64, u64) = (setting("CDEDIT_MODEL_STEPS", 5_000), setting("CDEDIT_MODEL_SEED", 0));
    let mut tally = Tally::new();
    for seed in (first_seed..).take(steps.div_ceil(EPISODE) as usize) {
        run(|| {
            liveness::admit_eraser();
            episode(seed, &mut tally);
        });
    }
    println!("{tally:#?}");
    let succeeded = tally.iter().filter(|((_, result), count)| *result == "ok" && **count > 0);
    assert_eq!(succeeded.count(), 38, "a kind of call never succeeded");
    let refusals: BTreeSet<_> = tally.keys().map(|(_, result)| *result).collect();
    for error in [
        Error::<Test>::ErasureRequested,
        ErasedOnRequest,
        ErasureNotRequested,
        RemovalRequested,
        EditWasRequested,
        TargetLocked,
        RecordPrivate,
        RecordPublic,
        RecordDue,
        RecordOnHold,
        RecordErased,
        HoldAmbiguous,
        SealSplitsLot,
        UnknownRows,
    ] {
        assert!(refusals.contains(<&str>::from(error)), "a refusal was never drawn");
    }
}
