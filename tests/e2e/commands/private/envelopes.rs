//! What the cryptography keeps closed when the gate does not.

use super::*;
use cdedit_client::{Error, Home, KeyError, NodeError, chain::ContentStatus};
use cdedit_primitives::{
    ledger::{Content, Salt, Submission},
    policy::Policy,
};
use rand::rngs::OsRng;

/// Submits bytes as a private record with no envelope of its own making.
async fn plant(node: &Node, who: &str, bytes: &[u8], readers: &str) -> cdedit_client::Result<Vec<ContentStatus>> {
    let (chain, account) = (Chain::connect(&node.url()).await?, dev::account(who).unwrap());
    let content = Content { author: account.id(), salt: Salt::random(&mut OsRng), bytes: bytes.into() };
    let readers: Policy = readers.parse().unwrap();
    let record = Submission { commitment: content.commitment(), hash: None, readers: Some(readers), until: None };
    chain.execute(&account, Call::cdedit("submit", vec![record])).await?;
    chain.put_contents(&[content]).await
}

#[tokio::test]
async fn an_envelope_opens_only_for_its_author_chain_and_policy() {
    let (node, cli) = ward(&[]);
    let content = cli.submit_unique(PRIVATE);
    let envelope = std::fs::read(stored(&node, &cli, 0)).unwrap().split_off(68);
    cli.get("--as alice ca register eve --owner");
    for (who, readers) in [("bob", "nurse and ward-7"), ("eve", "nurse and ward-7"), ("bob", "nurse or ward-7")] {
        plant(&node, who, &envelope, readers).await.unwrap();
    }
    assert_eq!(read(&cli, "dave", 1), content, "an envelope is not bound to its record");
    cli.deny("--as dave cat 2", &["does not open"]);
    cli.deny("--as dave cat 3", &["does not open"]);
    let clear = plant(&node, "bob", b"clear text", "nurse").await;
    assert!(matches!(clear, Err(Error::Node(NodeError::Rpc { code: 7011, .. }))), "{clear:?}");

    // Another development chain has the same CA and the same secrets.
    let mut spec: Value = serde_json::from_slice(&std::fs::read(dev_spec()).unwrap()).unwrap();
    spec["genesis"]["raw"]["top"]["0x01"] = json!("0x01");
    let spec = cli.dir().join(cli.file("other.json", spec.to_string()));
    let mut other = Node::new(&["--dev", "--chain", spec.to_str().unwrap()]);
    other.start();
    other.wait_until_ready();
    let elsewhere = other.cli();
    elsewhere.issue_key("dave", "nurse,ward-7");
    plant(&other, "bob", &envelope, "nurse and ward-7").await.unwrap();
    elsewhere.deny("--as dave cat 0", &["does not open"]);

    let chain = Chain::connect(&node.url()).await.unwrap().presenting(dev::account("dave").unwrap());
    let keyless = Home::new(elsewhere.dir().join("empty")).reader(&chain).read(0).await;
    assert!(matches!(keyless, Err(Error::Key(KeyError::NoReadingKey { .. }))), "{keyless:?}");
    assert_eq!(Home::new(cli.home()).reader(&chain).read(0).await.unwrap(), content);
}

#[test]
fn two_keys_that_fit_only_together_read_nothing() {
    let (_node, cli) = ward(&[]);
    let content = cli.submit_unique(&format!("{PRIVATE} --keep kept"));
    cli.get_all(&[
        "--as alice ca issue-key eve --attributes nurse",
        "--as alice ca issue-key eve --read-only --attributes ward-7",
    ]);
    cli.deny("--as eve cat 0", &["may not read"]);
    // With the envelope in hand, no gate is in the way.
    cli.deny("--as eve open kept", &["satisfies the readers"]);
    assert_eq!(cli.ok(&words("--as dave open kept")).stdout, content);
}
