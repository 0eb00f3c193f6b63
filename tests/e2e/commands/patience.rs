//! Bulk commands on a node that has little room in its pool, or prunes its state while they sleep.

use super::*;

fn chain_with(flags: &[&str]) -> (Node, Cli) {
    let node = Node::dev_with(flags);
    let cli = node.cli();
    cli.issue_key("ferdie", "dpo");
    (node, cli)
}

/// Runs a command, and stops it for longer than the node keeps its state once it has sent a call.
#[track_caller]
fn with_a_sleep(node: &Node, cli: &Cli, who: &str, line: &str) {
    let account = dev::account(who).unwrap().id();
    let nonce = || node.rpc("system_accountNextIndex", json!([account]));
    let (before, mut command) = (nonce(), cli.spawn(&words(&format!("--as {who} {line}"))));
    eventually("the command has sent a call", || nonce() != before);
    command.signal("STOP");
    command.assert_running();
    let fell_asleep = node.finalized();
    eventually("its blocks are pruned", || node.finalized() > fell_asleep + 14);
    command.signal("CONT");
    command.succeed();
}

#[test]
fn bulk_commands_wait_for_room_in_a_small_pool() {
    let (_node, cli) = chain_with(&["--pool-limit", "3"]);
    import_rows(&cli, 400);
    cli.get_all(&["--as bob retain 0..399 --for 1y", "--as alice ca hold 0..399"]);
    cli.get("--as alice ca release 0..399");
    assert_eq!(cli.get("--as ferdie erase 0..199")["edits"].as_array().unwrap().len(), 200);
    assert_eq!(cli.get("--as ferdie forget row --yes")["erased"].as_array().unwrap().len(), 200);
    let status = cli.get("status");
    assert_eq!([&status["records"], &status["erased"], &status["held"]], [400, 400, 0]);
}

#[test]
fn an_import_and_an_erasure_go_on_after_a_sleep_in_which_their_blocks_were_pruned() {
    const ROWS: u64 = 600;
    let (node, cli) = chain_with(&["--state-pruning", "8"]);
    cli.file("rows.jsonl", String::from_iter((0..ROWS).map(|row| format!("{{\"row\":{row}}}\n"))));
    with_a_sleep(&node, &cli, "bob", "import rows.jsonl --policy dpo");
    let status = cli.get("status");
    assert_eq!([&status["records"], &status["held"], &status["missing"]], [ROWS, ROWS, 0]);
    assert_eq!(cli.get("outbox list")["entries"], json!([]));

    with_a_sleep(&node, &cli, "ferdie", "erase 0..299");
    assert_eq!(cli.get("status")["erased"], 300);

    let line = format!("submit {} --policy dpo", cli.file("content", "once"));
    with_a_sleep(&node, &cli, "bob", &line);
    assert_eq!(
        (cli.get("status")["records"].as_u64(), cli.cat(&ROWS.to_string())),
        (Some(ROWS + 1), b"once".into())
    );
}
