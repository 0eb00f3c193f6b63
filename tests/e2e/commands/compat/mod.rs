//! What a release stored opens whole with today's programs, once `ca upgrade` has run.

mod tour;

use super::*;
use crate::harness::guide::Operator;
use std::{
    fs,
    path::{Path, PathBuf},
};

/// What is compared across releases.
const READINGS: [&str; 10] = [
    "show 0",
    "show 1",
    "history 1",
    "cat 2",
    "audit 1",
    "block show 0",
    "token show 0",
    "report show 0",
    "request show 2",
    "--as charlie key show",
];

/// Whether `new` has every field of `old`, with the same value.
fn has_all_of(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(name, old)| new.get(name).is_some_and(|new| has_all_of(new, old)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() >= old.len() && new.iter().zip(old).all(|(new, old)| has_all_of(new, old))
        }
        _ => new == old,
    }
}

/// Has the released command line leave work waiting. Returns the content of record 0, whose erasure is requested.
fn leave_work_waiting(old: &Cli) -> Vec<u8> {
    old.get("--as alice ca set-periods --token 1h --challenge 1h --answer 1h");
    old.get("--as alice ca new-epoch");
    old.get_all(
        &["charlie", "eve"].map(|who| format!("--as alice ca issue-key {who} --attributes dpo,supervisor")),
    );
    old.get("--as alice ca issue-key ferdie --attributes dpo,supervisor --out ferdie.key");
    old.get("--as ferdie key import ferdie.key");
    let [requested, ..] = [0, 1, 2, 3].map(|_| old.submit_unique("--policy dpo"));
    old.submit_unique("--immutable");
    old.sealed(4);
    old.file("new", "text");
    old.file("kept.csv", "name\nkept\n");
    for command in [
        "--as charlie edit 1 new",
        "--as bob report 1 --version 1",
        "--as bob request 3 --erase",
        "--as charlie fulfil 0",
        "--as bob request 0 --erase",
        "--as bob request 2 new",
        "--as eve token request --records 0",
        "--as eve token request --records 0 --no-wait",
        "--as bob import kept.csv --policy dpo",
    ] {
        old.get(command);
    }
    requested
}

/// Kills a submission after its call is sent, and returns the content that stays in the outbox.
fn interrupt_a_submission(node: &Node, old: &Cli) -> Vec<u8> {
    eventually_some("a submission is caught half-way", || {
        eventually("the sealer is done", || old.get("status")["unsealed"] == 0);
        let content = unique("interrupted");
        let mut command = old.spawn(&["--as", "bob", "submit", old.file("content", &content), "--policy", "dpo"]);
        eventually("the call is sent", || {
            node.rpc("author_pendingExtrinsics", json!([])) != json!([]) || command.exit_status().is_some()
        });
        command.kill();
        (old.get("outbox list")["entries"] != json!([])).then_some(content)
    })
}

/// Stores what only a release with private records can: one of those, a hold, a retention time and a receipt.
fn use_later_formats(old: &Cli) -> (u64, Vec<u8>) {
    old.get_all(&["--as alice ca node add --name author", "--as alice ca issue-key bob --read-only"]);
    let content = old.submit_unique("--policy dpo --readers supervisor --retain 10y");
    let record = old.get("status")["records"].as_u64().unwrap() - 1;
    old.get(&format!("--as alice ca hold {record}"));
    old.get("--as bob receipt 3 --out receipt --wait 2m");
    (record, content)
}

#[test]
#[ignore = "needs a release's programs, which scripts/compat builds"]
fn what_a_release_stored_opens_whole() {
    let release = PathBuf::from(std::env::var_os("CDEDIT_RELEASE_DIR").expect("scripts/compat runs this test"));
    let scratch = Scratch::new("compat");
    let spec = scratch.path().join("spec.json").display().to_string();
    let exported =
        run_to_end(isolated(release.join("cdedit-node")).args(words("export-chain-spec --chain dev --raw")));
    fs::write(&spec, exported.stdout).unwrap();
    let start = |programs: &Path, args: &[&str]| {
        let mut node = Node::new(&[&["--chain", &spec], args].concat());
        node.programs = programs.into();
        node.start();
        node
    };

    println!("The release makes a chain and a home");
    let mut author = start(&release, &["--dev"]);
    author.wait_until_ready();
    let new = author.cli();
    let old = new.with_programs(&release);
    let released_version = author.rpc("state_getRuntimeVersion", json!([]))["specVersion"].take();
    let requested = leave_work_waiting(&old);
    tour::of_commands(&old);
    let private = (released_version != 1).then(|| use_later_formats(&old));
    let (verdict, readings) = (old.get("--as bob export released"), old.get_all(&READINGS));
    let interrupted = interrupt_a_submission(&author, &old);

    println!("Today's node and command line open them");
    author.stop();
    author.programs = bin_dir();
    author.start();
    author.wait_until_ready();
    assert_eq!(new.get("status")["spec_version"], released_version);
    new.deny("show 0", &["cdedit ca upgrade"]);

    println!("The upgrade, with work waiting");
    let ca = Operator::at(&author);
    ca.cli.get(&format!("account import ca {}", ca.cli.file("secret", "//Alice")));
    assert!(ca.follow("Upgrade", 0).contains("The chain runs spec_version"));
    new.get("--as bob outbox finish");
    assert_eq!(new.get("outbox list")["entries"], json!([]));
    author.file_of(&interrupted);
    for (reading, before) in READINGS.iter().zip(&readings) {
        assert!(has_all_of(&new.get(reading), before), "`{reading}` was {before}, and is {}", new.get(reading));
    }
    eventually("the request's deposit is back", || new.get("request show 1")["deposit"] == 0);
    assert_eq!(new.get("verify released --compare")["history_hash"], verdict["history_hash"]);
    assert_eq!(new.get("--as bob import kept.csv --policy dpo")["records"], json!([5]));
    new.deny("--as eve edit 0 new --token 2", &["ErasureRequested"]);
    for line in ["--as charlie fulfil 1", "--as charlie fulfil 2", "--as alice ca resolve 0 --verdict cleared"] {
        new.get(line);
    }
    author.assert_no_trace_of(&requested);
    if let Some((record, content)) = private {
        assert_eq!(new.ok(&["--as", "bob", "cat", &record.to_string()]).stdout, content);
        assert_eq!(new.get(&format!("receipt verify receipt --compare --trust {}", author.peer_id()))["ok"], true);
        assert_eq!(new.get(&format!("show {record}"))["holds"], json!([0]));
        new.deny(&format!("--as ferdie erase {record}"), &["RecordOnHold"]);
        new.get("--as alice ca release --hold 0");
        new.get(&format!("--as ferdie erase {record}"));
    }
    tour::of_commands(&new);
    new.file("many.jsonl", String::from_iter((0..100).map(|row| format!("{{\"row\":{row}}}\n"))));
    let rows = new.get("--as bob import many.jsonl --policy dpo")["records"].take();
    new.sealed(rows[99].as_u64().unwrap());
    new.get(&format!("--as ferdie erase 1 {}..{}", rows[10], rows[19]));

    println!("Today's node syncs that chain from genesis");
    let latecomer = start(&bin_dir(), &["--reserved-nodes", &author.address()]);
    let add = format!("--as alice ca node add {} --name latecomer", latecomer.peer_id());
    if released_version != 1 {
        new.get(&add);
    }
    latecomer.wait_until_level_with(&author, 0);
    assert_eq!(latecomer.cli().get("verify")["authority_hash"], new.get("status")["authority_hash"]);
}
