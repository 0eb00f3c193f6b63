//! The command line's behaviour, as its users meet it.

mod audit;
mod authority;
mod blocks;
mod compat;
mod erasure;
mod example;
mod export;
mod import;
mod limits;
mod links;
mod lots;
mod messages;
mod officer;
mod patience;
mod private;
mod receipts;
mod requests;
mod safety;
mod sending;
mod service;
mod strangers;
mod tokens;
mod upgrade;

use crate::harness::*;
use cdedit_client::{Account, Chain, chain::Call, dev};
use serde_json::{Value, json};

/// One CDE, in the smallest unit.
const CDE: u64 = 1_000_000_000_000;

/// Splits a command line at spaces. Text in single quotes is one argument.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split('\'').enumerate();
    parts
        .flat_map(|(nth, part)| if nth % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .collect()
}

/// Commands written as one line.
trait Shell {
    /// Runs a command that must succeed, and returns its JSON.
    fn get(&self, line: &str) -> Value;
    /// Runs a command that must be refused with each of these words.
    fn deny(&self, line: &str, expected: &[&str]);
    /// Runs commands at the same time, all of which must succeed.
    fn get_all(&self, lines: &[impl AsRef<str> + Sync]) -> Vec<Value>;
    /// Submits a unique content as Bob, and returns it.
    fn submit_unique(&self, flags: &str) -> Vec<u8>;
    /// Waits until a record is in a ledger block, and returns that.
    fn sealed(&self, record: u64) -> u64;
}

impl Shell for Cli {
    #[track_caller]
    fn get(&self, line: &str) -> Value {
        self.json(&words(line))
    }

    #[track_caller]
    fn deny(&self, line: &str, expected: &[&str]) {
        let message = self.refused(&words(line));
        assert!(expected.iter().all(|words| message.contains(words)), "`{line}` said: {message}");
    }

    fn get_all(&self, lines: &[impl AsRef<str> + Sync]) -> Vec<Value> {
        at_once(lines, |line| self.get(line.as_ref()))
    }

    #[track_caller]
    fn submit_unique(&self, flags: &str) -> Vec<u8> {
        let content = unique("record");
        self.get(&format!("--as bob submit {} {flags}", self.file(&hex::encode(&content[..8]), &content)));
        content
    }

    #[track_caller]
    fn sealed(&self, record: u64) -> u64 {
        eventually_some("the record is sealed", || self.get(&format!("show {record}"))["block"].as_u64())
    }
}

/// The JSON and the notices of a command that exits with 1.
#[track_caller]
fn falls_short(cli: &Cli, line: &str) -> (Value, String) {
    let output = cli.run(&words(&format!("--json {line}")));
    let notices = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "`{line}` said: {notices}");
    (serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("`{line}` said: {notices}")), notices)
}

fn at_once<T: Sync, R: Send>(items: &[T], run: impl Fn(&T) -> R + Sync) -> Vec<R> {
    std::thread::scope(|scope| {
        let threads: Vec<_> = items.iter().map(|item| scope.spawn(|| run(item))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// A development chain on which these modifiers have keys for `dpo` and `supervisor`.
fn chain_with_keys(modifiers: &[&str]) -> (Node, Cli) {
    let node = Node::dev();
    let cli = node.cli();
    at_once(modifiers, |who| cli.get(&format!("--as alice ca issue-key {who} --attributes dpo,supervisor")));
    (node, cli)
}

/// Imports this many rows as Bob, under the policy `dpo`, each with a hash of its own.
fn import_rows(cli: &Cli, rows: usize) {
    let lines: String = (0..rows).map(|row| format!("{{\"row\":{row},\"kind\":\"row\"}}\n")).collect();
    cli.get(&format!("--as bob import {} --policy dpo --again --separate", cli.file("rows.jsonl", lines)));
}

/// Sends a call that no command would, as a development account.
fn send(node: &Node, who: &str, call: Call) -> cdedit_client::Result<()> {
    send_as(node, &dev::account(who).unwrap(), call)
}

fn send_as(node: &Node, account: &Account, call: Call) -> cdedit_client::Result<()> {
    let send = async { Chain::connect(&node.url()).await?.execute(account, call).await.map(drop) };
    tokio::runtime::Runtime::new().unwrap().block_on(send)
}

/// A command line whose node is down.
fn offline() -> Cli {
    Cli::new(&format!("ws://127.0.0.1:{}", free_port()))
}

/// The file in which a node keeps a record's content.
fn stored(node: &Node, cli: &Cli, record: u64) -> std::path::PathBuf {
    let id = cli.get(&format!("show {record}"))["content_id"].as_str().unwrap()[2..].to_owned();
    node.store_path().join(&id[..2]).join(id)
}
