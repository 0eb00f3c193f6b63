//! Rows that were imported as lots are records like any other.

use super::*;

/// A file with so many rows that occur nowhere else, and their contents.
fn rows(cli: &Cli, name: &str, count: usize) -> Vec<Vec<u8>> {
    let rows = Vec::from_iter(
        (0..count).map(|nth| [&b"{\"note\":\""[..], &unique(&format!("row-{nth}")), b"\"}"].concat()),
    );
    cli.file(name, rows.join(&b'\n'));
    rows
}

fn packs(node: &Node) -> usize {
    files_under(&node.store_path().join("packs")).len()
}

#[test]
fn a_row_is_corrected_held_requested_removed_and_proved_alone() {
    let (node, cli) = chain_with_keys(&["charlie", "dave", "ferdie"]);
    let mut second = Node::follower(&node, &[]);
    second.start();
    cli.get_all(
        &[(&node, "first"), (&second, "second")]
            .map(|(it, name)| format!("--as alice ca node add {} --name {name}", it.peer_id())),
    );
    let rows = rows(&cli, "rows.jsonl", 1100);
    assert_eq!(cli.get("--as bob import rows.jsonl --policy dpo")["records"], json!(Vec::from_iter(0..1100)));
    assert_eq!((packs(&node), cli.sealed(1023), cli.sealed(1024)), (2, 0, 1));
    let (digest, hash) = (cli.get("show 1")["digest"].take(), cli.get("block show 0")["hash"].take());
    assert_ne!(digest, cli.get("show 2")["digest"]);

    cli.file("new", "corrected");
    cli.get_all(&[
        "--as charlie edit 1 new",
        "--as alice ca hold 2",
        "--as bob request 3 --erase",
        "--as bob retain 4 --for 1y",
    ]);
    cli.get_all(&["--as charlie fulfil 0", "--as ferdie block edit 1 --remove 1030"]);
    cli.deny("--as dave erase 2..9 1020..1029", &["all is erased but record 2", "RecordOnHold"]);
    cli.get("--as dave forget row-500 --yes");

    let gone = Vec::from_iter([1, 500, 1030].into_iter().chain(3..=9).chain(1020..=1029));
    second.wait_until_level_with(&node, 0);
    for node in [&node, &second] {
        let files = Vec::from_iter(files_under(node.dir()).into_iter().flat_map(std::fs::read));
        let has = |row: &usize| files.iter().any(|file| memchr::memmem::find(file, &rows[*row]).is_some());
        assert_eq!(Vec::from_iter(gone.iter().copied().filter(has)), [0; 0]);
        assert_eq!(node.store_status()["held"], 1100 - gone.len() + 1);
        for neighbour in [0, 2, 10, 499, 1019, 1031, 1099] {
            assert_eq!(cli.ok(&["--url", &node.url(), "cat", &neighbour.to_string()]).stdout, rows[neighbour]);
        }
    }
    assert_eq!(
        (cli.cat("1"), &cli.get("show 1")["digest"], &cli.get("block show 0")["hash"]),
        (b"corrected".into(), &digest, &hash)
    );
    let actions = |id| cli.get(&format!("history {id}"))["versions"].as_array().unwrap().len();
    assert_eq!([0, 1, 7, 1030].map(actions), [1, 2, 2, 2]);
    for line in ["audit 0", "audit 1", "audit 7", "audit 1030", "verify"] {
        assert_eq!(cli.get(line)["ok"], true, "{line}");
    }
    cli.get("--as bob receipt 7 --out receipt --wait 2m");
    assert_eq!(cli.get(&format!("receipt verify receipt --compare --trust {}", second.peer_id()))["ok"], true);
    cli.get("--as bob report 7 --version 1");
}

#[test]
fn private_rows_go_only_to_their_readers_and_lie_nowhere_in_the_clear() {
    let (node, cli) = chain_with_keys(&["dave"]);
    cli.get("--as alice ca issue-key eve --read-only --attributes nurse");
    let rows = rows(&cli, "rows.jsonl", 100);
    cli.get("--as bob import rows.jsonl --policy dpo --readers nurse");
    assert_eq!((packs(&node), &cli.ok(&words("--as eve cat 42")).stdout), (1, &rows[42]));
    cli.deny("--as dave cat 42", &["is private"]);
    let id = cli.get("show 42")["content_id"].take();
    assert_eq!(node.try_rpc("cdedit_getContent", json!([id])).unwrap_err()["code"], 7006);
    assert_eq!(node.rpc("cdedit_getContents", json!([[id]])), json!([{"status": "withheld"}]));
    node.assert_no_trace_of(&rows[42]);

    assert_eq!(cli.get("--as eve find row-42")["records"], json!([42]));
    cli.get("--as dave erase 40..49");
    assert_eq!(
        (cli.ok(&words("--as eve cat 50")).stdout, &cli.get("--as eve verify")["ok"]),
        (rows[50].clone(), &json!(true))
    );
}

#[test]
fn rows_are_sorted_into_lots_by_their_dates_and_the_eraser_takes_those_that_are_due() {
    let (node, cli) = chain_with_keys(&["dave"]);
    let year = |row: usize| if row == 7 { 2300 } else { [2001, 2100, 2200][row % 3] };
    let lines = String::from_iter((0..300).map(|row| format!("{row},{}-03-04\n", year(row))));
    cli.file("rows.csv", format!("serial,left\n{lines}"));
    let imported = cli.get("--as bob import rows.csv --policy dpo --retain 10y --retain-from left --due-now");
    let records: Vec<u64> = serde_json::from_value(imported["records"].clone()).unwrap();
    for row in [0, 1, 2, 7, 299] {
        assert!(cli.cat(&records[row].to_string()).starts_with(format!(r#"{{"serial":"{row}""#).as_bytes()));
    }
    assert_eq!((packs(&node), &cli.get("status")["due"]), (3, &json!(100)));

    cli.get_all(&[
        format!("--as alice ca hold {}", records[0]),
        format!("--as bob retain {} --for 1y", records[3]),
    ]);
    let _eraser = cli.spawn(&words("--as dave eraser serve"));
    eventually("the others are erased", || node.store_status()["erased"] == 98);
    let status = |row: usize| cli.get(&format!("show {}", records[row]))["status"].take();
    assert_eq!([0, 1, 3, 6].map(status), ["live", "live", "live", "erased"]);
    assert_eq!((&cli.get("verify")["ok"], &cli.get("member show dave")["held"]), (&json!(true), &json!(0)));
}

#[test]
fn separate_rows_and_few_rows_each_have_a_hash_and_a_file() {
    let node = Node::dev();
    let cli = node.cli();
    rows(&cli, "few.jsonl", 20);
    rows(&cli, "many.jsonl", 70);
    cli.get_all(&["--as bob import few.jsonl --policy dpo", "--as bob import many.jsonl --policy dpo --separate"]);
    assert_eq!((packs(&node), files_under(&node.store_path()).len()), (0, 91));
}
