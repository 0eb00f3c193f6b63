//! The main job: submit, edit, and the old bytes are gone.

use crate::harness::*;
use rand::RngCore;
use serde_json::json;

fn random_bytes(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    rand::thread_rng().fill_bytes(&mut bytes);
    bytes
}

/// Every block's body and whole state, and what the content RPC says of `ids`.
fn all_rpc_answers(node: &Node, ids: &[String]) -> Vec<u8> {
    let hashes = (0..=node.finalized()).map(|height| node.rpc("chain_getBlockHash", json!([height])));
    let blocks = hashes.flat_map(|hash| {
        [node.rpc("chain_getBlock", json!([hash])), node.rpc("state_getPairs", json!(["0x", hash]))]
    });
    let contents = ids.iter().map(|id| node.rpc("cdedit_getContent", json!([id])));
    blocks.chain(contents).flat_map(|answer| answer.to_string().into_bytes()).collect()
}

#[test]
fn an_edit_erases_the_old_bytes_from_an_archive_node() {
    let mut node = Node::dev_with(&["--state-pruning", "archive", "--blocks-pruning", "archive"]);
    let cli = node.cli();
    cli.issue_key("charlie", "dpo,eu");
    let text = [&unique("device")[..], "\r\nZoë, Straße 1\n".as_bytes()].concat();
    // Each kind is the old content once, and the new content once.
    let edits = [
        (text, Vec::new()),
        ([&random_bytes(1000)[..], &[0, 0xff, 0]].concat(), random_bytes(4 << 20)),
        (random_bytes(4 << 20), unique("text")),
        (Vec::new(), random_bytes(1000)),
    ];

    let mut erased_ids = Vec::new();
    for (record, (old, new)) in ["0", "1", "2", "3"].into_iter().zip(&edits) {
        let submit = ["--as", "bob", "submit", cli.file("old", old), "--policy", "dpo and (eu or uk)"];
        let digest = cli.json(&submit)["digest"].clone();
        assert!(digest.is_string() && cli.cat(record) == *old);
        if !old.is_empty() {
            assert_eq!(files_with(&node.base_path(), old), [node.file_of(old)]);
            erased_ids.push(node.id_of(old));
            assert!(contains(node.rpc("cdedit_getContent", json!([node.id_of(old)])).to_string().as_bytes(), old));
        }

        cli.edit(record, new);
        let shown = cli.json(&["show", record]);
        assert_eq!((&shown["digest"], &shown["version"], &shown["status"]), (&digest, &json!(1), &json!("live")));
        cli.ok(&["history", record]);
    }

    for restarted in [false, true] {
        if restarted {
            node.restart();
        }
        node.wait_until_level_with(&node, 0);
        for (old, _) in edits.iter().filter(|(old, _)| !old.is_empty()) {
            node.assert_no_trace_of(old);
            assert_eq!(files_with(&cli.home(), old).len(), 0, "the client's outbox keeps it");
        }
        let answers = all_rpc_answers(&node, &erased_ids);
        for (record, (old, new)) in ["0", "1", "2", "3"].into_iter().zip(&edits) {
            assert!(old.is_empty() || !contains(&answers, old), "an RPC answer has record {record}'s old bytes");
            assert!(cli.cat(record) == *new);
        }
        let status = node.store_status();
        assert_eq!((&status["held"], &status["erased"]), (&json!(4), &json!(4)));
    }
}

#[test]
fn no_log_level_prints_content() {
    let flags = ["-l", "trace,rpc_metrics::extra=trace,jsonrpsee-http=trace"];
    let node = Node::dev_with(&flags);
    let mut peer = Node::follower(&node, &flags);
    peer.start();
    let (cli, old, new) = (node.cli(), unique("old"), unique("new"));
    cli.issue_key("charlie", "dpo");

    // Over WebSocket, over HTTP, in a refused call, and between peers.
    let record = cli.submit(&old);
    assert_eq!(cli.cat(&record), old);
    let stored = node.rpc("cdedit_getContent", json!([peer.id_of(&old)]));
    node.rpc("cdedit_putContent", json!([stored["author"], stored["salt"], stored["content"]]));
    node.try_rpc("cdedit_putContent", json!([stored["content"], stored["content"], stored["content"]]))
        .unwrap_err();
    cli.edit(&record, &new);

    for each in [&node, &peer] {
        each.wait_until_level_with(&node, 0);
        each.assert_no_trace_of(&old);
        assert_eq!(files_with(each.dir(), &new), [each.file_of(&new)]);
        assert!(each.log().contains("TRACE"));
    }
}

#[test]
fn equal_contents_are_erased_independently() {
    let node = Node::dev();
    let (cli, content) = (node.cli(), unique("twin"));
    cli.issue_key("charlie", "dpo");
    let (first, second) = (cli.submit(&content), cli.submit(&content));
    assert_eq!(files_with(&node.base_path(), &content).len(), 2);

    cli.ok(&["--as", "charlie", "erase", &first]);
    node.wait_until_level_with(&node, 0);
    assert!(cli.refused(&["cat", &first]).contains("erased"));
    assert_eq!((cli.cat(&second), files_with(&node.base_path(), &content).len()), (content.clone(), 1));

    cli.ok(&["--as", "charlie", "erase", &second]);
    node.wait_until_level_with(&node, 0);
    node.assert_no_trace_of(&content);
}
