//! Which peers get content, and how it travels.

use crate::harness::*;
use cdedit_primitives::ledger::ContentId;
use codec::Encode;
use futures::StreamExt;
use litep2p::{
    Litep2p, Litep2pEvent,
    config::ConfigBuilder,
    protocol::request_response::{self, DialOptions, RejectReason, RequestResponseError, RequestResponseEvent},
    transport::tcp,
};
use serde_json::json;

fn list(ca: &Cli, node: &Node, name: &str) {
    ca.ok(&["--as", "alice", "ca", "node", "add", &node.peer_id(), "--name", name]);
}

/// Sends one request as a peer that connects and never syncs. `None` if the node closes it unanswered.
pub fn ask_as_a_stranger(node: &Node, protocol: &str, request: Vec<u8>) -> Option<Vec<u8>> {
    ask_over(node, &node.address(), &format!("cdedit/{protocol}"), request)
}

/// The same over any protocol, to a node at this address.
pub fn ask_over(node: &Node, address: &str, protocol: &str, request: Vec<u8>) -> Option<Vec<u8>> {
    let genesis = node.rpc("chain_getBlockHash", json!([0]));
    let protocol = format!("/{}/{protocol}", &genesis.as_str().unwrap()[2..]);
    let address = address.parse().unwrap();
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let (config, mut requests) =
            request_response::ConfigBuilder::new(protocol.into()).with_max_size(1 << 20).build();
        let tcp = tcp::config::Config { listen_addresses: Vec::new(), ..Default::default() };
        let mut network =
            Litep2p::new(ConfigBuilder::new().with_tcp(tcp).with_request_response_protocol(config).build())
                .unwrap();
        network.dial_address(address).await.unwrap();
        let Some(Litep2pEvent::ConnectionEstablished { peer, .. }) = network.next_event().await else {
            panic!("the node takes no connection")
        };
        tokio::spawn(async move { while network.next_event().await.is_some() {} });
        requests.send_request(peer, request, DialOptions::Reject).await.unwrap();
        match requests.next().await.unwrap() {
            RequestResponseEvent::ResponseReceived { response, .. } => Some(response),
            RequestResponseEvent::RequestFailed {
                error: RequestResponseError::Rejected(RejectReason::SubstreamClosed),
                ..
            } => None,
            other => panic!("the request did not arrive: {other:?}"),
        }
    })
}

/// The list of ids in a request for a content that the node has.
pub fn request_for(node: &Node, content: &[u8]) -> Vec<u8> {
    vec![node.id_of(content).parse::<ContentId>().unwrap()].encode()
}

#[test]
fn a_peer_that_the_node_does_not_sync_with_gets_nothing() {
    for backend in ["litep2p", "libp2p"] {
        let node = Node::dev_with(&["--reserved-only", "--network-backend", backend]);
        let content = unique("content");
        node.cli().submit(&content);
        let ids = request_for(&node, &content);
        let in_pieces = [&ids[..], &(0u32, 1000u32).encode()].concat();
        assert_eq!(
            [ask_as_a_stranger(&node, "replicas/1", ids), ask_as_a_stranger(&node, "content/2", in_pieces)],
            [None, None],
            "{backend}"
        );
    }
}

#[test]
fn of_four_nodes_the_one_that_is_not_listed_gets_no_content_and_takes_none() {
    let first = Node::dev();
    let [second, third, outsider] =
        &mut [&[][..], &["--network-backend", "libp2p"], &[]].map(|flags| Node::follower(&first, flags));
    [&mut *second, third, outsider].into_iter().for_each(Node::start);
    let (cli, outside) = (first.cli(), outsider.cli());
    let (public, private) = (unique("public"), unique("private"));
    let submit_private =
        ["--as", "bob", "submit", cli.file("private", &private), "--policy", "dpo", "--readers", "nurse"];
    cli.issue_key("charlie", "dpo,nurse");
    eventually("the first node has its peers", || first.store_status()["peers"] == 3);
    assert!(cli.refused(&submit_private).contains("ca node add"));
    assert_eq!(cli.json(&["status"])["records"], 0);

    assert_eq!(
        cli.json(&["--as", "alice", "ca", "node", "add", "--name", "first"])["nodes"][0]["peer_id"],
        first.peer_id()
    );
    list(&cli, second, "second");
    list(&cli, third, "third");
    cli.ok(&[&submit_private[..], &["--replicas", "3"]].concat());
    cli.submit(&public);
    for node in [&*second, third] {
        node.wait_until_level_with(&first, 0);
        assert_eq!(cli.ok(&["--as", "charlie", "--url", &node.url(), "cat", "0"]).stdout, private);
        node.assert_no_trace_of(&private);
    }
    outsider.wait_until_level_with(&first, 2);
    let copy = first.rpc("cdedit_getContent", json!([first.id_of(&public)]));
    let upload = outsider.try_rpc("cdedit_putContent", json!([copy["author"], copy["salt"], copy["content"]]));
    assert_eq!(upload.unwrap_err()["code"], 7010);
    let uploads =
        outsider.try_rpc("cdedit_putContents", json!([copy["author"], [[copy["salt"], copy["content"]]]]));
    assert_eq!(uploads.unwrap_err()["code"], 7010);
    assert!(
        outside
            .refused(&["--as", "bob", "submit", outside.file("more", "more"), "--immutable"])
            .contains("not on the list")
    );
    assert_eq!(
        (&outside.json(&["status"])["standing"], &outsider.store_status()["held"]),
        (&json!("unlisted"), &json!(0))
    );

    // The two change places.
    cli.ok(&["--as", "alice", "ca", "node", "remove", &third.peer_id()]);
    list(&cli, outsider, "third");
    cli.edit("0", &unique("corrected"));
    outsider.wait_until_level_with(&first, 0);
    third.wait_until_level_with(&first, 1);
    assert_eq!([&*third, outsider].map(|node| node.store_status()["held"].take()), [1, 2]);
    let nodes = cli.json(&["node", "list"])["nodes"].take();
    assert_eq!(
        [2, 3].map(|nth| (nodes[nth]["name"] == "third", nodes[nth]["left"].is_null())),
        [(true, false), (true, true)]
    );
    assert_eq!(cli.json(&["--as", "charlie", "verify"])["ok"], true);
}

/// A node that is off the list fetches nothing of its own accord, but it still asks who holds what.
#[test]
fn a_node_that_asks_though_it_is_off_the_list_is_refused() {
    let source = Node::dev_with(&["--log", "content=debug"]);
    let mut peer = Node::follower(&source, &[]);
    peer.start();
    let cli = source.cli();
    list(&cli, &source, "source");
    list(&cli, &peer, "peer");
    let content = unique("content");
    cli.submit(&content);
    let (id, count) = (source.id_of(&content), |id: &str| peer.rpc("cdedit_countReplicas", json!([[id]])));
    eventually("both have it", || count(&id) == json!([2]));
    cli.ok(&["--as", "alice", "ca", "node", "remove", &peer.peer_id()]);
    assert_eq!([count(&id), source.rpc("cdedit_countReplicas", json!([[id]]))], [json!([1]), json!([1])]);
    let refusal = format!("Not answering {}", peer.peer_id());
    eventually("the source logs its refusal", || source.log().contains(&refusal));
}

#[test]
fn an_envelope_that_was_stored_alone_reaches_a_peer_only_once_that_is_listed() {
    let source = Node::dev();
    let cli = source.cli();
    cli.ok(&["--as", "bob", "submit", cli.file("private", "text"), "--immutable", "--readers", "nurse"]);
    let public = unique("public");
    cli.submit(&public);
    let mut peer = Node::follower(&source, &[]);
    peer.start();
    peer.file_of(&public);
    peer.wait_until_level_with(&source, 1);
    list(&cli, &peer, "peer");
    peer.wait_until_level_with(&source, 0);
}

#[test]
fn over_a_slow_link_a_node_keeps_up_and_a_broken_transfer_resumes() {
    const SIZE: usize = 2 << 20;
    let source = Node::dev_with(&["--out-peers", "0"]);
    let (cli, (far, link)) = (source.cli(), source.follower_behind(100_000));
    cli.issue_key("charlie", "dpo");
    let doomed = unique("doomed");
    cli.submit(&doomed);
    far.file_of(&doomed);

    let (start, large) = (link.carried(), noise(SIZE));
    cli.submit(&large);
    cli.ok(&["--as", "charlie", "erase", "0"]);
    far.wait_until_level_with(&source, 1);
    far.assert_no_trace_of(&doomed);

    eventually("most of it has come", || link.carried() - start > SIZE * 3 / 4);
    link.cut();
    assert_eq!(far.store_status()["held"], 0);
    far.file_of(&large);
    assert!((SIZE..SIZE * 3 / 2).contains(&(link.carried() - start)), "{} bytes", link.carried() - start);
}
