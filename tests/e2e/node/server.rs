//! The RPC server: which web pages it admits, and that each of its flags has its effect.

use crate::harness::*;
use jsonrpsee::{
    core::client::{ClientT, SubscriptionClientT},
    rpc_params,
    ws_client::WsClientBuilder,
};
use serde_json::{Value, json};

const CALL: &str = r#"{"jsonrpc":"2.0","id":1,"method":"system_name"}"#;
const UPGRADE: &str = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";

/// The status of a page's WebSocket handshake, and of its POST.
fn statuses(node: &Node, origin: &str) -> [u16; 2] {
    let origin = format!("Origin: {origin}\r\n");
    [
        status_of(node.rpc_port(), "GET /", &(origin.clone() + UPGRADE), ""),
        status_of(node.rpc_port(), "POST /", &origin, CALL),
    ]
}

fn follower(flags: &[&str]) -> Node {
    let mut node = Node::new(&[&["--chain", dev_spec()], flags].concat());
    node.start();
    node
}

#[test]
fn a_page_that_the_flags_do_not_name_gets_no_connection() {
    let named = follower(&["--rpc-cors", "https://desk.example"]);
    assert_eq!(statuses(&named, "https://desk.example"), [101, 200]);
    assert_eq!(statuses(&named, "http://localhost:9980"), [403, 403]);
    assert_eq!(statuses(&follower(&["--rpc-cors", "all"]), "https://other.example"), [101, 200]);
    let by_default = [follower(&[]), Node::dev()];
    for node in &by_default {
        assert_eq!(statuses(node, "http://127.0.0.1:9980"), [101, 200]);
        for origin in ["https://other.example", "http://localhost.example:9980", "null"] {
            assert_eq!(statuses(node, origin), [403, 403], "{origin}");
        }
    }
    let as_another_host =
        by_default.each_ref().map(|node| status_of(node.rpc_port(), "POST /", "Host: node.example\r\n", CALL));
    assert_eq!(as_another_host, [403, 200]);
}

#[test]
fn only_a_development_chain_admits_a_public_page_and_unsafe_calls_by_default() {
    let doors = |is_live: bool, flags: &[&str]| {
        let mut node = Node::new(flags);
        node.args.extend(["--chain".into(), if is_live { node.live_spec() } else { dev_spec().into() }]);
        node.start();
        assert_eq!(statuses(&node, "http://localhost:9980")[0], if flags.is_empty() { 101 } else { 403 });
        let members_only = node.rpc("cdedit_gateStatus", json!([]))["membersOnly"] == true;
        let unsafe_call = node.try_rpc("system_peers", json!([])).map_err(|error| error["code"].as_i64());
        (statuses(&node, "https://polkadot.js.org"), unsafe_call, members_only)
    };
    let (open, closed) = (([101, 200], Ok(json!([])), false), ([403, 403], Err(Some(-32601)), true));
    assert_eq!([doors(false, &[]), doors(true, &[])], [open.clone(), closed]);
    assert_eq!(
        doors(true, &["--rpc-cors=https://polkadot.js.org", "--rpc-methods=unsafe", "--public-content"]),
        open
    );
}

#[test]
fn an_endpoint_that_names_no_origin_gets_the_default_ones() {
    let (scratch, [plain, open]) = (Scratch::new("endpoints"), [free_port(), free_port()]);
    let mut command = binary("cdedit-node");
    command.args(["--chain", dev_spec(), "--tmp", "--no-mdns", "--no-telemetry", "--no-prometheus"]);
    command.args(["--listen-addr", "/ip4/127.0.0.1/tcp/0", "--experimental-rpc-endpoint"]);
    command.args([format!("listen-addr=127.0.0.1:{plain}"), format!("listen-addr=127.0.0.1:{open},cors=*")]);
    let _node = Process::spawn(share_wasm_cache(&mut command), &scratch.path().join("node.log"));
    eventually("the node listens", || std::net::TcpStream::connect(("127.0.0.1", open)).is_ok());
    let status = |port, origin| status_of(port, "GET /", &format!("Origin: {origin}\r\n{UPGRADE}"), "");
    let (own, other) = ("http://localhost:9980", "https://other.example");
    assert_eq!([status(plain, own), status(plain, other), status(open, other)], [101, 403, 101]);
}

#[test]
fn the_node_announces_one_server_and_its_other_port_serves_nothing() {
    let node = follower(&["--rpc-cors", "all"]);
    eventually("the log is written out", || node.log().contains("Running JSON-RPC server"));
    let log = node.log();
    let announced: Vec<_> =
        log.lines().filter_map(|line| line.split_once("Running JSON-RPC server: addr=")).collect();
    assert!(
        matches!(announced[..], [(_, at)] if at.starts_with(&format!("127.0.0.1:{},", node.rpc_port()))),
        "{announced:?}"
    );

    let others = node.other_ports();
    assert_eq!(others.len(), 1);
    assert_eq!([status_of(others[0], "POST /", "", CALL), status_of(others[0], "GET /", UPGRADE, "")], [429, 429]);
}

#[tokio::test]
async fn each_flag_of_the_rpc_has_its_effect() {
    let open = follower(&[]);
    assert!(open.rpc("author_rotateKeys", json!([])).is_string());
    assert!(
        open.rpc("rpc_methods", json!([]))["methods"].as_array().unwrap().contains(&json!("cdedit_gateStatus"))
    );
    assert_eq!(status_of(open.rpc_port(), "GET /health", "", ""), 200);

    let node = follower(&[
        "--rpc-methods=safe",
        "--rpc-max-request-size=1",
        "--rpc-max-response-size=1",
        "--rpc-max-batch-request-len=2",
        "--rpc-max-subscriptions-per-connection=1",
        "--rpc-max-connections=2",
    ]);
    let code = |method, params| node.try_rpc(method, params).unwrap_err()["code"].take();
    assert_eq!(code("author_rotateKeys", json!([])), -32601);
    assert_eq!(code("state_getStorage", json!([to_hex(":code")])), -32008);
    let call: Value = CALL.parse().unwrap();
    assert!(node.post(&json!([call, call])).unwrap().is_array());
    assert_eq!(node.post(&json!([call, call, call])).unwrap()["error"]["code"], -32010);

    let connect = async || WsClientBuilder::new().build(node.url()).await;
    let client = connect().await.unwrap();
    assert!(client.request::<Value, _>("author_rotateKeys", rpc_params![]).await.is_err());
    let subscribe = async || {
        client.subscribe::<Value, _>("chain_subscribeNewHeads", rpc_params![], "chain_unsubscribeNewHeads").await
    };
    let mut heads = subscribe().await.unwrap();
    assert!(heads.next().await.unwrap().is_ok() && subscribe().await.is_err());
    assert_eq!(status_of(node.rpc_port(), "POST /", "Content-Length: 2000000\r\n", ""), 413);
    let _second = connect().await.unwrap();
    assert!(connect().await.is_err());
    assert!(
        node.metric("substrate_rpc_sessions_opened") >= 2.0 && node.metric("substrate_rpc_calls_started") >= 1.0
    );
}

#[tokio::test]
async fn a_rate_limit_holds_up_all_but_the_callers_that_it_exempts() {
    let limits = [
        "--rpc-rate-limit=1",
        "--rpc-rate-limit-whitelisted-ips=10.0.0.0/8",
        "--rpc-rate-limit-trust-proxy-headers",
    ];
    let node = follower(&limits);
    let call_twice = async |caller: &'static str| {
        let headers = [("x-forwarded-for".parse().unwrap(), caller.parse().unwrap())].into_iter().collect();
        let client = WsClientBuilder::new().set_headers(headers).build(node.url()).await.unwrap();
        for _ in 0..2 {
            client.request::<Value, _>("system_name", rpc_params![]).await.unwrap();
        }
    };
    call_twice("10.1.2.3").await;
    assert_eq!(node.try_metric("substrate_rpc_calls_retried"), None);
    let held_up = async {
        while node.try_metric("substrate_rpc_calls_retried").is_none() {
            tokio::time::sleep(std::time::Duration::from_millis(50)).await;
        }
    };
    tokio::select! { () = call_twice("192.0.2.1") => panic!("no call was held up"), () = held_up => {} }
}
