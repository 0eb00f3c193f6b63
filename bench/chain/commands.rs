//! Seconds at the command line, from a command's start until its effect is final.

use crate::{
    harness::{Cli, unique},
    median,
};
use serde_json::{Value, json};
use std::time::Instant;

/// The values of `n` in the paper's comparison.
const EDITS: [usize; 5] = [1, 4, 8, 16, MOST_EDITS];
pub const MOST_EDITS: usize = 32;

pub const POLICY: &str = "dpo and (eu or uk)";

pub fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The median of five runs of `submit`, and of `edit` with the one-time token that it gets.
pub fn single(cli: &Cli) -> Value {
    let (submits, edits): (Vec<_>, Vec<_>) = (0..5)
        .map(|_| {
            let (file, mut record) = (cli.file("single", unique("content")), Value::Null);
            let submit = seconds(|| record = cli.json(&["--as", "bob", "submit", file, "--policy", POLICY]));
            (submit, seconds(|| drop(cli.ok(&["--as", "dave", "edit", &record["record"].to_string(), file]))))
        })
        .unzip();
    json!({ "submit": median(submits), "edit": median(edits) })
}

/// The paper's Table I: `n` edits under a token each, against `n` edits under one token.
///
/// Records and blocks are timed at once, since both mostly wait for the next block.
pub fn n_times(cli: &Cli) -> Vec<Value> {
    let file = cli.file("replacement", unique("content"));
    // They stay unsealed, so that no block's token locks them.
    let rows = cli.file("rows.jsonl", String::from_iter((0..MOST_EDITS).map(|nth| format!("{{\"row\":{nth}}}\n"))));
    let imported = cli.json(&["--as", "bob", "import", rows, "--policy", POLICY]);
    let ids = Vec::from_iter(imported["records"].as_array().expect("they are listed").iter().map(Value::to_string));
    let token = |modifier, kind, targets: &str| {
        cli.json(&["--as", modifier, "token", "request", kind, targets])["token"].to_string()
    };
    let edit_records = |ids: &[String], token: &[&str]| {
        let pairs: Vec<_> = ids.iter().flat_map(|id| [id, file]).collect();
        cli.ok(&[&["--as", "dave", "edit"], &pairs[..], token].concat());
    };
    let edit_block = |index: usize, token: &[&str]| {
        cli.ok(&[&["--as", "ferdie", "block", "edit", &index.to_string(), "--insert", file], token].concat());
    };
    std::thread::scope(|scope| {
        let blocks = scope.spawn(|| {
            let under_one_token = |n: usize| {
                let token = token("ferdie", "--blocks", &format!("0..{}", n - 1));
                (0..n).for_each(|index| edit_block(index, &["--token", &token]));
            };
            compare("blocks", |index| edit_block(index, &[]), under_one_token)
        });
        let under_one_token =
            |n: usize| edit_records(&ids[..n], &["--token", &token("dave", "--records", &ids[..n].join(","))]);
        let records = compare("records", |index| edit_records(&ids[index..=index], &[]), under_one_token);
        [records, blocks.join().expect("the block edits succeed")].concat()
    })
}

fn compare(target: &str, edit_one: impl Fn(usize), edit_first: impl Fn(usize)) -> Vec<Value> {
    let each: Vec<_> = (0..MOST_EDITS).map(|index| seconds(|| edit_one(index))).collect();
    let row = |n| {
        let one_time: f64 = each[..n].iter().sum();
        json!({ "target": target, "n": n, "one_time": one_time, "n_times": seconds(|| edit_first(n)) })
    };
    EDITS.map(row).into()
}
