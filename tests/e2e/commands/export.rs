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
