//! Scans, which only their labels can find.

use super::*;

const SCAN: &[u8] = b"\x89PNG\r\n\x1a\n\0 a picture";

fn labels(cli: &Cli, line: &str) -> Value {
    let shown = cli.get(line);
    json!([shown["file_name"], shown["about"]])
}

#[test]
fn a_scan_is_found_by_whom_it_is_about_and_its_labels_go_with_it() {
    let (node, cli) = chain_with_keys(&["dave"]);
    let (name, front, back) = ("Ingeborg Quastenflosser", cli.file("front.png", SCAN), cli.file("back.png", SCAN));
    cli.deny(&format!("--as bob submit {front} {DPO} --about ' '"), &["blank"]);
    cli.deny(&format!("--as bob submit {front} mistyped.png {DPO}"), &["mistyped.png"]);
    let stored =
        cli.get(&format!("--as bob submit {front} {back} {DPO} --readers dpo --about '{name}' --about K-5210"));
    let [front, back]: [u64; 2] = serde_json::from_value(stored["records"].clone()).unwrap();
    assert_eq!(labels(&cli, &format!("--as dave show {back}")), json!(["back.png", [name, "K-5210"]]));
    assert_eq!(cli.ok(&["--as", "dave", "cat", &front.to_string()]).stdout, SCAN);
    node.assert_no_trace_of(name.as_bytes());
    assert_eq!(cli.get("--as dave forget 'Tom Berg' --yes")["unsearched"], json!([]));
    cli.get("--as dave find K-5210 --out copy");
    assert_eq!(files_with(&cli.dir().join("copy"), name.as_bytes()).len(), 0);

    let public = cli.get(&format!("--as bob submit front.png {DPO} --about '{name}'"))["record"].as_u64().unwrap();
    assert_eq!(cli.get(&format!("--as dave forget '{name}' --yes"))["erased"], sorted(&[front, back, public]));
    node.assert_no_trace_of(name.as_bytes());
    assert!(files_with(&cli.home(), name.as_bytes()).is_empty());
}

#[test]
fn a_correction_keeps_the_labels_or_gives_others() {
    let (_node, cli) = chain_with_keys(&["dave"]);
    cli.get(&format!("--as bob submit {} {DPO} --unlabelled", cli.file("scan.png", SCAN)));
    assert_eq!(labels(&cli, "show 0"), json!([null, []]));
    assert_eq!(falls_short(&cli, "--as dave forget 'Tom Berg' --yes").0["obstacles"][0]["obstacle"], "not-text");

    cli.get("--as dave edit 0 --about 'Anna Holm'");
    assert_eq!((labels(&cli, "show 0"), cli.cat("0")), (json!([null, ["Anna Holm"]]), SCAN.into()));
    cli.get(&format!("--as dave edit 0 {}", cli.file("better.png", [SCAN, b"!"].concat())));
    assert_eq!(labels(&cli, "show 0"), json!(["better.png", ["Anna Holm"]]));

    cli.get("--as bob request 0 --about 'Anna Berg'");
    assert_eq!(labels(&cli, "request show 0"), json!(["better.png", ["Anna Berg"]]));
    cli.get("--as dave fulfil 0");
    assert_eq!((cli.get("find 'Anna Holm'")["records"].take(), cli.cat("0")), (json!([]), [SCAN, b"!"].concat()));

    cli.get("--as dave edit 0 --unlabelled");
    assert_eq!(cli.get("--as dave forget 'Anna Berg' --yes --also 0")["erased"], json!([0]));
}

#[test]
fn text_stays_plain_on_the_node_and_any_bytes_come_back_whole() {
    let node = Node::dev();
    let (cli, lookalike) = (node.cli(), b"CDEDITLB\x01\0\x04\x04Ainner");
    let largest = [SCAN, &vec![0; (64 << 20) - SCAN.len()]].concat();
    for (record, content) in [&b"a letter"[..], lookalike, &largest].into_iter().enumerate() {
        cli.submit(content);
        assert!(cli.cat(&record.to_string()) == content);
    }
    assert_eq!(
        node.rpc("cdedit_getContent", json!([cli.get("show 0")["content_id"]]))["content"],
        format!("0x{}", hex::encode("a letter"))
    );
    cli.deny(&format!("--as bob submit content {DPO} --about Anna"), &["with its labels", "limit"]);
}
