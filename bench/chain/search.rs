//! `find`, beside the first release's `verify` of the same records.

use crate::{
    commands::seconds,
    cost,
    harness::{Cli, Node},
    median, number, release,
};
use serde_json::{Value, json};

const ROWS: usize = 5_000;
const RUNS: usize = 5;

pub fn measure() -> Value {
    eprintln!("Searching {ROWS} rows");
    let node = Node::dev();
    let cli = node.cli();
    cost::import(&cli, ROWS, |row| format!("Renée Müller-{row}"));
    cli.ok(&["export", "ledger", "--format", "1"]);

    let time = |cli: &Cli, args: &[&str], field: &str, expected: Value| {
        median((0..RUNS).map(|_| seconds(|| assert_eq!(cli.json(args)[field], expected))).collect())
    };
    let find = time(&cli, &["find", "RENEE MULLER-4321"], "records", json!([4321]));
    let verify = time(&cli.with_programs(&release()), &["verify", "ledger"], "ok", json!(true));
    json!({ "rows": ROWS, "find_seconds": find, "released_verify_seconds": verify })
}

pub fn print(report: &Value) {
    let (find, verify) = (number(&report["find_seconds"]), number(&report["released_verify_seconds"]));
    println!("{ROWS} rows: find {find:.2} s, the release's verify {verify:.2} s, ratio {:.2}", find / verify);
}
