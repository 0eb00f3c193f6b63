//! How long a receipt takes on four nodes.

use crate::{
    commands::seconds,
    harness::{Node, eventually},
    median, number,
};
use serde_json::{Value, json};

const RECORDS: usize = 10_000;
const RUNS: usize = 3;

pub fn measure() -> Value {
    let first = Node::dev();
    let (cli, mut others) = (first.cli(), [(); 3].map(|()| Node::follower(&first, &[])));
    others.iter_mut().for_each(Node::start);
    for (nth, node) in others.iter().chain([&first]).enumerate() {
        cli.ok(&["--as", "alice", "ca", "node", "add", &node.peer_id(), "--name", &nth.to_string()]);
    }
    cli.issue_key("dave", "dpo");
    eprintln!("Importing and erasing {RECORDS} rows on four nodes");
    let lines: String = (0..RECORDS).map(|row| format!("{{\"row\":{row}}}\n")).collect();
    let (file, all) = (cli.file("rows.jsonl", lines), format!("0..{}", RECORDS - 1));
    // The harness would not wait this long.
    for work in [&["--as", "bob", "import", file, "--policy", "dpo"][..], &["--as", "dave", "erase", &all]] {
        assert!(cli.command(work).output().expect("the command starts").status.success());
    }
    eventually("all have erased", || others.iter().all(|node| node.store_status()["erased"] == RECORDS));

    let signer = others[0].peer_id();
    let time = |words: &[&str]| median((0..RUNS).map(|_| seconds(|| drop(cli.ok(words)))).collect());
    json!([("0", 1), (&all[..], RECORDS)].map(|(ids, records)| {
        let gather = time(&["--as", "bob", "receipt", ids, "--out", "receipt", "--wait", "1m"]);
        let bytes = cli.dir().join("receipt").metadata().expect("it is written").len();
        json!({ "records": records, "gather": gather, "verify": time(&["receipt", "verify", "receipt", "--trust", &signer]), "bytes": bytes })
    }))
}

pub fn print(report: &Value) {
    println!("{:>8}{:>12}{:>12}{:>12}", "records", "gather, s", "verify, s", "bytes");
    for row in report.as_array().into_iter().flatten() {
        let [records, gather, verify, bytes] =
            ["records", "gather", "verify", "bytes"].map(|name| number(&row[name]));
        println!("{records:>8}{gather:>12.2}{verify:>12.2}{bytes:>12}");
    }
}
