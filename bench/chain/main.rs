//! Times a real development node and the real command line.
//!
//! Run it through `scripts/bench`.

mod bulk;
mod commands;
mod cost;
mod execution;
mod growth;
#[allow(dead_code, unused_imports, reason = "the end-to-end tests use the rest")]
#[path = "../../tests/e2e/harness/mod.rs"]
mod harness;
mod idle;
mod ledger;
mod people;
mod postgres;
mod receipts;
mod scale;
mod search;
mod throughput;
mod validators;

use serde_json::Value;
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let as_json = arguments.iter().any(|argument| argument == "--json");
    // Cargo adds `--bench`.
    let words: Vec<_> =
        arguments.iter().map(String::as_str).filter(|word| !["--bench", "--json"].contains(word)).collect();
    let (report, print): (_, fn(&Value)) = match words[..] {
        ["chain"] => (throughput::measure(false), throughput::print),
        ["chain", "--quick"] => (throughput::measure(true), throughput::print),
        ["bulk", release] => (bulk::measure(release.as_ref()), bulk::print),
        ["validators"] => (validators::measure(), validators::print),
        ["idle"] => (idle::measure(), idle::print),
        ["growth"] => (growth::measure(), growth::print),
        ["scale"] => (scale::measure(), scale::print),
        ["receipts"] => (receipts::measure(), receipts::print),
        ["search"] => (search::measure(), search::print),
        ["people", folder] => (people::measure(folder.as_ref()), people::print),
        _ => {
            eprintln!("usage: see scripts/bench");
            return ExitCode::from(2);
        }
    };
    if as_json {
        println!("{report}");
    } else {
        print(&report);
    }
    ExitCode::SUCCESS
}

fn number(value: &Value) -> f64 {
    value.as_f64().expect("the report has this number")
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}
