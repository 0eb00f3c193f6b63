//! The first release's programs and data against today's, before and after `ca upgrade`.

mod tour;

use super::*;
use crate::node::{guide::Operator, peers};
use cdedit_client::{Client, Home};
use cdedit_primitives::search::Query;
use std::{
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

/// What is compared across releases. None of it changes until the chain is upgraded.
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

fn folder(variable: &str) -> PathBuf {
    std::env::var_os(variable).expect("scripts/compat runs this test").into()
}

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

/// Both command lines and both packages take their tour. The released node must keep up meanwhile.
fn tour_with_all(stage: &str, clis: [&Cli; 2], author: &Node, released_peer: &Node) {
    let packages = [folder("CDEDIT_RELEASE_DIR").join("npm"), folder("CDEDIT_PACKAGE_DIR")];
    for ((cli, package), whose) in clis.into_iter().zip(packages).zip(["The released", "Today's"]) {
        println!("{whose} command line and package, {stage}");
        tour::of_commands(cli);
        tour::of_package(&package, cli);
    }
    released_peer.wait_until_level_with(author, 0);
}

#[test]
#[ignore = "needs the released programs, which scripts/compat builds"]
fn the_released_programs_and_data_keep_working() {
    let release = folder("CDEDIT_RELEASE_DIR");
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

    println!("The release makes a chain");
    let mut author = start(&release, &["--dev"]);
    author.wait_until_ready();
    let released_peer = start(&release, &["--reserved-nodes", &author.address()]);
    let new = author.cli();
    let old = new.with_programs(&release);
    let requested = leave_work_waiting(&old);
    tour::of_commands(&old);
    let (verdict, readings) = (old.get("export released"), old.get_all(&READINGS));
    let request = peers::request_for(&author, &requested);
    assert!(contains(&peers::ask_as_a_stranger(&author, 1, request.clone()).unwrap(), &requested));
    let interrupted = interrupt_a_submission(&author, &old);

    println!("Today's node and command line open what it stored");
    author.stop();
    author.programs = bin_dir();
    author.start();
    author.wait_until_ready();
    assert_eq!(new.get("status")["spec_version"], 1);
    assert_eq!(new.get("outbox list")["entries"], json!([]));
    author.file_of(&interrupted);
    assert_eq!(peers::ask_as_a_stranger(&author, 1, request), None);
    for (reading, before) in READINGS.iter().zip(&readings) {
        assert!(has_all_of(&new.get(reading), before), "`{reading}` was {before}, and is {}", new.get(reading));
    }
    assert_eq!(new.get("--as bob import kept.csv --policy dpo")["records"], json!([5]));
    assert_eq!(new.get("verify released --compare")["history_hash"], verdict["history_hash"]);
    for command in [
        "authority",
        "request show 0",
        "request list --all",
        "--as bob request 4 --erase",
        "--as bob submit new --policy dpo --readers dpo",
        "--as bob import kept.csv --policy dpo --readers dpo",
        "--as alice ca issue-key bob --read-only",
        "--as alice ca node add --name first",
        "node list",
        "--as bob submit new --policy dpo --retain 1y",
        "--as bob import kept.csv --policy dpo --retain 1y",
        "--as bob retain 0 --none",
        "--as alice ca hold 0",
        "list --due",
    ] {
        new.deny(command, &["cdedit ca upgrade"]);
    }
    forget_someone(&new);
    forget_past_a_withdrawn_proposal(&author, &new);
    assert_eq!((&new.get("export ledger")["format"], &old.get("verify ledger")["ok"]), (&json!(1), &json!(true)));
    tour_with_all("before the upgrade", [&old, &new], &author, &released_peer);

    println!("The upgrade, with work waiting");
    let ca = Operator::at(&author);
    ca.cli.get(&format!("account import ca {}", ca.cli.file("secret", "//Alice")));
    assert!(ca.follow("Upgrade", 0).contains("The chain runs spec_version 5"));
    eventually("the request's deposit is back", || new.get("request show 1")["deposit"] == 0);
    assert_eq!(new.get("request show 0")["status"], "fulfilled");
    old.deny("--as eve edit 0 new --token 2", &["ErasureRequested"]);
    old.deny("--as charlie edit 3 new", &["ErasedOnRequest"]);
    old.get("--as charlie fulfil 1");
    old.get("--as charlie fulfil 2");
    old.get("--as alice ca resolve 0 --verdict cleared");
    let removal = new.get("--as bob request 4 --erase")["request"].clone();
    new.get(&format!("--as ferdie fulfil {removal}"));
    tour_with_all("after the upgrade", [&old, &new], &author, &released_peer);
    released_peer.assert_no_trace_of(&requested);
    hold_and_retain([&old, &new]);
    new.get("export first --format 1");
    assert_eq!(old.get("verify first --compare")["ok"], true);
    old.deny("verify ledger", &["format version 2", "newer release"]);

    println!("Today's node syncs from genesis, through the released one");
    let latecomer = start(&bin_dir(), &["--reserved-only", "--reserved-nodes", &released_peer.address()]);
    latecomer.wait_until_level_with(&author, 0);
    assert_eq!(latecomer.cli().get("verify")["authority_hash"], new.get("status")["authority_hash"]);

    println!("The released node and its services run the upgraded chain");
    author.stop();
    author.programs = release;
    author.start();
    author.wait_until_ready();
    tour::of_commands(&new);
    forget_someone(&new);
    latecomer.wait_until_level_with(&author, 0);

    println!("Private records, beside the released node and command line");
    new.deny("--as bob submit new --policy dpo --readers dpo", &["Upgrade it"]);
    author.stop();
    author.programs = bin_dir();
    author.start();
    author.wait_until_ready();
    keep_a_record_from_the_release([&old, &new], &mut author, &released_peer);
}

fn forget_someone(new: &Cli) {
    let content = String::from_utf8(new.submit_unique("--policy dpo")).unwrap();
    let record = new.get("status")["records"].as_u64().unwrap() - 1;
    assert_eq!(new.get(&format!("--as ferdie forget '{content}' --yes"))["erased"], json!([record]));
}

/// The first runtime cannot say how a request has ended. That must not keep the other matches from being erased.
fn forget_past_a_withdrawn_proposal(node: &Node, new: &Cli) {
    let (own, other) = (new.submit(b"Odile Marchand"), new.submit(b"someone else"));
    let proposal = new.file("proposal", "Odile Marchand");
    let request = new.get(&format!("--as bob request {other} {proposal}"))["request"].take();
    let outcome = tokio::runtime::Runtime::new().unwrap().block_on(async {
        let (chain, query) = (Chain::connect(&node.url()).await.unwrap(), Query::new("Odile Marchand").unwrap());
        let officer = Client::start(&chain, &Home::new(new.home()), dev::account("ferdie").unwrap()).await.unwrap();
        let findings = officer.reader().find(&query).await.unwrap();
        new.get(&format!("--as bob request withdraw {request}"));
        officer.forget(&query, &findings, Duration::from_secs(60)).await.unwrap()
    });
    assert_eq!(outcome.erased, [own.parse().unwrap()].into());
    assert!(matches!(&outcome.left[..], [left] if left.record.to_string() == other), "{outcome:?}");
}

/// Leaves a history with a request that a hold has put out of order, and an erasure that nobody asked for.
fn hold_and_retain([old, new]: [&Cli; 2]) {
    let [held, due] = [(); 2].map(|()| old.submit(&unique("kept")));
    old.get(&format!("--as bob request {held} new"));
    new.get(&format!("--as alice ca hold {held}"));
    let deferred = old.get(&format!("--as bob request {held} --erase"))["request"].take();
    old.get(&format!("--as bob request {due} new"));
    old.deny(&format!("--as ferdie erase {held}"), &["RecordOnHold"]);
    old.get("request list");
    new.get(&format!("--as bob retain {due} --until 2020-01-01"));
    new.get_all(&[format!("--as ferdie erase {due}"), format!("--as alice ca release {held}")]);
    old.deny(&format!("--as ferdie edit {due} new"), &["RecordDue"]);
    old.get(&format!("--as charlie fulfil {deferred}"));
}

fn keep_a_record_from_the_release([old, new]: [&Cli; 2], author: &mut Node, released_peer: &Node) {
    new.get("--as alice ca node add --name author");
    new.get(&format!("--as alice ca node add {} --name released", released_peer.peer_id()));
    let content = new.submit_unique("--policy dpo --readers supervisor");
    let record = new.get("status")["records"].as_u64().unwrap() - 1;
    // Ferdie's key is from the release.
    assert_eq!(new.ok(&["--as", "ferdie", "cat", &record.to_string()]).stdout, content);
    let public = old.submit_unique("--policy dpo");
    released_peer.file_of(&public);
    released_peer.wait_until_level_with(author, 1);
    assert_eq!(
        files_with(&released_peer.store_path(), &fs::read(stored(author, new, record)).unwrap()[68..]),
        [] as [PathBuf; 0]
    );

    let (clear, block) = (unique("clear"), new.sealed(record));
    old.file("clear", &clear);
    old.deny(&format!("--as ferdie cat {record}"), &["7006", "newer client"]);
    old.deny(&format!("--as ferdie edit {record} clear"), &["RecordPrivate"]);
    old.deny(&format!("--as bob request {record} clear"), &["RecordPrivate"]);
    old.deny(&format!("--as ferdie block edit {block} --remove {record} --insert clear"), &["RecordPrivate"]);
    author.assert_no_trace_of(&clear);
    assert_eq!(files_with(&old.home(), &clear), [] as [PathBuf; 0]);

    // The release edits with a key file of today, and erases what it cannot read.
    new.get("--as alice ca issue-key dave --attributes dpo --out dave.key");
    old.get("--as dave key import dave.key");
    old.get(&format!("--as dave erase {record}"));
    new.get("export erased --format 1");
    assert_eq!(old.get("verify erased --compare")["ok"], true);

    author.stop();
    let mut downgraded = isolated(released_peer.programs.join("cdedit-node"));
    downgraded.args(&author.args).args(words(
        "--no-mdns --no-telemetry --no-prometheus --rpc-port 0 --listen-addr /ip4/127.0.0.1/tcp/0 --base-path",
    ));
    let refusal = run_to_end(share_wasm_cache(downgraded.arg(author.base_path())));
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("cdedit-content 2"));
}
