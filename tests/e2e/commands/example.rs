//! The examples run as they are.

use super::*;

#[test]
fn the_iot_registry_plays_to_its_end() {
    let node = Node::dev();
    let path = format!("{}:{}", bin_dir().display(), std::env::var("PATH").unwrap());
    let mut script = isolated(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/iot-registry/run"));
    let output = run_to_end(script.env("PATH", path).env("CDEDIT_URL", node.url()));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let ledger = node.cli().get("verify");
    assert_eq!((&ledger["records"], &ledger["edits"], &ledger["contents"]), (&json!(102), &json!(4), &json!(100)));
}
