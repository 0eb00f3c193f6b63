use super::*;
use cdedit_primitives::ledger::{Target, Targets, TokenStatus};

fn eraser(cli: &Cli, who: &str, flags: &str) -> Process {
    cli.spawn(&words(&format!("--as {who} eraser serve {flags}")))
}

fn await_deposits(cli: &Cli, who: &str) {
    eventually("its deposits are back", || cli.get(&format!("member show {who}"))["held"] == 0);
}

#[test]
fn with_only_the_eraser_running_what_is_requested_or_due_goes_and_the_rest_stays() {
    let (mut node, cli) = desk(&["dave", "eve"]);
    let lapsed = "--policy dpo --retain-until 2020-01-01 --due-now";
    let secret = unique("kept while the node runs");
    let [requested, immutable, held, extended, unfit, kept, asleep] = submit_all(
        &cli,
        [
            (b"requested", DPO),
            (b"immutable", "--immutable --retain 1s"),
            (b"held", lapsed),
            (b"extended", lapsed),
            (b"unfit", "--policy legal --retain 1s"),
            (b"kept", DPO),
            (&secret, DPO),
        ],
    );
    cli.get("--as alice ca set-periods --request 1s");
    cli.get_all(&[
        format!("--as dave token request --records {requested}"),
        format!("--as bob request {requested} --erase"),
        format!("--as bob request {unfit} --erase"),
        format!("--as bob retain {extended} --for 1y"),
        format!("--as alice ca hold {held}"),
    ]);
    cli.deny(&format!("--as eve eraser serve --prometheus-port {}", node.rpc_port()), &["Choose another port"]);
    let port = free_port();
    let mut serving = eraser(&cli, "eve", &format!("--prometheus-port {port}"));
    let names = ["due", "requested", "overdue", "on_hold", "stuck", "erased_total"];
    let metrics = || names.map(|name| metric_at(port, &format!("cdedit_eraser_{name}")));
    eventually("all that it can erase is gone", || metrics() == [1.0, 1.0, 1.0, 1.0, 1.0, 2.0].map(Some));
    assert_eq!([requested, immutable].map(|id| status(&cli, id)), ["erased", "removed"]);
    assert_eq!(serving.log().matches(&format!("does not fit record {unfit}")).count(), 1);

    let until = cli.get(&format!("--as bob retain {asleep} --for 10s"))["retain_until"].as_u64();
    node.stop();
    eventually("its time has come", || Some(cdedit_client::dates::Date::now().moment()) > until);
    node.start();
    eventually("it is erased", || status(&cli, asleep) == "erased");
    cli.get(&format!("--as bob receipt {asleep},{immutable} --out receipt.json --wait 2m"));
    cli.get("receipt verify receipt.json --compare --html page.html");
    assert_eq!(std::fs::read_to_string(cli.dir().join("page.html")).unwrap().matches("kept until").count(), 2);
    node.assert_no_trace_of(&secret);
    assert_eq!(listed(&cli, "--status live"), sorted(&[held, extended, unfit, kept]));

    cli.get_all(&[
        format!("--as alice ca release {held}"),
        "--as alice ca issue-key eve --attributes dpo,legal".into(),
    ]);
    eventually("those go too", || listed(&cli, "--status live") == sorted(&[extended, kept]));
    await_deposits(&cli, "eve");
    serving.assert_running();
    cli.get("verify");
}

#[test]
fn erasers_that_are_killed_and_that_overlap_finish_the_work_and_keep_no_deposit() {
    let (node, cli) = chain_with_keys(&["dave", "ferdie"]);
    import_rows(&cli, 150);
    // What an eraser leaves that is killed between its token and its edit.
    let abandoned = Targets::Records(vec![3, 149].try_into().unwrap());
    send(&node, "dave", Call::cdedit("request_erasure_token", abandoned)).unwrap();
    cli.get("--as bob retain 0..99 --until 2020-01-01 --due-now");
    let first = eraser(&cli, "dave", "");
    eventually("it has asked for a token", || cli.get("token list")["tokens"][1].is_object());
    drop(first);

    let mut erasers = ["dave", "dave", "ferdie"].map(|who| eraser(&cli, who, ""));
    cli.get("--as bob retain 100..148 --for 1s");
    eventually("all that is due is erased", || listed(&cli, "--status live") == json!([149]));
    ["dave", "ferdie"].iter().for_each(|who| await_deposits(&cli, who));
    for eraser in &mut erasers {
        eraser.assert_running();
        assert!(!eraser.log().contains("warning"), "{}", eraser.log());
    }
    assert_eq!(cli.get("verify")["edits"], 149);
}

#[tokio::test(flavor = "multi_thread")]
async fn an_owner_who_keeps_changing_their_mind_holds_up_nobody_else() {
    let (node, cli) = chain_with_keys(&["dave"]);
    cli.get("--as alice ca register eve --owner");
    cli.get(&format!(
        "--as eve submit {} --policy dpo --retain-until 2020-01-01 --due-now",
        cli.file("fickle", "fickle")
    ));
    submit_all(&cli, [(b"due", "--policy dpo --retain-until 2020-01-01 --due-now")]);
    let (chain, eve) = (Chain::connect(&node.url()).await.unwrap(), dev::account("eve").unwrap());
    let _serving = eraser(&cli, "dave", "");

    // Record 0 is due except while a token for it is open.
    let (mut is_due, mut changes, start) = (true, 0, std::time::Instant::now());
    while chain.finalized().await.unwrap().record(1).await.unwrap().version == 0 {
        let tokens = chain.best().await.unwrap().tokens(0, 512).await.unwrap();
        let is_open = |status| matches!(status, TokenStatus::Waiting | TokenStatus::Live);
        if is_due == tokens.iter().any(|(_, it)| is_open(it.status) && it.terms.targets.contains(Target::Record(0)))
        {
            (is_due, changes) = (!is_due, changes + 1);
            chain.send(&eve, Call::cdedit("retain", (vec![0u64], is_due.then_some(0u64)))).await.unwrap();
        }
        assert!(start.elapsed() < DEADLINE, "the other owner's record is still there");
        tokio::time::sleep(std::time::Duration::from_millis(20)).await;
    }
    assert!(changes > 0);
}
