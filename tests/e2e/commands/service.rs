//! The token service as its own process.

use super::*;

#[test]
fn the_service_follows_its_rules_through_restarts_and_a_new_key() {
    let (_node, cli) = chain_with_keys(&["charlie", "dave", "eve"]);
    import_rows(&cli, 8);
    let operator = Cli::new(&cli.url);
    let address = operator.get("account new service")["address"].as_str().unwrap().to_owned();
    let use_new_key = || {
        let key = operator.get("pts init")["key"].as_str().unwrap().to_owned();
        cli.get(&format!("--as alice ca set-service {address} {key} --fund 100"));
    };
    use_new_key();
    operator.file("rules.toml", "max_edit = 2");
    operator.deny("pts serve --rules rules.toml", &["rules.toml", "line 1", "max_edit"]);
    operator.file("rules.toml", "max_edits = 2\nblocked = ['eve']\n[rate]\n1T = { tokens = 1, per = '1h' }");

    // A request made while no service runs is answered when one starts.
    assert_eq!(cli.get("--as charlie token request --records 0 --no-wait")["status"], "waiting");
    let service = operator.spawn(&words("pts serve --rules rules.toml"));
    eventually("the request is answered", || cli.get("token show 0")["status"] == "live");
    drop(service);
    let _service = operator.spawn(&words("pts serve --rules rules.toml"));
    let refusals = [("charlie", "1", "rate-limited"), ("dave", "1..3", "too-many-edits"), ("eve", "1", "blocked")];
    at_once(&refusals, |(who, records, reason)| {
        cli.deny(&format!("--as {who} token request --records {records}"), &[reason])
    });

    use_new_key();
    assert_eq!(cli.get("--as dave erase 1..5")["tokens"].as_array().unwrap().len(), 3);
    cli.get("--as charlie erase 0 --token 0");

    operator.file("rules.toml", "lifetime = '8s'");
    let token = cli.get("--as eve token request --records 6")["token"].clone();
    eventually("the token expires", || cli.get(&format!("token show {token}"))["status"] == "expired");
    cli.deny(&format!("--as eve erase 6 --token {token}"), &["TokenExpired"]);
    assert_eq!(cli.get("verify")["ok"], true);
}

#[test]
fn a_request_whose_policies_overflow_a_reply_holds_up_no_other() {
    let node = Node::dev_with(&["--rpc-max-response-size", "1"]);
    let cli = node.cli();
    cli.get_all(&["charlie", "dave"].map(|who| format!("--as alice ca issue-key {who} --attributes dpo")));
    let policy: String = (0..255).map(|n| format!("{n:x>128} or ")).collect();
    // So few at a time that their block still fits a reply.
    cli.file("large.jsonl", "{}\n".repeat(6));
    for _ in 0..3 {
        cli.get(&format!("--as bob import large.jsonl --policy '{policy}dpo' --again"));
    }
    cli.submit_unique("--policy dpo");

    cli.get("--as dave token request --records 0..17 --no-wait");
    cli.get("--as charlie erase 18");
    assert_eq!(cli.get("token show 0")["status"], "live");
}
