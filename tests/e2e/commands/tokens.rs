//! Who gets which token, and in what order.

use super::*;

#[test]
fn each_level_gets_its_own_kind_of_token_and_the_lower_ones() {
    let modifiers = ["charlie", "dave", "eve", "ferdie"];
    let (_node, cli) = chain_with_keys(&modifiers);
    for record in 0..2 {
        cli.submit_unique("--policy dpo");
        assert_eq!(cli.sealed(record), record);
    }
    let kinds =
        [("1T", "--records 0"), ("nT", "--records 0,1 --edits 3"), ("1B", "--blocks 0"), ("nB", "--blocks 0..1")];
    let pairs: Vec<_> = (0..4).flat_map(|level| (0..4).map(move |kind| (level, kind))).collect();
    // The requests overlap, so each also waits for the one before it to be revoked.
    at_once(&pairs, |&(level, kind)| {
        let (who, (name, targets)) = (modifiers[level], kinds[kind]);
        let request = format!("--as {who} token request {targets}");
        if kind > level {
            return cli.deny(&request, &["LevelTooLow"]);
        }
        let token = cli.get(&request);
        assert_eq!((&token["kind"], &token["status"]), (&json!(name), &json!("live")));
        cli.get(&format!("--as {who} token revoke {}", token["token"]));
    });
    assert_eq!(cli.get("token list")["tokens"].as_array().unwrap().len(), 10);
}

#[test]
fn an_owner_in_league_with_an_unfit_modifier_gets_no_token() {
    let node = Node::dev();
    let cli = node.cli();
    cli.get_all(&[
        "--as alice ca issue-key dave --attributes dpo --identity acme/us",
        "--as alice ca register bob --modifier nT",
    ]);
    cli.get("--as alice ca issue-key bob --attributes owner");
    cli.submit_unique("--policy 'dpo and eu'");
    cli.submit_unique("--policy dpo --identity acme/eu");
    cli.submit_unique("--policy dpo --identity acme");

    let unfit = ["dave 0", "dave 1", "dave 0,2", "bob 0", "charlie 0"];
    at_once(&unfit, |case| {
        let (who, records) = case.split_once(' ').unwrap();
        cli.deny(&format!("--as {who} token request --records {records}"), &["policy-not-satisfied", "Ask the CA"]);
    });
    assert_eq!(cli.get("member show dave")["held"], 0);

    // A change of attributes takes back what the old ones earned.
    let token = cli.get("--as dave token request --records 2")["token"].clone();
    cli.get("--as alice ca issue-key dave --attributes legal --out newer.key");
    cli.deny(&format!("--as dave erase 2 --token {token}"), &["TokenRevoked"]);
    cli.deny("--as dave erase 2", &["policy-not-satisfied"]);
    assert_eq!(cli.get("show 2")["version"], 0);
}

#[test]
fn waiting_requests_are_served_by_level_and_then_age() {
    let (_node, cli) = chain_with_keys(&["charlie", "dave", "ferdie"]);
    cli.submit_unique("--policy dpo");
    cli.get("--as charlie token request --records 0");
    for who in ["charlie", "dave", "ferdie", "dave"] {
        assert_eq!(cli.get(&format!("--as {who} token request --records 0 --no-wait"))["status"], "waiting");
    }
    let live = || {
        let tokens = cli.get("token list")["tokens"].as_array().unwrap().clone();
        tokens.iter().find(|token| token["status"] == "live").map(|token| token["token"].clone())
    };
    for expected in [0, 3, 2, 4, 1] {
        assert_eq!(eventually_some("a token is live", live), expected);
        cli.get(&format!("--as alice token revoke {expected}"));
    }
}

#[test]
fn several_edits_under_one_token_are_atomic() {
    let (_node, cli) = chain_with_keys(&["dave"]);
    import_rows(&cli, 3);
    cli.file("a", "first");
    cli.file("b", "second");
    cli.get("--as dave token request --records 0,1 --edits 3");
    cli.deny("--as dave edit 0 a 2 b --token 0", &["TargetNotCovered"]);
    assert_eq!(cli.get("show 0")["version"], 0);

    let edits = cli.get("--as dave edit 0 a 0 b --erase 1 --token 0")["edits"].clone();
    let edit = |record, version| json!({"record": record, "version": version, "token": 0});
    assert_eq!(edits, json!([edit(0, 1), edit(0, 2), edit(1, 1)]));
    assert_eq!(cli.ok(&["cat", "0"]).stdout, b"second");
    cli.deny("cat 1", &["erased"]);
    cli.deny("--as dave edit 1 a --token 0 --refill", &["TokenSpent"]);
}

#[test]
fn processes_of_one_account_edit_one_record_at_the_same_time() {
    let (_node, cli) = chain_with_keys(&["charlie"]);
    let submissions = cli.get_all(
        &[0, 1, 2, 3, 4, 5]
            .map(|n| format!("--as bob submit {} --policy dpo", cli.file(&format!("{n}.txt"), "x".repeat(n)))),
    );
    let sorted = |results: &[Value], field: &str| {
        let mut numbers: Vec<_> = results.iter().map(|result| result[field].as_u64().unwrap()).collect();
        numbers.sort();
        numbers
    };
    assert_eq!(sorted(&submissions, "record"), [0, 1, 2, 3, 4, 5]);

    // A command that started before another's edit leaves that edit alone.
    let outputs = at_once(&[1, 2, 3], |n| cli.run(&words(&format!("--json --as charlie edit 0 {n}.txt"))));
    let (made, overtaken): (Vec<_>, Vec<_>) = outputs.iter().partition(|output| output.status.success());
    let edits: Vec<Value> = made.iter().map(|output| serde_json::from_slice(&output.stdout).unwrap()).collect();
    assert_eq!(sorted(&edits, "version"), Vec::from_iter(1..=edits.len().max(1) as u64));
    assert_eq!(cli.get("show 0")["version"], edits.len());
    for message in overtaken.iter().map(|output| String::from_utf8_lossy(&output.stderr)) {
        assert!(message.contains("record 0 was edited"), "{message}");
    }
    assert_eq!(cli.get("member show charlie")["open_tokens"], json!([]));
}

#[test]
fn an_edit_that_is_stopped_leaves_no_lock() {
    let (_node, cli) = chain_with_keys(&["charlie", "dave"]);
    cli.submit_unique("--policy dpo");
    cli.get("--as dave token request --records 0");
    let waiting = cli.spawn(&words("--as charlie erase 0"));
    eventually("the wait is explained", || waiting.log().contains("waits until token 0"));
    waiting.terminate();
    assert_eq!(cli.get("token show 1")["status"], "cancelled");

    // A token that a killed command left is used, not waited for.
    assert_eq!(cli.get("--as dave erase 0")["token"], 0);
}

#[test]
fn records_of_an_older_epoch_stay_editable() {
    let (_node, cli) = chain_with_keys(&["dave"]);
    cli.submit_unique("--policy dpo");
    assert_eq!(cli.get("--as alice ca new-epoch")["epoch"], 1);
    cli.submit_unique("--policy dpo");
    cli.file("new", "text");
    cli.deny("--as dave edit 1 new", &["epoch 1", "cdedit ca issue-key"]);
    cli.get("--as dave edit 0 new");

    cli.get("--as alice ca issue-key dave --attributes dpo");
    assert_eq!(cli.get("--as dave erase 0,1")["tokens"], json!([1]));
    assert_eq!(cli.get("verify")["edits"], 3);
}
