//! Limits of the SDK's own, at which work would stop without a word.

use crate::harness::*;
use codec::{Decode, Encode};
use jsonrpsee::{
    core::client::{ClientT, SubscriptionClientT},
    rpc_params,
    ws_client::WsClientBuilder,
};
use serde_json::Value;
use sp_maybe_compressed_blob::{CODE_BLOB_BOMB_LIMIT, compress_weakly, decompress};
use std::{
    sync::{Arc, RwLock},
    time::Duration,
};

#[test]
fn a_subscriber_that_falls_behind_loses_its_connection_and_one_that_unsubscribes_does_not() {
    let node = Node::dev_with(&["--rpc-message-buffer-capacity-per-connection", "1"]);
    let valve = Arc::new(RwLock::new(()));
    let passage = valve.clone();
    // Only what the node sends is held up.
    let link = Link::through(node.rpc_port(), move |bytes| drop((bytes.len() == 4096).then(|| passage.read())));
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let client = runtime.block_on(WsClientBuilder::new().build(format!("ws://127.0.0.1:{}", link.port)));
    let client = Arc::new(client.unwrap());
    let subscribe = || {
        let (start, stop) = ("chain_subscribeFinalizedHeads", "chain_unsubscribeFinalizedHeads");
        runtime.block_on(client.subscribe::<Value, _>(start, rpc_params![], stop)).unwrap()
    };
    let (unwanted, mut heads) = (subscribe(), subscribe());
    runtime.block_on(unwanted.unsubscribe()).unwrap();
    for _ in 0..4 {
        runtime.block_on(heads.next()).unwrap().unwrap();
    }

    // Large answers fill every buffer on the way.
    let (hiccup, height) = (valve.write().unwrap(), node.finalized());
    for client in std::iter::repeat_n(client.clone(), 24) {
        runtime.spawn(
            async move { client.request::<Value, _>("state_getStorage", rpc_params![to_hex(":code")]).await },
        );
    }
    eventually("the subscription has overflowed", || node.finalized() > height + 24);
    drop(hiccup);
    let ended = async { tokio::time::timeout(Duration::from_secs(60), client.on_disconnect()).await };
    assert!(runtime.block_on(ended).is_ok(), "the client still waits");
}

#[test]
fn a_runtime_that_nearly_fills_a_block_is_applied() {
    const SECTION: &[u8] = b"\x0fruntime_version";
    let node = Node::dev();
    let cli = node.cli();
    let path = cli.dir().join("runtime");
    assert!(run_to_end(binary("cdedit-node").arg("export-runtime").arg(&path)).status.success());
    let mut wasm = decompress(&std::fs::read(path).unwrap(), CODE_BLOB_BOMB_LIMIT).unwrap().into_owned();
    let start = memchr::memmem::rfind(&wasm, SECTION).unwrap() + SECTION.len();
    let mut version = <(String, String, u32, u32)>::decode(&mut &wasm[start..]).unwrap();
    version.3 += 1;
    wasm[start..][..version.encoded_size()].copy_from_slice(&version.encode());

    // A custom section with no name, whose length takes four bytes of LEB128.
    let compress = |wasm: &[u8]| compress_weakly(wasm, CODE_BLOB_BOMB_LIMIT).unwrap();
    let length = (5 << 20) - (64 << 10) - compress(&wasm).len();
    let digits = [0, 7, 14, 21].map(|shift| (length >> shift) as u8 & 0x7f | if shift < 21 { 0x80 } else { 0 });
    let large = compress(&[&wasm[..], &[0], &digits, &[0], &noise(length - 1)].concat());
    assert!(large.len() > 9 << 19, "{} bytes", large.len());
    assert_eq!(cli.json(&["--as", "alice", "ca", "upgrade", cli.file("large", large)])["spec_version"], version.3);
}
