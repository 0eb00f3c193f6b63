//! Block edits.

use super::*;

#[test]
fn a_token_for_three_blocks_edits_each_once_and_moves_no_hash() {
    let (node, cli) = chain_with_keys(&["ferdie", "dave"]);
    let contents = [0, 1, 2, 3].map(|record| {
        let content = cli.submit_unique(if record == 1 { "--policy nobody" } else { "--immutable" });
        assert_eq!(cli.sealed(record), record);
        content
    });
    let blocks = || cli.get_all(&[0, 1, 2, 3].map(|block| format!("block show {block}")));
    let before = blocks();
    cli.file("notice", "removed by order");
    cli.deny("--as dave block edit 0 --remove 0", &["1B", "too low"]);
    cli.deny("--as ferdie block edit 0 --remove 1", &["record 1 is not in block 0"]);

    cli.get("--as ferdie token request --blocks 0..2");
    cli.deny("--as ferdie block edit 3 --remove 3 --token 0", &["TargetNotCovered"]);
    cli.get("--as ferdie block edit 0 --remove 0 --token 0");
    cli.deny("--as ferdie block edit 0 --insert notice --token 0", &["BlockAlreadyEdited"]);
    // Both want the same id for the record that they insert.
    cli.get_all(
        &[1, 2].map(|block| format!("--as ferdie block edit {block} --remove {block} --insert notice --token 0")),
    );
    cli.deny("--as ferdie block edit 3 --remove 3 --token 0", &["TokenSpent"]);

    let after = blocks();
    assert_eq!((&after[0]["records"], &after[3]), (&json!([]), &before[3]));
    for block in 0..3 {
        assert_ne!(after[block]["tx_root"], before[block]["tx_root"]);
        assert_eq!(after[block]["hash"], before[block]["hash"]);
        assert_eq!(after[block + 1]["parent"], before[block]["hash"]);
        assert_eq!(cli.get(&format!("show {block}"))["status"], "removed");
        assert!(files_with(&node.base_path(), &contents[block]).is_empty());
    }
    assert!(!files_with(&node.base_path(), &contents[3]).is_empty());
    let inserted = after[2]["records"][0].to_string();
    assert_eq!(cli.ok(&["cat", &inserted]).stdout, b"removed by order");
    assert_eq!(cli.get(&format!("history {inserted}"))["versions"][0]["action"], "inserted");
    for check in ["audit 1", &format!("audit {inserted}"), "block audit 1", "verify"] {
        assert_eq!(cli.get(check)["ok"], true);
    }

    cli.get("--as alice ca set-block-policy --none");
    cli.submit_unique("--immutable --forever");
    let block = cli.sealed(6);
    cli.deny(&format!("--as ferdie block edit {block} --remove 6"), &["immutable"]);
}
