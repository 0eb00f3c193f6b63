//! Whether `forget` erases the person and nobody else, on the set that `bench/people` generates.

mod score;

use self::score::Set;
use crate::{
    commands::{POLICY, seconds},
    harness::{Cli, Node},
    number,
};
use serde_json::{Value, json};
use std::{collections::BTreeSet, path::Path};

/// How many people are forgotten on a real node.
const FORGOTTEN: usize = 30;
const OUTCOMES: [&str; 7] =
    ["contents", "own erased", "own possible", "own missed", "others erased", "others possible", "unsearched"];

pub fn measure(folder: &Path) -> Value {
    let set = Set::load(folder);
    eprintln!("Judging {} contents for each of {} people", set.contents.len(), set.people.len());
    json!({ "kinds": set.score(), "on_a_node": forget_some(&set, folder) })
}

/// Stores all contents, forgets some people through the command line, and compares what is gone with what is theirs.
fn forget_some(set: &Set, folder: &Path) -> Value {
    let node = Node::dev();
    let cli = node.cli();
    cli.issue_key("dave", "dpo,eu");
    let records = store(set, folder, &cli);
    let ids = |list: &Value| BTreeSet::from_iter(list.as_array().into_iter().flatten().filter_map(Value::as_u64));
    let (mut gone, mut missed, mut others, mut complete) = (BTreeSet::new(), 0, 0, 0);
    let find = seconds(|| drop(cli.ok(&["find", &set.people[0][0]])));
    for (person, texts) in set.people.iter().enumerate().step_by(set.people.len() / FORGOTTEN) {
        let texts = Vec::from_iter(texts.iter().map(String::as_str));
        let output = cli.run(&[&["--json", "--as", "dave", "forget", "--yes", "--"], &texts[..]].concat());
        let outcome: Value = serde_json::from_slice(&output.stdout).expect("forget reports");
        let own = BTreeSet::from_iter(
            set.contents.iter().zip(&records).filter(|(it, _)| it.is_of(person)).map(|(_, id)| *id),
        );
        let (erased, named) = (ids(&outcome["erased"]), &ids(&outcome["possible"]) | &ids(&outcome["unsearched"]));
        others += erased.difference(&own).count();
        gone.extend(erased);
        missed += own.iter().filter(|id| !gone.contains(id) && !named.contains(id)).count();
        complete += usize::from(output.status.success());
    }
    json!({ "people": FORGOTTEN, "erased": gone.len(), "missed": missed, "others_erased": others, "complete": complete, "find_seconds": find })
}

/// Returns each content's record. The rows come first.
fn store(set: &Set, folder: &Path, cli: &Cli) -> Vec<u64> {
    eprintln!("Storing them");
    let (rows, files) = set.contents.split_at(set.contents.partition_point(|it| it.entry["row"].is_string()));
    let lines = Vec::from_iter(rows.iter().map(|row| &row.bytes[..])).join(&b'\n');
    cli.ok(&["--as", "bob", "import", cli.file("rows.jsonl", lines), "--policy", POLICY]);
    let mut records = Vec::from_iter(0..rows.len() as u64);
    for alike in files.chunk_by(|one, next| one.about() == next.about()).flat_map(|alike| alike.chunks(256)) {
        let paths =
            alike.iter().map(|it| folder.join(it.entry["file"].as_str().unwrap_or_default()).display().to_string());
        let more = Vec::from_iter(paths.chain(alike[0].about().iter().map(|text| format!("--about={text}"))));
        let words =
            ["--as", "bob", "submit", "--policy", POLICY].into_iter().chain(more.iter().map(String::as_str));
        records.extend(
            cli.json(&Vec::from_iter(words))["records"].as_array().into_iter().flatten().filter_map(Value::as_u64),
        );
    }
    records
}

pub fn print(report: &Value) {
    let kinds = report["kinds"].as_object().expect("the report has kinds");
    let count = |counts: &Value, outcome: &str| counts[outcome].as_u64().unwrap_or(0);
    let line = |name: &str, cells: [String; 7], last: String| {
        println!("{name:<18}{}{last:>12}", String::from_iter(cells.map(|cell| format!("{cell:>16}"))))
    };
    line("", OUTCOMES.map(String::from), "µs to read".into());
    for (kind, counts) in kinds {
        let time = number(&counts["nanoseconds"]) / number(&counts["contents"]) / 1000.0;
        line(kind, OUTCOMES.map(|outcome| count(counts, outcome).to_string()), format!("{time:.1}"));
    }
    line(
        "all",
        OUTCOMES.map(|outcome| kinds.values().map(|it| count(it, outcome)).sum::<u64>().to_string()),
        String::new(),
    );
    println!("On a node: {}", report["on_a_node"]);
}
