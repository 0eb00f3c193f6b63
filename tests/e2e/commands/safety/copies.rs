//! Content has as many copies as it should: no fewer, and no hidden ones.

use super::*;

#[test]
fn content_stays_with_its_writer_until_two_listed_nodes_have_it() {
    let first = Node::dev();
    let (mut second, cli) = (Node::follower(&first, &[]), first.cli());
    cli.get_all(&[
        "--as alice ca node add --name first".into(),
        format!("--as alice ca node add {} --name second", second.peer_id()),
    ]);
    let (content, row) = (unique("submitted"), unique("imported"));
    cli.file("note", &content);
    cli.file("rows.jsonl", json!({"text": String::from_utf8_lossy(&row)}).to_string());
    let mut writers = ["submit note", "import rows.jsonl"]
        .map(|line| cli.spawn(&words(&format!("--as bob {line} --policy dpo"))));
    eventually("the first node has both", || first.store_status()["held"] == 2);
    let stored_at = first.finalized();
    eventually("more blocks are final", || first.finalized() > stored_at + 5);
    writers.iter_mut().for_each(Process::assert_running);
    assert_eq!(cli.get("outbox list")["entries"].as_array().unwrap().len(), 2);
    cli.submit_unique("--policy dpo --replicas 1");

    second.start();
    writers.iter_mut().for_each(Process::succeed);
    for content in [content, row] {
        assert_eq!(files_with(&second.store_path(), &content).len(), 1);
        assert_eq!(files_with(&cli.home(), &content), [] as [std::path::PathBuf; 0]);
    }
}

#[test]
fn an_export_that_is_killed_leaves_no_file() {
    let node = Node::dev();
    let cli = node.cli();
    cli.get(&format!("--as bob submit {} --policy dpo", cli.file("large", noise(2 << 20))));
    let (link, before) = (Link::to(node.rpc_port(), 100_000), files_under(cli.dir()));
    let mut export = cli.spawn(&["--url", &format!("ws://127.0.0.1:{}", link.port), "export", "ledger"]);
    eventually("it is under way", || link.carried() > 200_000);
    export.assert_running();
    export.kill();
    let is_new = |path: &std::path::PathBuf| !before.contains(path) && path.extension() != Some("log".as_ref());
    assert_eq!(files_under(cli.dir()).into_iter().find(is_new), None);
}
