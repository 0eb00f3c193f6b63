//! Databases that are lost or restored, and the backup of content.

use crate::harness::*;
use serde_json::json;
use std::{fs, process::Command, time::Duration};

const TURNED_BACK: &str = "The chain was turned back";

/// Gives a validator several of its slots.
#[track_caller]
fn assert_idle(node: &Node) {
    let before = (node.best(), node.finalized());
    std::thread::sleep(Duration::from_secs(5));
    assert_eq!((node.best(), node.finalized()), before);
    assert_eq!(node.store_status()["syncing"], true);
}

#[test]
fn a_sole_founder_that_has_lost_its_database_or_its_disk_waits_for_its_peer() {
    let [mut founder, mut peer] = [&["--alice"][..], &[]].map(Node::new);
    let spec = founder.live_spec();
    founder.args.extend(["--chain", &spec, "--reserved-nodes", &peer.address()].map(String::from));
    peer.args.extend(["--chain", &spec, "--reserved-nodes", &founder.address()].map(String::from));
    peer.start();
    founder.start();
    eventually("the peer is well into the chain", || peer.finalized() > 7);
    let first_block = peer.rpc("chain_getBlockHash", json!([1]));

    for (lost, is_noticed) in [(founder.chain_path().join("paritydb"), true), (founder.base_path(), false)] {
        let height = founder.finalized();
        eventually("the peer has all that is final", || peer.finalized() >= height);
        founder.kill();
        peer.stop();
        fs::remove_dir_all(lost).unwrap();
        fs::remove_file(founder.log_path()).unwrap();
        founder.start();
        assert_idle(&founder);
        assert_eq!((founder.best(), founder.log().contains(TURNED_BACK)), (0, is_noticed));

        peer.start();
        let height = peer.best();
        eventually("the same chain goes on", || peer.finalized() > height + 1);
        assert_eq!(founder.rpc("chain_getBlockHash", json!([1])), first_block);
    }
}

#[test]
fn a_backup_forgets_and_a_restored_chain_waits_until_its_rollback_is_accepted() {
    let mut node = Node::dev();
    let cli = node.cli();
    cli.issue_key("charlie", "dpo");
    let [kept, erased] = ["kept", "erased"].map(unique);
    let [kept_record, erased_record] = [&kept, &erased].map(|content| cli.submit(content));
    let back_up = |node: &Node, to: &str| node.subcommand(dev_spec(), &["backup", to]);
    assert!(back_up(&node, "backup").unwrap().contains("holds 2 contents: 2 copied, 0 erased"));
    assert!(back_up(&node, "base/chains/dev/content/copy").unwrap_err().contains("within the node's own folder"));
    assert!(back_up(&Node::new(&[]), "backup").unwrap_err().contains("is no node's store"));

    node.stop();
    let (chain, snapshot) = (node.chain_path(), Scratch::new("snapshot"));
    let copy = |from: &std::path::Path, to: &std::path::Path| {
        for name in ["paritydb", "content"] {
            let _ = fs::remove_dir_all(to.join(name));
            assert!(Command::new("cp").arg("-a").args([&from.join(name), to]).status().unwrap().success());
        }
    };
    copy(&chain, snapshot.path());
    node.start();
    cli.ok(&["--as", "charlie", "erase", &erased_record]);
    fs::remove_file(node.file_of(&kept)).unwrap();
    assert!(back_up(&node, "backup").unwrap().contains("holds 1 contents: 0 copied, 1 erased"));
    node.assert_no_trace_of(&erased);
    assert_eq!(files_with(&node.dir().join("backup"), &kept).len(), 1);

    let restore = |node: &mut Node| {
        node.stop();
        copy(snapshot.path(), &chain);
        node.start();
    };
    restore(&mut node);
    assert_idle(&node);
    assert!(node.log().contains(TURNED_BACK) && node.log().contains("start with --accept-rollback"));

    node.args.push("--accept-rollback".into());
    node.restart();
    let height = node.best();
    eventually("the chain goes on", || node.finalized() > height + 1);
    assert_eq!(node.cli().cat(&kept_record), kept);
    node.assert_no_trace_of(&erased);

    // The flag has stayed in the unit file.
    restore(&mut node);
    assert_idle(&node);
    assert!(node.log().contains("start once without --accept-rollback"));

    // With no watermark, the store's own files show that the chain was longer.
    node.args.pop();
    node.stop();
    node.subcommand(dev_spec(), &["purge-chain", "-y"]).unwrap();
    fs::remove_file(chain.join("finalized")).unwrap();
    node.start();
    assert_idle(&node);

    node.stop();
    node.subcommand(dev_spec(), &["purge-chain", "--content", "-y"]).unwrap();
    node.start();
    node.wait_until_ready();
}
