//! A requested erasure happens, whatever other members do.

use super::*;

fn status_of(cli: &Cli, request: u64) -> Value {
    cli.get(&format!("request show {request}"))["status"].clone()
}

fn assert_no_trace(node: &Node, cli: &Cli, content: &[u8]) {
    node.assert_no_trace_of(content);
    assert_eq!(files_with(&cli.home(), content), [] as [std::path::PathBuf; 0]);
}

#[test]
fn a_correction_does_not_end_the_request() {
    let (_node, cli) = chain_with_keys(&["dave"]);
    cli.submit_unique("--policy dpo");
    cli.file("new", "text");
    cli.get("--as dave token request --records 0");
    cli.get("--as bob request 0 --erase");
    for edit in ["edit 0 new", "edit 0 new --token 0"] {
        cli.deny(&format!("--as dave {edit}"), &["ErasureRequested", "cdedit fulfil 0"]);
    }
    assert_eq!((status_of(&cli, 0), &cli.get("show 0")["version"]), (json!("waiting"), &json!(0)));

    // Any erasure fulfils it.
    cli.get("--as dave erase 0 --token 0");
    assert_eq!(status_of(&cli, 0), "fulfilled");
}

#[test]
fn past_its_deadline_the_request_is_overdue() {
    let (node, cli) = chain_with_keys(&["charlie"]);
    cli.get("--as alice ca set-periods --request 2s");
    let content = cli.submit_unique("--policy dpo");
    cli.get("--as bob request 0 --erase");
    eventually("the deadline has passed", || status_of(&cli, 0) == "overdue");
    assert_eq!(cli.get("request list --overdue")["requests"][0]["request"], 0);
    assert_eq!(cli.get("status")["overdue"], 1);

    cli.get("--as charlie fulfil 0");
    assert_eq!(cli.get("request list --overdue")["requests"], json!([]));
    assert_no_trace(&node, &cli, &content);
}

#[test]
fn only_its_owner_has_a_record_filled_after_a_requested_erasure() {
    let (_node, cli) = chain_with_keys(&["dave"]);
    import_rows(&cli, 2);
    cli.file("new", "text");
    cli.get("--as bob request 0 --erase");
    cli.get("--as dave fulfil 0");
    cli.deny("--as dave edit 0 new", &["ErasedOnRequest", "request 0"]);

    // Another record takes content after its erasure, and erasing this one again changes nothing.
    cli.get("--as dave erase 1");
    cli.get("--as dave edit 1 new --erase 0 --refill");
    cli.deny("--as dave edit 0 new", &["ErasedOnRequest"]);

    cli.get("--as bob request 0 new --refill");
    cli.get("--as dave fulfil 1 --refill");
    assert_eq!(cli.cat("0"), b"text");
    assert_eq!(cli.get("verify")["ok"], true);
}

#[test]
fn an_edit_that_waited_replaces_nothing_that_its_author_has_not_seen() {
    let (node, cli) = chain_with_keys(&["charlie", "dave", "eve"]);
    import_rows(&cli, 2);
    let (late, block) = (unique("late"), cli.sealed(1));
    cli.file("late", &late);
    cli.file("new", "text");
    cli.get("--as dave token request --records 0,1 --edits 3");
    let commands = [
        ("--as charlie edit 0 late".to_owned(), "record 0 was erased"),
        ("--as charlie erase 1".to_owned(), "record 1 was edited"),
        (format!("--as eve block edit {block} --remove 1 --insert late"), "record 1 was edited"),
    ];
    let waiting = commands.map(|(line, change)| (cli.spawn(&words(&line)), change));
    eventually("all wait for the lock", || cli.get("token list")["tokens"].as_array().unwrap().len() == 4);
    cli.get("--as dave edit 1 new --erase 0 --token 0");
    cli.get("--as dave token revoke 0");

    for (mut command, change) in waiting {
        assert_eq!(eventually_some("the command ends", || command.exit_status()).code(), Some(1));
        assert!(command.log().contains(change), "{}", command.log());
    }
    assert_eq!((&cli.get("show 0")["status"], cli.cat("1")), (&json!("erased"), b"text".to_vec()));
    for modifier in ["charlie", "eve"] {
        assert_eq!(cli.get(&format!("member show {modifier}"))["open_tokens"], json!([]));
    }
    assert_no_trace(&node, &cli, &late);
}

#[test]
fn idle_tokens_and_claims_hold_no_erasure_off() {
    let (node, cli) = chain_with_keys(&["charlie", "ferdie"]);
    let contents = [0, 1].map(|_| cli.submit_unique("--policy dpo"));
    let blocks = format!("--blocks {}..{}", cli.sealed(0), cli.sealed(1));
    cli.get(&format!("--as ferdie token request {blocks}"));
    cli.get_all(
        &["--records 0", "--records 0,1", &blocks]
            .map(|what| format!("--as ferdie token request {what} --no-wait")),
    );
    for record in 0..2 {
        cli.get(&format!("--as bob request {record} --erase"));
    }
    send(&node, "ferdie", Call::cdedit("claim_request", 0u64)).unwrap();

    let fulfilled = cli.get("--as charlie fulfil 0");
    cli.get("--as charlie erase 1");
    contents.iter().for_each(|content| assert_no_trace(&node, &cli, content));
    assert_eq!(cli.get("token show 0")["status"], "live", "it revokes nothing");
    assert_eq!(cli.get(&format!("token show {}", fulfilled["token"]))["erasure_only"], true);
    assert_eq!(cli.get("member show charlie")["held"], 0);
    cli.deny("--as bob report 0 --version 1", &["EditWasRequested"]);
    assert_eq!(cli.get("verify")["edits"], 2);
}

#[test]
fn erase_leaves_no_proposed_correction_of_an_erased_record() {
    let (node, cli) = chain_with_keys(&["charlie"]);
    cli.submit_unique("--policy dpo");
    cli.get("--as charlie erase 0");
    let proposal = unique("proposal");
    cli.get(&format!("--as bob request 0 {} --refill", cli.file("proposal", &proposal)));
    node.file_of(&proposal);

    cli.get("--as charlie erase 0");
    assert_no_trace(&node, &cli, &proposal);
    assert_eq!(cli.get("request list")["requests"], json!([]));
}

#[test]
fn erase_counts_a_removed_record_as_done() {
    let (_node, cli) = chain_with_keys(&["dave", "eve"]);
    import_rows(&cli, 4);
    cli.get(&format!("--as eve block edit {} --remove 1", cli.sealed(1)));
    cli.get("--as dave erase 0..3");
    let statuses = [0, 1, 2, 3].map(|record| cli.get(&format!("show {record}"))["status"].clone());
    assert_eq!(statuses, ["erased", "removed", "erased", "erased"]);
}

#[test]
fn erase_does_what_is_free_before_what_is_locked_or_queued_for() {
    let (_node, cli) = chain_with_keys(&["charlie", "dave", "eve"]);
    import_rows(&cli, 5);
    cli.get("--as charlie token request --records 1");
    cli.get("--as eve token request --records 1,2 --no-wait");
    cli.get("--as dave token request --records 1,3 --no-wait");
    let mut erasing = cli.spawn(&words("--as dave erase 0..4"));
    let is_erased = |record: &u64| cli.get(&format!("show {record}"))["status"] == "erased";
    eventually("the free records are erased", || [0, 4].iter().all(is_erased));
    assert!(!is_erased(&1));
    erasing.assert_running();

    for token in [2, 1, 0] {
        cli.get(&format!("--as alice token revoke {token}"));
    }
    assert!(eventually_some("the command ends", || erasing.exit_status()).success(), "{}", erasing.log());
    assert!([1, 2, 3].iter().all(is_erased));
}

#[test]
fn erase_turns_to_what_is_free_when_a_lock_comes_after_its_plan() {
    let node = Node::dev_with(&["--no-dev-services"]);
    let cli = node.cli();
    at_once(&["charlie", "dave"], |who| cli.get(&format!("--as alice ca issue-key {who} --attributes dpo")));
    import_rows(&cli, 9);
    // Charlie has a token for each record, and room for eight at once.
    let mut erasing = cli.spawn(&words("--as charlie erase 0..8"));
    let open_tokens = || cli.get("member show charlie")["open_tokens"].as_array().unwrap().clone();
    eventually("eight tokens are asked for", || open_tokens().len() == 8);
    let lock = cli.get("--as dave token request --records 0..7 --no-wait")["token"].clone();
    eventually(
        "it has taken them back, and asked for one",
        || matches!(&open_tokens()[..], [it] if it.as_u64() > lock.as_u64()),
    );

    let _service = cli.spawn(&words("--as token-service pts serve"));
    eventually("the free record is erased", || cli.get("show 8")["status"] == "erased");
    assert_eq!(cli.get("show 0")["status"], "live");
    cli.get(&format!("--as alice token revoke {lock}"));
    erasing.succeed();
    assert_eq!(node.store_status()["held"], 0);
}

#[test]
fn erase_goes_on_past_what_its_key_does_not_open() {
    let (_node, cli) = chain_with_keys(&["dave"]);
    for flags in ["--immutable", "--policy other", "--policy dpo"] {
        cli.submit_unique(flags);
    }
    cli.deny("--as dave erase 0..2", &["all is erased but records 0,1", "immutable"]);
    assert_eq!(cli.get("show 2")["status"], "erased");
}

#[test]
fn erase_goes_on_when_each_of_several_tokens_has_a_record_that_its_key_does_not_open() {
    let (node, cli) = chain_with_keys(&["dave"]);
    let rows: String =
        (0..600).map(|row| format!("{row},{}\n", if row % 250 == 5 { "other" } else { "dpo" })).collect();
    cli.get(&format!(
        "--as bob import {} --policy-column who --separate",
        cli.file("rows.csv", format!("serial,who\n{rows}"))
    ));
    cli.deny("--as dave erase 0..599", &["all is erased but records 5,255,505"]);
    assert_eq!(
        (&node.store_status()["held"], &cli.get("member show dave")["open_tokens"]),
        (&json!(3), &json!([]))
    );
}

#[test]
fn a_block_edit_that_only_removes_what_is_requested_waits_for_no_lock() {
    let (_node, cli) = chain_with_keys(&["dave", "eve"]);
    cli.submit_unique("--policy dpo");
    cli.get("--as dave token request --records 0");
    cli.get("--as bob request 0 --erase");
    cli.get(&format!("--as eve block edit {} --remove 0", cli.sealed(0)));
    assert_eq!((status_of(&cli, 0), &cli.get("member show eve")["held"]), (json!("fulfilled"), &json!(0)));
}

#[test]
fn an_immutable_record_is_removed_at_its_owners_request() {
    let (node, cli) = chain_with_keys(&["dave", "eve", "ferdie"]);
    let content = cli.submit_unique("--immutable");
    let block = cli.sealed(0);
    let hash = cli.get(&format!("block show {block}"))["hash"].clone();
    cli.file("new", "text");
    cli.deny("--as bob request 0 new", &["mmutable"]);
    cli.get(&format!("--as ferdie token request --blocks {block}"));
    cli.get("--as bob request 0 --erase");
    cli.deny(&format!("--as ferdie block edit {block} --insert new --token 0"), &["RemovalRequested", "fulfil 0"]);
    cli.deny("--as dave fulfil 0", &["1B"]);

    cli.get("--as eve fulfil 0");
    assert_no_trace(&node, &cli, &content);
    assert_eq!((status_of(&cli, 0), &cli.get("show 0")["status"]), (json!("fulfilled"), &json!("removed")));
    assert_eq!(cli.get(&format!("block show {block}"))["hash"], hash);
    assert_eq!(cli.get("audit 0")["ok"], true);
    cli.get("export file");
    assert_eq!((&cli.get("verify")["edits"], &cli.get("verify file")["edits"]), (&json!(1), &json!(1)));
}

#[test]
fn an_owner_who_could_store_a_record_can_ask_for_its_erasure() {
    let node = Node::dev();
    let cli = node.cli();
    cli.get("account new thrifty");
    cli.get("--as alice ca register thrifty --owner --fund 0.5");
    cli.get(&format!("--as thrifty submit {} --policy dpo", cli.file("new", "text")));
    cli.get("--as thrifty request 0 --erase");
    assert_eq!(cli.get("member show thrifty")["held_for"]["requests"], 0);
}

#[test]
fn an_unregistered_owner_can_ask_for_erasure_and_for_nothing_else() {
    let (node, cli) = chain_with_keys(&["charlie"]);
    cli.submit_unique("--policy dpo");
    cli.get("--as alice ca unregister bob");
    let proposal = unique("proposal");
    cli.deny(&format!("--as bob request 0 {}", cli.file("proposal", &proposal)), &["NotOwner"]);
    assert_no_trace(&node, &cli, &proposal);
    cli.get("--as bob request 0 --erase");
    cli.get("--as charlie fulfil 0");
}
