//! Each limit works at its value, and is refused by name beyond it.

use super::*;

fn names(count: usize, separator: &str) -> String {
    (0..count).map(|n| format!("a{n}")).collect::<Vec<_>>().join(separator)
}

/// A policy with this many gates, one inside the other.
fn nested(depth: usize) -> String {
    (1..=depth).fold("a0".into(), |inner, n| format!("a{n} {} ({inner})", ["and", "or"][n % 2]))
}

#[test]
fn contents_policies_and_keys() {
    let node = Node::dev();
    let cli = node.cli();
    let full = vec![7; 64 << 20];
    cli.file("full", &full);
    cli.file("over", [&full[..], b"!"].concat());
    cli.file("small", "text");
    let submit = |policy: &str| format!("--as bob submit small --policy '{policy}'");
    let issue = |count| format!("--as alice ca issue-key charlie --attributes {}", names(count, ","));
    let repeats = |count| (0..count).map(|n| format!("(x and a{n})")).collect::<Vec<_>>().join(" or ");

    cli.deny("--as bob submit over --immutable", &["over is over the content limit of 67108864"]);
    cli.deny(&submit(&names(257, " and ")), &["257 names", "limit is 256"]);
    cli.deny(&submit(&nested(33)), &["more than 32 deep"]);
    cli.deny(&submit(&"n".repeat(129)), &["129 bytes", "limit is 128"]);
    cli.deny(&submit(&repeats(5)), &["5 times", "limit is 4"]);
    cli.deny(&issue(257), &["257 attributes", "256"]);

    cli.get(&submit(&names(256, " and ")));
    cli.get_all(&[issue(256), submit(&nested(32)), submit(&"n".repeat(128)), submit(&repeats(4))]);
    cli.deny("--as charlie edit 0 over", &["content limit"]);
    cli.get("--as charlie edit 0 full");
    assert!(cli.ok(&["cat", "0"]).stdout == full);
}

#[test]
fn tokens_batches_and_block_edits() {
    let (_node, cli) = chain_with_keys(&["ferdie"]);
    import_rows(&cli, 17);
    cli.file("new", "text");
    let edits = |count| format!("--as ferdie edit {}", "0 new ".repeat(count));
    let block_edit =
        |count: usize| format!("--as ferdie block edit 0 --remove 1 {}", "--insert new ".repeat(count - 1));
    cli.sealed(1);

    cli.deny("--as ferdie token request --records 0 --edits 257", &["257", "limit of 256"]);
    cli.deny("--as ferdie token request --records 0..2000", &["2001", "limit of 256"]);
    cli.deny(&edits(65), &["65 edits in one extrinsic", "limit of 64"]);
    cli.deny(&block_edit(129), &["129 changes", "limit of 128"]);
    assert_eq!(cli.get(&edits(64))["edits"][63]["version"], 64);
    assert_eq!(cli.get(&block_edit(128))["inserted"].as_array().unwrap().len(), 127);
    let page = cli.get("history 0 --from 60 --limit 3");
    assert_eq!((&page["versions"][0]["version"], &page["next"]), (&json!(60), &json!(63)));

    let request = |record| format!("--as ferdie token request --records {record} --edits 256");
    cli.get_all(&(2..18).map(|record| request(record % 17)).collect::<Vec<_>>());
    cli.deny(&request(0), &["TooManyOpenTokens", "limit"]);
}
