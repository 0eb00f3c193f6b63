//! Nodes that were down, are new, or have lost or restored their files.

use crate::harness::*;
use serde_json::json;
use std::{fs, path::Path, process::Command};

/// The store logs this for every file that it wipes.
const WIPED: &str = "Wiped 0x";

fn follower(source: &Node, args: &[&str]) -> Node {
    let mut node = Node::follower(source, &[&["-l", "content=debug"], args].concat());
    node.start();
    node
}

fn copy(from: &Path, to: &Path) {
    assert!(Command::new("cp").arg("-a").args([from, to]).status().unwrap().success());
}

#[test]
fn a_node_that_was_down_keeps_only_the_newest_content() {
    let source = Node::dev();
    let mut node = follower(&source, &[]);
    let cli = source.cli();
    cli.issue_key("charlie", "dpo");
    let [held, first, second, newest] = ["held", "first", "second", "newest"].map(unique);
    let held_record = cli.submit(&held);
    node.file_of(&held);

    node.kill();
    let record = cli.submit(&first);
    cli.edit(&record, &second);
    cli.edit(&record, &newest);
    cli.ok(&["--as", "charlie", "erase", &held_record]);

    node.start();
    node.wait_until_level_with(&source, 0);
    assert_eq!(node.cli().cat(&record), newest);
    for old in [held, first, second] {
        node.assert_no_trace_of(&old);
    }
    assert_eq!(node.log().matches(WIPED).count(), 1);
    let status = node.cli().json(&["status"]);
    assert_eq!([&status["held"], &status["missing"], &status["erased"]], [1, 0, 3]);
    eventually("the metrics show the erasures", || node.metric("cdedit_content_erased") == 3.0);
}

#[test]
fn new_restored_and_resyncing_nodes_reach_the_same_content() {
    let source = Node::dev();
    let mut restored = follower(&source, &[]);
    let cli = source.cli();
    cli.issue_key("charlie", "dpo");
    cli.issue_key("eve", "supervisor");
    let [kept, edited, erased, removed, correction, inserted] =
        ["kept", "edited", "erased", "removed", "correction", "inserted"].map(unique);
    let [_, edited_record, erased_record] = [&kept, &edited, &erased].map(|content| cli.submit(content));
    let removed_record =
        cli.json(&["--as", "bob", "submit", cli.file("r", &removed), "--immutable"])["record"].to_string();

    restored.wait_until_level_with(&source, 0);
    let edited_id = restored.id_of(&edited);
    restored.stop();
    let backup = Scratch::new("backup");
    copy(&restored.base_path(), backup.path());
    restored.start();

    cli.edit(&edited_record, &correction);
    cli.ok(&["--as", "charlie", "erase", &erased_record]);
    let block = eventually_some("the record is sealed", || cli.json(&["show", &removed_record])["block"].as_u64());
    let insert = cli.file("i", &inserted);
    cli.ok(&["--as", "eve", "block", "edit", &block.to_string(), "--remove", &removed_record, "--insert", insert]);

    let assert_level = |node: &Node| {
        node.wait_until_level_with(&source, 0);
        for live in [&kept, &correction, &inserted] {
            node.file_of(live);
        }
        for dead in [&edited, &erased, &removed] {
            node.assert_no_trace_of(dead);
        }
        assert_eq!(node.store_status()["held"], 3);
        assert_eq!(node.cli().json(&["verify"])["ok"], true);
    };
    assert_level(&restored);
    restored.kill();

    let from_genesis = follower(&source, &[]);
    assert_level(&from_genesis);
    assert!(!from_genesis.log().contains(WIPED), "it stored erased content for a while");

    drop(from_genesis);

    // One peer is enough for a warp sync: a reserved one beside another that is down, or a boot node.
    let (up, down) = (source.address(), Node::new(&[]).address());
    for peers in [&["--reserved-only", "--reserved-nodes", &up, &down][..], &["--bootnodes", &up]] {
        let mut warped =
            Node::new(&[&["--chain", dev_spec(), "-l", "content=debug", "--sync", "warp"], peers].concat());
        warped.start();
        assert_level(&warped);
        assert!(warped.log().contains("Warp sync is complete") && !warped.log().contains(WIPED));
    }

    // The backup has erased content. With no peer to say so, the node must not serve it.
    fs::remove_dir_all(restored.base_path()).unwrap();
    copy(&backup.path().join("base"), restored.dir());
    let connected =
        std::mem::replace(&mut restored.args, ["--chain", dev_spec(), "--reserved-only"].map(Into::into).into());
    restored.start();
    restored.file_of(&edited);
    assert_eq!(restored.rpc("cdedit_getContent", json!([edited_id])), json!({"status": "syncing"}));
    restored.args = connected;
    restored.restart();
    eventually("the node knows of the erasure", || {
        let status = restored.rpc("cdedit_getContent", json!([edited_id]))["status"].take();
        assert_ne!(status, "present");
        status == "erased"
    });
    assert_level(&restored);

    // With its database lost, it resyncs around the only copy of a content.
    restored.kill();
    fs::remove_dir_all(restored.chain_path().join("paritydb")).unwrap();
    fs::remove_file(source.file_of(&kept)).unwrap();
    restored.start();
    assert_level(&restored);
}
