//! Reports, verdicts, and what they do to levels and money.

use super::*;

const DEPOSIT: u64 = 10 * CDE;
const BOND: u64 = 5 * CDE;

#[test]
fn each_verdict_moves_the_level_and_the_money() {
    let editors = ["charlie", "dave", "eve", "ferdie"];
    let (_node, cli) = chain_with_keys(&editors);
    import_rows(&cli, 5);
    cli.file("new", "text");
    cli.get_all(&[0, 1, 2, 3].map(|record| format!("--as {} edit {record} new", editors[record])));
    let audit = cli.get("audit 1");
    assert_eq!(audit["versions"][1]["by"], cli.get("member show dave")["account"]);
    assert!(
        audit["versions"][1]["checks"].as_array().unwrap().contains(&json!({"check": "signature", "passed": true}))
    );
    cli.deny("--as bob report 4 --version 0", &["NotAnEdit"]);
    let reports = cli.get_all(&[0, 1, 2, 3].map(|record| format!("--as bob report {record} --version 1")));
    assert_eq!(cli.get("member show bob")["held_for"]["reports"], 4 * BOND);

    let funds = |who: &str| {
        let balance = cli.get(&format!("account balance {who}"));
        ["free", "held"].map(|field| balance[field].as_u64().unwrap())
    };
    let verdicts =
        [("guilty", Value::Null), ("guilty", json!("1T")), ("cleared", json!("nB")), ("expel", Value::Null)];
    for ((editor, report), (verdict, level)) in editors.iter().zip(&reports).zip(verdicts) {
        let ([bob_free, bob_held], [editor_free, editor_held]) = (funds("bob"), funds(editor));
        assert_eq!(editor_held, DEPOSIT);
        cli.get(&format!("--as alice ca resolve {} --verdict {verdict}", report["report"]));
        assert_eq!(cli.get(&format!("member show {editor}"))["level"], level, "{editor}");
        let (returned, still_held) = if verdict == "cleared" { (0, DEPOSIT) } else { (BOND + DEPOSIT / 2, 0) };
        assert_eq!(funds("bob"), [bob_free + returned, bob_held - BOND], "{verdict}");
        assert_eq!(funds(editor), [editor_free, still_held], "{verdict}");
    }

    // They are out, and still have keys that fit.
    for out in ["charlie", "ferdie"] {
        assert_eq!(cli.get(&format!("--as {out} key show"))["attributes"], json!(["dpo", "supervisor"]));
        cli.deny(&format!("--as {out} edit 4 new"), &["is out"]);
        cli.deny(&format!("--as {out} token request --records 4"), &["NotModifier"]);
    }
    assert_eq!(cli.get("show 4")["version"], 0);
}

#[test]
fn deposits_and_unanswered_reports_end_unasked() {
    let (_node, cli) = chain_with_keys(&["charlie"]);
    import_rows(&cli, 2);
    cli.get("--as charlie erase 0");
    cli.get("--as alice ca set-periods --challenge 2s --verdict 2s");
    cli.get_all(&["--as bob report 0 --version 1", "--as charlie erase 1"]);
    eventually("the report times out", || cli.get("report show 0")["status"] == "timed-out");
    assert_eq!(cli.get("member show bob")["held_for"]["reports"], 0);
    eventually("the later deposit is released", || cli.get("member show charlie")["held"] == DEPOSIT);
    cli.deny("--as bob report 1 --version 1", &["ChallengeOver"]);
}
