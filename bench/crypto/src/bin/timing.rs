//! Looks for secrets in the time that an operation takes, by the method of Reparaz, Balasch and Verbauwhede, "Dude, is
//! my code constant time?" (DATE 2017).
//!
//! Runs with fixed secrets and runs with random ones are mixed at random, and Welch's t-test compares their times. Run
//! it through `scripts/bench timing [--json]`, which also builds it against older code that leaks.

use cdedit_primitives::{
    pch::{self, AttributeKey, ChainId, Context, Message},
    policy::{Access, Credentials, Policy},
    service::ServiceSecret,
};
use rand::{Rng, SeedableRng, rngs::StdRng};
use std::{hint::black_box, time::Instant};

/// The usual bound: chance alone exceeds it in one test of 100,000.
const THRESHOLD: f64 = 4.5;
/// The test is also made on just the fastest runs, which other work has disturbed least.
const SHARES: [f64; 6] = [0.1, 0.25, 0.5, 0.75, 0.9, 1.0];
/// Inputs are made this many at a time, so that making one does not bear on its run.
const BATCH: usize = 100;

#[derive(serde::Serialize)]
struct Finding {
    operation: &'static str,
    runs: usize,
    median_microseconds: f64,
    /// The largest |t| over the shares.
    t: f64,
    leaks: bool,
}

fn main() {
    let rng = &mut StdRng::from_entropy();
    let (params, master) = pch::setup(0, 1, rng).expect("Setup succeeds");
    let access = Access::from("2 of (dpo, eu, uk)".parse::<Policy>().expect("a policy"));
    let credentials = Credentials { attributes: "dpo, eu".parse().expect("a list"), identity: None };
    let (message, context) = (Message::new(0, b"a message"), Context::new(ChainId([1; 32]), &[2u8; 32]));

    let issue = |rng: &mut StdRng| pch::key_gen(&master, &credentials, rng).expect("KeyGen succeeds");
    let hash =
        |rng: &mut StdRng| pch::hash(&params, access.clone(), &message, &context, rng).expect("Hash succeeds");
    let hashed = hash(rng);
    let unlock =
        |key: &AttributeKey| pch::unlock(&params, key, &hashed.chameleon, &hashed.capsule).expect("it fits");
    let trapdoor = unlock(&issue(rng));

    let findings = [
        examine(
            "Signing a token",
            100_000,
            |mut rng| (ServiceSecret::generate(&mut rng), rng),
            |(secret, rng)| secret.sign(b"a token", rng),
        ),
        examine("An opening", 100_000, |rng| rng, |rng| trapdoor.open(&message, &context, rng)),
        examine("KeyGen", 5_000, |rng| rng, issue),
        examine("Hash, which encrypts", 5_000, |rng| rng, hash),
        examine("Unlock, which decrypts", 3_000, |mut rng| issue(&mut rng), |key| unlock(key)),
    ];
    if std::env::args().any(|argument| argument == "--json") {
        return println!("{}", serde_json::to_string(&findings).expect("findings are plain data"));
    }
    for Finding { operation, runs, median_microseconds, t, leaks } in findings {
        let verdict = if leaks { "LEAKS" } else { "no leak found" };
        println!("  {operation:<24}{runs:>7} runs of {median_microseconds:>6.0} µs   |t| = {t:>6.1}   {verdict}");
    }
}

/// Times `operate`. All its secrets come from the generator that `prepare` is given.
fn examine<Input, Output>(
    operation: &'static str,
    runs: usize,
    prepare: impl Fn(StdRng) -> Input,
    operate: impl Fn(&mut Input) -> Output,
) -> Finding {
    let mut coins = StdRng::from_entropy();
    let fixed: [u8; 32] = coins.r#gen();
    let mut samples = Vec::with_capacity(runs + BATCH);
    while samples.len() < runs + BATCH {
        let input = |_| {
            let (is_fixed, random) = coins.r#gen();
            (is_fixed, prepare(StdRng::from_seed(if is_fixed { fixed } else { random })))
        };
        for (is_fixed, input) in &mut Vec::from_iter((0..BATCH).map(input)) {
            let start = Instant::now();
            let output = black_box(operate(black_box(input)));
            samples.push((start.elapsed().as_secs_f64() * 1e6, *is_fixed));
            drop(output);
        }
    }
    // The first batch has filled the caches of public values.
    let samples = &mut samples[BATCH..];
    samples.sort_by(|one, other| one.0.total_cmp(&other.0));
    let t =
        SHARES.map(|share| welch(&samples[..(share * runs as f64) as usize]).abs()).into_iter().fold(0.0, f64::max);
    Finding { operation, runs, median_microseconds: samples[runs / 2].0, t, leaks: t > THRESHOLD }
}

/// Welch's t of the two classes. It is not a number if one has under two runs.
fn welch(samples: &[(f64, bool)]) -> f64 {
    let [(fixed, fixed_error), (random, random_error)] = [true, false].map(|class| {
        let times =
            Vec::from_iter(samples.iter().filter(|(_, is_fixed)| *is_fixed == class).map(|(time, _)| *time));
        let count = times.len() as f64;
        let mean = times.iter().sum::<f64>() / count;
        (mean, times.iter().map(|time| (time - mean).powi(2)).sum::<f64>() / (count - 1.0) / count)
    });
    (fixed - random) / (fixed_error + random_error).sqrt()
}
