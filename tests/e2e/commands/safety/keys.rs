//! Changing a member's keys does what it seems to.

use super::*;

#[test]
fn other_attributes_end_a_members_reading_and_a_new_epoch_takes_none_away() {
    let (_node, cli) = chain_with_keys(&["dave"]);
    cli.get_all(
        &["bob", "eve"].map(|who| format!("--as alice ca issue-key {who} --read-only --attributes nurse,eu")),
    );
    let content = cli.submit_unique("--policy dpo --readers nurse");
    let read = |who: &str| cli.ok(&["--as", who, "cat", "0"]).stdout;

    let kept = said(&cli, "--as alice ca issue-key eve --attributes clerk --keep-read-only");
    assert!(kept.contains("read-only key reads private records by: eu, nurse"), "{kept}");
    assert_eq!(read("eve"), content);
    let ended = said(&cli, "--as alice ca issue-key eve --attributes eu");
    assert!(ended.contains("stops reading by: nurse"), "{ended}");
    cli.deny("--as eve cat 0", &["may not read it"]);

    cli.get("--as alice ca new-epoch");
    cli.file("new", "corrected");
    for line in ["--as dave edit 0 new", "--as bob request 0 new"] {
        cli.deny(line, &["epoch 1, for which", "has no key here", "--unchecked"]);
    }
    assert_eq!(read("bob"), content);
    let submitted = said(&cli, "--as bob submit new --policy dpo --readers nurse");
    cli.get(&format!("--as alice {}", advice_in(&submitted)));
    assert_eq!(cli.get("member show bob")["read_only_attributes"], json!(["eu", "nurse"]));
    cli.get("--as bob request 0 new");
    cli.get(&format!("--as alice {}", advice_in(&cli.refused(&words("--as dave fulfil 0")))));
    assert_eq!(cli.get("member show dave")["attributes"], json!(["dpo", "supervisor"]));
    cli.get("--as dave fulfil 0");
    assert_eq!(read("bob"), b"corrected");

    // A key that was barred does not come back by a slip.
    cli.get("--as alice ca unregister dave");
    cli.deny("--as alice ca issue-key dave", &["no full key", "--attributes"]);
}
