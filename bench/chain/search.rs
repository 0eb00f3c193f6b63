//! `find` on short rows, and how its time grows with what is searched for.

use crate::{
    commands::{POLICY, seconds},
    cost,
    harness::{Cli, Node},
    median, number,
};
use serde_json::{Value, json};

const ROWS: usize = 20_000;
const RUNS: usize = 9;

pub fn measure() -> Value {
    let node = Node::dev();
    let cli = node.cli();
    cost::import(&cli, ROWS, |row| format!("Renée Müller-{row}"));
    let time = |cli: &Cli, texts: &[String], expected: Value| {
        let words = Vec::from_iter(["find"].into_iter().chain(texts.iter().map(String::as_str)));
        median((0..RUNS).map(|_| seconds(|| assert_eq!(cli.json(&words)["records"], expected))).collect())
    };
    let one = ["RENEE MULLER-4321".to_owned()];
    let others = (1..30).map(|nth| {
        [format!("Jürgen Holm{}", "e".repeat(nth)), format!("user{nth}@example.org"), format!("0770090{nth:04}")]
            [nth % 3]
            .clone()
    });
    let thirty = Vec::from_iter(one.iter().cloned().chain(others));
    let rows = [&one[..], &thirty].map(|texts| time(&cli, texts, json!([4321])));

    let node = Node::dev();
    let cli = node.cli();
    cli.ok(&["--as", "bob", "submit", cli.file("equal", "a".repeat(4 << 20)), "--policy", POLICY]);
    let equal = [10, 1000].map(|length| time(&cli, &["a".repeat(length)], json!([])));
    json!({
        "one identifier": rows[0],
        "30 identifiers": rows[1],
        "10 equal bytes in 4 MiB of them": equal[0],
        "1,000 equal bytes in 4 MiB of them": equal[1],
    })
}

pub fn print(report: &Value) {
    println!("Seconds for `find`, on {ROWS} rows unless it says otherwise");
    for (work, time) in report.as_object().into_iter().flatten() {
        println!("  {work:<36}{:>7.3}", number(time));
    }
}
