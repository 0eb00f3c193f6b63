//! An officer's day: finding a person, forgetting them, retention, holds and the eraser.

mod eraser;
mod finding;
mod forgetting;
mod labels;
mod namesakes;
mod retention;

use super::*;

/// As [`chain_with_keys`], with its node on the list so that it signs receipts.
fn desk(modifiers: &[&str]) -> (Node, Cli) {
    let (node, cli) = chain_with_keys(modifiers);
    cli.get("--as alice ca node add --name only");
    (node, cli)
}

/// Submits contents as Bob, all at once, from files that do not outlast it. Returns their records.
fn submit_all<const N: usize>(cli: &Cli, contents: [(&[u8], &str); N]) -> [u64; N] {
    let submit = |(content, flags): &(&[u8], &str)| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, content).unwrap();
        cli.get(&format!("--as bob submit {} {flags}", file.path().display()))["record"].as_u64().unwrap()
    };
    at_once(&contents, submit).try_into().unwrap()
}

fn sorted(ids: &[u64]) -> Value {
    json!(std::collections::BTreeSet::from_iter(ids))
}

fn status(cli: &Cli, record: u64) -> Value {
    cli.get(&format!("show {record}"))["status"].take()
}

fn listed(cli: &Cli, filters: &str) -> Value {
    cli.get(&format!("list {filters}"))["records"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row["record"].clone())
        .collect()
}

const DPO: &str = "--policy dpo";
