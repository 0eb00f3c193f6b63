//! `export` and `verify`.

use super::*;
use cdedit_client::{Source, verify_export};
use std::fs;

#[test]
fn an_export_verifies_with_no_node_and_no_change_to_it_does() {
    let (_node, cli) = chain_with_keys(&["ferdie"]);
    let (old, kept) = (cli.submit_unique("--policy dpo"), cli.submit_unique("--immutable"));
    cli.file("new", "text");
    cli.get("--as ferdie edit 0 new");
    cli.get(&format!("--as ferdie block edit {} --insert new", cli.sealed(1)));
    cli.get("--as bob request 0 new");
    cli.deny("export new", &["exists already"]);
    cli.get("export ledger");
    let export = fs::read(cli.dir().join("ledger")).unwrap();
    assert!(contains(&export, &kept) && !contains(&export, &old));

    let auditor = offline();
    let verdict = auditor.get(&format!("verify {}", auditor.file("ledger", &export)));
    assert_eq!((&verdict["ok"], &verdict["edits"], &verdict["contents"]), (&json!(true), &json!(2), &json!(4)));
    assert_eq!(verdict["history_hash"], cli.get("status")["history_hash"]);
    assert_eq!(cli.get("verify ledger --compare")["ok"], true);

    let flipped = |at: usize| [&export[..at], &[export[at] ^ 1], &export[at + 1..]].concat();
    let content_at = memchr::memmem::find(&export, &kept).unwrap();
    auditor.deny(&format!("verify {}", auditor.file("changed", flipped(content_at))), &["no live content"]);
    let output = auditor.run(&["--json", "verify", auditor.file("cut", &export[..export.len() - 1])]);
    let verdict: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &verdict["ok"]), (Some(1), &json!(false)));

    // No hash, key or signature is shorter than this step.
    let fails = |bytes: Vec<u8>| verify_export(Source::from(bytes)).unwrap().is_err();
    assert!(!fails(export.clone()));
    for at in (0..export.len()).step_by(31) {
        assert!(fails(flipped(at)) && fails(export[..at].to_vec()), "byte {at}");
    }
}

#[test]
fn a_pruned_node_exports_while_edits_go_on() {
    let node = Node::dev_with(&["--state-pruning", "32"]);
    let cli = node.cli();
    cli.get("--as alice ca issue-key dave --attributes dpo");
    import_rows(&cli, 12);
    cli.file("new", "text");
    let mut editing: Vec<_> =
        (0..12).map(|record| cli.spawn(&words(&format!("--as dave edit {record} new")))).collect();
    eventually("the edits have ended", || {
        cli.get("export ledger");
        assert_eq!(cli.get("verify ledger")["contents"], 12);
        editing.iter_mut().all(|edit| edit.exit_status().is_some())
    });
    let early = node.rpc("chain_getBlockHash", json!([1]));
    eventually("old state is pruned", || node.try_rpc("state_getRuntimeVersion", json!([early])).is_err());
    assert_eq!(cli.get("verify")["edits"], 12);
}

#[test]
fn export_and_find_miss_nothing_over_many_pages_that_each_take_several_replies() {
    let node = Node::dev();
    let cli = node.cli();
    let wide = Vec::from_iter((0..20).map(|nth| format!("ward-{nth}"))).join(" or ");
    for (rows, options) in [(0..600, format!("--policy '{wide}'")), (600..2200, "--immutable".into())] {
        let lines: String =
            rows.map(|row| format!("{{\"row\":{row},\"rest\":\"row {}\"}}\n", ".".repeat(700))).collect();
        cli.get(&format!("--as bob import {} {options}", cli.file("rows.jsonl", lines)));
    }
    let found = cli.get("find row");
    assert_eq!((&found["records"], &found["searched"]), (&json!(Vec::from_iter(0..2200)), &json!(2200)));
    cli.get("export ledger");
    let verdict = cli.get("verify ledger --compare");
    assert_eq!((&verdict["ok"], &verdict["contents"]), (&json!(true), &json!(2200)));
}

#[test]
fn lost_contents_are_all_named_and_the_rest_is_checked() {
    let node = Node::dev();
    let cli = node.cli();
    let contents = [0, 1, 2, 3].map(|_| cli.submit_unique("--policy dpo"));
    for lost in [1, 3] {
        fs::remove_file(node.file_of(&contents[lost])).unwrap();
    }
    for command in ["export new", "verify", "verify new"] {
        for (flag, code) in [("", 1), ("--allow-missing", 0)] {
            let output = cli.run(&words(&format!("--json {command} {flag}")));
            let report: Value = serde_json::from_slice(&output.stdout).unwrap();
            let found = [&report["missing_records"], &report["missing"], &report["contents"]];
            assert_eq!(
                (found, output.status.code()),
                ([&json!([1, 3]), &json!(2), &json!(2)], Some(code)),
                "{command}"
            );
        }
    }

    let export = fs::read(cli.dir().join("new")).unwrap();
    let at = memchr::memmem::find(&export, &contents[2]).unwrap();
    cli.file("changed", [&export[..at], b"?", &export[at + 1..]].concat());
    cli.deny("verify changed --allow-missing", &["no live content"]);
}
