//! Private records: who reads them, and where their plaintext never is.

mod envelopes;
mod gate;
mod records;

use super::*;

const PRIVATE: &str = "--policy dpo --readers 'nurse and ward-7'";

/// A development chain with one home for all. Bob, who owns the records, has a key for just those. Charlie is a
/// `dpo` and no nurse, Dave's full key reads, and so does the read-only key of `nurse`, who has no role.
fn ward(node_flags: &[&str]) -> (Node, Cli) {
    let node = Node::dev_with(node_flags);
    let cli = node.cli();
    cli.get("account new nurse");
    cli.get_all(&[
        "--as alice ca issue-key bob --read-only",
        "--as alice ca register charlie --modifier nT",
        "--as alice ca issue-key charlie --attributes dpo,supervisor",
        "--as alice ca issue-key dave --attributes dpo,nurse,ward-7",
        "--as alice ca issue-key nurse --read-only --attributes nurse,ward-7,dpo",
    ]);
    (node, cli)
}

#[track_caller]
fn read(cli: &Cli, who: &str, record: u64) -> Vec<u8> {
    cli.ok(&["--as", who, "cat", &record.to_string()]).stdout
}
