//! How time and memory grow with the ledger, and the client's memory at the limits.

use crate::{
    commands::{POLICY, seconds},
    execution,
    harness::{Cli, Node, bin_dir, eventually, isolated},
    median, number, privacy, search,
};
use cdedit_primitives::ledger::Limits;
use serde_json::{Map, Value, json};

const SIZES: [usize; 2] = [1_000, 10_000];

pub fn measure() -> Value {
    json!({
        "ledgers": SIZES.map(ledger_of),
        "privacy": privacy::measure(),
        "search": search::measure(),
        "megabytes_at_limits": at_limits(),
    })
}

pub fn print(report: &Value) {
    let [small, large] = [0, 1].map(|nth| &report["ledgers"][nth]);
    println!("{:<22}{:>10}{:>10}{:>8}", "records", SIZES[0], SIZES[1], "ratio");
    for (work, figures) in small.as_object().into_iter().flatten() {
        for (unit, figure) in figures.as_object().into_iter().flatten() {
            let (small, large) = (number(figure), number(&large[work][unit]));
            println!("{:<22}{small:>10.2}{large:>10.2}{:>8.2}", format!("{work}, {unit}"), large / small);
        }
    }
    privacy::print(&report["privacy"]);
    search::print(&report["search"]);
    println!("The client's peak memory at the limits");
    for (command, megabytes) in report["megabytes_at_limits"].as_object().into_iter().flatten() {
        println!("  {command:<14}{:>5.0} MB", number(megabytes));
    }
}

/// A command's time, and its peak memory as GNU time reports it.
fn cost(cli: &Cli, args: &[&str]) -> Value {
    let mut command = isolated("/usr/bin/time");
    command.args(["-f", "%M"]).arg(bin_dir().join("cdedit")).args(["--json", "--url", &cli.url, "--home"]);
    command.arg(cli.home()).args(args).current_dir(cli.dir());
    let mut notices = String::new();
    let seconds = seconds(|| {
        let output = command.output().expect("GNU time is installed");
        notices = String::from_utf8_lossy(&output.stderr).into();
        assert!(output.status.success(), "{notices}");
    });
    let kibibytes: f64 = notices.lines().last().and_then(|line| line.parse().ok()).expect("time prints a size");
    json!({ "seconds": seconds, "megabytes": kibibytes * 1024.0 / 1e6 })
}

fn ledger_of(rows: usize) -> Value {
    eprintln!("Importing {rows} rows");
    let (mut node, cli) = execution::archive_node();
    let lines: String = (0..rows).map(|row| format!("{row:05},meter,household-{row}\n")).collect();
    let file = cli.file("rows.csv", format!("serial,kind,holder\n{lines}"));
    let import = cost(&cli, &["--as", "bob", "import", file, "--policy", POLICY]);
    eventually("all is sealed", || cli.json(&["show", &(rows - 1).to_string()])["block"].is_u64());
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
    let (ms, _) = runtime.block_on(execution::measure(&node)).expect("the calls succeed");
    json!({
        "import": import,
        "export": export,
        "verify": verify,
        "find": find,
        "start-up": { "seconds": start_up },
        "edit": { "milliseconds": ms.edit },
    })
}

/// Each command with the largest content, policy, key and batch that it takes.
fn at_limits() -> Map<String, Value> {
    eprintln!("Running commands at the limits");
    let Limits { content_bytes, policy, batch_edits, block_changes, .. } = Limits::STANDARD;
    let node = Node::dev();
    let cli = node.cli();
    let names: Vec<_> = (1..policy.leaves).map(|nth| format!("{nth:0128}")).chain(["supervisor".into()]).collect();
    let (attributes, widest) = (names.join(","), names.join(" and "));
    // Control characters take the most room as JSON.
    let full = cli.file("full", vec![1; content_bytes as usize]);
    let rows =
        cli.file("rows.jsonl", format!("{{\"a\":\"{}\"}}\n", "a".repeat(content_bytes as usize - 8)).repeat(16));
    let edits = ["0", full].repeat(batch_edits as usize);
    let insertions = ["--insert", full].repeat(block_changes as usize);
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
        ("erase", &["--as", "ferdie", "erase", "0", "129..144"], &[]),
    ];
    let peak = |(name, words, more): (&str, &[&str], _)| {
        (name.into(), cost(&cli, &[words, more].concat())["megabytes"].take())
    };
    commands.into_iter().map(peak).collect()
}
