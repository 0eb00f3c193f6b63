//! The content RPC's answers and refusals, and the metrics.

use crate::harness::*;
use serde_json::{Value, json};

#[test]
fn the_content_rpc_answers_as_documented() {
    let node = Node::dev();
    let content = unique("content");
    node.cli().submit(&content);
    let (id, unknown) = (node.id_of(&content), to_hex([7; 32]));
    let stored = node.rpc("cdedit_getContent", json!([id]));
    let (author, salt, bytes) = (&stored["author"], &stored["salt"], json!(to_hex(&content)));
    let bob = "5FHneW46xGXgs5mUiveU4sbTyGBzmstUspZC92UhjJM694ty";
    assert_eq!(stored, json!({"status": "present", "author": bob, "salt": salt, "content": bytes}));
    assert_eq!(node.rpc("cdedit_getContent", json!([unknown])), json!({"status": "unknown"}));
    assert_eq!(node.rpc("cdedit_contentStatus", json!([[unknown, id]])), json!(["unknown", "present"]));
    assert_eq!(node.rpc("cdedit_countReplicas", json!([[unknown, id]])), json!([0, 1]));
    assert_eq!(node.rpc("cdedit_contentStatus", json!([vec![&id; 512]])), json!(vec!["present"; 512]));

    let bob_in_hex = json!("0x8eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48");
    let put =
        |author| json!({"jsonrpc": "2.0", "id": 1, "method": "cdedit_putContent", "params": [author, salt, bytes]});
    let batch = node.post(&json!([put(author), put(&bob_in_hex)])).unwrap();
    assert_eq!([&batch[0]["result"], &batch[1]["result"]], [&id, &id]);

    let refusal = |method, params: Value| {
        let error = node.try_rpc(method, params).unwrap_err();
        assert!(!contains(error.to_string().as_bytes(), &content));
        error["code"].as_i64().unwrap()
    };
    assert_eq!(refusal("cdedit_putContent", json!([author, unknown, bytes])), 7001);
    assert_eq!(refusal("cdedit_putPiece", json!([id, author, salt, 65 << 20, 0, ""])), 7004);
    assert_eq!(refusal("cdedit_contentStatus", json!([vec![&id; 513]])), 7004);
    assert_eq!(refusal("cdedit_countReplicas", json!([vec![&id; 513]])), 7004);
    let text = String::from_utf8(content.clone()).unwrap();
    for malformed in [json!([bytes, salt, bytes]), json!([author, bytes, bytes]), json!([author, salt, text])] {
        assert_eq!(refusal("cdedit_putContent", malformed), -32602);
    }
    let many = node.rpc("cdedit_putContents", json!([author, [[unknown, bytes], [salt, bytes]]]));
    assert_eq!(many, json!(["unknown", "present"]));
    assert_eq!(refusal("cdedit_putContents", json!([author, vec![[salt, &bytes]; 513]])), 7004);
    for malformed in [json!([salt, bytes]), json!([[salt, text]]), json!([[bytes]])] {
        assert_eq!(refusal("cdedit_putContents", json!([author, malformed])), -32602);
    }
    assert_eq!(refusal("cdedit_getContent", json!(["0x12"])), -32602);

    eventually("the metrics count the content", || node.metric("cdedit_content_held") == 1.0);
    assert_eq!(node.metric("cdedit_content_held_bytes"), content.len() as f64);
    assert_eq!(node.metric("cdedit_content_syncing"), 0.0);
}
