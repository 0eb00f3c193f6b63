//! Receipts: who signs one, who does not, and what a changed one is worth.

mod gathering;
mod leaving;

use super::*;

/// A development node and its followers, all listed as `node-N`. Charlie and Dave have keys for `dpo`.
fn listed<const N: usize>(follow: impl Fn(&[Node]) -> Node) -> ([Node; N], Cli) {
    let first = Node::dev_with(&["--out-peers", "0"]);
    let cli = first.cli();
    at_once(&["charlie", "dave"], |who| cli.issue_key(who, "dpo"));
    let mut nodes = vec![first];
    while nodes.len() < N {
        let mut node = follow(&nodes);
        node.start();
        nodes.push(node);
    }
    let add = |(nth, node): (usize, &Node)| format!("--as alice ca node add {} --name node-{nth}", node.peer_id());
    cli.get_all(&Vec::from_iter(nodes.iter().enumerate().map(add)));
    (nodes.try_into().ok().unwrap(), cli)
}

fn of_the_first(earlier: &[Node]) -> Node {
    Node::follower(&earlier[0], &[])
}

/// The JSON and the notices of a command that exits with 1.
#[track_caller]
fn falls_short(cli: &Cli, line: &str) -> (Value, String) {
    let output = cli.run(&words(&format!("--json {line}")));
    let notices = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "`{line}` said: {notices}");
    (serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("`{line}` said: {notices}")), notices)
}

/// Asks for as long as a loaded machine may need.
const PATIENTLY: &str = "--out receipt --wait 2m";
