//! A receipt or an export proves only what was checked.

use super::*;
use std::fs;

#[test]
fn a_receipt_counts_only_against_what_its_reader_trusts_and_none_is_overwritten() {
    let chains = at_once(&["genuine", "made up"], |_| {
        let (node, cli) = chain_with_keys(&["dave"]);
        cli.get("--as alice ca node add --name only");
        import_rows(&cli, 3);
        (node, cli)
    });
    let [(node, cli), (_, forger)] = &chains[..] else { unreachable!() };
    // The forger runs a chain with the same genesis, and erases the record that is live on the genuine one.
    forger.get("--as dave erase 0");
    forger.get("--as bob receipt 0 --out forged");
    fs::copy(forger.dir().join("forged"), cli.dir().join("forged")).unwrap();
    let (verdict, notices) = falls_short(cli, "receipt verify forged --html page");
    assert!(verdict["ok"] == false && verdict["trusted"] == false && notices.contains("--trust"), "{notices}");
    let printed = String::from_utf8(cli.run(&words("receipt verify forged")).stdout).unwrap();
    for text in [printed, fs::read_to_string(cli.dir().join("page")).unwrap()] {
        assert!(!text.contains("confirmed by every node"), "{text}");
    }
    for against in ["--compare".into(), format!("--trust {}", node.peer_id())] {
        assert_eq!(falls_short(cli, &format!("receipt verify forged {against}")).0["sound"], false);
    }

    cli.get("--as dave erase 1,2");
    let written = said(cli, "--as bob receipt 1 --out 'for Anna'");
    assert_eq!(cli.get(advice_in(&written))["ok"], true);
    assert_eq!(cli.get("receipt verify 'for Anna' --compare --html page")["ok"], true);
    assert!(cli.dir().join("page.1").exists());
    assert!(said(cli, "--as bob receipt 2 --out 'for Anna'").contains("is now for Anna.1"));
    assert_eq!(cli.get("receipt verify 'for Anna.1' --compare")["records"], json!([1]));
    assert!(!said(cli, "--as bob receipt 1,2 --out 'for Anna'").contains("is now"));

    cli.get("export ledger");
    assert!(said(cli, "verify ledger").contains("compared with nothing"));
    assert_eq!(
        ["", "--compare"].map(|flag| cli.get(&format!("verify ledger {flag}"))["compared"].take()),
        [false, true]
    );
}

#[test]
fn a_lost_node_is_put_on_record_and_named_in_the_receipt() {
    let (node, cli) = chain_with_keys(&["dave"]);
    let lost = Node::new(&[]).peer_id();
    cli.get_all(&[
        "--as alice ca node add --name kept".into(),
        format!("--as alice ca node add {lost} --name burnt"),
    ]);
    cli.submit_unique("--policy dpo --replicas 1");
    cli.get_all(&["--as dave erase 0".into(), format!("--as alice ca node remove {lost}")]);
    assert!(falls_short(&cli, "--as bob receipt 0 --out receipt").1.contains("--lost"));

    cli.get(&format!("--as alice ca node remove {lost} --lost"));
    assert_eq!(cli.get("--as bob receipt 0 --out receipt")["lost"], json!([lost]));
    let verdict = said(&cli, &format!("receipt verify receipt --trust {}", node.peer_id()));
    assert!(verdict.contains("burnt") && !verdict.contains("Erased, and confirmed by every node"), "{verdict}");
    cli.deny(&format!("--as alice ca node add {lost} --name back"), &["NodeLost"]);
    assert_eq!(cli.get("verify")["ok"], true);
}

#[test]
fn verify_stops_reading_at_the_first_fault() {
    assert!(falls_short(&offline(), "verify /dev/zero").0["fault"].as_str().unwrap().contains("not"));
}
