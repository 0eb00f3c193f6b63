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
mod people;
mod privacy;
mod receipts;
mod scale;
mod search;
mod throughput;

use harness::{Cli, Node};
use serde_json::Value;
use std::{path::PathBuf, process::ExitCode};

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let as_json = arguments.iter().any(|argument| argument == "--json");
    // Cargo adds `--bench`.
    let words: Vec<_> =
        arguments.iter().map(String::as_str).filter(|word| !["--bench", "--json"].contains(word)).collect();
    let (report, print): (_, fn(&Value)) = match words[..] {
        ["chain"] => (throughput::measure(false), throughput::print),
        ["chain", "--quick"] => (throughput::measure(true), throughput::print),
        ["bulk"] => (bulk::measure(), bulk::print),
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

/// The folder with a release's programs.
fn release() -> PathBuf {
    std::env::var_os("CDEDIT_RELEASE_DIR").expect("scripts/bench builds the release").into()
}

/// A development node that is ready, and its command line, both from the folder `programs`.
fn dev_node(programs: PathBuf, options: &[&str]) -> (Node, Cli) {
    let mut node = Node::new(&[&["--dev"], options].concat());
    node.programs = programs;
    node.start();
    node.wait_until_ready();
    let cli = node.cli().with_programs(&node.programs);
    (node, cli)
}

fn number(value: &Value) -> f64 {
    value.as_f64().expect("the report has this number")
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}
