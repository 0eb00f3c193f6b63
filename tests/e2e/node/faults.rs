//! Lost and damaged files, races with an erasure, and forks.

use crate::harness::*;
use serde_json::json;
use std::fs;

#[test]
fn lost_and_damaged_files_hold_up_nothing() {
    let source = Node::dev();
    let cli = source.cli();
    let [lost, other] = ["lost", "other"].map(unique);
    let [lost_record, other_record] = [&lost, &other].map(|content| cli.submit(content));
    let copy = source.rpc("cdedit_getContent", json!([source.id_of(&lost)]));
    fs::remove_file(source.file_of(&lost)).unwrap();

    let mut node = Node::follower(&source, &["--network-backend", "libp2p"]);
    node.start();
    node.wait_until_level_with(&source, 1);
    assert_eq!(node.cli().cat(&other_record), other);
    let refusal = node.cli().refused(&["cat", &lost_record]);
    assert!(refusal.contains("missing"), "{refusal}");
    eventually("the metrics show it missing", || node.metric("cdedit_content_missing") == 1.0);

    // A late upload to either node reaches the other.
    node.rpc("cdedit_putContent", json!([copy["author"], copy["salt"], copy["content"]]));
    eventually("the source has it again", || cli.run(&["cat", &lost_record]).stdout == lost);

    let (file, id) = (node.file_of(&other), node.id_of(&other));
    fs::write(&file, [fs::read(&file).unwrap(), b"damage".to_vec()].concat()).unwrap();
    eventually("the damaged file is fetched again", || {
        let found = node.rpc("cdedit_getContent", json!([id]));
        assert!(found["content"].is_null() || found["content"] == to_hex(&other));
        found["status"] == "present"
    });
    eventually("the log names the damage", || node.log().contains("is damaged"));
    assert!(fs::read(&file).unwrap().ends_with(&other));
}

#[test]
fn content_erased_amid_uploads_and_fetches_does_not_come_back() {
    let source = Node::dev();
    let mut peer = Node::follower(&source, &[]);
    peer.start();
    let cli = source.cli();
    cli.issue_key("charlie", "dpo");
    let content = unique("contested").repeat(2000);
    let record = cli.submit(&content);
    let (id, files) = (source.id_of(&content), [source.file_of(&content), peer.file_of(&content)]);
    let copy = source.rpc("cdedit_getContent", json!([id]));
    let upload = json!([copy["author"], copy["salt"], copy["content"]]);

    // Both nodes keep losing the file, so one keeps writing uploads and the other keeps fetching.
    let _erasing = cli.spawn(&["--as", "charlie", "erase", &record]);
    eventually("both nodes refuse it as erased", || {
        let _ = fs::remove_file(&files[0]);
        let refused = source.try_rpc("cdedit_putContent", upload.clone()).is_err_and(|error| error["code"] == 7002);
        let status = peer.rpc("cdedit_getContent", json!([id]))["status"].take();
        if status == "present" {
            let _ = fs::remove_file(&files[1]);
        }
        refused && status == "erased"
    });

    let height = source.finalized();
    eventually("late replies have had time to arrive", || source.finalized() > height + 2);
    for node in [&source, &peer] {
        assert_eq!(node.try_rpc("cdedit_putContent", upload.clone()).unwrap_err()["code"], 7002);
        assert_eq!(files_under(&node.store_path()), [node.store_path().join("FORMAT")]);
    }
}

#[test]
fn an_edit_on_an_abandoned_fork_erases_nothing() {
    let mut node = Node::dev();
    let cli = node.cli();
    let (old, new) = (unique("old"), unique("new"));
    cli.issue_key("charlie", "dpo");
    let record = cli.submit(&old);
    let token = cli.json(&["--as", "charlie", "token", "request", "--records", &record])["token"].to_string();

    // With finality off, the edit gets into a block and its content onto the disk, and no further.
    node.stop();
    node.args.push("--no-grandpa".into());
    node.start();
    let editing = cli.spawn(&["--as", "charlie", "edit", &record, cli.file("new", &new), "--token", &token]);
    let new_id = node.id_of(&new);
    drop(editing);
    node.stop();
    let mut revert = binary("cdedit-node");
    revert.args(["revert", "--chain", dev_spec(), "--base-path"]).arg(node.base_path());
    assert!(run_to_end(share_wasm_cache(&mut revert)).status.success());

    node.args.pop();
    node.start();
    let height = node.finalized();
    eventually("another fork is final", || node.store_status()["reconciled"].as_u64() > Some(height + 2));
    // A fresh home, since the editor's outbox would send the edit again.
    assert_eq!(node.cli().cat(&record), old);
    assert_eq!(node.rpc("cdedit_getContent", json!([new_id])), json!({"status": "unknown"}));
}
