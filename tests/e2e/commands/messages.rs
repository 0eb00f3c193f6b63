//! A mistake gets its cause and the next step, and text stays text.

use super::*;
use std::{fs, os::unix::fs::PermissionsExt};

#[test]
fn mistakes_without_a_node_name_the_next_step() {
    let cli = offline();
    cli.file("note", "text");
    cli.deny("sumbit note", &["unrecognized subcommand", "submit"]);
    cli.deny("--as bob submit note", &["--policy", "--immutable"]);
    cli.deny("--as bob submit note --policy 'dpo and (eu or'", &["at character", "add a name"]);
    cli.deny("--as bob submit note --immutable", &["cannot reach a node", &cli.url, "cdedit-node --dev", "--url"]);
    cli.deny("--url localhost:9944 list", &["not a node's URL", "ws://"]);
    cli.deny("--as bob erase 5..3", &["backwards"]);
    cli.deny("key import note", &["note", "not a CDEdit key file"]);
    cli.deny("verify note", &["not a CDEdit export"]);
    cli.deny("account import ada note", &["recovery phrase"]);
}

#[test]
fn policy_check_answers_by_its_exit_code() {
    let cli = offline();
    let code = |policy, attributes| cli.run(&["policy", "check", policy, "--attributes", attributes]).status.code();
    assert_eq!(code("dpo and (eu or uk)", "DPO, uk"), Some(0));
    assert_eq!(code("dpo and (eu or uk)", "dpo"), Some(1));
    assert_eq!(code("dpo", ""), Some(1));
    assert_eq!(code("dpo and", "dpo"), Some(2));
    assert_eq!(code("dpo", "\"dpo"), Some(2));
}

#[test]
fn mistakes_on_a_chain_name_the_next_step_and_cost_nothing() {
    let node = Node::dev();
    let cli = node.cli();
    cli.submit_unique("--policy dpo");
    cli.submit_unique("--immutable");
    cli.file("new", "text");
    cli.deny("submit new --immutable", &["needs an account", "--as"]);
    cli.deny("--as mallory submit new --immutable", &["`mallory`", "cdedit account list"]);
    cli.deny("--as bob submit absent --immutable", &["cannot read absent"]);
    cli.deny("--as dave submit new --immutable", &["NotOwner", "Ask the CA", "cdedit ca register"]);
    cli.deny("--as bob ca issue-key dave --attributes dpo", &["bob is not the CA", "alice"]);
    cli.deny("--as alice ca init", &["cdedit ca new-epoch"]);
    cli.deny("show 9", &["no record 9"]);
    cli.deny("--as dave edit 0 new", &["no attribute key", "cdedit ca issue-key", "cdedit key import"]);
    cli.get("--as alice ca issue-key dave --attributes legal");
    cli.deny("--as dave edit 0 new", &["(legal)", "(dpo)", "Ask the CA"]);
    cli.deny("--as dave edit 1 new", &["record 1 is immutable", "cdedit block edit"]);
    cli.get("account new pauper");
    cli.deny("submit new --immutable", &["cannot pay the fee", "cdedit account transfer"]);

    assert_eq!(cli.get("token list")["tokens"], json!([]));
    assert_eq!(files_under(&cli.home().join("outbox")), Vec::<std::path::PathBuf>::new());
}

#[test]
fn secrets_are_private_protected_and_never_overwritten() {
    let node = Node::dev();
    let (ca, member) = (node.cli(), node.cli());
    member.file("phrase", "open sesame\r\n");
    ca.file("phrase", "open sesame");
    let address = member.get("account new ada --protect --passphrase-file phrase")["address"].clone();
    let address = address.as_str().unwrap();
    member.deny("account new ada", &["exists already"]);
    ca.get(&format!("--as alice ca register {address} --owner --modifier 1T --fund 100"));

    let key = ca.dir().join("ada.key").display().to_string();
    let issue = format!(
        "--as alice ca issue-key {address} --attributes dpo --out {key} --protect --passphrase-file phrase"
    );
    ca.get(&issue);
    ca.deny(&issue, &["exists already"]);
    member.deny(&format!("--as bob key import {key} --passphrase-file phrase"), &["another account"]);
    for _ in 0..2 {
        member.get(&format!("key import {key} --passphrase-file phrase"));
    }
    assert_eq!(files_under(&member.home().join("keys")).len(), 2, "the earlier key is archived");

    member.file("wrong", "open barley");
    member.deny("submit phrase --policy dpo --passphrase-file wrong", &["passphrase does not open"]);
    member.get("submit wrong --policy dpo --passphrase-file phrase --keep evidence");
    member.get("erase 0 --passphrase-file phrase");
    let evidence: Value = serde_json::from_slice(&fs::read(member.dir().join("evidence")).unwrap()).unwrap();
    assert_eq!((&evidence["version"], &evidence["content"]), (&json!(1), &json!(to_hex("open barley"))));
    assert_eq!(evidence["id"], member.get("history 0")["versions"][0]["content_id"]);
    for path in files_under(&member.home()).into_iter().chain([key.into(), member.dir().join("evidence")]) {
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o600, "{}", path.display());
    }
}

#[test]
fn control_characters_never_come_out_raw() {
    const HOSTILE: &str = "a\u{1b}]0;title\u{7}\u{9b}2J\u{202e}b\r";
    let node = Node::dev();
    let cli = node.cli();
    cli.get(&format!("--as bob submit {} --policy dpo", cli.file("hostile", HOSTILE)));
    cli.get("--as bob request 0 hostile");
    cli.file("rows.csv", format!("name\n\"{HOSTILE}\"\n"));

    let quoted = format!("'{HOSTILE}'");
    for line in [
        "show 0".into(),
        "request show 0".into(),
        "import rows.csv --dry-run".into(),
        format!("member show {quoted}"),
        format!("--as bob submit {quoted} --immutable"),
        format!("policy check {quoted}"),
        quoted,
    ] {
        for line in [format!("--json {line}"), line] {
            let output = cli.run(&words(&line));
            let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
            assert!(printed.contains("2J"), "{line:?} does not show the text: {printed:?}");
            assert!(!printed.contains(['\u{1b}', '\u{7}', '\u{9b}', '\u{202e}', '\r']), "{line:?}: {printed:?}");
        }
    }
    assert_eq!(cli.get("cat 0")["text"], HOSTILE);
    assert_eq!(cli.ok(&["cat", "0"]).stdout, HOSTILE.as_bytes());
}
