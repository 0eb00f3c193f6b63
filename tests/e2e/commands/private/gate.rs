//! What the RPC gives for a pass, and without one.

use super::*;
use cdedit_primitives::{
    ledger::NodeId,
    pass::{PassTerms, Purpose},
    pch::ChainId,
};
use std::time::{SystemTime, UNIX_EPOCH};
use subxt_signer::sr25519::{Keypair, dev as keys};

fn terms(node: &Node, key: &Keypair) -> PassTerms {
    let chain = node.rpc("chain_getBlockHash", json!([0])).as_str().unwrap().parse().unwrap();
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_millis() as u64;
    PassTerms::new(Purpose::Read, key.public_key().0, chain, node.peer_id().parse().unwrap(), now)
}

/// Made by hand, as a program in another language would.
fn signed(text: impl ToString, key: &Keypair) -> String {
    let text = text.to_string();
    format!("{text}\nSignature: {}", to_hex(key.sign(format!("<Bytes>{text}</Bytes>").as_bytes()).0))
}

/// The status of the answer, or the code and message of the refusal.
fn ask(node: &Node, id: &Value, pass: Option<&str>) -> Result<String, (i64, String)> {
    match node.try_rpc("cdedit_getContent", json!([id, pass])) {
        Ok(found) => Ok(found["status"].as_str().unwrap().into()),
        Err(error) => Err((error["code"].as_i64().unwrap(), error["message"].as_str().unwrap().into())),
    }
}

#[test]
fn an_envelope_goes_only_to_a_readers_pass_for_this_node_chain_purpose_and_time() {
    let (node, cli) = ward(&[]);
    cli.submit_unique(PRIVATE);
    let (id, dave) = (cli.get("show 0")["content_id"].take(), keys::dave());
    let good = terms(&node, &dave);
    assert_eq!(ask(&node, &id, Some(&signed(good, &dave))), Ok("present".into()));
    assert_eq!(node.try_rpc("cdedit_getContent", json!([id])).unwrap_err()["code"], 7006);
    let charlie = keys::charlie();
    assert_eq!(ask(&node, &id, Some(&signed(terms(&node, &charlie), &charlie))).unwrap_err().0, 7008);

    let unwrapped = format!("{good}\nSignature: {}", to_hex(dave.sign(good.to_string().as_bytes()).0));
    for (pass, cause) in [
        (signed(PassTerms { expires: good.expires - 301, ..good }, &dave), "expired"),
        (signed(PassTerms { expires: good.expires + 3600, ..good }, &dave), "too long"),
        (signed(PassTerms { node: NodeId([1; 32]), ..good }, &dave), "another node"),
        (signed(PassTerms { chain: ChainId([1; 32]), ..good }, &dave), "another chain"),
        (signed(good.to_string().replace("read", "receipt"), &dave), "another purpose"),
        (signed(good, &charlie), "not signed"),
        (unwrapped, "not signed"),
        (String::new(), "malformed"),
    ] {
        let (code, message) = ask(&node, &id, Some(&pass)).unwrap_err();
        assert!(code == 7007 && message.contains(cause) && !message.contains("0x"), "{cause}: {message}");
    }
}

#[test]
fn a_key_that_was_kept_opens_the_gate_only_while_the_chain_has_its_attributes() {
    let (node, cli) = ward(&[]);
    let content = cli.submit_unique(PRIVATE);
    let (id, pass) = (cli.get("show 0")["content_id"].take(), signed(terms(&node, &keys::dave()), &keys::dave()));
    assert_eq!(ask(&node, &id, Some(&pass)), Ok("present".into()));

    // The new keys go to files, so the home keeps the old ones.
    cli.get("--as alice ca issue-key dave --attributes dpo,nurse --out dave.key");
    assert_eq!(ask(&node, &id, Some(&pass)).unwrap_err().0, 7008);
    cli.deny("--as dave cat 0", &["may not read"]);
    cli.get("--as alice ca issue-key dave --read-only --attributes ward-7");
    cli.deny("--as dave cat 0", &["may not read"]);

    cli.get("--as alice ca register nurse --owner");
    cli.get("--as alice ca unregister nurse --owner");
    assert_eq!(read(&cli, "nurse", 0), content);
    cli.get_all(&["--as alice ca unregister nurse", "--as alice ca unregister bob --read-only"]);
    cli.deny("--as nurse cat 0", &["may not read"]);
    assert_eq!(cli.get("member show nurse")["read_only_attributes"], Value::Null);
    assert_eq!(read(&cli, "bob", 0), content);
    cli.get("--as alice ca unregister bob");
    cli.deny("--as bob cat 0", &["may not read"]);
}

#[test]
fn a_members_only_node_gives_public_content_to_members_alone() {
    let (node, cli) = ward(&["--members-only"]);
    let content = cli.submit_unique("--policy dpo");
    assert!(["bob", "charlie", "nurse", "alice"].iter().all(|who| read(&cli, who, 0) == content));
    assert_eq!(ask(&node, &cli.get("show 0")["content_id"], None).unwrap_err().0, 7006);
    let outsider = node.cli();
    outsider.deny("cat 0", &["--as"]);
    outsider.get("account new stranger");
    outsider.deny("cat 0", &["members only", "ca register"]);
    assert_eq!(outsider.get("show 0")["preview"], Value::Null);
    assert_eq!(outsider.get("export ledger --allow-missing")["withheld_records"], json!([0]));
    assert_eq!(
        (&cli.get("--as nurse verify")["contents"], &cli.get("status")["members_only"]),
        (&json!(1), &json!(true))
    );
    cli.get("--as alice ca unregister nurse --read-only");
    cli.deny("--as nurse cat 0", &["members only"]);
}

#[test]
fn a_protected_account_is_not_opened_for_content_that_needs_no_pass() {
    let node = Node::dev();
    let cli = node.cli();
    let content = node.cli().submit_unique("--policy dpo");
    cli.get(&format!("account new auditor --protect --passphrase-file {}", cli.file("passphrase", "words")));
    assert_eq!((cli.cat("0"), cli.get("verify")["ok"].take()), (content, json!(true)));
}
