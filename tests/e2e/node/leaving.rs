//! Commands that erase a whole store, and what becomes of a key that has signed a wipe.

use crate::harness::*;
use serde_json::json;
use std::fs;

fn wipe(node: &Node, flags: &[&str]) -> Result<String, String> {
    let key = node.dir().join("node-key");
    node.subcommand(dev_spec(), &[&["wipe", "--yes", "--node-key-file", key.to_str().unwrap()], flags].concat())
}

#[test]
fn a_wipe_spares_the_last_copy_and_its_key_never_holds_content_again() {
    let source = Node::dev();
    let [mut leaver, mut absent] = [(); 2].map(|()| Node::follower(&source, &[]));
    let cli = source.cli();
    for (name, node) in [("source", &source), ("leaver", &leaver), ("absent", &absent)] {
        cli.ok(&["--as", "alice", "ca", "node", "add", &node.peer_id(), "--name", name]);
    }
    leaver.start();
    cli.issue_key("charlie", "dpo");
    let [rare, dead, later] = ["rare", "dead", "later"].map(unique);
    let [_, dead_record] = [&rare, &dead].map(|content| cli.submit(content));
    leaver.wait_until_level_with(&source, 0);
    let (own_file, peers_file) = (leaver.file_of(&rare), source.file_of(&rare));
    leaver.stop();
    cli.ok(&["--as", "charlie", "erase", &dead_record]);

    // The peer has not noticed that its copy is damaged.
    let sound = fs::read(&peers_file).unwrap();
    fs::write(&peers_file, "damaged").unwrap();
    let refusal = wipe(&leaver, &[]).unwrap_err();
    assert!(
        refusal.contains("the last copy of 1 of its 2 contents") && refusal.contains("--last-copy"),
        "{refusal}"
    );
    assert!(own_file.exists() && leaver.dir().join("node-key").exists());

    fs::write(&peers_file, &sound).unwrap();
    let statement = wipe(&leaver, &[]).unwrap();
    leaver.assert_no_trace_of(&rare);

    // The CA has recorded nothing. A copy of the key meets a node that was down during the wipe.
    absent.start();
    absent.wait_until_level_with(&source, 0);
    eventually("the wipe has been passed on", || absent.log().contains("was wiped"));
    let mut twin = leaver.twin();
    twin.args = Node::follower(&absent, &[]).args.clone();
    cli.submit(&later);
    twin.run_to_end();
    assert!(twin.log().contains("was wiped, so it keeps no content"), "{}", twin.log());
    assert_eq!(files_under(&twin.store_path()).len(), 1);
    assert_eq!(source.rpc("cdedit_countReplicas", json!([[source.id_of(&later)]])), json!([2]));

    // What comes back goes with the next wipe, which signs anew if it has a key.
    fs::write(&own_file, &sound).unwrap();
    assert_eq!(wipe(&leaver, &[]).unwrap(), statement);
    assert!(!own_file.exists());
    fs::write(&own_file, &sound).unwrap();
    leaver.key_file();
    assert_ne!(wipe(&leaver, &[]).unwrap(), statement);
    leaver.assert_no_trace_of(&rare);
    assert!(leaver.subcommand(dev_spec(), &["backup", "backup"]).unwrap_err().contains("this node was wiped"));
}

#[test]
fn a_node_with_no_peer_erases_its_content_only_as_the_last_copy() {
    let (mut node, content) = (Node::dev(), unique("content"));
    node.cli().submit(&content);
    node.stop();
    let (live, key, file) = (node.live_spec(), node.key_file(), node.file_of(&content));
    let purge = |flags: &[&str]| node.subcommand(&live, &[&["purge-chain", "--content", "-y"], flags].concat());
    assert!(purge(&[]).unwrap_err().contains("--node-key-file, or pass --last-copy"));
    let refusals = [wipe(&node, &[]), purge(&["--node-key-file", key.to_str().unwrap()])].map(Result::unwrap_err);
    assert!(refusals.iter().all(|it| it.contains("the last copy of 1 of its 1 contents")), "{refusals:?}");

    let stored = fs::read(&file).unwrap();
    purge(&["--last-copy"]).unwrap();
    node.assert_no_trace_of(&content);
    fs::write(file, stored).unwrap();
    wipe(&node, &["--last-copy"]).unwrap();
    node.assert_no_trace_of(&content);
}
