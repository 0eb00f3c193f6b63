//! How time and memory grow with the ledger, and the client's memory at the limits.

use crate::{
    commands::seconds,
    cost::{self, cost},
    execution,
    harness::Node,
    median, number,
};
use cdedit_primitives::ledger::Limits;
use serde_json::{Map, Value, json};

const SIZES: [usize; 2] = [1_000, 10_000];

pub fn measure() -> Value {
    json!({
        "ledgers": SIZES.map(ledger_of),
        "megabytes_at_limits": at_limits(),
    })
}

pub fn print(report: &Value) {
    cost::print_side_by_side(SIZES, [0, 1].map(|nth| &report["ledgers"][nth]));
    println!("The client's peak memory at the limits");
    for (command, megabytes) in report["megabytes_at_limits"].as_object().into_iter().flatten() {
        println!("  {command:<14}{:>5.0} MB", number(megabytes));
    }
}

fn ledger_of(rows: usize) -> Value {
    let (mut node, cli) = execution::archive_node();
    let import = cost::import(&cli, rows, cost::household);
    let (export, verify) = (cost(&cli, &["export", "ledger"]), cost(&cli, &["verify", "ledger"]));
    let find = cost(&cli, &["find", "household-7"]);

    let restart = |_| {
        node.stop();
        seconds(|| {
            node.start();
            node.wait_until_ready();
        })
    };
    let start_up = median((0..3).map(restart).collect());
    execution::take_over_sealing(&cli);
    let runtime = tokio::runtime::Runtime::new().expect("threads can start");
    let ms = runtime.block_on(execution::measure(&node)).expect("the calls succeed");
    json!({
        "import": import,
        "export": export,
        "verify": verify,
        "find": find,
        "start-up": { "seconds": start_up },
        "edit": { "milliseconds": ms.edit },
    })
}

/// Each command with the largest content, policy and key that it takes. A full batch has contents of 4 MiB.
fn at_limits() -> Map<String, Value> {
    eprintln!("Running commands at the limits");
    let Limits { content_bytes, policy, batch_edits, block_changes, .. } = Limits::STANDARD;
    let node = Node::dev();
    let cli = node.cli();
    let names: Vec<_> = (1..policy.leaves).map(|nth| format!("{nth:0128}")).chain(["supervisor".into()]).collect();
    let (attributes, widest) = (names.join(","), names.join(" and "));
    // Control characters take the most room as JSON.
    let full = cli.file("full", vec![1; content_bytes as usize]);
    let part = cli.file("part", vec![1; 4 << 20]);
    let rows =
        cli.file("rows.jsonl", format!("{{\"a\":\"{}\"}}\n", "a".repeat(content_bytes as usize - 8)).repeat(4));
    let edits = [["0", part].repeat(batch_edits as usize - 1), vec!["0", full]].concat();
    let insertions = ["--insert", part].repeat(block_changes as usize);
    let commands: [(_, &[&str], &[&str]); 10] = [
        ("ca issue-key", &["--as", "alice", "ca", "issue-key", "ferdie", "--attributes", &attributes], &[]),
        ("submit", &["--as", "bob", "submit", full, "--policy", &widest], &[]),
        ("cat", &["cat", "0"], &[]),
        ("edit", &["--as", "ferdie", "edit"], &edits),
        ("block edit", &["--as", "ferdie", "block", "edit", "0"], &insertions),
        ("import", &["--as", "bob", "import", rows, "--policy", &widest], &[]),
        ("export", &["export", "ledger"], &[]),
        ("verify", &["verify", "ledger"], &[]),
        ("find", &["find", "nobody"], &[]),
        ("erase", &["--as", "ferdie", "erase", "0", "129..132"], &[]),
    ];
    let peak = |(name, words, more): (&str, &[&str], _)| {
        (name.into(), cost(&cli, &[words, more].concat())["megabytes"].take())
    };
    commands.into_iter().map(peak).collect()
}
