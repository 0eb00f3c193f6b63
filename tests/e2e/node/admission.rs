//! A network that is set up with no safety option, and who gets into it.

use super::peers::ask_over;
use crate::harness::{consortium::*, *};
use serde_json::json;

/// The SDK's request for the header and body of block 1, in protobuf.
const BLOCK_REQUEST: [u8; 13] = [0x08, 0x80, 0x80, 0x80, 0x18, 0x1a, 4, 1, 0, 0, 0, 0x30, 1];

#[test]
fn the_list_alone_decides_who_syncs_and_only_members_read() {
    // The first validator names a node that never runs, and the others name only the first.
    let nobody = Node::new(&[]).address();
    let net = Consortium::unlisted(|nth, network| vec![if nth == 0 { nobody.clone() } else { network[0].clone() }]);
    let (hub, owner) = (&net.validators[0], &net.owner.cli);
    let [first, second] = ["first", "second"].map(unique);
    owner.ok(&["--as", "owner", "submit", owner.file("first", &first), "--policy", "dpo"]);
    let id = hub.node.id_of(&first);
    for (method, params) in
        [("getContent", json!([id])), ("getContents", json!([[id]])), ("getPiece", json!([id, 0]))]
    {
        assert_eq!(hub.node.try_rpc(&format!("cdedit_{method}"), params).unwrap_err()["code"], 7006, "{method}");
    }
    assert_eq!(net.read_at(&hub.node, "0"), first);

    // With an empty list any peer gets blocks, and none gets content.
    let mut stranger = Validator::new();
    stranger.start(&net.ca, &net.addresses());
    stranger.node.wait_until_level_with(&hub.node, 1);
    let wait_for_blocks = |count| {
        let height = hub.node.finalized();
        eventually("more blocks are final", || hub.node.finalized() >= height + count);
    };
    wait_for_blocks(3);
    assert_eq!([&stranger, &net.validators[1]].map(|it| it.node.store_status()["held"].take()), [0, 0]);
    assert_eq!(hub.node.rpc("cdedit_countReplicas", json!([[id]])), json!([1]));
    let ask_for_a_block = || ask_over(&hub.node, &hub.address, "sync/2", BLOCK_REQUEST.into());
    assert!(ask_for_a_block().is_some_and(|block| block.len() > 100));

    // The first entry shuts the stranger out, and keeps the validators, which the first node does not name.
    net.list(hub, "hub");
    eventually("the stranger has no peer", || stranger.node.store_status()["peers"] == 0);
    let mut newcomer = Validator::new();
    newcomer.start(&net.ca, &net.addresses());
    let shut_out_at = stranger.node.best();
    wait_for_blocks(8);
    assert_eq!(hub.node.store_status()["peers"], 3);
    assert_eq!((stranger.node.best(), newcomer.node.best(), ask_for_a_block()), (shut_out_at, 0, None));

    // An entry lets a node in from genesis, with no restart of any.
    net.list(&newcomer, "newcomer");
    newcomer.node.wait_until_level_with(&hub.node, 0);
    assert_eq!(net.read_at(&newcomer.node, "0"), first);

    // Once it has left it gets nothing new, and goes on erasing.
    net.ca.cli.ok(&["--as", "ca", "ca", "node", "remove", &newcomer.peer]);
    net.list(&net.validators[1], "second");
    net.validators[1].node.wait_until_level_with(&hub.node, 0);
    net.edit(&second);
    newcomer.node.wait_until_level_with(&hub.node, 1);
    for content in [&first, &second] {
        newcomer.node.assert_no_trace_of(content);
    }
    assert_eq!(stranger.node.best(), shut_out_at);
}
