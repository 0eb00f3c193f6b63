//! Random calls from random accounts. After each one the invariants hold, and the ledger agrees
//! with a model that knows only what the calls' results were.
//!
//! `CDEDIT_MODEL_STEPS=100000` runs longer, and `CDEDIT_MODEL_SEED` starts from another seed.

use super::*;
use frame_support::{dispatch::GetDispatchInfo, traits::GetCallName};
use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha20Rng;
use sp_runtime::traits::Dispatchable;
use std::collections::{BTreeMap, BTreeSet};

/// A new chain after this many steps keeps the invariants quick to check.
const EPISODE: u64 = 250;

/// What must follow from the calls that succeeded.
#[derive(Default)]
struct Model {
    /// Each record's digest and version.
    records: Vec<(Digest, Version)>,
    block_hashes: Vec<BlockHash>,
    dead: BTreeSet<ContentId>,
    edits_under: BTreeMap<TokenId, u32>,
}

impl Model {
    /// `before` is the named token and the caller's level, as they were before the call.
    fn succeeded(&mut self, who: u64, call: &Call<Test>, before: Option<(TokenState<u64>, Option<Level>)>) {
        let (id, changed): (_, Vec<_>) = match call {
            Call::edit { token, edits } => {
                (token, edits.iter().map(|edit| (Target::Record(edit.record), vec![edit.record])).collect())
            }
            Call::edit_block { token, edit } => (token, vec![(Target::Block(edit.block), edit.remove.clone())]),
            _ => return,
        };
        let (token, level) = before.expect("an edit was made under no token");
        assert_eq!((token.terms.holder, token.status), (who, TokenStatus::Live));
        assert!(Some(Ledger::height()) < token.deadline && Some(token.terms.kind) <= level);
        for (target, records) in changed {
            assert!(token.terms.targets.iter().any(|covered| covered == target));
            records.into_iter().for_each(|id| self.records[id as usize].1 += 1);
            *self.edits_under.entry(*id).or_default() += 1;
        }
        assert!(self.edits_under[id] <= token.terms.edits);
    }

    fn compare(&mut self) {
        let records = Vec::from_iter(
            Ledger::records(0, u32::MAX).into_iter().map(|(_, record)| (record.digest, record.version)),
        );
        self.records.extend(records[self.records.len()..].iter().map(|(digest, _)| (*digest, 0)));
        assert_eq!(records, self.records, "a digest moved, or a version changed without an edit");

        let hashes = Vec::from_iter(Ledger::blocks(0, u32::MAX).into_iter().map(|block| block.hash));
        assert!(hashes.starts_with(&self.block_hashes), "a block's hash moved");
        self.block_hashes = hashes;

        let dead = Contents::<Test>::iter().filter(|(_, info)| !info.live).map(|(id, _)| id).collect();
        assert!(self.dead.is_subset(&dead), "erased content came back");
        self.dead = dead;
        assert_eq!((CA..=SINK).map(gain).sum::<i128>(), 0, "money was made or lost");
    }
}

/// Draws calls that mostly make sense, and often do not.
struct Actor(ChaCha20Rng);

impl Actor {
    fn pick<Item: Copy>(&mut self, items: &[Item]) -> Item {
        *items.choose(&mut self.0).unwrap()
    }

    /// One of the last few ids below `count`, or now and then any up to one past the end.
    fn recent(&mut self, count: u64) -> u64 {
        if count == 0 || self.0.gen_ratio(1, 8) {
            self.0.gen_range(0..=count)
        } else {
            self.0.gen_range(count.saturating_sub(5)..count)
        }
    }

    fn token_that_is(&mut self, status: TokenStatus) -> Option<(TokenId, TokenState<u64>)> {
        let any = self.0.gen_ratio(1, 8);
        let tokens = Vec::from_iter(Tokens::<Test>::iter().filter(|(_, token)| any || token.status == status));
        tokens.choose(&mut self.0).cloned()
    }

    fn outcome(&mut self, author: u64) -> Outcome {
        if self.0.gen_ratio(1, 3) { Outcome::Erase } else { replace(author) }
    }

    fn level(&mut self) -> Roles {
        let modifier = Some(Rank { level: self.pick(Level::ALL), ceiling: self.pick(&[OneBlock, ManyBlocks]) });
        Roles {
            owner: self.0.gen_ratio(1, 4),
            sealer: false,
            modifier: modifier.filter(|_| self.0.gen_ratio(9, 10)),
        }
    }

    fn targets(&mut self) -> (Targets, u32) {
        let count = self.pick(&[1, 1, 2, 3]);
        if self.0.gen_ratio(1, 3) {
            return (blocks(self.recent(BlockCount::<Test>::get()), count), count);
        }
        let ids = BTreeSet::from_iter((0..count).map(|_| self.recent(RecordCount::<Test>::get())));
        (records(&Vec::from_iter(ids)), self.pick(&[1, count, 3]))
    }

    fn edit(&mut self) -> Option<(u64, Call<Test>)> {
        let (token, TokenState { terms, .. }) = self.token_that_is(TokenStatus::Live)?;
        let holder = terms.holder;
        let call = match (self.pick(&Vec::from_iter(terms.targets.iter())), terms.pin) {
            (Target::Record(id), Some(pin)) => {
                Call::edit { token, edits: vec![edit_of(holder, record(id).owner, id, pin.version, pin.outcome)] }
            }
            (Target::Record(covered), None) => {
                let id =
                    if self.0.gen_ratio(1, 10) { self.0.gen_range(0..RecordCount::<Test>::get()) } else { covered };
                let versions = (record(id).version..).take(self.pick(&[1, 1, 2]));
                Call::edit {
                    token,
                    edits: versions
                        .map(|version| edit_of(holder, holder, id, version, self.outcome(holder)))
                        .collect(),
                }
            }
            (Target::Block(index), _) => {
                let ids = Vec::from_iter(
                    Ledger::leaves(index).iter().map(|leaf| leaf.record).filter(|_| self.0.gen_ratio(1, 3)),
                );
                Call::edit_block { token, edit: block_edit(holder, index, &ids, self.pick(&[0, 1])) }
            }
        };
        Some((holder, call))
    }

    /// A call and the account that would rightly make it.
    fn call(&mut self) -> Option<(u64, Call<Test>)> {
        let (owner, modifier) = (self.pick(&[OWNER, OTHER_OWNER]), self.pick(&MODIFIERS));
        let request = self.recent(RequestCount::<Test>::get());
        Some(match self.0.gen_range(0..100) {
            0..8 => {
                let (commitment, hashed) = submission(owner, "dpo");
                (owner, Call::submit { commitment, hashed })
            }
            8..10 => (owner, Call::submit_immutable { commitment: commit(owner) }),
            10..15 => sealing().map(|(index, records, hashed)| (SEALER, Call::seal { index, records, hashed }))?,
            15..33 => {
                let (targets, edits) = self.targets();
                (modifier, Call::request_token { targets, edits })
            }
            33..51 => {
                let token = Box::new(token_for(self.token_that_is(TokenStatus::Waiting)?.0));
                (SERVICE, Call::issue_token { signature: sign(&token), token })
            }
            51..71 => self.edit()?,
            71..72 => (
                SERVICE,
                Call::reject_token {
                    token: self.token_that_is(TokenStatus::Waiting)?.0,
                    reason: Rejection::Blocked,
                },
            ),
            72..74 => (CA, Call::revoke_token { token: self.token_that_is(TokenStatus::Live)?.0 }),
            74..79 => {
                let id = self.recent(RecordCount::<Test>::get());
                let Record { owner, version, .. } = Records::<Test>::get(id)?;
                (owner, Call::request_edit { record: id, version, outcome: self.outcome(owner) })
            }
            79..84 => (modifier, Call::claim_request { request }),
            84..85 => (owner, Call::withdraw_request { request }),
            85..86 => (CA, Call::reject_request { request }),
            86..92 => {
                let edited = Vec::from_iter(Records::<Test>::iter().filter(|(_, record)| record.version > 0));
                let (id, record) = edited.choose(&mut self.0)?;
                let version = self.0.gen_range(1..=record.version);
                (record.owner, Call::report { record: *id, version, reason: ReportReason::Other })
            }
            92..95 => (
                CA,
                Call::resolve { report: self.recent(ReportCount::<Test>::get()), verdict: self.pick(Verdict::ALL) },
            ),
            95..98 => (CA, Call::register { who: modifier, roles: self.level() }),
            98..99 => {
                (CA, Call::set_credentials { who: modifier, credentials: credentials(self.pick(&["dpo", "eu"])) })
            }
            _ => (
                CA,
                Call::set_block_policy { policy: "supervisor".parse().ok().filter(|_| self.0.gen_ratio(2, 3)) },
            ),
        })
    }
}

#[test]
fn random_calls_keep_the_invariants() {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let (steps, first_seed): (u64, u64) = (setting("CDEDIT_MODEL_STEPS", 2_000), setting("CDEDIT_MODEL_SEED", 0));
    let mut results = BTreeMap::<&str, [u64; 2]>::new();
    for seed in (first_seed..).take(steps.div_ceil(EPISODE) as usize) {
        run(|| {
            let (mut actor, mut model) = (Actor(ChaCha20Rng::seed_from_u64(seed)), Model::default());
            for step in 0..EPISODE {
                let (rightful, call) = std::iter::repeat_with(|| actor.call()).flatten().next().unwrap();
                let who = if actor.0.gen_ratio(1, 10) { actor.0.gen_range(CA..=STRANGER) } else { rightful };
                let before = match &call {
                    Call::edit { token, .. } | Call::edit_block { token, .. } => Tokens::<Test>::get(token),
                    _ => None,
                };
                let before = before.map(|token| (token, Ledger::level(&who)));
                let result = RuntimeCall::Ledger(call.clone()).dispatch(by(who));
                results.entry(call.get_call_name()).or_default()[usize::from(result.is_err())] += 1;
                if let Ok(done) = result {
                    let charged = call.get_dispatch_info().call_weight;
                    assert!(
                        done.actual_weight.is_none_or(|used| used.all_lte(charged)),
                        "{call:?} was undercharged"
                    );
                    model.succeeded(who, &call, before);
                }
                pass(actor.pick(&[0, 0, 0, 0, 0, 0, 1, 2]));
                assert_eq!(Ledger::do_try_state(), Ok(()), "seed {seed}, step {step}: {call:?}");
                model.compare();
            }
        });
    }
    println!("accepted and refused: {results:?}");
    assert_eq!(results.len(), 18, "a kind of call was never drawn");
    assert!(results.values().all(|[accepted, _]| *accepted > 0), "a kind of call never succeeded: {results:?}");
}
