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

/// Asks for as long as a loaded machine may need.
const PATIENTLY: &str = "--out receipt --wait 2m";
